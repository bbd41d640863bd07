// Picking among a plan's windows. Their times are ISO text in UTC, which sorts as time does.

import { HOUR, span, when } from "./times.js";

export const windowAt = (windows, time) => windows.find(({ start, end }) => start <= time && time < end);

export const windowAfter = (windows, time) => windows.find(({ start }) => start > time);

/** Those that have not ended. A go window often has a few minutes to confirm at each end, which nobody would plan for. */
export function worthListing(windows, now) {
  const ahead = windows.filter(({ end }) => Date.parse(end) > now);
  const isFringe = ({ start, end, verdict }) =>
    verdict === "confirm" && Date.parse(end) - Date.parse(start) < HOUR && ahead.some((other) => other.verdict === "go" && (other.start === end || other.end === start));
  return ahead.filter((window) => !isFringe(window));
}

/** The cause that closes the channel for the longest time. */
export function mainObstacle({ closed }) {
  const total = ({ reason }) => closed.filter((each) => each.reason === reason).reduce((sum, { start, end }) => sum + Date.parse(end) - Date.parse(start), 0);
  return closed.toSorted((a, b) => total(b) - total(a))[0]?.reason;
}

/** Its end is then only where the search stopped. */
export const outlastsSearch = (window, { windows, closed }) => ![...windows, ...closed].some(({ start }) => start === window.end);

/** A window that is open starts now, and never in the past. What may be printed gives `present` as a time. */
export function windowInWords(window, plan, zone, now, present = "Now") {
  const isOpenNow = Date.parse(window.start) <= now && now < Date.parse(window.end);
  const start = isOpenNow ? present : when(window.start, zone, now);
  if (outlastsSearch(window, plan)) return `${start} to at least ${when(window.end, zone, now)}`;
  return isOpenNow ? `${present} to ${when(window.end, zone, now)}` : span(window, zone, now);
}
