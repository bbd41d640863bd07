// The calculation, as tables.

import { html, table } from "../shared/dom.js";
import { labelOf, plain } from "../shared/messages.js";
import { safeSpeedAt } from "../shared/passage.js";
import { clock, zoneName } from "../shared/times.js";
import { ALL_PARTICULARS, ALLOWANCES, capitalised, CRITERIA, down, figure, GM_IS_NEEDED, LIST_PARTS, PARTICULAR_SOURCES, requiredFor, up } from "../shared/words.js";
import { listedPoints } from "./waypoints.js";

const titled = (title, headings, rows) => [html("h3", {}, title), table(title, headings, rows)];
const shown = (value, write) => (value === undefined ? "–" : write(value));
const writerOf = (name) => (/^draught_(\w+_)?m$/.test(name) ? up : figure);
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
        html("span", { class: source === "estimated" && "estimate" }, `${writerOf(name)(value)} ${ALL_PARTICULARS[name]?.[1] ?? ""}`),
        low < high && `${writerOf(name)(low)} to ${writerOf(name)(high)}`,
        capitalised(PARTICULAR_SOURCES[source]),
        method,
      ]),
    ),
  ];
}

function budget({ criteria, allowances }, onGm) {
  const outcome = ({ holds, holds_at_worst: surely }) => (surely ? "Yes" : holds ? "With the best estimate, but not in the worst case" : "No");
  return [
    titled(
      "Criteria at the controlling point",
      ["Criterion", "Required, m", "Actual, m", "Met"],
      criteria.map((each) => [CRITERIA[each.name], requiredFor(each.required, each.actual), each.name === "gross" ? down(each.actual) : onGm(each.actual, down), outcome(each)]),
    ),
    titled(
      "Allowances",
      ["Allowance", "Value, m", "Method"],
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
      ["Method", "Squat, m", "Range of validity"],
      Object.entries(allowances.squat.methods).map(([name, each]) => [plain(name), up(each.squat_m), each.in_range ? "Within the range" : each.outside.join("; ")]),
    ),
  ];
}
