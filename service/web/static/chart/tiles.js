// A route's depths, cell by cell, and which of them lie above the depths that the service says a ship needs.

import { call } from "../shared/api.js";

const [NOT_DRAWN, NOT_SURVEYED, WHOLE_ROUTE] = [-32768, -32767, 65535];
const REACHES = 32;
export const [OPEN, ALMOST, NO_GO] = [0, 1, 2];
export const isSounded = (depth) => depth > NOT_SURVEYED;
export const isDrawn = (depth) => depth !== NOT_DRAWN;

export async function loadChart(port, route) {
  const chart = await call("GET", `v1/ports/${port}/chart?${new URLSearchParams({ route })}`);
  const tiles = await Promise.all(chart.tiles.map(unpacked));
  return { ...chart, tiles, contours: contoursOf(tiles) };
}

/** The depths at which the shade changes. They lie close together round the shoalest reach of the deep water, where they matter. */
function contoursOf(tiles) {
  const deepest = new Int16Array(REACHES).fill(NOT_DRAWN);
  for (const { depth, along } of tiles) {
    for (let cell = 0; cell < depth.length; cell += 1) {
      const reach = Math.floor((along[cell] * REACHES) / (WHOLE_ROUTE + 1));
      deepest[reach] = Math.max(deepest[reach], depth[cell]);
    }
  }
  const sounded = deepest.filter(isSounded);
  const sill = Math.max(sounded.length ? Math.floor(Math.min(...sounded) / 100) : 0, 6);
  return [0, sill - 4, sill - 2, sill, sill + 2];
}

async function unpacked({ corners, cells }) {
  const packed = Uint8Array.from(atob(cells), (character) => character.charCodeAt(0));
  const bytes = await new Response(new Response(packed).body.pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
  const count = bytes.byteLength / 6;
  return {
    corners: corners.map(([lat, lon]) => ({ lat, lon })),
    depth: new Int16Array(bytes, 0, count),
    allowance: new Uint16Array(bytes, 2 * count, count),
    along: new Uint16Array(bytes, 4 * count, count),
  };
}

/** The needs of one step of the slider, or without one those of the times at which the ship passes. */
export function needsOf({ passing, by_time: table }, step) {
  return step === null ? passing : { ...table, no_go_below_m: table.no_go_below_m[step], almost_below_m: table.almost_below_m[step] };
}

/** Returns a function that tells of a tile's cell whether it is open, almost closed or no-go. Water astern of the ship is left open. */
export function shading({ boundary_m: boundaries, allowance_m: allowed, no_go_below_m: noGo, almost_below_m: almost }, routeLength) {
  const partAt = new Int32Array(WHOLE_ROUTE + 1).fill(-1);
  const mark = (metres) => Math.round((metres / routeLength) * WHOLE_ROUTE);
  for (const part of allowed.keys()) partAt.fill(part, mark(boundaries[part]), mark(boundaries[part + 1]) + 1);
  return ({ depth, allowance, along }, cell) => {
    const part = partAt[along[cell]];
    if (part < 0) return OPEN;
    const metres = depth[cell] / 100 - Math.max(allowance[cell] / 100 - allowed[part], 0);
    return !isSounded(depth[cell]) || metres < noGo[part] ? NO_GO : metres < almost[part] ? ALMOST : OPEN;
  };
}

/** The shoalest cell of each square of `block` cells. */
export function shoalest(tile, size, block) {
  tile.shoalest ??= {};
  if (tile.shoalest[block]) return tile.shoalest[block];
  const least = new Map();
  tile.depth.forEach((depth, cell) => {
    if (!isSounded(depth)) return;
    const [column, row] = [cell % size, Math.floor(cell / size)];
    const square = Math.floor(row / block) * size + Math.floor(column / block);
    // Of equal depths the middle one is taken, so that a flat bed gets an even pattern.
    const rank = depth + Math.hypot((column % block) - block / 2, (row % block) - block / 2) / block;
    if (!(least.get(square)?.rank <= rank)) least.set(square, { rank, depth, column, row });
  });
  return (tile.shoalest[block] = [...least.values()]);
}
