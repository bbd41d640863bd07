// A plan of the fairway, north up, with the ships that AIS has placed near it.

import { svg } from "../shared/dom.js";
import { beside, curve, padded, picture, text } from "../shared/drawing.js";
import { age } from "../shared/times.js";
import { nameOf } from "./standing.js";

const [WIDTH, MARGIN, TALLEST] = [260, 26, 250];

export function fairwayPicture({ port, arrivals }, now, trust) {
  const waypoints = port.routes.flatMap((route) => route.waypoints);
  const origin = waypoints[0];
  const east = ({ lon }) => (((lon - origin.lon + 540) % 360) - 180) * Math.cos((origin.lat * Math.PI) / 180);
  const [[west, eastmost], [south, north]] = [waypoints.map(east), waypoints.map(({ lat }) => lat)].map((values) => padded(values, 0, 1e-4));
  const pixels = Math.min((WIDTH - 2 * MARGIN) / (eastmost - west), (TALLEST - 2 * MARGIN) / (north - south));
  const height = Math.max((north - south) * pixels + 2 * MARGIN, 130);
  const place = (point) => [WIDTH / 2 + (east(point) - (west + eastmost) / 2) * pixels, height / 2 - (point.lat - (south + north) / 2) * pixels];
  const isInside = ([x, y]) => x >= 0 && x <= WIDTH && y >= 0 && y <= height;
  const placed = arrivals.filter(({ position }) => position && isInside(place(position)));
  const ends = [origin, port.routes[0].waypoints.at(-1)].map((point, index, both) => {
    const [x, y] = place(point);
    const anchor = x < WIDTH / 4 ? "start" : x > (3 * WIDTH) / 4 ? "end" : "middle";
    return text(x + { start: -14, middle: 0, end: 14 }[anchor], y + (point.lat > both[1 - index].lat ? -12 : 21), point.name, anchor, "quiet");
  });
  const drawing = picture(
    WIDTH,
    height,
    `The fairway of ${port.name}. Ships on it: ${placed.map(nameOf).join(", ") || "none"}.`,
    ["track", "axis"].map((kind) => port.routes.map((route) => curve(route.waypoints.map(place), kind))),
    waypoints.map(place).map(([cx, cy]) => svg("circle", { cx, cy, r: 2.5, class: "waypoint" })),
    ends,
    text(0, 12, "↑ N", "start", "quiet"),
    placed.map((arrival) => vessel(arrival, place(arrival.position), now, trust)),
  );
  drawing.classList.add("fairway");
  return drawing;
}

function vessel(arrival, [x, y], now, trust) {
  const { position, alerts } = arrival;
  const isOld = position.old || trust === "lost";
  const tone = isOld ? "unknown" : alerts.length ? "no_go" : trust === "live" ? (position.verdict ?? "unknown") : "unknown";
  const course = position.heading_deg ?? position.cog_deg;
  const shape = course === undefined ? "M0-7 7 0 0 7-7 0z" : "M0-12 7 9-7 9z";
  const name = nameOf(arrival).slice(0, 16);
  return [
    svg("path", { d: shape, transform: `translate(${x} ${y}) rotate(${course ?? 0})`, class: `vessel ${tone}${isOld ? " old" : ""}` }),
    [name, isOld && `${age(now - Date.parse(position.time))} old`].map(
      (words, row) => words && beside(x + (x < WIDTH / 2 ? 5 : -5), y + 4 + 14 * row, words, { from: 0, to: WIDTH }),
    ),
  ];
}
