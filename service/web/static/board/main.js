// The traffic board: asks again every few seconds, and says so at once when it cannot.

import { call, may, openSession } from "../shared/api.js";
import { byId, html, show } from "../shared/dom.js";
import { age } from "../shared/times.js";
import { showAlerts } from "./alerts.js";
import { arrivalForm } from "./dialogs/arrival.js";
import { openDetails, shownArrival, updateDetails } from "./dialogs/details.js";
import { pastForm } from "./dialogs/past.js";
import { restrictionForm } from "./dialogs/restriction.js";
import { uploadForm } from "./dialogs/upload.js";
import { PortSection } from "./port.js";

const REFRESH_MS = 4000;
const PATIENCE_MS = 15_000;

const sections = new Map();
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
  const firstPort = () => choice.value || shownBoards()[0]?.port.id;
  const [upload, restrict] = [uploadForm(ports, refresh), restrictionForm(ports, refresh)];
  amend = arrivalForm(ports, refresh);
  const past = pastForm(ports);
  Object.assign(byId("past"), { hidden: false, onclick: () => past(firstPort()) });
  Object.assign(byId("add"), { hidden: !may("pilot"), onclick: () => amend(null, firstPort()) });
  Object.assign(byId("upload"), { hidden: !may("operator"), onclick: () => upload(firstPort()) });
  Object.assign(byId("restrict"), { hidden: !may("operator"), onclick: () => restrict(firstPort()) });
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

/** In the ports' own order, so that none moves under a finger. The alerts of all stand above them. */
function shownBoards() {
  const busy = boards.filter((board) => [board.arrivals, board.restrictions, board.feeds, board.warnings].some((each) => each.length));
  return busy.length ? busy : boards;
}

function find(id) {
  const board = boards.find(({ arrivals }) => arrivals.some((arrival) => arrival.id === id));
  return board ? [board.arrivals.find((arrival) => arrival.id === id), board, serverNow(board), isLost()] : [];
}

let opener = null;
function open(id) {
  opener = `arrival-${id}`;
  openDetails(find(id)[0], { amend, refresh });
  updateDetails(...find(id));
}
// The row that opened the dialog may have been drawn again since, so the browser cannot return the focus by itself.
byId("details").addEventListener("close", () => document.querySelector("dialog[open]") ?? byId(opener)?.focus());

/** A fault in the page itself must not leave old verdicts standing. */
function draw() {
  try {
    drawBoards();
  } catch (fault) {
    byId("details").close();
    show(byId("ports"));
    show(byId("lost"), html("p", { class: "alarm" }, "NO DATA. The page has failed. Reload it."));
    throw fault;
  }
}

function drawBoards() {
  const shown = shownBoards();
  for (const { port } of shown) if (!sections.has(port.id)) sections.set(port.id, new PortSection(port, { open, refresh }));
  const elements = shown.map(({ port }) => sections.get(port.id).element);
  const present = [...byId("ports").children];
  if (present.length !== elements.length || present.some((element, index) => element !== elements[index])) show(byId("ports"), elements);
  const alarm = isLost() ? `NO DATA. ${failure ?? "The server does not answer."} Verdicts are hidden until the connection is back.` : "";
  if (byId("lost").textContent !== alarm) show(byId("lost"), alarm && html("p", { class: "alarm" }, alarm));
  for (const board of shown) sections.get(board.port.id).update(board, serverNow(board), isLost());
  if (shownArrival()) updateDetails(...find(shownArrival()));
  showAlerts(boards, isLost(), refresh);
  tick();
}

function tick() {
  byId("updated").textContent = boards.length ? `Updated ${age(Date.now() - answeredAt)} ago` : "";
  if (isLost() && !byId("lost").textContent) draw();
}

setInterval(tick, 1000);
addEventListener("resize", draw);
document.addEventListener("visibilitychange", () => document.hidden || (tick(), refresh()));
for (const change of ["offline", "online"]) addEventListener(change, refresh);
(async function poll() {
  try {
    await refresh();
  } finally {
    setTimeout(poll, REFRESH_MS);
  }
})();
