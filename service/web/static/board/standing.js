// What the board may say of an arrival, given how far its data can be trusted.

import { badge } from "../shared/words.js";

const URGENCY = { no_go: 1, unknown: 2, confirm: 3, go: 4 };

/** `trust` is "live", "stale" (a forecast is too old) or "lost" (the server does not answer). */
export function verdictBadge({ verdict }, trust) {
  if (trust === "lost") return badge("unknown", "– NO DATA");
  return trust === "stale" && verdict === "go" ? badge("unknown", "! STALE") : badge(verdict);
}

export const nameOf = ({ ship }) => ship.name || (ship.imo ? `IMO ${ship.imo}` : ship.mmsi ? `MMSI ${ship.mmsi}` : "Unnamed ship");

/** Her figures, unless they are those of an assessment that no longer holds. */
export const currentAssessment = ({ assessment }, trust) => (trust !== "lost" && assessment.current ? assessment : null);

export const isUnderWay = ({ position }) => position?.distance_m !== undefined && !position.old;

export function byAttention(arrivals) {
  const urgency = (arrival) => (arrival.alerts.length ? 0 : URGENCY[arrival.verdict]);
  return arrivals.toSorted((a, b) => urgency(a) - urgency(b) || a.eta.localeCompare(b.eta));
}
