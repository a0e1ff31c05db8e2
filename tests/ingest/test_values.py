"""The parsers of numbers, dates and times."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from outagestats.ingest.values import times
from outagestats.ingest.values.numbers import read_numbers

NOT_TYPED = np.array([False])


def cell(text):
    return pd.Series([text], dtype="str")


@given(st.integers(0, 10**10), st.sampled_from([",.", ".,", " ,"]), st.booleans())
def test_a_number_comes_back_in_any_convention(hundredths, marks, is_grouped):
    text = format(hundredths / 100, ",.2f" if is_grouped else ".2f").translate(
        str.maketrans(",.", marks)
    )
    reading = read_numbers(cell(text), NOT_TYPED)
    assert reading.proven_marks == {marks[1]}
    assert reading.values(".") == reading.values(",") == hundredths / 100


@pytest.mark.parametrize("text", ["1,2,3", "1.2.3", "12 5", "inf", "1e999", "3x25", "0x10", "١٢"])
def test_what_is_no_number(text):
    assert np.isnan(read_numbers(cell(text), NOT_TYPED).values("."))


def test_a_spreadsheets_own_number_is_not_ambiguous():
    assert read_numbers(cell("1.013"), NOT_TYPED).is_ambiguous
    assert read_numbers(cell("1.013"), ~NOT_TYPED).values(",") == 1.013


@given(
    st.datetimes(datetime(1970, 1, 1), datetime(2060, 1, 1)),
    st.sampled_from(
        [
            ("dmy", "%d/%m/%Y %H:%M:%S"),
            ("dmy", "%d-%m-%y %I:%M:%S %p"),
            ("mdy", "%m/%d/%Y %I:%M:%S %p"),
            ("mdy", "%Y/%m/%d %H:%M:%S"),
            ("ymd", "%Y-%m-%dT%H:%M:%S"),
            ("ymd", "%Y-%m-%dT%H:%M:%S-05:00"),
        ]
    ),
)
def test_a_timestamp_comes_back_in_any_convention(moment, convention):
    order, pattern = convention
    moment_us = times.read_dates(cell(moment.strftime(pattern))).by_order[order]
    assert times.to_timestamps(moment_us)[0] == moment.replace(microsecond=0)


@pytest.mark.parametrize("text", ["30/02/2021", "2021-07-05 25:00", "2021-07-05T10:00:00Z", "5/7"])
def test_what_is_no_local_timestamp(text):
    assert np.isnan(list(times.read_dates(cell(text)).by_order.values())).all()


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("9:30", 9.5),
        ("24:00", 24),
        ("12:30 a. m.", 0.5),
        ("12:30 PM", 12.5),
        ("0,75", 18),
        ("0.30", None),
    ],
)
def test_times_of_day(text, hours):
    time_us = times.read_times_of_day(cell(text), NOT_TYPED)[0]
    assert np.isnan(time_us) if hours is None else time_us == hours * times.HOUR_US


def test_excel_serials_and_long_clock_durations():
    serial_us = times.read_dates(cell("44382,7861111111")).by_order["dmy"]
    assert times.to_timestamps(serial_us)[0] == datetime(2021, 7, 5, 18, 52)
    duration_us = times.read_clock_durations(cell("26:10:00"))[0]
    assert timedelta(microseconds=duration_us) == timedelta(hours=26, minutes=10)
