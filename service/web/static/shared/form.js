// Forms whose fields are named for their place in a request, so that a refusal finds its field.

import { html, show } from "./dom.js";
import { fromInput, iso, toInput, withUtc } from "./times.js";
import { typedNumber, UNITS } from "./typed.js";
import { PARTICULARS, SHIP_TYPES } from "./words.js";

export const SHIP_FIELDS = [
  { path: "ship.name", label: "Name", whole: true },
  { path: "ship.type", label: "Type", choices: SHIP_TYPES },
  { path: "ship.containment", label: "Containment", choices: { "": "Not known", membrane: "Membrane", moss: "Moss", type_c: "Type C" } },
  ...Object.entries(PARTICULARS).map(([name, [label, unit]]) => ({ path: `ship.${name}`, label, unit })),
  { path: "ship.imo", label: "IMO number" },
  { path: "ship.mmsi", label: "MMSI" },
];

class Field {
  /** `unit` makes it a number, `choices` a list, and `type` any other kind of input. */
  constructor(formId, spec) {
    Object.assign(this, spec);
    const id = `${formId}-${spec.path.replaceAll(".", "-")}`;
    const common = { id, "aria-describedby": `${id}-hint ${id}-error` };
    const keyboard = this.unit !== undefined && !this.signed && "decimal";
    this.input = this.choices ? html("select", common) : html("input", { ...common, type: this.type, inputmode: keyboard, autocomplete: "off" });
    if (this.choices) this.offer(this.choices);
    const units = Object.keys(UNITS[this.unit] ?? {}).map((unit) => html("option", {}, unit));
    this.unitChoice = units.length ? html("select", { class: "unit", "aria-label": `Unit of ${this.label}` }, units) : null;
    this.caption = html("label", { for: id }, this.label, this.unit && !this.unitChoice && `, ${this.unit}`);
    this.hint = html("p", { id: `${id}-hint`, class: "hint" }, this.about);
    this.error = html("p", { id: `${id}-error`, class: "error" });
    const entry = html("div", { class: "entry" }, this.input, this.unitChoice);
    this.element = html("div", { class: `field${this.whole ? " whole" : ""}` }, this.caption, entry, this.hint, this.error);
  }

  offer(choices) {
    const chosen = this.input.value;
    show(this.input, Object.entries(choices).map(([value, words]) => html("option", { value }, words)));
    if (chosen in choices) this.input.value = chosen;
  }

  /** In the API's terms; undefined if it is empty. Throws words for the user. */
  get value() {
    const text = this.element.hidden ? "" : this.input.value.trim();
    if (!text || this.unit === undefined) return text || undefined;
    const number = typedNumber(text, this.unit, this.unitChoice?.value);
    if (Number.isNaN(number)) throw new Error(`This must be a number${this.unit && `, in ${Object.keys(UNITS[this.unit] ?? { [this.unit]: 1 }).join(" or ")}`}.`);
    return number;
  }

  set value(value) {
    this.input.value = value ?? "";
    if (this.choices && this.input.selectedIndex < 0) this.input.selectedIndex = 0;
    if (this.unitChoice) this.unitChoice.value = this.unit;
  }

  complain(message = "") {
    this.error.textContent = message;
    this.input.setAttribute("aria-invalid", Boolean(message));
    if (message) this.element.closest("details")?.setAttribute("open", "");
  }
}

class TimeField extends Field {
  zone = "UTC";

  /** An instant that was set is kept, so that it stays itself in the hour that the clocks repeat. */
  get value() {
    const instants = fromInput(this.input.value, this.zone);
    const instant = instants.includes(this.instant) ? this.instant : instants[0];
    this.caption.textContent = `${this.label} (${this.zone} time)`;
    this.hint.textContent = instant ? withUtc(instant, this.zone) + (instants.length > 1 ? ". This hour comes twice." : "") : (this.about ?? "");
    if (!instant && (this.input.value || !this.optional)) throw new Error("This must be a date and time that exists in the port's zone.");
    return instant && iso(instant);
  }

  set value(time) {
    this.instant = Math.floor(new Date(time ?? NaN) / 60_000) * 60_000;
    this.input.value = this.instant ? toInput(this.instant, this.zone) : "";
  }
}

export class Form {
  fields = new Map();

  constructor(id) {
    this.id = id;
  }

  add(container, specs) {
    for (const spec of specs) {
      const field = new (spec.type === "datetime-local" ? TimeField : Field)(this.id, spec);
      this.fields.set(spec.path, field);
      container.append(field.element);
    }
    return this;
  }

  /** The values by path, or null if any cannot be read. It is then marked, and nothing is cleared. */
  read() {
    const type = this.fields.get("ship.type")?.input.value;
    if (type) this.fields.get("ship.containment").element.hidden = type !== "lng_carrier";
    const values = {};
    let readable = true;
    for (const [path, field] of this.fields) {
      field.complain();
      try {
        if (field.value !== undefined) values[path] = field.value;
      } catch (error) {
        field.complain(error.message);
        readable = false;
      }
    }
    return readable ? values : null;
  }

  write(values, only = "") {
    for (const [path, field] of this.fields) if (path.startsWith(only)) field.value = values[path];
  }

  /** Puts each error beside its field, and returns the words of those that have none. */
  complain(errors) {
    const homeless = errors.filter(({ field }) => !this.fields.has(field));
    for (const { field, message } of errors) this.fields.get(field)?.complain(message);
    return homeless.map(({ field, message }) => (field ? `${field}: ${message}` : message)).join(" ");
  }
}

export function nested(values) {
  const document = {};
  for (const [path, value] of Object.entries(values)) {
    const keys = path.split(".");
    keys.slice(0, -1).reduce((part, key) => (part[key] ??= {}), document)[keys.at(-1)] = value;
  }
  return document;
}

export const shipPaths = (ship) => Object.fromEntries(Object.entries(ship).map(([name, value]) => [`ship.${name}`, value]));

export const passageFields = (ports, timePath) => [
  { path: "port", label: "Port", whole: true, choices: Object.fromEntries(ports.map((port) => [port.id, port.name])) },
  { path: "route", label: "Route", whole: true, choices: {} },
  { path: timePath, label: "Entering at", whole: true, type: "datetime-local" },
];

/** Offers the chosen port's routes and puts the times in its zone. Returns that port. */
export function followPort(form, ports) {
  const port = ports.find(({ id }) => id === form.fields.get("port").input.value);
  const route = form.fields.get("route");
  if (route) {
    route.offer(Object.fromEntries(port.routes.map(({ id, name }) => [id, name])));
    route.element.hidden = port.routes.length < 2;
  }
  for (const field of form.fields.values()) if (field instanceof TimeField) field.zone = port.time_zone;
  return port;
}
