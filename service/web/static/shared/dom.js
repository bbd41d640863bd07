// Builds elements. A child that is a string becomes text, never markup.

export const byId = (id) => document.getElementById(id);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  return show(element, ...children);
}

/** Replaces an element's children. Lists are flattened, and what is false or absent is left out. */
export function show(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

/** As `show`, but what has not changed stays put under a finger, and the focus returns to the element of its id. */
export function renew(element, ...children) {
  const fresh = show(element.cloneNode(), ...children);
  if (fresh.isEqualNode(element)) return;
  const focused = element.contains(document.activeElement) && document.activeElement.id;
  const scrolled = [...element.querySelectorAll(".scrolls")].map((region) => [region.scrollLeft, region.scrollTop]);
  show(element, ...fresh.childNodes);
  for (const [index, region] of element.querySelectorAll(".scrolls").entries()) region.scrollTo(...(scrolled[index] ?? [0, 0]));
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const hint = (...words) => html("span", { class: "hint" }, words);
export const button = (words, click, attributes = {}) => html("button", { type: "button", click, ...attributes }, words);

/** Terms with their descriptions. Those without one are left out. */
export function facts(entries, kind = "facts") {
  const filled = Object.entries(entries).filter(([, value]) => [value].flat(Infinity).some(Boolean));
  return html("dl", { class: kind }, filled.map(([term, value]) => html("div", {}, html("dt", {}, term), html("dd", {}, value))));
}

export function table(label, headings, rows) {
  const head = html("tr", {}, headings.map((heading) => html("th", { scope: "col" }, heading)));
  const body = rows.map((cells) => html("tr", {}, cells.map((cell) => html("td", {}, cell))));
  const region = { class: "scrolls", role: "region", "aria-label": label, tabindex: 0 };
  return html("div", region, html("table", {}, html("thead", {}, head), html("tbody", {}, body)));
}
