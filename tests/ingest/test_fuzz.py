"""Whatever the input, our parsers end in a value or in a refusal of our own."""

from contextlib import suppress
from random import Random

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from outagestats import OutagestatsError
from outagestats.ingest.fields import DAY_US, units_of
from outagestats.ingest.values.moments import ORDERS, read_moments
from outagestats.ingest.values.numbers import read_numbers
from outagestats.ingest.values.time_formats import read_duration
from tests import writers
from tests.ingest.random_log import GROUPS, HEADINGS, random_events, write_randomly
from tests.reading import Reader

pytestmark = [pytest.mark.filterwarnings("error::RuntimeWarning"), pytest.mark.timeout(300)]

PIECES = [
    *[
        "0",
        "1",
        "5",
        "07",
        "12",
        "13",
        "24",
        "31",
        "59",
        "60",
        "000",
        "013",
        "1899",
        "2021",
        "9999",
        "44382",
        "20210705",
        "1627786800",
    ],
    *"./-:,;' +eEhTZ%()#\"\t\n\\²٣\u00a0\u2212\uff15",
    *[
        "jul",
        "mar",
        "sept.",
        "lunes",
        "de",
        "am",
        "p.m.",
        "UTC",
        "-05:00",
        "min",
        "día",
        "kVA",
        "MVA",
        "PT",
        "N/A",
    ],
]
WHOLE_CELLS = [
    *(heading for spellings in HEADINGS.values() for heading in spellings),
    *(text for pair in GROUPS.values() for text in pair),
    *("", "", "", "A", "Total", "Nota: x", "(1)", "MW", "FMIK", "Total Subregión", "1.013", "5"),
    *("2021-07-05 10:00", "03/04/21", "10:00", "0001-01-01", "9999-12-31 24:00", "1e99", "0,75"),
]
cells = st.one_of(
    st.lists(st.sampled_from(PIECES), min_size=1, max_size=10).map("".join),
    st.text(st.characters(codec="utf-8"), max_size=12),
)
columns = st.lists(st.none() | cells, max_size=30).map(lambda c: pd.Series(c, dtype="str"))


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    return Reader(tmp_path_factory.mktemp("fuzz"))


def assert_accounted_for(read, content):
    with suppress(OutagestatsError):
        for sheet in read(content).sheets:
            rows = [*sheet.rows.index, *sheet.set_aside.index, *sheet.table.skipped.index]
            assert sorted([*rows, sheet.table.headings.row]) == sheet.table.grid.text.index.tolist()


@settings(max_examples=200)
@given(columns)
def test_numbers(column):
    reading = read_numbers(column, units=units_of("kva_out"))
    for mark in ".,":
        assert (np.isfinite(reading.values(mark)) == reading.is_number).all()


@settings(max_examples=200)
@given(columns, st.sampled_from(["started_at", "start_time", "valid_from"]))
def test_dates_times_and_durations(column, name):
    read = read_moments(column, name)
    assert not ((read.clock < 0) | (read.clock > DAY_US)).any()
    assert not any((read.days[order] % DAY_US > 0).any() for order in ORDERS)
    assert not any(read_duration(cell) < 0 for cell in column.dropna())


@pytest.mark.parametrize("piece", ["1", "1 ", "1:", "1,", "a ", " ", "(", "jul ", "1h"])
def test_a_cell_of_the_greatest_length_stalls_no_pattern(read, piece):
    cell = (piece * 32_000)[:32_000] + "x"
    headings = ["feeder", "start", "end_time", "duration", "kva_out", cell]
    rows = [[cell], headings, [cell] * 6, [cell], ["A", "2021-07-05 10:00", "11:00", "", "5"]]
    assert read(writers.to_csv(rows).encode()).events[-1] == ("A", "2021-07-05 10:00", 60, 5)


@settings(max_examples=150)
@given(
    st.lists(st.lists(st.sampled_from(WHOLE_CELLS) | cells, max_size=7), max_size=8),
    st.sampled_from(
        [[], ["feeder", "start", "end", "kva_out"], ["feeder", "hora", "duration", "kva_out"]]
    ),
    st.integers(0, 3),
)
def test_headings_and_rows(read, rows, headings, at):
    assert_accounted_for(read, writers.to_csv([*rows[:at], headings, *rows[at:]]).encode())


@settings(max_examples=100)
@given(st.integers(0, 2**32))
def test_damaged_files(read, seed):
    random = Random(seed)
    content = bytearray(write_randomly(random_events(random), random).content)
    for _ in range(random.randint(1, 12)):
        at = random.randrange(len(content))
        content[at : at + random.choice([0, 1, 1, 1, 9])] = random.randbytes(1)
    assert_accounted_for(read, bytes(content))
