// A passage plan, put before the pilot: the verdict, the waypoints, her window and the doubts; then pictures and working.

import { Chart } from "../chart/chart.js";
import { draw } from "../plots/drawing.js";
import { levelsPicture } from "../plots/levels.js";
import { sectionPicture } from "../plots/section.js";
import { speedPicture } from "../plots/speed.js";
import { button, byId, html, renew, show } from "../shared/dom.js";
import { doubtList } from "../shared/passage.js";
import { withUtc } from "../shared/times.js";
import { windowInWords, worthListing } from "../shared/windows.js";
import { GM_IS_NEEDED, labelOf, STATES, VERDICTS } from "../shared/words.js";
import { callFacts, figures, verdictCard } from "./summary.js";
import { waypointTable } from "./waypoints.js";
import { working } from "./working.js";

/** Past this many rows the table needs the second page, and the pictures stay off the paper. */
const ROWS_WITH_PICTURES = 16;
const chart = new Chart("Chart of her route");
show(byId("chart"), chart.element);
show(byId("profile"), chart.profile);

/** An earlier answer never stays in sight beside inputs that it is not for. */
export function showNotice(heading, words, isPassing = false) {
  renew(byId("verdict"), html("div", { class: "verdict waiting unknown" }, html("h2", {}, heading), html("p", {}, words)));
  byId("answer").classList.add("outdated");
  if (!isPassing) byId("answer").hidden = true;
}

/** A ship on the board may have a verdict and doubts although no plan can be made for her. */
export function showWithoutPlan({ verdict, state, doubts = [] }, why, zone) {
  const heading = html("h2", {}, VERDICTS[verdict] ?? "No verdict", html("span", { class: "state" }, STATES[state]));
  renew(byId("verdict"), html("div", { class: `verdict ${verdict ?? "unknown"}` }, heading, html("p", { class: "reason" }, why), doubtList(doubts, zone)));
  byId("answer").hidden = true;
}

export function showPlan(view, inputs, actions) {
  const { plan, passage, zone, now } = view;
  const windowButton = (window, index) =>
    button(`${VERDICTS[window.verdict]} ${windowInWords(window, plan, zone, now)}`, () => actions.pick(Math.max(Date.parse(window.start), Date.now())), { class: window.verdict, id: `window-${index}` });
  renew(byId("verdict"), verdictCard(view, actions));
  renew(byId("figures"), figures(view));
  renew(byId("waypoints"), waypointTable(view));
  renew(byId("timing"), callFacts(view, actions));
  renew(byId("doubts"), doubts(view));
  renew(byId("windows"), worthListing(plan.windows, now).slice(0, 12).map(windowButton));
  byId("warnings-title").textContent = `Warnings (${plan.warnings.length})`;
  renew(byId("warnings"), plan.warnings.map(({ message }) => html("li", {}, message)));
  renew(byId("working"), working(view));
  show(byId("record"), record(view, inputs));
  byId("stamp").textContent = `Checked ${withUtc(now, zone)} with Keelroom ${plan.version}. Decision support only: not type-approved.`;
  byId("answer").classList.remove("outdated");
  byId("answer").classList.toggle("long", byId("waypoints").querySelectorAll(".point").length + 2 * passage.doubts.length > ROWS_WITH_PICTURES);
  byId("answer").hidden = false;
  // The level that is missing can be typed there.
  if (passage.verdict === "unknown" && !plan.charts.water_level.length) byId("conditions").open = true;
  drawPictures(view, actions);
}

function doubts({ plan, passage, zone, now }) {
  const isHers = (doubt) => passage.doubts.some(({ code, message }) => code === doubt.code && message === doubt.message);
  const others = plan.doubts.filter((doubt) => !isHers(doubt));
  return [
    doubtList(passage.doubts, zone, now) || html("p", {}, "None about this passage."),
    others.length > 0 && html("div", { class: "screen-only" }, html("h3", {}, "At other times"), doubtList(others, zone, now)),
  ];
}

function drawPictures(view, actions) {
  const { plan, port, passage, lacksGm, arrival } = view;
  const point = passage.controlling_point;
  const instead = html("p", { class: "hint" }, lacksGm ? `Nothing to draw: ${GM_IS_NEEDED}.` : "Nothing to draw: the data does not cover this passage.");
  draw(byId("section"), (width) => (point.allowances && !lacksGm ? sectionPicture(width, point, plan.ship) : instead.cloneNode(true)));
  draw(byId("speed"), (width) => (plan.charts.speed && !lacksGm ? speedPicture(width, plan.charts.speed, point) : instead.cloneNode(true)));
  draw(byId("tide"), (width) => levelPictures(width, view, actions));
  chart.showRoute(port.id, plan.route, plan.survey?.id);
  chart.showWater(view, view.water, `No profile. ${view.whyNoChart}`);
  const { lat, lon, heading_deg: heading, cog_deg: course, old } = arrival?.position ?? {};
  const her = { name: old ? "Last heard" : "She is here", lat, lon, heading: heading ?? course, length: view.water?.length_m, beam: view.water?.beam_m, tone: passage.verdict, isOld: old };
  chart.showTraffic(arrival?.position ? [her] : [], view.restrictions, view.now);
}

function levelPictures(width, { plan, zone, now, pasts, pastShown }, actions) {
  const periods = [...plan.windows, ...plan.closed];
  const times = periods.flatMap((period) => [period.start, period.end].map(Date.parse));
  const [first, end] = [Math.min(...times), Math.max(...times)];
  const pick = (time) => actions.pick(Math.min(Math.max(time, first), end));
  const frame = { start: first - (pasts.length ? pastShown : 0), end, zone, now, periods, departure: Date.parse(plan.passage.departure), pick };
  const gauges = plan.charts.water_level;
  if (!gauges.length) return levelsPicture(width, [], frame);
  return gauges.map((levels) => [
    gauges.length > 1 && html("p", {}, `Gauge ${levels.gauge}`),
    levelsPicture(width, [...pasts.filter(({ gauge }) => gauge === levels.gauge), levels], frame),
  ]);
}

function record({ plan, passage }, inputs) {
  const estimated = Object.keys(plan.ship).filter((name) => plan.ship[name].source === "estimated" && labelOf(name) !== name);
  const warnings = plan.warnings.filter(({ code }) => !passage.doubts.some((doubt) => doubt.code === code));
  return [
    html("h2", {}, "Inputs"),
    html("p", {}, inputs.join("; ")),
    estimated.length > 0 && html("p", { class: "estimate" }, `Estimated: ${estimated.map(labelOf).join(", ")}.`),
    warnings.length > 0 && [html("h2", {}, "Warnings"), html("p", {}, warnings.map(({ message }) => message).join(" "))],
  ];
}
