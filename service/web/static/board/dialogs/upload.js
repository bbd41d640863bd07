// Uploading a forecast or measurements. What was understood of the file is shown first, and only then can it be stored.

import { followPort, portField } from "../../forms/call.js";
import { formDialog } from "../../forms/dialog.js";
import { draw } from "../../plots/drawing.js";
import { seriesPicture } from "../../plots/series.js";
import { call } from "../../shared/api.js";
import { byId, html, show } from "../../shared/dom.js";
import { doubtList } from "../../shared/passage.js";
import { span, zoneName } from "../../shared/times.js";
import { KINDS, UPLOAD_OPTIONS } from "../../shared/words.js";

const AS_IT_SAYS = "As stated in the file or for the gauge";
const STORED_AS = { forecast: "a forecast", observations: "measurements" };
const UNITS = { water_level: ["m", "cm", "mm", "ft"], wind: ["m/s", "kn", "km/h", "mph", "Bft"], waves: ["m", "cm", "ft"], current: ["m/s", "cm/s", "kn"], visibility: ["m", "km", "NM"] };
const OPTION_FIELDS = {
  unit: { choices: {} },
  tz: { choices: {} },
  datum: { about: "Such as MLLW" },
  datum_offset_m: { unit: "m", signed: true, about: "Added to each value to bring it to chart datum. If empty, the gauge's offset is used" },
  axis_deg: { unit: "°" },
  date_order: { choices: { "": "As the file shows", dmy: "Day first (dmy)", mdy: "Month first (mdy)", ymd: "Year first (ymd)" } },
  time_format: { about: "Such as %d%b%Y:%H%M" },
  no_data: { about: "Such as -999" },
  where: { about: "Such as sensor=radar" },
};

const fieldsFor = (ports) => ({
  main: [
    portField(ports),
    { path: "kind", label: "Kind", choices: KINDS },
    { path: "nature", label: "The file contains", choices: { forecasts: "A forecast", observations: "Measurements" } },
    { path: "gauge", label: "Tide gauge", choices: {}, whole: true },
    { path: "station", label: "Station", choices: {}, whole: true },
    { path: "file", label: "File", type: "file", whole: true, about: "A CSV file, a spreadsheet, or a file from a tide or weather agency" },
  ],
  more: [
    ...Object.entries(UPLOAD_OPTIONS).map(([path, label]) => ({ path, label, ...OPTION_FIELDS[path] })),
    { path: "issued", label: "Issued", type: "datetime-local", optional: true, whole: true, about: "If empty, the present time is used" },
  ],
});

export function uploadForm(ports, refresh) {
  /** What was previewed: those very bytes, to that very address, are what is stored. */
  let previewed, port;
  let turn = 0;
  const offer = (upload) => {
    previewed = upload;
    turn += 1;
    byId("preview").hidden = !upload;
    dialog.querySelector(".primary").textContent = upload ? "Store" : "Read the file";
  };

  const follow = (form) => {
    ({ port } = followPort(form, ports));
    const kind = form.fields.get("kind").value;
    const named = (names) => names.map((name) => [name, name.replaceAll("_", " ")]);
    form.fields.get("gauge").offer(named(port.gauges));
    form.fields.get("station").offer([["", "The whole port"], ...named(port.stations)]);
    form.fields.get("unit").offer([["", AS_IT_SAYS], ...named(UNITS[kind])]);
    form.fields.get("tz").offer([["", AS_IT_SAYS], ...named([...new Set(["UTC", port.time_zone, ...Intl.supportedValuesOf("timeZone")])])]);
    form.reveal(["gauge", "datum", "datum_offset_m"], kind === "water_level");
    form.reveal(["station"], kind !== "water_level" && port.stations.length > 0);
    form.reveal(["axis_deg"], kind === "current");
    form.reveal(["issued"], form.fields.get("nature").value === "forecasts");
  };

  const send = async ({ port: id, kind, nature, file: _, ...options }, form) => {
    const zone = port.time_zone;
    const extent = (reply) => `${reply.rows} rows, ${span({ start: reply.from, end: reply.to }, zone)} ${zoneName(reply.to, zone)}, as ${reply.stored_as.map((each) => STORED_AS[each]).join(" and ")}`;
    if (previewed) {
      const receipt = await call("PUT", previewed.path, previewed.bytes, { seconds: 90 });
      offer(null);
      await refresh();
      return [`Stored ${extent(receipt)}.`, ...receipt.warnings.map(({ message }) => message)].join(" ");
    }
    const [file] = form.fields.get("file").input.files;
    if (!file) return (form.fields.get("file").complain("Choose a file."), "Correct the marked field first.");
    const [mine, bytes] = [turn, new Blob([await file.arrayBuffer()])];
    const address = (query) => `v1/ports/${id}/${nature}/${kind}?${new URLSearchParams(query)}`;
    const reading = await call("PUT", address({ ...options, dry_run: true }), bytes, { seconds: 90 });
    if (mine !== turn) return "The form has changed. Read the file again.";
    offer({ path: address(options), bytes });
    showReading(reading, zone);
    return `Nothing is stored yet. Press Store to keep ${extent(reading)}.`;
  };

  const { open, dialog } = formDialog("upload-form", fieldsFor(ports), follow, send);
  dialog.addEventListener("input", () => (offer(null), show(dialog.querySelector(".outcome"))));
  return (id) => (offer(null), open({ port: id }));
}

function showReading({ understood, warnings, doubts, series, in_force: inForce }, zone) {
  const apart = warnings.filter(({ code }) => !doubts.some((doubt) => doubt.code === code));
  show(byId("understood"), html("ul", {}, understood.summary.map((words) => html("li", {}, words))), apart.map(({ message }) => html("p", { class: "notice" }, message)), doubtList(doubts, zone));
  draw(byId("preview-picture"), (width) => series?.time.length > 0 && seriesPicture(width, series, inForce, zone));
}
