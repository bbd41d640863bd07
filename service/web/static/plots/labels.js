// Places labels so that none prints over another. Ask for the most important first: one that finds no room is left out.

import { text } from "./drawing.js";

const [LINE, ASCENT, SPACE] = [15, 11.5, 2];
const ruler = document.createElement("canvas").getContext("2d");

function widthOf(words, kind) {
  ruler.font = `${kind.includes("strong") ? 700 : 400} 12px ${getComputedStyle(document.body).fontFamily}`;
  return ruler.measureText(words).width;
}

export class Labels {
  taken = [];

  constructor(left, top, right, bottom) {
    this.frame = [left, top, right, bottom];
  }

  /** Keeps labels off a rectangle. */
  reserve(left, top, right, bottom) {
    this.taken.push([left, top, right, bottom]);
  }

  isFree(left, top, right, bottom) {
    const [west, north, east, south] = this.frame;
    const touches = ([a, b, c, d]) => left < c + SPACE && right > a - SPACE && top < d && bottom > b;
    return left >= west && top >= north && right <= east && bottom <= south && !this.taken.some(touches);
  }

  /** At the first free one of the places that `options` gives for its width, each as its left end and baseline. */
  place(words, kind, options) {
    const width = widthOf(words, kind);
    const spot = options(width).find(([left, baseline]) => this.isFree(left, baseline - ASCENT, left + width, baseline - ASCENT + LINE));
    if (!spot) return null;
    this.reserve(spot[0], spot[1] - ASCENT, spot[0] + width, spot[1] - ASCENT + LINE);
    return text(...spot, words, "start", `halo ${kind}`);
  }

  /** Centred on `x`, or as near to that as the frame lets it be, on one of the baselines. */
  centred(x, baselines, words, kind = "") {
    return this.place(words, kind, (width) => baselines.map((baseline) => [this.within(x - width / 2, width), baseline]));
  }

  /** On any side of a point, `gap` away or a little further. */
  near(x, y, words, kind = "", gap = 9) {
    const ring = (width, away) => [
      [this.within(x - width / 2, width), y - away - 4],
      [this.within(x - width / 2, width), y + away + 12],
      ...[4, -away, away + 8].flatMap((drop) => [[x + away + 1, y + drop], [x - away - 1 - width, y + drop]]),
    ];
    const [west, north, east, south] = this.frame;
    if (x < west || x > east || y < north || y > south) return null;
    return this.place(words, kind, (width) => [...ring(width, gap), ...ring(width, gap + LINE)]);
  }

  within(left, width) {
    return Math.max(Math.min(left, this.frame[2] - width - 1), this.frame[0]);
  }
}
