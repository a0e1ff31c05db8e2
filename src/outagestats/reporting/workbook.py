"""Writes the analysts' workbook: the year's interruptions, the main marts, and the rows to mend."""

from typing import Any

import pandas as pd
import pyarrow as pa
from xlsxwriter.worksheet import Worksheet

from outagestats.language import say, term
from outagestats.reporting import interruptions_sheet
from outagestats.reporting.consumer_year import read_consumers_sheet
from outagestats.reporting.content.answers import title_block
from outagestats.reporting.content.basis import rule_sentences
from outagestats.reporting.excel import HEADING, Book
from outagestats.reporting.figures import Figures
from outagestats.reporting.sheets import OPTIONAL_TABLES, TABLES, Sheet, read_sheet
from outagestats.warehouse import catalogue
from outagestats.warehouse.catalogue import Column

_PROSE = ("reason", "grounds", "message", "row_text", "detail", "fine_leaves_out")
_UNIT_FORMATS = {"kWh": "#,##0.0", "kVA": "#,##0.0", "USD": "#,##0"}
_SIX_DECIMALS = ("rate_", "adds_", "network_")
_GUIDE_WIDTHS = (26, 90, 10, 30)
_PROSE_WIDTH, _WIDEST, _NARROWEST = 70, 45, 15
_HEADING_HEIGHT_PT = 48


def make_workbook(figures: Figures) -> bytes:
    """Return the workbook as an Excel file."""
    book = Book(f"{say('Figures for analysts')} {figures.month:%Y-%m}", figures.month)
    sheets = [
        interruptions_sheet.read_interruptions(figures.warehouse),
        *(read_sheet(figures.warehouse, table, where) for table, where in TABLES.items()),
    ]
    optional = [
        read_consumers_sheet(figures.warehouse, figures.month),
        *(read_sheet(figures.warehouse, table, "true") for table in OPTIONAL_TABLES),
    ]
    # After the other marts, and before the lists of corrections and problems.
    at = next(at for at, sheet in enumerate(sheets) if sheet.table.startswith("audit."))
    sheets[at:at] = [sheet for sheet in optional if sheet and len(sheet.rows)]
    _write_guide(book, figures, sheets)
    for sheet in sheets:
        _write_sheet(book, sheet)
    _write_dictionary(book, sheets)
    return book.finish()


def make_one_sheet_workbook(sheet: Sheet, notes: list[str]) -> bytes:
    """Return an Excel file with one of the workbook's sheets, and notes on what it holds."""
    book = Book(sheet.title)
    _write_sheet(book, sheet)
    page = book.add_sheet(say("Read me"), [_PROSE_WIDTH])
    for row, note in enumerate(notes):
        book.write_prose(page, row, [note], [_PROSE_WIDTH])
    return book.finish()


def _write_sheet(book: Book, sheet: Sheet) -> None:
    titles = sheet.headings
    widths = [_width(sheet.rows[column.name], column) for column in sheet.columns]
    is_for_clerk = sheet.key == "rejections"
    if sheet.key == interruptions_sheet.KEY:
        page = _add_page(book, sheet.title, widths)
        book.add_table(page, term("sheet", sheet.key), titles, len(sheet.rows))
        page.freeze_panes(1, 2)
    elif is_for_clerk:
        titles += [say("Corrected?"), say("Notes")]
        page = _add_list(book, sheet.title, titles, [*widths, _NARROWEST, _WIDEST], len(sheet.rows))
    else:
        page = _add_list(book, sheet.title, titles, widths, len(sheet.rows))
        page.freeze_panes(1, 2 if "scope" in sheet.rows else 0)
    cells = pa.Table.from_pandas(sheet.rows, preserve_index=False)
    book.write_rows(page, cells, widths, list(map(_style, sheet.columns)))
    if sheet.why_empty:
        page.insert_textbox("A3", sheet.why_empty, {"width": 620, "height": 64})
    elif is_for_clerk:
        choices = {"validate": "list", "source": [term("value", "yes"), term("value", "no")]}
        page.data_validation(1, len(sheet.columns), len(sheet.rows), len(sheet.columns), choices)


def _add_page(book: Book, name: str, widths: list[int]) -> Worksheet:
    page = book.add_sheet(name, widths)
    page.set_row(0, _HEADING_HEIGHT_PT)
    page.freeze_panes(1, 0)
    page.repeat_rows(0)
    return page


def _add_list(book: Book, name: str, titles: list[str], widths: list[int], rows: int) -> Worksheet:
    page = _add_page(book, name, widths)
    page.write_row(0, 0, titles, book.format(**HEADING))
    page.autofilter(0, 0, rows, len(titles) - 1)
    return page


def _width(values: pd.Series, column: Column) -> int:
    if column.name in _PROSE:
        return _PROSE_WIDTH
    if column.type != "varchar":
        return _NARROWEST + 2
    return min(max([_NARROWEST, *(len(text) + 4 for text in values.dropna().unique())]), _WIDEST)


def _style(column: Column) -> dict[str, Any]:
    """Choose a column's format. Excel shows numbers with the marks of the reader's region."""
    if column.type in ("varchar", "boolean"):
        return {"text_wrap": column.name in _PROSE, "valign": "top", "align": "left", "indent": 1}
    if column.type in ("date", "timestamp"):
        pattern = term("excel_format", "day" if column.name == "made_on" else column.type)
    elif column.unit == "0 to 1":
        pattern = "0.0000%" if column.name == "asai" else "0.0%"
    elif column.name.startswith(_SIX_DECIMALS):
        pattern = "#,##0.000000"
    elif column.type == "double":
        pattern = _UNIT_FORMATS.get(column.unit, "#,##0.0000")
    else:
        pattern = "0"
    return {"num_format": pattern, "valign": "top"}


def _write_guide(book: Book, figures: Figures, sheets: list[Sheet]) -> None:
    page = book.add_sheet(say("Read me"), _GUIDE_WIDTHS)
    about = title_block(figures) | {"title": say("Figures for analysts")}
    for row, text in enumerate(about.values()):
        book.write(page, (row, 0), text, bold=not row)
    row = len(about) + 1
    titles = [say("Sheet"), say("Holds"), say("Rows"), say("Table in the warehouse")]
    page.write_row(row, 0, titles, book.format(**HEADING))
    for sheet in sheets:
        row += 1
        remarks = dict.fromkeys([term("holds", sheet.key), sheet.limit, sheet.why_empty])
        cells = [sheet.title, " ".join(filter(None, remarks)), len(sheet.rows), sheet.table]
        book.write_prose(page, row, cells, _GUIDE_WIDTHS)
    notes = [
        say("An empty cell is unknown or does not apply. It is never 0."),
        say("Running this month again replaces this file: save your notes under another name."),
        *rule_sentences(figures),
    ]
    for position, note in enumerate(notes, start=row + 2):
        book.write_prose(page, position, ["", note], _GUIDE_WIDTHS)


def _write_dictionary(book: Book, sheets: list[Sheet]) -> None:
    rows = [
        (sheet.title, heading, f"{sheet.table}.{column.name}")
        for sheet in sheets
        for heading, column in zip(sheet.headings, sheet.columns, strict=True)
        if column in catalogue.tables()[sheet.table].columns
    ]
    titles = [say("Sheet"), say("Heading"), say("Column in the warehouse")]
    page = _add_list(book, say("Columns"), titles, [26, 45, 55], len(rows))
    for position, row in enumerate(rows, start=1):
        page.write_row(position, 0, row)
