// The working, as tables.

import { html, table } from "../shared/dom.js";
import { safeSpeedAt } from "../shared/passage.js";
import { clock, zoneName } from "../shared/times.js";
import { ALLOWANCES, CRITERIA, down, figure, GM_IS_NEEDED, labelOf, LIST_PARTS, PARTICULARS, up } from "../shared/words.js";
import { listedPoints } from "./waypoints.js";

const titled = (title, headings, rows) => [html("h3", {}, title), table(title, headings, rows)];
const shown = (value, write) => (value === undefined ? "–" : write(value));

const speed = (safe) => (safe ? `${safe.words}${safe.isLimit ? ", the port's limit" : ""}` : "–");

export function working({ plan: { ship }, passage, zone, lacksGm, placeOf }) {
  const onGm = (value, write) => (lacksGm ? GM_IS_NEEDED : shown(value, write));
  return [
    passage.controlling_point.criteria && budget(passage.controlling_point, onGm),
    titled(
      "Along the route",
      ["Point", `Time, ${zoneName(passage.departure, zone)}`, "UTC", "Gross UKC, m", "Net UKC in the worst case, m", "Safe speed"],
      listedPoints(passage).map((point) => [
        placeOf(point),
        clock(point.time, zone),
        clock(point.time, "UTC"),
        shown(point.gross_ukc_m, down),
        onGm(point.net_ukc_low_m, down),
        speed(safeSpeedAt(point, passage)),
      ]),
    ),
    titled(
      "The ship's particulars",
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

function budget({ criteria, allowances }, onGm) {
  const outcome = ({ holds, holds_at_worst: surely }) => (surely ? "Yes" : holds ? "On best estimates only" : "No");
  return [
    titled(
      "Criteria at the controlling point",
      ["Criterion", "Required, m", "Actual, m", "Holds"],
      criteria.map((each) => [CRITERIA[each.name], up(each.required), each.name === "gross" ? down(each.actual) : onGm(each.actual, down), outcome(each)]),
    ),
    titled(
      "Allowances",
      ["Allowance", "Reserve, m", "Method"],
      Object.entries(ALLOWANCES).map(([name, words]) => [words, (name === "list" ? onGm : shown)(allowances[name].reserve_m, up), allowances[name].method ?? allowances[name].equation]),
    ),
    titled(
      "The list reserve Δ7",
      ["Part", "Reserve, m", "Force, t", "Lever, m", "Moment, t·m", "Heel, °", "Equation"],
      Object.entries(LIST_PARTS).map(([name, words]) => {
        const part = allowances.list.components[name];
        return [words, onGm(part.reserve_m, up), ...["force_t", "lever_m", "moment_t_m"].map((key) => shown(part[key], figure)), onGm(part.heel_deg, figure), part.equation];
      }),
    ),
    titled(
      "Squat by each method",
      ["Method", "Squat, m", "Stated range"],
      Object.entries(allowances.squat.methods).map(([name, each]) => [name, up(each.squat_m), each.in_range ? "Within" : each.outside.join("; ")]),
    ),
  ];
}
