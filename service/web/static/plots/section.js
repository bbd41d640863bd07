// The hull over the seabed to scale, and below it the water under the keel, enlarged and shared out.

import { svg } from "../shared/dom.js";
import { ALLOWANCES, down, LIST_PARTS, up } from "../shared/words.js";
import { box, curve, line, picture, scale, text } from "./drawing.js";

const ROW = 17;

export function sectionPicture(width, point, ship) {
  const rows = rowsOf(point);
  const [top, height] = [140, Math.max(rows.length * ROW, 150)];
  const label = `Cross-section: ${down(point.gross_ukc_m)} m of gross UKC, of which ${down(point.net_ukc_m)} m is left after the allowances.`;
  return picture(width, top + height + 22, label, overview(width, point, ship), enlarged(width, top, height, point, rows));
}

function overview(width, point, ship) {
  const [beam, draught] = [ship.beam_m.value, ship.draught_m.value];
  const water = Math.max(draught + point.gross_ukc_m, 0);
  const pixels = Math.min((0.62 * width) / beam, 72 / Math.max(water, draught));
  const [surface, left, right] = [20, (width - beam * pixels) / 2, (width + beam * pixels) / 2];
  const [keel, bed, bilge] = [surface + draught * pixels, surface + water * pixels, 0.06 * beam * pixels];
  const hull = `M${left} 4H${right}V${keel - bilge}q0 ${bilge} ${-bilge} ${bilge}H${left + bilge}q${-bilge} 0 ${-bilge} ${-bilge}z`;
  return [
    box(0, surface, width, bed, "water"),
    box(0, bed, width, 100, "seabed"),
    line(0, surface, width, surface, "level"),
    svg("path", { d: hull, class: "hull" }),
    text(0, 120, `Gross UKC ${down(point.gross_ukc_m)} m, enlarged:`, "start", "strong"),
  ];
}

/** From the keel down. Δ7 has a row of its own, and its five parts take its place in the stack. */
function rowsOf({ allowances }) {
  const rows = Object.entries(ALLOWANCES).flatMap(([name, words]) => {
    const { reserve_m: metres, components } = allowances[name];
    if (!components) return metres > 0 ? [{ words, metres, kind: "allowance" }] : [];
    const parts = Object.entries(LIST_PARTS).map(([part, words]) => ({ words, metres: components[part].reserve_m, kind: "list" }));
    return [{ words, metres }, ...parts];
  });
  return [...rows, { words: "Net UKC" }];
}

function enlarged(width, top, height, point, rows) {
  const taken = point.gross_ukc_m - point.net_ukc_m;
  const isCut = point.net_ukc_m > 4 * taken;
  const bed = isCut ? 2 * taken : Math.max(point.gross_ukc_m, 0);
  const y = scale([0, Math.max(bed, taken)], [top, top + height]);
  const [edge, labels] = [Math.min(0.3 * width, 130), Math.max(width - 235, 0.3 * width + 24)];
  let reached = 0;
  const drawn = rows.map(({ words, metres, kind }, index) => {
    const baseline = top + ((index + 0.5) * height) / rows.length + 4;
    const isNet = metres === undefined;
    const [from, to] = isNet ? [reached, Math.max(bed, reached)] : kind ? [reached, (reached += metres)] : [];
    const indent = kind === "list" ? 14 : 0;
    const weight = kind ? "" : "strong";
    return [
      kind && metres > 0 && box(0, y(from), edge, y(to), kind),
      (isNet || (kind && metres > 0)) && curve([[edge, y((from + to) / 2)], [labels - 12, baseline - 4], [labels + indent - 4, baseline - 4]], "leader"),
      text(labels + indent, baseline, isNet && isCut ? "Net UKC (not to scale)" : words, "start", weight),
      text(width - indent, baseline, `${isNet ? down(point.net_ukc_m) : up(metres)} m`, "end", weight),
    ];
  });
  return [
    box(0, top - 10, edge, top, "hull"),
    box(0, top, edge, y(bed), "water"),
    box(0, y(bed), edge + 10, top + height + 20, "seabed"),
    drawn,
    point.net_ukc_m < 0 && box(1, y(bed), edge, y(taken), "overdrawn"),
    text(6, top + height + 15, "Seabed"),
  ];
}
