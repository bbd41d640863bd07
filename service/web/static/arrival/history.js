// An arrival's assessments, each with what changed and why.

import { tugsInWords } from "../forms/typed.js";
import { call } from "../shared/api.js";
import { hint, html } from "../shared/dom.js";
import { labelOf, nameInWords } from "../shared/messages.js";
import { when, zoneName } from "../shared/times.js";
import { badge, capitalised, down, GM_IS_NEEDED, needsGm, PARTICULARS, sentence, SHIP_TYPES, STATES, TANK_TYPES, VERDICTS } from "../shared/words.js";
import { approver } from "./approval.js";

const SHOWN = 20;
const metres = (value) => `${down(value)} m`;
const ownLeg = ({ speed_kn: knots, speed_m_s: speed, tugs }) => [knots && `${knots} kn`, speed && `${speed} m/s`, tugs && `tugs ${tugsInWords(tugs)}`].filter(Boolean).join(", ") || "port default";

function fieldsOf(zone) {
  const time = (value) => when(value, zone);
  const particulars = Object.entries(PARTICULARS).map(([name, [label, unit]]) => [`ship.${name}`, [label, (value) => `${value} ${unit}`.trim()]]);
  return {
    ...Object.fromEntries(particulars),
    verdict: ["Verdict", (value) => VERDICTS[value]],
    state: ["State", (value) => STATES[value].toLowerCase()],
    "ship.type": ["Type", (value) => SHIP_TYPES[value]],
    "ship.containment": ["Tank type", (value) => TANK_TYPES[value]],
    "ship.imo": ["IMO number", String],
    "ship.mmsi": ["MMSI", String],
    direction: ["Direction", (value) => (value === "out" ? "outward" : "inward")],
    route: ["Route", nameInWords],
    eta: ["ETA", time],
    window_start: ["Tidal window opens", time],
    window_end: ["Tidal window closes", time],
    draught_m: ["Draught used", metres],
    least_net_ukc_m: ["Least net UKC", metres],
    max_draught_m: ["Maximum draught", metres],
    draught_after_m: ["Draught on leaving", metres],
    stay_s: ["Stay", (seconds) => `${+(seconds / 3600).toFixed(1)} h`],
    legs: ["Speeds and tugs", (legs) => legs.map(ownLeg).join("; ")],
    constant_list: ["Known list", (list) => `${list.list_deg ?? 0}°`],
  };
}

const plainly = (value) => (typeof value === "object" ? "entered" : String(value));

function changeInWords({ field, before, after }, fields) {
  const [label, write] = fields[field] ?? [labelOf(field.replace("ship.", "")), plainly];
  const side = (value) => (value === undefined || value === null ? "none" : write(value));
  return `${label}: ${side(before)} → ${side(after)}`;
}

/** A change lists the open questions by code, and the two assessments have their words. */
function questionsChanged({ before = [], after = [] }, assessment, earlier) {
  const worded = (code, { doubts = [] } = {}) => doubts.find((doubt) => doubt.code === code)?.message.split(". ")[0] ?? capitalised(nameInWords(code));
  return [
    ...after.filter((code) => !before.includes(code)).map((code) => `New open question: ${sentence(worded(code, assessment))}`),
    ...before.filter((code) => !after.includes(code)).map((code) => `No longer an open question: ${sentence(worded(code, earlier))}`),
  ];
}

/** The names of inputs are stored keys, so older ones cannot be reworded at their source. */
const inputInWords = (name) => name.replace(/^her /, "the ship's ");

function entry(assessment, earlier, zone, fields) {
  const { id, time, cause, key, verdict, reason, because = [], changes = [], approvals = [] } = assessment;
  const lacksGm = (each) => each && needsGm(each.verdict, each.warnings);
  const told = (change) => {
    if (change.field === "doubts") return questionsChanged(change, assessment, earlier);
    if (change.field !== "least_net_ukc_m") return changeInWords(change, fields);
    const side = (value, each) => (value === undefined ? "none" : lacksGm(each) ? GM_IS_NEEDED : metres(value));
    return `Least net UKC: ${side(change.before, earlier)} → ${side(change.after, assessment)}`;
  };
  return html(
    "li",
    {},
    html("p", {}, badge(verdict), " ", html("strong", {}, `${when(time, zone)} ${zoneName(time, zone)}`), ` ${sentence(capitalised(cause))} `, hint(key && `By ${key}. `, html("a", { href: `./#assessment=${id}` }, `Passage plan ${id}`))),
    verdict !== "go" && html("p", {}, sentence(reason)),
    changes.length > 0 && html("ul", {}, changes.flatMap(told).map((words) => html("li", {}, words))),
    because.length > 0 && html("p", { class: "hint" }, `What changed: ${because.map(inputInWords).join(", ")}.`),
    approvals.map((approval) => html("p", {}, html("strong", {}, `Approved by ${approver(approval)}, ${when(approval.time, zone)}.`))),
  );
}

export async function historyOf(arrivalId, zone) {
  const path = `v1/arrivals/${arrivalId}/assessments`;
  const { assessments } = await call("GET", `${path}?limit=${SHOWN + 1}`);
  const fields = fieldsOf(zone);
  return [
    html("ol", { class: "history" }, assessments.slice(0, SHOWN).map((each, index) => entry(each, assessments[index + 1], zone, fields))),
    assessments.length > SHOWN && html("p", { class: "hint" }, `These are the latest ${SHOWN}. `, html("a", { href: path }, "Open all assessments (JSON)")),
  ];
}

/** It changes whenever the history does. */
export const historyMark = ({ id, assessment, approval }) => `${id} ${assessment.id} ${approval?.time} ${approval?.name}`;
