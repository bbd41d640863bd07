// Which part of the sea is in view, north up, and the gestures that move it.

const METRES_A_DEGREE = 111_320;
const CLOSEST_PIXELS_A_METRE = 4;
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const radians = (degrees) => (degrees * Math.PI) / 180;

export class Viewport {
  width = 0;
  height = 0;
  /** Until the user moves it, the view is fitted again whenever its frame changes. */
  isFitted = true;

  /** Mercator, true to scale at the first waypoint. */
  constructor(waypoints) {
    this.waypoints = waypoints;
    this.origin = waypoints[0];
  }

  metres({ lat, lon }) {
    const northing = (degrees) => (Math.asinh(Math.tan(radians(degrees))) * 180) / Math.PI;
    const size = METRES_A_DEGREE * Math.cos(radians(this.origin.lat));
    return [(((lon - this.origin.lon + 540) % 360) - 180) * size, (northing(this.origin.lat) - northing(lat)) * size];
  }

  place(position) {
    const [x, y] = this.metres(position);
    return [this.width / 2 + (x - this.centre[0]) * this.scale, this.height / 2 + (y - this.centre[1]) * this.scale];
  }

  resize(width, height) {
    Object.assign(this, { width, height });
    if (this.isFitted) this.fit();
  }

  fit() {
    const points = this.waypoints.map((point) => this.metres(point));
    const [[west, east], [north, south]] = [0, 1].map((axis) => [Math.min, Math.max].map((end) => end(...points.map((point) => point[axis]))));
    this.centre = [(west + east) / 2, (north + south) / 2];
    this.scale = this.whole = Math.min((this.width - 44) / (east - west + 400), (this.height - 80) / (south - north + 400));
    this.isFitted = true;
  }

  /** So that this many metres span the frame. */
  closeUp(position, metres) {
    Object.assign(this, { centre: this.metres(position), scale: Math.max(this.width / metres, this.whole), isFitted: false });
  }

  pan(right, down) {
    this.centre = [this.centre[0] - right / this.scale, this.centre[1] - down / this.scale];
    this.isFitted = false;
  }

  /** The point under `x` and `y` stays there. */
  zoom(factor, x = this.width / 2, y = this.height / 2) {
    this.pan(this.width / 2 - x, this.height / 2 - y);
    this.scale = Math.min(Math.max(this.scale * factor, this.whole / 4), CLOSEST_PIXELS_A_METRE);
    this.pan(x - this.width / 2, y - this.height / 2);
  }
}

/** Drag, pinch, double tap, wheel and keys. `change` is called with what to do to the viewport. */
export function steer(element, change) {
  const pointers = new Map();
  const at = (event, frame = element.getBoundingClientRect()) => [event.clientX - frame.left, event.clientY - frame.top];
  const grip = () => {
    const [[x1, y1], [x2, y2] = [x1, y1]] = pointers.values();
    return { x: (x1 + x2) / 2, y: (y1 + y2) / 2, spread: Math.hypot(x2 - x1, y2 - y1) };
  };
  element.addEventListener("pointerdown", (event) => {
    element.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, at(event));
  });
  element.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return;
    const before = grip();
    pointers.set(event.pointerId, at(event));
    const after = grip();
    change((view) => {
      view.pan(after.x - before.x, after.y - before.y);
      if (before.spread && after.spread) view.zoom(after.spread / before.spread, after.x, after.y);
    });
  });
  for (const ending of ["pointerup", "pointercancel"]) element.addEventListener(ending, (event) => pointers.delete(event.pointerId));
  element.addEventListener("dblclick", (event) => change((view) => view.zoom(2, ...at(event))));
  const wheel = (event) => {
    // A wheel that is scrolling the page goes on doing so, until the chart has been clicked.
    if (!event.ctrlKey && document.activeElement !== element) return;
    event.preventDefault();
    change((view) => view.zoom(2 ** -(Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY) / (event.deltaMode ? 8 : 200), 0.5)), ...at(event)));
  };
  element.addEventListener("wheel", wheel, { passive: false });
  element.addEventListener("keydown", (event) => {
    const [arrow, factor] = [ARROWS[event.key], { "+": 2, "=": 2, "-": 0.5 }[event.key]];
    if (event.ctrlKey || event.metaKey || !(arrow || factor)) return;
    event.preventDefault();
    change((view) => (arrow ? view.pan(60 * arrow[0], 60 * arrow[1]) : view.zoom(factor)));
  });
}
