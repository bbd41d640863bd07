// Paints the depths on a canvas as a nautical chart does, the shoaler the bluer, with a ship's no-go water hatched.

import { ALMOST, isDrawn, isSounded, NO_GO, OPEN, shoalest } from "./tiles.js";

const SOUNDINGS_APART = 46;
const HATCH = 7;
const canvasOf = (width, height) => Object.assign(document.createElement("canvas"), { width, height });

/** The colours that the style sheet gives this element. They are written there as #rrggbb. */
export function inksOf(element) {
  const style = getComputedStyle(element);
  const ink = (name) => style.getPropertyValue(`--${name}`).trim();
  const names = ["unsurveyed", "almost", "closed", "closed-hatch", "sounding"];
  return { font: style.fontFamily, bands: [0, 1, 2, 3, 4, 5].map((band) => ink(`depth-${band}`)), ...Object.fromEntries(names.map((name) => [name, ink(name)])) };
}

const bytes = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
const pixel = (colour) => new Uint32Array(Uint8Array.of(...bytes(colour), 255).buffer)[0];

/** A tile's two images, its depths and its no-go water. They are made again only for other inks or another shading. */
function imagesOf(tile, chart, inks, shade) {
  if (tile.painted?.ink === inks.closed && tile.painted.shade === shade) return tile.painted;
  const size = chart.tile_cells;
  const [contours, bands] = [chart.contours.map((metres) => 100 * metres), inks.bands.map(pixel)];
  const [unsurveyed, almost, closed] = [inks.unsurveyed, inks.almost, inks.closed].map(pixel);
  const images = [new ImageData(size, size), new ImageData(size, size)];
  const [depths, noGo] = images.map(({ data }) => new Uint32Array(data.buffer));
  let hasNoGo = false;
  for (let cell = 0; cell < depths.length; cell += 1) {
    const depth = tile.depth[cell];
    if (!isDrawn(depth)) continue;
    const state = shade ? shade(tile, cell) : OPEN;
    let band = 0;
    while (depth >= contours[band]) band += 1;
    depths[cell] = !isSounded(depth) ? unsurveyed : state === ALMOST ? almost : bands[band];
    if (state === NO_GO) [noGo[cell], hasNoGo] = [closed, true];
  }
  const canvases = tile.painted?.canvases ?? images.map(() => canvasOf(size, size));
  for (const [layer, canvas] of canvases.entries()) canvas.getContext("2d").putImageData(images[layer], 0, 0);
  return (tile.painted = { ink: inks.closed, shade, canvases, hasNoGo });
}

/** `labels` keeps the soundings clear of what is written over the chart. */
export function paintDepths(canvas, chart, view, inks, shade, labels, density) {
  const size = chart.tile_cells;
  Object.assign(canvas, { width: Math.round(view.width * density), height: Math.round(view.height * density) });
  const [context, overlay] = [canvas, canvasOf(canvas.width, canvas.height)].map((each) => each.getContext("2d"));
  const shown = chart.tiles.map((tile) => inView(tile, size, view)).filter(Boolean);
  for (const { tile, matrix, cellPixels } of shown) {
    const { canvases, hasNoGo } = imagesOf(tile, chart, inks, shade);
    const seam = 0.35 / cellPixels;
    for (const [layer, target] of (hasNoGo ? [context, overlay] : [context]).entries()) {
      target.imageSmoothingEnabled = cellPixels * density < 1.5;
      target.setTransform(...matrix.map((value) => value * density));
      target.drawImage(canvases[layer], -seam, -seam, size + 2 * seam, size + 2 * seam);
    }
  }
  hatch(overlay, inks["closed-hatch"], density);
  context.resetTransform();
  context.globalAlpha = 0.7;
  context.drawImage(overlay.canvas, 0, 0);
  context.globalAlpha = 1;
  context.scale(density, density);
  if (chart.basis !== "typed") writeSoundings(context, shown, size, inks, labels);
}

function inView(tile, size, view) {
  const [[x, y], [rightX, rightY], [belowX, belowY]] = tile.corners.map((corner) => view.place(corner));
  const [xs, ys] = [[x, rightX, belowX, rightX + belowX - x], [y, rightY, belowY, rightY + belowY - y]];
  if (Math.max(...xs) < 0 || Math.min(...xs) > view.width || Math.max(...ys) < 0 || Math.min(...ys) > view.height) return null;
  const matrix = [(rightX - x) / size, (rightY - y) / size, (belowX - x) / size, (belowY - y) / size, x, y];
  return { tile, matrix, cellPixels: Math.hypot(matrix[0], matrix[1]) };
}

/** So that no-go water is not told by colour alone. */
function hatch(context, colour, density) {
  const { width, height } = context.canvas;
  context.resetTransform();
  Object.assign(context, { globalCompositeOperation: "source-atop", strokeStyle: colour, lineWidth: density });
  for (let x = -height; x < width; x += HATCH * density) (context.moveTo(x, height), context.lineTo(x + height, 0));
  context.stroke();
}

/** In metres, with the decimetres as a subscript, rounded down. Where two would touch, the shoaler is kept. */
function writeSoundings(context, shown, size, inks, labels) {
  const soundings = shown.flatMap(({ tile, matrix: [a, b, c, d, x, y], cellPixels }) => {
    const block = 2 ** Math.max(Math.ceil(Math.log2(SOUNDINGS_APART / cellPixels)), 0);
    const placed = ({ depth, column, row }) => ({ depth, x: x + a * (column + 0.5) + c * (row + 0.5), y: y + b * (column + 0.5) + d * (row + 0.5) });
    return block > size ? [] : shoalest(tile, size, block).map(placed);
  });
  context.fillStyle = inks.sounding;
  for (const { depth, x, y } of soundings.sort((one, other) => one.depth - other.depth)) {
    const room = [x - 15, y - 9, x + 15, y + 9];
    if (!labels.isFree(...room)) continue;
    labels.reserve(...room);
    const decimetres = Math.floor(depth / 10);
    Object.assign(context, { font: `italic 11px ${inks.font}`, textAlign: "right" });
    context.fillText(`${decimetres < 0 ? "−" : ""}${Math.floor(Math.abs(decimetres) / 10)}`, x + 3, y + 3);
    Object.assign(context, { font: `italic 8.5px ${inks.font}`, textAlign: "left" });
    context.fillText(Math.abs(decimetres) % 10, x + 3.5, y + 6);
  }
}
