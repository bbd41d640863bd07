// Forms whose fields are named for their place in a request, so that a refusal finds its field.

import { html, show } from "../shared/dom.js";
import { labelOf } from "../shared/messages.js";
import { fromInput, iso, toInput, withUtc } from "../shared/times.js";
import { tugsInWords, typedNumber, typedTugs, UNITS } from "./typed.js";

class Field {
  /** `unit` makes it a number, each worth `factor` in the request; `choices` makes it a list, and `type` any other kind of input. */
  constructor(formId, spec) {
    Object.assign(this, { factor: 1 }, spec);
    const id = `${formId}-${spec.path.replaceAll(".", "-")}`;
    const common = { id, "aria-describedby": `${id}-hint ${id}-error` };
    const keyboard = this.unit !== undefined && !this.signed && "decimal";
    this.input = this.choices ? html("select", common) : html("input", { ...common, type: this.type, inputmode: keyboard, autocomplete: "off" });
    if (this.choices) this.offer(this.choices);
    const units = Object.keys((!this.plain && UNITS[this.unit]) || {}).map((unit) => html("option", {}, unit));
    this.unitChoice = units.length ? html("select", { class: "unit", "aria-label": `Unit of ${this.label}` }, units) : null;
    const where = this.where && html("span", { class: "unseen" }, `, ${this.where}`);
    this.caption = html("label", { for: id }, this.label, this.unit && !this.unitChoice && `, ${this.unit}`, where);
    this.hint = html("p", { id: `${id}-hint`, class: "hint" }, this.about);
    this.error = html("p", { id: `${id}-error`, class: "error" });
    const entry = html("div", { class: "entry" }, this.input, this.unitChoice);
    this.element = html("div", { class: `field${this.whole ? " whole" : ""}` }, this.caption, entry, this.hint, this.error);
  }

  offer(choices) {
    const chosen = this.input.value;
    const entries = Array.isArray(choices) ? choices : Object.entries(choices);
    show(this.input, entries.map(([value, words]) => html("option", { value }, words)));
    if (entries.some(([value]) => value === chosen)) this.input.value = chosen;
  }

  /** In the API's terms; undefined if it is empty. Throws words for the user. */
  get value() {
    const text = this.element.hidden ? "" : this.input.value.trim();
    if (!text || this.unit === undefined) return text || undefined;
    const number = typedNumber(text, this.unit, this.unitChoice?.value);
    if (Number.isNaN(number)) throw new Error(`This must be a number${this.unit && `, in ${Object.keys(UNITS[this.unit] ?? { [this.unit]: 1 }).join(" or ")}`}.`);
    return number * this.factor;
  }

  set value(value) {
    this.input.value = this.factor !== 1 && Number(value) ? +(value / this.factor).toFixed(4) : (value ?? "");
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
    this.caption.textContent = `${this.label} (${this.zone === "UTC" ? "UTC" : "port time"})`;
    this.hint.textContent = instant ? withUtc(instant, this.zone) + (instants.length > 1 ? ". The clocks go back, so this hour occurs twice." : "") : (this.about ?? "");
    if (!instant && (this.input.value || !this.optional)) throw new Error("Enter a date and time that exists in the port's time zone.");
    return instant && iso(instant);
  }

  set value(time) {
    this.instant = Math.floor(new Date(time ?? NaN) / 60_000) * 60_000;
    this.input.value = this.instant ? toInput(this.instant, this.zone) : "";
  }
}

/** Its value is text in one spelling, so that it can stand in a link. `typedTugs` reads it. */
class TugsField extends Field {
  get value() {
    if (!this.input.value.trim()) return undefined;
    const tugs = typedTugs(this.input.value);
    if (!tugs) throw new Error("Enter each tug's pull in tonnes, such as 2 × 70 + 50, or the word “none”.");
    return tugsInWords(tugs);
  }

  set value(words) {
    this.input.value = words ?? "";
  }
}

export class Form {
  fields = new Map();

  constructor(id) {
    this.id = id;
  }

  add(container, specs) {
    for (const spec of specs) {
      const field = new (spec.type === "datetime-local" ? TimeField : spec.tugs ? TugsField : Field)(this.id, spec);
      this.fields.set(spec.path, field);
      container.append(field.element);
    }
    return this;
  }

  /** Puts every time in this zone. */
  set zone(zone) {
    for (const field of this.fields.values()) if (field instanceof TimeField) field.zone = zone;
  }

  /** A hidden field has no value. */
  reveal(paths, isShown) {
    for (const path of paths) this.fields.get(path).element.hidden = !isShown;
  }

  /** The values by path, or null if any cannot be read. It is then marked, and nothing is cleared. */
  read() {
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
    const home = (path = "") => [...this.fields.values()].find((field) => `${path}.`.startsWith(`${field.path}.`) && !field.element.hidden);
    const homeless = errors.filter(({ field }) => !home(field));
    for (const { field, message } of errors) home(field)?.complain(message);
    return homeless.map(({ field, message }) => (field ? `${labelOf(field.replace(/^ship\./, ""))}: ${message}` : message)).join(" ");
  }
}
