"""The parsers of numbers, dates, times and durations."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from outagestats.ingest.fields import units_of
from outagestats.ingest.values.moments import read_moments, to_timestamps
from outagestats.ingest.values.numbers import read_numbers
from outagestats.ingest.values.time_formats import read_duration


def cells(*texts):
    return pd.Series(texts, dtype="str")


def moment(text, order="dmy", column="started_at"):
    read = read_moments(cells(text), column)
    return to_timestamps(read.days[order] + np.nan_to_num(read.clock))[0].item()


def clocks(*texts):
    read = read_moments(cells(*texts), "start_time")
    return [None if np.isnan(us) else str(timedelta(microseconds=us)) for us in read.clock]


@given(st.integers(0, 10**10), st.sampled_from([",.", ".,", " ,", "'."]), st.booleans())
def test_a_number_comes_back_in_any_convention(hundredths, marks, is_grouped):
    text = format(hundredths / 100, ",.2f" if is_grouped else ".2f").translate(
        str.maketrans(",.", marks)
    )
    reading = read_numbers(cells(text))
    assert reading.proven_marks == {marks[1]}
    assert reading.values(".") == reading.values(",") == hundredths / 100


@pytest.mark.parametrize(
    ("column", "text", "number"),
    [
        ("kva_out", "1'234.567,5", 1_234_567.5),
        ("kva_out", "1,25E+03", 1250),
        ("kva_out", "1.013E+3", 1013),
        ("kva_out", "\uff17\uff15", 75),
        ("kva_out", "\u22125", -5),
        ("kva_out", "37,5 kVA", 37.5),
        ("kva_out", "75KVA", 75),
        ("kva_out", "1.1 MVA", 1100),
        ("length_km", "850 m", 0.85),
        ("customers", "120 clientes", 120),
        ("default_share", "12,5 %", 0.125),
    ],
)
def test_numbers_as_people_type_them(column, text, number):
    reading = read_numbers(cells(text), units=units_of(column))
    assert reading.values(".") == reading.values(",") == number


@pytest.mark.parametrize(
    "text",
    [
        "1,2,3",
        "1.2.3",
        "12 5",
        "inf",
        "1e999",
        "3x25",
        "0x10",
        "١٢",
        "10²",
        "75 kWh",
        "aprox 5",
        "5%",
    ],
)
def test_what_is_no_number_of_kva(text):
    assert not read_numbers(cells(text), units=units_of("kva_out")).is_number


def test_a_spreadsheets_own_number_is_not_ambiguous():
    assert read_numbers(cells("1.013")).is_ambiguous
    assert read_numbers(cells("1.013"), is_typed=True).values(",") == 1.013


@given(
    st.datetimes(datetime(1971, 1, 1), datetime(2060, 1, 1)),
    st.sampled_from(
        [
            ("dmy", "%d/%m/%Y %H:%M:%S"),
            ("dmy", "%d-%m-%y %I:%M:%S %p"),
            ("dmy", "%a, %d %b %Y %H:%M:%S"),
            ("dmy", "%d%b%Y:%H:%M:%S"),
            ("mdy", "%m/%d/%Y %I:%M:%S %p"),
            ("mdy", "%Y/%m/%d %H:%M:%S"),
            ("dmy", "%A, %B %d, %Y %I:%M:%S %p"),
            ("dmy", "%a %b %d %H:%M:%S %Y"),
            ("dmy", "%Y%m%d%H%M%S"),
            ("ymd", "%y-%m-%dT%H:%M:%S"),
            ("ymd", "%Y-%m-%dT%H:%M:%S-05:00"),
        ]
    ),
)
def test_a_timestamp_comes_back_in_any_convention(instant, convention):
    order, pattern = convention
    assert moment(instant.strftime(pattern), order) == instant.replace(microsecond=0)


@pytest.mark.parametrize(
    "text",
    [
        "5/7/21 18:52",
        "05.07.2021 18.52",
        "05.07.2021, 18:52:00",
        "5/7/2.021 18h52",
        "05/07/2021 - 18H52",
        "05/07/2021  6:52 p. m.",
        "05/07/2021 06:52:00 P.M.",
        "05/07/2021 18:52 hrs",
        "05/07/2021 18:52:00,000",
        "05/07/2021 18:52:00:000",
        "05/07/2021 1852",
        "05 / 07 / 2021 18:52",
        "05:07:2021 18:52",
        "05072021 18:52",
        "18:52 05/07/2021",
        "6:52 PM, 5 Jul 2021",
        "5-jul-21 18:52",
        "5-jul.-2021 18:52",
        "05/JUL/2021 18:52",
        "05-JUL-21 06.52.00.000000 PM",
        "5 de julio de 2021 18:52",
        "lunes, 5 de julio del 2021, a las 18h52",
        "lun 05/07/2021 18:52",
        "lun. 5 jul. 2021 18:52",
        "Julio 5, 2021 18:52",
        "julio 5 de 2021 18:52",
        "July 5th, 2021 at 6:52pm",
        "Jul  5 2021  6:52PM",
        "Mon Jul 05 18:52:00 ECT 2021",
        "2021-Jul-05 18:52",
        "2021.07.05 18:52",
        "2021-07-05_18:52",
        "2021-07-05-18.52.00.000000",
        "2021-07-05 18:52:00.0000000 -05:00",
        "2021-07-05 18:52:00-05",
        "2021-07-05 18:52 GMT-5",
        "05/07/2021 6:52 PM PDT",
        "20210705T185200",
        "202107051852",
        "44382,7861111111",
        "44382.78611",
    ],
)
def test_one_moment_in_many_spellings(text):
    assert moment(text) == datetime(2021, 7, 5, 18, 52)


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("mar 2 mar 2021", "2021-03-02"),
        ("mar 2 2021", "2021-03-02"),
        ("mar 02/03/2021", "2021-03-02"),
        ("1ro de setiembre de 2021", "2021-09-01"),
        ("15-sept.-21", "2021-09-15"),
        ("miércoles 1 de Diciembre de 2021", "2021-12-01"),
        ("31/12/99", "1999-12-31"),
        ("20122021", "2021-12-20"),
    ],
)
def test_days(text, day):
    assert moment(text) == datetime.fromisoformat(day)


@pytest.mark.parametrize("text", ["2021-07", "07/2021", "julio de 2021", "jul-2021"])
def test_only_a_register_may_date_by_the_month(text):
    assert moment(text, column="valid_from") == datetime(2021, 7, 1)
    assert moment(text) is None


@pytest.mark.parametrize(
    "text",
    [
        "30/02/2021",
        "2021-07-05 25:00",
        "2021-07-05 10:60",
        "2021-07-05 13:00 AM",
        "05/07/2021 10:00-11:30",
        "05/07/2021 18.5",
        "05/07/202",
        "05/07/20211",
        "5/7",
        "5-jul",
        "5-jul 10:00",
        "jul 5 10:00",
        "5/7 10:00",
        "ayer",
    ],
)
def test_what_is_no_date(text):
    assert not read_moments(cells(text), "started_at").has_day


@pytest.mark.parametrize(
    ("text", "clock"),
    [
        ("9:30", "9:30:00"),
        ("9:5:7", "9:05:07"),
        ("24:00", "1 day, 0:00:00"),
        ("12:30 a. m.", "0:30:00"),
        ("12:30 PM", "12:30:00"),
        ("12:00 m.", "12:00:00"),
        ("2 pm", "14:00:00"),
        ("2.30 pm", "14:30:00"),
        ("14h30", "14:30:00"),
        ("08H05", "8:05:00"),
        ("14 h", "14:00:00"),
        ("14h30m15s", "14:30:15"),
        ("14:30 hrs.", "14:30:00"),
        ("14.30.15", "14:30:15"),
        ("30/12/1899 14:30:00", "14:30:00"),
        ("00/01/1900 14:30", "14:30:00"),
        ("1970-01-01 14:30:00", "14:30:00"),
        ("24:01", None),
        # What Excel leaves of a timestamp with fractions: minutes and seconds.
        ("10:00.0", None),
        ("tarde", None),
    ],
)
def test_times_of_day(text, clock):
    assert clocks(text) == [clock]
    assert not read_moments(cells(text), "start_time").has_day


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["0,75", "0,3", "1", "6,9444E-03"], ["18:00:00", "7:12:00", "1 day, 0:00:00", "0:10:00"]),
        (["1430", "830", "5"], ["14:30:00", "8:30:00", "0:05:00"]),
        (["143015", "83000"], ["14:30:15", "8:30:00"]),
        (["8", "14", "9:30"], ["8:00:00", "14:00:00", "9:30:00"]),
        (["14.30", "0.25", "9,05"], ["14:30:00", "0:25:00", "9:05:00"]),
        # These could be decimal hours, or fractions of a day.
        (["14.50", "9.25"], [None, None]),
        (["14.30", "9.75"], [None, None]),
        (["0.30"], [None]),
        (["1"], [None]),
    ],
)
def test_plain_numbers_are_times_in_one_style_for_the_column(texts, expected):
    assert clocks(*texts) == expected


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("26:10:00", 1570),
        ("1:30", 90),
        ("0:02:30,6", 2.51),
        ("1 día 02:10", 1570),
        ("1 day, 2:10:00", 1570),
        ("0 days 01:30:00", 90),
        ("1.02:10:00", 1570),
        ("01:02:10:00", 1570),
        ("1h30", 90),
        ("1H 30M 30S", 90.5),
        ("1 hr 30 mins", 90),
        ("2 horas y 5 minutos", 125),
        ("1d 2h", 1560),
        ("0 days, 2 hrs, and 5 min", 125),
        ("2 hora(s) 5 minuto(s)", 125),
        ("45'", 45),
        ("12:30:00 AM", 30),
        ("1900-01-01 02:10:00", 1570),
        ("00/01/1900 1:30", 90),
        ("PT1H30M", 90),
        ("P1DT2H", 1560),
        ("-1:30:00", None),
        ("30 min 1 h", None),
        ("2 meses", None),
        ("1:75", None),
    ],
)
def test_durations(text, minutes):
    duration_us = read_duration(text)
    assert np.isnan(duration_us) if minutes is None else duration_us == round(minutes * 60e6)
