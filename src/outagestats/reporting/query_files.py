"""Writes the result of a query as a CSV file or a workbook, for Excel to open."""

from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from outagestats.common.errors import OutagestatsError
from outagestats.language import Message, say, term
from outagestats.reporting.asked_files import check_new_file, write_together
from outagestats.reporting.csv_text import excel_csv, is_number, is_text
from outagestats.reporting.excel import HEADING, Book
from outagestats.reporting.sheet_rows import MOST_CELL_CHARACTERS, MOST_SHEET_ROWS

_MOST_COLUMNS = 16_384
# A sheet's XML must stay under 2 GiB. This allows for the tags around each cell.
_MOST_SHEET_BYTES, _TAG_BYTES_PER_CELL = 1.5e9, 80
_MOST_EXACT_DIGITS = 15
_NARROWEST, _WIDEST, _DATE_WIDTH = 10, 60, 20


def check_query_file(path: Path, *, may_overwrite: bool) -> None:
    """Refuse a path that is neither .csv nor .xlsx, or one that may not be replaced."""
    check_new_file(path, [".csv", ".xlsx"], may_overwrite=may_overwrite)


def write_query_file(table: pa.Table, path: Path) -> None:
    """Write a query's rows in the format that the path's ending names."""
    if path.suffix.lower() == ".csv":
        write_together({path: excel_csv(table)})
    else:
        _refuse_what_excel_would_cut(table, path)
        write_together({path: _workbook(table, path.stem)})


def _refuse_what_excel_would_cut(table: pa.Table, path: Path) -> None:
    rows, columns = table.shape
    size_bytes = table.nbytes + rows * columns * _TAG_BYTES_PER_CELL
    if rows > MOST_SHEET_ROWS or columns > _MOST_COLUMNS or size_bytes > _MOST_SHEET_BYTES:
        cause = Message(
            "would have {rows:,} rows of {columns:,} {columns:column|columns}, too much for a "
            "sheet of Excel.",
            rows=rows,
            columns=columns,
        )
        remedy = Message("Ask for fewer rows or columns, or write a .csv file.")
        raise OutagestatsError(path, cause, remedy)
    for name, column in zip(table.column_names, table.columns, strict=True):
        if is_text(column.type) and (row := _first_long_text(column)):
            cause = Message(
                "row {row} of column '{column}' has a text of over {most:,} characters, which a "
                "cell of Excel cannot hold.",
                row=row,
                column=name,
                most=MOST_CELL_CHARACTERS,
            )
            remedy = Message("Shorten it in the query with left(), or write a .csv file.")
            raise OutagestatsError(path, cause, remedy)


def _first_long_text(column: pa.ChunkedArray) -> int:
    """Return the row, from 1, of the first text that is too long for a cell; 0 if none is."""
    if (pc.max(pc.binary_length(column)).as_py() or 0) <= MOST_CELL_CHARACTERS:
        return 0
    # Excel counts a character outside the basic plane as two.
    doubles = pc.count_substring_regex(column, r"[\x{10000}-\x{10ffff}]")
    is_long = pc.greater(pc.add(pc.utf8_length(column), doubles), MOST_CELL_CHARACTERS)
    return int(pc.index(is_long, True).as_py()) + 1


def _workbook(table: pa.Table, title: str) -> bytes:
    table = pa.table(list(map(_with_every_digit, table.columns)), table.column_names)
    book = Book(title)
    sheet = book.add_sheet(say("Query"), [])
    for at, name in enumerate(table.column_names):
        book.write(sheet, (0, at), name, **HEADING)
    sheet.autofilter(0, 0, table.num_rows, table.num_columns - 1)
    sheet.freeze_panes(1, 0)
    widths = list(map(_width, table.column_names, table.columns))
    book.write_rows(sheet, table, widths, list(map(_style, table.schema.types)))
    return book.finish()


def _with_every_digit(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Make text of a column of whole numbers if Excel would round one, as it would a long id."""
    kind = column.type
    if pa.types.is_integer(kind) or (pa.types.is_decimal(kind) and kind.scale == 0):
        extremes = pc.min_max(column).as_py().values()
        if any(abs(extreme or 0) >= 10**_MOST_EXACT_DIGITS for extreme in extremes):
            return column.cast(pa.string())
    return column


def _width(name: str, column: pa.ChunkedArray) -> int:
    longest = _DATE_WIDTH if pa.types.is_temporal(column.type) else _NARROWEST
    if is_text(column.type):
        longest = pc.max(pc.utf8_length(column)).as_py() or 0
    elif is_number(column.type):
        longest = _MOST_EXACT_DIGITS
    return min(max(_NARROWEST, longest + 2, len(name) + 4), _WIDEST)


def _style(kind: pa.DataType) -> dict[str, Any]:
    if pa.types.is_date(kind):
        return {"num_format": term("excel_format", "day")}
    if pa.types.is_timestamp(kind):
        return {"num_format": term("excel_format", "day") + " hh:mm:ss"}
    if pa.types.is_temporal(kind):
        return {"num_format": "[h]:mm:ss"}
    return {"num_format": "0"} if pa.types.is_integer(kind) else {}
