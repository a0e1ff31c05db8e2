// Sorts and searches the table of feeders, and opens a feeder's view at an address like #f3.
"use strict";

{
  const byId = (id) => document.getElementById(id);
  const table = document.querySelector("#feeders table");
  const printWidth = 900;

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
  makeSortable(table);
  makeSearchable(table, byId("search"), byId("count"));
  addEventListener("hashchange", route);
  addEventListener("resize", layOut);
  addEventListener("beforeprint", () => drawCharts(true));
  addEventListener("afterprint", layOut);
  route();
}
