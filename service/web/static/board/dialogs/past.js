// Finding an arrival that has left the board, and its history.

import { historyOf } from "../../arrival/history.js";
import { followPort, portField } from "../../forms/call.js";
import { formDialog } from "../../forms/dialog.js";
import { call } from "../../shared/api.js";
import { byId, hint, html, show } from "../../shared/dom.js";
import { DAY, startOfDay, iso, toInput, withUtc } from "../../shared/times.js";
import { nameOf } from "../../shared/words.js";

const STATUSES = { closed: "Completed", cancelled: "Cancelled" };
const MOST_SHOWN = 100;

/** With an ETA from `start` up to `end`. */
async function arrivalsBetween(port, status, start, end) {
  const found = [];
  let next;
  do {
    const page = await call("GET", `v1/arrivals?${new URLSearchParams({ port, status, limit: 500, ...(next ? { after: next } : { from: iso(start) }) })}`);
    found.push(...page.arrivals);
    next = page.next;
  } while (next && Date.parse(found.at(-1).eta) < end);
  return found.filter(({ eta }) => Date.parse(eta) < end);
}

function entry(arrival, zone) {
  const history = html("div");
  const load = async () => show(history, await historyOf(arrival.id, zone).catch((refusal) => refusal.message));
  const summary = html("summary", {}, nameOf(arrival), " ", html("span", { class: "tag" }, STATUSES[arrival.status]), " ", hint(arrival.direction === "out" && "Outward. ", `ETA ${withUtc(arrival.eta, zone)}`));
  return html("details", { toggle: (event) => event.target.open && load() }, summary, history);
}

export function pastForm(ports) {
  let port;
  const main = [
    portField(ports),
    { path: "from", label: "ETA from", type: "date" },
    { path: "to", label: "ETA up to", type: "date", about: "If empty, there is no last day" },
    { path: "ship", label: "Ship's name, IMO number or MMSI", whole: true },
  ];
  const search = async ({ from, to, ship: wanted = "" }, form) => {
    show(byId("past-list"));
    const { id, time_zone: zone } = port;
    const [start, end] = [startOfDay(from, zone), to ? startOfDay(to, zone) + DAY : Infinity];
    if (start === undefined) return (form.fields.get("from").complain("Enter the first day."), "Correct the marked field first.");
    const lists = await Promise.all(Object.keys(STATUSES).map((status) => arrivalsBetween(id, status, start, end)));
    const isWanted = ({ ship }) => `${ship.name ?? ""} ${ship.imo ?? ""} ${ship.mmsi ?? ""}`.toLowerCase().includes(wanted.toLowerCase());
    const found = lists.flat().filter(isWanted).toSorted((a, b) => b.eta.localeCompare(a.eta));
    show(byId("past-list"), found.slice(0, MOST_SHOWN).map((each) => entry(each, zone)));
    return `Arrivals found: ${found.length}.${found.length > MOST_SHOWN ? ` The latest ${MOST_SHOWN} are shown. Choose fewer days.` : ""}`;
  };
  const { open, dialog } = formDialog("past-form", { main }, (form) => ({ port } = followPort(form, ports)), search);
  return (id) => {
    open({ port: id, from: toInput(Date.now() - 30 * DAY, "UTC").slice(0, 10) });
    dialog.querySelector("form").requestSubmit();
  };
}
