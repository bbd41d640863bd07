// Who approved her plan, and whether what is in force still meets it.

import { html } from "../shared/dom.js";
import { when, zoneName } from "../shared/times.js";

export function approvalInWords({ approval }, zone, now) {
  if (!approval) return "Not approved.";
  const given = `Approved by ${approval.name}, ${when(approval.time, zone, now)} ${zoneName(approval.time, zone)}, as assessment ${approval.assessment_id}.`;
  return [given, approval.holds === false && html("strong", { class: "error" }, " What is in force no longer meets it.")];
}
