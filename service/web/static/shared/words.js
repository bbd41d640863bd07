// How numbers, verdicts and names are written. Reserves are rounded up and UKC down, to the centimetre.

import { html } from "./dom.js";

const signed = (text) => text.replace(/^-/, "−");
export const up = (metres) => signed((Math.ceil(metres * 100 - 1e-6) / 100 + 0).toFixed(2));
export const down = (metres) => signed((Math.floor(metres * 100 + 1e-6) / 100).toFixed(2));
/** A requirement that is met never shows as more than the value that meets it, although the two are rounded apart. */
export const requiredFor = (required, actual) => (actual >= required ? up(Math.min(required, Math.floor(actual * 100 + 1e-6) / 100)) : up(required));
export const knotsDown = (knots) => (Math.floor(knots * 10 + 1e-6) / 10).toFixed(1);
export const figure = (value) =>
  value >= 1000 ? Math.round(value).toLocaleString("en-GB").replaceAll(",", "\u202f") : value.toFixed(value >= 100 ? 0 : value >= 20 ? 1 : 2);
export const roughly = (value) => (value >= 10 && value < 20 ? value.toFixed(1) : figure(Number(value.toPrecision(3))));

/** Each verdict has a sign and a word, so that none is told by colour alone. */
export const VERDICTS = { go: "✓ GO", confirm: "? TO CONFIRM", no_go: "✕ NO GO", unknown: "– UNKNOWN" };
export const verdictWord = (verdict) => VERDICTS[verdict].slice(2);
export const isOpen = (verdict) => verdict === "go" || verdict === "confirm";
export const badge = (verdict, words = VERDICTS[verdict]) => html("span", { class: `badge ${verdict}` }, words);

export const STATES = {
  expected: "Expected",
  under_way: "Under way",
  lost: "Position lost",
  off_fairway: "Outside the channel",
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
export const CRITERIA = { net: "Net UKC", gross: "Gross UKC less the fresh water allowance", manoeuvring: "Manoeuvrability margin" };
export const LIST_PARTS = { constant: "Constant list", wind: "Wind", current: "Current", turning: "Turning", tugs: "Tugs" };
export const TANK_TYPES = { membrane: "Membrane", moss: "Moss", type_c: "Type C" };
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
  draught_density_kg_m3: ["Water density for the draught", "kg/m³"],
  lpp_m: ["Length between perpendiculars", "m"],
  depth_m: ["Moulded depth", "m"],
  max_draught_m: ["Load line draught", "m"],
  kg_m: ["KG", "m"],
  roll_period_s: ["Roll period", "s"],
  towing_point_m: ["Towing point above keel", "m"],
  windage_area_m2: ["Windage area", "m²"],
  windage_centre_m: ["Windage centre above water", "m"],
  windage_drag_coefficient: ["Wind drag coefficient", ""],
  block_coefficient: ["Block coefficient", ""],
  waterplane_coefficient: ["Waterplane coefficient", ""],
};
/** Those that a reply can have as well. */
export const ALL_PARTICULARS = {
  ...PARTICULARS,
  containment: ["Tank type", ""],
  lightweight_t: ["Lightweight", "t"],
  design_displacement_t: ["Displacement at the load line", "t"],
  design_draught_m: ["Design draught", "m"],
  design_block_coefficient: ["Block coefficient at the load line", ""],
  mean_draught_m: ["Mean draught", "m"],
  service_speed_kn: ["Service speed", "kn"],
  main_power_kw: ["Main engine power", "kW"],
  electric_power_kw: ["Electric power", "kW"],
  boiler_capacity_kg_h: ["Boiler capacity", "kg/h"],
  cubic_module_m3: ["Length × beam × depth", "m³"],
  kg_error_m: ["KG error", "m"],
  kb_m: ["KB", "m"],
  bm_m: ["BM", "m"],
  km_m: ["KM", "m"],
};
export const PARTICULAR_SOURCES = { given: "entered", ais: "from AIS", register: "from the fleet register", derived: "calculated", estimated: "estimated" };

/** The labels of the upload form, by which a message about a file names its options. */
export const UPLOAD_OPTIONS = {
  unit: "Unit",
  tz: "Time zone",
  datum: "Datum",
  datum_offset_m: "Datum offset",
  axis_deg: "Positive current sets to",
  date_order: "Date order",
  sheet: "Sheet",
  column: "Column of values",
  time_column: "Column of times",
  time_format: "Time format",
  no_data: "Mark for a missing value",
  where: "Only rows with",
  ignore: "Headings to ignore",
};

export const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
/** An abbreviation, such as GM, keeps its capitals. */
export const uncapitalised = (text) => text.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());
export const sentence = (text) => (/[.?!]$/.test(text) ? text : `${text}.`);
export const nameOf = ({ ship }) => ship.name || (ship.imo ? `IMO ${ship.imo}` : ship.mmsi ? `MMSI ${ship.mmsi}` : "Unnamed ship");

export const MILE_M = 1852;
export const miles = (metres) => `${(metres / MILE_M).toFixed(metres < 0.095 * MILE_M && metres > 0 ? 2 : 1)}\u00a0NM`;

/** If the range of an estimated GM includes an unstable ship, figures that depend on GM are hidden, unless the verdict is GO. */
export const GM_IS_NEEDED = "GM is needed";
/** The board keeps the figure that its reason and its alerts quote, and marks it. */
export const GM_IS_ESTIMATED = "with estimated GM";
export const needsGm = (verdict, warnings) => verdict !== "go" && warnings.some((warning) => (warning.code ?? warning) === "gm_needed");
