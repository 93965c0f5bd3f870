"use strict";
// What every page has: unfolding, links within it, and printing.
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const [search, found, fold] = ["search", "found", "fold"].map(byId);

// `find` answers the search, `reveal` goes to an id, and `printed` selects the details to print.
function startPage({ find, reveal, printed }) {
  let timer;
  search.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(find, 200);
  });
  fold.addEventListener("click", () => {
    const open = fold.textContent === "Expand all";
    for (const details of all("main details")) details.open = open;
    fold.textContent = open ? "Collapse all" : "Expand all";
  });
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='#']:not(.passage)");
    if (link) reveal(link.getAttribute("href").slice(1));
  });
  addEventListener("beforeprint", () => {
    const closed = all(`details:is(${printed()}):not([open])`);
    for (const details of closed) details.open = true;
    addEventListener("afterprint", () => closed.forEach((details) => (details.open = false)), { once: true });
  });
  byId("tools").hidden = false;
  reveal(location.hash.slice(1));
}
