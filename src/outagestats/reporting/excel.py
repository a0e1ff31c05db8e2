"""Writes workbooks in which text is never a formula, and what is unknown is an empty cell."""

import io
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import xlsxwriter
from xlsxwriter.utility import xl_range
from xlsxwriter.worksheet import Worksheet

from outagestats.language import harmless, is_missing
from outagestats.reporting.csv_text import is_text
from outagestats.reporting.sheet_rows import SheetRows, with_rows

HEADING = {"bold": True, "bg_color": "#dce6f1", "border": 1, "text_wrap": True, "valign": "vcenter"}
_PROSE = {"text_wrap": True, "valign": "top", "align": "left"}
_EVERY_CELL = "A1:XFD1048576"
_LINE_HEIGHT_PT = 15
_FORMULA_START = r"^\s*[=+\-@]"


class Book:
    """A workbook in memory. One that is dated by its month gives the same bytes on a rerun."""

    def __init__(self, title: str, month: datetime | None = None) -> None:
        self._content = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._content, {"in_memory": True})
        # XlsxWriter escapes control characters in cells, but elsewhere they would break the file.
        self._book.set_properties({"title": harmless(title), "created": month or datetime.now(UTC)})
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}
        self._rows: dict[int, tuple[pa.Table, list[Any]]] = {}

    def add_sheet(self, name: str, widths: Iterable[float]) -> Worksheet:
        """Add a sheet with these column widths, set to print on A4."""
        sheet = self._book.add_worksheet(name)
        for position, width in enumerate(widths):
            sheet.set_column(position, position, width)
        # Excel would offer to turn feeder 0321 into a number.
        sheet.ignore_errors({"number_stored_as_text": _EVERY_CELL})
        sheet.set_paper(9)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def format(self, **style: Any) -> Any:
        """Return XlsxWriter's format for a style. Each is made only once."""
        key = tuple(style.items())
        if key not in self._formats:
            self._formats[key] = self._book.add_format(style)
        return self._formats[key]

    def write(self, sheet: Worksheet, at: tuple[int, int], value: Any, **style: Any) -> None:
        """Write one cell. `at` is its row and its column, counted from 0."""
        if is_missing(value) or value == "":
            if "border" in style:
                sheet.write_blank(*at, None, self.format(**style))
        elif isinstance(value, datetime):
            sheet.write_datetime(*at, value, self.format(**style))
        elif not isinstance(value, str):
            sheet.write_number(*at, value, self.format(**style))
        else:
            # The prefix keeps it text even after someone edits the cell.
            is_risky = value.lstrip().startswith(("=", "+", "-", "@"))
            sheet.write_string(*at, value, self.format(**style, quote_prefix=is_risky))

    def write_prose(
        self,
        sheet: Worksheet,
        row: int,
        cells: Sequence[Any],
        widths: Sequence[float],
        **style: Any,
    ) -> None:
        """Write a row of wrapped text, and set its height, as not every program does."""
        lines = (1 + int(len(str(cell)) * 1.1 / w) for cell, w in zip(cells, widths, strict=False))
        sheet.set_row(row, _LINE_HEIGHT_PT * max(lines))
        for column, cell in enumerate(cells):
            self.write(sheet, (row, column), cell, **_PROSE | style)

    def write_rows(
        self,
        sheet: Worksheet,
        table: pa.Table,
        widths: Sequence[float],
        styles: Sequence[Mapping[str, Any]],
    ) -> None:
        """Fill a sheet that has only its row of headings. Each column has a width and a style."""
        formats = [
            self.format(**style, quote_prefix=_has_formula_like_text(column))
            for style, column in zip(styles, table.columns, strict=True)
        ]
        for position, (width, cell_format) in enumerate(zip(widths, formats, strict=True)):
            sheet.set_column(position, position, width, cell_format)
        self._rows[sheet.index] = table, formats

    def add_table(self, sheet: Worksheet, name: str, titles: Sequence[str], rows: int) -> None:
        """Write the headings of an Excel table, which a pivot table can take by its name."""
        columns = [{"header": title, "header_format": self.format(**HEADING)} for title in titles]
        options = {"name": name, "columns": columns, "style": "Table Style Light 1"}
        # XlsxWriter would keep a record of each of its cells, so it is stretched afterwards.
        sheet.add_table(0, 0, 1, len(titles) - 1, options)
        cells = xl_range(0, 0, max(rows, 1), len(titles) - 1)
        sheet.tables[-1].update(range=cells, a_range=cells, autofilter=cells)

    def finish(self) -> bytes:
        """Close the workbook, and return the bytes of its file."""
        self._book.close()
        if not self._rows:
            return self._content.getvalue()
        # A format has its index once the workbook is closed.
        rows = {
            at: SheetRows(table, [cell_format.xf_index for cell_format in formats])
            for at, (table, formats) in self._rows.items()
        }
        return with_rows(self._content.getvalue(), rows)


def _has_formula_like_text(column: pa.ChunkedArray) -> bool:
    if not is_text(column.type):
        return False
    return bool(pc.any(pc.match_substring_regex(column, _FORMULA_START)).as_py())
