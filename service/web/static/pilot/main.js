// The pilot's page: reads the form, asks the service, and keeps the link up to date.

import { amendment, arrivalPaths, legPaths, nested, pathsOf, USUAL_TYPE } from "../forms/call.js";
import { call, may, openSession } from "../shared/api.js";
import { button, byId } from "../shared/dom.js";
import { HOUR, MINUTE, withUtc } from "../shared/times.js";
import { nameOf, needsGm, sentence, verdictWord } from "../shared/words.js";
import { showArrival } from "./arrival.js";
import { arrivalView, trialView } from "./asking.js";
import { followCalendar } from "./calendar.js";
import { EXAMPLES } from "./examples.js";
import { Inputs } from "./inputs.js";
import { recordView } from "./record.js";
import { showKept, showNotice, showPlan, showRecord, showWithoutPlan } from "./result.js";

const SIZES = ["capacity_m3", "deadweight_t", "loa_m", "lpp_m", "beam_m", "imo"];
const AGAIN_MS = { trial: MINUTE, arrival: 15_000, failed: 5000 };
const PATIENCE_MS = 100_000;

let form, pause, checked, askedAt, answeredAt;
let turn = 0;
/** The arrival that the page is about, if any, and the form's values as it has them. */
let onBoard = null;
/** The plan that was last shown, the inputs that it is for, and why it is not live if it is not. */
let last = null;
const lastFor = (inputs) => (last && last.inputs === inputs ? last : null);

async function start() {
  if (!(await openSession())) return;
  form = new Inputs((await call("GET", "v1/ports")).ports);
  for (const [name, ship] of Object.entries(EXAMPLES)) byId("examples").append(button(name, () => loadShip(ship).then(showResult)));
  byId("check").addEventListener("input", changed);
  byId("check").addEventListener("submit", (event) => (event.preventDefault(), check().then(showResult)));
  byId("clear").onclick = clear;
  byId("copy").onclick = copyLink;
  byId("print").onclick = () => print();
  byId("save").onclick = save;
  byId("revert").onclick = () => openLink({ arrival: onBoard.arrival.id });
  addEventListener("hashchange", () => openLink());
  setInterval(checkAgain, 1000);
  document.addEventListener("visibilitychange", checkAgain);
  for (const change of ["offline", "online"]) addEventListener(change, () => checked && check({ quietly: true }));
  await openLink();
}

/** A page that is left open must not keep a verdict that has been overturned, nor one from before the computer slept. */
function checkAgain() {
  if (!checked || document.hidden) return;
  const isOld = Date.now() - answeredAt > PATIENCE_MS;
  if (isOld) answeredAt = Infinity;
  const kept = lastFor(checked.inputs);
  if (isOld && kept) kept.why ??= "The page is checking again.";
  if (kept?.why) showKept(kept.view, kept.why);
  else if (isOld) showNotice("Checking…", "", true);
  const pace = kept?.why ? "failed" : checked.isTrial ? "trial" : "arrival";
  if (askedAt !== null && (isOld || Date.now() - askedAt >= AGAIN_MS[pace])) check({ quietly: true });
}

async function openRecord(id, mine) {
  try {
    const record = await call("GET", `v1/assessments/${encodeURIComponent(id)}`);
    const path = `v1/arrivals/${record.arrival_id}`;
    const [arrival, { assessments }] = await Promise.all([call("GET", path), call("GET", `${path}/assessments?limit=1&before=${record.id + 1}`)]);
    if (mine !== turn) return;
    if (record.result.passage) return showRecord(recordView({ ...record, approvals: assessments[0]?.approvals }, arrival));
    const zone = form.ports.find((port) => port.id === arrival.port)?.time_zone ?? "UTC";
    showNotice("PAST ASSESSMENT", `On ${withUtc(record.time, zone)} the verdict for ${nameOf(arrival)} was ${verdictWord(record.verdict)}. No passage plan could be made. ${sentence(record.reason)}`);
  } catch (refusal) {
    if (mine === turn) showNotice("Assessment not found", refusal.message);
  }
}

async function openLink(link = Object.fromEntries(new URLSearchParams(location.hash.slice(1)))) {
  const { arrival: id, assessment, ...values } = link;
  const mine = ++turn;
  [onBoard, checked, last] = [null, null, null];
  showNotice("Checking…", "", true);
  byId("check").hidden = Boolean(assessment);
  if (assessment) return openRecord(assessment, mine);
  try {
    const arrival = id && (await call("GET", `v1/arrivals/${encodeURIComponent(id)}`));
    if (mine !== turn) return;
    if (arrival) adopt(arrival);
  } catch (refusal) {
    fillAfresh({});
    return showNotice("No verdict", refusal.message);
  }
  if (!onBoard || values.port) fillAfresh(values);
  if (values.port && values.port !== form.port.id) return showNotice("Port not found", `The link is for the port “${values.port}”, which this server does not have.`);
  await check();
  // On a narrow screen the plan lies below the form.
  if (checked && byId("result").getBoundingClientRect().top > innerHeight / 2) showResult();
}

function fillAfresh(values) {
  const hasSampleTide = form.ports.every((each) => each.illustration) && "tidewater";
  const hasShip = Object.keys(values).some((path) => path.startsWith("ship."));
  const blank = { port: localStorage.getItem("port") ?? hasSampleTide, ...(!hasShip && { "ship.type": USUAL_TYPE }) };
  form.fill({ ...blank, departure: Math.ceil(Date.now() / (30 * MINUTE)) * 30 * MINUTE + HOUR, ...values });
}

function adopt(arrival) {
  form.fill({ ...arrivalPaths(arrival), departure: arrival.eta });
  onBoard = { arrival, values: form.read() };
}

function changed(event) {
  if (event.target === form.fields.get("port").input) [onBoard, localStorage.port] = [null, event.target.value];
  form.follow();
  turn += 1;
  checked = null;
  showNotice("Checking…", "", true);
  clearTimeout(pause);
  pause = setTimeout(check, 450);
}

function loadShip(ship) {
  onBoard = null;
  form.write(pathsOf(ship, "ship"), "ship.");
  form.follow();
  return check();
}

function clear() {
  for (const part of ["stated.", "legs.", "constant_list.", "stay_s", "draught_after_m"]) form.write({}, part);
  loadShip({ type: USUAL_TYPE });
}

function showResult() {
  const target = document.querySelector('#check [aria-invalid="true"]') ?? byId("result");
  target.focus({ preventScroll: true });
  target.scrollIntoView({ block: target === byId("result") ? "start" : "center" });
}

const actions = {
  pick(time) {
    form.fields.get("departure").value = Math.ceil(time / MINUTE) * MINUTE;
    return check();
  },
  takeSpeeds(legs) {
    for (const [path, knots] of Object.entries(legPaths(legs))) if (path.endsWith("speed_kn")) form.fields.get(path).value = knots;
    byId("call").open = true;
    return check();
  },
  refresh: () => check({ quietly: true }),
};

/** What an arrival has and the form has no field for is carried into a trial of it. */
function requestOf(values) {
  const { ship, constant_list: list } = onBoard?.arrival ?? {};
  const unseen = Object.entries({ ...pathsOf(ship, "ship"), ...pathsOf(list, "constant_list") }).filter(([path]) => !form.fields.has(path));
  return nested({ route: form.route.id, ...Object.fromEntries(unseen), ...values }, form.route);
}

async function check({ quietly = false } = {}) {
  clearTimeout(pause);
  if (!quietly) [checked, byId("action-note").textContent] = [null, ""];
  const mine = ++turn;
  const values = form.read();
  if (!values) return showNotice("No verdict", "Correct the marked field first.");
  const request = requestOf(values);
  const isTrial = JSON.stringify(values) !== JSON.stringify(onBoard?.values);
  if (isTrial && !SIZES.some((name) => name in (request.ship ?? {}))) {
    form.showEstimates({});
    history.replaceState(null, "", location.pathname);
    return showNotice("No ship yet", "Enter the ship's capacity, deadweight, length or beam, or choose an example ship.");
  }
  history.replaceState(null, "", `#${new URLSearchParams({ ...(onBoard && { arrival: onBoard.arrival.id }), ...(isTrial && values) })}`);
  const inputs = JSON.stringify(values);
  const kept = lastFor(inputs);
  if (kept?.why) showKept(kept.view, kept.why);
  else if (!quietly) showNotice("Checking…", "", true);
  askedAt = null;
  // The plan reports whatever is wrong with the ship, so a refused estimate only leaves the fields without hints.
  const estimate = quietly || call("POST", "v1/ships/estimate", { ship: request.ship }).catch(() => ({ ship: {}, warnings: [] }));
  try {
    const view = await (isTrial ? trialView(request, form.port) : viewInForce(mine));
    if (mine !== turn) return;
    view.tried = isTrial && Boolean(onBoard);
    showPlan(view, form.inWords(isTrial ? values : onBoard.values), actions);
    showArrival(view, actions);
    followCalendar(isTrial ? request : requestOf(onBoard.values), form.port, actions);
    Object.assign(byId("save"), { hidden: !may("pilot") || !isTrial, textContent: onBoard ? "Amend the arrival" : "Save as arrival" });
    byId("revert").hidden = !view.tried;
    last = { view, inputs: isTrial ? inputs : JSON.stringify(onBoard.values) };
    checked = { request, values, isTrial, inputs: last.inputs, verdict: view.passage.verdict };
  } catch (refusal) {
    if (mine !== turn) return;
    if (kept) last = isPassing(refusal) ? { ...kept, why: refusal.message } : null;
    if (kept && last) showKept(last.view, last.why);
    else if (refusal.arrival) showWithoutPlan(refusal.arrival, refusal.message, form.port.time_zone);
    else showNotice("No verdict", form.complain(refusal.errors ?? [{ message: String(refusal) }]) || "Correct the marked field first.");
    // What the user did not get wrong may pass.
    checked = refusal.status === 422 ? null : { isTrial, inputs };
  }
  askedAt = answeredAt = Date.now();
  const { ship, warnings } = await estimate;
  if (ship && mine === turn) form.showEstimates(ship, needsGm(checked?.verdict, warnings));
}

/** The signal is lost, or the server is busy or failing. Nothing is then known against the last plan, or for it. */
const isPassing = ({ status }) => status === 0 || status === 429 || status >= 500;

async function viewInForce(mine) {
  const arrival = await call("GET", `v1/arrivals/${onBoard.arrival.id}`);
  if (mine !== turn) return null;
  if (arrival.version !== onBoard.arrival.version) adopt(arrival);
  return arrivalView(arrival, form.port);
}

const note = (words) => (byId("action-note").textContent = words);

async function copyLink() {
  try {
    await navigator.clipboard.writeText(location.href);
    note(byId("check").hidden ? "The link is copied." : "The link is copied. When it is opened, the plan is calculated again with the newest forecasts.");
  } catch {
    note("Copy the link from the address bar.");
  }
}

async function save() {
  if (!checked?.request) return;
  const { departure, stated, ...rest } = checked.request;
  const declared = ({ departure: eta, ...values }) => Object.fromEntries(Object.entries({ ...values, eta }).filter(([path]) => !path.startsWith("stated.")));
  byId("save").disabled = true;
  try {
    const { id } = onBoard
      ? await call("PATCH", `v1/arrivals/${onBoard.arrival.id}`, amendment(onBoard.arrival, declared(onBoard.values), declared(checked.values), form.route))
      : await call("POST", "v1/arrivals", { ...rest, eta: departure });
    await openLink({ arrival: id });
    note(`The ship is now on the board, and this is its current plan.${stated ? " The plan uses the port's forecasts, not the conditions that you entered." : ""}`);
  } catch (refusal) {
    note(`The arrival was not saved. ${refusal.message}`);
  }
  byId("save").disabled = false;
}

start().catch((refusal) => showNotice("Keelroom is not available", `${refusal.message} Reload the page.`));
