// What every page of the workbench does in the browser. The pages themselves come from the server.
"use strict";

// The forms that hold something typed, which leaving the page would lose.
const unsavedForms = new Set();

{
  const all = (selector) => [...document.querySelectorAll(selector)];
  const progress = document.getElementById("progress");
  let isLeaving = false;

  document.addEventListener("input", ({ target }) => {
    if (target.form?.method === "post" && target.form.id && target.type !== "search") unsavedForms.add(target.form);
  });
  addEventListener("beforeunload", (event) => {
    if (!unsavedForms.size) return;
    event.preventDefault();
    // The user may choose to stay.
    isLeaving = false;
    for (const form of all("form.sent")) form.classList.remove("sent");
  });

  document.addEventListener("submit", (event) => {
    const form = event.target;
    const isRepeat = form.classList.contains("sent");
    if (isRepeat || (form.dataset.confirm && !confirm(form.dataset.confirm))) return event.preventDefault();
    isLeaving = true;
    unsavedForms.delete(form);
    if (form.method === "post") form.classList.add("sent");
  });
  // The Back button may bring a page back as it was left.
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload());

  for (const select of all(".filters select")) {
    // With the keyboard, each arrow key would count as a choice.
    select.addEventListener("pointerdown", () => (select.onchange = () => select.form.requestSubmit()));
    select.addEventListener("keydown", () => (select.onchange = null));
  }

  const stopAsking = () => progress.replaceWith(progress.cloneNode(true));
  progress?.addEventListener("htmx:afterSwap", () => {
    if (!progress.querySelector("[data-is-over]")) return;
    stopAsking();
    // After a refused form, a reload would send it again.
    const isRefusal = document.querySelector("[data-method=POST]");
    if (!unsavedForms.size && !isLeaving && !isRefusal) location.reload();
  });
  for (const failure of ["htmx:sendError", "htmx:responseError"]) {
    document.addEventListener(failure, ({ detail }) => {
      detail.target.textContent = document.body.dataset.lost;
      if (detail.target === progress) stopAsking();
    });
  }

  // A file may be dropped anywhere on the page. Left alone, the browser would open it instead.
  const fileInput = document.querySelector("input[type=file]");
  const dropZone = fileInput?.closest(".drop");
  dropZone?.addEventListener("change", () => fileInput.files.length && dropZone.requestSubmit());
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      dropZone?.classList.toggle("over", type === "dragover");
      if (type !== "drop" || !fileInput) return;
      fileInput.files = event.dataTransfer.files;
      fileInput.dispatchEvent(new Event("change", { bubbles: true }));
    });
  }

  for (const table of all("table.sortable, .sortable table")) makeSortable(table);
  const search = document.getElementById("search");
  if (search) makeSearchable(document.querySelector("#feeders table"), search, document.getElementById("count"));

  const drawCharts = () => {
    for (const figure of all("figure[data-shape]")) {
      if (figure.drawnWidth !== figure.clientWidth) drawChart(figure, Math.max(figure.clientWidth, 280));
      figure.drawnWidth = figure.clientWidth;
    }
  };
  addEventListener("resize", drawCharts);
  drawCharts();

  if (document.querySelector("[data-method=POST]")) document.querySelector(".refusal")?.focus();
}
