// The table of waypoints. A tap on Δ7 opens its five parts.

import { button, byId, hint, html } from "../shared/dom.js";
import { clock, zoneName } from "../shared/times.js";
import { ALLOWANCES, capitalised, down, GM_IS_NEEDED, LIST_PARTS, MILE_M, requiredFor, sentence, up, VERDICTS } from "../shared/words.js";

const ALWAYS_APART = ["list", "squat", "waves"];
const MOST_OTHERS_APART = 2;
const LOWER_BY_M = 0.05;
/** A reply has four decimals, so a difference of two figures may be out by this. */
const ROUNDED_BY_M = 0.0001;
const opened = new Set();

/** The waypoints, the controlling point, and the least net UKC between two waypoints wherever it is less than at both. */
export function listedPoints({ points, controlling_point: decisive }) {
  const controlling = points.find((point) => point.distance_m === decisive.distance_m && point.leg === decisive.leg);
  const marks = points.flatMap((point, index) => (point.name || index === 0 ? [index] : []));
  const dips = marks.slice(1).map((end, index) => {
    const [first, ...between] = points.slice(marks[index], end);
    const least = between.reduce((best, point) => (point.net_ukc_m < best.net_ukc_m ? point : best), first);
    return !between.includes(controlling) && least.net_ukc_m < Math.min(first.net_ukc_m, points[end].net_ukc_m) - LOWER_BY_M && least;
  });
  // No verdict along the way is worse than all those that are listed.
  const unlisted = (verdict) => ![controlling, ...marks.map((index) => points[index])].some((point) => point?.verdict === verdict) && points.find((point) => point.verdict === verdict);
  const wanted = [controlling, ...dips, ...["confirm", "unknown", "no_go"].map(unlisted)];
  return points.filter((point, index) => marks.includes(index) || wanted.includes(point)).map((point) => (point === controlling ? { ...point, isControlling: true, list_parts_m: partsOf(decisive) } : point));
}

const partsOf = ({ allowances }) => allowances && Object.fromEntries(Object.entries(allowances.list.components).map(([part, { reserve_m: metres }]) => [part, metres]));

/** The largest of the other allowances have columns too, so that the sum of the rest hides none that is larger. */
function allowanceColumns(points) {
  const most = (name) => Math.max(0, ...points.map(({ allowances }) => allowances?.[name].reserve_m ?? 0));
  const others = Object.keys(ALLOWANCES).filter((name) => !ALWAYS_APART.includes(name) && most(name) > 0).toSorted((a, b) => most(b) - most(a));
  return { apart: others.slice(0, MOST_OTHERS_APART), summed: others.slice(MOST_OTHERS_APART) };
}

/** Each cause once, with the first place at which it holds. */
function causes(points, { placeOf }) {
  const firsts = points.filter((point, index) => point.reason && points.findIndex(({ reason }) => reason === point.reason) === index);
  return firsts.map((point) => html("p", { class: "cause" }, html("strong", { class: `outcome ${point.verdict}` }, VERDICTS[point.verdict]), ` ${sentence(point.reason)} `, hint(`This first applies at ${placeOf(point)}.`)));
}

export function waypointTable(view) {
  const { passage, zone, lacksGm } = view;
  const points = listedPoints(passage);
  const { apart, summed } = allowanceColumns(points);
  const inMetres = ["Depth", "Height of tide", "Δ7", "Squat", "Waves", ...apart.map((name) => ALLOWANCES[name]), ...(summed.length ? ["Other"] : []), "Net UKC", "Required UKC"];
  const columns = [["Distance", "NM"], ["Time", zoneName(passage.departure, zone)], ["Speed", "kn"], ...inMetres.map((name) => [name, "m"])];
  const head = html("tr", {}, html("th", { scope: "col" }, "Waypoint"), columns.map(([name, unit]) => html("th", { scope: "col" }, `${name} `, hint(unit))), html("th", { scope: "col" }, "Verdict"));
  const rows = points.map((point) => rowsOf(point, view, columns, apart, summed));
  const other = summed.length ? ` “Other” is ${summed.map((name) => ALLOWANCES[name].toLowerCase()).join(" + ")}.` : "";
  const note = lacksGm ? `${capitalised(GM_IS_NEEDED)}: Δ7 and the net UKC depend on it. Ask the master for GM.` : `Net UKC = depth + height of tide − draught − all allowances. Required UKC is the least net UKC that meets all of the port's rules.${other}`;
  return [html("table", { class: "waypoints" }, html("thead", {}, head), html("tbody", {}, rows)), causes(points, view), html("p", { class: "hint" }, note)];
}

function rowsOf(point, view, columns, apart, summed) {
  const { allowances, verdict, list_parts_m: parts, isControlling } = point;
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
    ...apart.map((name) => known(() => reserve(name))),
    ...(summed.length ? [known(() => up(summed.reduce((sum, name) => sum + allowances[name].reserve_m, 0)))] : []),
    onGm(() => html("strong", {}, down(point.net_ukc_m))),
    onGm(() => requiredFor(point.net_ukc_m - point.margin_m - ROUNDED_BY_M, point.net_ukc_m)),
  ];
  const tags = [isControlling && allowances && "controlling point", point.name && point.name === view.passage.abort_point?.name && "abort point"].filter(Boolean);
  const name = html("th", { scope: "row", class: !point.name && "between" }, place, tags.map((tag) => [" ", html("span", { class: "tag" }, tag)]));
  const cells = values.map((value, index) => html("td", { "data-label": columns[index].join(", ") }, value));
  const part = ([key, words]) => html("span", {}, `${words} `, html("strong", {}, `${up(parts[key])} m`));
  return [
    html("tr", { class: `point${isControlling ? " controlling" : ""}` }, name, cells, html("td", { class: `outcome ${verdict}` }, VERDICTS[verdict])),
    parts && !view.lacksGm && html("tr", { id, class: `parts${opened.has(id) ? "" : " folded"}${isControlling ? " controlling" : ""}` }, html("td", { colspan: columns.length + 2 }, hint("Parts of Δ7:"), Object.entries(LIST_PARTS).map(part))),
  ];
}
