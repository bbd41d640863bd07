// One port's part of the board: its clock, the age of its data, its arrivals and its fairway.

import { html } from "../shared/dom.js";
import { age, clock, dayAndClock, zoneName } from "../shared/times.js";
import { KINDS } from "../shared/words.js";
import { fairwayPicture } from "./fairway.js";
import { arrivalsTable } from "./rows.js";

export const trustIn = (board, isLost) => (isLost ? "lost" : board.forecasts.some(({ stale }) => stale) ? "stale" : "live");

export function portSection(board, now, isLost, open) {
  const { port, arrivals } = board;
  const trust = trustIn(board, isLost);
  const time = `${dayAndClock(now, port.time_zone)} ${zoneName(now, port.time_zone)} · ${clock(now, "UTC")} UTC`;
  const sources = sourcesOf(board, now);
  const stale = sources.filter((source) => source.stale).map((source) => source.name);
  return html(
    "section",
    { class: "port", "aria-label": port.name },
    html(
      "header",
      {},
      html("h2", {}, port.name, html("span", { class: "hint" }, time), port.illustration && html("span", { class: "hint" }, "An illustration, not the harbour master's rules")),
      html("ul", { class: "sources", "aria-label": "Age of the data" }, sources.map(({ name, words, stale }) => html("li", { class: stale && "stale" }, `${name}: ${words}`))),
      !isLost && stale.length > 0 && html("p", { class: "alarm" }, `STALE DATA: ${stale.join(", ")}`),
    ),
    arrivals.length ? arrivalsTable(board, now, trust, open) : html("p", { class: "empty" }, isLost ? "No data." : "No ship is expected."),
    fairwayPicture(board, now, trust),
  );
}

function sourcesOf({ forecasts, ais, port }, now) {
  const aged = (name, time, stale) => ({ name, stale, words: `${age(now - Date.parse(time))} old${stale ? ", STALE" : ""}` });
  const series = Object.entries(KINDS).flatMap(([kind, name]) => {
    const held = forecasts.filter((each) => each.kind === kind);
    const named = ({ gauge }) => (gauge && port.gauges.length > 1 ? `${name} ${gauge}` : name);
    return held.length ? held.map((each) => aged(named(each), each.issued, each.stale)) : [{ name, words: "none" }];
  });
  return [...series, ais ? aged("AIS", ais.time, ais.stale) : { name: "AIS", words: "none" }];
}
