// Sorts and searches a table that is whole in the browser, on the page and in the workbench.
"use strict";

const words = JSON.parse(document.body.dataset.words);
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function makeSortable(table) {
  const rows = [...table.tBodies[0].rows];
  const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });

  const sortBy = (heading) => {
    const cell = (row) => row.cells[heading.cellIndex];
    const isNumeric = rows.some((row) => "order" in cell(row).dataset);
    // Numbers start with the worst. What is unknown is last either way.
    const isDescending = heading.ariaSort ? heading.ariaSort === "ascending" : isNumeric;
    const isUnknown = (row) => isNumeric && !("order" in cell(row).dataset);
    const compare = (a, b) =>
      isNumeric ? a.dataset.order - b.dataset.order : collator.compare(a.textContent, b.textContent);
    const sorted = [...rows].sort(
      (a, b) => isUnknown(a) - isUnknown(b) || (isDescending ? -1 : 1) * compare(cell(a), cell(b)) || 0,
    );
    for (const other of table.tHead.rows[0].cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", isDescending ? "descending" : "ascending");
    table.tBodies[0].append(...sorted);
  };

  for (const heading of table.tHead.rows[0].cells) heading.addEventListener("click", () => sortBy(heading));
}

// `count` is where to say how many feeders are shown.
function makeSearchable(table, input, count) {
  const rows = [...table.tBodies[0].rows];

  const search = () => {
    const wanted = folded(input.value).split(/\s+/);
    for (const row of rows) {
      // The text columns only: "0104" is a feeder, not part of some figure.
      const text = folded([...row.querySelectorAll(".l")].map((cell) => cell.textContent).join(" "));
      row.hidden = !wanted.every((word) => text.includes(word));
    }
    const shown = rows.filter((row) => !row.hidden).length;
    count.value = shown
      ? words.page.shown.replace("{shown}", shown).replace("{total}", rows.length)
      : words.page.no_match;
  };

  input.addEventListener("input", search);
  search();
}
