// Picking among a plan's windows. Their times are ISO text in UTC, which sorts as time does.

import { span, when } from "./times.js";

export const windowAt = (windows, time) => windows.find(({ start, end }) => start <= time && time < end);

/** A go window often begins with a few minutes to confirm, which nobody would plan for. */
export function windowAfter(windows, time) {
  const [first, second] = windows.filter(({ start }) => start > time);
  const isLeadIn = first?.verdict === "confirm" && second?.start === first.end && second.verdict === "go";
  return isLeadIn && Date.parse(first.end) - Date.parse(first.start) < 3_600_000 ? second : first;
}

export const stillToCome = (windows, now) => windows.filter(({ end }) => Date.parse(end) > now);

/** Its end is then only where the search stopped. */
export const outlastsSearch = (window, { windows, closed }) => ![...windows, ...closed].some(({ start }) => start === window.end);

/** A window that is open starts now, and never in the past. */
export function windowInWords(window, plan, zone, now) {
  const isOpenNow = Date.parse(window.start) <= now && now < Date.parse(window.end);
  const start = isOpenNow ? "Now" : when(window.start, zone, now);
  if (outlastsSearch(window, plan)) return `${start} to at least ${when(window.end, zone, now)}`;
  return isOpenNow ? `Now to ${when(window.end, zone, now)}` : span(window, zone, now);
}
