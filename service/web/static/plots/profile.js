// Along the route: the height of tide above, and below it, on a scale of its own, the keel, the allowances and the seabed.

import { holdsBetween } from "../shared/passage.js";
import { clock } from "../shared/times.js";
import { down, GM_IS_NEEDED, MILE_M } from "../shared/words.js";
import { area, box, curve, horizontalAxis, LEFT, legend, line, padded, picture, scale, text, TOP, verticalAxis } from "./drawing.js";
import { Labels } from "./labels.js";

const [LEVEL_BOTTOM, KEEL_TOP, BOTTOM] = [80, 108, 310];
const ALL_CLOSED_M = 99_999;

/** `water` is the ship's chart reply. With `step`, it shows one time of its slider in place of the times at which the ship passes. */
export function profilePicture(width, view, water, step = null) {
  const { passage, lacksGm, zone } = view;
  const bed = steps(water.bed.boundary_m, water.bed.depth_m.map((depth, index) => (water.bed.no_data[index] ? null : depth)));
  const { level, keel, lowest, needed, time } = step === null ? inPassing(view) : atOneTime(view, water, step);
  const x = scale([water.bed.boundary_m[0] / MILE_M, water.bed.boundary_m.at(-1) / MILE_M], [LEFT, width - 6]);
  const heights = (...lines) => lines.flat(2).map(([, metres]) => metres);
  const barred = restricted(view, time);
  const depths = heights(bed, keel, lacksGm ? [] : [...lowest, ...needed], barred.filter(([[, depth]]) => depth !== undefined));
  // Deep water far below the keel would squeeze the part that matters.
  const deepest = Math.max(...heights(keel), passage.controlling_point.depth_m) + 6;
  const y = scale(padded([passage.controlling_point.depth_m, ...depths.map((depth) => Math.min(depth, deepest))], 0.16, 0.4), [KEEL_TOP, BOTTOM]);
  const yLevel = scale(padded(level.length ? heights(level) : [0], 0.25, 0.15), [LEVEL_BOTTOM, TOP]);
  const along = (metres) => Math.min(Math.max(x(metres / MILE_M), x.from), x.to);
  const placed = (run, height = (depth) => y(Math.min(depth, y.high))) => run.map(([metres, value]) => [along(metres), height(value)]);
  const ground = (run, kind) => area([...placed(run), [along(run.at(-1)[0]), BOTTOM], [along(run[0][0]), BOTTOM]], kind);
  const unsurveyed = steps(water.bed.boundary_m, water.bed.no_data.map((isMissing) => (isMissing ? y.low : null)));
  const drawing = picture(
    width,
    BOTTOM + 52,
    `Height of tide, keel and seabed along the route. The controlling point is ${view.placeOf(passage.controlling_point)}.`,
    box(x.from, KEEL_TOP, x.to, BOTTOM, "water"),
    verticalAxis(x, yLevel, `Height of tide ${time ? `at ${clock(time, zone)}` : "as the ship passes"}, m`, 14),
    level.map((run) => curve(placed(run, yLevel), "level")),
    text(0, KEEL_TOP - 9, "Metres below chart datum", "start", "quiet"),
    verticalAxis(x, y),
    unsurveyed.map((run) => ground(run, "unsurveyed")),
    barred.map((run) => ground(run.map(([metres, depth = y.low]) => [metres, depth]), "restricted")),
    bed.map((run) => ground(run, "seabed")),
    !lacksGm && lowest.map((run, index) => [area([...placed(keel[index]), ...placed(run).reverse()], "allowances"), curve(placed(run), "lowest thin")]),
    !lacksGm && needed.map((run) => curve(placed(run), "limit")),
    keel.map((run) => curve(placed(run), "keel")),
    !time && leastUkc(view, along, new Labels(x.from, KEEL_TOP, x.to, BOTTOM)),
    horizontalAxis(x, BOTTOM, "NM"),
    waypointNames(view.waypoints.filter(({ distance_m: metres }) => metres / MILE_M >= x.low - 1e-3), along, width),
  );
  const reserve = !lacksGm && (time ? ["limit", "Depth needed"] : ["allowances", "Allowances"]);
  return [drawing, legend(["keel", "Keel at rest"], reserve, ["bottom", "Seabed"], barred.length && ["restricted", "Restriction"], unsurveyed.length && ["unsurveyed", "Not surveyed"])];
}

/** Runs of [metres, value], which break where a value is null. */
function runs(rows) {
  const found = [[]];
  for (const row of rows) row[1] === null ? found.push([]) : found.at(-1).push(row);
  return found.filter((run) => run.length);
}

const steps = (boundaries, values) => runs(values.flatMap((value, index) => [[boundaries[index], value], [boundaries[index + 1], value]]));

function inPassing({ passage }) {
  const of = (value) => runs(passage.points.map((point) => [point.distance_m, "net_ukc_m" in point ? value(point) : null]));
  return {
    level: of((point) => point.water_level_m),
    keel: of((point) => point.depth_m - point.gross_ukc_m),
    lowest: of((point) => point.depth_m - point.net_ukc_m),
    needed: [],
  };
}

const asSailed = ({ plan, route }, metres) => (plan.direction === "out" ? route.length_m - metres : metres);

function atOneTime(view, { by_time: table }, step) {
  const [below, boundaries] = [table.no_go_below_m[step], table.boundary_m.map((metres) => asSailed(view, metres))];
  const of = (value) => steps(boundaries, table.level_m[step].map((level, index) => (below[index] < ALL_CLOSED_M ? value(level, index) : null)));
  return {
    time: Date.parse(table.time[step]),
    level: of((level) => level),
    keel: of((level) => view.plan.ship.draught_m.value - level),
    lowest: [],
    needed: of((_, index) => below[index]),
  };
}

/** A closure has no depth. */
function restricted(view, time) {
  const [start, end] = time ? [time, time] : [view.passage.departure, view.passage.arrival].map(Date.parse);
  const inForce = view.restrictions.filter((each) => holdsBetween(each, start, end));
  return inForce.map((each) => [each.start_m, each.end_m].map((metres) => [asSailed(view, metres), each.depth_m]));
}

function leastUkc({ least, lacksGm }, along, labels) {
  if (least?.distance_m === undefined) return null;
  const left = along(least.distance_m);
  const words = lacksGm ? `Least net UKC: ${GM_IS_NEEDED}` : `Least net UKC ${down(least.net_ukc_m)} m`;
  return [line(left, KEEL_TOP + 18, left, BOTTOM, "marker"), labels.centred(left, [KEEL_TOP + 14], words, "strong")];
}

function waypointNames(waypoints, along, width) {
  const labels = new Labels(0, BOTTOM + 18, width, BOTTOM + 52);
  const endsFirst = [...new Set([waypoints[0], waypoints.at(-1), ...waypoints])];
  return endsFirst.map(({ name, distance_m: metres }) => [
    line(along(metres), BOTTOM - 7, along(metres), BOTTOM + 3, "leader"),
    labels.centred(along(metres), [BOTTOM + 32, BOTTOM + 47], name),
  ]);
}
