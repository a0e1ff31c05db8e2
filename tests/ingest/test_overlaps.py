"""Which rows of overlapping exports are one event, and which of them counts."""

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from outagestats.ingest.logs.overlaps import find_overlaps
from tests.helpers import event


def row(start="10:00", end="11:00", size=100, id=None, feeder="A", day="2021-07-05"):
    return {
        "feeder": feeder,
        "interruption_id": id,
        "started_at": f"{day} {start}",
        "ended_at": end and f"2021-07-05 {end}",
        "size": size,
    }


def overlaps(*exports):
    """Each row that gives way, with the row that counts. Row 21 is the first of the second."""
    rows = pd.DataFrame(
        {"row_id": 10 * rank + number, "sheet_rank": rank, **cells}
        for rank, export in enumerate(exports, start=1)
        for number, cells in enumerate(export, start=1)
    )
    for column in ("started_at", "ended_at"):
        rows[column] = pd.to_datetime(rows[column], format="ISO8601").dt.as_unit("us")
    return dict(find_overlaps(rows).to_numpy().tolist())


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        (row(), row()),
        (row(), row(end="12:00")),
        (row(), row(end="12:00", size=5)),
        (row(end=None), row()),
        (row(end=None, id="7"), row(end=None, id="7", size=5)),
        (row(start="10:00:23"), row()),
        (row(id="7"), row()),
        (row(), row(id="7", size=5)),
        (row(id="7"), row(id="7", start="10:20", size=5)),
        (row(id="7", end=None), row(id="7", start="09:40")),
    ],
)
def test_one_event(earlier, later):
    assert overlaps([earlier], [later]) == {11: 21}


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        (row(), row(feeder="B")),
        (row(), row(start="10:01")),
        (row(id="7"), row(id="8")),
        # Stages: back to back, and either side of the midnight at which an export ends.
        (row(id="7"), row(id="7", start="11:00", end="12:00")),
        (row(id="7", day="2021-07-04", start="23:50"), row(id="7", start="00:10")),
    ],
)
def test_two_events(earlier, later):
    assert overlaps([earlier], [later]) == {}


def test_a_blank_end_reopens_nothing():
    assert overlaps([row()], [row(end=None)], [row(end="12:00")]) == {11: 31, 21: 31}
    assert overlaps([row()], [row(end=None)]) == {21: 11}


def test_a_row_takes_the_place_of_one_row_the_most_alike():
    stages = [row(size=100), row(size=200, end=None), row(size=300)]
    assert overlaps(stages, [row(size=200, end="14:00")]) == {12: 21}
    assert overlaps([row(), row()], [row(), row(), row()]) == {11: 21, 12: 22}


def test_an_export_that_numbers_its_rows_anew():
    def export(first_id):
        return [row(start=f"0{hour}:00", id=str(first_id + hour)) for hour in range(3)]

    assert overlaps(export(1), export(2)) == {11: 21, 12: 22, 13: 23}


any_row = st.builds(
    row,
    start=st.sampled_from(["09:00", "10:00"]),
    end=st.sampled_from([None, "11:00", "12:00"]),
    size=st.sampled_from([1, 2]),
    id=st.sampled_from([None, "7", "8"]),
)


@settings(max_examples=30)
@given(st.lists(st.lists(any_row, min_size=1, max_size=4), min_size=1, max_size=3))
def test_no_export_loses_an_event_and_none_is_counted_twice(exports):
    found = overlaps(*exports)
    assert not set(found) & set(found.values())
    for rank, export in enumerate(exports, start=1):
        own = [10 * rank + number for number in range(1, len(export) + 1)]
        assert len({found.get(row_id, row_id) for row_id in own}) == len(own)
    assert len(overlaps(exports[0], exports[0])) == len(exports[0])


def test_the_later_load_wins_and_a_finding_shows_both(site):
    same, twin = event("same", interruption_id=1), event("twin", interruption_id=2)
    site.write("logs/m.csv", [same, event("path", kva=1)])
    site.write("logs/z.csv", [event("path", kva=2), event("late"), event("open", hours=None), twin])
    site.run()
    later = [same, event("late", kva=5, hours=2), event("open"), twin | {"interruption_id": 3}]
    site.write("logs/a.csv", later)
    site.run()

    assert site.rows("select source_file, feeder, kva_out, duration_h from core.interruptions") == [
        ("z.csv", "path", 2, 1),
        ("z.csv", "twin", 100, 1),
        ("a.csv", "same", 100, 1),
        ("a.csv", "late", 5, 2),
        ("a.csv", "open", 100, 1),
        ("a.csv", "twin", 100, 1),
    ]
    assert dict(site.rows("select feeder, reason from audit.findings")) == {
        "path": "row disagrees with z.csv, row 2, which counts instead: kva_out 1 here, 2 there",
        "late": "row disagrees with a.csv, row 3, which counts instead: ended_at 2021-07-05 "
        "11:00:00 here, 2021-07-05 12:00:00 there; kva_out 100 here, 5 there",
        "open": "ended_at is blank here and 2021-07-05 11:00:00 in a.csv, row 4, which counts "
        "instead",
        "twin": "row is like a.csv, row 5 but for its interruption_id ('3' there); both are "
        "counted",
    }
    assert site.result.rows == type(site.result.rows)(3, 10, 6, 0, 4)
    assert {"overlap", "overlap_differs", "possible_overlap"} < set(site.assumptions)
    assert "open_interruptions" not in site.assumptions
