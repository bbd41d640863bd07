// How old a port's data is, and how its feeds are doing.

import { html } from "../shared/dom.js";
import { age, MINUTE } from "../shared/times.js";
import { KINDS, sentence } from "../shared/words.js";

const WELL = ["ok", "waiting"];
const FEED_STATES = { ok: "working", waiting: "waiting for data", failing: "failing", stale: "out of date", stopped: "stopped" };
const aged = (time, now) => (now - Date.parse(time) < 2 * MINUTE ? "just updated" : `${age(now - Date.parse(time))} old`);

function seriesOf({ forecasts, observations, ais, port }, now) {
  const placed = (name, { gauge, station }) => [name, port.gauges.length > 1 && gauge, station].filter(Boolean).join(" ");
  const held = Object.entries(KINDS).flatMap(([kind, name]) => [
    ...forecasts.filter((each) => each.kind === kind).map((each) => ({ name: placed(`${name.replace(/s$/, "")} forecast`, each), time: each.issued, stale: each.stale })),
    ...observations.filter((each) => each.kind === kind).map((each) => ({ name: placed(kind === "water_level" ? "Tide gauge" : `${name.replace(/s$/, "")} readings`, each), time: each.to, stale: each.stale })),
  ]);
  return [...held, ...(ais ? [{ name: "AIS", ...ais }] : [])].map((each) => ({ ...each, words: `${aged(each.time, now)}${each.stale ? ", OUT OF DATE" : ""}` }));
}

export function sourceList(board, now) {
  const has = (kind) => [...board.forecasts, ...board.observations].some((each) => each.kind === kind);
  const absent = [...Object.keys(KINDS).filter((kind) => !has(kind)).map((kind) => KINDS[kind].toLowerCase()), ...(board.ais ? [] : ["AIS"])];
  const chip = (words, isWrong) => html("li", { class: isWrong && "stale" }, words);
  return html(
    "ul",
    { class: "sources", "aria-label": `Data and feeds of ${board.port.name}` },
    seriesOf(board, now).map(({ name, words, stale }) => chip(`${name}: ${words}`, stale)),
    board.feeds.map(({ id, state }) => chip(`Feed ${id}: ${WELL.includes(state) ? FEED_STATES[state] : FEED_STATES[state].toUpperCase()}`, !WELL.includes(state))),
    absent.length > 0 && chip(`No data for: ${absent.join(", ")}`),
  );
}

/** What stale data means for each ship is in its verdict and its open questions. */
export function troubles(board, now) {
  const stale = seriesOf(board, now).filter((source) => source.stale).map((source) => source.name);
  const feedInWords = ({ id, state, message, last_success: success }) =>
    [`Feed ${id} is ${FEED_STATES[state]}.`, message && sentence(message), success && `It last succeeded ${age(now - Date.parse(success))} ago.`].filter(Boolean).join(" ");
  const words = [
    stale.length > 0 && `OUT OF DATE: ${stale.join(", ")}.`,
    ...board.feeds.filter(({ state }) => !WELL.includes(state)).map(feedInWords),
    ...board.warnings.map(({ message }) => message),
  ];
  return words.filter(Boolean).map((each) => html("p", { class: "notice" }, each));
}
