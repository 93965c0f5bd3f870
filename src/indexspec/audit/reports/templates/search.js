
// The children of [data-items] are searched; a [data-group] hides when none of its own match.
// Laying out more rows than this at once would stall the page.
const MOST_OPENED = 1000;
let items;
let opened = [];

function textOf(item) {
  const own = item.cells ? [...item.cells].map((cell) => cell.textContent).join(" ") : item.textContent;
  const group = item.closest("details[data-group]");
  return `${group ? group.dataset.group : ""} ${own}`.toLowerCase();
}

function filter() {
  const query = search.value.trim();
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  const active = Boolean(query);
  items ??= all("[data-items] > *").map((item) => [item, textOf(item)]);
  let count = 0;
  for (const [item, text] of items) {
    const matches = words.every((word) => text.includes(word));
    if (item.hidden === matches) item.hidden = !matches;
    count += matches;
  }
  for (const group of all("[data-group]")) {
    group.hidden = active && !group.querySelector("[data-items] > :not([hidden])");
  }
  for (const details of opened) details.open = false;
  opened = active && count <= MOST_OPENED ? all("details[data-group]:not([hidden], [open])") : [];
  for (const details of opened) details.open = true;
  found.textContent = active ? `Showing ${count} of ${items.length} entries for “${query}”` : "";
}

function reveal(id) {
  const target = byId(id);
  if (!target) return;
  if (target.closest("[hidden]")) {
    search.value = "";
    filter();
  }
  if (target.matches("details")) target.open = true;
  target.scrollIntoView();
}

startPage({ find: filter, reveal, printed: () => ".printed" });
