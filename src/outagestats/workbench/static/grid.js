// The register's grid, with Tabulator. It holds only text: the server reads and checks every cell.
"use strict";

{
  const byId = (id) => document.getElementById(id);
  const holder = byId("grid");
  if (holder) {
    const { headings, rows, classes, feeder_at: feederAt, class_at: classAt, is_edited: isEdited } = JSON.parse(holder.dataset.grid);
    const fields = headings.map((_, at) => `c${at}`);
    const blankRow = () => ({ row: null, ...Object.fromEntries(fields.map((field) => [field, ""])) });
    const asText = (cell) => document.createTextNode(cell.getValue() ?? "");
    const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
    const data = rows.map(({ row, cells, number }) => ({
      ...blankRow(), row, number, ...Object.fromEntries(cells.map((cell, at) => [fields[at], cell])),
    }));

    const markUnsaved = () => {
      byId("unsaved").hidden = false;
      unsavedForms.add(byId("register"));
    };

    // Excel's block goes in at the selection, and the grid grows to hold it. One cell fills them all.
    const paste = (block) => {
      const [range] = grid.getRanges();
      if (!range) return;
      const columns = grid.getColumns().filter((column) => fields.includes(column.getField()));
      const left = Math.max(0, columns.indexOf(range.getColumns()[0]));
      const shown = grid.getRows("active");
      const top = Math.max(0, shown.indexOf(range.getRows()[0]));
      if (block.length === 1 && block[0].length === 1) {
        block = range.getRows().map(() => range.getColumns().map(() => block[0][0]));
      }
      if (block.length > 1 && block[0][0] === headings[left]) block.shift();
      const values = block.map((cells) =>
        Object.fromEntries(cells.slice(0, fields.length - left).map((cell, at) => [fields[left + at], cell])),
      );
      values.slice(0, shown.length - top).forEach((cells, at) => shown[top + at].update(cells));
      const added = values.slice(shown.length - top).map((cells) => ({ ...blankRow(), ...cells }));
      if (added.length) grid.addData(added);
      markUnsaved();
    };

    const grid = new Tabulator(holder, {
      data: data.length ? data : [blankRow()],
      maxHeight: "65vh",
      layout: "fitColumns",
      selectableRange: 1,
      selectableRangeRows: true,
      selectableRangeAutoFocus: false,
      selectableRangeInitializeDefault: false,
      selectableRangeClearCells: true,
      selectableRangeClearCellsValue: "",
      editTriggerEvent: "dblclick",
      headerSortClickElement: "icon",
      clipboard: "copy",
      clipboardCopyRowRange: "range",
      clipboardCopyConfig: { rowHeaders: false, columnHeaders: false, formatCells: false },
      clipboardCopyStyled: false,
      // The row's number in the file, which refusals quote.
      rowHeader: { field: "number", title: holder.dataset.row, frozen: true, headerSort: false, hozAlign: "right", editor: false },
      columns: headings.map((title, at) => ({
        title: title || " ",
        field: fields[at],
        titleFormatter: asText,
        formatter: asText,
        sorter: (a, b) => collator.compare(a, b),
        // Measuring every cell would take longer than the rest of the page.
        minWidth: Math.min(300, 8 * d3.max([title.length + 7, ...rows.map(({ cells }) => 2 + (cells[at]?.length ?? 0))])),
        editor: at === classAt ? "list" : "input",
        editorParams: at === classAt ? { values: classes, autocomplete: true, freetext: true, listOnEmpty: true, allowEmpty: true } : {},
      })),
    });

    grid.on("cellEdited", markUnsaved);
    grid.on("tableBuilt", () => {
      if (isEdited) markUnsaved();
      // Tabulator's frame can take the focus, so to a screen reader it must be the group of rows.
      holder.ariaLabel = holder.dataset.label;
      holder.removeAttribute("aria-owns");
      holder.querySelector(".tabulator-tableholder").role = "rowgroup";
      holder.querySelector(".tabulator-table").role = "presentation";
    });

    // Someone who arrives with the Tab key starts at the first cell.
    holder.addEventListener("focusin", () => {
      const first = grid.getRows("active")[0]?.getCell(fields[0]);
      if (first && !grid.getRanges().length) grid.addRange(first, first);
    });
    holder.addEventListener("paste", (event) => {
      const block = d3.tsvParseRows(event.clipboardData.getData("text/plain"));
      // A cell that is being edited would join 950 and 800 into 950 800.
      if (event.target.matches("input") && block.flat().length <= 1) return;
      event.preventDefault();
      grid.getRanges()[0]?.getCells().flat()[0].cancelEdit();
      if (block.length) paste(block);
    });
    // As in Excel, typing on a cell replaces it.
    holder.addEventListener("keydown", (event) => {
      const isShortcut = (event.ctrlKey || event.metaKey) && !event.altKey;
      if (event.key.length !== 1 || isShortcut || event.target.matches("input")) return;
      grid.getRanges()[0]?.getCells().flat()[0].edit();
      holder.querySelector("input")?.select();
    });
    // Enter ends the editing of a cell, and must not send the form.
    byId("register").addEventListener("keydown", (event) => {
      if (event.key === "Enter" && event.target.matches("input")) event.preventDefault();
    });
    byId("add-row").addEventListener("click", async () => {
      byId("grid-search").value = "";
      grid.clearFilter();
      const row = await grid.addRow(blankRow());
      await row.scrollTo().catch(() => {});
      grid.addRange(row.getCell("c0"), row.getCell("c0"));
      row.getCell("c0").edit();
    });
    byId("delete-rows").addEventListener("click", ({ target }) => {
      const selected = grid.getRanges().flatMap((range) => range.getRows());
      const names = selected.slice(0, 10).map((row) => row.getData()[fields[feederAt]]);
      if (!selected.length || !confirm([`${target.textContent} (${selected.length}):`, ...names].join("\n"))) return;
      grid.deleteRow(selected);
      markUnsaved();
    });
    byId("grid-search").addEventListener("input", ({ target }) => {
      const wanted = folded(target.value);
      grid.setFilter((row) => fields.some((field) => folded(row[field] ?? "").includes(wanted)));
    });
    byId("register").addEventListener("submit", ({ target }) => {
      const sent = grid.getData().map((row) => ({ row: row.row, cells: fields.map((field) => String(row[field] ?? "")) }));
      target.elements.rows.value = JSON.stringify(sent);
    });
  }
}
