// Every page works without this. It adds the keys, and applies a filter as soon as it is chosen.
"use strict";

let leaving = false;
addEventListener("pageshow", () => (leaving = false));
addEventListener("submit", (event) => {
  if (event.target.method !== "post") return;
  if (leaving) event.preventDefault();
  leaving = true;
  // The browser's Stop button fires no event, and must not leave the page dead.
  setTimeout(() => (leaving = false), 3000);
});

addEventListener("keydown", (event) => {
  const typing = event.target.closest("input:not([type=checkbox]), select, textarea");
  if (typing || leaving || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
  // A key is known by its place, so it works in a Ukrainian layout too.
  const target = event.code && document.querySelector(`[data-key~="${CSS.escape(event.code)}"]`);
  if (!target) return;
  event.preventDefault();
  if (target.matches("input")) {
    target.focus();
    target.select();
  } else {
    target.click();
  }
});

for (const form of document.querySelectorAll("form.filter")) {
  form.querySelector("button").hidden = true;
  form.addEventListener("change", () => form.submit());
}
