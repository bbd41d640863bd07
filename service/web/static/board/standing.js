// What the board may say of an arrival, given how far its data can be trusted.

import { HOUR } from "../shared/times.js";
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

/** The same ship twice within a day is more often a mistake than two calls. */
export const hasTwin = ({ id, ship, eta }, arrivals) =>
  arrivals.some(
    (other) => other.id !== id && Math.abs(Date.parse(other.eta) - Date.parse(eta)) < 24 * HOUR && ["imo", "mmsi"].some((key) => ship[key] && ship[key] === other.ship[key]),
  );

export function byAttention(arrivals) {
  const urgency = (arrival) => (arrival.alerts.length ? 0 : URGENCY[arrival.verdict]);
  return arrivals.toSorted((a, b) => urgency(a) - urgency(b) || a.eta.localeCompare(b.eta));
}
