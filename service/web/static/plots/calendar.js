// Each tide's maximum draught, against the ship's own.

import { svg } from "../shared/dom.js";
import { up, VERDICTS } from "../shared/words.js";
import { LEFT, legend, line, padded, picture, pointedAt, scale, timeAxis, TOP, verticalAxis } from "./drawing.js";
import { Labels } from "./labels.js";

const BOTTOM = 210;

/** `choose` is called with the place in the list of the tide that is tapped. */
export function calendarPicture(width, { tides, draught_m: draught, time_zone: zone }, chosen, choose) {
  const times = tides.map((tide) => Date.parse(tide.high_water));
  const x = scale(padded(times, 0.01, 6 * 3_600_000), [LEFT, width - 6]);
  const y = scale(padded([draught, ...tides.map((tide) => tide.max_draught_m ?? draught)], 0.15, 0.25), [BOTTOM, TOP]);
  const radius = Math.min(Math.max((0.35 * width) / tides.length, 1.3), 4.5);
  // A stem up from the ship's draught is room to spare, and one down from it is the shortfall.
  const marks = tides.map(({ max_draught_m: deepest = y.low, verdict }, index) =>
    svg("g", { class: verdict }, line(x(times[index]), y(draught), x(times[index]), y(deepest), "stem"), svg("circle", { cx: x(times[index]), cy: y(deepest), r: radius, class: "tone" })),
  );
  const drawing = picture(
    width,
    BOTTOM + 36,
    `The maximum draught on each of ${tides.length} tides, which are listed below`,
    verticalAxis(x, y, "Maximum draught, m"),
    line(x(times[chosen]), TOP, x(times[chosen]), BOTTOM, "present"),
    marks,
    line(x.from, y(draught), x.to, y(draught), "keel thin"),
    new Labels(x.from, TOP, x.to, BOTTOM).centred(x.to, [y(draught) + 16, y(draught) - 7], `Ship's draught ${up(draught)} m`, "strong"),
    timeAxis(x, BOTTOM, zone),
  );
  drawing.classList.add("picks");
  drawing.addEventListener("click", (event) => {
    const off = times.map((time) => Math.abs(x(time) - pointedAt(event, drawing).x));
    choose(off.indexOf(Math.min(...off)));
  });
  const verdicts = Object.entries(VERDICTS).filter(([verdict]) => tides.some((tide) => tide.verdict === verdict));
  return [drawing, legend(...verdicts.map(([verdict, words]) => [`${verdict} sample`, `${words} at the ship's draught`]))];
}
