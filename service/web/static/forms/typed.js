// Numbers as people type them: with a decimal comma, in groups of thousands, or with another unit.

const FOOT_M = 0.3048;
const KNOT_M_S = 1852 / 3600;

/** For each of the API's units, the ones that may be chosen instead, and how many of it they are. */
export const UNITS = {
  m: { m: 1, ft: FOOT_M },
  "m/s": { "m/s": 1, kn: KNOT_M_S },
  kn: { kn: 1, "m/s": 1 / KNOT_M_S },
};
const SPELLINGS = { "'": "ft", feet: "ft", kt: "kn", kts: "kn", knots: "kn", m3: "m³", cbm: "m³", m2: "m²", deg: "°" };
const COUNTED_IN_THOUSANDS = ["m³", "t", "m²", "kg/m³"];

/** The value in the API's unit, or NaN. A unit that is typed goes before the one that is chosen. */
export function typedNumber(typed, unit, chosen = unit) {
  const text = typed.trim().toLowerCase().replace(/[−–]/, "-");
  const feetAndInches = unit === "m" && text.match(/^(\d+) ?(?:'|′|ft) ?(\d+(?:[.,]\d+)?) ?(?:"|″|in)?$/);
  if (feetAndInches) return +((+feetAndInches[1] + feetAndInches[2].replace(",", ".") / 12) * FOOT_M).toFixed(4);

  const [, sign, written, suffix] = text.match(/^([-+]?)([\d.,\s]*\d|\d+[.,])\s*(.*)$/) ?? [];
  if (!written) return NaN;
  const marks = COUNTED_IN_THOUSANDS.includes(unit) ? "[\\s.,]" : "\\s";
  const grouped = written.match(new RegExp(`^([1-9]\\d{0,2}(${marks})\\d{3}(?:\\2\\d{3})*)([.,]\\d{1,2})?$`));
  const digits = grouped ? grouped[1].replace(/\D/g, "") + (grouped[3] ?? "") : written;
  const factor = (UNITS[unit] ?? { [unit]: 1 })[SPELLINGS[suffix] ?? (suffix || chosen)];
  return +(Number(sign + digits.replace(",", ".")) * factor).toFixed(4);
}

/** Tugs by their pull in tonnes, such as "2 × 70 + 50 at 60°"; "none" for none. Null if it cannot be read. */
export function typedTugs(typed) {
  const text = typed.trim().toLowerCase();
  if (["0", "none", "no"].includes(text)) return [];
  const groups = text.split(/\s*[+;]\s*|,\s+/).map((group) => group.match(/^(?:([1-9]\d?) ?[x×*] ?)?(\d+(?:\.\d+|,\d)?) ?t?(?: ?(?:at|@) ?(-?\d+(?:\.\d+)?) ?°?)?$/));
  if (!groups.every(Boolean)) return null;
  const tug = (pull, angle) => ({ pull_t: Number(pull.replace(",", ".")), ...(angle && { angle_deg: Number(angle) }) });
  return groups.flatMap(([, count = 1, pull, angle]) => Array.from({ length: Number(count) }, () => tug(pull, angle)));
}

export function tugsInWords(tugs) {
  const each = tugs.map(({ pull_t: pull, angle_deg: angle = 90 }) => `${pull} t${angle === 90 ? "" : ` at ${angle}°`}`);
  const counted = (words, count = each.filter((other) => other === words).length) => (count > 1 ? `${count} × ${words}` : words);
  return [...new Set(each)].map((words) => counted(words)).join(" + ") || "none";
}
