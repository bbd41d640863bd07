// The alarm's sound, and its switch. A browser keeps a page silent until it has been touched, and the page then says so.

import { byId } from "../shared/dom.js";

const EVERY_MS = 5000;
const NOTES_HZ = [880, 660];
let audio, repeating;

const isOn = () => localStorage.getItem("sound") !== "off";

function chime() {
  if (!isOn()) return;
  if (!audio) (audio = new AudioContext()).onstatechange = describe;
  describe();
  if (audio.state !== "running") return;
  for (const [index, frequency] of NOTES_HZ.entries()) {
    const [start, tone, volume] = [audio.currentTime + 0.25 * index, new OscillatorNode(audio, { frequency }), new GainNode(audio, { gain: 0 })];
    volume.gain.setTargetAtTime(0.25, start, 0.01).setTargetAtTime(0, start + 0.15, 0.03);
    tone.connect(volume).connect(audio.destination);
    tone.start(start);
    tone.stop(start + 0.4);
  }
}

function describe() {
  const isBlocked = isOn() && Boolean(repeating) && audio?.state === "suspended";
  byId("sound").textContent = isBlocked ? "Tap to allow sound" : isOn() ? "Sound is on" : "Sound is off";
  byId("sound").classList.toggle("blocked", isBlocked);
}

export function sound(isDue) {
  if (isDue === Boolean(repeating)) return;
  repeating = isDue ? setInterval(chime, EVERY_MS) : clearInterval(repeating);
  if (isDue) chime();
  describe();
}

byId("sound").onclick = () => {
  if (byId("sound").classList.contains("blocked")) return;
  localStorage.setItem("sound", isOn() ? "off" : "on");
  // Switching it on plays it once, to try the loudspeaker.
  chime();
  describe();
};
for (const touch of ["click", "keydown"]) addEventListener(touch, () => audio?.resume());
describe();
