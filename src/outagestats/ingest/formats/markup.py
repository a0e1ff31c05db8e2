"""Reads web pages and Excel 2003 XML, which many systems export under the name `.xls`."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from html.parser import HTMLParser
from typing import TextIO

import numpy as np
import pyarrow as pa

from outagestats.ingest.formats import limits
from outagestats.ingest.formats.grid import Grid, Merge, make_grid
from outagestats.ingest.formats.signatures import damaged, not_a_table
from outagestats.ingest.formats.workbook_worker import spell
from outagestats.language import Message, place

OPENING = re.compile(
    r"\s*<(?:[?!]|(?:html|head|body|meta|style|script|div|font|center|p|h\d|b|br|table|workbook)\b)",
    re.IGNORECASE,
)
_KIND = Message("a web page or XML workbook")
_ROW_TAGS = ("tr", "row")
_CELL_TAGS = ("td", "th", "cell")
_UNSEEN_TAGS = ("script", "style", "comment")


@dataclass
class _Sheet:
    name: str | None
    cells: dict[tuple[int, int], str] = field(default_factory=dict)
    types: dict[tuple[int, int], str] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    formulas: list[tuple[int, int]] = field(default_factory=list)
    # For each column, the last row that a merged cell from above covers.
    covered_until: dict[int, int] = field(default_factory=dict)
    row: int = -1
    width: int = 0


def read_markup(stream: TextIO, file: str) -> list[Grid]:
    """Read each sheet. A page's tables follow one another on one sheet, as in Excel."""
    parser = _Parser(file)
    try:
        while text := stream.read(2**22):
            parser.feed(text)
        parser.close()
    except AssertionError as error:
        raise damaged(file, str(error), _KIND) from error
    if parser.open_tables > 0:
        raise damaged(file, Message("its last table is not closed"), _KIND)
    sheets = [sheet for sheet in parser.sheets if sheet.cells]
    if not sheets:
        raise not_a_table(file, Message("a web page or an XML document"))
    return [replace(_make_sheet(file, sheet), encoding=stream.encoding) for sheet in sheets]


class _Parser(HTMLParser):
    """Collects the cells of both formats, which differ in little but the names of their tags."""

    def __init__(self, file: str) -> None:
        super().__init__()
        self.sheets = [_Sheet(None)]
        self.open_tables = 0
        self._file = file
        self._cells_left = limits.MAX_CELLS
        self._column = 0
        self._cell: tuple[int, int] | None = None
        self._is_unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.removeprefix("ss:")
        attributes = {name.removeprefix("ss:"): value or "" for name, value in attrs}
        counts = {name: int(v) for name, v in attributes.items() if re.fullmatch("[0-9]{1,9}", v)}
        sheet = self.sheets[-1]
        if tag == "worksheet":
            self._cells_left -= (sheet.row + 1) * sheet.width
            self.sheets.append(_Sheet(attributes.get("name")))
        elif tag in ("table", "workbook"):
            self.open_tables += 1
        elif tag in _ROW_TAGS:
            sheet.row = max(sheet.row + 1, counts.get("index", 0) - 1)
            self._column, self._cell = 0, None
        elif tag in _CELL_TAGS and sheet.row >= 0:
            self._open_cell(sheet, counts)
            if "formula" in attributes and self._cell:
                sheet.formulas.append(self._cell)
        elif tag == "data" and self._cell and not self._is_unseen:
            sheet.types[self._cell] = attributes.get("type", "")
        elif tag in _UNSEEN_TAGS:
            self._is_unseen = True
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.removeprefix("ss:")
        if tag in ("table", "workbook"):
            self.open_tables -= 1
        if tag in ("table", *_ROW_TAGS, *_CELL_TAGS):
            self._cell = None
        elif tag in _UNSEEN_TAGS:
            self._is_unseen = False

    def handle_data(self, data: str) -> None:
        if self._cell and not self._is_unseen:
            cells = self.sheets[-1].cells
            cells[self._cell] = cells.get(self._cell, "") + re.sub(r"[ \t\n]+", " ", data)
            if len(cells[self._cell]) > limits.MAX_CELL_CHARACTERS:
                raise limits.cell_too_long(place(self._file, row=self._cell[0] + 1))

    def unknown_decl(self, data: str) -> None:
        if data.startswith("CDATA["):
            self.handle_data(data.removeprefix("CDATA["))

    def _open_cell(self, sheet: _Sheet, counts: dict[str, int]) -> None:
        column = max(self._column, counts.get("index", 0) - 1)
        while sheet.covered_until.get(column, -1) >= sheet.row:
            column += 1
        last_row = sheet.row + max(counts.get("rowspan", 1) - 1, counts.get("mergedown", 0))
        self._column = column + max(counts.get("colspan", 1), counts.get("mergeacross", 0) + 1)
        self._cell = sheet.row, column
        sheet.width = max(sheet.width, column + 1)
        limits.check_shape(self._file, sheet.row + 1, sheet.width, self._cells_left)
        if last_row > sheet.row:
            covered = range(column, min(self._column, limits.MAX_COLUMNS))
            sheet.covered_until |= dict.fromkeys(covered, last_row)
            sheet.merges.append((sheet.row, column, last_row, covered[-1]))


def _make_sheet(file: str, sheet: _Sheet) -> Grid:
    shape = max(row for row, _ in sheet.cells) + 1, sheet.width
    cells, is_typed = np.empty(shape, dtype=object), np.zeros(shape, dtype=bool)
    for at, text in sheet.cells.items():
        cells[at], is_typed[at] = text, sheet.types.get(at) in ("Number", "DateTime")
        if sheet.types.get(at) == "DateTime":
            with suppress(ValueError, TypeError):
                cells[at] = spell(datetime.fromisoformat(text.strip()))
    columns = [pa.array(column, pa.large_string()) for column in cells.T]
    grid = make_grid(file, columns, sheet=sheet.name, is_typed=is_typed)
    uncalculated = [(row + 1, at) for row, at in sheet.formulas if (row, at) not in sheet.types]
    return replace(grid, merges=sheet.merges, uncalculated=uncalculated)
