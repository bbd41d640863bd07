// The level at a gauge: the tide, the readings, the forecast that they correct, and the lower bound that a budget allows for.

import { html } from "../shared/dom.js";
import { clock, MINUTE, when, zoneName } from "../shared/times.js";
import { curve, LEFT, legend, line, padded, periodBands, picture, pointedAt, runsOf, scale, text, timeAxis, TOP, verticalAxis } from "./drawing.js";
import { Labels } from "./labels.js";

const BAND = 24;
const differs = (a, b) => a && b && a.some((value, index) => Math.abs(value - b[index]) > 0.005);

/**
 * `parts` are replies for one gauge, the earliest first. `periods` puts a plan's windows above the level, `departure`
 * marks a time, and `pick` is called with the one that is tapped.
 */
export function levelsPicture(width, parts, { start, end, zone, now, present = "Now", periods = [], departure, pick }) {
  const [top, bottom] = [TOP + (periods.length ? BAND + 4 : 0), periods.length || width > 600 ? 215 : 295];
  const x = scale([start, end], [LEFT, width - 6]);
  const lines = linesOf(parts, start, end);
  const levels = lines.flatMap(({ runs }) => runs.flat().map(([, level]) => level));
  const y = scale(padded(levels.length ? levels : [0], 0.1, 0.15), [bottom, top]);
  const labels = new Labels(x.from, top, x.to, bottom);
  const mark = (time, words, kind) =>
    time >= start && time <= end && [line(x(time), top, x(time), bottom, kind), labels.place(words, "strong", (room) => [top + 13, bottom - 6].flatMap((baseline) => [[x(time) + 4, baseline], [x(time) - 4 - room, baseline]]))];
  const drawing = picture(
    width,
    bottom + 36,
    `Height of tide over time${periods.length ? ", with the tidal windows that are listed below" : ""}`,
    periodBands(periods, x, TOP, TOP + BAND),
    levels.length ? verticalAxis(x, y, "Metres above chart datum") : text(width / 2, (top + bottom) / 2, "No height of tide is known", "middle", "quiet"),
    lines.map(({ kind, runs }) => runs.map((run) => curve(run.map(([time, level]) => [x(time), y(level)]), kind))),
    mark(departure, departure && clock(departure, zone), "marker"),
    mark(now, present, "present"),
    timeAxis(x, bottom, zone),
    text(x.to, 12, zoneName(start, zone), "end", "quiet"),
  );
  if (pick) {
    drawing.classList.add("picks");
    drawing.addEventListener("click", (event) => pick(Math.round(x.invert(pointedAt(event, drawing).x) / (5 * MINUTE)) * 5 * MINUTE));
  }
  return [drawing, legend(...lines.toReversed().map(({ kind, words }) => [kind, words])), parts.length > 0 && residual(parts.at(-1), zone, now)];
}

function linesOf(parts, start, end) {
  const of = (key) => parts.filter((part) => part[key]).flatMap((part) => runsOf(part.time, part[key], start, end, 1000 * part.max_gap_s));
  const { observed, max_gap_s: gap } = parts.at(-1) ?? {};
  const isCorrected = parts.some((part) => differs(part.expected_m, part.level_m));
  const hasForecast = parts.some((part) => !part.tide_m || differs(part.expected_m, part.tide_m));
  const lone = observed?.time.length === 1 && Date.parse(observed.time[0]);
  const readings = lone >= start ? [[0, 1].map((later) => [lone + later * MINUTE, observed.level_m[0]])] : observed ? runsOf(observed.time, observed.level_m, start, end, 1000 * gap) : [];
  const lines = [
    { kind: "tide", words: "Astronomical tide", runs: of("tide_m") },
    { kind: "expected", words: "Forecast as issued", runs: isCorrected && hasForecast ? of("expected_m") : [] },
    { kind: "lowest thin", words: "Lower bound", runs: of("low_m") },
    { kind: "level", words: isCorrected ? "Corrected forecast" : "Height of tide", runs: of("level_m") },
    { kind: "gauge", words: "Tide gauge", runs: readings },
  ];
  return lines.filter(({ runs }) => runs.length);
}

function residual({ residual_m: metres, read_at: readAt }, zone, now) {
  const read = readAt && `read at ${when(readAt, zone, now)}`;
  if (metres === undefined) return html("p", { class: "residual hint" }, readAt ? `The tide gauge was ${read}. That reading does not correct the height of tide.` : "No tide gauge reading corrects this height of tide.");
  const figure = `${metres < 0 ? "−" : "+"}${Math.abs(metres).toFixed(2)} m`;
  return html("p", { class: "residual" }, "Residual ", html("strong", {}, figure), `: the tide gauge, ${read}, was ${metres < 0 ? "below" : "above"} the predicted height.`);
}
