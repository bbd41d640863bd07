// The table of waypoints. A tap on Δ7 opens its five parts.

import { button, byId, hint, html } from "../shared/dom.js";
import { clock, zoneName } from "../shared/times.js";
import { capitalised, down, GM_IS_NEEDED, LIST_PARTS, MILE_M, up, VERDICTS } from "../shared/words.js";

const SHOWN_APART = ["list", "squat", "waves"];
const LOWER_BY_M = 0.05;
const opened = new Set();

/** The waypoints, the controlling point, and the tightest place between two waypoints wherever it is tighter than both. */
export function listedPoints({ points, controlling_point: tightest }) {
  const controlling = points.find((point) => point.distance_m === tightest.distance_m && point.leg === tightest.leg);
  const marks = points.flatMap((point, index) => (point.name || index === 0 ? [index] : []));
  const dips = marks.slice(1).map((end, index) => {
    const [first, ...between] = points.slice(marks[index], end);
    const least = between.reduce((best, point) => (point.net_ukc_m < best.net_ukc_m ? point : best), first);
    return !between.includes(controlling) && least.net_ukc_m < Math.min(first.net_ukc_m, points[end].net_ukc_m) - LOWER_BY_M && least;
  });
  // No verdict along the way is worse than all those that are listed.
  const unlisted = (verdict) => ![controlling, ...marks.map((index) => points[index])].some((point) => point?.verdict === verdict) && points.find((point) => point.verdict === verdict);
  const wanted = [controlling, ...dips, ...["confirm", "unknown", "no_go"].map(unlisted)];
  return points.filter((point, index) => marks.includes(index) || wanted.includes(point)).map((point) => (point === controlling ? { ...point, isTightest: true, list_parts_m: partsOf(tightest) } : point));
}

const partsOf = ({ allowances }) => allowances && Object.fromEntries(Object.entries(allowances.list.components).map(([part, { reserve_m: metres }]) => [part, metres]));

export function waypointTable(view) {
  const { passage, zone, lacksGm } = view;
  const columns = [["Run", "NM"], ["Time", zoneName(passage.departure, zone)], ["Speed", "kn"], ...["Depth", "Level", "Δ7", "Squat", "Waves", "Other", "Net"].map((name) => [name, "m"])];
  const head = html("tr", {}, html("th", { scope: "col" }, "Waypoint"), columns.map(([name, unit]) => html("th", { scope: "col" }, `${name} `, hint(unit))), html("th", { scope: "col" }, "Verdict"));
  const rows = listedPoints(passage).map((point) => rowsOf(point, view, columns));
  const note = lacksGm ? `${capitalised(GM_IS_NEEDED)}: Δ7 and the net clearance rest on it.` : "Net is depth and level, less her draught and every allowance. Other is sounding, siltation, density and the errors of level and draught.";
  return [html("table", { class: "waypoints" }, html("thead", {}, head), html("tbody", {}, rows)), html("p", { class: "hint" }, note)];
}

function rowsOf(point, view, columns) {
  const { allowances, verdict, list_parts_m: parts, isTightest } = point;
  const [id, place] = [`parts-${Math.round(point.distance_m)}-${point.leg}`, view.placeOf(point)];
  const known = (write) => (allowances ? write() : "–");
  const onGm = (write) => known(() => (view.lacksGm ? html("abbr", { title: GM_IS_NEEDED }, "GM?") : write()));
  const reserve = (name) => up(allowances[name].reserve_m);
  const toggle = () => {
    if (!opened.delete(id)) opened.add(id);
    byId(id).classList.toggle("folded", !opened.has(id));
    byId(`${id}-toggle`).setAttribute("aria-expanded", opened.has(id));
  };
  const opener = { id: `${id}-toggle`, class: "opener", "aria-expanded": String(opened.has(id)), "aria-controls": id };
  const values = [
    (point.distance_m / MILE_M).toFixed(1),
    clock(point.time, view.zone),
    point.speed_kn.toFixed(1),
    down(point.depth_m),
    known(() => down(point.water_level_m)),
    onGm(() => (parts ? button([reserve("list"), html("span", { class: "unseen" }, ` m: the parts of Δ7 at ${place}`)], toggle, opener) : reserve("list"))),
    known(() => reserve("squat")),
    known(() => reserve("waves")),
    known(() => up(Object.keys(allowances).filter((name) => !SHOWN_APART.includes(name)).reduce((sum, name) => sum + allowances[name].reserve_m, 0))),
    onGm(() => html("strong", {}, down(point.net_ukc_m))),
  ];
  const tags = [isTightest && allowances && "tightest", point.name && point.name === view.passage.abort_point?.name && "abort point"].filter(Boolean);
  const name = html("th", { scope: "row", class: !point.name && "between" }, place, tags.map((tag) => [" ", html("span", { class: "tag" }, tag)]));
  const cells = values.map((value, index) => html("td", { "data-label": columns[index].join(", ") }, value));
  const part = ([key, words]) => html("span", {}, `${words} `, html("strong", {}, `${up(parts[key])} m`));
  return [
    html("tr", { class: `point${isTightest ? " controlling" : ""}` }, name, cells, html("td", { class: `outcome ${verdict}` }, VERDICTS[verdict])),
    parts && !view.lacksGm && html("tr", { id, class: `parts${opened.has(id) ? "" : " folded"}${isTightest ? " controlling" : ""}` }, html("td", { colspan: columns.length + 2 }, hint("Δ7:"), Object.entries(LIST_PARTS).map(part))),
  ];
}
