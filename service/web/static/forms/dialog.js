// A dialog around a form.

import { byId } from "../shared/dom.js";
import { Form } from "./form.js";

const INVALID = '[aria-invalid="true"]';

/**
 * `specs` has the fields for each element of the dialog that names them in `data-fields`. `follow` is called when a
 * value changes. `send` returns words to show, or nothing to close the dialog.
 */
export function formDialog(id, specs, follow, send) {
  const [dialog, form] = [byId(id), new Form(id)];
  for (const [name, fields] of Object.entries(specs)) form.add(dialog.querySelector(`[data-fields="${name}"]`), fields);
  const [outcome, button] = [".outcome", ".primary"].map((selector) => dialog.querySelector(selector));
  dialog.querySelector("[data-close]").onclick = () => dialog.close();
  // A double click, or a key that is held, must not take a preview and the step after it at once.
  button.addEventListener("click", (event) => event.detail > 1 && event.preventDefault());
  dialog.addEventListener("keydown", (event) => event.key === "Enter" && event.repeat && event.preventDefault());
  dialog.addEventListener("change", () => (follow(form), form.read()));
  dialog.querySelector("form").onsubmit = async (event) => {
    event.preventDefault();
    const values = form.read();
    outcome.textContent = values ? "Sending…" : "Correct the marked field first.";
    if (!values) return dialog.querySelector(INVALID).focus();
    button.disabled = true;
    try {
      outcome.textContent = (await send(values, form)) ?? "";
      if (!outcome.textContent) dialog.close();
    } catch (refusal) {
      const unplaced = form.complain(refusal.errors ?? [{ message: String(refusal) }]);
      outcome.textContent = refusal.status ? `Nothing was changed. ${unplaced || "Correct the marked field."}` : unplaced;
    }
    button.disabled = false;
    const invalid = dialog.querySelector(INVALID);
    if (invalid) invalid.focus();
    else outcome.scrollIntoView({ block: "nearest" });
  };
  const open = (values) => {
    // The port decides which routes there are, and the route which legs.
    for (const only of ["port", "route", ""]) (form.write(values, only), follow(form));
    form.read();
    outcome.textContent = "";
    dialog.showModal();
  };
  return { form, open, dialog };
}
