// A passage plan, put before the pilot: the verdict, the waypoints, the tidal window and the open questions; then pictures and the calculation.

import { approver } from "../arrival/approval.js";
import { Chart } from "../chart/chart.js";
import { draw } from "../plots/drawing.js";
import { levelsPicture } from "../plots/levels.js";
import { sectionPicture } from "../plots/section.js";
import { speedPicture } from "../plots/speed.js";
import { conditionsTable } from "../shared/conditions.js";
import { button, byId, html, renew, show } from "../shared/dom.js";
import { labelOf } from "../shared/messages.js";
import { doubtList, safeSpeedAt } from "../shared/passage.js";
import { age, MINUTE, withUtc } from "../shared/times.js";
import { windowInWords, worthListing } from "../shared/windows.js";
import { GM_IS_NEEDED, PARTICULARS, sentence, STATES, uncapitalised, VERDICTS } from "../shared/words.js";
import { particulars } from "./particulars.js";
import { callFacts, figures, pastVerdictCard, verdictCard } from "./summary.js";
import { waypointTable } from "./waypoints.js";
import { working } from "./working.js";

/** Past this many rows the table needs the second page, and the pictures stay off the paper. */
const ROWS_WITH_PICTURES = 14;
const chart = new Chart("Chart of the route");
show(byId("chart"), chart.element);
show(byId("profile"), chart.profile);

/** An earlier answer never stays in sight beside inputs that it is not for. */
export function showNotice(heading, words, isPassing = false) {
  renew(byId("verdict"), html("div", { class: "verdict waiting unknown" }, html("h2", {}, heading), html("p", {}, words)));
  byId("answer").classList.add("outdated");
  if (!isPassing) byId("answer").hidden = true;
}

/** A ship on the board may have a verdict and doubts although no plan can be made for it. */
export function showWithoutPlan({ verdict, state, doubts = [] }, why, zone) {
  const heading = html("h2", {}, VERDICTS[verdict] ?? "No verdict", html("span", { class: "state" }, STATES[state]));
  renew(byId("verdict"), html("div", { class: `verdict ${verdict ?? "unknown"}` }, heading, html("p", { class: "reason" }, why), doubtList(doubts, zone)));
  byId("answer").hidden = true;
}

/** The last plan stays in sight while no new one can be had, but nothing in it passes for live or can be acted on. */
export function showKept(view, why) {
  const old = Date.now() - view.now;
  const state = `Last plan, ${old < 2 * MINUTE ? "under 2 min" : age(old)} old`;
  renew(byId("verdict"), pastVerdictCard(view, "NOT LIVE", state, `${why} The verdict may have changed. The page will keep trying to reach the server.`));
  byId("result").dataset.kept = `NOT LIVE. ${state}.`;
  setStanding("kept");
}

export function showRecord(view) {
  const { id, cause, approvals = [], arrival_id: arrival } = view.record;
  const approved = approvals.map((each) => `Approved by ${approver(each)}, ${withUtc(each.time, view.zone)}.`).join(" ");
  const links = [view.isOpen && [html("a", { href: `#arrival=${arrival}` }, "Open the current plan"), " · "], html("a", { href: `v1/assessments/${id}` }, "Open the full record (JSON)")];
  renew(byId("verdict"), pastVerdictCard(view, "PAST ASSESSMENT", `Assessment ${id}`, `Reason for this assessment: ${sentence(cause)} ${approved}`, html("span", { class: "screen-only" }, links)));
  showTables(view, [], {});
  setStanding("recorded");
  draw(byId("section"), (width) => section(width, view));
}

function setStanding(standing) {
  byId("answer").dataset.standing = standing;
  byId("answer").classList.remove("outdated");
  byId("answer").hidden = false;
}

export function showPlan(view, inputs, actions) {
  const { plan, passage, zone, now } = view;
  const windowButton = (window, index) =>
    button(`${VERDICTS[window.verdict]} ${windowInWords(window, plan, zone, now)}`, () => actions.pick(Math.max(Date.parse(window.start), Date.now())), { class: window.verdict, id: `window-${index}`, title: window.reason });
  const windows = worthListing(plan.windows, now).slice(0, 12);
  const reasons = new Set(windows.map(({ reason }) => reason).filter(Boolean));
  renew(byId("verdict"), verdictCard(view, actions));
  renew(byId("windows"), windows.map(windowButton), [...reasons].map((reason) => html("p", { class: "hint" }, `Why a tidal window is TO CONFIRM: ${sentence(reason)}`)));
  showTables(view, inputs, actions);
  setStanding("live");
  // The height of tide that is missing can be typed there.
  if (passage.verdict === "unknown" && !plan.charts.water_level.length) byId("conditions").open = true;
  drawPictures(view, actions);
}

function showTables(view, inputs, actions) {
  const { plan, passage, zone, now } = view;
  renew(byId("figures"), figures(view));
  renew(byId("weather"), conditionsTable(passage, view));
  renew(byId("particulars"), particulars(view));
  renew(byId("waypoints"), waypointTable(view));
  renew(byId("timing"), callFacts(view, actions));
  renew(byId("doubts"), doubts(view));
  byId("warnings-title").textContent = `Warnings (${plan.warnings.length})`;
  renew(byId("warnings"), plan.warnings.map(warningItem));
  renew(byId("working"), working(view));
  show(byId("record"), record(view, inputs));
  byId("stamp").textContent = `Checked ${withUtc(now, zone)} with Keelroom ${plan.version}. Keelroom is for decision support only, and is not type-approved.`;
  byId("answer").classList.toggle("long", byId("waypoints").querySelectorAll(".point").length + 2 * passage.doubts.length > ROWS_WITH_PICTURES);
}

function doubts({ plan, passage, zone, now }) {
  const isOwn = (doubt) => passage.doubts.some(({ code, message }) => code === doubt.code && message === doubt.message);
  const others = plan.doubts.filter((doubt) => !isOwn(doubt));
  // An estimate whose worst case fails is not among the reply's doubts, but the pilot has to confirm it too.
  const isUnexplained = passage.verdict === "confirm" && !passage.doubts.some(({ message }) => message.includes(passage.reason));
  const open = [...(isUnexplained ? [{ at_best: "confirm", message: passage.reason }] : []), ...passage.doubts];
  return [
    doubtList(open, zone, now) || html("p", {}, "There are no open questions about this passage."),
    others.length > 0 && html("div", { class: "screen-only" }, html("h3", {}, "Open questions at other times"), doubtList(others, zone, now)),
  ];
}

const warningItem = ({ code, message }) => html("li", { "data-code": code }, message);

const nothingToDraw = ({ lacksGm }) => html("p", { class: "hint" }, `This picture cannot be drawn: ${lacksGm ? GM_IS_NEEDED : "the data does not cover this passage"}.`);

function section(width, view) {
  const point = view.passage.controlling_point;
  return point.allowances && !view.lacksGm ? sectionPicture(width, point, view.plan.ship) : nothingToDraw(view);
}

function drawPictures(view, actions) {
  const { plan, port, passage, lacksGm, arrival } = view;
  const point = passage.controlling_point;
  draw(byId("section"), (width) => section(width, view));
  draw(byId("speed"), (width) => (plan.charts.speed && !lacksGm ? speedPicture(width, plan.charts.speed, point, safeSpeedAt(point, passage)) : nothingToDraw(view)));
  draw(byId("tide"), (width) => levelPictures(width, view, actions));
  chart.showRoute(port.id, plan.route, plan.survey?.id);
  chart.showWater(view, view.water, `The profile cannot be drawn. ${view.whyNoChart}`);
  const { lat, lon, heading_deg: heading, cog_deg: course, old } = arrival?.position ?? {};
  const ship = { name: old ? "Last AIS position" : "AIS position", lat, lon, heading: heading ?? course, length: view.water?.length_m, beam: view.water?.beam_m, tone: passage.verdict, isOld: old };
  chart.showTraffic(arrival?.position ? [ship] : [], view.restrictions, view.now);
}

function levelPictures(width, { plan, zone, now, pasts, pastShown }, actions) {
  const periods = [...plan.windows, ...plan.closed];
  const times = periods.flatMap((period) => [period.start, period.end].map(Date.parse));
  const [first, end] = [Math.min(...times), Math.max(...times)];
  const pick = (time) => actions.pick(Math.min(Math.max(time, first), end));
  const frame = { start: first - (pasts.length ? pastShown : 0), end, zone, now, present: "Checked", periods, departure: Date.parse(plan.passage.departure), pick };
  const gauges = plan.charts.water_level;
  if (!gauges.length) return levelsPicture(width, [], frame);
  return gauges.map((levels) => [
    gauges.length > 1 && html("p", {}, `Tide gauge ${levels.gauge}`),
    levelsPicture(width, [...pasts.filter(({ gauge }) => gauge === levels.gauge), levels], frame),
  ]);
}

function record({ plan, passage }, inputs) {
  const estimated = Object.keys(plan.ship).filter((name) => plan.ship[name].source === "estimated" && name in PARTICULARS);
  const warnings = plan.warnings.filter(({ code }) => !passage.doubts.some((doubt) => doubt.code === code));
  return [
    inputs.length > 0 && [html("h2", {}, "Inputs"), html("p", {}, inputs.join("; "))],
    estimated.length > 0 && html("p", { class: "estimate" }, `These particulars are estimated: ${estimated.map(labelOf).map(uncapitalised).join(", ")}.`),
    warnings.length > 0 && [html("h2", {}, "Warnings"), html("ul", {}, warnings.map(warningItem))],
  ];
}
