// One port's part of the board: its clock, its data, its restrictions, its arrivals and its waters.

import { call, may } from "../shared/api.js";
import { button, hint, html, renew } from "../shared/dom.js";
import { restrictionInWords } from "../shared/passage.js";
import { clock, dayAndClock, MINUTE, zoneName } from "../shared/times.js";
import { arrivalsTable } from "./rows.js";
import { sourceList, troubles } from "./sources.js";
import { Waters } from "./waters.js";

export class PortSection {
  /** `actions` has open and refresh. */
  constructor(port, actions) {
    [this.header, this.restrictions, this.arrivals] = [html("header"), html("div"), html("div")];
    this.outcome = html("p", { class: "error", role: "alert" });
    [this.actions, this.waters] = [actions, new Waters(port)];
    this.element = html("section", { class: "port card", "aria-label": port.name }, this.header, this.restrictions, this.outcome, this.arrivals, this.waters.element);
  }

  update(board, now, isLost) {
    const { port, arrivals, restrictions } = board;
    const time = `${dayAndClock(now, port.time_zone)} ${zoneName(now, port.time_zone)} · ${clock(now, "UTC")} UTC`;
    const heading = html("h2", {}, port.name, hint(time), port.illustration && hint("Example port: these are not the harbour master's rules"));
    renew(this.header, heading, !isLost && [sourceList(board, now), troubles(board, now)]);
    renew(this.restrictions, restrictions.map((each) => this.restriction(each, port, now)));
    const minute = Math.floor(now / MINUTE) * MINUTE;
    const empty = html("p", { class: "empty" }, isLost ? "No data." : "No ship is expected.");
    renew(this.arrivals, arrivals.length ? arrivalsTable(board, { now, minute, isLost, room: this.arrivals.clientWidth, open: this.actions.open }) : empty);
    this.waters.update(board, now, isLost);
  }

  restriction(restriction, port, now) {
    const words = restrictionInWords(restriction, port, now);
    const lift = async () => {
      if (!confirm(`Lift this restriction? ${words}`)) return;
      try {
        await call("DELETE", `v1/ports/${port.id}/restrictions/${restriction.id}`);
        this.outcome.textContent = "";
      } catch (refusal) {
        this.outcome.textContent = `The restriction was not lifted. ${refusal.message}`;
      }
      await this.actions.refresh();
    };
    const lifter = may("operator") && button(["Lift", html("span", { class: "unseen" }, ` ${words}`)], lift, { id: `restriction-${restriction.id}` });
    return html("div", { class: "restriction-note" }, html("p", {}, html("strong", {}, "Restriction. "), words, restriction.posted_by && hint(` Posted by ${restriction.posted_by}.`)), lifter);
  }
}
