// The table of arrivals, on a shared timeline.

import { html, svg } from "../shared/dom.js";
import { area, line, periodBands, picture, scale, text } from "../shared/drawing.js";
import { clock, dayAndClock, HOUR, hourMarks, inFull, zoneName } from "../shared/times.js";
import { outlastsSearch, windowAfter, windowAt } from "../shared/windows.js";
import { down, sentence, up, VERDICTS } from "../shared/words.js";
import { byAttention, currentAssessment, hasTwin, isUnderWay, nameOf, verdictBadge } from "./standing.js";

const TIMELINE_HOURS = 24;
const hint = (...words) => html("span", { class: "hint" }, words);

export function arrivalsTable(board, now, trust, open) {
  const zone = board.port.time_zone;
  const width = innerWidth > 992 ? Math.round(0.19 * innerWidth) : Math.max(innerWidth - 66, 200);
  const x = scale([now, now + TIMELINE_HOURS * HOUR], [6, width - 6]);
  const marks = hourMarks(now, x.high, width > 500 ? 3 : width > 250 ? 6 : 12, zone);
  const view = { zone, now, trust, width, x, marks, open, arrivals: board.arrivals };
  const labels = marks.filter((time) => x(time) > 52 && x(time) < width - 16).map((time) => text(x(time), 13, clock(time, zone), "middle", "quiet"));
  const headings = {
    verdict: "Verdict",
    ship: "Ship",
    eta: `ETA, ${zoneName(now, zone)}`,
    draught: "Draught",
    clearance: "Least clearance",
    window: "Next window",
    timeline: [html("span", { class: "unseen" }, "Timeline"), picture(width, 17, `The next ${TIMELINE_HOURS} hours`, text(0, 13, "Now"), labels)],
  };
  const head = html("tr", {}, Object.entries(headings).map(([kind, words]) => html("th", { scope: "col", class: kind }, words)));
  return html("table", { class: "arrivals" }, html("thead", {}, head), html("tbody", {}, byAttention(board.arrivals).map((arrival) => row(arrival, view))));
}

function row(arrival, view) {
  const { zone, now, trust } = view;
  const assessment = currentAssessment(arrival, trust);
  const draught = arrival.assessment.draught_m;
  const isSoon = now - 12 * HOUR < Date.parse(arrival.eta) && Date.parse(arrival.eta) < now + 6 * 24 * HOUR;
  const cell = (label, ...content) => html("td", { "data-label": label }, content);
  return html(
    "tr",
    { click: () => view.open(arrival.id) },
    html("td", { class: "verdict" }, verdictBadge(arrival, trust)),
    html("td", { class: "ship" }, html("button", { type: "button", class: "name", id: `arrival-${arrival.id}` }, nameOf(arrival)), trust !== "lost" && remarks(arrival, view)),
    cell("ETA", (isSoon ? dayAndClock : inFull)(arrival.eta, zone), hint(`${clock(arrival.eta, "UTC")} UTC`)),
    cell("Draught", draught ? [`${up(draught.value)} m`, { estimated: hint("estimated"), ais: hint("from AIS") }[draught.source]] : "–"),
    cell("Least clearance", leastClearance(assessment, arrival.position)),
    cell("Next window", assessment ? nextWindow(assessment, view) : "–"),
    html("td", { class: "timeline" }, assessment && timeline(arrival, assessment, view)),
  );
}

function remarks(arrival, { now, trust, arrivals }) {
  const { position, verdict, reason, alerts, eta, assessment } = arrival;
  const words = [
    isUnderWay(arrival) ? `Under way${position.speed_kn === undefined ? "" : `, ${position.speed_kn.toFixed(1)} kn`}.` : Date.parse(eta) < now && "Overdue: judged for now.",
    verdict === "go" ? trust === "stale" && "Go on old data only." : !(alerts.length && verdict === position?.verdict) && sentence(reason),
    assessment.warnings.includes("sample_forecast") && "On a made-up tide.",
  ];
  const messages = [...alerts.map(({ message }) => message), ...(hasTwin(arrival, arrivals) ? ["She is on the board twice."] : [])];
  return [messages.map((message) => html("span", { class: "alert" }, `▲ ${message}`)), hint(words.filter(Boolean).join(" "))];
}

function leastClearance(assessment, position) {
  const [planned, present] = [assessment?.least_net_ukc_m, assessment && position?.net_ukc_m];
  if (planned === undefined) return "–";
  return typeof present === "number" && present < planned ? [`${down(present)} m`, hint("where she is")] : `${down(planned)} m`;
}

/** The window that she is in at her time, or else the first after it. */
function nextWindow({ windows, closed, departure }, { zone }) {
  const window = windowAt(windows, departure) ?? windowAfter(windows, departure);
  if (!window) return closed.some(({ verdict }) => verdict === "no_go") ? "None" : "–";
  const until = outlastsSearch(window, { windows, closed }) ? "onwards" : `to ${dayAndClock(window.end, zone)}`;
  return [window.start <= departure ? "Open" : dayAndClock(window.start, zone), hint(until, window.verdict === "confirm" && ", to confirm")];
}

function timeline(arrival, { windows, closed, departure }, { width, x, marks, trust }) {
  const eta = x(Math.max(Date.parse(departure), x.low));
  const distrusted = (window) => (trust === "stale" ? { ...window, verdict: "unknown" } : window);
  return picture(
    width,
    34,
    `The windows of ${nameOf(arrival)}`,
    svg("rect", { x: x.from, y: 1, width: x.to - x.from, height: 24, class: "grid" }),
    periodBands([...windows.map(distrusted), ...closed], x, 1, 25, VERDICTS, 19),
    marks.map((time) => line(x(time), 25, x(time), 30, "grid")),
    eta <= x.to && area([[eta, 21], [eta - 6, 33], [eta + 6, 33]], "eta"),
  );
}
