// Times are milliseconds inside, and shown in the port's zone, never the browser's.

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const iso = (ms) => new Date(ms).toISOString().replace(/\.\d+Z/, "Z");

const formats = new Map();
function parts(time, timeZone) {
  if (!formats.has(timeZone)) {
    const digits = { year: "numeric", month: "2-digit", day: "2-digit", hour: "2-digit", minute: "2-digit" };
    formats.set(timeZone, new Intl.DateTimeFormat("en-GB", { timeZone, ...digits, weekday: "short", hourCycle: "h23", timeZoneName: "short" }));
  }
  return Object.fromEntries(formats.get(timeZone).formatToParts(new Date(time)).map(({ type, value }) => [type, value]));
}

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const worded = (write) => (time, zone) => write(parts(time, zone));
export const clock = worded((p) => `${p.hour}:${p.minute}`);
export const weekday = worded((p) => p.weekday);
export const zoneName = worded((p) => p.timeZoneName);
export const dayAndClock = worded((p) => `${p.weekday} ${p.hour}:${p.minute}`);
export const date = worded((p) => `${+p.day} ${MONTHS[p.month - 1]}`);
export const dateAndClock = worded((p) => `${p.weekday} ${+p.day} ${MONTHS[p.month - 1]} ${p.hour}:${p.minute}`);
const inFull = worded((p) => `${p.weekday} ${+p.day} ${MONTHS[p.month - 1]} ${p.year}, ${p.hour}:${p.minute} ${p.timeZoneName}`);
export const toInput = worded((p) => `${p.year}-${p.month}-${p.day}T${p.hour}:${p.minute}`);
export const withUtc = (time, zone) => inFull(time, zone) + (zoneName(time, zone) === "UTC" ? "" : ` (${clock(time, "UTC")} UTC)`);

/** The instants at which the zone's clocks show this: none in the hour that they skip, two in the one they repeat. */
export function fromInput(text, zone) {
  const asUtc = Date.parse(`${text}Z`);
  if (Number.isNaN(asUtc)) return [];
  const offsets = [asUtc - 24 * HOUR, asUtc + 24 * HOUR].map((near) => Date.parse(`${toInput(near, zone)}Z`) - near);
  return [...new Set(offsets)].map((offset) => asUtc - offset).filter((time) => toInput(time, zone) === text);
}

/** Of a date as a form gives it; undefined if it is none. Some zones skip their midnight when the clocks go forward. */
export const startOfDay = (day, zone) => ["00:00", "01:00"].flatMap((time) => fromInput(`${day}T${time}`, zone))[0];

/** A weekday alone is enough only for the days round the present. */
export function when(time, zone, now = Date.now()) {
  const ahead = new Date(time) - now;
  return (ahead > -DAY && ahead < 5 * DAY ? dayAndClock : dateAndClock)(time, zone);
}

export function span({ start, end }, zone, now) {
  const sameDay = toInput(start, zone).slice(0, 10) === toInput(end, zone).slice(0, 10);
  return `${when(start, zone, now)} to ${sameDay ? clock(end, zone) : when(end, zone, now)}`;
}

export function age(ms) {
  if (ms < 2 * MINUTE) return `${Math.max(Math.round(ms / 1000), 0)} s`;
  if (ms < 2 * HOUR) return `${Math.round(ms / MINUTE)} min`;
  return ms < 48 * HOUR ? `${Math.round(ms / HOUR)} h` : `${Math.round(ms / 24 / HOUR)} days`;
}

/** The whole hours of the zone between two times that are multiples of `every`. */
export function hourMarks(start, end, every, zone) {
  const marks = [];
  for (let time = Math.ceil(start / (15 * MINUTE)) * 15 * MINUTE; time <= end; time += 15 * MINUTE) {
    const { hour, minute } = parts(time, zone);
    if (minute === "00" && hour % every === 0) marks.push(time);
  }
  return marks;
}
