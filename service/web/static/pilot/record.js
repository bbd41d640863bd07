// A past assessment, as the passage plan that it was. It rests on its record alone, since the port may have changed.

import { passageView } from "../shared/passage.js";

export function recordView(record, arrival) {
  const { result: plan, inputs } = record;
  const { request, forecasts = [] } = inputs;
  const { points, legs = [] } = plan.passage;
  const named = points.filter(({ name }) => name).map(({ name, distance_m }) => ({ name, distance_m }));
  // The first release named no legs, and kept no doubts.
  const waypoints = legs[0]?.start_name ? [{ name: legs[0].start_name, distance_m: legs[0].start_m }, ...legs.map((leg) => ({ name: leg.end_name, distance_m: leg.end_m }))] : named;
  const length = waypoints.at(-1).distance_m;
  const inward = plan.direction === "out" ? waypoints.map((each) => ({ ...each, distance_m: length - each.distance_m })).reverse() : waypoints;
  const then = { id: plan.port, name: request.port.name ?? plan.port, time_zone: request.port.time_zone ?? "UTC", routes: [{ id: plan.route, length_m: length, waypoints: inward }] };
  const restrictions = (request.restrictions ?? []).map((each) => ({ ...each, start_m: each.from_m, end_m: each.to_m, closed: !("depth_m" in each), note: each.reason }));
  const whole = { doubts: [], closed: [], ...plan, passage: { doubts: [], legs, ...plan.passage } };
  return { ...passageView(whole, then, restrictions, Date.parse(record.time)), record, forecasts, ship: inputs.arrival.ship, isOpen: arrival.status === "open" };
}
