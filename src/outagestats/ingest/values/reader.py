"""Types the cells of a file's tables, settling from evidence what they leave open."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np
import pandas as pd

from outagestats.errors import OutagestatsError
from outagestats.ingest.fields import DURATION_COLUMNS, Kind, kind_of, units_of
from outagestats.ingest.folding import fold
from outagestats.ingest.tables.layouts import how_to_set
from outagestats.ingest.tables.table import Table
from outagestats.ingest.values import decisions, durations
from outagestats.ingest.values.decisions import Decision
from outagestats.ingest.values.marks import Readings, settle_mark, unsettled_mark
from outagestats.ingest.values.moments import Moments, read_moments
from outagestats.ingest.values.numbers import NumberReadings, read_numbers
from outagestats.ingest.values.orders import Columns, settle_orders
from outagestats.ingest.values.swapped_dates import mend_swapped_dates
from outagestats.ingest.values.units import stated_unit
from outagestats.quantities import Floats
from outagestats.settings import DecimalMark, LayoutEntry
from outagestats.threads import map_if_long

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
    """The sheets of one file are read together, as each is evidence for the others."""
    numbers = [_read_each(table, _read_numbers, "number", "count", "duration") for table in tables]
    moments = [_read_each(table, _read_moments, "date", "time") for table in tables]
    return [_settle(tables[n], n, numbers, moments, entry) for n in range(len(tables))]


def _of(table: Table, *kinds: Kind) -> list[str]:
    return [name for name in table.text.columns if kind_of(name) in kinds]


def _read_each(table: Table, read: Callable[[Table, str], Read], *kinds: Kind) -> dict[str, Read]:
    names = _of(table, *kinds)
    return dict(zip(names, map_if_long(partial(read, table), names, len(table.text)), strict=True))


def _read_numbers(table: Table, name: str) -> NumberReadings:
    readings = read_numbers(table.text[name], table.is_typed(name), units_of(name))
    return readings.whole_numbers_first() if kind_of(name) == "count" else readings


def _read_moments(table: Table, name: str) -> Moments:
    others = [table.text[other] for other in _of(table, "date", "time") if other != name]
    return read_moments(table.text[name], name, others)


def _settle(
    table: Table,
    sheet: int,
    numbers: Sequence[Readings],
    moments: Sequence[Columns],
    entry: LayoutEntry,
) -> Values:
    own = numbers[sheet]
    made: list[Decision] = []

    def possible_marks(name: str) -> list[DecimalMark]:
        if not own[name].is_ambiguous.any():
            return ["."]
        if settled := settle_mark(table, name, own, numbers, entry):
            made.append(Decision(name, "decimal mark", *settled))
            return [settled[0]]
        return [".", ","]

    readings = {}
    for name in (name for name in DURATION_COLUMNS if name in own):
        readings[name], on_heading = durations.duration_readings(
            table, name, own[name], possible_marks(name), entry
        )
        made += on_heading
    candidates_us = [reading.duration_us for column in readings.values() for reading in column]
    ordered, on_orders = settle_orders(table, moments[sheet], moments, candidates_us, entry)
    mended, on_swaps = mend_swapped_dates(table, ordered, entry)
    local, on_offsets = _make_local(table, mended, entry)
    made += [*on_orders, *on_swaps, *on_offsets]
    made += [
        Decision(name, "times", column.bare_style, "the column's numbers")
        for name, column in local.items()
        if column.bare_style
    ]

    durations_us = {name: column[0].duration_us for name, column in readings.items()}
    for name, column in readings.items():
        if len(column) > 1:
            durations_us[name], on_duration = durations.settle_duration(
                table, name, own[name], column, local
            )
            made += on_duration

    columns = {name: _read_flags(table.text[name]) for name in _of(table, "flag")}
    for name in _of(table, "number", "count"):
        mark, *rivals = possible_marks(name)
        if rivals:
            raise unsettled_mark(table, name, own[name])
        unit = stated_unit(table, name) or ""
        unit_size = units_of(name).get(unit, 1)
        if unit_size != 1:
            made.append(Decision(name, "unit", unit, decisions.BY_HEADING))
        columns[name] = own[name].values(mark, unit_size)
    return Values(pd.DataFrame(columns, table.text.index, copy=False), local, durations_us, made)


def _make_local(
    table: Table, columns: dict[str, Moments], entry: LayoutEntry
) -> tuple[dict[str, Moments], list[Decision]]:
    """A time with an offset is local as written, but UTC would move events across months."""
    local, made = dict(columns), []
    for name, column in columns.items():
        if entry.utc_offset_h is not None and not np.isnan(column.offset).all():
            local[name] = column.at_offset(entry.utc_offset_h)
            made.append(
                Decision(name, "UTC offset", f"{entry.utc_offset_h:g}", decisions.BY_SETTINGS)
            )
        elif (column.offset == 0).any():
            at = int((column.offset == 0).argmax())
            setting = "utc_offset_h = -5    # mainland Ecuador; 0 keeps the times as written"
            raise OutagestatsError(
                table.grid.place(int(table.text.index[at])),
                f"'{table.text[name].iloc[at]}' is in UTC, but months are counted in local time.",
                f"Say how local time differs. {how_to_set(table.grid.file, [setting])}",
            )
    return local, made


def _read_flags(text: pd.Series) -> Floats:
    def read(cell: str) -> float:
        if (number := cell.replace(",", ".")).replace(".", "", 1).isdecimal():
            return float(number) if float(number) in (0, 1) else np.nan
        return 1.0 if cell in "✓✔☑" else _FLAGS.get(fold(cell), np.nan)

    return text.map({cell: read(cell) for cell in text.dropna().unique()}).to_numpy(dtype=float)
