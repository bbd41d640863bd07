// What is drawn over the depths: the channel, restrictions, waypoints, the controlling point, ships and the scale.

import { area, curve, line, text } from "../plots/drawing.js";
import { svg } from "../shared/dom.js";
import { restrictionKind } from "../shared/passage.js";
import { down, MILE_M } from "../shared/words.js";

const SMALLEST_HULL = 20;
const SHOAL_SHOWN_PIXELS_A_METRE = 0.1;
const LONGEST_NAME = 24;

/**
 * `ships` are {name, lat, lon, heading, length, beam, tone, isOld}, of which heading, length and beam may be unknown.
 * `passage` is a plan's view, if the water is shown as the ship passes.
 */
export function marksOf(chart, view, labels, { ships, restrictions, passage }) {
  const points = chart.waypoints.map((waypoint) => view.place(waypoint));
  const scale = scaleBar(view, labels);
  for (const [x, y] of points) labels.reserve(x - 4, y - 4, x + 4, y + 4);
  const hulls = ships.map((ship) => hull(ship, view, labels));
  // Labels are asked for by importance, and drawn last.
  const ukcMarks = passage && ukcPoints(passage, view, labels);
  const shoalMark = passage && shoal(passage.passage.controlling_point, view, labels);
  const names = ships.map((ship) => ship.name && labels.near(...view.place(ship), shortened(ship.name), "strong", 13));
  const barred = restrictions.map((each) => restriction(each, view, labels));
  const abort = passage?.passage?.abort_point?.name;
  const endsFirst = [...new Set([0, points.length - 1, ...points.keys()])].map((index) => [chart.waypoints[index].name, points[index]]);
  const places = endsFirst.map(([name, point]) => labels.near(...point, name === abort ? `${name} (abort point)` : name, "", 11));
  return [
    chart.legs.map((leg, index) => edges(points[index], points[index + 1], leg.width_m * view.scale)),
    barred.map(([band]) => band),
    curve(points, "axis"),
    passage && troubles(passage.passage.points, view),
    points.map(([cx, cy]) => svg("circle", { cx, cy, r: 3, class: "waypoint" })),
    hulls,
    ukcMarks,
    shoalMark,
    [names, barred.map(([, label]) => label), places, scale],
  ];
}

const shortened = (name) => (name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name);

function edges([x1, y1], [x2, y2], width) {
  if (!(width > 5)) return null;
  const share = width / 2 / Math.hypot(x2 - x1, y2 - y1);
  const [across, along] = [(y1 - y2) * share, (x2 - x1) * share];
  return [1, -1].map((side) => line(x1 + side * across, y1 + side * along, x2 + side * across, y2 + side * along, "channel"));
}

/** From afar a shoal is smaller than a pixel, so the track is marked wherever the plan says no go. */
const troubles = (points, view) =>
  points.map(({ verdict }, index) => verdict === "no_go" && curve([points[index], points[index + 1] ?? points[index]].map((point) => view.place(point)), "trouble"));

export const between = (from, to, share) => ({ lat: from.lat + (to.lat - from.lat) * share, lon: from.lon + (((to.lon - from.lon + 540) % 360) - 180) * share });

/** The water that it covers. The outline keeps it in sight from afar. */
function restriction(each, view, labels) {
  const outlines = each.area.map((outline) => outline.map((corner) => view.place(corner)));
  const middle = outlines[Math.floor(outlines.length / 2)];
  const centre = middle && [0, 1].map((axis) => middle.reduce((sum, corner) => sum + corner[axis], 0) / middle.length);
  const name = restrictionKind(each) + (each.dry_run ? " (not posted)" : "");
  return [svg("g", { class: "restriction" }, outlines.map((outline) => area(outline, ""))), centre && labels.near(...centre, name, "strong restriction-name", 12)];
}

/** Only the least net UKC has a figure. The controlling point, with the least margin, may lie elsewhere. */
function ukcPoints({ passage: { controlling_point: point }, least, lacksGm }, view, labels) {
  if (!("net_ukc_m" in point)) return null;
  const [x, y] = view.place(point);
  labels.reserve(x - 9, y - 9, x + 9, y + 9);
  const ring = svg("path", { d: `M${x} ${y - 9}l9 9-9 9-9-9z`, class: "controlling-point" });
  const [cx, cy] = least?.lat !== undefined && !lacksGm ? view.place(least) : [];
  return [
    ring,
    cx !== undefined && [svg("circle", { cx, cy, r: 3, class: "least" }), labels.near(cx, cy, `Least net UKC ${down(least.net_ukc_m)} m`, "strong", 13)],
    !(Math.hypot(cx - x, cy - y) < 10) && labels.near(x, y, "Controlling point", "strong", 13),
  ];
}

/** The surveyed cell whose depth counts at the controlling point. It is marked once the view is close enough to tell them apart. */
function shoal(point, view, labels) {
  if (!point.shoal || view.scale < SHOAL_SHOWN_PIXELS_A_METRE) return null;
  const [cx, cy] = view.place(point.shoal);
  labels.reserve(cx - 5, cy - 5, cx + 5, cy + 5);
  return [svg("circle", { cx, cy, r: 4, class: "controlling-point" }), labels.near(cx, cy, `Least depth ${down(point.depth_m)} m`)];
}

/** To scale, once that is large enough to see and the size and heading are known. Otherwise a symbol. */
function hull({ heading, length, beam, tone, isOld, ...position }, view, labels) {
  const [x, y] = view.place(position);
  const [long, wide] = [(length * view.scale) / 2, (beam * view.scale) / 2];
  const toScale = [[0, -long], [wide * 0.7, -long * 0.86], [wide, -long * 0.66], [wide, long * 0.9], [wide * 0.7, long]];
  const isToScale = heading !== undefined && 2 * long >= SMALLEST_HULL && wide > 0;
  const starboard = isToScale ? toScale : heading === undefined ? [[0, -7], [7, 0], [0, 7]] : [[0, -11], [6, 8]];
  const outline = area([...starboard, ...starboard.map(([across, ahead]) => [-across, ahead]).reverse()], `vessel ${tone}${isOld ? " old" : ""}${isToScale ? " to-scale" : ""}`);
  outline.setAttribute("transform", `translate(${x.toFixed(1)} ${y.toFixed(1)}) rotate(${heading ?? 0})`);
  labels.reserve(x - 10, y - 10, x + 10, y + 10);
  return outline;
}

function scaleBar({ width, height, scale }, labels) {
  const most = Math.min(width / 3, 130) / scale / MILE_M;
  const power = 10 ** Math.floor(Math.log10(most));
  const length = +(power * [5, 2, 1].find((factor) => factor * power <= most * 1.0001)).toPrecision(1);
  const [left, right, bottom] = [12, 12 + length * MILE_M * scale, height - 11];
  labels.reserve(0, height - 34, Math.max(right, 70) + 4, height);
  labels.reserve(0, 0, 36, 24);
  const bar = curve([[left, bottom - 5], [left, bottom], [right, bottom], [right, bottom - 5]], "scale-bar");
  return [bar, text(left + 4, bottom - 7, `${length} NM`, "start", "halo scale-name"), text(10, 18, "↑ N", "start", "halo quiet")];
}
