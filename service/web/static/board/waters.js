// A port's chart with its traffic, one ship's no-go water and profile, and the level at its gauges.

import { Chart } from "../chart/chart.js";
import { draw } from "../plots/drawing.js";
import { levelsPicture } from "../plots/levels.js";
import { call } from "../shared/api.js";
import { html, renew } from "../shared/dom.js";
import { leastNetUkc, passageView } from "../shared/passage.js";
import { age, HOUR, iso, MINUTE } from "../shared/times.js";
import { nameOf } from "../shared/words.js";
import { byAttention, currentAssessment } from "./rows.js";

/** The ship's plan and the levels are fetched when they are known to have changed, and otherwise this often. */
const RENEWED_MS = MINUTE;
const [HOURS_BEHIND, HOURS_AHEAD] = [9, 21];
const quiet = (words) => html("p", { class: "hint" }, words);

/** A route that the port has not named has its id for a name. */
const routeName = ({ id, name, waypoints }) => (name === id ? `${waypoints[0].name} to ${waypoints.at(-1).name}` : name);

export class Waters {
  constructor(port) {
    this.chart = new Chart(`Chart of ${port.name}`);
    this.choice = html("select", { change: () => ((this.chosen = this.choice.value), this.update(...this.last)) });
    this.gauge = html("select", { change: () => this.update(...this.last) }, port.gauges.map((id) => html("option", { value: id }, id)));
    this.levels = html("div", { class: "levels" });
    const figure = (caption, content) => html("figure", {}, html("figcaption", {}, caption), content);
    this.element = html(
      "details",
      { class: "waters", open: true, toggle: () => this.last && this.update(...this.last) },
      html("summary", {}, "Chart and height of tide"),
      html(
        "div",
        { class: "pictures" },
        figure(html("label", { class: "inline" }, "Chart for", this.choice), this.chart.element),
        figure("Along the route", this.chart.profile),
        figure(port.gauges.length > 1 ? html("label", { class: "inline" }, "Height of tide at", this.gauge) : "Height of tide", this.levels),
      ),
    );
  }

  update(board, now, isLost) {
    this.last = [board, now, isLost];
    const { port, arrivals, restrictions } = board;
    const ships = byAttention(arrivals).filter(({ state }) => state !== "arrived");
    const options = [...ships.map((each) => [each.id, nameOf(each)]), ...port.routes.map((route) => [`route ${route.id}`, `Route with no ship: ${routeName(route)}`])];
    renew(this.choice, options.map(([value, words]) => html("option", { value }, words)));
    this.choice.value = options.some(([value]) => value === this.chosen) ? this.chosen : options[0][0];
    this.chart.showTraffic(arrivals.filter(({ position }) => position).map((each) => this.vessel(each, now, isLost)), restrictions, now);
    if (isLost || !this.element.open) return this.forget();
    const arrival = ships.find(({ id }) => id === this.choice.value);
    this.chart.showRoute(port.id, arrival?.route ?? this.choice.value.slice("route ".length));
    this.followShip(arrival, board, now);
    this.followRow();
    this.followLevels(board, now);
  }

  /** The chart has the row's own figure, so that the two cannot differ. */
  followRow() {
    const arrival = this.last[0].arrivals.find(({ id }) => id === this.shown);
    if (!arrival) return;
    const planned = { ...this.chart.passage.passage, least_net_ukc_m: currentAssessment(arrival, false)?.least_net_ukc_m };
    this.chart.showLeast(leastNetUkc(planned, arrival.position));
  }

  vessel(arrival, now, isLost) {
    const { ship, position } = arrival;
    const isOld = position.old || isLost;
    const { length_m: length = ship.loa_m, beam_m: beam = ship.beam_m } = this.shown === arrival.id ? this.chart.water : {};
    const name = isOld ? `${age(now - Date.parse(position.time))} old: ${nameOf(arrival)}` : nameOf(arrival);
    return { name, lat: position.lat, lon: position.lon, heading: position.heading_deg ?? position.cog_deg, length, beam, isOld, tone: isOld ? "unknown" : arrival.verdict };
  }

  /** Without the server, no water is shown as open to anyone. */
  forget() {
    this.shipMark = this.levelsMark = null;
    this.showNoShip("No data.");
    draw(this.levels, () => quiet("No data."));
  }

  showNoShip(why) {
    this.shown = null;
    this.chart.showWater(null, null, why);
  }

  async followShip(arrival, { port, restrictions }, now) {
    const standing = `${arrival?.id} ${arrival?.verdict}`;
    const mark = `${standing} ${arrival?.assessment.id} ${restrictions.map(({ id }) => id)} ${Math.floor(now / RENEWED_MS)}`;
    if (mark === this.shipMark) return;
    if (!this.shipMark?.startsWith(`${standing} `)) this.showNoShip(arrival ? "Loading the plan…" : "Choose a ship to see its no-go areas and its UKC along the route.");
    this.shipMark = mark;
    if (!arrival) return;
    try {
      const plan = await call("GET", `v1/arrivals/${arrival.id}/plan`);
      const water = await call("GET", `v1/arrivals/${arrival.id}/chart`);
      if (mark !== this.shipMark) return;
      this.shown = arrival.id;
      this.chart.showRoute(port.id, plan.route, plan.survey?.id);
      this.chart.showWater(passageView(plan, port, restrictions, now), water);
      this.followRow();
    } catch (refusal) {
      if (mark === this.shipMark) this.showNoShip(`The profile cannot be drawn. ${refusal.message}`);
    }
  }

  async followLevels({ port, forecasts, observations }, now) {
    const mark = [this.gauge.value, Math.floor(now / RENEWED_MS), ...[...forecasts, ...observations].map((each) => `${each.issued} ${each.to}`)].join();
    if (mark === this.levelsMark) return;
    this.levelsMark = mark;
    const [start, end] = [now - HOURS_BEHIND * HOUR, now + HOURS_AHEAD * HOUR];
    try {
      const levels = await call("GET", `v1/ports/${port.id}/levels?${new URLSearchParams({ gauge: this.gauge.value, from: iso(start), to: iso(end) })}`);
      const doubts = () => levels.doubts.filter((doubt) => !doubt.end || Date.parse(doubt.end) > now).map(({ message }) => html("p", { class: "error" }, message));
      if (mark === this.levelsMark) draw(this.levels, (width) => [levelsPicture(width, [levels], { start, end, zone: port.time_zone, now }), doubts()]);
    } catch (refusal) {
      if (mark === this.levelsMark) draw(this.levels, () => quiet(`The height of tide cannot be shown. ${refusal.message}`));
    }
  }
}
