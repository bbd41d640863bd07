// One arrival in full, with her history.

import { call, may } from "../shared/api.js";
import { byId, html, show, table } from "../shared/dom.js";
import { age, dayAndClock, withUtc, zoneName } from "../shared/times.js";
import { windowInWords } from "../shared/windows.js";
import { down, knotsDown, labelOf, PARTICULARS, sentence, SHIP_TYPES, VERDICTS } from "../shared/words.js";
import { currentAssessment, nameOf, verdictBadge } from "./standing.js";

const dialog = byId("details");
let shown = null;

export const shownArrival = () => (dialog.open ? shown.id : null);

/** `actions` has amend and refresh. */
export function openDetails(arrival, actions) {
  const parts = { facts: html("div"), history: html("div"), outcome: html("p", { class: "outcome", role: "status" }) };
  shown = { id: arrival.id, arrival, ...parts };
  const button = (words, click) => html("button", { type: "button", click }, words);
  const ending = (words, status) => button(words, () => end(status, words, actions));
  show(
    dialog,
    html("h2", { id: "details-title" }, nameOf(arrival)),
    parts.facts,
    html(
      "div",
      { class: "actions" },
      button("Back", () => dialog.close()),
      may("pilot") && button("Amend", () => (dialog.close(), actions.amend(shown.arrival))),
      html("a", { class: "button", href: `v1/arrivals/${arrival.id}/s129`, download: true }, "S-129 file"),
      may("operator") && [ending("Mark as berthed", "closed"), ending("Cancel arrival", "cancelled")],
    ),
    parts.outcome,
    html("h3", {}, "History"),
    parts.history,
  );
  dialog.showModal();
}

/** Called at every refresh, so that an open dialog never outlives its verdict. */
export function updateDetails(arrival, port, now, trust) {
  if (!arrival) return dialog.close();
  shown.arrival = arrival;
  show(shown.facts, facts(arrival, port.time_zone, now, trust));
  dialog.querySelector("a.button").hidden = !arrival.assessment.draught_m;
  if (trust !== "lost" && shown.assessmentId !== arrival.assessment.id) loadHistory(shown, port.time_zone);
}

function facts(arrival, zone, now, trust) {
  const assessment = currentAssessment(arrival, trust);
  const { ship, position } = arrival;
  const declared = Object.entries(PARTICULARS).filter(([name]) => name in ship).map(([name, [label, unit]]) => `${label} ${ship[name]} ${unit}`.trim());
  const entries = {
    Verdict: [verdictBadge(arrival, trust), " ", assessment && sentence(arrival.reason)],
    Alerts: trust !== "lost" && arrival.alerts.map(({ message }) => message).join(" "),
    ETA: withUtc(arrival.eta, zone),
    Ship: [SHIP_TYPES[ship.type], ...declared].filter(Boolean).join(", "),
    "Max. draught": assessment?.max_draught_m && `${down(assessment.max_draught_m)} m`,
    "Ask for": assessment?.verdict !== "go" && assessment?.ask_for.map(labelOf).join(", "),
    Windows: assessment?.windows.slice(0, 6).map((window) => html("p", {}, windowInWords(window, assessment, zone))),
    AIS: position && aisInWords(position, now, trust),
    Note: arrival.note,
  };
  const filled = Object.entries(entries).filter(([, value]) => value && value.length !== 0);
  return html("dl", { class: "facts" }, filled.map(([term, value]) => [html("dt", {}, term), html("dd", {}, value)]));
}

function aisInWords(position, now, trust) {
  const has = (key) => trust !== "lost" && key in position;
  return [
    `${age(now - Date.parse(position.time))} old`,
    has("distance_m") && `${(position.distance_m / 1000).toFixed(1)} km along the route`,
    has("net_ukc_m") && `net clearance ${down(position.net_ukc_m)} m`,
    has("max_speed_kn") && `safe to ${knotsDown(position.max_speed_kn)} kn`,
  ].filter(Boolean).join(", ");
}

async function loadHistory(target, zone) {
  target.assessmentId = target.arrival.assessment.id;
  try {
    const { assessments } = await call("GET", `v1/arrivals/${target.id}/assessments?limit=20`);
    const rows = assessments.map((each) => [
      html("a", { href: `v1/assessments/${each.id}` }, `No. ${each.id}`),
      dayAndClock(each.time, zone),
      each.cause,
      VERDICTS[each.verdict],
      each.least_net_ukc_m === undefined ? "–" : down(each.least_net_ukc_m),
      each.key ?? "–",
    ]);
    show(target.history, table("Assessments", ["Record", `Time, ${zoneName(assessments[0].time, zone)}`, "Cause", "Verdict", "Net, m", "Key"], rows));
  } catch (refusal) {
    target.assessmentId = null;
    show(target.history, refusal.message);
  }
}

async function end(status, words, actions) {
  const { arrival, outcome } = shown;
  if (!confirm(`${words}: ${nameOf(arrival)}? She leaves the board, and this cannot be undone.`)) return;
  try {
    await call("PATCH", `v1/arrivals/${arrival.id}`, { version: arrival.version, status });
    await actions.refresh();
  } catch (refusal) {
    outcome.textContent = refusal.message;
  }
}
