// Fetches what the pilot's page shows: a trial's plan, or the plan in force for an arrival.

import { call } from "../shared/api.js";
import { leastNetUkc, passageView } from "../shared/passage.js";
import { HOUR, iso, MINUTE } from "../shared/times.js";

const PAST_SHOWN = 6 * HOUR;
const NO_PLAN = 409;
let searched;

/** The period stays put while the time moves within it, so that the picture does not jump under a finger. */
function period({ departure, stated }) {
  const [time, now] = [Date.parse(departure), Math.floor(Date.now() / MINUTE) * MINUTE];
  // A level that the pilot has read off a gauge says nothing of tomorrow.
  if (stated?.water_level) return { from: iso(time), to: iso(time + 2 * HOUR) };
  if (!(searched?.[0] <= time && time <= searched[1] - 6 * HOUR)) searched = [time - 3 * HOUR, time + 33 * HOUR];
  return { from: iso(Math.min(Math.max(searched[0], now), time)), to: iso(searched[1]) };
}

/** The chart is an illustration: the verdict stands without it. */
const optional = (promise) => promise.then((reply) => [reply], (refusal) => [null, refusal.message]);

async function viewOf(plan, port, water, isLevelStated) {
  const now = Date.now();
  const start = Math.min(...[...plan.windows, ...plan.closed].map((each) => Date.parse(each.start)));
  // A plan looks ahead. The hours behind it show how the gauge has been running.
  const hasPast = !isLevelStated && Math.abs(start - now) < PAST_SHOWN;
  const behind = ({ gauge }) => optional(call("GET", `v1/ports/${port.id}/levels?${new URLSearchParams({ gauge, from: iso(start - PAST_SHOWN), to: iso(start) })}`));
  const [{ restrictions }, { forecasts }, [chart, whyNoChart], ...pasts] = await Promise.all([
    call("GET", `v1/ports/${port.id}/restrictions`),
    call("GET", `v1/ports/${port.id}`),
    water,
    ...(hasPast ? plan.charts.water_level.filter((levels) => levels.observed).map(behind) : []),
  ]);
  return { ...passageView(plan, port, restrictions, now), forecasts, water: chart, whyNoChart, pasts: pasts.map(([levels]) => levels).filter(Boolean), pastShown: PAST_SHOWN };
}

export async function trialView(request, port) {
  const body = { ...request, ...period(request) };
  const plan = await call("POST", "v1/passages/plan", { ...body, charts: true });
  const view = await viewOf(plan, port, optional(call("POST", "v1/passages/chart", body)), Boolean(request.stated?.water_level));
  return { ...view, ship: request.ship };
}

/** The arrival is read before its plan, so that an approval can never be of a later assessment than the plan that was seen. */
export async function arrivalView(arrival, port) {
  const plan = await call("GET", `v1/arrivals/${arrival.id}/plan`).catch((refusal) => {
    throw Object.assign(refusal, refusal.status === NO_PLAN && { arrival });
  });
  const view = await viewOf(plan, port, optional(call("GET", `v1/arrivals/${arrival.id}/chart`)), false);
  return { ...view, arrival, ship: arrival.ship, least: leastNetUkc(plan.passage, arrival.position) };
}
