// Posting a reduced depth or a closure, for a stretch and a period. It is shown first, with the ships that it would stop.

import { Chart } from "../../chart/chart.js";
import { followPort, portField, routeField } from "../../forms/call.js";
import { formDialog } from "../../forms/dialog.js";
import { call } from "../../shared/api.js";
import { byId, hint, html, show } from "../../shared/dom.js";
import { restrictionInWords } from "../../shared/passage.js";
import { when } from "../../shared/times.js";
import { badge, down, MILE_M, miles, nameOf, sentence } from "../../shared/words.js";

const ELSEWHERE = "elsewhere";
const ENDS = { start: "From", end: "To" };

export function restrictionForm(ports, refresh) {
  /** What was previewed is what is posted. */
  let previewed, port, route;
  let turn = 0;
  const chart = new Chart("Chart of the restriction");
  show(byId("restriction-chart"), chart.element);
  const offer = (posting) => {
    previewed = posting;
    turn += 1;
    byId("restriction-preview").hidden = !posting;
    dialog.querySelector(".primary").textContent = posting ? "Post" : "Preview";
  };
  const distance = ([end, label]) => [
    { path: `${end}_waypoint`, label, choices: {} },
    { path: `${end}_m`, label: `${label} distance`, unit: "NM", factor: MILE_M, about: "From the first waypoint" },
  ];
  const main = [
    portField(ports),
    routeField,
    { path: "kind", label: "Kind", choices: { depth: "Reduced depth", closed: "Closed" } },
    { path: "depth_m", label: "Depth", unit: "m", signed: true, about: "Below chart datum" },
    ...Object.entries(ENDS).flatMap(distance),
    { path: "from", label: "Begins", type: "datetime-local", optional: true, whole: true, about: "If empty, it begins now" },
    { path: "to", label: "Ends", type: "datetime-local", optional: true, whole: true, about: "If empty, it lasts until it is lifted" },
    { path: "note", label: "Note", whole: true },
  ];
  const follow = (form) => {
    ({ port, route } = followPort(form, ports));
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
  const send = async ({ port: id, kind, start_waypoint: start, end_waypoint: end, ...rest }, form) => {
    const path = `v1/ports/${id}/restrictions`;
    if (previewed) {
      await call("POST", path, previewed);
      return await refresh();
    }
    const at = (chosen, typed) => (chosen === ELSEWHERE ? typed : Number(chosen.split(" ").at(-1)));
    const stretch = { start_m: at(start, rest.start_m), end_m: at(end, rest.end_m) };
    const missing = Object.keys(stretch).find((path) => stretch[path] === undefined);
    if (missing) return (form.fields.get(missing).complain("Enter the distance."), "Correct the marked field first.");
    const [mine, posting] = [turn, { ...rest, ...stretch, route: route.id, ...(kind === "closed" && { closed: true }) }];
    const preview = await call("POST", `${path}?dry_run=true`, posting);
    if (mine !== turn) return "The form has changed. Preview it again.";
    offer(posting);
    show(byId("restriction-effect"), effectOf(preview, port, route));
    chart.showRoute(id, route.id);
    chart.showTraffic([], [preview], Date.now());
    const count = preview.effect.stops.length;
    return `The restriction is not posted yet. It would stop ${count || "no"} ${count > 1 ? "ships" : "ship"} on the board.`;
  };
  const { open, dialog } = formDialog("restriction-form", { main }, follow, send);
  dialog.addEventListener("input", () => (offer(null), show(dialog.querySelector(".outcome"))));
  return (id) => (offer(null), open({ port: id }));
}

function effectOf(preview, port, route) {
  const { depth_m: depth, start_m: start, end_m: end, effect } = preview;
  const [zone, now] = [port.time_zone, Date.now()];
  const loss = effect.port_depth_m - depth;
  const against = `the port's least depth there, which is ${down(effect.port_depth_m)} m`;
  const ship = (each) =>
    html("li", {}, html("strong", {}, nameOf(each)), hint(` ETA ${when(each.eta, zone, now)} `), each.verdict && [badge(each.verdict_before), " → ", badge(each.verdict)], " ", sentence(each.reason));
  const listed = (heading, ships) => ships.length > 0 && [html("h3", {}, heading), html("ul", { class: "previewed" }, ships.map(ship))];
  const notices = [end - start > route.length_m - 1 && "The restriction covers the whole route.", depth !== undefined && (loss > 0 ? `This is ${down(loss)} m less than ${against}.` : `This is not less than ${against}.`)];
  return [
    html("p", {}, html("strong", {}, restrictionInWords(preview, port, now))),
    notices.some(Boolean) && html("p", { class: "notice" }, notices.filter(Boolean).join(" ")),
    listed("Ships that the restriction would stop", effect.stops),
    listed("Ships that could not be assessed", effect.not_assessed),
    effect.unchanged.length > 0 && html("p", { class: "hint" }, `The verdict would not change for: ${effect.unchanged.map(nameOf).join(", ")}.`),
  ];
}
