// The plan in words: its verdict, its main figures, and the times of the whole call.

import { button, facts, hint, html } from "../shared/dom.js";
import { nameInWords } from "../shared/messages.js";
import { holdsBetween, restrictionInWords, safeSpeedAt } from "../shared/passage.js";
import { clock, MINUTE, span, when, withUtc, zoneName } from "../shared/times.js";
import { mainObstacle, outlastsSearch, windowAfter, windowAt, windowInWords, worthListing } from "../shared/windows.js";
import { ALLOWANCES, badge, capitalised, down, GM_IS_NEEDED, isOpen, miles, sentence, STATES, uncapitalised, up, VERDICTS, verdictWord } from "../shared/words.js";

/** Warnings that change what a verdict is worth without being open questions, and so stand beside it. */
const BESIDE_THE_VERDICT = ["sample_forecast", "particulars_disagree", "gm_needed"];
const ABOUT_LEAVING = ["no_next_departure", "berth_unsafe_after_stay"];
const CLEARLY_LESS_M = 0.1;
const WEATHER = ["wind", "waves", "current"];
const DEPTH_BASES = { survey: "surveyed", maintained: "maintained depth", typed: "declared by the port", restriction: "set by a restriction" };
const line = (...words) => html("p", {}, words);
const warningsAmong = ({ warnings }, codes) => warnings.filter(({ code }) => codes.includes(code));
const noticeLine = ({ code, message }, kind) => html("p", { class: kind, "data-code": code }, message);
const nextWindow = ({ plan, passage, now }) => windowAfter(worthListing(plan.windows, now), passage.departure);

export function verdictCard(view, actions) {
  const { plan, passage, zone, now, arrival } = view;
  const absent = warningsAmong(plan, ["condition_not_given"]).map(({ field }) => field).filter((field) => WEATHER.includes(field));
  const next = nextWindow(view);
  const advice = next
    ? button(`Try the next tidal window: ${when(next.start, zone, now)} ${zoneName(next.start, zone)}`, () => actions.pick(Math.max(Date.parse(next.start), Date.now())), { id: "next-window" })
    : (warningsAmong(plan, ["too_shallow_at_every_tide"])[0]?.message ?? (passage.verdict === "no_go" && noWindow(view)));
  const isUnderWay = arrival && arrival.state !== "expected";
  return html(
    "div",
    { class: `verdict ${passage.verdict}` },
    html("h2", {}, VERDICTS[passage.verdict], html("span", { class: "state" }, arrival ? `Current plan · ${STATES[arrival.state]}` : view.tried && "Trial, not saved")),
    html("p", { class: "reason" }, reasonOf(view)),
    worstCase(view),
    subject(view),
    !arrival && Date.parse(passage.departure) < now - 5 * MINUTE && line(html("strong", {}, "This time has passed.")),
    arrival?.alerts.map(({ code, message }) => noticeLine({ code, message: `▲ ${message}` }, "error")),
    questions(view),
    absent.length > 0 && line(`There is no data for ${new Intl.ListFormat("en-GB").format(absent)}, so the plan assumes none.`),
    warningsAmong(plan, BESIDE_THE_VERDICT).map((warning) => noticeLine(warning)),
    !isOpen(passage.verdict) && !isUnderWay && advice && line(advice),
  );
}

function noWindow({ plan, passage, zone, now }) {
  const [end, obstacle] = [plan.closed.at(-1)?.end, mainObstacle(plan)];
  return `There is no later tidal window${end ? ` up to ${when(end, zone, now)}` : ""}.${obstacle && obstacle !== passage.reason ? ` Main cause: ${sentence(obstacle)}` : ""}`;
}

function reasonOf({ passage: { reason, controlling_point: point }, placeOf }) {
  return `${sentence(reason)}${"net_ukc_m" in point ? ` Controlling point: ${placeOf(point)}.` : ""}`;
}

/** The controlling point is chosen with the best estimates, and the worst case may have far less to spare. */
function worstCase({ passage: { margin_low_m: low, margin_low_place: place, controlling_point: point }, lacksGm }) {
  const spare = Math.min(...(point.criteria ?? []).map(({ actual, required }) => actual - required));
  return !lacksGm && low >= 0 && low < spare - CLEARLY_LESS_M && line(html("strong", { id: "worst-case" }, `In the worst case, there is ${down(low)}\u00a0m to spare ${place}.`));
}

function subject({ ship, port, waypoints, passage, zone, arrival, record }) {
  const isUnderWay = ((arrival ?? record)?.state ?? "expected") !== "expected";
  return line(ship.name && html("strong", {}, `${ship.name}. `), `${port.name}, ${waypoints[0].name} to ${waypoints.at(-1).name}. `, isUnderWay && "From the ship's position, ", withUtc(passage.departure, zone));
}

/** For a plan that is not live. Its verdict is told in the past tense, and never in its own colour. */
export function pastVerdictCard(view, heading, state, ...more) {
  const { passage, zone, now } = view;
  return html(
    "div",
    { class: "verdict past unknown" },
    html("h2", {}, heading, html("span", { class: "state" }, state)),
    html("p", { class: "reason" }, `On ${withUtc(now, zone)} the verdict was ${verdictWord(passage.verdict)}. ${reasonOf(view)}`),
    subject(view),
    more.filter(Boolean).map((words) => line(words)),
  );
}

function questions({ plan, passage, lacksGm }) {
  const isWorthAsking = (each, rank) => each.could_save_m >= 0.01 || (passage.verdict === "confirm" && rank === 0 && !passage.doubts.length);
  const worded = ({ field, could_save_m: saving }, rank) => nameInWords(`ship.${field}`) + (saving >= 0.01 && !lacksGm ? ` (could gain ${down(saving)} m${rank ? "" : " of UKC"})` : "");
  const asked = plan.ask_for.filter(isWorthAsking).slice(0, 3);
  return asked.length > 0 && line(html("strong", {}, "Ask the master for: "), asked.map(worded).join(", "), ".");
}

export function figures({ plan, passage, lacksGm, least, placeOf }) {
  const point = passage.controlling_point;
  const entry = (term, words, note, isFigure = /\d/.test(words)) =>
    html("div", {}, html("dt", {}, term), html("dd", { class: !isFigure && "words" }, words), note && html("dd", { class: "hint" }, note));
  const metres = (value, write) => (value === undefined ? "Not known" : lacksGm ? capitalised(GM_IS_NEEDED) : `${write(value)} m`);
  const atWorst = !lacksGm && point.net_ukc_low_m < point.net_ukc_m - 0.005 && `, or ${down(point.net_ukc_low_m)}\u00a0m in the worst case`;
  // A maximum is the most that gives go. Where there is none, what stands in the way may be no lack of water.
  const absent = (what) => (lacksGm ? metres(0) : { confirm: "To be confirmed", no_go: `No ${what} gives GO` }[passage.verdict] ?? "Not known");
  const draughtNote = passage.max_draught_limited_by === "load_line" ? "The load line sets this limit" : warningsAmong(plan, ["load_line_not_given"]).length > 0 && "Check this against the load line";
  const asked = passage.max_draught_limited_by === "clearance" && plan.ask_for.find((each) => each.could_save_m >= 0.01);
  const own = plan.ship.draught_m;
  const safe = safeSpeedAt(point, passage);
  const [largest, { reserve_m: most } = {}] = Object.entries(point.allowances ?? {}).toSorted(([, a], [, b]) => b.reserve_m - a.reserve_m)[0] ?? [];
  const basis = point.depth_basis === "survey" && plan.survey.made_up ? "made-up survey" : DEPTH_BASES[point.depth_basis];
  return [
    entry("Least net UKC", metres(least?.net_ukc_m, down), [
      least?.distance_m !== undefined && least.distance_m !== point.distance_m && `Where: ${least.isAtTheShip ? "the ship's position" : placeOf(least)}. `,
      "net_ukc_m" in point && !lacksGm && [`The controlling point, ${placeOf(point)}, has ${down(point.net_ukc_m)}\u00a0m`, atWorst, ". "],
      basis && `The depth at the controlling point is ${down(point.depth_m)}\u00a0m (${basis}).`,
    ]),
    entry("List reserve Δ7", metres(point.allowances?.list.reserve_m, up), point.allowances && ["At the controlling point.", largest !== "list" && ` The largest allowance there is ${uncapitalised(ALLOWANCES[largest])}: ${up(most)}\u00a0m.`]),
    entry("Maximum draught", "max_draught_m" in passage ? `${down(passage.max_draught_m)} m` : absent("draught"), [
      asked && `This is for the worst case, and may be more once the master gives ${asked.field === "gm_m" ? "GM" : `the ${nameInWords(`ship.${asked.field}`)}`}. `,
      "max_draught_m" in passage && draughtNote && `${draughtNote}. `,
      `The ship's draught is ${up(own.value)}\u00a0m${own.source === "estimated" ? " (estimated)" : ""}.`,
    ]),
    entry("Safe speed", safe?.words ?? absent("speed"), `${safe?.isLimit ? "The port's limit at" : "At"} the controlling point only, where the plan uses ${point.speed_kn.toFixed(1)}\u00a0kn. It may be lower elsewhere.`),
  ];
}

export function callFacts(view, actions) {
  const { plan, passage, port, zone, now, waypoints } = view;
  const inForce = view.restrictions.filter((each) => holdsBetween(each, ...[passage.departure, passage.berth?.end ?? passage.arrival].map(Date.parse)));
  const leaving = passage.next_departure;
  return facts(
    {
      "Tidal window": tidalWindow(view),
      "Abort point": abortPoint(view),
      [`At ${waypoints.at(-1).name}`]: `${when(passage.arrival, zone, now)} ${zoneName(passage.arrival, zone)}, after ${miles(passage.points.at(-1).distance_m - passage.points[0].distance_m)}`,
      Alongside: passage.berth && alongside(view),
      "Next departure": [
        leaving && line(badge(leaving.verdict), ` From ${when(leaving.start, zone, now)}, until at least ${when(leaving.end, zone, now)}. `, leaving.reason && sentence(leaving.reason)),
        warningsAmong(plan, ABOUT_LEAVING).map((warning) => noticeLine(warning, "error")),
      ],
      Restrictions: inForce.map((each) => line(restrictionInWords(each, port, now))),
      "Speed plan": passage.speed_plan && speedPlan(view, actions),
    },
    "facts timing",
  );
}

function tidalWindow(view) {
  const { plan, passage, zone, now } = view;
  const [own, next] = [isOpen(passage.verdict) && windowAt(plan.windows, passage.departure), nextWindow(view)];
  const worded = (window) => [badge(window.verdict), ` ${windowInWords(window, plan, zone, now, when(now, zone, now))} ${zoneName(window.end, zone)}`, window.reason && `. ${sentence(window.reason)}`];
  if (!own) return ["The chosen time is outside a tidal window. ", next ? ["The next one is ", worded(next)] : noWindow(view)];
  const closing = !outlastsSearch(own, plan) && [...plan.windows, ...plan.closed].find(({ start }) => start === own.end);
  const then = closing && ` After that, the verdict is ${verdictWord(closing.verdict)}. ${closing.reason ? sentence(closing.reason) : ""}`;
  return [line(worded(own)), line(hint(view.arrival?.state === "under_way" ? "These times are for the ship's present position." : `These times are for passing ${view.waypoints[0].name}.`, then))];
}

function abortPoint({ passage: { abort_point: point }, zone, now }) {
  if (!point) return "The port has set no abort point on this route.";
  if (point.passed) return `${point.name}. The ship has passed it.`;
  const latest = point.latest && (point.window_outlasts_search ? `The tidal window stays open there until at least ${when(point.latest, zone, now)}.` : ["The ship must be past it by ", html("strong", {}, when(point.latest, zone, now)), "."]);
  return [html("strong", {}, point.name), ` at ${clock(point.time, zone)} ${zoneName(point.time, zone)}. `, latest];
}

function alongside({ passage: { berth }, zone, now, lacksGm }) {
  const period = berth.start === berth.end ? when(berth.start, zone, now) : span(berth, zone, now);
  const least = berth.time && `Least net UKC at ${when(berth.time, zone, now)}: ${lacksGm ? GM_IS_NEEDED : `${down(berth.least_net_ukc_m)} m`}`;
  const working = berth.time && `Depth ${down(berth.depth_m)} m, height of tide ${down(berth.water_level_m)} m, draught ${up(berth.draught_m)} m`;
  return [line(badge(berth.verdict), ` ${period}. `, least ? `${least}.` : "The UKC there is not known."), berth.reason && line(sentence(berth.reason)), working && line(hint(working))];
}

function speedPlan({ plan, passage: { speed_plan: offer }, zone }, actions) {
  const asSailed = plan.direction === "out" ? offer.legs.toReversed() : offer.legs;
  const speeds = asSailed.map((leg) => +leg.speed_kn.toFixed(1)).join(", ");
  return [
    line(`With leg speeds of ${speeds} kn, the verdict is `, badge(offer.verdict), "max_draught_m" in offer && ` and the maximum draught is ${down(offer.max_draught_m)} m`, `. The passage then ends at ${clock(offer.arrival, zone)}.`, offer.verdict !== "go" && offer.reason && ` ${sentence(offer.reason)}`),
    button("Use these speeds", () => actions.takeSpeeds(offer.legs), { id: "take-speeds", "data-speeds": offer.legs.map((leg) => leg.speed_kn).join() }),
  ];
}
