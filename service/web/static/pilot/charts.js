// The route, the water level and the speed. Every number comes from the plan.

import { area, beside, box, curve, dot, horizontalAxis, legend, line, padded, periodBands, picture, scale, text, verticalAxis } from "../shared/drawing.js";
import { clock, HOUR, hourMarks, MINUTE, weekday, zoneName } from "../shared/times.js";
import { down, knotsDown, placeOf, VERDICTS } from "../shared/words.js";

const [LEFT, TOP] = [40, 24];

export function profilePicture(width, { points, legs, controlling_point: tightest }) {
  const bottom = 250;
  const known = points.filter((point) => "net_ukc_m" in point);
  const x = scale([legs[0].start_m / 1000, legs.at(-1).end_m / 1000], [LEFT, width - 6]);
  const keelDepths = (clearance) => known.map((point) => point.depth_m - point[clearance]);
  const y = scale(padded([...legs.map((leg) => leg.depth_m), ...keelDepths("gross_ukc_m"), ...keelDepths("net_ukc_m")], 0.18), [TOP, bottom]);
  const place = (point, clearance) => [x(point.distance_m / 1000), y(point.depth_m - point[clearance])];
  const bed = legs.flatMap((leg) => [leg.start_m, leg.end_m].map((metres) => [x(metres / 1000), y(leg.depth_m)]));
  const [atX, atY] = "net_ukc_m" in tightest ? place(tightest, "net_ukc_m") : [];
  return picture(
    width,
    bottom + 82,
    `Keel and bottom along the route. The controlling point is ${placeOf(tightest)}.`,
    box(x.from, TOP, x.to, bottom, "water"),
    verticalAxis(x, y, "Metres below chart datum"),
    area([...bed, [x.to, bottom], [x.from, bottom]], "seabed"),
    curve(known.map((point) => place(point, "gross_ukc_m")), "keel"),
    curve(known.map((point) => place(point, "net_ukc_m")), "lowest"),
    atX && [line(atX, TOP, atX, atY, "marker"), dot(atX, atY), beside(atX, TOP + 15, `${placeOf(tightest)}: ${down(tightest.net_ukc_m)} m`, x)],
    horizontalAxis(x, bottom, "km"),
    legend([["keel", "Keel at rest"], ["lowest", "Keel with all allowances"], ["bottom", "Bottom"]], LEFT, bottom + 40),
  );
}

export function tidePicture(width, plan, zone, pick) {
  const bottom = 190;
  const periods = [...plan.windows, ...plan.closed];
  const [start, end] = padded(periods.flatMap((period) => [Date.parse(period.start), Date.parse(period.end)]), 0, 0);
  const x = scale([start, end], [LEFT, width - 6]);
  const runs = plan.charts.water_level.flatMap((series) => unbroken(series, start, end));
  const [low, high] = padded(runs.length ? runs.flat().map(([, level]) => level) : [0], 0.08, 0.25);
  const y = scale([low, high + 0.2 * (high - low)], [bottom, TOP]);
  const departure = Date.parse(plan.passage.departure);
  const every = [1, 2, 3, 6, 12, 24].find((hours) => x(start + hours * HOUR) - x.from > 44) ?? 24;
  const marks = hourMarks(start, end, every, zone).filter((time) => x(time) < x.to - 14);
  const drawing = picture(
    width,
    bottom + 36,
    `Water level over time, with ${plan.windows.length} entry windows, which are listed below.`,
    periodBands(periods, x, TOP, bottom, VERDICTS),
    runs.length > 0 && verticalAxis(x, y, "Metres above chart datum"),
    runs.map((run) => curve(run.map(([time, level]) => [x(time), y(level)]), "level")),
    line(x(departure), TOP + 22, x(departure), bottom, "marker"),
    beside(x(departure), bottom - 8, clock(departure, zone), x),
    marks.map((time, index) => [
      text(x(time), bottom + 16, clock(time, zone), "middle", "quiet"),
      (!index || weekday(time, zone) !== weekday(marks[index - 1], zone)) && text(x(time), bottom + 31, weekday(time, zone), "middle", "quiet"),
    ]),
    text(x.to, 12, zoneName(start, zone), "end", "quiet"),
  );
  drawing.addEventListener("click", (event) => {
    const { x: at } = new DOMPoint(event.clientX, event.clientY).matrixTransform(drawing.getScreenCTM().inverse());
    pick(Math.min(Math.max(Math.round(x.invert(at) / (5 * MINUTE)) * 5 * MINUTE, start), end));
  });
  return drawing;
}

/** The series between two times, in runs that stop where the plan would not interpolate either. */
function unbroken({ time, level_m: levels, max_gap_s: longestGap }, start, end) {
  const rows = time.map((each, index) => [Date.parse(each), levels[index]]);
  const runs = [[]];
  for (const [index, [to, toLevel]] of rows.slice(1).entries()) {
    const [from, fromLevel] = rows[index];
    const level = scale([from, to], [fromLevel, toLevel]);
    if (to - from > 1000 * longestGap) runs.push([]);
    else if (to > start && from < end) runs.at(-1).push(...[Math.max(from, start), Math.min(to, end)].map((at) => [at, level(at)]));
  }
  return runs.filter((run) => run.length);
}

export function speedPicture(width, speed, point) {
  const bottom = 190;
  // Past a metre aground the curve only squeezes the part that matters.
  const floor = Math.min(point.net_ukc_m, 0) - 1;
  const shown = (values) => speed.speed_kn.map((knots, index) => [knots, values[index]]).filter(([, metres]) => metres >= floor);
  const [net, low, limit] = [speed.net_ukc_m, speed.net_ukc_low_m, speed.limit_m].map(shown);
  const x = scale([0, Math.max(net.at(-1)[0], point.speed_kn)], [LEFT, width - 6]);
  const y = scale(padded([...net, ...low, ...limit.slice(0, net.length)].map(([, metres]) => metres), 0.14), [bottom, TOP]);
  const placed = (rows) => rows.filter(([knots]) => knots <= x.high).map(([knots, metres]) => [x(knots), y(metres)]);
  const isUncertain = speed.net_ukc_low_m.some((metres, index) => metres < speed.net_ukc_m[index] - 0.005);
  const safe = point.max_speed_kn;
  return picture(
    width,
    bottom + 82,
    `Net clearance against speed. ${safe === undefined ? "No speed gives go." : `The highest safe speed is ${knotsDown(safe)} knots.`}`,
    verticalAxis(x, y, "Net clearance, m"),
    curve(placed(limit), "limit"),
    isUncertain && curve(placed(low), "lowest"),
    curve(placed(net), "level"),
    safe <= x.high && [line(x(safe), TOP, x(safe), bottom, "leader"), beside(x(safe), bottom - 6, `Safe to ${knotsDown(safe)} kn`, x)],
    dot(x(point.speed_kn), y(point.net_ukc_m)),
    text(Math.min(Math.max(x(point.speed_kn), x.from + 60), x.to - 60), y(point.net_ukc_m) - 11, `Planned ${point.speed_kn.toFixed(1)} kn`, "middle", "strong halo"),
    horizontalAxis(x, bottom, "kn"),
    legend([["level", "Best estimate"], ...(isUncertain ? [["lowest", "Estimates at their worst"]] : []), ["limit", "The port's limit"]], LEFT, bottom + 40),
  );
}
