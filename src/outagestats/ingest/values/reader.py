"""Converts the cells of a file's tables, and settles from evidence what is ambiguous."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np
import pandas as pd

from outagestats.common.quantities import Floats
from outagestats.common.threads import map_if_long
from outagestats.ingest.fields import DURATION_COLUMNS, Kind, kind_of
from outagestats.ingest.folding import fold
from outagestats.ingest.tables.table import Table
from outagestats.ingest.values.date_orders import repair_swapped_dates, settle_orders
from outagestats.ingest.values.decimal_marks import Readings, settle_mark, unsettled_mark
from outagestats.ingest.values.decisions import Decision
from outagestats.ingest.values.durations import add_up_parts, duration_readings, settle_duration
from outagestats.ingest.values.moments import Columns, Moments, read_moments
from outagestats.ingest.values.numbers import NumberReadings, read_numbers
from outagestats.ingest.values.time_zones import make_local
from outagestats.ingest.values.units import column_unit, stated_scale, units_for
from outagestats.settings import DecimalMark, LayoutEntry

Read = TypeVar("Read")

_FLAGS = {
    **dict.fromkeys(("true", "t", "yes", "y", "si", "s", "sim", "x", "verdadero", "v"), 1.0),
    **dict.fromkeys(("false", "f", "no", "n", "nao", "falso"), 0.0),
}


@dataclass(frozen=True)
class Values:
    """The columns of a table that are not text.

    Attributes:
        numbers: Numbers, counts and flags; NaN where blank or unreadable.
        moments: The columns of dates and times, each in its one order.
        durations_us: The columns of durations, best first.
    """

    numbers: pd.DataFrame
    moments: dict[str, Moments]
    durations_us: dict[str, Floats]
    decisions: list[Decision]


def read_values(tables: Sequence[Table], entry: LayoutEntry) -> list[Values]:
    """Read the values of a file's sheets together, as each sheet is evidence for the others."""
    read = partial(_read_numbers, entry)
    numbers = [_read_each(table, read, "number", "count", "duration") for table in tables]
    moments = [_read_each(table, _read_moments, "date", "time") for table in tables]
    return [_settle_table(tables[n], n, numbers, moments, entry) for n in range(len(tables))]


def _columns_of(table: Table, *kinds: Kind) -> list[str]:
    return [name for name in table.text.columns if kind_of(name) in kinds]


def _read_each(table: Table, read: Callable[[Table, str], Read], *kinds: Kind) -> dict[str, Read]:
    names = _columns_of(table, *kinds)
    return dict(zip(names, map_if_long(partial(read, table), names, len(table.text)), strict=True))


def _read_numbers(entry: LayoutEntry, table: Table, name: str) -> NumberReadings:
    readings = read_numbers(table.text[name], table.is_typed(name), units_for(name, entry))
    is_whole = kind_of(name) == "count" and stated_scale(table, name) == 1
    return readings.whole_numbers_first() if is_whole else readings


def _read_moments(table: Table, name: str) -> Moments:
    others = [table.text[other] for other in _columns_of(table, "date", "time") if other != name]
    return read_moments(table.text[name], name, others)


def _settle_table(
    table: Table, sheet: int, numbers: list[Readings], moments: list[Columns], entry: LayoutEntry
) -> Values:
    own = numbers[sheet]
    decisions: list[Decision] = []

    def possible_marks(name: str) -> list[DecimalMark]:
        if not own[name].is_ambiguous.any():
            return ["."]
        if settled := settle_mark(table, name, own, numbers, entry):
            decisions.append(Decision(name, "decimal mark", *settled))
            return [settled[0]]
        return [".", ","]

    readings = {}
    for name in (name for name in DURATION_COLUMNS if name in own):
        marks = possible_marks(name)
        readings[name], on_heading = duration_readings(table, name, own[name], marks, entry)
        decisions += on_heading
    candidates_us = [reading.duration_us for column in readings.values() for reading in column]
    ordered, on_orders = settle_orders(table, moments[sheet], moments, candidates_us, entry)
    repaired, on_swaps = repair_swapped_dates(table, ordered, entry)
    local, on_offsets = make_local(table, repaired, entry)
    decisions += [*on_orders, *on_swaps, *on_offsets]
    for name, times in local.items():
        if times.bare_style:
            decisions.append(Decision(name, "times", times.bare_style, "numbers"))

    durations_us = {name: column[0].duration_us for name, column in readings.items()}
    for name, column in readings.items():
        if len(column) > 1:
            durations_us[name], on_duration = settle_duration(table, name, own[name], column, local)
            decisions += on_duration

    durations_us, on_parts = add_up_parts(table, durations_us)
    decisions += on_parts

    columns = {name: read_flags(table.text[name]) for name in _columns_of(table, "flag")}
    for name in _columns_of(table, "number", "count"):
        mark, *rivals = possible_marks(name)
        if rivals:
            raise unsettled_mark(table, name, own[name])
        unit_size, on_unit = column_unit(table, name, entry)
        decisions += on_unit
        columns[name] = own[name].values(mark, unit_size)
    typed = pd.DataFrame(columns, table.text.index, copy=False)
    return Values(typed, local, durations_us, decisions)


def read_flags(text: pd.Series) -> Floats:
    """Return 1 for each way of writing yes, 0 for no, and NaN for anything else."""

    def read(cell: str) -> float:
        if (number := cell.replace(",", ".")).replace(".", "", 1).isdecimal():
            return float(number) if float(number) in (0, 1) else np.nan
        return 1.0 if cell in "✓✔☑" else _FLAGS.get(fold(cell), np.nan)

    return text.map({cell: read(cell) for cell in text.dropna().unique()}).to_numpy(dtype=float)
