"""Types a table's cells, settling the decimal mark and the date order from evidence."""

from dataclasses import dataclass
from typing import get_args

import numpy as np
import pandas as pd

from outagestats.errors import OutagestatsError
from outagestats.ingest.fields import Kind, kind_of
from outagestats.ingest.folding import fold
from outagestats.ingest.tables.table import Table
from outagestats.ingest.values import times
from outagestats.ingest.values.numbers import Floats, Mask, NumberReadings, read_numbers
from outagestats.settings import DateOrder, DecimalMark, LayoutEntry
from outagestats.workspace import SETTINGS_NAME

_FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "si", "s", "x", "verdadero"), 1.0),
    **dict.fromkeys(("false", "no", "n", "falso"), 0.0),
}
_DURATION_UNITS_US = {"duration_h": times.HOUR_US, "duration_min": times.MINUTE_US}
# An order wins when it fails on under a tenth as many dates as its rival: those are slips.
_EVIDENCE_RATIO = 10


@dataclass(frozen=True)
class Decision:
    """How something that a file leaves open was read, and on what grounds."""

    field: str
    subject: str
    choice: str
    grounds: str


@dataclass(frozen=True)
class Values:
    """The columns of a table that are not text.

    Attributes:
        numbers: NaN where blank or unreadable. Dates, times and durations are microseconds.
        has_clock: For each date column, the cells that also give a time of day.
    """

    numbers: pd.DataFrame
    has_clock: dict[str, Mask]
    decisions: list[Decision]


def read_values(table: Table, entry: LayoutEntry) -> Values:
    def columns_of(*kinds: Kind) -> list[str]:
        return [name for name in table.text.columns if kind_of(name) in kinds]

    def is_typed(name: str) -> Mask:
        return table.is_typed[name].to_numpy(dtype=bool)

    decisions = []
    columns: dict[str, Floats] = {}

    readings = {
        name: read_numbers(table.text[name], is_typed(name))
        for name in columns_of("number", "count", "duration")
    }
    readings |= {name: readings[name].whole_numbers_first() for name in columns_of("count")}
    file_mark = _only({mark for column in readings.values() for mark in column.proven_marks})
    for name, column in readings.items():
        mark: DecimalMark = "."
        if column.is_ambiguous.any():
            mark, grounds = _settle_mark(table, name, column, file_mark, entry)
            decisions.append(Decision(name, "decimal mark", mark, grounds))
        columns[name] = column.values(mark)

    for name in columns_of("duration"):
        counted_us = np.round(columns[name] * _DURATION_UNITS_US[name])
        text = table.text[name]
        # Under a heading in minutes, 12:30 could as well be minutes and seconds.
        clocks = text.where(text.str.count(":") == 2) if name == "duration_min" else text
        columns[name] = np.where(
            np.isnan(counted_us), times.read_clock_durations(clocks), counted_us
        )
    for name in columns_of("time"):
        columns[name] = times.read_times_of_day(table.text[name], is_typed(name))
    for name in columns_of("flag"):
        flags = {text: _read_flag(text) for text in table.text[name].dropna().unique()}
        columns[name] = table.text[name].map(flags).to_numpy(dtype=float)

    dates = {name: times.read_dates(table.text[name]) for name in columns_of("date")}
    if dates:
        order, evidence = _settle_order(table, dates, entry)
        columns |= {name: column.by_order[order] for name, column in dates.items()}
        if evidence:
            decisions += [Decision(name, "date order", order, evidence) for name in dates]

    return Values(
        pd.DataFrame(columns, index=table.text.index),
        {name: column.has_clock for name, column in dates.items()},
        decisions,
    )


def _read_flag(text: str) -> float:
    number = text.replace(",", ".")
    if number.replace(".", "", 1).isdecimal():
        return float(number) if float(number) in (0, 1) else np.nan
    return _FLAGS.get(fold(text), np.nan)


def _only(marks: set[DecimalMark]) -> DecimalMark | None:
    return next(iter(marks)) if len(marks) == 1 else None


def _settle_mark(
    table: Table,
    name: str,
    column: NumberReadings,
    file_mark: DecimalMark | None,
    entry: LayoutEntry,
) -> tuple[DecimalMark, str]:
    if entry.decimal_mark:
        return entry.decimal_mark, "the settings"
    if own_mark := _only(column.proven_marks):
        return own_mark, "the column's other rows"
    if file_mark:
        return file_mark, "the file's other columns"
    at = int(column.is_ambiguous.argmax())
    low, high = sorted((column.with_point[at], column.with_comma[at]))
    raise _ambiguous(table, name, at, f"{low:g} or {high:g}", 'decimal_mark = ","    # or "."')


def _settle_order(
    table: Table, dates: dict[str, times.DateReadings], entry: LayoutEntry
) -> tuple[DateOrder, str | None]:
    """One order for all date columns, with its grounds; none where the order does not matter."""
    if entry.date_order:
        return entry.date_order, "the settings"
    orders: tuple[DateOrder, ...] = get_args(DateOrder)
    readings = np.array([[column.by_order[o] for column in dates.values()] for o in orders])
    is_read = ~np.isnan(readings)
    failures = (~is_read & is_read.any(axis=0)).sum(axis=(1, 2))
    is_plausible = failures <= failures.min() * _EVIDENCE_RATIO
    usual = table.headings.layout.date_order
    usual_failures = failures[orders.index(usual)] if usual else None
    # One date against the layout's order may be a slip: too little to turn every other date round.
    if usual and usual_failures == 1:
        is_plausible[orders.index(usual)] = True
    rivals = readings[is_plausible]
    is_in_doubt = np.fmax.reduce(rivals) > np.fmin.reduce(rivals)
    if not is_in_doubt.any():
        return orders[failures.argmin()], "the file's dates" if failures.any() else None
    if usual and usual_failures == 0:
        # These layouts are monthly. If another order fits the dates into fewer months, the file
        # was probably saved again by an English-language Excel.
        fewest_months = min(map(_count_months, rivals))
        if _count_months(readings[orders.index(usual)]) == fewest_months:
            return usual, "the layout"
    at, column_number = np.argwhere(is_in_doubt.T)[0]
    moments = times.to_timestamps(rivals[:, column_number, at]).astype("datetime64[D]")
    meanings = " or ".join(str(day) for day in np.unique(moments) if not np.isnat(day))
    setting = 'date_order = "dmy"    # or "mdy", "ymd"'
    raise _ambiguous(table, list(dates)[column_number], int(at), meanings, setting)


def _count_months(moments_us: Floats) -> int:
    return len(np.unique(times.to_timestamps(moments_us).astype("datetime64[M]")))


def _ambiguous(table: Table, name: str, at: int, meanings: str, setting: str) -> OutagestatsError:
    return OutagestatsError(
        table.grid.place(int(table.text.index[at])),
        f"'{table.text[name].iloc[at]}' under '{table.heading(name)}' could be {meanings}, "
        "and the rest of the file does not settle it.",
        f'Say which in {SETTINGS_NAME}:\n  [[layouts]]\n  files = "{table.grid.file}"\n  {setting}',
    )
