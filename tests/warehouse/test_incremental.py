"""A run that keeps the earlier months gives, to the last digit, what one that keeps none gives."""

import random
from datetime import date, datetime, timedelta

import duckdb
import pytest

from outagestats.warehouse import catalogue
from outagestats.warehouse.incremental import EVERY_MONTH, IncrementalBuild
from tests.helpers import event

REGISTER = "feeder,substation,installed_kva,customers,valid_from\nA,N,900,90,\nB,S,700,70,\n"
ALL, NONE = EVERY_MONTH, date.max
MAY, JUNE, JULY = (date(2021, month, 1) for month in (5, 6, 7))


def logged(feeder, start, **others):
    return event(feeder, start, **{"customers_out": 10, "cause": "Climáticas", **others})


def july(*rows):
    return {"logs/july.csv": [logged("A", "2021-07-09 08:00", kva=650, hours=30), *rows]}


# The files to write, then the first month whose rows are made anew, and whose figures.
CHANGES = {
    "the next month": (july(), JULY, JULY),
    "a later stage of an incident": (
        july(logged("B", "2021-07-01 00:30", interruption_id="X", equipment_class="fuse")),
        JULY,
        JULY,
    ),
    "the rest of an interruption from the first midnight on": (
        july(logged("B", "2021-07-01 00:00", hours=0.5, interruption_id="X")),
        JUNE,
        JUNE,
    ),
    "a rejected row of an earlier month": (july(logged("B", "2021-05-03", kva="x")), JULY, MAY),
    "a later export that cancels a row": (
        july(logged("B", "2021-06-15 12:00", status="Anulada")),
        JUNE,
        JUNE,
    ),
    "a late row, and one that closes another": (
        july(logged("B", "2021-05-03 07:07"), logged("A", "2021-06-29 23:59", hours=9)),
        MAY,
        MAY,
    ),
    "a feeder never seen before": (july(logged("C", "2021-07-02 08:00")), JULY, date(2020, 1, 1)),
    "a day with no customers, which changes how its year is judged": (
        {"logs/july.csv": [event("A", "2021-07-09 08:00")]},
        JULY,
        JULY,
    ),
    "a corrected log that loses a stage": (
        {"logs/june.csv": [logged("A", "2021-06-02 10:00")]},
        JUNE,
        JUNE,
    ),
    "a dated row of the register": ({"feeders.csv": REGISTER + "A,S,1200,,2021-05-20"}, MAY, MAY),
    "a word of the vocabulary": (
        {"reference/vocabulary.csv": "field,text,value\norigin,Raro,planned"},
        JUNE,
        JUNE,
    ),
    "a setting": ({"outagestats.toml": "[indices]\ncount_stages_once = true"}, ALL, ALL),
    "nothing": ({}, NONE, NONE),
}


@pytest.fixture(scope="module")
def lived_in(module_site):
    """Seventeen months, a major event day, and incidents that cross the ends of two months."""
    rng = random.Random(1)
    rows = [
        logged(
            rng.choice("AB"),
            datetime(2020, 1, 1) + timedelta(days=day, minutes=rng.randrange(1440)),
            hours=rng.choice([0.01, 0.5, 1, 2]),
            origin=rng.choice(["planned", "unplanned", "unplanned", "transmitter"]),
            cause=rng.choice(["Climáticas", "Terceros"]),
        )
        for day in range(0, 510, 4)
    ]
    rows += [
        logged("A", "2021-02-10 10:00", hours=90, kva=900, customers_out=90),
        logged("A", "2021-05-31 23:00", interruption_id="W"),
    ]
    june = [
        logged("A", "2021-06-01 00:10", interruption_id="W"),
        logged("A", "2021-06-29 23:59", hours=None),
        logged("B", "2021-06-15 12:00", origin="Raro"),
        logged("B", "2021-06-30 23:30", interruption_id="X"),
    ]
    module_site.write("logs/june.csv", june)
    module_site.run(rows, feeders=REGISTER)
    assert module_site.get("marts.network_days", "day", is_major=True) == date(2021, 2, 10)
    return module_site


@pytest.fixture
def first_months(monkeypatch):
    """Those of the latest run."""
    months, first_changed_month = {}, IncrementalBuild.first_changed_month

    def note(build, watermark, digests):
        months[watermark] = first_changed_month(build, watermark, digests)
        return months[watermark]

    monkeypatch.setattr(IncrementalBuild, "first_changed_month", note)
    return months


def tables_of(site):
    names = [name for name in catalogue.tables() if name != "audit.runs"]
    with duckdb.connect(site.warehouse, read_only=True) as connection:
        return {name: connection.sql(f"from {name} order by all").fetchall() for name in names}


@pytest.mark.parametrize("change", CHANGES)
def test_it_equals_a_run_that_keeps_nothing(change, lived_in, first_months, tmp_path):
    files, rows_from, figures_from = CHANGES[change]
    whole, incremental = (lived_in.copy_to(tmp_path / name) for name in ("whole", "incremental"))
    (whole.root / ".outagestats/built.json").unlink()
    for site, expected in ((whole, (ALL, ALL)), (incremental, (rows_from, figures_from))):
        for name, content in files.items():
            site.write(name, content)
        site.run()
        assert (first_months["rows_from"], first_months["figures_from"]) == expected
    assert tables_of(incremental) == tables_of(whole)


def test_nothing_is_kept_of_a_file_that_someone_has_written_in(lived_in, tmp_path):
    site = lived_in.copy_to(tmp_path)
    with duckdb.connect(site.warehouse) as connection:
        connection.execute("update marts.indices set fmik = 0; delete from core.failures")
    site.run()
    for table in ("marts.indices", "core.failures"):
        assert site.rows(f"from {table}") == lived_in.rows(f"from {table}")


def test_the_ways_taken_by_a_long_log_give_the_same_tables(lived_in, tmp_path, monkeypatch):
    site = lived_in.copy_to(tmp_path)
    site.warehouse.unlink()
    for name, size in {
        "common.threads._FEWEST_ROWS": 1,
        "ingest.formats.delimited._FIRST_BLOCK_CHARACTERS": 500,
        "ingest.formats.delimited._PIECE_BYTES": 300,
        "ingest.formats.grid._ROWS_PER_PIECE": 7,
        "ingest.values.spans._ROWS_PER_BATCH": 10,
        "warehouse.builder._MOST_ROWS_SORTED": 1,
    }.items():
        monkeypatch.setattr(f"outagestats.{name}", size)
    assert tables_of(site.run()) == tables_of(lived_in)


def test_a_run_that_exceeds_its_memory_limit_starts_again(lived_in, tmp_path, monkeypatch):
    site, steps = lived_in.copy_to(tmp_path), []
    site.warehouse.unlink()
    monkeypatch.setattr("outagestats.warehouse.memory._BUILDING_MIB_PER_THREAD", 3)
    site.run(on_progress=steps.append)
    assert sum(step.startswith("Step 1 of") for step in steps) == 2
    assert tables_of(site) == tables_of(lived_in)
