// The fields of a ship and its call, which a plan and an arrival share, and their place in a request.

import { html, show } from "../shared/dom.js";
import { PARTICULARS, SHIP_TYPES, TANK_TYPES } from "../shared/words.js";
import { tugsInWords, typedNumber, typedTugs } from "./typed.js";

export const USUAL_TYPE = "lng_carrier";
const SHIP_FIELDS = [
  { path: "ship.name", label: "Name", whole: true },
  { path: "ship.type", label: "Type", choices: { ...SHIP_TYPES, "": "Not stated" } },
  { path: "ship.containment", label: "Tank type", choices: { "": "Not known", ...TANK_TYPES } },
  ...Object.entries(PARTICULARS).map(([name, [label, unit]]) => ({ path: `ship.${name}`, label, unit, signed: name === "gm_m", whole: label.length > 22 })),
  { path: "ship.imo", label: "IMO number" },
  { path: "ship.mmsi", label: "MMSI" },
];
export const MAIN_SHIP_FIELDS = SHIP_FIELDS.slice(0, 9);
export const MORE_SHIP_FIELDS = SHIP_FIELDS.slice(9);

export const CALL_FIELDS = [
  { path: "constant_list.list_deg", label: "Known list", unit: "°", signed: true, whole: true },
  { path: "stay_s", label: "Stay alongside", unit: "h", factor: 3600 },
  { path: "draught_after_m", label: "Draught on leaving", unit: "m" },
];

export const portField = (ports) => ({ path: "port", label: "Port", whole: true, choices: ports.map(({ id, name }) => [id, name]) });
export const routeField = { path: "route", label: "Route", whole: true, choices: {} };
export const passageFields = (ports, timePath) => [
  portField(ports),
  routeField,
  { path: "direction", label: "Direction", whole: true, choices: { "": "Inward", out: "Outward" } },
  { path: timePath, label: "Entering the channel at", whole: true, type: "datetime-local" },
];

/** Offers the chosen port's routes and puts the times in its zone. Returns that port, and the chosen route. */
export function followPort(form, ports) {
  const port = ports.find(({ id }) => id === form.fields.get("port").input.value);
  const choice = form.fields.get("route");
  choice?.offer(port.routes.map(({ id, name }) => [id, name]));
  if (choice) choice.element.hidden = port.routes.length < 2;
  form.zone = port.time_zone;
  return { port, route: port.routes.find(({ id }) => id === choice?.input.value) };
}

/** Shows the fields that apply to the chosen route, direction and type of ship. */
export function followCall(form, ports, timePath, legsElement) {
  const { port, route } = followPort(form, ports);
  const isOutward = form.fields.get("direction").value === "out";
  form.fields.get(timePath).label = isOutward ? "Leaving the berth at" : "Entering the channel at";
  form.reveal(["ship.containment"], [undefined, "lng_carrier"].includes(form.fields.get("ship.type").value));
  form.reveal(["stay_s", "draught_after_m"], !isOutward);
  if (legsElement.dataset.route !== `${port.id} ${route.id}`) offerLegs(form, route, legsElement);
  legsElement.dataset.route = `${port.id} ${route.id}`;
  return { port, route };
}

function offerLegs(form, { legs, waypoints }, container) {
  for (const path of form.fields.keys()) if (path.startsWith("legs.")) form.fields.delete(path);
  const groups = legs.map((leg, index) => {
    const [fields, where] = [html("div", { class: "fields" }), `${waypoints[index].name} – ${waypoints[index + 1].name}`];
    form.add(fields, [
      { path: `legs.${index}.speed_kn`, label: "Speed", unit: "kn", plain: true, where },
      { path: `legs.${index}.tugs`, label: "Tugs", tugs: true, where },
    ]);
    form.fields.get(`legs.${index}.speed_kn`).input.placeholder = leg.speed_kn;
    form.fields.get(`legs.${index}.tugs`).input.placeholder = leg.tugs ? `port default: ${leg.tugs}` : "none";
    return html("div", { class: "leg" }, html("p", { class: "hint" }, where), fields);
  });
  show(container, groups);
}

/** A request from values by path. A value of null stays, since in an amendment it removes what was there. */
export function nested(values, route) {
  const request = {};
  for (const [path, value] of Object.entries(values)) {
    const keys = path.split(".");
    keys.slice(0, -1).reduce((part, key) => (part[key] ??= {}), request)[keys.at(-1)] = keys.at(-1) === "tugs" ? typedTugs(value) : value;
  }
  if (request.legs) request.legs = route.legs.map((_, index) => request.legs[index] ?? {});
  return request;
}

export const pathsOf = (part, prefix) => Object.fromEntries(Object.entries(part ?? {}).map(([name, value]) => [`${prefix}.${name}`, value]));

export function legPaths(legs = []) {
  const entries = legs.flatMap(({ speed_kn: knots, speed_m_s: speed, tugs }, index) => [
    [`legs.${index}.speed_kn`, knots ?? (speed && typedNumber(`${speed} m/s`, "kn"))],
    [`legs.${index}.tugs`, tugs && tugsInWords(tugs)],
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

export const arrivalPaths = ({ ship, legs, constant_list: list, ...rest }) => ({
  ...rest,
  ...pathsOf(ship, "ship"),
  ...pathsOf(list, "constant_list"),
  ...legPaths(legs),
});

/** Only what was edited is sent, so that what the form does not show stays as it is. */
export function amendment(arrival, before, after, route) {
  const edited = Object.keys({ ...before, ...after }).filter((path) => before[path] !== after[path]);
  const plain = edited.filter((path) => !/^(legs|constant_list)\./.test(path));
  const changes = nested(Object.fromEntries(plain.map((path) => [path, after[path] ?? (path === "note" ? "" : null)])));
  const whole = nested(after, route);
  if (edited.some((path) => path.startsWith("legs."))) changes.legs = whole.legs ?? null;
  if (edited.includes("constant_list.list_deg")) changes.constant_list = { ...arrival.constant_list, list_deg: whole.constant_list?.list_deg };
  return { version: arrival.version, ...changes };
}
