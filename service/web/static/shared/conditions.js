// The weather that a passage meets and the limits that apply to it, side by side, each with its source and age.

import { hint, html } from "./dom.js";
import { age, when } from "./times.js";
import { badge, capitalised, KINDS, MILE_M } from "./words.js";

const KNOT_M_S = MILE_M / 3600;
const knots = (value) => `${+value.toFixed(1)}\u00a0kn`;
const inKnots = (speed) => knots(speed / KNOT_M_S);
const metres = (value) => `${value.toFixed(2)}\u00a0m`;
const range = (value) => (value < MILE_M ? `${Math.round(value)}\u00a0m` : `${(value / MILE_M).toFixed(1)}\u00a0NM`);

/** `code` is the limit's, and `key` is where the weather of that `kind` has the value. */
const CONDITIONS = [
  { label: "Wind", code: "max_wind_m_s", kind: "wind", key: "speed_m_s", write: inKnots },
  { label: "Gusts", code: "max_gust_m_s", kind: "wind", key: "gust_m_s", write: inKnots, isPart: true },
  { label: "Waves", code: "max_wave_height_m", kind: "waves", key: "height_m", write: metres },
  { label: "Current", kind: "current", key: "speed_m_s", write: inKnots },
  { label: "Cross current", code: "max_cross_current_kn", kind: "current", write: knots, isPart: true },
  { label: "Visibility", code: "min_visibility_m", kind: "visibility", key: "visibility_m", write: range },
  { label: "Daylight", code: "daylight_only", write: (isLight) => (isLight ? "Daylight" : "Dark") },
  { label: "Length overall", code: "max_loa_m", write: metres },
  { label: "Beam", code: "max_beam_m", write: metres },
  { label: "Fresh water draught", code: "max_fresh_water_draught_m", write: metres },
];
const SOURCES = { stated: "entered by you", forecast: "forecast", assumed: "the port's assumed value", measured: "measured", none: "no data" };

/** A zone's limit is held against the worst value in that zone, so the passage may meet a worse one elsewhere. */
function conditionsOf({ limits = [], weather = [] }) {
  const rows = CONDITIONS.map((each) => {
    const [limit, met] = [limits.find(({ code }) => code === each.code), weather.find(({ kind }) => kind === each.kind)];
    const [value, overall] = [limit ? limit.value : met?.[each.key], met?.[each.key]];
    const elsewhere = value !== undefined && overall !== undefined && each.write(overall) !== each.write(value) && each.write(overall);
    return { ...each, limit, met, value, elsewhere };
  });
  return rows.filter(({ limit, met, value, isPart }) => limit || (isPart ? value !== undefined : met));
}

/** `forecasts` are those that the port holds. A reply does not say which issue gave a value, so the page does not claim it. */
function sourceOf({ kind, sources, station, last_reading: read }, { forecasts, zone, now }) {
  const dated = (time) => [when(time, zone, now), html("span", { class: "screen-only" }, ` (${age(now - Date.parse(time))} ago)`)];
  const held = sources.includes("forecast") && forecasts.find((each) => each.kind === kind && each.station === station);
  return [
    capitalised(sources.map((each) => SOURCES[each]).join(", and partly ")),
    station && ` for ${station}`,
    held && [". The port's newest issue is from ", dated(held.issued), held.stale && html("strong", { class: "error" }, " OUT OF DATE")],
    read && [". The last reading was taken ", dated(read)],
  ];
}

function bearingOf({ met, isPart, elsewhere }) {
  const degrees = met?.from_deg ?? met?.to_deg;
  return !isPart && !elsewhere && degrees !== undefined && ` ${"to_deg" in met ? "to" : "from"}\u00a0${String(Math.round(degrees) % 360).padStart(3, "0")}°`;
}

/** `met` has `limits` and `weather`, unless it is from a release that kept neither. */
export function conditionsTable(met, context) {
  if (!met.weather?.length) return html("p", { class: "hint" }, "This assessment has no record of the weather.");
  const row = (each) => {
    const { label, code, write, limit, value, elsewhere } = each;
    const worst = value === undefined ? "Not known" : [html("strong", { class: limit?.estimated && "estimate" }, write(value)), bearingOf(each), elsewhere && hint(` (${elsewhere} where this limit does not apply)`)];
    const bound = !limit ? "None" : code === "daylight_only" ? "Daylight only" : `${code.startsWith("min_") ? "Min." : "Max."} ${write(limit.limit)}`;
    const ofTheShip = limit?.estimated ? html("span", { class: "estimate" }, "Worst case of an estimate") : code === "daylight_only" ? "Sunrise and sunset" : "The ship's particulars";
    const cells = { "Worst value": worst, Limit: bound, Verdict: limit && badge(limit.verdict), Source: each.met ? sourceOf(each.met, context) : ofTheShip };
    return html("tr", {}, html("th", { scope: "row" }, label), Object.entries(cells).map(([name, content]) => html("td", { "data-label": name }, content)));
  };
  const head = html("tr", {}, ["Condition", "Worst value", "Limit", "Verdict", "Source"].map((name) => html("th", { scope: "col" }, name)));
  return html("table", { class: "conditions" }, html("thead", {}, head), html("tbody", {}, conditionsOf(met).map(row)));
}

/** The weather in one line, for a row of the board. What has neither a value nor a limit is left out. */
export function weatherInBrief(met, now) {
  const basis = ({ sources: [source], last_reading: read }) => SOURCES[source] + (source === "measured" && read ? ` ${age(now - Date.parse(read))} ago` : "");
  const item = ({ label, write, limit, met: source, value, isPart }) => {
    const notes = [!isPart && value !== undefined && basis(source), limit && `limit ${write(limit.limit)}`].filter(Boolean).join(", ");
    return html("li", { class: limit && limit.verdict !== "go" && `${limit.verdict} breached` }, `${label} `, html("strong", {}, value === undefined ? "not known" : write(value)), notes && ` (${notes})`);
  };
  const shown = conditionsOf(met).filter(({ kind, limit, value }) => kind in KINDS && (limit || value !== undefined));
  return shown.length > 0 && html("ul", { class: "weather" }, shown.map(item));
}
