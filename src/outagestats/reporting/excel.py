"""Writes workbooks in which text is never a formula, and what is unknown is an empty cell."""

import io
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from typing import Any

import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from outagestats.language import harmless, is_missing

HEADING = {"bold": True, "bg_color": "#dce6f1", "border": 1, "text_wrap": True, "valign": "vcenter"}
_PROSE = {"text_wrap": True, "valign": "top", "align": "left"}
_EVERY_CELL = "A1:XFD1048576"
_LINE_HEIGHT_PT = 15


class Book:
    """A workbook in memory. One that is dated by its month gives the same bytes on a rerun."""

    def __init__(self, title: str, month: datetime | None = None) -> None:
        self._content = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._content, {"in_memory": True})
        # XlsxWriter escapes control characters in cells, but elsewhere they would break the file.
        self._book.set_properties({"title": harmless(title), "created": month or datetime.now(UTC)})
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}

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

    def finish(self) -> bytes:
        """Close the workbook, and return the bytes of its file."""
        self._book.close()
        return self._content.getvalue()
