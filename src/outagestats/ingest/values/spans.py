"""Works out when each interruption began and ended, from whichever columns the log has."""

from dataclasses import dataclass
from math import nan

import numpy as np
import pandas as pd

from outagestats.common.quantities import Floats, Mask
from outagestats.ingest.fields import DAY_US, END_COLUMNS, HOUR_US, SECOND_US, START_COLUMNS
from outagestats.ingest.values.moments import Columns, to_timestamps
from outagestats.ingest.values.numbers import unknown

# Covers a stated duration that is rounded to minutes or to hundredths of an hour.
_DURATION_TOLERANCE_US = 60 * SECOND_US
# 11:30 to 1:15 may lack its p. m., and 10:05 to 10:00 may be a typo.
_LONGEST_NIGHT_US = 12 * HOUR_US
# The arithmetic makes dozens of working columns, which at this length stay in the cache.
_ROWS_PER_BATCH = 2**16
MIN_ROWS_FOR_FAR_DATES = 10
_FAR_S = 330 * DAY_US / SECOND_US


@dataclass(frozen=True)
class _Side:
    """The start or the end, put together from its columns. NaN where a part is not given."""

    day: Floats
    clock: Floats
    offset: Floats
    is_unread: Mask
    has_time_column: bool
    is_clock_apart: Mask

    def __getitem__(self, rows: slice) -> "_Side":
        parts = self.day[rows], self.clock[rows], self.offset[rows], self.is_unread[rows]
        return _Side(*parts, self.has_time_column, self.is_clock_apart[rows])


def read_spans(moments: Columns, duration_us: Floats, has_duration: Mask) -> pd.DataFrame:
    """Return `started_at`, `ended_at`, `duration_s`, and the flags that the rules test."""
    starts, ends = _sides(moments)
    columns: dict[str, np.ndarray] = {}
    for first in range(0, len(duration_us) or 1, _ROWS_PER_BATCH):
        rows = slice(first, first + _ROWS_PER_BATCH)
        batch = _read_batch(starts[rows], ends[rows], duration_us[rows], has_duration[rows])
        columns = columns or {n: np.empty(len(duration_us), v.dtype) for n, v in batch.items()}
        for name, values in batch.items():
            columns[name][rows] = values
    return pd.DataFrame(columns, copy=False)


def _read_batch(
    starts: _Side, ends: _Side, duration_us: Floats, has_duration: Mask
) -> dict[str, np.ndarray]:
    start, end = _instants(starts, ends)
    # With one date, only the duration can tell that whole days lay between the two times.
    whole_days_us = np.round((start + duration_us - end) / DAY_US) * DAY_US
    hides_days = np.isnan(ends.day) & agrees(end + whole_days_us - start, duration_us)
    end = np.where(hides_days & (whole_days_us > 0), end + whole_days_us, end)

    end_lacks_time = ~np.isnan(ends.day) & np.isnan(ends.clock)
    is_date_enough = ~has_duration & (not ends.has_time_column)
    has_end = ends.is_unread | ~np.isnan(ends.clock) | end_lacks_time & is_date_enough
    end = np.where(has_end, end, start + duration_us)

    started_at, ended_at = to_timestamps(start), to_timestamps(end)
    is_overnight = np.isnan(ends.day) & (ends.clock > 0) & (ends.clock < starts.clock)
    is_open = ~has_end & ~has_duration
    return {
        "started_at": started_at,
        "ended_at": ended_at,
        "start_year": pd.DatetimeIndex(started_at).year.to_numpy(float),
        "end_year": pd.DatetimeIndex(ended_at).year.to_numpy(float),
        "start_epoch_s": start / SECOND_US,
        "duration_s": (end - start) / SECOND_US,
        "end_is_unread": ~is_open & ~np.isnan(start) & np.isnat(ended_at),
        "is_open": is_open,
        "has_end": has_end,
        "has_end_day": ~np.isnan(ends.day),
        "end_clock_s": (np.where(ends.is_unread, nan, ends.clock) / SECOND_US).astype("float32"),
        "has_duration": has_duration,
        "is_start_without_time": ~np.isnan(starts.day) & np.isnan(starts.clock),
        "is_end_without_time": end_lacks_time & has_end,
        "is_long_overnight": is_overnight & ~has_duration & (end - start > _LONGEST_NIGHT_US),
        "is_duration_different": has_duration & ~agrees(end - start, duration_us),
    }


def are_times_lost(spans: pd.DataFrame) -> Mask:
    """Flag the closed rows of a sheet in which every time is 00:00, and some last no time."""
    start_s, duration_s = spans["start_epoch_s"].to_numpy(), spans["duration_s"].to_numpy()
    day_s = DAY_US / SECOND_US
    has_time_of_day = (start_s % day_s > 0) | (duration_s % day_s > 0)
    are_lost = (duration_s == 0).any() and not has_time_of_day.any()
    return np.asarray(are_lost & ~np.isnan(duration_s))


def are_far_dates(start_s: Floats) -> Mask:
    """Flag the few starts that lie most of a year from all the others, as a mistyped year does."""
    known = start_s[~np.isnan(start_s)]
    if len(known) < MIN_ROWS_FOR_FAR_DATES:
        return np.zeros(len(start_s), dtype=bool)
    outliers = max(len(known) // 50, 1)
    first, last = np.partition(known, [outliers, -1 - outliers])[[outliers, -1 - outliers]]
    return np.asarray((start_s < first - _FAR_S) | (start_s > last + _FAR_S))


def elapsed_us(moments: Columns) -> Floats:
    """Return the end minus the start, where the log gives a time for the end."""
    starts, ends = _sides(moments)
    start, end = _instants(starts, ends)
    return np.where(np.isnan(ends.clock), nan, end - start)


def agrees(elapsed_us: Floats, duration_us: Floats) -> Mask:
    """Flag the stated durations that are within a minute of the elapsed time."""
    return np.asarray(np.abs(elapsed_us - duration_us) <= _DURATION_TOLERANCE_US)


def _instants(starts: _Side, ends: _Side) -> tuple[Floats, Floats]:
    # A blank under a column of times is a gap, not midnight.
    start = starts.day + (starts.clock if starts.has_time_column else np.nan_to_num(starts.clock))
    start[starts.is_unread] = nan
    has_own_day = ~np.isnan(ends.day)
    end = np.where(has_own_day, ends.day, starts.day) + np.nan_to_num(ends.clock)
    # Across a change of offset, the end is put on the start's clock.
    end += np.nan_to_num(starts.offset - ends.offset)
    # With one date, or with an end written as 00:00 beside it, an earlier end is on the next day.
    is_at_midnight = ends.is_clock_apart & (ends.clock == 0) & (ends.day == starts.day)
    end = np.where((~has_own_day | is_at_midnight) & (end < start), end + DAY_US, end)
    end[ends.is_unread] = nan
    return start, end


def _sides(moments: Columns) -> tuple[_Side, _Side]:
    are_days_real = _time_columns_give_days(moments)
    start, end = (_side(moments, names, are_days_real) for names in (START_COLUMNS, END_COLUMNS))
    return start, end


def _time_columns_give_days(moments: Columns) -> bool:
    """Tell whether the days in the columns of times are real.

    Some exports put every time on one dummy day, such as the day of the export.
    """
    whole, date, time = (moments.get(name) for name in START_COLUMNS)
    dated = whole or date
    if not time or not dated:
        return True
    days = time.settled_day[time.has_day]
    is_one_day = len(np.unique(days)) == 1
    return not (is_one_day and (np.abs(dated.settled_day[time.has_day] - days) > 0).any())


def _side(moments: Columns, names: tuple[str, str, str], are_days_real: bool) -> _Side:
    """Put the start or the end together from its three columns.

    Any of the three columns may hold a date, a time or both, whatever its heading says.
    """
    row_count = len(next(iter(moments.values())).clock)
    day = clock = offset = unknown(row_count)
    is_unread, is_clock_apart = np.zeros((2, row_count), dtype=bool)
    whole, date, time = names
    for name in (name for name in (whole, time, date) if name in moments):
        column = moments[name]
        own_day, own_clock = column.settled_day, column.clock
        is_needed = np.isnan(day) | np.isnan(clock)
        is_unread |= is_needed & column.is_given & np.isnan(own_day) & np.isnan(own_clock)
        if name == time and not are_days_real:
            own_day = unknown(row_count)
        # A spreadsheet's date cell comes with 00:00, which is not its time of day.
        is_date_cell = ~np.isnan(own_day) & (own_clock == 0)
        if name == whole and time in moments:
            is_date_cell &= moments[time].is_given | ~(own_clock > 0).any()
        else:
            is_date_cell &= name == date and not (own_clock[~np.isnan(own_day)] > 0).any()
        own_clock = _choose(is_date_cell, unknown(row_count), own_clock)
        is_taken = np.isnan(clock) & ~np.isnan(own_clock)
        is_clock_apart |= is_taken & np.isnan(own_day)
        offset = _choose(is_taken, column.offset, offset)
        clock = _choose(np.isnan(clock), own_clock, clock)
        day = _choose(np.isnan(day), own_day, day)
    has_time_column = time in moments or (whole in moments and not moments[whole].has_day.any())
    return _Side(day, clock, offset, is_unread, has_time_column, is_clock_apart)


def _choose(is_first: Mask, first: Floats, second: Floats) -> Floats:
    """Do as `np.where`, but with no copy if every row chooses alike."""
    if is_first.all():
        return first
    return np.where(is_first, first, second) if is_first.any() else second
