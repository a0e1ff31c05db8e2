"""Writes the analysts' workbook: a sheet for each main mart, and the rows to be corrected."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd
from xlsxwriter.worksheet import Worksheet

from outagestats.language import say, term, terms
from outagestats.language.stored import translated_column
from outagestats.reporting.content.answers import title_block
from outagestats.reporting.content.basis import rule_sentences
from outagestats.reporting.excel import HEADING, Book
from outagestats.reporting.figures import RECENT_RESTATEMENTS, THIS_MONTH, UP_TO_THIS_MONTH, Figures
from outagestats.reporting.wording import only_the_first
from outagestats.warehouse import catalogue
from outagestats.warehouse.catalogue import Column
from outagestats.warehouse.reader import Reader

# Excel's files are slow to write, so long tables are left to the CSV and Parquet exports.
MOST_ROWS = 10_000
_TABLES = {
    "marts.compliance": UP_TO_THIS_MONTH,
    "marts.indices": UP_TO_THIS_MONTH,
    "marts.fines": UP_TO_THIS_MONTH,
    "marts.forecast": "true",
    "marts.causes": THIS_MONTH,
    "marts.indices_by_origin": THIS_MONTH,
    "marts.failure_rates": "true",
    "marts.predicted_indices": "true",
    "marts.largest_interruptions": "true",
    "audit.rejections": "true",
    "audit.findings": "true",
    "audit.restatements": RECENT_RESTATEMENTS,
    "audit.assumptions": "true",
}
_PROSE = ("reason", "grounds", "message", "row_text")
_TERMS = (
    *("scope", "period", "metric", "verdict", "origin", "cause_group", "equipment_class", "method"),
    *("feeder_class", "class_source", "scenario", "exposure_unit", "rate_source", "ens_basis"),
    *("rate_against_typical", "field"),
)
_UNIT_FORMATS = {"kWh": "#,##0.0", "kVA": "#,##0.0", "USD": "#,##0"}
_GUIDE_WIDTHS = (26, 90, 10, 30)
_PROSE_WIDTH, _WIDEST, _NARROWEST = 70, 45, 15
_HEADING_HEIGHT_PT = 48


class _Sheet(NamedTuple):
    """The rows of one table. `key` is its name without the schema, and its code in the terms.

    `limit` says how the rows were cut short, and `why_empty` why there are none, if that is so.
    """

    table: str
    key: str
    title: str
    columns: list[Column]
    rows: pd.DataFrame
    limit: str
    why_empty: str


def make_workbook(figures: Figures) -> bytes:
    """Return the workbook as an Excel file."""
    book = Book(f"{say('Figures for analysts')} {figures.month:%Y-%m}", figures.month)
    sheets = [_read_sheet(figures.warehouse, table, where) for table, where in _TABLES.items()]
    _write_guide(book, figures, sheets)
    for sheet in sheets:
        _write_sheet(book, sheet)
    _write_dictionary(book, sheets)
    return book.finish()


def _read_sheet(warehouse: Reader, table: str, where: str) -> _Sheet:
    """Read a table in words. Of a monthly one, take the newest whole months that fit."""
    spec, key = catalogue.tables()[table], table.partition(".")[2]
    file = f"{key}.csv"
    columns = [column for column in spec.shown_columns if column.name != "code"]
    order = ", ".join("scope != 'network', scope" if k == "scope" else k for k in spec.key)
    count = warehouse.value(f"select count(*) from {table} where {where}")
    if where == UP_TO_THIS_MONTH:
        rows = warehouse.frame(
            f"from {table} where {where} qualify {THIS_MONTH} "
            f"or count(*) over (order by month desc) <= {MOST_ROWS} order by month desc, {order}"
        )
        first_month = rows["month"].min()
        limit = say("Only from {month:month}; all is in {file}.", month=first_month, file=file)
    else:
        # A mart's size follows the feeders; only the lists of problems can be endless.
        most = f"limit {MOST_ROWS}" if table.startswith("audit.") else ""
        rows = warehouse.frame(f"from {table} where {where} order by {order} {most}")
        limit = only_the_first(len(rows), count, file)
    for name in spec.message_columns:
        rows[name] = translated_column(rows, name)
    for column in columns:
        if words := _words_for(column):
            rows[column.name] = [words.get(value, value) for value in rows[column.name].tolist()]
    if "scope" in rows:
        is_network = rows["scope"] == term("scope", "network")
        rows["scope_id"] = rows["scope_id"].mask(is_network, rows["scope"])
    limit = limit if len(rows) < count else ""
    why_empty = "" if len(rows) else terms("empty").get(key, say("No rows."))
    return _Sheet(table, key, term("sheet", key), columns, rows, limit, why_empty)


def _words_for(column: Column) -> Mapping[Any, str]:
    """Return the word for each value of a column that holds codes or booleans."""
    if column.type == "boolean":
        return {True: term("value", "yes"), False: term("value", "no")}
    section = "verdict" if "verdict" in column.name else column.name
    return terms(section) if section in _TERMS else {}


def _write_sheet(book: Book, sheet: _Sheet) -> None:
    titles = [terms("column")[column.name] for column in sheet.columns]
    widths = [_width(sheet.rows[column.name], column) for column in sheet.columns]
    is_for_clerk = sheet.key == "rejections"
    if is_for_clerk:
        titles += [say("Corrected?"), say("Notes")]
        widths += [_NARROWEST, _WIDEST]
    page = _add_list(book, sheet.title, titles, widths, len(sheet.rows))
    page.freeze_panes(1, 2 if "scope" in sheet.rows else 0)
    for position, column in enumerate(sheet.columns):
        style = _style(column)
        for row, value in enumerate(sheet.rows[column.name].tolist(), start=1):
            book.write(page, (row, position), value, **style)
    if sheet.why_empty:
        page.insert_textbox("A3", sheet.why_empty, {"width": 620, "height": 44})
    elif is_for_clerk:
        choices = {"validate": "list", "source": [term("value", "yes"), term("value", "no")]}
        page.data_validation(1, len(sheet.columns), len(sheet.rows), len(sheet.columns), choices)


def _add_list(book: Book, name: str, titles: list[str], widths: list[int], rows: int) -> Worksheet:
    page = book.add_sheet(name, widths)
    page.set_row(0, _HEADING_HEIGHT_PT)
    page.write_row(0, 0, titles, book.format(**HEADING))
    page.autofilter(0, 0, rows, len(titles) - 1)
    page.freeze_panes(1, 0)
    page.repeat_rows(0)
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
        pattern = term("excel_format", column.type)
    elif column.unit == "0 to 1":
        pattern = "0.0000%" if column.name == "asai" else "0.0%"
    elif column.name.startswith("rate_"):
        pattern = "#,##0.000000"
    elif column.type == "double":
        pattern = _UNIT_FORMATS.get(column.unit, "#,##0.0000")
    else:
        pattern = "0"
    return {"num_format": pattern, "valign": "top"}


def _write_guide(book: Book, figures: Figures, sheets: list[_Sheet]) -> None:
    page = book.add_sheet(say("Read me"), _GUIDE_WIDTHS)
    about = title_block(figures) | {"title": say("Figures for analysts")}
    for row, text in enumerate(about.values()):
        book.write(page, (row, 0), text, bold=not row)
    row = len(about) + 1
    titles = [say("Sheet"), say("Holds"), say("Rows"), say("Table in the warehouse")]
    page.write_row(row, 0, titles, book.format(**HEADING))
    for sheet in sheets:
        row += 1
        holds = " ".join(filter(None, [term("holds", sheet.key), sheet.limit, sheet.why_empty]))
        cells = [sheet.title, holds, len(sheet.rows), sheet.table]
        book.write_prose(page, row, cells, _GUIDE_WIDTHS)
    notes = [
        say("An empty cell is unknown or does not apply. It is never 0."),
        say("Running this month again replaces this file: save your notes under another name."),
        *rule_sentences(figures),
    ]
    for position, note in enumerate(notes, start=row + 2):
        book.write_prose(page, position, ["", note], _GUIDE_WIDTHS)


def _write_dictionary(book: Book, sheets: list[_Sheet]) -> None:
    rows = [
        (sheet.title, term("column", column.name), f"{sheet.table}.{column.name}")
        for sheet in sheets
        for column in sheet.columns
    ]
    titles = [say("Sheet"), say("Heading"), say("Column in the warehouse")]
    page = _add_list(book, say("Columns"), titles, [26, 45, 55], len(rows))
    for position, row in enumerate(rows, start=1):
        page.write_row(position, 0, row)
