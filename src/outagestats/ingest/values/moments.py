"""Reads columns of moments: dates, times of day, or both."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import nan
from typing import get_args

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from outagestats.common.quantities import Floats, Mask
from outagestats.ingest.fields import DAY_US, HOUR_US, kind_of
from outagestats.ingest.formats.grid import pieces_of
from outagestats.ingest.values import time_formats
from outagestats.ingest.values.numbers import unknown
from outagestats.ingest.values.time_formats import Moment
from outagestats.settings import DateOrder

ORDERS: tuple[DateOrder, ...] = get_args(DateOrder)

_DAY_AND_CLOCK = r"^\d{1,4}[-/.]\d\d?[-/.]\d{2,4}[ T]\d\d?:"
_BARE_NUMBER = r"\d*[.,]?\d+(?:[eE]-\d+)?"
_SURE_FRACTION = re.compile(r"0?[.,](?:\d{3,}|5|25|75)|.*[eE].*|0")


@dataclass(frozen=True)
class Moments:
    """A column in microseconds; NaN where a cell does not give that part, or was not read.

    Attributes:
        days: Each cell's midnight, when its date is read in each order.
        offset: From UTC, where the cell states one.
        bare_style: How plain numbers were read as times, if any were.
    """

    days: dict[DateOrder, Floats]
    clock: Floats
    offset: Floats
    is_given: Mask
    bare_style: str | None = None

    @property
    def settled_day(self) -> Floats:
        """The one reading that is left after `in_order`."""
        return self.days[ORDERS[0]]

    @cached_property
    def has_day(self) -> Mask:
        """The cells that have a date in some order."""
        return np.asarray(np.logical_or.reduce([~np.isnan(day) for day in self.days.values()]))

    def in_order(self, order: DateOrder) -> "Moments":
        """Keep only one order's reading. A cell that needs another order is not read at all."""
        is_lost = self.has_day & np.isnan(self.days[order])
        clock = np.where(is_lost, nan, self.clock) if is_lost.any() else self.clock
        return replace(self, days=dict.fromkeys(ORDERS, self.days[order]), clock=clock)

    def at_offset(self, offset_h: float) -> "Moments":
        """Move the cells that state an offset from UTC to this one. Call `in_order` first."""
        clock = self.clock + np.nan_to_num(offset_h * HOUR_US - self.offset)
        # A time whose date is in another column keeps the overflow, which is added to that date.
        is_carried = ~np.isnan(self.offset) & self.has_day
        carried = np.where(is_carried, clock // DAY_US * DAY_US, 0)
        days = dict.fromkeys(ORDERS, self.settled_day + carried)
        return replace(self, days=days, clock=clock - carried, offset=unknown(len(clock)))


# A table's columns of dates and times, by our names for them.
Columns = dict[str, Moments]


def read_moments(text: pd.Series, column: str, others: Sequence[pd.Series] = ()) -> Moments:
    """Read a column in every order. The table's `others` show what a plain number means."""
    is_given = text.notna().to_numpy()
    is_time = kind_of(column) == "time"
    parts = _read_iso(text)
    bare_style = None
    if parts is None:
        read = time_formats.read_time if is_time else time_formats.read_moment
        parts = _read_any(text, time_formats.read_day_or_month if column == "valid_from" else read)
        is_dated = ~np.isnan(np.fmax.reduce(parts[:3]))
        if is_time or not is_dated.any():
            is_bare = text.str.fullmatch(_BARE_NUMBER).to_numpy() & ~is_dated
            if is_bare.any():
                bare_style, clocks_us = _read_bare_times(text[is_bare], others)
                parts[3][is_bare] = clocks_us
        else:
            # An empty formula shows as day zero at 00:00; that is no midnight.
            parts[3][~is_dated & (parts[3] == 0)] = nan
    dmy, mdy, ymd, clock, offset = parts
    return Moments({"dmy": dmy, "mdy": mdy, "ymd": ymd}, clock, offset, is_given, bare_style)


def to_timestamps(epoch_us: Floats) -> np.ndarray:
    """Convert microseconds since 1970 to timestamps; NaT outside the calendar."""
    is_on_calendar = (epoch_us > -6.2e16) & (epoch_us < 2.53e17)
    whole_us = np.where(is_on_calendar, epoch_us, 0).astype("int64").astype("datetime64[us]")
    return np.where(is_on_calendar, whole_us, np.datetime64("NaT", "us"))


def _read_iso(text: pd.Series) -> list[Floats] | None:
    """Read quickly a column of nothing but ISO dates and timestamps; None for any other."""
    day, clock = np.empty((2, len(text)))
    start = 0
    for piece in pieces_of(text):
        try:
            moments = piece.cast(pa.timestamp("us"))
        except pa.ArrowInvalid:
            return None
        epoch_us = moments.cast(pa.int64()).to_numpy(zero_copy_only=False).astype(float)
        # These may be times on a dummy day.
        if (epoch_us < DAY_US).any():
            return None
        rows = slice(start, start + len(piece))
        has_clock = pc.binary_length(piece).to_numpy(zero_copy_only=False) > len("YYYY-MM-DD")
        day[rows] = epoch_us // DAY_US * DAY_US
        clock[rows] = np.where(has_clock, epoch_us - day[rows], nan)
        start = rows.stop
    return [day, day, day, clock, unknown(len(text))]


def _read_any(text: pd.Series, read: Callable[[str], Moment]) -> list[Floats]:
    """Read cells of any format. Days and times are read apart, as few of each are distinct."""
    is_cut = text.str.contains(_DAY_AND_CLOCK).to_numpy()
    halves = pc.split_pattern_regex(pa.array(text[is_cut], pa.large_string()), "[ T]", max_splits=1)
    days, clocks = (pd.Series(pc.list_element(halves, n), dtype="str") for n in (0, 1))
    parts = np.full((len(Moment._fields), len(text)), nan)
    parts[:3, is_cut] = _read_distinct(days, time_formats.read_moment)[:3]
    parts[3:, is_cut] = _read_distinct(clocks, time_formats.read_clock_after_day)[3:]
    is_left = np.isnan(np.fmax.reduce(parts[:3])) | np.isnan(parts[3])
    parts[:, is_left] = _read_distinct(text[is_left], read)
    return list(parts)


def _read_distinct(text: pd.Series, read: Callable[[str], Moment]) -> Floats:
    codes, distinct = text.factorize()
    # The code of a blank cell is -1.
    return np.array([*map(read, distinct.tolist()), Moment()], dtype=float).T[:, codes]


def _read_bare_times(text: pd.Series, others: Sequence[pd.Series]) -> tuple[str | None, Floats]:
    """Read plain numbers as times, in the one style that reads the most of them."""
    codes, distinct = text.factorize()
    bare = [cell for other in others for cell in other[other.str.fullmatch(_BARE_NUMBER)].unique()]
    evidence = [cell for cell in bare if not time_formats.read_moment(cell).has_day]
    cells = [str(cell).replace(",", ".") for cell in (*distinct, *evidence)]
    # One o'clock, or a whole day.
    if set(cells) == {"1"}:
        return None, np.full(len(text), nan)

    def padded(cell: str, width: int) -> float:
        if not cell.isdigit() or len(cell) > width:
            return nan
        return time_formats.read_clock_after_day(cell.zfill(width).ljust(6, "0")).clock

    styles = {}
    if any(_SURE_FRACTION.fullmatch(cell) for cell in cells):
        styles["fractions of a day"] = [
            time_formats.days_to_us(float(cell)) if float(cell) <= 1 else nan for cell in cells
        ]
    for style, width in {"whole hours": 2, "hhmm": 4, "hhmmss": 6}.items():
        styles[style] = [padded(cell, width) for cell in cells]
    if are_hours_and_minutes([cell for cell in cells if "." in cell]):
        styles["hh.mm"] = [
            time_formats.read_clock_after_day(cell).clock if "." in cell else nan for cell in cells
        ]
    style = max(styles, key=lambda name: np.count_nonzero(~np.isnan(styles[name])))
    clocks_us = np.array(styles[style], dtype=float)[codes]
    return None if np.isnan(clocks_us).all() else style, clocks_us


def are_hours_and_minutes(cells: list[str]) -> bool:
    """Tell whether cells such as 14.30 can only be hours and minutes, and not decimals."""
    decimals = {cell.partition(".")[2] for cell in cells}
    return (
        all(re.fullmatch(r"[0-5]\d", minutes) for minutes in decimals)
        and any(float(cell) > 1 for cell in cells)
        and (decimals == {"00"} or not decimals <= {"00", "25", "50"})
    )
