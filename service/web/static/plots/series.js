// A file's rows, over the series that is in force.

import { zoneName } from "../shared/times.js";
import { curve, dot, LEFT, legend, padded, picture, runsOf, scale, text, timeAxis, TOP, verticalAxis } from "./drawing.js";

const BOTTOM = 170;
const PLOTTED = { level_m: "Metres above chart datum", speed_m_s: "Speed, m/s", height_m: "Significant wave height, m", visibility_m: "Visibility, m" };

export function seriesPicture(width, rows, inForce, zone) {
  const [key, title] = Object.entries(PLOTTED).find(([name]) => name in rows);
  const x = scale(padded(rows.time.map(Date.parse), 0.05, 1_800_000), [LEFT + 8, width - 6]);
  const [read, held] = [rows, inForce].map((series) => (series?.[key] ? runsOf(series.time, series[key], x.low, x.high) : []));
  const y = scale(padded([...rows[key], ...held.flat().map(([, value]) => value)]), [BOTTOM, TOP]);
  const curves = (runs, kind) => runs.map((run) => curve(run.map(([time, value]) => [x(time), y(value)]), kind));
  const drawing = picture(
    width,
    BOTTOM + 36,
    "The file's values, and the values that are stored now",
    verticalAxis(x, y, title),
    curves(held, "expected"),
    read.length ? curves(read, "level") : dot(x(Date.parse(rows.time[0])), y(rows[key][0])),
    timeAxis(x, BOTTOM, zone),
    text(x.to, 12, zoneName(x.low, zone), "end", "quiet"),
  );
  return [drawing, legend(["level", "This file"], held.length ? ["expected", "Stored now"] : ["", "Nothing is stored for these times"])];
}
