// What the pictures share. They are drawn at the width they get, so that text keeps its size.

import { html, show, svg } from "../shared/dom.js";
import { clock, date, DAY, HOUR, hourMarks, weekday } from "../shared/times.js";
import { VERDICTS } from "../shared/words.js";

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
function ticks({ low, high, from, to }, pixels) {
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

export const LEFT = 42;
export const TOP = 24;

export const verticalAxis = (x, y, title, apart = 28) => [
  title && text(0, 12, title, "start", "quiet"),
  ticks(y, apart).map((value) => [line(x.from, y(value), x.to, y(value), "grid"), text(x.from - 6, y(value) + 4, String(value).replace("-", "−"), "end", "quiet")]),
];

export const horizontalAxis = (x, bottom, unit) =>
  ticks(x, 62).map((value, index, all) => {
    const anchor = x(value) > x.to - 20 ? "end" : "middle";
    return text(x(value), bottom + 16, index === all.length - 1 ? `${value} ${unit}` : `${value}`, anchor, "quiet");
  });

/** Hours with their weekdays, or dates if the scale is long. It needs 36 pixels. */
export function timeAxis(x, bottom, zone) {
  const hasRoom = (ms) => x(x.low + ms) - x.from > 52;
  const isInside = (time) => x(time) > x.from + 4 && x(time) < x.to - 20;
  const mark = (time, words) => [line(x(time), bottom, x(time), bottom + 4, "leader"), text(x(time), bottom + 17, words, "middle", "quiet")];
  const hours = [1, 2, 3, 6, 12, 24].find((count) => hasRoom(count * HOUR));
  if (!hours) {
    const step = Math.ceil((58 * (x.high - x.low)) / (x.to - x.from) / DAY) * DAY;
    const [first] = hourMarks(x.low, x.low + 2 * DAY, 24, zone);
    const days = Array.from({ length: Math.ceil((x.high - first) / step) }, (_, count) => first + count * step);
    return days.filter(isInside).map((time) => mark(time, date(time + 2 * HOUR, zone)));
  }
  const marks = hourMarks(x.low, x.high, hours, zone).filter(isInside);
  const isNewDay = (time, index) => !index || weekday(time, zone) !== weekday(marks[index - 1], zone);
  return marks.map((time, index) => [mark(time, clock(time, zone)), isNewDay(time, index) && text(x(time), bottom + 32, date(time, zone), "middle", "quiet")]);
}

/** Each entry is the class of a line and what it stands for. */
export function legend(...entries) {
  const sample = (kind) => svg("svg", { viewBox: "0 0 22 10", "aria-hidden": "true" }, line(0, 5, 22, 5, kind));
  return html("ul", { class: "legend" }, entries.filter(Boolean).map(([kind, words]) => html("li", {}, sample(kind), words)));
}

/** Windows and closed periods along a time scale, each with its sign, and its word if there is room. */
export function periodBands(periods, x, top, bottom) {
  return periods.map(({ start, end, verdict }) => {
    const [from, to] = [Math.max(x(Date.parse(start)), x.from), Math.min(x(Date.parse(end)), x.to)];
    if (to <= from) return null;
    const words = to - from > 9 * VERDICTS[verdict].length ? VERDICTS[verdict] : to - from > 13 ? VERDICTS[verdict][0] : "";
    return svg("g", { class: verdict }, box(from, top, to, bottom, "period"), box(from, bottom - 2, to, bottom, "period-edge"), text((from + to) / 2, (top + bottom) / 2 + 3.5, words, "middle", "period-name"));
  });
}

/** Where a pointer is, in the picture's own units. */
export const pointedAt = (event, drawing) => new DOMPoint(event.clientX, event.clientY).matrixTransform(drawing.getScreenCTM().inverse());

/** The rows of a series between two times, in runs that stop at a missing value and where a plan would not interpolate. */
export function runsOf(times, values, start, end, longestGap = Infinity) {
  const rows = times.map((time, index) => [Date.parse(time), values[index]]);
  const runs = [[]];
  for (const [index, [to, toValue]] of rows.slice(1).entries()) {
    const [from, fromValue] = rows[index];
    const between = scale([from, to], [fromValue, toValue]);
    if (to - from > longestGap || fromValue === null || toValue === null) runs.push([]);
    else if (to > start && from < end) runs.at(-1).push(...[Math.max(from, start), Math.min(to, end)].map((at) => [at, between(at)]));
  }
  return runs.filter((run) => run.length);
}

const PRINTED_WIDTH = 400;
const makers = new Map();
const widths = new ResizeObserver((entries) => requestAnimationFrame(() => redrawAll(entries.map(({ target }) => target))));

function redraw(element, width = element.clientWidth) {
  const maker = makers.get(element);
  if (!width || maker.width === width) return;
  maker.width = width;
  show(element, maker.make(Math.max(width, 260)));
}

/** Fills an element with what `make` draws for its width, and again when that changes. */
export function draw(element, make) {
  makers.set(element, { make });
  widths.observe(element);
  if (element.clientWidth) redraw(element);
  else element.replaceChildren();
}

function redrawAll(elements, width) {
  for (const element of elements) redraw(element, width);
}

addEventListener("beforeprint", () => redrawAll(makers.keys(), PRINTED_WIDTH));
addEventListener("afterprint", () => redrawAll(makers.keys()));
