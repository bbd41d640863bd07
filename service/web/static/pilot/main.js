// The pilot's page: reads the form, asks the service, and keeps the link up to date.

import { call, may, openSession } from "../shared/api.js";
import { byId, html } from "../shared/dom.js";
import { followPort, Form, nested, passageFields, SHIP_FIELDS, shipPaths } from "../shared/form.js";
import { age, HOUR, iso, MINUTE } from "../shared/times.js";
import { figure, KINDS, PARTICULARS, roughly, VERDICTS } from "../shared/words.js";
import { EXAMPLES } from "./examples.js";
import { showNotice, showPlan } from "./result.js";

const FIRST_SHIP_FIELDS = 9;
const SIZES = ["capacity_m3", "deadweight_t", "loa_m", "lpp_m", "beam_m", "imo"];
const CONDITION_FIELDS = [
  { path: "stated.water_level.level_m", label: "Water level", unit: "m", signed: true, whole: true, about: "Above chart datum" },
  { path: "stated.wind.speed_m_s", label: "Wind", unit: "m/s" },
  { path: "stated.wind.from_deg", label: "Wind from", unit: "°", about: "The worst, if empty" },
  { path: "stated.current.speed_kn", label: "Current", unit: "kn" },
  { path: "stated.current.to_deg", label: "Current sets to", unit: "°", about: "Abeam, if empty" },
  { path: "stated.waves.height_m", label: "Wave height", unit: "m" },
  { path: "stated.waves.period_s", label: "Peak period", unit: "s" },
  { path: "stated.waves.from_deg", label: "Waves from", unit: "°", about: "The worst, if empty" },
];

const form = new Form("check");
let ports, port, pause, searched, checked, shownPlan;
let turn = 0;

async function start() {
  if (!(await openSession())) return;
  ({ ports } = await call("GET", "v1/ports"));
  form
    .add(byId("passage-fields"), passageFields(ports, "departure"))
    .add(byId("ship-fields"), SHIP_FIELDS.slice(0, FIRST_SHIP_FIELDS))
    .add(byId("more-fields"), SHIP_FIELDS.slice(FIRST_SHIP_FIELDS))
    .add(byId("condition-fields"), CONDITION_FIELDS);
  for (const [name, ship] of Object.entries(EXAMPLES)) {
    byId("examples").append(html("button", { type: "button", click: () => loadShip(ship).then(showResult) }, name));
  }
  byId("check").addEventListener("input", changed);
  byId("check").addEventListener("submit", (event) => (event.preventDefault(), check().then(showResult)));
  byId("clear").onclick = () => (form.write({}, "stated."), loadShip({}));
  byId("copy").onclick = copyLink;
  byId("print").onclick = () => print();
  byId("save").onclick = save;
  byId("save").hidden = !may("pilot");
  addEventListener("hashchange", openLink);
  setInterval(checkAgain, MINUTE);
  document.addEventListener("visibilitychange", checkAgain);
  await openLink();
}

/** A page that is left open must not keep a verdict that a newer forecast has overturned. */
const checkAgain = () => checked && !document.hidden && check({ quietly: true });

async function openLink() {
  const values = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  const hasSampleTide = ports.every((each) => each.illustration) && "tidewater";
  form.write({ port: values.port ?? localStorage.getItem("port") ?? hasSampleTide }, "port");
  port = followPort(form, ports);
  form.write({ departure: Math.ceil(Date.now() / (30 * MINUTE)) * 30 * MINUTE + HOUR, ...values, port: port.id });
  describePort();
  if (Object.keys(values).some((path) => path.startsWith("stated."))) byId("conditions").open = true;
  if (values.port && values.port !== port.id) return showNotice("No such port", `The link is for ${values.port}, which this server does not have.`);
  await check();
}

async function describePort() {
  const { id, note, illustration } = port;
  byId("port-note").textContent = [illustration && "An illustration, not the harbour master's rules.", note].filter(Boolean).join(" ");
  const detail = await call("GET", `v1/ports/${id}`).catch(() => null);
  if (id !== port.id || !detail) return;
  const held = detail.forecasts.map(({ kind, issued, stale }) => `${KINDS[kind].toLowerCase()} (${age(Date.now() - Date.parse(issued))} old${stale ? ", STALE" : ""})`);
  byId("forecast-note").textContent = `${held.length ? `Forecasts: ${held.join(", ")}.` : "The port has no forecast."} What you enter here is used instead.`;
  const hasLevel = detail.forecasts.some(({ kind, stale }) => kind === "water_level" && !stale) || detail.definition.gauges?.some((gauge) => gauge.sample_tide);
  if (!hasLevel) byId("conditions").open = true;
}

function changed(event) {
  if (event.target === form.fields.get("port").input) {
    port = followPort(form, ports);
    localStorage.setItem("port", port.id);
    describePort();
  }
  turn += 1;
  checked = null;
  showNotice("Checking…", "", true);
  clearTimeout(pause);
  pause = setTimeout(check, 450);
}

function loadShip(ship) {
  form.write(shipPaths(ship), "ship.");
  return check();
}

function showResult() {
  const target = document.querySelector('#check [aria-invalid="true"]') ?? byId("result");
  target.focus({ preventScroll: true });
  target.scrollIntoView({ block: target === byId("result") ? "start" : "center" });
}

function pick(time) {
  form.fields.get("departure").value = time;
  return check();
}

async function check({ quietly = false } = {}) {
  clearTimeout(pause);
  if (!quietly) checked = shownPlan = null;
  const mine = ++turn;
  const values = form.read();
  if (!values) return showNotice("No verdict", "Mend the marked field first.");
  const request = nested(values);
  if (!SIZES.some((name) => name in request.ship)) {
    showEstimates({});
    history.replaceState(null, "", location.pathname);
    return showNotice("No ship yet", "Give her capacity, deadweight, length or beam, or try an example.");
  }
  history.replaceState(null, "", `#${new URLSearchParams(values)}`);
  if (!quietly) showNotice("Checking…", "", true);
  let estimate = { ship: {} };
  try {
    estimate = await call("POST", "v1/ships/estimate", { ship: request.ship });
    const plan = await call("POST", "v1/passages/plan", { ...request, ...period(request), charts: true });
    if (mine !== turn) return;
    checked = request;
    // Drawing the same plan again would fold up what the pilot is reading.
    if (JSON.stringify(plan) !== shownPlan) showPlan(plan, port, inputsInWords(values), pick);
    shownPlan = JSON.stringify(plan);
  } catch (refusal) {
    if (mine !== turn) return;
    shownPlan = null;
    showNotice("No verdict", form.complain(refusal.errors ?? [{ message: String(refusal) }]) || "Mend the marked field first.");
  }
  showEstimates(estimate.ship);
}

/** The period stays put while the time moves within it, so that the picture does not jump under a finger. */
function period({ departure, stated }) {
  const time = Date.parse(departure);
  // A level that the pilot has read off a gauge says nothing of tomorrow.
  if (stated?.water_level) return { from: iso(time), to: iso(time + 2 * HOUR) };
  if (!(searched?.[0] <= time && time <= searched[1] - 6 * HOUR)) searched = [time - 3 * HOUR, time + 33 * HOUR];
  return { from: iso(searched[0]), to: iso(searched[1]) };
}

function showEstimates(particulars) {
  for (const [name, [, unit]] of Object.entries(PARTICULARS)) {
    const { input, hint, unitChoice } = form.fields.get(`ship.${name}`);
    const { value, low, high, source, method } = particulars[name] ?? {};
    const isFilledIn = source && source !== "given" && !input.value;
    const isInOwnUnit = !unitChoice || unitChoice.value === unit;
    input.placeholder = isFilledIn && isInOwnUnit ? (source === "estimated" ? `≈ ${roughly(value)}` : figure(value)) : "";
    hint.textContent = !isFilledIn ? "" : source === "estimated" ? `Estimate: ${roughly(low)} to ${roughly(high)}\u00a0${unit}` : `From: ${method}`;
    hint.classList.toggle("estimate", source === "estimated");
  }
}

function inputsInWords(values) {
  return Object.entries(values).map(([path, value]) => {
    const { label, unit, choices, input } = form.fields.get(path);
    return `${label} ${choices ? input.selectedOptions[0].text : value}${unit ? ` ${unit}` : ""}`;
  });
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
  if (!checked) return;
  const { ship, port, route, departure, stated } = checked;
  try {
    const { verdict } = await call("POST", "v1/arrivals", { ship, port, route, eta: departure });
    await checkAgain();
    note(`She is on the board, as ${VERDICTS[verdict]}.${stated ? " There she is judged on the port's forecasts, not on your conditions." : ""}`);
  } catch (refusal) {
    note(`Not saved. ${refusal.message}`);
  }
}

start().catch((refusal) => showNotice("Keelroom is not available", `${refusal.message} Load the page again.`));
