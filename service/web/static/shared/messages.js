// The service's messages name fields and options, for integrators. Every reply passes through here, so that a page shows none.

import { dateAndClock } from "./times.js";
import { ALL_PARTICULARS, capitalised, KINDS, UPLOAD_OPTIONS, uncapitalised, verdictWord } from "./words.js";

/** The keys of a reply that hold the service's own words. `inputs` is a record of what was sent, and stays as it is. */
const WORDED = ["message", "reason", "cause", "basis", "method", "equation", "summary", "outside"];

/** Any other name loses its unit and its underscores. */
const NAMES = {
  ...Object.fromEntries(Object.entries(ALL_PARTICULARS).map(([name, [label]]) => [name, uncapitalised(label)])),
  depth_m: "depth",
  "ship.depth_m": "moulded depth",
  gz_curve: "GZ curve",
  draught_after_m: "draught on leaving",
  list_deg: "known list",
  pull_t: "tug's pull",
  radius_m: "turn radius",
  sounding_m: "survey tolerance",
  cross_track_m: "cross-track allowance",
  level_m: "height of tide",
  water_level: uncapitalised(KINDS.water_level),
  water_level_error_m: "tide error",
  from_deg: "direction",
  to_deg: "set",
  start_m: "start",
  max_gap_s: "longest gap",
  tz: "time zone",
  doubts: "open questions",
  ...Object.fromEntries(["go", "confirm", "unknown", "no_go"].map((verdict) => [verdict, verdictWord(verdict)])),
};
const AUTHORS = { icorels: "ICORELS", roemisch: "Römisch" };
const UNIT = /_(kg_m3|kg_h|m_s|deg_min|t_m|m[23]?|s|t|kn|kw|deg)$/;

/** A field, by its name or its path. */
export function nameInWords(path) {
  const name = path.split(".").findLast((part) => /^[a-z]/.test(part)) ?? path;
  return NAMES[path] ?? NAMES[name] ?? name.replace(UNIT, "").replaceAll("_", " ");
}

export const labelOf = (name) => ALL_PARTICULARS[name]?.[0] ?? capitalised(nameInWords(name));

function optionInWords(option) {
  const name = option.replace(/^--/, "").replaceAll("-", "_");
  return `the option “${UPLOAD_OPTIONS[name] ?? capitalised(nameInWords(name))}”`;
}

/** The first that matches at a place is used. */
const RULES = Object.entries({
  // The user's own text, such as a heading, an address or the name of a file.
  kept: [/"[^"]*"|\w+:\/\/\S+|[\w/.-]+\.(?:csv|tsv|txt|json|toml|xml|xlsx?|ods|zip|gz|npz|nmea)\b/, (text) => text],
  command: [/`keelroom [^`]*`/, (text) => `the command “${text.slice(1, -1)}”`],
  repeated: [/(?<=_\w+`?) \(--[a-z-]+\)/, () => ""],
  parameter: [/the query parameter `\w+`/, (text) => optionInWords(text.split("`")[1])],
  option: [/`--[a-z][a-z-]*`|(?<![\w-])--[a-z][a-z-]*/, (text) => optionInWords(text.replaceAll("`", ""))],
  quoted: [/`[^`]+`/, (text) => (/^`[a-z][\w.]*`$/.test(text) ? nameInWords(text.slice(1, -1)) : `“${plain(text.slice(1, -1))}”`)],
  field: [/(?<![\p{L}\d_])(?:[a-z]\w*\.(?:\d+\.)?)*[a-z][a-z\d]*(?:_[a-z\d]+)+\b(?:\.[a-z]\w*)*/u, nameInWords],
  time: [/\d{4}-\d\d-\d\dT\d\d:\d\d(?::\d\d)?Z/, (text) => (Date.parse(text) ? `${dateAndClock(text, "UTC")} UTC` : text)],
  // A hyphen is easy to miss, and here it means that the ship is aground.
  minus: [/(?<= )-(?=\d+\.\d+ m\b)/, () => "−"],
  author: [/\b(?:huuska|icorels|barrass|yoshimura|eryuzlu|roemisch|duru|dong|kristensen|giernalczyk)\b/, (text) => AUTHORS[text] ?? capitalised(text)],
});
const ANY_RULE = new RegExp(RULES.map(([name, [pattern]]) => `(?<${name}>${pattern.source})`).join("|"), "gu");

export function plain(message) {
  return message.replace(ANY_RULE, (text, ...rest) => {
    const [place, , groups] = rest.slice(-3);
    const words = RULES.find(([name]) => groups[name] !== undefined)[1][1](text);
    return words && words !== text && /(^|[.?!] )$/.test(message.slice(0, place)) ? capitalised(words) : words;
  });
}

/** Rewords a reply in place. */
export function inPlainWords(part) {
  for (const [key, value] of Object.entries(part)) {
    // A chart's `basis` is a code, and a calendar's is a sentence.
    if (WORDED.includes(key) && typeof value === "string") part[key] = key === "basis" && !value.includes(" ") ? value : plain(value);
    else if (WORDED.includes(key) && Array.isArray(value)) part[key] = value.map(plain);
    else if (value && typeof value === "object" && key !== "inputs" && !isColumn(value)) inPlainWords(value);
  }
  return part;
}

/** A chart or a series has many thousands of figures. */
const isColumn = (value) => Array.isArray(value) && (typeof value[0] !== "object" || Array.isArray(value[0]));
