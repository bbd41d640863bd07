// The pilot's page: reads the form, asks the service, and keeps the link up to date.

import { amendment, arrivalPaths, legPaths, nested, pathsOf, USUAL_TYPE } from "../forms/call.js";
import { call, may, openSession } from "../shared/api.js";
import { button, byId } from "../shared/dom.js";
import { HOUR, MINUTE } from "../shared/times.js";
import { needsGm } from "../shared/words.js";
import { showArrival } from "./arrival.js";
import { arrivalView, trialView } from "./asking.js";
import { followCalendar } from "./calendar.js";
import { EXAMPLES } from "./examples.js";
import { Inputs } from "./inputs.js";
import { showNotice, showPlan, showWithoutPlan } from "./result.js";

const SIZES = ["capacity_m3", "deadweight_t", "loa_m", "lpp_m", "beam_m", "imo"];
const AGAIN_MS = { trial: MINUTE, arrival: 15_000 };
const PATIENCE_MS = 100_000;

let form, pause, checked, askedAt, answeredAt;
let turn = 0;
/** The arrival that the page is about, if any, and the form's values as she has them. */
let hers = null;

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
  byId("revert").onclick = () => openLink({ arrival: hers.arrival.id });
  addEventListener("hashchange", () => openLink());
  setInterval(checkAgain, 1000);
  document.addEventListener("visibilitychange", checkAgain);
  await openLink();
}

/** A page that is left open must not keep a verdict that has been overturned, nor one from before the computer slept. */
function checkAgain() {
  if (!checked || document.hidden) return;
  const isOld = Date.now() - answeredAt > PATIENCE_MS;
  if (isOld) showNotice("Checking…", "", true);
  if (isOld) answeredAt = Infinity;
  if (askedAt !== null && (isOld || Date.now() - askedAt >= AGAIN_MS[checked.isTrial ? "trial" : "arrival"])) check({ quietly: true });
}

async function openLink(link = Object.fromEntries(new URLSearchParams(location.hash.slice(1)))) {
  const { arrival: id, ...values } = link;
  const mine = ++turn;
  [hers, checked] = [null, null];
  showNotice("Checking…", "", true);
  try {
    const arrival = id && (await call("GET", `v1/arrivals/${encodeURIComponent(id)}`));
    if (mine !== turn) return;
    if (arrival) adopt(arrival);
  } catch (refusal) {
    fillAfresh({});
    return showNotice("No verdict", refusal.message);
  }
  if (!hers || values.port) fillAfresh(values);
  if (values.port && values.port !== form.port.id) return showNotice("No such port", `The link is for ${values.port}, which this server does not have.`);
  await check();
  // On a narrow screen the plan lies below the form.
  if (checked && byId("result").getBoundingClientRect().top > innerHeight / 2) showResult();
}

function fillAfresh(values) {
  const hasSampleTide = form.ports.every((each) => each.illustration) && "tidewater";
  const blank = values.port ? {} : { port: localStorage.getItem("port") ?? hasSampleTide, "ship.type": USUAL_TYPE };
  form.fill({ ...blank, departure: Math.ceil(Date.now() / (30 * MINUTE)) * 30 * MINUTE + HOUR, ...values });
}

function adopt(arrival) {
  form.fill({ ...arrivalPaths(arrival), departure: arrival.eta });
  hers = { arrival, values: form.read() };
}

function changed(event) {
  if (event.target === form.fields.get("port").input) [hers, localStorage.port] = [null, event.target.value];
  form.follow();
  turn += 1;
  checked = null;
  showNotice("Checking…", "", true);
  clearTimeout(pause);
  pause = setTimeout(check, 450);
}

function loadShip(ship) {
  hers = null;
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

/** What an arrival has and the form has no field for is carried into a trial of her. */
function requestOf(values) {
  const { ship, constant_list: list } = hers?.arrival ?? {};
  const unseen = Object.entries({ ...pathsOf(ship, "ship"), ...pathsOf(list, "constant_list") }).filter(([path]) => !form.fields.has(path));
  return nested({ route: form.route.id, ...Object.fromEntries(unseen), ...values }, form.route);
}

async function check({ quietly = false } = {}) {
  clearTimeout(pause);
  if (!quietly) [checked, byId("action-note").textContent] = [null, ""];
  const mine = ++turn;
  const values = form.read();
  if (!values) return showNotice("No verdict", "Mend the marked field first.");
  const request = requestOf(values);
  const isTrial = JSON.stringify(values) !== JSON.stringify(hers?.values);
  if (isTrial && !SIZES.some((name) => name in request.ship)) {
    form.showEstimates({});
    history.replaceState(null, "", location.pathname);
    return showNotice("No ship yet", "Give her capacity, deadweight, length or beam, or try an example.");
  }
  history.replaceState(null, "", `#${new URLSearchParams({ ...(hers && { arrival: hers.arrival.id }), ...(isTrial && values) })}`);
  if (!quietly) showNotice("Checking…", "", true);
  askedAt = null;
  // The plan reports whatever is wrong with her, so a refused estimate only leaves the fields without hints.
  const estimate = quietly || call("POST", "v1/ships/estimate", { ship: request.ship }).catch(() => ({ ship: {}, warnings: [] }));
  try {
    const view = await (isTrial ? trialView(request, form.port) : viewInForce(mine));
    if (mine !== turn) return;
    view.tried = isTrial && Boolean(hers);
    showPlan(view, form.inWords(isTrial ? values : hers.values), actions);
    showArrival(view, actions);
    followCalendar(isTrial ? request : requestOf(hers.values), form.port, actions);
    Object.assign(byId("save"), { hidden: !may("pilot") || !isTrial, textContent: hers ? "Amend her arrival" : "Save as arrival" });
    byId("revert").hidden = !view.tried;
    checked = { request, values, isTrial, verdict: view.passage.verdict };
  } catch (refusal) {
    if (mine !== turn) return;
    if (refusal.arrival) showWithoutPlan(refusal.arrival, refusal.message, form.port.time_zone);
    else showNotice("No verdict", form.complain(refusal.errors ?? [{ message: String(refusal) }]) || "Mend the marked field first.");
    // What the user did not get wrong may mend itself.
    checked = refusal.status === 422 ? null : { isTrial };
  }
  askedAt = answeredAt = Date.now();
  const { ship, warnings } = await estimate;
  if (ship && mine === turn) form.showEstimates(ship, needsGm(checked?.verdict, warnings));
}

async function viewInForce(mine) {
  const arrival = await call("GET", `v1/arrivals/${hers.arrival.id}`);
  if (mine !== turn) return null;
  if (arrival.version !== hers.arrival.version) adopt(arrival);
  return arrivalView(arrival, form.port);
}

const note = (words) => (byId("action-note").textContent = words);

async function copyLink() {
  try {
    await navigator.clipboard.writeText(location.href);
    note("The link is copied. It checks again with the forecasts of the time.");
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
    const { id } = hers
      ? await call("PATCH", `v1/arrivals/${hers.arrival.id}`, amendment(hers.arrival, declared(hers.values), declared(checked.values), form.route))
      : await call("POST", "v1/arrivals", { ...rest, eta: departure });
    await openLink({ arrival: id });
    note(`She is on the board, and this is her plan in force.${stated ? " It rests on the port's forecasts, not on your conditions." : ""}`);
  } catch (refusal) {
    note(`Not saved. ${refusal.message}`);
  }
  byId("save").disabled = false;
}

start().catch((refusal) => showNotice("Keelroom is not available", `${refusal.message} Load the page again.`));
