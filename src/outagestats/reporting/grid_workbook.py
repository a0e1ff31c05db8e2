"""Writes a plan or a study as a workbook: its answer and chart, then a sheet for each table."""

import io
import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from pathlib import Path

import pandas as pd

from outagestats.language import harmless, say
from outagestats.reporting.excel import HEADING, Book
from outagestats.reporting.grid import Grid
from outagestats.reporting.panels import DPI
from outagestats.reporting.wording import assumption_texts

_PAGE_WIDTH = 118
_ROWS_PER_INCH = 72 / 15
_PNG_HEIGHT = slice(20, 24)
_NARROWEST, _WIDEST = 13, 70
_TEXT: dict[str, object] = {"text_wrap": True, "align": "left", "indent": 1}
_VERDICT_COLOURS = {"breach": "#b3261e", "class_needed": "#9a6700", "pass": "#1a7f37"}


def workbook_and_chart(
    workbook: Path | None,
    chart: Path | None,
    *,
    draw: Callable[[str], bytes],
    title: str,
    sentences: Sequence[str],
    assumptions: pd.DataFrame,
    grids: Callable[[], Iterable[Grid]],
) -> dict[Path, bytes]:
    """Return the bytes of each file that has a path. `draw` takes a file format."""
    contents, draw = {}, cache(draw)
    if workbook:
        book = Book(title)
        _write_summary(book, title, sentences, draw("png"), assumptions)
        for grid in grids():
            _write_grid(book, grid)
        contents[workbook] = book.finish()
    if chart:
        contents[chart] = draw(chart.suffix.lower()[1:])
    return contents


def _write_summary(
    book: Book, title: str, sentences: Sequence[str], chart_png: bytes, assumptions: pd.DataFrame
) -> None:
    page = book.add_sheet(say("Summary"), [_PAGE_WIDTH])
    page.hide_gridlines(2)
    page.fit_to_pages(1, 1)
    book.write(page, (0, 0), title, bold=True, font_size=14)
    for row, sentence in enumerate(sentences, start=1):
        book.write_prose(page, row, [sentence], [_PAGE_WIDTH])
    picture = {"image_data": io.BytesIO(chart_png), "description": harmless(title)}
    page.insert_image(len(sentences) + 2, 0, "chart.png", picture)
    notes = [
        f"{label}: {text}"
        for label, are_warnings in ((say("Warning"), True), (say("Assumed"), False))
        for text in assumption_texts(assumptions, are_warnings=are_warnings)
    ]
    chart_rows = int(int.from_bytes(chart_png[_PNG_HEIGHT]) / DPI * _ROWS_PER_INCH)
    for row, note in enumerate(notes, start=len(sentences) + chart_rows + 5):
        book.write_prose(page, row, [note], [_PAGE_WIDTH])


def _write_grid(book: Book, grid: Grid) -> None:
    lengths = ([len(cell.text) for cell in column] for column in zip(*grid.rows, strict=True))
    widths = [min(max(_NARROWEST, max(column) + 3), _WIDEST) for column in lengths]
    page = book.add_sheet(grid.sheet, widths)
    book.write(page, (0, 0), grid.title, bold=True)
    book.write_prose(page, 1, grid.headings, [w - 3 for w in widths], **HEADING, align="center")
    page.freeze_panes(2, 0)
    page.repeat_rows(1)
    for row, cells in enumerate(grid.rows, start=2):
        for column, (value, spec, verdict) in enumerate(cells):
            style = {"num_format": _number_format(value, spec), "align": "right"} if spec else _TEXT
            colour = _VERDICT_COLOURS.get(verdict, "black")
            book.write(page, (row, column), value, **style, font_color=colour, valign="top")


def _number_format(value: object, spec: str) -> str:
    """Return Excel's format. It has none for significant digits, so they become decimals."""
    if spec.endswith("g") and isinstance(value, float):
        digits, _, exponent = format(value, spec).partition("e")
        decimals = len(digits.partition(".")[2])
        if exponent:
            return f"0.{'0' * decimals}".rstrip(".") + "E+00"
        spec = f".{decimals}f"
    if not (fixed := re.fullmatch(r",?\.(\d+)([f%])", spec)):
        return "General"
    return f"#,##0.{'0' * int(fixed[1])}".rstrip(".") + fixed[2].strip("f")
