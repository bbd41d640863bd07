// A plan in a mariner's terms: places by name and nautical miles, its open questions, and the restrictions on its route.

import { hint, html } from "./dom.js";
import { span, when } from "./times.js";
import { badge, down, knotsDown, miles, needsGm, sentence } from "./words.js";

const AT_A_WAYPOINT_M = 15;

export const routeOf = (port, id) => port.routes.find((route) => route.id === id);

/** In the order in which the ship meets them, with distances as it sails. */
export const waypointsAsSailed = ({ waypoints, length_m: length }, direction) =>
  direction === "out" ? waypoints.map((point) => ({ ...point, distance_m: length - point.distance_m })).reverse() : waypoints;

/** By the nearest waypoint. */
export function placeAt(metres, waypoints) {
  const offset = ({ distance_m: at }) => Math.abs(metres - at);
  const nearest = waypoints.reduce((best, each) => (offset(each) < offset(best) ? each : best));
  if (offset(nearest) < 1) return nearest.name;
  const distance = offset(nearest) < AT_A_WAYPOINT_M ? "just" : miles(offset(nearest));
  return `${distance} ${metres < nearest.distance_m ? "before" : "past"} ${nearest.name}`;
}

/** A plan, with what its tables and pictures need of the port. */
export function passageView(plan, port, restrictions, now) {
  const route = routeOf(port, plan.route);
  const waypoints = waypointsAsSailed(route, plan.direction);
  return {
    plan,
    passage: plan.passage,
    port,
    route,
    waypoints,
    now,
    zone: port.time_zone,
    restrictions: restrictions.filter((each) => each.route === route.id),
    least: leastNetUkc(plan.passage),
    lacksGm: needsGm(plan.passage.verdict, plan.warnings),
    placeOf: (point) => point.name ?? placeAt(point.distance_m, waypoints),
  };
}

/** The one figure that rows, charts and profiles show: the plan's least, or that at the ship's position if it is less. */
export function leastNetUkc({ least_net_ukc_m: planned, least_net_ukc_at: place }, position) {
  if (planned === undefined) return null;
  return position?.net_ukc_m < planned ? { ...position, isAtTheShip: true } : { ...place, net_ukc_m: planned };
}

/** No more than the port allows, whatever the UKC would. */
export function safeSpeed({ max_speed_kn: safe, speed_limit_kn: limit }) {
  if (safe === undefined) return null;
  return limit < safe ? { knots: limit, words: `${knotsDown(limit)}\u00a0kn`, isLimit: true } : { knots: safe, words: `${knotsDown(safe)}\u00a0kn` };
}

export const safeSpeedAt = (point, { legs }) => safeSpeed({ ...legs.find(({ leg }) => leg === point.leg), ...point });

/** The message of an open question says how to settle it. */
export function doubtList(doubts, zone, now) {
  const period = ({ start, end }) => (start && end ? span({ start, end }, zone, now) : start ? `From ${when(start, zone, now)}` : end && `Until ${when(end, zone, now)}`);
  const item = (doubt) => html("li", { "data-code": doubt.code }, html("span", {}, hint("Best possible verdict: "), badge(doubt.at_best)), html("p", {}, sentence(doubt.message), " ", hint(period(doubt))));
  return doubts.length > 0 && html("ul", { class: "doubts" }, doubts.map(item));
}

export const restrictionKind = ({ closed, depth_m: depth }) => (closed ? "Closed" : `Depth ${down(depth)} m`);

export function restrictionInWords(restriction, port, now) {
  const { start_m: start, end_m: end, from, to, note } = restriction;
  const [route, zone] = [routeOf(port, restriction.route), port.time_zone];
  const stretch = route ? `${placeAt(start, route.waypoints)} to ${placeAt(end, route.waypoints)}` : "a route that the port no longer has";
  const period = [Date.parse(from) > now && `from ${when(from, zone, now)}`, to ? `until ${when(to, zone, now)}` : "until it is lifted"].filter(Boolean);
  return `${restrictionKind(restriction)}: ${stretch}${route && port.routes.length > 1 ? ` (${route.name})` : ""}, ${period.join(" ")}.${note ? ` ${note}` : ""}`;
}

export const holdsBetween = ({ from, to }, start, end) => Date.parse(from) <= end && (!to || Date.parse(to) >= start);
