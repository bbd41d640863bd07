// What the pictures share. They are drawn at the width they get, so that text keeps its size.

import { svg } from "./dom.js";

export function scale([low, high], [from, to]) {
  const place = (value) => from + ((value - low) / (high - low || 1)) * (to - from);
  place.invert = (at) => low + ((at - from) / (to - from)) * (high - low);
  return Object.assign(place, { low, high, from, to });
}

export function padded(values, share = 0.1, least = 0.1) {
  const [low, high] = values.reduce(([a, b], value) => [Math.min(a, value), Math.max(b, value)], [Infinity, -Infinity]);
  const pad = Math.max((high - low) * share, least);
  return [low - pad, high + pad];
}

/** Round values along a scale, about `pixels` apart. */
export function ticks({ low, high, from, to }, pixels) {
  const rough = ((high - low) * pixels) / Math.abs(to - from);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, n) => +((first + n) * step).toFixed(6));
}

export const picture = (width, height, label, ...children) =>
  svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label }, children);

export const text = (x, y, words, anchor = "start", kind = "") => svg("text", { x, y, "text-anchor": anchor, class: kind }, words);
export const line = (x1, y1, x2, y2, kind) => svg("line", { x1, y1, x2, y2, class: kind });
export const box = (x1, y1, x2, y2, kind) =>
  svg("rect", { x: Math.min(x1, x2), y: Math.min(y1, y2), width: Math.abs(x2 - x1), height: Math.abs(y2 - y1), class: kind });
export const dot = (cx, cy) => svg("circle", { cx, cy, r: 5, class: "marker" });

const joined = (points) => points.map((point) => point.map((value) => value.toFixed(1))).join(" ");
export const curve = (points, kind) => svg("polyline", { points: joined(points), class: kind, fill: "none" });
export const area = (points, kind) => svg("polygon", { points: joined(points), class: kind });

/** A label beside a point, on the side that has more room. */
export const beside = (x, y, words, { from, to }) =>
  x < (from + to) / 2 ? text(x + 8, y, words, "start", "strong halo") : text(x - 8, y, words, "end", "strong halo");

export const verticalAxis = (x, y, title) => [
  text(0, 12, title, "start", "quiet"),
  ticks(y, 36).map((value) => [line(x.from, y(value), x.to, y(value), "grid"), text(x.from - 6, y(value) + 4, String(value).replace("-", "−"), "end", "quiet")]),
];

export const horizontalAxis = (x, bottom, unit) =>
  ticks(x, 60).map((value, index, all) => {
    const anchor = x(value) > x.to - 20 ? "end" : "middle";
    return text(x(value), bottom + 16, index === all.length - 1 ? `${value} ${unit}` : `${value}`, anchor, "quiet");
  });

/** Each entry is the class of a line and what it stands for. */
export function legend(entries, left, top) {
  return entries.map(([kind, words], row) => [line(left, top + 17 * row - 4, left + 22, top + 17 * row - 4, kind), text(left + 28, top + 17 * row, words)]);
}

/** Windows and closed periods along a time scale, each with its sign, and its word if there is room. */
export function periodBands(periods, x, top, bottom, names, baseline = top + 17) {
  return periods.map(({ start, end, verdict }) => {
    const [from, to] = [Math.max(x(Date.parse(start)), x.from), Math.min(x(Date.parse(end)), x.to)];
    if (to <= from) return null;
    const words = to - from > 9.5 * names[verdict].length ? names[verdict] : to - from > 13 ? names[verdict][0] : "";
    const isOpen = verdict === "go" || verdict === "confirm";
    const edge = isOpen && box(from, top, to, top + 3, "period-edge");
    return svg("g", { class: verdict }, box(from, top, to, bottom, "period"), edge, text((from + to) / 2, baseline, words, "middle", "period-name"));
  });
}
