// Sorts and searches the table of feeders, and opens a feeder's view at an address like #f3.
"use strict";

{
  const byId = (id) => document.getElementById(id);
  const table = document.querySelector("#feeders table");
  const rows = [...table.tBodies[0].rows];
  const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
  const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const printWidth = 900;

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

  const search = () => {
    const wanted = folded(byId("search").value).split(/\s+/);
    for (const row of rows) {
      // The text columns only: "0104" is a feeder, not part of some figure.
      const text = folded([...row.querySelectorAll(".l")].map((cell) => cell.textContent).join(" "));
      row.hidden = !wanted.every((word) => text.includes(word));
    }
    const shown = rows.filter((row) => !row.hidden).length;
    byId("count").value = shown
      ? words.page.shown.replace("{shown}", shown).replace("{total}", rows.length)
      : words.page.no_match;
  };

  const drawCharts = (isPrinting) => {
    for (const figure of document.querySelectorAll("main:not([hidden]) figure")) {
      const width = isPrinting ? printWidth / figure.parentNode.children.length : figure.clientWidth;
      if (figure.drawnWidth !== width) drawChart(figure, Math.max(width, 280));
      figure.drawnWidth = width;
    }
  };

  // A table too wide for the screen becomes a card for each row. The list of feeders scrolls.
  const fitTables = () => {
    for (const frame of document.querySelectorAll("main:not([hidden]) section:not(#feeders) .scroll")) {
      frame.classList.remove("cards");
      if (frame.scrollWidth <= frame.clientWidth) continue;
      const headings = frame.querySelectorAll("th");
      for (const cell of frame.querySelectorAll("td")) cell.dataset.label = headings[cell.cellIndex].textContent;
      frame.classList.add("cards");
    }
  };

  const layOut = () => {
    drawCharts(matchMedia("print").matches);
    fitTables();
  };

  // Coming back from a feeder returns to where the reader was.
  let overviewTop = 0;
  const route = () => {
    const view = byId(`view-${location.hash.slice(1)}`);
    const wasInView = byId("overview").hidden;
    if (!wasInView) overviewTop = scrollY;
    byId("overview").hidden = Boolean(view);
    byId("feeder").hidden = !view;
    byId("view").replaceChildren(view ? view.content.cloneNode(true) : "");
    layOut();
    if (view) byId("view").focus({ preventScroll: true });
    if (view || wasInView) scrollTo(0, view ? 0 : overviewTop);
  };

  document.querySelectorAll("#overview h2").forEach((heading, at) => {
    heading.id = `part${at + 1}`;
    const link = { href: `#${heading.id}`, textContent: heading.textContent };
    document.querySelector("nav").append(Object.assign(document.createElement("a"), link));
  });
  for (const heading of table.tHead.rows[0].cells) heading.addEventListener("click", () => sortBy(heading));
  byId("search").addEventListener("input", search);
  addEventListener("hashchange", route);
  addEventListener("resize", layOut);
  addEventListener("beforeprint", () => drawCharts(true));
  addEventListener("afterprint", layOut);
  search();
  route();
}
