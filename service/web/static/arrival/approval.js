// Who approved a plan, and whether what is in force still meets it.

import { html } from "../shared/dom.js";
import { when, zoneName } from "../shared/times.js";

/** Anyone can type any name, so the key that was used stands beside it. */
export const approver = ({ name, key }) => (key ? `${name} (key ${key})` : name);

export function approvalInWords({ approval }, zone, now) {
  if (!approval) return "Not approved.";
  const given = `Approved by ${approver(approval)}, ${when(approval.time, zone, now)} ${zoneName(approval.time, zone)}, as assessment ${approval.assessment_id}.`;
  return [given, approval.holds === false && html("strong", { class: "error" }, " What is in force no longer meets it.")];
}
