"""Puts the rows of a long table into a workbook, a column at a time.

XlsxWriter takes 13 s for 40,000 interruptions, as it handles each cell in Python. So it writes all
of a sheet but its rows, whose XML is made here with Arrow and put into the finished file.
"""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple
from xml.sax.saxutils import escape

import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter.utility import xl_col_to_name

from outagestats.reporting.csv_text import as_text, is_number

MOST_SHEET_ROWS = 1_048_575
MOST_CELL_CHARACTERS = 32_767
_ROWS_PER_PIECE = 10_000
_DAY_US = 86_400e6
_EXCEL_EPOCH = date(1899, 12, 30)
_UNIX_EPOCH_DAY = (date(1970, 1, 1) - _EXCEL_EPOCH).days
# Excel has no earlier date but for two months in which it is a day out, and no later one.
_FIRST_DAY, _LAST_DAY = ((day - _EXCEL_EPOCH).days for day in (date(1900, 3, 1), date.max))
# What XML cannot hold is written _x0001_, so a text that looks like that is escaped too.
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class SheetRows(NamedTuple):
    """The rows under a sheet's one row of headings, with the index of each column's format."""

    table: pa.Table
    format_indices: Sequence[int]


def with_rows(workbook: bytes, rows_by_sheet: Mapping[int, SheetRows]) -> bytes:
    """Return a workbook's file with rows added to its sheets, which are counted from 0."""
    parts = {f"xl/worksheets/sheet{at + 1}.xml": rows for at, rows in rows_by_sheet.items()}
    content = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as source,
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=2) as target,
    ):
        for name in source.namelist():
            # A part that is opened by name gets a fixed date, so a rerun gives the same bytes.
            with target.open(name, "w") as part:
                xml = source.read(name)
                part.writelines(_filled_sheet(xml, parts[name]) if name in parts else [xml])
    return content.getvalue()


def _filled_sheet(xml: bytes, rows: SheetRows) -> Iterator[bytes]:
    head, end_tag, tail = xml.partition(b"</sheetData>")
    width = re.search(rb'<dimension ref="(?:A1:)?([A-Z]+)1"', head)
    assert width, "the sheet must have one row of headings, and no other"
    last_cell = b"%s%d" % (width[1], rows.table.num_rows + 1)
    yield head.replace(width[0], b'<dimension ref="A1:%s"' % last_cell, 1)
    first_row = 2
    for batch in rows.table.to_batches(_ROWS_PER_PIECE):
        numbers = pa.array(range(first_row, first_row + len(batch))).cast(pa.string())
        cells = [
            _joined(f'<c r="{xl_col_to_name(at)}', numbers, f'" s="{style}"', _contents(column))
            for at, (column, style) in enumerate(
                zip(batch.columns, rows.format_indices, strict=True)
            )
        ]
        filled = (cell.fill_null("") for cell in cells)
        yield "".join(_joined('<row r="', numbers, '">', *filled, "</row>").to_pylist()).encode()
        first_row += len(batch)
    yield end_tag + tail


def _contents(column: pa.Array) -> pa.Array:
    """Return the end of each cell's XML, from its type on. NULL is a cell that is left out."""
    kind = column.type
    if pa.types.is_boolean(kind):
        return _joined(' t="b"><v>', column.cast(pa.int8()).cast(pa.string()), "</v></c>")
    if is_number(kind):
        numbers = _number_cells(column)
        if not pa.types.is_floating(kind):
            return numbers
        # Unlike a text or a blank, an error cannot be passed over by a sum.
        return pc.if_else(pc.is_finite(column), numbers, ' t="e"><v>#NUM!</v></c>')
    if pa.types.is_time(kind) or pa.types.is_duration(kind):
        return _number_cells(_days(column))
    if pa.types.is_date(kind) or pa.types.is_timestamp(kind):
        days = pc.add(_days(column), _UNIX_EPOCH_DAY)
        is_held = pc.and_(pc.greater_equal(days, _FIRST_DAY), pc.less(days, _LAST_DAY + 1))
        others = _text_cells(pc.if_else(is_held, None, column))
        return pc.if_else(is_held, _number_cells(days), others)
    return _text_cells(column)


def _days(column: pa.Array) -> pa.Array:
    """Return dates as days from 1970, and times and durations as parts of a day."""
    kind = column.type
    if pa.types.is_date32(kind):
        return column.cast(pa.int32()).cast(pa.float64())
    per_day = _DAY_US * {"s": 1e-6, "ms": 1e-3, "us": 1, "ns": 1e3}[kind.unit]
    return pc.divide(column.cast(pa.int64()).cast(pa.float64(), safe=False), per_day)


def _number_cells(numbers: pa.Array) -> pa.Array:
    return _joined("><v>", numbers.cast(pa.string()), "</v></c>")


def _text_cells(column: pa.Array) -> pa.Array:
    """Write each distinct text once. A cell of this type is never a formula."""
    encoded = as_text(column).dictionary_encode()
    cells = [
        f' t="inlineStr"><is><t xml:space="preserve">{_escaped(text)}</t></is></c>'
        if text
        else None
        for text in encoded.dictionary.to_pylist()
    ]
    return pa.array(cells, pa.string()).take(encoded.indices)


def _escaped(text: str) -> str:
    # Excel counts a character outside the basic plane as two, and rejects a longer cell.
    if len(text) > MOST_CELL_CHARACTERS // 2:
        text = text.encode("utf-16-le")[: 2 * MOST_CELL_CHARACTERS].decode("utf-16-le", "ignore")
    return escape(_NOT_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text))


def _joined(*parts: pa.Array | str) -> pa.Array:
    return pc.binary_join_element_wise(*parts, "")
