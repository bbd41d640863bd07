// Picking among a plan's windows. Their times are ISO text in UTC, which sorts as time does.

import { dayAndClock, span } from "./times.js";
import { VERDICTS } from "./words.js";

export const windowAt = (windows, time) => windows.find(({ start, end }) => start <= time && time < end);

/** A go window often begins with a few minutes to confirm, which nobody would plan for. */
export function windowAfter(windows, time) {
  const [first, second] = windows.filter(({ start }) => start > time);
  const isLeadIn = first?.verdict === "confirm" && second?.start === first.end && second.verdict === "go";
  return isLeadIn && Date.parse(first.end) - Date.parse(first.start) < 3_600_000 ? second : first;
}

/** Its end is then only where the search stopped. */
export const outlastsSearch = (window, { windows, closed }) => ![...windows, ...closed].some(({ start }) => start === window.end);

export function windowInWords(window, plan, zone) {
  const period = outlastsSearch(window, plan) ? `${dayAndClock(window.start, zone)} onwards` : span(window, zone);
  return `${VERDICTS[window.verdict]} ${period}`;
}
