"""Rows that should not count, or not twice; and ends that are no ends."""

import itertools
import random
from datetime import date, datetime, time, timedelta

import pytest

from outagestats import OutagestatsError
from tests.helpers import event
from tests.writers import to_xlsx

ROW = "A,2021-07-15 10:00,2021-07-15 11:00,5"
REGISTER = "feeder,installed_kva\nA,1000"


def log(headings, *cells):
    return "\n".join([f"feeder,start,end,kva_out,{headings}", *(f"{ROW},{c}" for c in cells)])


def set_aside(read):
    return read.sheets[0].set_aside["code"].to_dict()


@pytest.mark.parametrize(
    ("status", "is_skipped", "has_finding"),
    [
        ("ANULADO", True, False),
        ("Canceled", True, False),
        ("No ejecutada", True, False),
        ("07 - Cancelada por lluvia", True, False),
        ("Cancelada parcialmente", False, True),
        ("No cancelada", False, True),
        ("Reprogramada", False, True),
        ("Cerrada", False, False),
    ],
)
def test_a_status(read, status, is_skipped, has_finding):
    found = read(log("Estado", status))
    assert set_aside(found) == ({2: "cancelled"} if is_skipped else {})
    assert found.rows["is_perhaps_cancelled"].any() == has_finding


@pytest.mark.parametrize(("heading", "cell"), [("Notas", "Trabajo CANCELADO"), ("Anulada", "Sí")])
def test_cancelling_in_another_column_is_only_a_finding(read, heading, cell):
    assert read(log(heading, cell, "no")).column("is_perhaps_cancelled") == [True, False]


def test_skip_where_and_keep_where(read):
    content = log("Empresa,Código", "NORTE,1", "Sur,1", ",1", "Norte,9", "Nororiente,2")
    found = read(content, keep_where={"empresa": ["Nor*"]}, skip_where={"Código": 9})
    assert set_aside(found) == {3: "not_kept", 4: "blank_in_filter", 5: "filtered"}
    with pytest.raises(OutagestatsError, match="no single column headed 'Firma'"):
        read(content, keep_where={"Firma": ["Norte"]})


def test_a_later_export_cancels_work_that_an_earlier_one_has(site):
    work = event(interruption_id=7, origin="planned", status="Programada")
    site.run([work, event(start="2021-07-09")], feeders=REGISTER)
    site.write("logs/later.csv", [work | {"status": "Cancelada"}])
    assert site.run().index("fmik", "A", "2021-07") == 0.1
    assert "now read as: cancelled" in site.result.restatements["grounds"][0]
    assert site.forget("later.csv").index("fmik", "A", "2021-07") == 0.2


@pytest.mark.parametrize(
    ("heading", "cells", "counted"),
    [
        ("Ítem", [14, 20], 1),
        ("#", [1, 2], 1),
        ("Nro. de fila", [2, 1], 1),
        ("Apunte", [1, 2, 3], 1),
        ("Transformador", [1, 2, 3], 3),
        ("N° poste", [101, 102], 2),
        ("Cuadrilla", [4, 7], 2),
    ],
)
def test_a_running_number_tells_no_two_rows_apart(read, heading, cells, counted):
    rows = read(log(f"id,{heading}", *(f"77,{cell}" for cell in cells))).rows
    assert len(rows) == counted
    assert rows["is_same_id"].sum() == counted - 1


def test_a_copy_that_is_only_spelt_otherwise(read):
    content = log("id", 77) + "\na,2021-07-15 10:00:00,2021-07-15 11:00:00,5.0,77"
    assert set_aside(read(content)) == {3: "repeat"}


def test_an_open_row_gives_way_to_its_closed_copy_in_any_order(read):
    closed, still_open = f"{ROW},77,Rayo", "A,2021-07-15 10:00,,5,77,"
    other_size = "A,2021-07-15 10:00,,8,77,"
    for rows in itertools.permutations([closed, still_open, other_size]):
        found = read("\n".join(["feeder,start,end,kva_out,id,cause", *rows]))
        assert set_aside(found) == {2 + rows.index(still_open): "closed_later"}
        assert found.rows["is_same_id"].sum() == 1


@pytest.mark.parametrize(
    ("march_end", "ids", "names"),
    [
        ("2021-04-01 00:00", (5, 5), ("a", "b")),
        ("2021-03-31 23:59:59", (5, 5), ("b", "a")),
        (None, (5, 5), ("a", "b")),
        ("2021-04-01 05:00", (None, None), ("b", "a")),
        ("2021-04-01 05:00", (40, 1), ("a", "b")),
    ],
)
def test_an_interruption_across_the_end_of_a_month(site, march_end, ids, names):
    march = event(start="2021-03-31 22:00", kva=1000, interruption_id=ids[0])
    site.write(f"logs/{names[0]}.csv", [march | {"ended_at": march_end}])
    site.run(feeders=REGISTER)
    april = event(start="2021-04-01", hours=5, kva=1000, interruption_id=ids[1])
    site.write(f"logs/{names[1]}.csv", [april, event(start="2021-04-09")])
    assert site.run().index("fmik, ttik_h", "A", "2021-03") == (1, 7)
    assert site.index("fmik", "A", "2021-04") == 0.1
    differs = [("overlap_differs",)] if ids[0] != ids[1] else []
    assert site.rows("select code from audit.findings") == [("continuation",), *differs]


def test_another_interruption_at_the_first_midnight_still_counts(site):
    site.write("logs/a.csv", [event(start="2021-03-31 22:00", hours=2, interruption_id=1)])
    site.run([event(start="2021-04-01", interruption_id=2)], feeders=REGISTER)
    assert site.index("fmik", "A", "2021-04", "year_to_date") == 0.2


def test_more_than_the_feeder_out_at_once_against_a_count_of_every_hour(site):
    draw = random.Random(1)
    hours = [(draw.randrange(400), draw.choice([1, 2, 30])) for _ in range(60)]
    rows = [(range(start, start + length), draw.choice([250, 500, 750])) for start, length in hours]
    july = datetime(2021, 7, 1)
    events = [event("A", july + timedelta(hours=at[0]), len(at), kva) for at, kva in rows]
    crowded = {h for h in range(440) if sum(kva for at, kva in rows if h in at) > 1000}
    expected = [number for number, (at, _) in enumerate(rows, start=2) if crowded & set(at)]
    site.write("feeders.csv", REGISTER)
    found = site.check(events).findings.query("code == 'simultaneous'")
    assert 5 < len(expected) < 55
    assert found["source_row"].tolist() == expected


@pytest.mark.parametrize(
    "end",
    [
        *("31/12/9999", "01/01/1900", "1899-12-30 00:00:00", "0001-01-01T00:00:00"),
        *("1970-01-01 00:00", "1969-12-31 19:00:00", "1753-01-01", "31/12/99", "2079-06-06"),
        f"{date.today() + timedelta(days=2)} 08:00",
    ],
)
def test_an_end_that_cannot_be_true_leaves_the_row_open(read, end):
    for others in ("", f"\n{ROW}"):
        found = read(f"feeder,start,end,kva_out\nA,2021-07-15 10:00,{end},5{others}")
        assert found.events[0] == ("A", "2021-07-15 10:00", None, 5)
        assert found.column("is_placeholder_end")[0]


def test_excels_day_zero_and_a_duration_of_zero_are_no_ends(read):
    start = datetime(2021, 7, 15, 10)
    ends = [datetime(2021, 7, 15, 11), time(0), datetime(1900, 1, 1), 2958465, None]
    rows = [["A", start, end, 5, 0 if end is None else None] for end in ends]
    found = read(to_xlsx({"log": [["feeder", "start", "end", "kva_out", "horas"], *rows]}))
    assert found.column("duration_s") == [3600, None, None, None, None]


def test_midnight_in_a_column_of_times_is_an_end(read):
    ends = ("1899-12-30 23:00:00", "1899-12-30 00:00:00")
    found = read(
        "feeder,start,end,kva_out\n" + "\n".join(f"A,2021-07-15 22:00,{e},5" for e in ends)
    )
    assert found.column("duration_s") == [3600, 7200]


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        ([event(interruption_id=1, hours=5), event(interruption_id=1, hours=4)], "same_id"),
        ([event(interruption_id=1, kva=kva) for kva in (250, 150, 400)], "same_id"),
        (
            [event(start="2021-07-05 22:00", hours=119 / 60), event(start="2021-07-06")],
            "split_at_midnight",
        ),
        ([event(Ejecutado="sí"), event("B", Ejecutado="NO")], "perhaps_cancelled"),
        ([event(IsDeleted=False), event("B", IsDeleted=True)], "perhaps_cancelled"),
        ([event(status="Ejecutada"), event("B", status="Planificada")], "perhaps_cancelled"),
        ([event(), {"feeder": "TRABAJOS CANCELADOS"}, event("B")], "perhaps_cancelled"),
        ([event(), event("B", hours=0, status="Abierta")], "placeholder_end"),
        ([event(start="2021-07-05", hours=0)], "end_without_time"),
        (
            [*(event(start=f"2021-01-1{day}") for day in range(10)), event(start="2020-01-16")],
            "far_date",
        ),
    ],
)
def test_the_last_row_gets_a_finding(site, rows, code):
    assert site.check(rows).findings[["source_row", "code"]].to_numpy().tolist() == [
        [len(rows) + 1, code]
    ]


def test_two_exports_that_round_or_correct_an_event(site):
    exact, wrong_day = event("A", "2021-07-05 08:00:50"), event("B", interruption_id=1)
    wrong_feeder = event("C", "2021-07-20", interruption_id=2)
    site.write("logs/a.csv", [exact, wrong_day, wrong_feeder])
    site.run(
        [
            event("A", "2021-07-05 08:01"),
            event("B", "2021-07-06 10:00", interruption_id=1),
            event("D", "2021-07-20", hours=2, interruption_id=2),
        ]
    )
    assert site.get("core.interruptions", "count(*)", feeder="A") == 1
    assert site.rows(
        "select feeder, field from audit.findings where code = 'possible_overlap'"
    ) == [("B", "started_at"), ("C", "feeder")]
