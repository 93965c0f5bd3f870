
// The verification page: going to what the search ranks best, and opening a passage onto its evidence.
const [result, list] = ["status", "hits"].map(byId);
const MOST_LISTED = 100;
const FINDINGS = {
  changed: "These words differ from the edition that was verified. Review:",
  new: "The edition that was verified has no such passage. The clauses nearby:",
  gone: "The edition that was verified has a passage here. Review:",
  moved: "This passage stands elsewhere in the edition that was verified. Review:",
  repeated: "This passage stands once more than in the edition that was verified. Review:",
};
let index;

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

const badge = (node) => element("span", `badge ${node.dataset.status}`, node.dataset.status);

function entryOf(node) {
  const { text, label, names = "" } = node.dataset;
  if (text !== undefined) return { node, text, shown: text, rest: label, names: [], isPassage: true };
  const stated = all(".section, .rule, .formula", node).map((x) => x.textContent);
  const rest = all("p, summary, th, td, pre", node).map((x) => x.textContent);
  const shown = node.querySelector(".rule")?.textContent ?? "";
  return { node, text: [label, ...stated].join(" "), shown, rest: rest.join(" "), names: names.split(" ").filter(Boolean) };
}

function close() {
  byId("opened")?.remove();
  for (const node of all(".current")) node.classList.remove("current");
}

function evidenceOf(passage) {
  const { status, reason, clauses } = passage.dataset;
  const button = element("button", "", "Close");
  button.addEventListener("click", close);
  const why = FINDINGS[status] ?? (reason || "The clauses that deal with this passage:");
  const panel = element("aside", "", button, element("p", "", badge(passage), " ", why));
  panel.id = "opened";
  for (const article of clauses.split(" ").map(byId).filter(Boolean)) {
    const twin = panel.appendChild(article.cloneNode(true));
    for (const node of [twin, ...all("[id]", twin)]) node.removeAttribute("id");
  }
  return panel;
}

// Marks the nodes, and opens the first rule among them if they are passages.
function show(nodes, scroll = true) {
  close();
  const rule = nodes.find((node) => node.dataset.clauses) ?? nodes[0];
  if (rule.matches(".passage")) rule.closest(".text > *").after(evidenceOf(rule));
  for (const node of nodes) node.classList.add("current");
  if (scroll) nodes[0].scrollIntoView();
}

function listed({ entry, span }) {
  const { node } = entry;
  const text = entry.isPassage && node.querySelector("math") ? node.cloneNode(true).childNodes : [entry.shown];
  const button = element("button", "", badge(node), element("b", "", node.dataset.label), ...text);
  button.addEventListener("click", () => {
    list.querySelector("[aria-current]")?.removeAttribute("aria-current");
    button.setAttribute("aria-current", "true");
    show(span.map((one) => one.node));
  });
  return element("li", "", button);
}

function find() {
  const query = search.value.trim();
  index ??= indexed(all("a.passage[id], section > article").map(entryOf));
  const everything = result.value ? index.entries.map((entry) => ({ entry, span: [entry] })) : [];
  const hits = (query ? ranked(index, query) : everything).filter(
    (hit) => !result.value || hit.entry.node.dataset.status === result.value,
  );
  list.replaceChildren(...hits.slice(0, MOST_LISTED).map(listed));
  list.hidden = !hits.length;
  list.scrollTop = 0;
  found.textContent = query || result.value ? outcome(hits, query) : "";
  close();
  list.querySelector("button")?.click();
}

function outcome(hits, query) {
  if (!hits.length) return "Nothing matches.";
  const count = hits.length > MOST_LISTED ? `The first ${MOST_LISTED} of ${hits.length}` : hits.length;
  if (!query) return `${count} with this result.`;
  const matches = hits.length === 1 ? "1 match." : `${count} matches, the best first.`;
  if (hits[0].exactness || words(query).length < 8) return matches;
  return index.copy
    ? `Your copy does not have these very words. ${matches}`
    : `${matches} Clauses are paraphrased: to find a sentence itself, run verify with --document.`;
}

function reveal(id) {
  const target = byId(id);
  if (target?.matches("details")) target.open = true;
  if (target?.matches("article, :not(.as-heading) > .passage")) show([target]);
  else target?.scrollIntoView();
}

result.addEventListener("change", find);
document.addEventListener("click", (event) => {
  const link = event.target.closest("a.passage");
  if (!link) return;
  event.preventDefault();
  const passage = byId(link.dataset.partOf ?? link.id);
  const before = link.getBoundingClientRect().top;
  if (passage.matches(".current")) close();
  else show([passage], false);
  scrollBy(0, link.getBoundingClientRect().top - before); // evidence may have closed above it
});
const printed = () => (byId("in-full").checked ? ".always-printed, .printed" : ".always-printed");
startPage({ find, reveal, printed });
