// The traffic board: asks again every few seconds, and says so at once when it cannot.

import { call, may, openSession } from "../shared/api.js";
import { byId, html, show } from "../shared/dom.js";
import { age } from "../shared/times.js";
import { openDetails, shownArrival, updateDetails } from "./details.js";
import { arrivalForm, uploadForm } from "./forms.js";
import { portSection, trustIn } from "./port.js";

const REFRESH_MS = 4000;
const PATIENCE_MS = 15_000;

let ports, amend;
let boards = [];
let failure = null;
let answeredAt = Date.now();
let turn = 0;

// A sleeping computer or a hung request fails nothing, so the age of the last answer counts too.
const isLost = () => Boolean(failure) || Date.now() - answeredAt > PATIENCE_MS;
const serverNow = (board) => Date.parse(board.now) + Date.now() - answeredAt;

async function start() {
  if (!(await openSession())) throw new Error("Sign in to see the board.");
  ({ ports } = await call("GET", "v1/ports"));
  const choice = byId("shown-port");
  choice.append(...ports.map(({ id, name }) => html("option", { value: id, selected: location.hash === `#${id}` }, name)));
  choice.onchange = () => (history.replaceState(null, "", `#${choice.value}`), refresh());
  const firstPort = () => shownBoards()[0]?.port.id;
  const upload = uploadForm(ports, refresh);
  amend = arrivalForm(ports, refresh);
  Object.assign(byId("add"), { hidden: !may("pilot"), onclick: () => amend(null, firstPort()) });
  Object.assign(byId("upload"), { hidden: !may("operator"), onclick: () => upload(firstPort()) });
}

async function refresh() {
  const mine = ++turn;
  try {
    if (!ports) await start();
    const wanted = ports.filter(({ id }) => [id, ""].includes(byId("shown-port").value));
    const answers = await Promise.all(wanted.map(({ id }) => call("GET", `v1/ports/${id}/board`, undefined, { seconds: 12 })));
    if (mine === turn) [boards, failure, answeredAt] = [answers, null, Date.now()];
  } catch (refusal) {
    if (mine === turn) failure = refusal.message;
  }
  draw();
}

function shownBoards() {
  const alerts = (board) => board.arrivals.filter((arrival) => arrival.alerts.length).length;
  const busy = boards.filter((board) => board.arrivals.length).toSorted((a, b) => alerts(b) - alerts(a));
  return busy.length ? busy : boards;
}

function find(id) {
  const board = boards.find(({ arrivals }) => arrivals.some((arrival) => arrival.id === id));
  return board ? [board.arrivals.find((arrival) => arrival.id === id), board.port, serverNow(board), trustIn(board, isLost())] : [];
}

let opener = null;
function open(id) {
  opener = `arrival-${id}`;
  openDetails(find(id)[0], { amend, refresh });
  updateDetails(...find(id));
}
// The row that opened the dialog has been drawn again since, so the browser cannot return the focus by itself.
byId("details").addEventListener("close", () => document.querySelector("dialog[open]") ?? byId(opener)?.focus());

function draw() {
  const focused = document.activeElement.id;
  show(byId("ports"), shownBoards().map((board) => portSection(board, serverNow(board), isLost(), open)));
  if (focused.startsWith("arrival-")) byId(focused)?.focus({ preventScroll: true });
  if (shownArrival()) updateDetails(...find(shownArrival()));
  const alarm = isLost() ? `NO DATA. ${failure ?? "The server does not answer."} No verdict is shown meanwhile.` : "";
  if (byId("lost").textContent !== alarm) show(byId("lost"), alarm && html("p", { class: "alarm" }, alarm));
  tick();
}

function tick() {
  byId("updated").textContent = boards.length ? `Updated ${age(Date.now() - answeredAt)} ago` : "";
  if (isLost() && !byId("lost").textContent) draw();
}

setInterval(tick, 1000);
addEventListener("resize", draw);
document.addEventListener("visibilitychange", tick);
(async function poll() {
  await refresh();
  setTimeout(poll, REFRESH_MS);
})();
