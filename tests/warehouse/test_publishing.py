"""The warehouse file: its shape, and what a failed run leaves behind."""

import errno
import os
import re
import shutil
from pathlib import Path

import pytest

import outagestats
from outagestats import OutagestatsError
from outagestats.history import loads
from outagestats.warehouse import catalogue
from tests.helpers import Site, event, snapshot


def assert_all_is_described(site):
    relations = "(from duckdb_tables() union all by name select comment from duckdb_views)"
    for listing in (relations, "duckdb_columns() where not internal"):
        [(count, commented)] = site.rows(
            f"select count(*), count(nullif(comment, '')) from {listing}"
        )
        assert count == commented >= len(catalogue.tables())


def test_every_table_and_column_has_a_comment(demo, site, describe_tables, monkeypatch):
    assert_all_is_described(demo)
    monkeypatch.setattr("outagestats.warehouse.schema.describe_tables", describe_tables)
    assert_all_is_described(site.run([event()]).run([event(), event("B")]))


def test_each_table_has_the_grain_that_it_states(demo):
    for name, table in catalogue.tables().items():
        key = ", ".join(table.key)
        assert demo.rows(f"select {key} from {name} group by all having count(*) > 1") == [], name


def test_no_number_is_nan_or_infinite(demo):
    for name, table in catalogue.tables().items():
        if odd := [f'not isfinite("{c.name}")' for c in table.columns if c.type == "double"]:
            assert demo.rows(f"from {name} where {' or '.join(odd)}") == [], name


def test_no_view_calls_if_which_duckdb_1_cannot_read(demo):
    views = demo.rows("select view_name, sql from duckdb_views")
    assert len(views) == sum(table.is_view for table in catalogue.tables().values())
    assert [name for name, sql in views if re.search(r'(?i)\bif"?\(', sql)] == []


def test_file_has_the_format_of_duckdb_1(demo):
    # The header holds a checksum, "DUCK", and the format: 64 is that of DuckDB 0.9 to 1.1.
    header = demo.warehouse.read_bytes()[8:20]
    assert (header[:4], int.from_bytes(header[4:], "little")) == (b"DUCK", 64)


def test_a_rerun_gives_the_same_tables(demo, tmp_path):
    # Without its state folder, a run keeps no month. It need not read the logs again.
    written = shutil.ignore_patterns("reports", ".outagestats")
    again = Site(shutil.copytree(demo.root, tmp_path / "again", ignore=written)).run()
    for name in catalogue.tables().keys() - {"audit.runs"}:
        # A view has no order of its own.
        rows = f"from {name}" + " order by all" * catalogue.tables()[name].is_view
        assert again.rows(rows) == demo.rows(rows), name


@pytest.fixture(scope="module")
def published(module_site):
    return module_site.run([event()], reports=True)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("logs/notes.csv", "a,b\n1,2", "notes.csv: is not an interruption log"),
        ("logs/cut.xlsx", b"PK\x03\x04 cut off", "cut.xlsx: looks like a workbook"),
        ("outagestats.toml", "[rates]\nconfidence = 95", "rates.confidence = 95"),
        ("feeders.csv", "feeder,installed_kva\nA,many", "row 2: installed_kva 'many'"),
        ("outages.duckdb", b"damaged" * 9999, "restore it from a backup"),
    ],
    ids=["no log", "cut workbook", "settings", "register", "warehouse"],
)
def test_a_refused_run_changes_nothing(published, tmp_path, name, content, message):
    site = published.copy_to(tmp_path)
    site.write("logs/later.csv", [event(start="2021-07-20")])
    site.write(name, content)
    before = snapshot(site.root)
    with pytest.raises(OutagestatsError, match=message):
        site.run(reports=True)
    assert snapshot(site.root) == before


def test_a_copy_that_the_kernel_gives_up_halfway_is_finished(published, tmp_path, monkeypatch):
    def copy_a_little(source, target, _):
        os.write(target, os.read(source, 10_000))
        raise OSError(errno.EXDEV, "another disk")

    monkeypatch.setattr(os, "copy_file_range", copy_a_little, raising=False)
    site = published.copy_to(tmp_path).run()
    assert site.rows("from marts.indices") == published.rows("from marts.indices") != []
    assert site.result.run_id == 2


def test_a_users_own_file_among_the_reports_survives(published, tmp_path):
    site = published.copy_to(tmp_path)
    signed = site.write("reports/2021-07/firmado/informe.pdf", b"signed")
    site.run([event(), event("B")], reports=True)
    assert signed.read_bytes() == b"signed"
    assert ",B," in (site.root / "reports/2021-07/indices.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize("mark", ["~$cal060_2021-07.xlsx", ".~lock.cal060_2021-07.xlsx#"])
def test_a_report_left_open_is_named_and_nothing_changes(published, tmp_path, mark):
    site = published.copy_to(tmp_path)
    site.write(f"reports/2021-07/{mark}", b"")
    site.write("logs/later.csv", [event(start="2021-07-20")])
    before = snapshot(site.root)
    with pytest.raises(
        OutagestatsError, match=r"07.cal060_2021-07.xlsx: is open in Excel"
    ) as refusal:
        site.run(reports=True)
    assert mark in refusal.value.remedy
    assert refusal.value.outcome == "blocked"
    assert snapshot(site.root) == before


def test_a_file_that_windows_holds_is_named(published, tmp_path, monkeypatch):
    site = published.copy_to(tmp_path)
    held = site.root / "reports/2021-07/indices.csv"
    rename, open_file = Path.rename, Path.open

    def refuse():
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(
        Path, "rename", lambda p, to: refuse() if p == held.parent else rename(p, to)
    )
    monkeypatch.setattr(
        Path,
        "open",
        lambda p, *a, **k: refuse() if (p, a) == (held, ("r+b",)) else open_file(p, *a, **k),
    )
    with pytest.raises(OutagestatsError, match=r"indices.csv: is open in Excel"):
        site.run(reports=True)


def test_if_one_report_fails_none_is_published(published, tmp_path, monkeypatch):
    def fill_the_disk(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("outagestats.reporting.month_folder.make_workbook", fill_the_disk)
    site = published.copy_to(tmp_path)
    site.write("logs/later.csv", [event(start="2021-07-20")])
    before = snapshot(site.root)
    with pytest.raises(OutagestatsError, match="reports: could not be written"):
        site.run(reports=True)
    assert snapshot(site.root) == before


def test_a_lost_row_fails_the_run(site, monkeypatch):
    take_in_logs = loads.take_in_logs

    def lose_a_row(*arguments):
        tables = take_in_logs(*arguments)
        return tables | {"raw.log_rows": tables["raw.log_rows"].head(1)}

    monkeypatch.setattr(loads, "take_in_logs", lose_a_row)
    with pytest.raises(OutagestatsError, match="2 rows were read, but 1 were"):
        site.run([event(), event("B")])
    assert not site.warehouse.exists()


@pytest.mark.parametrize(
    "sql",
    [
        "drop table marts.indices",
        "copy (select 1) to '{other}'",
        "copy (select 1) to '{own}'",
        "use memory; detach outages; attach '{own}' as w; drop table w.marts.indices; select 1",
        "from read_csv('{other}')",
        "selec",
        "",
    ],
)
def test_queries_cannot_write(demo, tmp_path, sql):
    with pytest.raises(OutagestatsError, match=r"^SQL: "):
        outagestats.query(demo.root, sql.format(other=tmp_path / "out.csv", own=demo.warehouse))
    assert list(tmp_path.iterdir()) == []
    assert len(outagestats.query(demo.root, "from marts.indices limit 3")) == 3
