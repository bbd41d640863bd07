// How numbers and verdicts are put. Reserves are rounded up and UKC down, to the centimetre.

import { html } from "./dom.js";

const signed = (text) => text.replace(/^-/, "−");
export const up = (metres) => signed((Math.ceil(metres * 100 - 1e-6) / 100 + 0).toFixed(2));
export const down = (metres) => signed((Math.floor(metres * 100 + 1e-6) / 100).toFixed(2));
export const knotsDown = (knots) => (Math.floor(knots * 10 + 1e-6) / 10).toFixed(1);
export const figure = (value) =>
  value >= 1000 ? Math.round(value).toLocaleString("en-GB").replaceAll(",", "\u202f") : value.toFixed(value >= 100 ? 0 : value >= 20 ? 1 : 2);
export const roughly = (value) => figure(Number(value.toPrecision(3)));

/** Each verdict has a sign and a word, so that none is told by colour alone. */
export const VERDICTS = { go: "✓ GO", confirm: "? TO CONFIRM", no_go: "✕ NO GO", unknown: "– UNKNOWN" };
export const isOpen = (verdict) => verdict === "go" || verdict === "confirm";
export const badge = (verdict, words = VERDICTS[verdict]) => html("span", { class: `badge ${verdict}` }, words);

export const STATES = {
  expected: "Expected",
  under_way: "Under way",
  lost: "Position lost",
  off_fairway: "Off the fairway",
  stopped: "Stopped",
  turned_back: "Turned back",
  aground: "Aground",
  arrived: "Arrived",
};
export const KINDS = { water_level: "Height of tide", wind: "Wind", waves: "Waves", current: "Current", visibility: "Visibility" };
export const ALLOWANCES = {
  density: "Fresh water allowance",
  draught_error: "Draught error",
  squat: "Squat",
  list: "List reserve Δ7",
  waves: "Waves",
  water_level_error: "Tide error",
  siltation: "Siltation",
  sounding: "Survey tolerance",
};
export const CRITERIA = { net: "Net UKC", gross: "Gross UKC", manoeuvring: "Manoeuvrability margin" };
export const LIST_PARTS = { constant: "Constant list", wind: "Wind", current: "Current", turning: "Turning", tugs: "Tugs" };
export const SHIP_TYPES = {
  lng_carrier: "LNG carrier",
  lpg_carrier: "LPG carrier",
  tanker: "Tanker",
  bulk_carrier: "Bulk carrier",
  container_ship: "Container ship",
  ro_ro: "Ro-ro ship",
  cruise_ship: "Cruise ship",
  general_cargo: "General cargo ship",
  other: "Other ship",
};

/** Label and unit of each particular that the pages have a field for. */
export const PARTICULARS = {
  capacity_m3: ["Capacity", "m³"],
  deadweight_t: ["Deadweight", "t"],
  draught_m: ["Draught", "m"],
  gm_m: ["GM", "m"],
  loa_m: ["Length overall", "m"],
  beam_m: ["Beam", "m"],
  displacement_t: ["Displacement", "t"],
  draught_fore_m: ["Draught forward", "m"],
  draught_aft_m: ["Draught aft", "m"],
  draught_mid_m: ["Draught amidships", "m"],
  draught_density_kg_m3: ["Draught read in", "kg/m³"],
  lpp_m: ["Length b.p.", "m"],
  depth_m: ["Moulded depth", "m"],
  max_draught_m: ["Load line draught", "m"],
  kg_m: ["KG", "m"],
  roll_period_s: ["Roll period", "s"],
  towing_point_m: ["Towing point", "m"],
  windage_area_m2: ["Windage area", "m²"],
  windage_centre_m: ["Windage centre", "m"],
  windage_drag_coefficient: ["Windage drag", ""],
  block_coefficient: ["Block coefficient", ""],
  waterplane_coefficient: ["Waterplane coefficient", ""],
};
export const labelOf = (name) => PARTICULARS[name]?.[0] ?? (name === "containment" ? "Tank type" : name);

export const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
export const sentence = (text) => (/[.?!]$/.test(text) ? text : `${text}.`);
export const nameOf = ({ ship }) => ship.name || (ship.imo ? `IMO ${ship.imo}` : ship.mmsi ? `MMSI ${ship.mmsi}` : "Unnamed ship");

export const MILE_M = 1852;
export const miles = (metres) => `${(metres / MILE_M).toFixed(metres < 0.095 * MILE_M && metres > 0 ? 2 : 1)}\u00a0NM`;

/** Where the range of an estimated GM reaches instability, metres that rest on it mean nothing, unless the ship is go even so. */
export const GM_IS_NEEDED = "GM is needed";
export const needsGm = (verdict, warnings) => verdict !== "go" && warnings.some((warning) => (warning.code ?? warning) === "gm_needed");
