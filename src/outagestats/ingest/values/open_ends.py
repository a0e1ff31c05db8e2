"""Finds placeholder end times, which a system writes while an interruption is still open."""

from datetime import date

import numpy as np
import pandas as pd

from outagestats.common.quantities import Floats, Mask
from outagestats.ingest.fields import DAY_US, END_COLUMNS, SECOND_US
from outagestats.ingest.tables.placeholders import NO_END_YET
from outagestats.ingest.tables.table import Table
from outagestats.ingest.values.moments import Columns, Moments

_DAY_S = DAY_US / SECOND_US
# The first or last day of some calendar: Windows', SQL Server's, Unix's west of Greenwich, MS-DOS',
# and that of two-digit years.
_PLACEHOLDER_DAYS = np.array(
    [
        *("1601-01-01", "1753-01-01", "1800-01-01", "1901-01-01", "1904-01-01"),
        *("1969-12-31", "1980-01-01", "1999-01-01", "1999-12-31", "2000-01-01"),
    ],
    dtype="datetime64[D]",
).astype(float)
# The reader takes these for a time with no date, which they also are in Access and Excel.
_DAY_ZERO = r"(?:^|\D)(?:1899|1900|1970|0001)(?:\D|$)"
# Excel's numbers for its day zero, for 2099-12-31 and for 9999-12-31.
_EXTREME_SERIAL = r"0|(?:7305[01]|2958465)(?:[.,]\d+)?"


def reopen_placeholder_ends(
    spans: pd.DataFrame, table: Table, moments: Columns, loaded_on: date
) -> pd.DataFrame:
    """Remove each end that is a placeholder, or that lies after the day of loading."""
    start_s, duration_s = spans["start_epoch_s"].to_numpy(), spans["duration_s"].to_numpy()
    is_placeholder = _is_after_loading(start_s, duration_s, loaded_on)
    is_long_before = duration_s < -366 * _DAY_S
    end_days = (start_s + duration_s)[is_long_before] // _DAY_S
    is_placeholder[is_long_before] = np.isin(end_days, _PLACEHOLDER_DAYS)

    end_columns = [name for name in END_COLUMNS if name in moments]
    for name in (name for name in end_columns if name != "end_time"):
        is_placeholder |= _is_day_zero(table, name, moments[name])
    if end_columns:
        # With no end to subtract from, a system may give the duration as 0.
        has_end = np.logical_or.reduce([moments[name].is_given for name in end_columns])
        is_placeholder |= ~has_end & (duration_s == 0)

    if "status" in table.text:
        # Another system gives an open interruption its own start for an end.
        is_instant = duration_s == 0
        statuses = table.text["status"][is_instant]
        is_placeholder[is_instant] |= statuses.str.lower().isin(NO_END_YET).to_numpy()

    if is_placeholder.any():
        spans.loc[is_placeholder, ["ended_at", "end_year", "duration_s"]] = np.nan
        cleared = ["end_is_unread", "is_end_without_time", "is_long_overnight"]
        spans.loc[is_placeholder, [*cleared, "is_duration_different"]] = False
    return spans.assign(is_placeholder_end=is_placeholder)


def _is_after_loading(start_s: Floats, duration_s: Floats, loaded_on: date) -> Mask:
    """Flag the ends that lie after the day of loading.

    A row that also starts after that day keeps its end: it has a finding of its own.
    """
    midnight_s = (np.datetime64(loaded_on, "D").astype(float) + 1) * _DAY_S
    is_believed = (start_s >= midnight_s) & (duration_s < 366 * _DAY_S)
    return np.asarray((start_s + duration_s > midnight_s) & ~is_believed)


def _is_day_zero(table: Table, name: str, column: Moments) -> Mask:
    """Flag the cells that hold the first or last day of a calendar, and not a time of day."""
    is_undated = column.is_given & ~column.has_day
    if not is_undated.any():
        return is_undated
    is_named = table.text[name].str.contains(_DAY_ZERO).to_numpy() & is_undated
    has_time_of_day = (column.clock > 0) & (column.clock < DAY_US)
    if name == "ended_at" and not column.has_day.any() and has_time_of_day.any():
        # In a column of times, day zero at 00:00 is midnight.
        return np.asarray(is_named & np.isnan(column.clock))
    is_among_dates = name == "end_date" or bool(column.has_day.any())
    is_typed_midnight = table.is_typed(name) & table.text[name].isin(["0:00:00", "24:00:00"])
    is_extreme = table.text[name].str.fullmatch(_EXTREME_SERIAL) | is_typed_midnight
    return np.asarray((is_named & ~has_time_of_day) | (is_extreme & is_undated & is_among_dates))
