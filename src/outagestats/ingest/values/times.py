"""Dates, times of day and durations.

All are microseconds held in floats, so that NaN can mark a cell that was not read. Whole
microseconds are exact in a float until the year 2255.
"""

from dataclasses import dataclass
from typing import get_args

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from outagestats.ingest.values.numbers import Floats, Mask, to_floats
from outagestats.settings import DateOrder

SECOND_US = 1e6
MINUTE_US = 60 * SECOND_US
HOUR_US = 60 * MINUTE_US
DAY_US = 24 * HOUR_US

_CLOCK = (
    r"(?P<hour>\d{1,4}):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:[.,]\d+)?))?"
    r"(?:[\s\x{a0}\x{202f}]*(?P<half>[AaPp])\.?[\s\x{a0}\x{202f}]?[Mm]\.?)?"
)
# An offset leaves the wall clock as written. UTC is not local time, so it is not accepted.
_LOCAL_OFFSET = r"(?:\s?[+-](?:0[1-9]|1\d):?\d\d)?"
_DATE = r"(?P<first>\d{1,4})[-/.](?P<middle>\d{1,2})[-/.](?P<last>\d{1,4})"
_TIMESTAMP = rf"^{_DATE}(?:(?:,?\s+|T){_CLOCK}{_LOCAL_OFFSET})?$"
_EXCEL_SERIAL = r"^(?P<days>[2-6]\d{4}(?:[.,]\d+)?)$"
_DAY_FRACTION = r"^(?P<days>0?[.,]\d{3,}|0[.,](?:5|25|75)|\d[.,]\d+[eE]-0?\d|0)$"
_EXCEL_DAYS_BEFORE_1970 = 25_569
_LAST_TWO_DIGIT_YEAR = 68


@dataclass(frozen=True)
class DateReadings:
    """A column read in each order; NaN where a cell is no date when read that way."""

    by_order: dict[DateOrder, Floats]
    has_clock: Mask


def read_dates(text: pd.Series) -> DateReadings:
    cells = pa.array(text, pa.large_string())
    try:
        iso_us = cells.cast(pa.timestamp("us")).cast(pa.int64()).to_numpy(zero_copy_only=False)
    except pa.ArrowInvalid:
        return _read_any_dates(cells)
    has_clock = (text.str.len() > len("YYYY-MM-DD")).to_numpy()
    return DateReadings(dict.fromkeys(get_args(DateOrder), iso_us.astype(float)), has_clock)


def read_times_of_day(text: pd.Series, is_typed: Mask) -> Floats:
    """From 0:00 to 24:00, written as a clock, a day fraction or a whole timestamp."""
    cells = pa.array(text, pa.large_string())
    clock_us = _clock_us(pc.extract_regex(cells, rf"^(?:{_DATE}[ T])?{_CLOCK}$"))
    days = _number(pc.extract_regex(cells, _DAY_FRACTION), "days")
    days = np.where(is_typed & (text == "1").to_numpy(), 1, days)
    time_us = np.where(np.isnan(clock_us), _days_to_us(days), clock_us)
    return np.where(time_us <= DAY_US, time_us, np.nan)


def read_clock_durations(text: pd.Series) -> Floats:
    """Durations such as `26:10:00`."""
    return _clock_us(pc.extract_regex(pa.array(text, pa.large_string()), f"^{_CLOCK}$"))


def to_timestamps(epoch_us: Floats) -> np.ndarray:
    is_on_calendar = np.abs(epoch_us) < 2e17
    whole_us = np.where(is_on_calendar, epoch_us, 0).astype("int64").astype("datetime64[us]")
    return np.where(is_on_calendar, whole_us, np.datetime64("NaT", "us"))


def _read_any_dates(cells: pa.Array) -> DateReadings:
    parts = pc.extract_regex(cells, _TIMESTAMP)
    first, middle, last = (_number(parts, name) for name in ("first", "middle", "last"))
    has_clock = ~np.isnan(_number(parts, "hour"))
    clock_us = np.where(has_clock, _clock_us(parts), 0)
    clock_us = np.where(clock_us <= DAY_US, clock_us, np.nan)
    year_first_us = _midnight_us(first, middle, last)
    day_first_us = _midnight_us(last, middle, first)
    month_first_us = _midnight_us(last, first, middle)
    # A four-digit year in front is ISO, whatever the order of the column's other cells.
    midnights: dict[DateOrder, Floats] = {
        "dmy": np.where(first > 999, year_first_us, day_first_us),
        "mdy": np.where(first > 999, year_first_us, month_first_us),
        "ymd": year_first_us,
    }
    serial_days = _number(pc.extract_regex(cells, _EXCEL_SERIAL), "days")
    serial_us = _days_to_us(serial_days - _EXCEL_DAYS_BEFORE_1970)
    is_serial = ~np.isnan(serial_us)
    return DateReadings(
        {order: np.where(is_serial, serial_us, us + clock_us) for order, us in midnights.items()},
        has_clock | is_serial,
    )


def _midnight_us(year: Floats, month: Floats, day: Floats) -> Floats:
    year = np.select([year <= _LAST_TWO_DIGIT_YEAR, year < 100], [year + 2000, year + 1900], year)
    is_valid = (year > 999) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(is_valid, (year - 1970) * 12 + month - 1, 0).astype("int64")
    first_day, next_first_day = (
        (months + ahead).astype("datetime64[M]").astype("datetime64[D]").astype(float)
        for ahead in (0, 1)
    )
    days = first_day + day - 1
    return np.where(is_valid & (days < next_first_day), days * DAY_US, np.nan)


def _clock_us(parts: pa.Array) -> Floats:
    hour = _number(parts, "hour")
    half = pc.utf8_lower(pc.struct_field(parts, "half")).fill_null("")
    is_am, is_pm = (pc.equal(half, letter).to_numpy(zero_copy_only=False) for letter in "ap")
    hour = np.select(
        [is_am & (hour > 12), is_am | is_pm & (hour <= 12)], [np.nan, hour % 12 + 12 * is_pm], hour
    )
    seconds = np.nan_to_num(_number(parts, "second"))
    return hour * HOUR_US + _number(parts, "minute") * MINUTE_US + np.round(seconds * SECOND_US)


def _days_to_us(days: Floats) -> Floats:
    """To the second: the digits beyond it are the rounding of the day fraction."""
    return np.round(days * DAY_US / SECOND_US) * SECOND_US


def _number(parts: pa.Array, name: str) -> Floats:
    return to_floats(pc.replace_substring(pc.struct_field(parts, name), ",", "."))
