// Runs in every page that a test opens, and logs an error for any text that a pilot should never be shown.
{
  const SLIPS = {
    "a name from the code": /(?<![\w"])[a-z][a-z\d]*_[a-z\d]|`|(?<![\w-])--[a-z]|\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ/,
    "a missing value": /\b(undefined|NaN|null)\b|\[object/,
    "a verdict that reads as confirmed": /(?<!TO )\bCONFIRM\b/,
    "a word that the trade does not use": /\b(she|her|doubts?)\b/i,
  };
  const ATTRIBUTES = ["aria-label", "aria-valuetext", "title", "placeholder"];
  const seen = new Set();

  const check = (text) => {
    if (!text || seen.has(text)) return;
    seen.add(text);
    for (const [slip, pattern] of Object.entries(SLIPS)) if (pattern.test(text)) console.error(`The page shows ${slip}: ${text}`);
  };
  const visit = (node) => {
    if (node.nodeType === Node.TEXT_NODE) check(node.data);
    for (const name of node.getAttribute ? ATTRIBUTES : []) check(node.getAttribute(name));
    for (const child of node.childNodes) visit(child);
  };
  const observer = new MutationObserver((changes) => {
    for (const { type, target, addedNodes } of changes) for (const node of type === "childList" ? addedNodes : [target]) visit(node);
  });
  // The API's page is for integrators, who need the names.
  if (location.pathname !== "/docs") observer.observe(document, { subtree: true, childList: true, characterData: true, attributeFilter: ATTRIBUTES });
}
