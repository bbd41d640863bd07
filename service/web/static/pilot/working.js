// The working, as tables.

import { html, table } from "../shared/dom.js";
import { clock, zoneName } from "../shared/times.js";
import { down, figure, knotsDown, labelOf, PARTICULARS, placeOf, up, VERDICTS } from "../shared/words.js";
import { ALLOWANCES, COMPONENTS } from "./section.js";

const titled = (title, headings, rows) => [html("h3", {}, title), table(title, headings, rows)];
const shown = (value, write) => (value === undefined ? "–" : write(value));

export function working({ passage, ship }, zone) {
  const points = passage.points.filter((point) => point.name || point.distance_m === passage.controlling_point.distance_m);
  return [
    passage.controlling_point.criteria && budget(passage.controlling_point),
    titled(
      "Along the route",
      ["Point", `Time, ${zoneName(passage.departure, zone)}`, "UTC", "Net, m", "Speed, kn", "Safe speed, kn", "Verdict"],
      points.map((point) => [
        placeOf(point),
        clock(point.time, zone),
        clock(point.time, "UTC"),
        shown(point.net_ukc_m, down),
        point.speed_kn.toFixed(1),
        shown(point.max_speed_kn, knotsDown),
        VERDICTS[point.verdict],
      ]),
    ),
    titled(
      "Her particulars",
      ["Particular", "Value", "Range", "Source", "Method"],
      Object.entries(ship).map(([name, { value, low, high, source, method }]) => [
        labelOf(name),
        html("span", { class: source === "estimated" && "estimate" }, `${figure(value)} ${PARTICULARS[name]?.[1] ?? ""}`),
        low < high && `${figure(low)} to ${figure(high)}`,
        source,
        method,
      ]),
    ),
  ];
}

function budget({ criteria, allowances }) {
  const outcome = ({ holds, holds_at_worst: surely }) => (surely ? "Yes" : holds ? "On best estimates only" : "No");
  return [
    titled(
      "Criteria at the tightest point",
      ["Clearance", "Required, m", "Actual, m", "Holds"],
      criteria.map((each) => [each.name, up(each.required), down(each.actual), outcome(each)]),
    ),
    titled(
      "Allowances",
      ["Allowance", "Reserve, m", "Method"],
      Object.entries(ALLOWANCES).map(([name, words]) => [words, up(allowances[name].reserve_m), allowances[name].method ?? allowances[name].equation]),
    ),
    titled(
      "The list reserve Δ7",
      ["Part", "Reserve, m", "Force, t", "Lever, m", "Moment, t·m", "Heel, °", "Equation"],
      Object.entries(COMPONENTS).map(([name, words]) => {
        const part = allowances.list.components[name];
        return [words, up(part.reserve_m), ...["force_t", "lever_m", "moment_t_m", "heel_deg"].map((key) => shown(part[key], figure)), part.equation];
      }),
    ),
    titled(
      "Squat by each method",
      ["Method", "Squat, m", "Stated range"],
      Object.entries(allowances.squat.methods).map(([name, each]) => [name, up(each.squat_m), each.in_range ? "Within" : each.outside.join("; ")]),
    ),
  ];
}
