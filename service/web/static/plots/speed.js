// Net UKC against speed, at the controlling point.

import { curve, dot, horizontalAxis, LEFT, legend, line, padded, picture, scale, TOP, verticalAxis } from "./drawing.js";
import { Labels } from "./labels.js";

const BOTTOM = 270;

export function speedPicture(width, speed, point, safe) {
  // Past a metre aground the curve only squeezes the part that matters.
  const floor = Math.min(point.net_ukc_m, 0) - 1;
  const shown = (values) => speed.speed_kn.map((knots, index) => [knots, values[index]]).filter(([, metres]) => metres >= floor);
  const [net, low, limit] = [speed.net_ukc_m, speed.net_ukc_low_m, speed.limit_m].map(shown);
  const x = scale([0, Math.max(net.at(-1)?.[0] ?? 0, point.speed_kn)], [LEFT, width - 6]);
  const y = scale(padded([point.net_ukc_m, ...[...net, ...low, ...limit.slice(0, net.length)].map(([, metres]) => metres)], 0.14), [BOTTOM, TOP]);
  const placed = (rows) => rows.filter(([knots]) => knots <= x.high).map(([knots, metres]) => [x(knots), y(metres)]);
  const isUncertain = speed.net_ukc_low_m.some((metres, index) => metres < speed.net_ukc_m[index] - 0.005);
  const [fastest, labels] = [safe?.knots, new Labels(x.from, TOP, x.to, BOTTOM)];
  const [atX, atY] = [x(point.speed_kn), y(point.net_ukc_m)];
  const drawing = picture(
    width,
    BOTTOM + 22,
    `Net UKC against speed. ${safe ? `The highest safe speed is ${safe.words}.` : "No speed gives GO."}`,
    verticalAxis(x, y, "Net UKC, m"),
    curve(placed(limit), "limit"),
    isUncertain && curve(placed(low), "lowest"),
    curve(placed(net), "level"),
    fastest <= x.high && line(x(fastest), TOP, x(fastest), BOTTOM - 20, "present"),
    dot(atX, atY),
    labels.place(`Planned: ${point.speed_kn.toFixed(1)} kn`, "strong", (room) => [[atX + 8, atY - 9], [atX - 8 - room, atY + 19], [atX - 8 - room, atY - 9]]),
    fastest <= x.high && labels.centred(x(fastest), [BOTTOM - 6, TOP + 13], `${safe.isLimit ? "Speed limit" : "Safe speed"} ${safe.words}`, "strong"),
    horizontalAxis(x, BOTTOM, "kn"),
  );
  return [drawing, legend(["level", "Best estimate"], isUncertain && ["lowest", "Worst case"], ["limit", "Required UKC"])];
}
