// A plan, put before the pilot: the verdict first, then the pictures, then the working.

import { byId, html, show } from "../shared/dom.js";
import { dayAndClock, withUtc, zoneName } from "../shared/times.js";
import { windowAfter, windowInWords } from "../shared/windows.js";
import { down, knotsDown, labelOf, placeOf, sentence, up, VERDICTS } from "../shared/words.js";
import { profilePicture, speedPicture, tidePicture } from "./charts.js";
import { sectionPicture } from "./section.js";
import { working } from "./working.js";

/** Warnings that change what a verdict is worth, and so stand beside it. */
const BESIDE_THE_VERDICT = ["sample_forecast", "particulars_disagree", "stability_does_not_fit_hull", "past_load_line", "may_be_unstable"];
const WEATHER = ["wind", "waves", "current"];
let redraw = () => {};
addEventListener("resize", () => redraw());

/** An earlier answer never stays in sight beside inputs that it is not for. */
export function showNotice(heading, words, isPassing = false) {
  show(byId("verdict"), html("div", { class: "verdict waiting unknown" }, html("h2", {}, heading), html("p", {}, words)));
  byId("answer").classList.add("outdated");
  if (!isPassing) byId("answer").hidden = true;
}

export function showPlan(plan, port, inputs, pick) {
  const zone = port.time_zone;
  show(byId("verdict"), verdict(plan, port, pick));
  show(byId("figures"), figures(plan));
  show(byId("windows"), plan.windows.slice(0, 12).map((window) => windowButton(window, plan, zone, pick)));
  byId("warnings-title").textContent = `Warnings (${plan.warnings.length})`;
  show(byId("warnings"), plan.warnings.map(({ message }) => html("li", {}, message)));
  show(byId("working"), working(plan, zone));
  show(byId("record"), record(plan, zone, inputs));
  show(byId("action-note"));
  byId("answer").classList.remove("outdated");
  byId("answer").hidden = false;
  redraw = () => drawPictures(plan, zone, pick);
  redraw();
}

function drawPictures(plan, zone, pick) {
  const point = plan.passage.controlling_point;
  const draw = (id, isKnown, make) => {
    const missing = html("p", { class: "hint" }, "Nothing to draw: the data does not cover this passage.");
    show(byId(id), isKnown ? make(Math.max(byId(id).clientWidth, 280)) : missing);
  };
  draw("section", point.allowances, (width) => sectionPicture(width, point, plan.ship));
  draw("profile", true, (width) => profilePicture(width, plan.passage));
  draw("tide", true, (width) => tidePicture(width, plan, zone, pick));
  draw("speed", plan.charts.speed, (width) => speedPicture(width, plan.charts.speed, point));
}

function verdict(plan, port, pick) {
  const { passage, warnings } = plan;
  const point = passage.controlling_point;
  const isOpen = ["go", "confirm"].includes(passage.verdict);
  const next = windowAfter(plan.windows, passage.departure);
  const absent = warnings.filter(({ code, field }) => code === "condition_not_given" && WEATHER.includes(field)).map(({ field }) => field);
  const nextWindow = next
    ? html("button", { type: "button", click: () => pick(Date.parse(next.start)) }, `Try the next window: ${dayAndClock(next.start, port.time_zone)} ${zoneName(next.start, port.time_zone)}`)
    : passage.verdict === "unknown"
      ? "Enter what is missing under Conditions, or have a forecast uploaded."
      : "No window follows in the period that was searched.";
  return html(
    "div",
    { class: `verdict ${passage.verdict}` },
    html("h2", {}, VERDICTS[passage.verdict]),
    html("p", { class: "reason" }, sentence(passage.reason), "net_ukc_m" in point && ` Tightest: ${placeOf(point)}.`),
    questions(plan),
    html("p", {}, `${port.name}, ${withUtc(passage.departure, port.time_zone)}`),
    absent.length > 0 && html("p", {}, `Not given, and counted as none: ${absent.join(", ")}.`),
    warnings.filter(({ code }) => BESIDE_THE_VERDICT.includes(code)).map(({ message }) => html("p", {}, message)),
    !isOpen && html("p", {}, nextWindow),
  );
}

function questions({ ask_for: asked, passage }) {
  const worthAsking = asked.filter((each, rank) => each.could_save_m >= 0.01 || (passage.verdict === "confirm" && rank === 0)).slice(0, 3);
  const worded = worthAsking.map(({ field, could_save_m: saving }) => labelOf(field) + (saving >= 0.01 ? ` (could save ${down(saving)} m)` : ""));
  return worded.length > 0 && html("p", {}, html("strong", {}, "Ask the master for: "), worded.join(", "));
}

function figures({ passage, warnings }) {
  const isUnsure = warnings.some(({ code }) => code === "load_line_not_given");
  const draughtNote = passage.max_draught_limited_by === "load_line" ? "Her load line" : isUnsure && "If her load line allows";
  const point = passage.controlling_point;
  const entry = (term, value, unit, write, absent, note) =>
    html("div", {}, html("dt", {}, term), html("dd", {}, value === undefined ? absent : `${write(value)} ${unit}`), note && html("dd", { class: "hint" }, note));
  const none = passage.verdict === "unknown" ? "Unknown" : "None";
  const atWorst = point.net_ukc_low_m < point.net_ukc_m - 0.005 && `${down(point.net_ukc_low_m)} m with estimates at their worst`;
  return [
    entry("Net clearance", point.net_ukc_m, "m", down, "Unknown", atWorst),
    entry("List reserve Δ7", point.allowances?.list.reserve_m, "m", up, "Unknown"),
    entry("Maximum draught", passage.max_draught_m, "m", down, none, draughtNote),
    entry("Safe speed there", point.max_speed_kn, "kn", knotsDown, none, `${point.speed_kn.toFixed(1)} kn is planned`),
  ];
}

const windowButton = (window, plan, zone, pick) =>
  html("button", { type: "button", class: window.verdict, click: () => pick(Date.parse(window.start)) }, windowInWords(window, plan, zone));

function record(plan, zone, inputs) {
  const estimated = Object.keys(plan.ship).filter((name) => plan.ship[name].source === "estimated" && labelOf(name) !== name);
  return [
    html("h3", {}, "Inputs"),
    html("p", {}, inputs.join("; ")),
    estimated.length > 0 && html("p", { class: "estimate" }, `Estimated: ${estimated.map(labelOf).join(", ")}.`),
    html("h3", {}, "Warnings"),
    html("p", {}, plan.warnings.map(({ message }) => message).join(" ")),
    html("h3", {}, `Checked ${withUtc(Date.now(), zone)} with Keelroom ${plan.version}. Decision support only: not type-approved.`),
  ];
}
