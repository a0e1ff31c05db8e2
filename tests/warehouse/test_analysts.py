"""Runs while analysts have the warehouse open, and what they have made in it."""

import os
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

import outagestats
from outagestats import OutagestatsError
from tests.helpers import event, snapshot
from tests.processes import analyst

ROWS = "select count(*) from core.interruptions"
posix_only = pytest.mark.skipif(os.name != "posix", reason="Windows replaces no open file")


@pytest.fixture(scope="module")
def before_the_run(module_site):
    module_site.run([event()], reports=True)
    module_site.write("logs/more.csv", [event(start="2021-07-20")])
    return module_site


@pytest.fixture
def site(before_the_run, tmp_path):
    return before_the_run.copy_to(tmp_path)


@posix_only
def test_a_run_succeeds_under_read_only_connections(site):
    site.warehouse.chmod(0o660)
    with (
        analyst(site.warehouse, read_only=True) as reader,
        duckdb.connect(site.warehouse, read_only=True) as notebook,
    ):
        site.run()
        assert (reader.ask(ROWS), notebook.sql(ROWS).fetchall()) == ("[(1,)]", [(1,)])
        assert outagestats.query(site.root, ROWS).iloc[0, 0] == 2
    assert site.warehouse.stat().st_mode & 0o777 == 0o660


def test_a_writer_is_named_and_nothing_of_theirs_is_lost(site):
    with analyst(site.warehouse, read_only=False) as writer:
        writer.ask("create table notes as select 'mine'")
        with pytest.raises(OutagestatsError, match=rf"writing in .*PID {writer.pid}\b") as refusal:
            site.run()
        assert refusal.value.outcome == "blocked"
        writer.kill()
    assert site.warehouse.with_suffix(".duckdb.wal").exists()
    assert site.run().rows(f"select ({ROWS}), (from notes)") == [(2, "mine")]


def test_nobody_can_begin_to_write_during_a_run(site):
    attempts = []

    def try_to_write(text):
        if text.startswith("Step 3 "):
            script = "import duckdb, sys; duckdb.connect(sys.argv[1])"
            command = [sys.executable, "-c", script, site.warehouse]
            attempts.append(subprocess.run(command, capture_output=True).returncode)

    assert site.run(on_progress=try_to_write).rows(ROWS) == [(2,)]
    assert attempts == [1]


def test_a_warehouse_that_appears_during_the_run_is_not_overwritten(site):
    site.warehouse.unlink()

    def create(text):
        if text.startswith("Step 3 "):
            duckdb.connect(site.warehouse).execute("create table notes as select 'mine'").close()

    with pytest.raises(OutagestatsError, match="was changed by another program"):
        site.run(on_progress=create)
    assert site.run().rows(f"select ({ROWS}), (from notes)") == [(2, "mine")]


def test_a_swap_refused_as_on_windows_names_the_reader_and_changes_nothing(site, monkeypatch):
    replace = Path.replace

    def refuse_the_warehouse(source, target):
        if target == site.warehouse:
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refuse_the_warehouse)
    before = snapshot(site.root)
    with (
        analyst(site.warehouse, read_only=True) as reader,
        pytest.raises(OutagestatsError, match=rf"could not be replaced.*PID {reader.pid}\b"),
    ):
        site.run(reports=True)
    assert snapshot(site.root) == before


def test_what_analysts_made_survives(site, describe_tables, monkeypatch):
    monkeypatch.setattr("outagestats.warehouse.schema.describe_tables", describe_tables)
    with duckdb.connect(site.warehouse) as connection:
        connection.execute("""
            create type mood as enum ('good', 'bad');
            create sequence numbers start 7;
            create table notes (id int primary key default nextval('numbers'), mood mood);
            insert into notes (mood) values ('bad');
            comment on table notes is 'mine';
            create table marts.my_own as select 5 as number;
            create view counted as select count(*) from outages.core.interruptions;
            create schema intermediate;
            create table intermediate.loads as select 'not theirs' as text;
            create macro per(a, b) as 42;
        """)
    site.run()
    assert site.rows("from notes") == [(7, "bad")]
    assert site.get("duckdb_tables()", "comment", table_name="notes") == "mine"
    assert site.rows("from marts.my_own, counted, intermediate.loads") == [(5, 2, "not theirs")]
    assert site.rows("select per(1, 2)") == [(42,)]
    assert site.rows("select distinct fmik from core.interruptions") == [(None,)]


def test_pending_changes_of_a_deleted_warehouse_are_set_aside(site):
    with analyst(site.warehouse, read_only=False) as writer:
        writer.ask("create table notes as select 'mine'")
        writer.kill()
    site.warehouse.unlink()
    assert site.run().rows(ROWS) == [(2,)]
    assert len(list(site.root.glob(".outagestats/outages.duckdb.wal.*"))) == 1


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        ("drop table raw.log_rows", "has lost raw.log_rows"),
        ("drop table audit.format", "has lost audit.format"),
        ("delete from raw.log_rows", "rows were read, but"),
        ("alter table audit.loads drop sha256", "own tables was altered"),
    ],
)
def test_a_damaged_record_refuses_the_run(site, sql, message):
    duckdb.connect(site.warehouse).execute(sql).close()
    with pytest.raises(OutagestatsError, match=message):
        site.run()
