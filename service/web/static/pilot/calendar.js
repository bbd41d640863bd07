// How deep the ship can load on each tide, for up to a year.

import { Form } from "../forms/form.js";
import { calendarPicture } from "../plots/calendar.js";
import { draw } from "../plots/drawing.js";
import { call } from "../shared/api.js";
import { button, byId, html, show, table } from "../shared/dom.js";
import { doubtList } from "../shared/passage.js";
import { DAY, dateAndClock, iso, span, startOfDay, toInput } from "../shared/times.js";
import { badge, down, sentence, VERDICTS } from "../shared/words.js";

const form = new Form("calendar").add(byId("calendar-fields"), [
  { path: "from", label: "From", type: "date" },
  { path: "days", label: "For", choices: [["30", "30 days"], ["90", "90 days"], ["365", "A year"]] },
]);
let asked, zone, pick;
let turn = 0;

const say = (words) => (byId("calendar-note").textContent = words);
byId("calendar-part").addEventListener("toggle", load);
byId("calendar-fields").addEventListener("change", load);

/** It is for the ship, the call and the weather that were entered. A height of tide that was entered holds for one time only. */
export function followCalendar({ departure, stated: { water_level: _, ...weather } = {}, ...rest }, port, actions) {
  const request = { ...rest, ...(Object.keys(weather).length && { stated: weather }) };
  [zone, pick] = [port.time_zone, actions.pick];
  if (!form.fields.get("from").value) form.write({ from: toInput(departure, zone).slice(0, 10) });
  if (JSON.stringify(request) === JSON.stringify(asked)) return;
  asked = request;
  load();
}

async function load() {
  const mine = ++turn;
  byId("calendar").hidden = true;
  if (!byId("calendar-part").open) return;
  const { from, days } = form.read();
  const start = startOfDay(from, zone);
  if (start === undefined) return say("Enter the first day.");
  const request = { ...asked, from: iso(start), to: iso(start + days * DAY) };
  say("Calculating each tide…");
  try {
    const calendar = await call("POST", "v1/passages/calendar", request, { seconds: 120 });
    if (mine === turn) showCalendar(calendar, request);
  } catch (refusal) {
    if (mine === turn) say(`The calendar cannot be calculated. ${refusal.message}`);
  }
}

const deepest = (tide) => ("max_draught_m" in tide ? `${down(tide.max_draught_m)} m${tide.limited_by === "load_line" ? ", limited by the load line" : ""}` : "No draught gives GO");

function showCalendar(calendar, request) {
  const { tides, basis, doubts, warnings } = calendar;
  say([basis, ...warnings.filter(({ code }) => ["sample_forecast", "gm_needed", "load_line_not_given"].includes(code)).map(({ message }) => message)].join(" "));
  if (tides.some(({ verdict }) => verdict === "unknown")) byId("calendar-note").append(" ", button("Enter the weather", enterWeather));
  if (!tides.length) return;
  byId("calendar").hidden = false;
  const choose = (index) => {
    const tide = tides[index];
    draw(byId("calendar-picture"), (width) => calendarPicture(width, calendar, index, choose));
    show(
      byId("calendar-tide"),
      html("p", {}, html("strong", {}, `High water ${dateAndClock(tide.high_water, zone)}. Maximum draught: ${deepest(tide)}. `), "At the ship's draught: ", badge(tide.verdict), " ", tide.window && `${span(tide.window, zone)}. `, tide.reason && sentence(tide.reason)),
      button("Plan a passage on this tide", () => pick(Date.parse(tide.departure)).then(() => byId("result").scrollIntoView())),
    );
  };
  choose(0);
  const rows = tides.map((tide) => [dateAndClock(tide.high_water, zone), `${down(tide.level_m)} m`, deepest(tide), VERDICTS[tide.verdict], tide.window ? span(tide.window, zone) : "–", tide.reason]);
  show(byId("calendar-doubts"), doubtList(doubts, zone));
  show(byId("calendar-table"), table("Tides", ["High water, port time", "Height of tide", "Maximum draught", "At the ship's draught", "Tidal window", "Reason"], rows));
  byId("calendar-csv").onclick = () => download(request);
}

function enterWeather() {
  byId("conditions").open = true;
  byId("check-stated-wind-speed_m_s").focus();
}

async function download(request) {
  try {
    const href = URL.createObjectURL(await call("POST", "v1/passages/calendar?format=csv", request, { seconds: 120, asFile: true }));
    html("a", { href, download: `calendar-${request.port}.csv` }).click();
    URL.revokeObjectURL(href);
  } catch (refusal) {
    say(`The download failed. ${refusal.message}`);
  }
}
