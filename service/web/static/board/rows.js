// The table of arrivals, on a shared timeline. Every verdict is the service's, and none is shown once that is lost.

import { area, box, line, periodBands, picture, scale, text } from "../plots/drawing.js";
import { weatherInBrief } from "../shared/conditions.js";
import { hint, html, svg } from "../shared/dom.js";
import { leastNetUkc, placeAt, routeOf, waypointsAsSailed } from "../shared/passage.js";
import { clock, HOUR, hourMarks, when, zoneName } from "../shared/times.js";
import { outlastsSearch, windowAfter, windowAt, worthListing } from "../shared/windows.js";
import { badge, down, GM_IS_ESTIMATED, isOpen, miles, nameOf, needsGm, sentence, STATES, up, verdictWord } from "../shared/words.js";
import { alertInWords } from "./alerts.js";

const TIMELINE_HOURS = 24;
const ALERTS_WITH_THE_REASON = ["unsafe_here", "unsafe_ahead"];
const URGENCY = { no_go: 1, unknown: 2, confirm: 3, go: 4 };
/** As in the style sheet: below this each row is a block, with the timeline across it. */
const isStacked = () => matchMedia("(max-width: 70rem)").matches;

export function byAttention(arrivals) {
  const urgency = ({ alerts, state, verdict }) => (alerts.some((alert) => alert.active) ? 0 : state === "arrived" ? 5 : URGENCY[verdict]);
  return arrivals.toSorted((a, b) => urgency(a) - urgency(b) || a.eta.localeCompare(b.eta));
}

export function verdictBadge({ verdict, state }, isLost) {
  if (isLost) return badge("unknown", "– NO DATA");
  return state === "arrived" && verdict === "unknown" ? badge("unknown", "ARRIVED") : badge(verdict);
}

/** The arrival's figures, unless they are those of an assessment that no longer holds. */
export const currentAssessment = ({ assessment }, isLost) => (!isLost && assessment.current ? assessment : null);

export function whereabouts({ position, route: id, direction }, port) {
  const route = routeOf(port, id);
  return route && position?.distance_m !== undefined && placeAt(position.distance_m, waypointsAsSailed(route, direction));
}

/** `frame` has now, minute (now, rounded down), isLost, room (the table's width) and open. */
export function arrivalsTable({ port, arrivals }, frame) {
  const zone = port.time_zone;
  const width = Math.max(Math.round(isStacked() ? frame.room : 0.22 * frame.room - 16), 180);
  const x = scale([frame.minute, frame.minute + TIMELINE_HOURS * HOUR], [6, width - 6]);
  const marks = hourMarks(x.low, x.high, width > 500 ? 3 : width > 220 ? 6 : 12, zone);
  const view = { ...frame, port, zone, width, x, marks };
  const labels = marks.filter((time) => x(time) > 50 && x(time) < width - 16).map((time) => text(x(time), 13, clock(time, zone), "middle", "quiet"));
  const headings = {
    verdict: "Verdict",
    ship: "Ship",
    eta: `ETA, ${zoneName(frame.now, zone)}`,
    draught: "Draught",
    clearance: "Least net UKC",
    window: "Tidal window",
    timeline: [html("span", { class: "unseen" }, "Timeline"), picture(width, 17, `The next ${TIMELINE_HOURS} hours`, text(0, 13, "Now"), labels)],
  };
  const head = html("tr", {}, Object.entries(headings).map(([kind, words]) => html("th", { scope: "col", class: kind }, words)));
  const table = html("table", { class: "arrivals" }, html("thead", {}, head), html("tbody", {}, byAttention(arrivals).map((arrival) => row(arrival, view))));
  return [table, html("p", { class: "hint" }, `A timeline shows the tidal windows of the next ${TIMELINE_HOURS} hours, and ▲ marks the ETA. The weather is the worst on the passage. Select a ship for its details.`)];
}

function row(arrival, view) {
  const { zone, now, isLost } = view;
  const assessment = currentAssessment(arrival, isLost);
  const draught = arrival.assessment.draught_m;
  const cell = (label, ...content) => html("td", { "data-label": label }, content);
  const name = html("button", { type: "button", class: "name", id: `arrival-${arrival.id}` }, nameOf(arrival));
  return html(
    "tr",
    { click: () => view.open(arrival.id) },
    html("td", { class: "verdict" }, verdictBadge(arrival, isLost)),
    html("td", { class: "ship" }, name, !isLost && [tags(arrival), remarks(arrival, view)], assessment && arrival.state !== "arrived" && weatherInBrief(assessment, now)),
    cell("ETA", when(arrival.eta, zone, now), hint(`${clock(arrival.eta, "UTC")} UTC`)),
    cell("Draught", draught ? [`${up(draught.value)} m`, { estimated: hint("estimated"), ais: hint("from AIS") }[draught.source]] : "–"),
    cell("Least net UKC", assessment ? leastClearance(arrival) : "–"),
    cell("Tidal window", assessment ? nextWindow(arrival, view) : "–"),
    html("td", { class: "timeline" }, assessment && (arrival.state === "expected" ? timeline : progress)(arrival, view)),
  );
}

function tags({ state, direction, approval }) {
  const words = [direction === "out" && "Outward", STATES[state], approval && (approval.holds ? "Approved" : "Approval no longer holds")];
  return words.filter(Boolean).map((each) => [" ", html("span", { class: "tag" }, each)]);
}

function remarks(arrival, { now, zone, port }) {
  const { position, verdict, reason, alerts, eta, assessment, state, doubts = [], twins } = arrival;
  const place = state !== "expected" && whereabouts(arrival, port);
  // One cause often gives an alert, an open question and the reason in the same words.
  const told = alerts.map(({ message }) => sentence(message));
  const isNew = (words) => !told.some((each) => each.includes(words.slice(0, -1))) && told.push(words);
  const isExplained = alerts.some(({ code, active }) => active && ALERTS_WITH_THE_REASON.includes(code));
  const [cause, questions] = [verdict === "go" || isExplained ? [] : [reason], doubts.map(({ message }) => message)];
  // An open question is often the reason with its remedy added, and is then shown in place of it.
  const reasons = [...cause.map((words) => questions.find((each) => each.includes(words)) ?? words), ...questions].map(sentence).filter(isNew);
  const words = [
    place && `${position.old ? "Last AIS position: " : ""}${place}${position.speed_kn === undefined ? "" : `, ${position.speed_kn.toFixed(1)} kn`}.`,
    state === "expected" && Date.parse(eta) < now && "The ETA has passed, so the ship is assessed for the present time.",
    ...reasons,
    assessment.warnings.includes("sample_forecast") && "This verdict uses a made-up tide.",
  ];
  return [alerts.map((alert) => alertInWords(alert, zone)), twins && html("p", { class: "alert" }, "This ship is on the board twice. Cancel one of the arrivals."), hint(words.filter(Boolean).join(" "))];
}

function leastClearance({ assessment, position, verdict }) {
  const least = leastNetUkc(assessment, position);
  if (!least) return "–";
  return [`${down(least.net_ukc_m)} m`, least.isAtTheShip && hint("at the ship's position"), needsGm(verdict, assessment.warnings) && hint(GM_IS_ESTIMATED)];
}

/** The window that holds the ETA, or else the first after it. */
function nextWindow({ assessment, verdict, state }, { zone, now }) {
  const { closed, departure, abort_point: abort } = assessment;
  if (state !== "expected") return abort?.time ? [when(abort.time, zone, now), hint(`at ${abort.name}, the abort point`)] : "–";
  const own = isOpen(verdict) && windowAt(assessment.windows, departure);
  const window = own && Date.parse(own.end) > now ? own : windowAfter(worthListing(assessment.windows, now), departure);
  if (!window) return closed.some((period) => period.verdict === "no_go") ? "None" : "–";
  const until = outlastsSearch(window, assessment) ? "onwards" : `to ${when(window.end, zone, now)}`;
  return [Date.parse(window.start) <= now + 60_000 ? "Now" : when(window.start, zone, now), hint(until), window.verdict === "confirm" && html("span", { class: "hint unbroken" }, verdictWord("confirm"))];
}

function timeline(arrival, { width, x, marks }) {
  const { windows, closed, departure } = arrival.assessment;
  const eta = x(Math.max(Date.parse(departure), x.low));
  return picture(
    width,
    34,
    `The tidal windows of ${nameOf(arrival)}`,
    box(x.from, 1, x.to, 24, "grid"),
    periodBands([...windows, ...closed], x, 1, 24),
    marks.map((time) => line(x(time), 24, x(time), 29, "grid")),
    eta <= x.to && area([[eta, 22], [eta - 6, 33], [eta + 6, 33]], "eta"),
  );
}

/** A ship on passage has no choice of time, so its row shows how far it has come, in the tone of its verdict. */
function progress(arrival, { width, port }) {
  const [route, come] = [routeOf(port, arrival.route), arrival.position?.distance_m];
  if (!route || come === undefined) return null;
  const x = scale([0, route.length_m], [6, width - 6]);
  const at = x(Math.min(Math.max(come, 0), route.length_m));
  const words = arrival.state === "arrived" ? "The passage is complete" : `On passage, ${miles(Math.max(route.length_m - come, 0))} to go`;
  return picture(
    width,
    34,
    words,
    line(x.from, 9, x.to, 9, "sailed"),
    svg("g", { class: arrival.verdict }, line(at, 9, x.to, 9, "ahead"), area([[at + 7, 9], [at - 6, 2], [at - 6, 16]], "tone")),
    text(x.from, 30, words, "start", "quiet"),
  );
}
