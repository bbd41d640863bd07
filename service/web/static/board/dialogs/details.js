// One arrival in full, with its history.

import { approvalInWords } from "../../arrival/approval.js";
import { historyMark, historyOf } from "../../arrival/history.js";
import { call, may } from "../../shared/api.js";
import { conditionsTable } from "../../shared/conditions.js";
import { button, byId, facts, hint, html, renew, show } from "../../shared/dom.js";
import { labelOf } from "../../shared/messages.js";
import { doubtList, safeSpeed } from "../../shared/passage.js";
import { age, when, withUtc } from "../../shared/times.js";
import { windowInWords, worthListing } from "../../shared/windows.js";
import { badge, down, GM_IS_ESTIMATED, nameOf, needsGm, PARTICULARS, sentence, SHIP_TYPES, STATES } from "../../shared/words.js";
import { alertInWords } from "../alerts.js";
import { currentAssessment, verdictBadge, whereabouts } from "../rows.js";

const dialog = byId("details");
let shown = null;

export const shownArrival = () => (dialog.open ? shown.id : null);

/** `actions` has amend and refresh. */
export function openDetails(arrival, actions) {
  const link = (words, href, download) => html("a", { class: "button", href, download }, words);
  const parts = {
    facts: html("div"),
    history: html("div"),
    outcome: html("p", { class: "outcome", role: "status" }),
    files: [link("S-129 file", `v1/arrivals/${arrival.id}/s129`, true), link("RTZ route", `v1/arrivals/${arrival.id}/rtz`, true)],
  };
  shown = { id: arrival.id, arrival, planWindows: [], ...parts };
  const ending = (words, status) => button(words, () => end(status, words, actions));
  show(
    dialog,
    html("h2", { id: "details-title" }, nameOf(arrival)),
    parts.facts,
    html(
      "div",
      { class: "actions" },
      button("Close", () => dialog.close()),
      link("Passage plan", `./#arrival=${arrival.id}`),
      may("pilot") && button("Amend", () => (dialog.close(), actions.amend(shown.arrival))),
      parts.files,
      may("operator") && [ending(arrival.direction === "out" ? "Mark as sailed" : "Mark as berthed", "closed"), ending("Cancel arrival", "cancelled")],
    ),
    parts.outcome,
    html("h3", {}, "History"),
    parts.history,
  );
  dialog.showModal();
}

/** Called at every refresh, so that an open dialog never outlives its verdict. */
export function updateDetails(arrival, board, now, isLost) {
  if (!arrival) return dialog.close();
  shown.arrival = arrival;
  const { port, forecasts } = board;
  const assessment = currentAssessment(arrival, isLost);
  const weather = assessment?.weather && [html("h3", {}, "Weather and limits"), conditionsTable(assessment, { forecasts, zone: port.time_zone, now })];
  renew(shown.facts, factsOf(arrival, port, now, isLost), weather);
  for (const file of shown.files) file.hidden = !arrival.assessment.draught_m;
  if (isLost) [shown.mark, shown.history.textContent] = [null, "No data."];
  else if (shown.mark !== historyMark(arrival)) loadHistory(shown, port.time_zone);
  shown.last = [arrival, board, now, isLost];
  if (assessment?.windows.some(({ verdict }) => verdict === "confirm") && shown.planFor !== assessment.id) loadCauses(shown, assessment.id);
}

/** The board's own windows have no reason, so it is taken from the plan. */
async function loadCauses(target, assessmentId) {
  Object.assign(target, { planFor: assessmentId, planWindows: [] });
  try {
    const { windows } = await call("GET", `v1/arrivals/${target.id}/plan`);
    if (target.planFor === assessmentId) target.planWindows = windows;
    if (target === shown && dialog.open) updateDetails(...target.last);
  } catch (refusal) {
    target.outcome.textContent = `The reasons for the TO CONFIRM tidal windows could not be loaded. ${refusal.message}`;
  }
}

function causeOf({ start, end, verdict }) {
  const same = shown.planWindows.filter((each) => each.reason && each.verdict === verdict && each.start < end && start < each.end);
  return [...new Set(same.map(({ reason }) => sentence(reason)))].join(" ");
}

function factsOf(arrival, port, now, isLost) {
  const [zone, assessment] = [port.time_zone, currentAssessment(arrival, isLost)];
  const { ship, position, state } = arrival;
  const declared = Object.entries(PARTICULARS).filter(([name]) => name in ship).map(([name, [label, unit]]) => `${label} ${ship[name]}\u00a0${unit}`.trim());
  const abort = assessment?.abort_point;
  const windowLine = (window) => html("p", { class: "window" }, badge(window.verdict), ` ${windowInWords(window, assessment, zone, now)}. `, hint(causeOf(window)));
  return facts({
    Verdict: [verdictBadge(arrival, isLost), " ", !isLost && sentence(arrival.reason)],
    State: !isLost && `${STATES[state]}, ${arrival.direction === "out" ? "outward" : "inward"}`,
    Alerts: !isLost && arrival.alerts.map((alert) => alertInWords(alert, zone)),
    "Open questions": !isLost && doubtList(arrival.doubts ?? [], zone, now),
    Approval: !isLost && approvalInWords(arrival, zone, now),
    ETA: withUtc(arrival.eta, zone),
    Ship: [SHIP_TYPES[ship.type], ...declared].filter(Boolean).join(", "),
    Stay: arrival.stay_s && `${+(arrival.stay_s / 3600).toFixed(1)} h${arrival.draught_after_m ? `, ending at a draught of ${arrival.draught_after_m} m` : ""}`,
    "Maximum draught": assessment?.max_draught_m && `${down(assessment.max_draught_m)} m`,
    "Ask the master for": assessment?.verdict !== "go" && assessment?.ask_for.map(labelOf).join(", "),
    "Tidal windows": assessment && state === "expected" && worthListing(assessment.windows, now).slice(0, 6).map(windowLine),
    "Abort point": abort && [abort.name, abort.passed ? ", passed" : ` at ${when(abort.time, zone, now)}`, abort.latest && !abort.window_outlasts_search && `. The ship must be past it by ${when(abort.latest, zone, now)}`],
    AIS: position && [`${age(now - Date.parse(position.time))} old`, ...(isLost ? [] : atItsPosition(arrival, port))].filter(Boolean).join(", "),
    Note: arrival.note,
  });
}

function atItsPosition(arrival, port) {
  const { off_track_m: off, net_ukc_m: net } = arrival.position;
  const safe = safeSpeed(arrival.position);
  return [
    whereabouts(arrival, port),
    off !== undefined && `${Math.abs(off)} m off the centreline`,
    net !== undefined && `net UKC ${down(net)} m${needsGm(arrival.verdict, arrival.assessment.warnings) ? ` ${GM_IS_ESTIMATED}` : ""}`,
    safe && `${safe.isLimit ? "speed limit" : "safe speed"} ${safe.words}`,
  ];
}

async function loadHistory(target, zone) {
  const mine = (target.mark = historyMark(target.arrival));
  try {
    const entries = await historyOf(target.id, zone);
    if (mine === target.mark) show(target.history, entries);
  } catch (refusal) {
    target.mark = null;
    show(target.history, refusal.message);
  }
}

async function end(status, words, actions) {
  const { arrival, outcome } = shown;
  if (!confirm(`${words}: ${nameOf(arrival)}? The ship will be removed from the board. You cannot undo this.`)) return;
  try {
    await call("PATCH", `v1/arrivals/${arrival.id}`, { version: arrival.version, status });
    await actions.refresh();
  } catch (refusal) {
    outcome.textContent = refusal.message;
  }
}
