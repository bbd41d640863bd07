// What the master and the pilot agree on: the ship as it was assessed, the UKC that it needs, and its tugs.

import { tugsInWords } from "../forms/typed.js";
import { facts, hint, html } from "../shared/dom.js";
import { CRITERIA, down, figure, GM_IS_NEEDED, PARTICULAR_SOURCES, PARTICULARS, requiredFor, roughly, SHIP_TYPES, up } from "../shared/words.js";

const MAIN = ["loa_m", "lpp_m", "beam_m", "draught_m", "draught_fore_m", "draught_mid_m", "draught_aft_m", "displacement_t", "gm_m", "windage_area_m2"];

export function particulars(view) {
  const { ship, plan, passage } = view;
  const identity = [ship.name, SHIP_TYPES[ship.type], ship.imo && `IMO ${ship.imo}`, ship.mmsi && `MMSI ${ship.mmsi}`].filter(Boolean);
  const known = (name) => plan.ship[name] ?? (name in ship && { value: ship[name] });
  return facts({
    Ship: identity.join(", "),
    Particulars: html("ul", { class: "particulars" }, MAIN.filter(known).map((name) => particular(name, known(name)))),
    "Required UKC": passage.controlling_point.criteria && required(view),
    Tugs: tugs(passage.legs),
  });
}

function particular(name, { value, low, high, source }) {
  const [label, unit] = PARTICULARS[name];
  const write = name.startsWith("draught") ? up : source === "estimated" && value >= 1000 ? roughly : figure;
  const written = `${write(value)}\u00a0${unit}`;
  if (source === "estimated") return html("li", { class: "estimate" }, `${label} ≈\u00a0${written} (estimated, ${write(low)} to ${write(high)})`);
  return html("li", {}, `${label} `, html("strong", {}, written), source && source !== "given" && hint(` (${PARTICULAR_SOURCES[source]})`));
}

function required({ passage: { controlling_point: point }, lacksGm, placeOf }) {
  const actual = (each) => (lacksGm && each.name !== "gross" ? GM_IS_NEEDED : `the ship has ${down(each.actual)}\u00a0m`);
  const item = (each) => html("li", {}, `${CRITERIA[each.name]} `, html("strong", {}, `${requiredFor(each.required, each.actual)}\u00a0m`), hint(` (${actual(each)})`));
  return [html("ul", { class: "particulars" }, point.criteria.map(item)), hint(`These figures are for the controlling point (${placeOf(point)}).`)];
}

/** Legs in a row that have the same tugs are told as one stretch. */
function tugs(legs) {
  if (!legs?.every((leg) => leg.tugs)) return null;
  const stretches = [];
  for (const { start_name: start, end_name: end, tugs: own } of legs) {
    const words = own.length ? tugsInWords(own.map(({ pull_t, angle_deg }) => (angle_deg === 90 ? { pull_t } : { pull_t, angle_deg }))) : "";
    if (stretches.at(-1)?.words === words) stretches.at(-1).end = end;
    else stretches.push({ start, end, words });
  }
  const towed = stretches.filter(({ words }) => words);
  return towed.length ? towed.map(({ start, end, words }) => html("p", {}, `${start} to ${end}: `, html("strong", {}, words))) : "None";
}
