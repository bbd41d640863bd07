// Adding or amending an arrival.

import { amendment, arrivalPaths, CALL_FIELDS, followCall, MAIN_SHIP_FIELDS, MORE_SHIP_FIELDS, nested, passageFields, USUAL_TYPE } from "../../forms/call.js";
import { formDialog } from "../../forms/dialog.js";
import { call } from "../../shared/api.js";
import { byId } from "../../shared/dom.js";
import { HOUR } from "../../shared/times.js";

const isIdentity = ({ path }) => ["ship.imo", "ship.mmsi"].includes(path);

/** Returns a function that opens the form: for an arrival to amend, or for a new one at a port. */
export function arrivalForm(ports, refresh) {
  let amended, before, route;
  const specs = {
    main: [...passageFields(ports, "eta"), ...MAIN_SHIP_FIELDS, ...MORE_SHIP_FIELDS.filter(isIdentity), { path: "note", label: "Note", whole: true }],
    more: MORE_SHIP_FIELDS.filter((field) => !isIdentity(field)),
    call: CALL_FIELDS,
  };
  const follow = (form) => ({ route } = followCall(form, ports, "eta", byId("arrival-legs")));
  const { form, open } = formDialog("arrival-form", specs, follow, async (values) => {
    if (amended) await call("PATCH", `v1/arrivals/${amended.id}`, amendment(amended, before, values, route));
    else await call("POST", "v1/arrivals", nested(values, route));
    await refresh();
  });
  return (arrival, port) => {
    byId("arrival-form-title").textContent = arrival ? "Amend an arrival" : "Add an arrival";
    form.fields.get("port").input.disabled = Boolean(arrival);
    open(arrival ? arrivalPaths(arrival) : { port, eta: Date.now() + HOUR, "ship.type": USUAL_TYPE });
    [amended, before] = [arrival, form.read()];
  };
}
