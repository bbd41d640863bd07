// Adding or amending an arrival, and uploading a forecast.

import { call } from "../shared/api.js";
import { byId } from "../shared/dom.js";
import { followPort, Form, nested, passageFields, SHIP_FIELDS, shipPaths } from "../shared/form.js";
import { HOUR, span, zoneName } from "../shared/times.js";
import { KINDS } from "../shared/words.js";

const ASKED = ["name", "type", "containment", "capacity_m3", "deadweight_t", "draught_m", "gm_m", "loa_m", "beam_m", "displacement_t", "imo", "mmsi"];

/** A dialog around a form. `send` returns words to show, or nothing to close it. */
function formDialog(id, specs, follow, send) {
  const dialog = byId(id);
  const form = new Form(id).add(dialog.querySelector(".fields"), specs);
  const [outcome, button] = [".outcome", ".primary"].map((selector) => dialog.querySelector(selector));
  dialog.querySelector("[data-close]").onclick = () => dialog.close();
  dialog.addEventListener("change", () => (follow(form), form.read()));
  dialog.querySelector("form").onsubmit = async (event) => {
    event.preventDefault();
    const values = form.read();
    outcome.textContent = values ? "Sending…" : "Mend the marked field first.";
    if (!values) return dialog.querySelector('[aria-invalid="true"]').focus();
    button.disabled = true;
    try {
      outcome.textContent = (await send(values, form)) ?? "";
      if (!outcome.textContent) dialog.close();
    } catch (refusal) {
      const unplaced = form.complain(refusal.errors);
      dialog.querySelector('[aria-invalid="true"]')?.focus();
      outcome.textContent = refusal.status ? `Nothing was changed. ${unplaced || "Mend the marked field."}` : unplaced;
    }
    button.disabled = false;
    if (!dialog.querySelector('[aria-invalid="true"]')) outcome.scrollIntoView({ block: "nearest" });
  };
  const open = (values) => {
    form.write(values, "port");
    follow(form);
    form.write(values);
    form.read();
    outcome.textContent = "";
    dialog.showModal();
  };
  return { form, open };
}

/** Returns a function that opens the form: for an arrival to amend, or for a new one at a port. */
export function arrivalForm(ports, refresh) {
  let before = null;
  const specs = [...passageFields(ports, "eta"), ...SHIP_FIELDS.filter(({ path }) => ASKED.includes(path.slice(5))), { path: "note", label: "Note", whole: true }];
  const { form, open } = formDialog("arrival-form", specs, (form) => followPort(form, ports), async (values) => {
    if (!before) await call("POST", "v1/arrivals", nested(values));
    else await call("PATCH", `v1/arrivals/${before.id}`, { version: before.version, ...nested(changes(before.values, values)) });
    await refresh();
  });
  return (arrival, port) => {
    byId("arrival-form-title").textContent = arrival ? "Amend an arrival" : "Add an arrival";
    form.fields.get("port").input.disabled = Boolean(arrival);
    const { ship = {}, ...passage } = arrival ?? { port, eta: Date.now() + HOUR };
    open({ ...passage, ...shipPaths(ship) });
    before = arrival && { ...arrival, values: form.read() };
  };
}

/** Only what was edited is sent, so that what the form does not show stays as it is. */
function changes(before, after) {
  const edited = Object.keys({ ...before, ...after }).filter((path) => before[path] !== after[path]);
  return Object.fromEntries(edited.map((path) => [path, after[path] ?? (path === "note" ? "" : null)]));
}

export function uploadForm(ports, refresh) {
  const fromFile = "As the file or gauge says";
  const specs = [
    passageFields(ports)[0],
    { path: "kind", label: "Kind", choices: KINDS },
    { path: "gauge", label: "Gauge", choices: {} },
    { path: "file", label: "File", type: "file", whole: true, about: "A table, a workbook or an agency's file" },
    { path: "unit", label: "Unit", choices: { "": fromFile, m: "m", cm: "cm", ft: "ft", "m/s": "m/s", kn: "kn", "km/h": "km/h" } },
    { path: "tz", label: "Time zone", choices: {} },
    { path: "datum_offset_m", label: "Add for chart datum", unit: "m", signed: true, about: "The gauge's, if empty" },
    { path: "date_order", label: "Dates such as 03/04", choices: { "": "As the file shows", dmy: "Day first", mdy: "Month first" } },
    { path: "issued", label: "Issued", type: "datetime-local", optional: true, whole: true, about: "Now, if empty" },
  ];
  const follow = (form) => {
    const port = followPort(form, ports);
    form.fields.get("gauge").offer(Object.fromEntries(port.gauges.map((gauge) => [gauge, gauge])));
    form.fields.get("tz").offer({ "": fromFile, UTC: "UTC", [port.time_zone]: port.time_zone });
    for (const path of ["gauge", "datum_offset_m"]) form.fields.get(path).element.hidden = form.fields.get("kind").value !== "water_level";
  };
  const { open } = formDialog("upload-form", specs, follow, async ({ port, kind, file: _, ...options }, form) => {
    const [file] = form.fields.get("file").input.files;
    if (!file) return (form.fields.get("file").complain("Choose a file."), "Nothing was sent.");
    const receipt = await call("PUT", `v1/ports/${port}/forecasts/${kind}?${new URLSearchParams(options)}`, file, { seconds: 90 });
    await refresh();
    const zone = ports.find(({ id }) => id === port).time_zone;
    const stored = `Stored ${receipt.rows} rows, ${span({ start: receipt.from, end: receipt.to }, zone)} ${zoneName(receipt.to, zone)}.`;
    return [stored, ...receipt.warnings.map(({ message }) => message)].join(" ");
  });
  return (port) => open({ port, kind: "water_level" });
}
