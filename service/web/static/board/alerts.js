// Alerts stay at the top of the board, and sound, until an operator acknowledges them, even if their cause has passed.

import { approver } from "../arrival/approval.js";
import { call, may } from "../shared/api.js";
import { button, byId, hint, html, renew } from "../shared/dom.js";
import { clock, when } from "../shared/times.js";
import { sound } from "./sound.js";

const TITLE = document.title;

export function showAlerts(boards, isLost, refresh) {
  const waiting = boards.flatMap(({ port, alerts }) => alerts.map((alert) => ({ ...alert, port })));
  const item = ({ id, code, ship, message, raised, ended, active, port: { name, time_zone: zone } }) =>
    html(
      "li",
      { class: !active && "passed", "data-code": code },
      html("p", {}, html("strong", {}, `${active ? "▲" : "△"} ${ship}: `), message, " ", hint(`${name}, ${when(raised, zone)}.`, !active && ` The cause ended${ended ? ` at ${clock(ended, zone)}` : ""}.`)),
      may("operator") && button(["Acknowledge", html("span", { class: "unseen" }, ` the alert for ${ship}`)], () => acknowledge(id, refresh), { id: `alert-${id}` }),
    );
  byId("alerts").hidden = !waiting.length;
  byId("acknowledger").parentElement.hidden = !may("operator");
  renew(byId("alerts-title"), `${waiting.length} ${waiting.length === 1 ? "alert" : "alerts"} to acknowledge`);
  renew(byId("alert-list"), waiting.toSorted((a, b) => b.active - a.active || a.id - b.id).map(item));
  document.title = isLost ? `NO DATA · ${TITLE}` : waiting.length ? `(${waiting.length}) ${TITLE}` : TITLE;
  // A board without data would miss every alert, so that sounds too.
  sound(waiting.length > 0 || (isLost && boards.length > 0));
}

async function acknowledge(id, refresh) {
  const name = byId("acknowledger").value.trim();
  try {
    await call("POST", `v1/alerts/${id}/acknowledgement`, name ? { name } : {});
    byId("alert-error").textContent = "";
  } catch (refusal) {
    byId("alert-error").textContent = `The alert was not acknowledged. ${refusal.message}`;
  }
  await refresh();
}

export function alertInWords({ code, message, active, acknowledged }, zone) {
  const by = acknowledged && (acknowledged.by === acknowledged.key ? acknowledged.key : approver({ name: acknowledged.by, key: acknowledged.key }));
  const seen = acknowledged && ` Acknowledged${by ? ` by ${by}` : ""}, ${when(acknowledged.time, zone)}.`;
  return html("p", { class: `alert${active ? "" : " passed"}`, "data-code": code }, `${active ? "▲" : "△"} ${message}`, hint(!active && " The cause has ended.", seen));
}
