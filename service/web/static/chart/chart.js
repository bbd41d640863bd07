// The chart of one route, with a ship's no-go areas, a slider for the time, and the profile that goes beside it.

import { draw } from "../plots/drawing.js";
import { Labels } from "../plots/labels.js";
import { profilePicture } from "../plots/profile.js";
import { button, html, renew, show, svg } from "../shared/dom.js";
import { holdsBetween } from "../shared/passage.js";
import { date, toInput, when, zoneName } from "../shared/times.js";
import { inksOf, paintDepths } from "./depths.js";
import { between, marksOf } from "./marks.js";
import { loadChart, needsOf, shading } from "./tiles.js";
import { steer, Viewport } from "./viewport.js";

const CLOSE_UP_M = 2200;
const PRINTED_SIZE = [400, 300];

export class Chart {
  ships = [];
  restrictions = [];
  /** The slider's time, or null for the times at which the ship passes. */
  time = null;

  /** Put `element` and `profile` in the page. */
  constructor(name) {
    [this.canvas, this.marks] = [html("canvas"), svg("svg", { "aria-hidden": "true" })];
    this.sea = html("div", { class: "sea", tabindex: 0, role: "group", "aria-label": `${name}. Use the arrow keys to move the chart, and plus or minus to zoom.` }, this.canvas, this.marks);
    this.closer = button("◇", () => this.move((view) => view.closeUp(this.passage.passage.controlling_point, CLOSE_UP_M)), named("Go to the controlling point"));
    this.tools = html(
      "div",
      { class: "tools" },
      button("+", () => this.move((view) => view.zoom(2)), named("Zoom in")),
      button("−", () => this.move((view) => view.zoom(0.5)), named("Zoom out")),
      button("⤢", () => this.move((view) => view.fit()), named("Show the whole route")),
      this.closer,
    );
    this.slider = html("input", { type: "range", min: 0, "aria-label": "Time of the no-go areas", input: () => this.setTime(this.water.by_time.time[this.slider.value]) });
    [this.caption, this.key, this.note] = [html("p", { class: "moment" }), html("ul", { class: "legend" }), html("p", { class: "hint" })];
    this.reset = button("As the ship passes", () => this.setTime(null));
    this.clock = html("div", { class: "slider" }, this.caption, this.slider, this.reset);
    // Paper is white whatever the palette.
    this.paper = html("span", { class: "by-day", hidden: true });
    this.element = html("div", { class: "chart" }, html("div", { class: "frame" }, this.sea, this.tools), this.clock, this.key, this.note, this.paper);
    this.profile = html("div", { class: "profile" });
    this.showWater(null);

    steer(this.sea, (change) => this.move(change));
    new ResizeObserver(() => this.move()).observe(this.sea);
    new MutationObserver(() => this.move()).observe(document.documentElement, { attributeFilter: ["data-palette"] });
    addEventListener("beforeprint", () => this.print());
    addEventListener("afterprint", () => this.move());
  }

  /** Loads the route's depths, unless it has them. Another `survey` id loads them again. */
  async showRoute(port, route, survey) {
    const wanted = `${port} ${route}`;
    if (wanted === this.wanted && (!survey || !this.depths || survey === this.depths.survey?.id)) return;
    [this.wanted, this.depths, this.view] = [wanted, null, null];
    this.note.textContent = "Loading the depths…";
    this.move();
    try {
      const depths = await loadChart(port, route);
      if (wanted !== this.wanted) return;
      [this.depths, this.view, this.note.textContent] = [depths, new Viewport(depths.waypoints), basisOf(depths)];
      this.setTime(this.time);
    } catch (refusal) {
      if (wanted === this.wanted) [this.wanted, this.note.textContent] = [null, `The chart cannot be shown. ${refusal.message}`];
    }
  }

  /** `passage` is a plan's view, and `water` its chart's reply. Without them, `why` stands in place of the profile. */
  showWater(passage, water, why = "") {
    Object.assign(this, { passage, water, why });
    this.setTime(water?.by_time.time.includes(this.time) ? this.time : null);
  }

  /** So that the chart follows a row of the board, which is renewed more often than the plan. */
  showLeast(least) {
    if (!this.passage || this.passage.least?.net_ukc_m === least?.net_ukc_m) return;
    this.passage.least = least;
    this.setTime(this.time);
  }

  showTraffic(ships, restrictions, now) {
    Object.assign(this, { ships, restrictions, now });
    this.move();
  }

  setTime(time) {
    const { passage, water, depths } = this;
    const step = time === null ? null : water.by_time.time.indexOf(time);
    this.time = time;
    this.shade = water && depths?.port === water.port && depths.route === water.route ? shading(needsOf(water, step), depths.length_m) : null;
    this.clock.hidden = this.closer.hidden = !water;
    if (water) {
      const words = time ? `at ${when(time, passage.zone, passage.now)} ${zoneName(time, passage.zone)}` : "as the ship passes";
      this.caption.textContent = `No-go areas ${words}`;
      this.slider.max = water.by_time.time.length - 1;
      this.slider.value = step ?? water.by_time.time.findLastIndex((each) => each <= water.departure);
      this.slider.setAttribute("aria-valuetext", words);
      this.reset.setAttribute("aria-pressed", time === null);
    }
    renew(this.key, depths && keyOf(depths, water, !time && passage));
    draw(this.profile, (width) => (water ? profilePicture(width, passage, water, step) : html("p", { class: "hint" }, this.why)));
    this.move();
  }

  /** Changes the view, and paints it once before the next frame. */
  move(change) {
    if (this.view?.width) change?.(this.view);
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      if (!this.sea.clientWidth) return;
      if (!this.view) return (show(this.marks), (this.canvas.width = 0));
      this.view.resize(this.sea.clientWidth, this.sea.clientHeight);
      this.paint(this.view, this.sea, devicePixelRatio);
    });
  }

  print() {
    if (!this.view) return;
    this.setTime(null);
    const whole = new Viewport(this.depths.waypoints);
    whole.resize(...PRINTED_SIZE);
    this.paint(whole, this.paper, 3);
  }

  paint(view, inked, density) {
    const labels = new Labels(2, 2, view.width - 2, view.height - 2);
    labels.reserve(view.width - this.tools.offsetWidth - 8, 0, view.width, this.tools.offsetHeight + 8);
    const passage = this.shade && this.passage;
    const sailing = passage && [passage.passage.departure, passage.passage.arrival].map(Date.parse);
    const [start, end] = this.time ? [this.time, this.time].map(Date.parse) : (sailing ?? [this.now, this.now]);
    const restrictions = this.restrictions.filter((each) => each.dry_run || holdsBetween(each, start, end));
    const planned = passage && plannedHull(this.water, this.time ?? passage.passage.controlling_point.time);
    this.marks.setAttribute("viewBox", `0 0 ${view.width} ${view.height}`);
    show(this.marks, marksOf(this.depths, view, labels, { ships: [...(planned ? [planned] : []), ...this.ships], restrictions, passage: !this.time && passage }));
    paintDepths(this.canvas, this.depths, view, inksOf(inked), this.shade, labels, density);
  }
}

const named = (words) => ({ "aria-label": words, title: words });

/** Where the plan has the ship at this time, if it is on passage then. */
function plannedHull({ track, length_m: length, beam_m: beam }, time) {
  const next = Math.max(track.time.findIndex((each) => each >= time), 1);
  if (time < track.time[0] || time > track.time.at(-1)) return null;
  const [from, to] = [next - 1, next].map((row) => ({ lat: track.lat[row], lon: track.lon[row], time: Date.parse(track.time[row]) }));
  return { ...between(from, to, (Date.parse(time) - from.time) / (to.time - from.time || 1)), heading: track.heading_deg[next - 1], length, beam, tone: "planned" };
}

function basisOf({ basis, survey }) {
  if (basis === "typed") return "No survey is loaded, so the channel is drawn at the depths that the port declares. Not for navigation.";
  if (basis === "made_up") return "This seabed is made up. Not for navigation.";
  const dated = (time) => `${date(time, "UTC")} ${toInput(time, "UTC").slice(0, 4)}`;
  const dates = survey.newest ? `of ${[...new Set([survey.oldest, survey.newest].map(dated))].join(" to ")}` : "with no date";
  return `Survey ${dates}, in cells of ${survey.cell_m} m, below ${survey.datum || "chart datum"}. Not for navigation.`;
}

function keyOf(depths, water, passing) {
  const { contours } = depths;
  const bands = ["Dries", ...contours.map((metres, index) => (index < contours.length - 1 ? `${metres}–${contours[index + 1]}` : `over ${metres} m`))];
  const ofTheShip = water ? [["closed", "No-go area"], ["almost", `Less than ${water.almost_m} m to spare`], ["planned", "Planned position"]] : [];
  if (passing?.passage?.points.some(({ verdict }) => verdict === "no_go")) ofTheShip.push(["trouble", "The plan is NO GO here"]);
  const entries = [...bands.map((words, band) => [`depth-${band}`, words]), ...(depths.basis === "survey" ? [["unsurveyed", "Not surveyed"]] : []), ...ofTheShip];
  return entries.map(([kind, words]) => html("li", {}, html("span", { class: `swatch ${kind}` }), words));
}
