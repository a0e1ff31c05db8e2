"""Settles whether 1.013 is about one or about a thousand."""

from collections.abc import Iterator, Sequence

from outagestats.common.errors import OutagestatsError
from outagestats.ingest.tables.suggestions import Choice
from outagestats.ingest.tables.table import Table
from outagestats.ingest.values.decisions import Grounds, ambiguous_cell
from outagestats.ingest.values.numbers import NumberReadings, read_numbers
from outagestats.language import Message
from outagestats.settings import DecimalMark, LayoutEntry

Readings = dict[str, NumberReadings]
_ROWS_SAMPLED = 10_000


def settle_mark(
    table: Table, column: str, own: Readings, all_sheets: Sequence[Readings], entry: LayoutEntry
) -> tuple[DecimalMark, Grounds] | None:
    """Return a column's decimal mark and its grounds; None with no evidence, or some for both."""
    if entry.decimal_mark:
        return entry.decimal_mark, "settings"
    for grounds, readings in _evidence(table, column, own, all_sheets):
        marks = {mark for reading in readings for mark in reading.proven_marks}
        if marks:
            return (marks.pop(), grounds) if len(marks) == 1 else None
    return None


def unsettled_mark(table: Table, column: str, readings: NumberReadings) -> OutagestatsError:
    """Return the refusal of a column whose decimal mark nothing settles."""
    at = int(readings.is_ambiguous.argmax())
    low, high = sorted((readings.with_point[at], readings.with_comma[at]))
    setting = Choice("decimal_mark = ", ['","', '"."'])
    meanings = Message("{low:g} or {high:g}", low=low, high=high)
    return ambiguous_cell(table, column, at, meanings, setting)


def _evidence(
    table: Table, column: str, own: Readings, all_sheets: Sequence[Readings]
) -> Iterator[tuple[Grounds, list[NumberReadings]]]:
    yield "other_rows", [own[column]]
    yield "other_columns", list(own.values())
    yield "other_sheets", [reading for sheet in all_sheets for reading in sheet.values()]
    # In a workbook, a number is text precisely when its mark was not the spreadsheet's. And a
    # file with semicolons comes from a decimal-comma Excel, even if it says 13.8 kV.
    if lines := table.grid.lines:
        rows = table.data_rows[:_ROWS_SAMPLED]
        unused = table.grid.text.loc[rows, table.headings.unused_positions]
        readings = [read_numbers(cells.dropna()) for _, cells in unused.items()]
        if lines.delimiter == ";":
            readings = [reading for reading in readings if reading.proven_marks != {"."}]
        yield "other_columns", [reading for reading in readings if reading.is_number.all()]
