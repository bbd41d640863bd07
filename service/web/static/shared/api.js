// Calls to the service, and signing in.

import { byId } from "./dom.js";
import { inPlainWords } from "./messages.js";

const ROLES = ["read", "pilot", "operator"];
let session = null;

/** `status` is 0 when the server did not answer. */
class Refusal extends Error {
  constructor(status, errors) {
    super(errors.map((error) => error.message).join(" "));
    Object.assign(this, { status, errors });
  }
}

export async function call(method, path, body, { seconds = 30, asFile = false } = {}) {
  const isFile = body instanceof Blob;
  const headers = { "Content-Type": isFile ? "application/octet-stream" : "application/json" };
  let response, reply;
  try {
    const signal = AbortSignal.timeout(1000 * seconds);
    response = await fetch(path, { method, signal, headers, body: isFile ? body : JSON.stringify(body) });
    reply = await (asFile && response.ok ? response.blob() : response.json());
  } catch {
    throw new Refusal(0, [{ field: "", message: "The server does not answer." }]);
  }
  inPlainWords(reply);
  if (response.status === 401) askForKey();
  if (!response.ok) throw new Refusal(response.status, reply.errors ?? [{ field: "", message: "The server had an error. Try again." }]);
  return reply;
}

export const may = (role) => session && (!session.keys_required || ROLES.indexOf(session.role) >= ROLES.indexOf(role));

/** Resolves to false if a key is needed first. The page then loads again once it is given. */
export async function openSession() {
  session = await call("GET", "v1/session");
  byId("demo").hidden = !session.demo;
  byId("sign-out").hidden = !session.name;
  byId("sign-out").textContent = ["Sign out", session.name].filter(Boolean).join(" ");
  byId("sign-out").onclick = () => call("DELETE", "v1/session").then(() => location.reload());
  if (!may("read")) askForKey();
  return may("read");
}

function askForKey() {
  const dialog = byId("sign-in");
  if (dialog.open) return;
  dialog.oncancel = (event) => event.preventDefault();
  dialog.querySelector("form").onsubmit = async (event) => {
    event.preventDefault();
    try {
      await call("POST", "v1/session", { key: byId("key").value });
      location.reload();
    } catch (refusal) {
      byId("key-error").textContent = refusal.message;
    }
  };
  dialog.showModal();
}
