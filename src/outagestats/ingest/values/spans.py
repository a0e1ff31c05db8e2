"""When each interruption began and ended, from whichever columns the log has."""

import numpy as np
import pandas as pd

from outagestats.ingest.log_rules import DURATION_SLACK_S
from outagestats.ingest.values.numbers import Floats, Mask
from outagestats.ingest.values.reader import Values
from outagestats.ingest.values.times import DAY_US, SECOND_US, to_timestamps

# The columns that can make up each moment, best first.
START_COLUMNS = ("started_at", "start_date", "start_time")
END_COLUMNS = ("ended_at", "end_date", "end_time")
DURATION_COLUMNS = ("duration_h", "duration_min")


def read_spans(text: pd.DataFrame, values: Values) -> pd.DataFrame:
    """`started_at`, `ended_at`, `duration_s`, and the flags that the rules test."""

    def first_of(*columns: str) -> tuple[Floats, Mask, Mask]:
        """Value, presence and time-of-day flag, each row from its first column that is filled."""
        value = np.full(len(text), np.nan)
        is_given, has_clock = np.zeros((2, len(text)), dtype=bool)
        for column in (column for column in columns if column in text):
            is_taken = text[column].notna().to_numpy() & ~is_given
            value = np.where(is_taken, values.numbers[column], value)
            has_clock |= is_taken & values.has_clock.get(column, False)
            is_given |= is_taken
        return value, is_given, has_clock

    start_date, has_start_date, start_has_clock = first_of(*START_COLUMNS[:2])
    start_time, has_start_time, _ = first_of("start_time")
    end_date, has_end_date, end_has_clock = first_of(*END_COLUMNS[:2])
    end_time, has_end_time, _ = first_of("end_time")
    duration, has_duration, _ = first_of(*DURATION_COLUMNS)

    start = _combine(start_date, start_time, has_start_time)
    start_lacks_time = has_start_date & ~start_has_clock & ~has_start_time
    if "start_time" in text:
        start[start_lacks_time] = np.nan

    end = _combine(np.where(has_end_date, end_date, _midnight(start_date)), end_time, has_end_time)
    # With one date, or with an end written as 00:00, an earlier end is on the next day.
    is_same_day = _midnight(end) == _midnight(start)
    can_roll_over = has_end_time & (~has_end_date | (end_time == 0) & is_same_day)
    end = np.where(can_roll_over & (end < start), end + DAY_US, end)
    # With one date, only the duration can tell that whole days lay between the two times.
    whole_days_us = np.round((start + duration - end) / DAY_US) * DAY_US
    hides_days = np.abs(start + duration - end - whole_days_us) <= DURATION_SLACK_S * SECOND_US
    end = np.where(~has_end_date & hides_days & (whole_days_us > 0), end + whole_days_us, end)

    end_lacks_time = has_end_date & ~end_has_clock & ~has_end_time & ~np.isnan(end_date)
    is_date_enough = ~has_duration & ("end_time" not in text)
    has_end = has_end_time | has_end_date & (~end_lacks_time | is_date_enough)
    end = np.where(has_end, end, start + duration)

    started_at, ended_at = (pd.DatetimeIndex(to_timestamps(us)) for us in (start, end))
    is_open = ~has_end & ~has_duration
    gap_us = np.abs(end - start - duration)
    return pd.DataFrame(
        {
            "started_at": started_at,
            "ended_at": ended_at,
            "start_year": started_at.year.astype(float),
            "end_year": ended_at.year.astype(float),
            "start_epoch_s": start / SECOND_US,
            "duration_s": (end - start) / SECOND_US,
            "end_is_unread": ~is_open & ~np.isnan(start) & ended_at.isna(),
            "is_open": is_open,
            "is_start_without_time": start_lacks_time,
            "is_end_without_time": end_lacks_time & has_end,
            "is_duration_different": has_duration & ~(gap_us <= DURATION_SLACK_S * SECOND_US),
        },
        index=text.index,
    )


def _midnight(moment_us: Floats) -> Floats:
    return np.floor(moment_us / DAY_US) * DAY_US


def _combine(date_us: Floats, time_us: Floats, has_time: Mask) -> Floats:
    return np.where(has_time, _midnight(date_us) + time_us, date_us)
