"""Reads the values of corrections as a log's cells are read.

One column holds values of every kind, so each is first put under the field that it is for.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta

import numpy as np
import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.ingest.corrections.correction import Cell
from outagestats.ingest.fields import kind_of
from outagestats.ingest.tables.placeholders import without_placeholders
from outagestats.ingest.tables.suggestions import either, how_to_set, with_alternatives
from outagestats.ingest.tables.table import Table
from outagestats.ingest.values.decisions import Decision
from outagestats.ingest.values.reader import read_values
from outagestats.ingest.values.time_formats import Moment, read_moment, read_time
from outagestats.language import Message
from outagestats.settings import DateOrder, LayoutEntry

VALUE_COLUMNS = ("value", "old_value")
EPOCH = datetime(1970, 1, 1)
_ON_CALENDAR_US = (-6.2e16, 2.53e17)

# By column of corrections.csv, and row. A cell that cannot be read is left out.
Cells = dict[tuple[str, int], Cell]


def under_fields(table: Table, column: str, fields: pd.Series) -> pd.DataFrame:
    """Return a column's cells, each under its row's field. A placeholder such as - is blank."""
    cells = table.texts([column])[column]
    spread = {
        field: without_placeholders(cells.where(fields == field), field)
        for field in fields.dropna().unique()
    }
    return pd.DataFrame(spread, index=table.text.index)


def read_amounts(
    table: Table, texts: dict[str, pd.DataFrame], entry: LayoutEntry
) -> tuple[Cells, list[Decision]]:
    """Read the numbers, flags and durations among `texts`, which `under_fields` made."""
    tables = []
    for column, cells in texts.items():
        fields = [name for name in cells if kind_of(str(name)) not in ("text", "date", "time")]
        at = table.headings.matches.get(column)
        matches = table.headings.matches | {str(name): at for name in fields if at}
        headings = replace(table.headings, matches=matches)
        tables.append(replace(table, headings=headings, text=cells[fields], units={}))

    amounts: Cells = {}
    decisions = []
    for column, values in zip(texts, read_values(tables, entry), strict=True):
        decisions += values.decisions
        for field, numbers in (dict(values.numbers.items()) | values.durations_us).items():
            for row, number in pd.Series(numbers, table.text.index).dropna().items():
                amounts[column, int(str(row))] = _typed_amount(str(field), number)
    return amounts, decisions


def _typed_amount(field: str, number: float) -> Cell:
    if kind_of(field) == "duration":
        # Far beyond any real one, and within the calendar.
        return timedelta(microseconds=float(np.clip(number, -1e17, 1e17)))
    return bool(number) if kind_of(field) == "flag" else float(number)


def read_moment_cell(text: str, field: str, order: DateOrder) -> datetime | date | time | None:
    """Read a date, a time of day or both. None if it is none of these, or is not local time."""
    moment = _moment(text, field)
    day_us = getattr(moment, order)
    has_day = _ON_CALENDAR_US[0] < day_us < _ON_CALENDAR_US[1]
    if not math.isnan(moment.offset) or (moment.has_day and not has_day):
        return None
    clock = timedelta(microseconds=moment.clock) if moment.has_clock else None
    if not has_day:
        return None if clock is None else (EPOCH + clock).time()
    midnight = EPOCH + timedelta(microseconds=day_us)
    return midnight.date() if clock is None else midnight + clock


def possible_orders(
    table: Table, dates: Sequence[tuple[int, str]], entry: LayoutEntry
) -> tuple[list[DateOrder], OutagestatsError | None]:
    """Return the orders in which the dates may be written; with two, also a refusal that says so.

    `dates` has each cell's row and text. A log's dates lie close together, which tells their order.
    Those of corrections need not, so only a date that one order cannot read is evidence.
    """
    if entry.date_order:
        return [entry.date_order], None
    moments = [(row, text, read_moment(text)) for row, text in dates]
    day_first = sum(math.isnan(m.mdy) and not math.isnan(m.dmy) for *_, m in moments)
    month_first = sum(math.isnan(m.dmy) and not math.isnan(m.mdy) for *_, m in moments)
    in_doubt = next(((row, text) for row, text, m in moments if abs(m.dmy - m.mdy) > 0), None)
    if day_first != month_first or not in_doubt:
        return ["mdy" if month_first > day_first else "dmy"], None

    row, text = in_doubt
    orders: list[DateOrder] = ["dmy", "mdy"]
    days = [f"{read_moment_cell(text, 'started_at', order):%Y-%m-%d}" for order in orders]
    cause = Message(
        "'{cell}' could be {meanings}, and neither this file nor the logs settle it.",
        cell=text,
        meanings=either(days),
    )
    remedy = Message(
        "Write the year first, or say which. {how}",
        how=how_to_set(table.grid.file, [with_alternatives('date_order = "dmy"', ['"mdy"'])]),
    )
    return orders, OutagestatsError(table.grid.place(row), cause, remedy)


def _moment(text: str, field: str) -> Moment:
    return read_time(text) if kind_of(field) == "time" else read_moment(text)
