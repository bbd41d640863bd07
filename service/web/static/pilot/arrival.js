// What only a ship on the board has: an approval, a history and an RTZ route.

import { approvalInWords } from "../arrival/approval.js";
import { historyMark, historyOf } from "../arrival/history.js";
import { call, may } from "../shared/api.js";
import { byId, renew, show } from "../shared/dom.js";
import { isOpen } from "../shared/words.js";

let shownHistory;

/** A trial shows none of them, since it is not what is in force. */
export function showArrival({ arrival, tried, passage, zone, now }, actions) {
  byId("approval").hidden = byId("history-part").hidden = byId("rtz").hidden = !arrival;
  byId("trial").hidden = !tried;
  if (!arrival) return;
  const { id, assessment, approval } = arrival;
  byId("rtz").href = `v1/arrivals/${id}/rtz`;
  const isApproved = approval?.assessment_id === assessment.id;
  const canBe = isOpen(passage.verdict) && passage.verdict === arrival.verdict;
  renew(byId("approved"), approvalInWords(arrival, zone, now), !isOpen(passage.verdict) && " Only a plan that is GO or TO CONFIRM can be approved.");
  byId("approve").hidden = !may("pilot") || isApproved || !canBe;
  byId("approve").querySelector("button").textContent = `Approve this plan (assessment ${assessment.id})`;
  byId("approve").onsubmit = async (event) => {
    event.preventDefault();
    try {
      await call("POST", `v1/arrivals/${id}/approval`, { assessment_id: assessment.id, name: byId("approver").value });
      show(byId("approval-error"));
    } catch (refusal) {
      show(byId("approval-error"), `The plan was not approved. ${refusal.message}`);
    }
    await actions.refresh();
  };
  if (shownHistory !== historyMark(arrival)) loadHistory(arrival, zone);
}

async function loadHistory(arrival, zone) {
  const mine = (shownHistory = historyMark(arrival));
  try {
    const entries = await historyOf(arrival.id, zone);
    if (mine === shownHistory) show(byId("history"), entries);
  } catch (refusal) {
    shownHistory = null;
    show(byId("history"), refusal.message);
  }
}
