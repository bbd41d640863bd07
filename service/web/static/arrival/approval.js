// Who approved a plan, and whether the approved plan still holds.

import { html } from "../shared/dom.js";
import { when, zoneName } from "../shared/times.js";

/** Anyone can type any name, so the key that was used stands beside it. */
export const approver = ({ name, key }) => (key ? `${name} (access key: ${key})` : name);

export function approvalInWords({ approval }, zone, now) {
  if (!approval) return "This plan is not approved.";
  const given = `Approved by ${approver(approval)}, ${when(approval.time, zone, now)} ${zoneName(approval.time, zone)} (assessment ${approval.assessment_id}).`;
  return [given, approval.holds === false && html("strong", { class: "error" }, " The approved plan no longer holds.")];
}
