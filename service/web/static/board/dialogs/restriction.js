// Posting a reduced depth or a closure, for a stretch and a period.

import { followPort, portField, routeField } from "../../forms/call.js";
import { formDialog } from "../../forms/dialog.js";
import { call } from "../../shared/api.js";
import { MILE_M, miles } from "../../shared/words.js";

const ELSEWHERE = "elsewhere";
const ENDS = { start: "From", end: "To" };

export function restrictionForm(ports, refresh) {
  let route;
  const distance = ([end, label]) => [
    { path: `${end}_waypoint`, label, choices: {} },
    { path: `${end}_m`, label: `${label} distance`, unit: "NM", factor: MILE_M, about: "Along the route" },
  ];
  const main = [
    portField(ports),
    routeField,
    { path: "kind", label: "Kind", choices: { depth: "Reduced depth", closed: "Closed" } },
    { path: "depth_m", label: "Depth", unit: "m", signed: true, about: "Below chart datum" },
    ...Object.entries(ENDS).flatMap(distance),
    { path: "from", label: "Begins", type: "datetime-local", optional: true, whole: true, about: "At once, if empty" },
    { path: "to", label: "Ends", type: "datetime-local", optional: true, whole: true, about: "When it is lifted, if empty" },
    { path: "note", label: "Note", whole: true },
  ];
  const follow = (form) => {
    ({ route } = followPort(form, ports));
    const places = route.waypoints.map(({ name, distance_m: metres }) => [`${route.id} ${metres}`, `${name}, ${miles(metres)}`]);
    form.fields.get("start_waypoint").offer([...places.slice(0, -1), [ELSEWHERE, "A distance…"]]);
    form.fields.get("end_waypoint").offer([...places.slice(1).reverse(), [ELSEWHERE, "A distance…"]]);
    for (const end in ENDS) {
      const isElsewhere = form.fields.get(`${end}_waypoint`).value === ELSEWHERE;
      form.reveal([`${end}_m`], isElsewhere);
      form.fields.get(`${end}_waypoint`).element.classList.toggle("whole", !isElsewhere);
    }
    form.reveal(["depth_m"], form.fields.get("kind").value === "depth");
  };
  const { open } = formDialog("restriction-form", { main }, follow, async ({ port, kind, start_waypoint: start, end_waypoint: end, ...rest }, form) => {
    const at = (chosen, typed) => (chosen === ELSEWHERE ? typed : Number(chosen.split(" ").at(-1)));
    const stretch = { start_m: at(start, rest.start_m), end_m: at(end, rest.end_m) };
    const missing = Object.keys(stretch).find((path) => stretch[path] === undefined);
    if (missing) return (form.fields.get(missing).complain("Give the distance."), "Nothing was sent.");
    await call("POST", `v1/ports/${port}/restrictions`, { ...rest, ...stretch, route: route.id, ...(kind === "closed" && { closed: true }) });
    await refresh();
  });
  return (port) => open({ port });
}
