// A heading sorts its table, and a cell shows its clause's text, or its own in full, on hover.
{
  const NUMBER = /^[+-]?[\d,]*\.?\d+(e[+-]?\d+)?%?$/;
  const { compare } = new Intl.Collator("en", { numeric: true });

  const sort = (heading) => {
    const sign = heading.ariaSort === "ascending" ? -1 : 1;
    for (const other of heading.parentElement.cells) other.ariaSort = null;
    heading.ariaSort = sign > 0 ? "ascending" : "descending";
    const body = heading.closest("table").tBodies[0];
    const rows = [...body.rows].map((row) => {
      const text = row.cells[heading.cellIndex].textContent;
      return { row, text, number: parseFloat(text.replaceAll(",", "")) };
    });
    const numeric = rows.every(({ text }) => !text || NUMBER.test(text));
    const order = (a, b) => (numeric ? a.number - b.number : compare(a.text, b.text));
    // Empty cells go last in both directions.
    rows.sort((a, b) => (a.text && b.text ? sign * order(a, b) : !a.text - !b.text));
    body.replaceChildren();
    for (const { row } of rows) body.append(row);
  };

  for (const heading of document.querySelectorAll(".wide thead th:not(:empty)")) {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    button.addEventListener("click", () => sort(heading));
    heading.append(button);
  }

  document.addEventListener("mouseover", ({ target }) => {
    if (!target.matches?.("td:not([title])")) return;
    const cited = [...(target.closest("details")?.querySelectorAll(".cited code") ?? [])];
    const clause = cited.find((code) => code.textContent === target.textContent);
    if (clause) target.title = clause.parentElement.textContent;
    else if (target.scrollWidth > target.clientWidth) target.title = target.textContent;
  });
}
