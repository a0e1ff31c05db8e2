"""A stored warehouse of each format opens, whole. formats/workspace/ is what each was made from."""

import lzma
import shutil
from pathlib import Path

import duckdb
import pytest
from pytest import approx

import outagestats
from outagestats import OutagestatsError
from outagestats.cli.run_screen import run_screen
from outagestats.cli.terminal import as_text
from outagestats.language import speaking
from outagestats.warehouse import catalogue
from outagestats.warehouse.schema import FORMAT_VERSION
from tests.helpers import Site, snapshot
from tests.network.plain import write_model

FORMATS = Path(__file__).with_name("formats")
VERSIONS = range(1, FORMAT_VERSION + 1)


def stored(version, tmp_path):
    site = Site(shutil.copytree(FORMATS / "workspace", tmp_path / "stored"))
    site.warehouse.write_bytes(lzma.decompress((FORMATS / f"{version}.duckdb.xz").read_bytes()))
    return site


def columns(site):
    listed = site.rows(
        "select schema_name || '.' || table_name, column_name, data_type from duckdb_columns()"
    )
    return sorted(row for row in listed if row[0].split(".")[0] in catalogue.SCHEMAS)


def test_a_change_of_tables_needs_a_new_format(tmp_path, demo):
    assert columns(stored(FORMAT_VERSION, tmp_path)) == columns(demo)


@pytest.mark.parametrize("version", VERSIONS)
def test_it_is_read_without_being_changed(version, tmp_path):
    site = stored(version, tmp_path)
    before = snapshot(site.root)
    assert outagestats.query(site.root, "from notes")["note"].tolist() == ["checked"]
    rows = outagestats.explain(site.root, "321").interruptions
    assert rows[["source_file", "source_row", "fmik"]].to_numpy().tolist() == [
        ["june.csv", 3, 0.5],
        ["later.csv", 2, 0.25],
        ["later.csv", 3, 1],
    ]
    assert outagestats.backtest(site.root).cases["scope_id"].iloc[0] == "network"
    line = {"section": 1, "feeder": 321, "from_node": 0, "to_node": 1, "length_km": 1}
    tables = {"sections": [line | {"equipment_class": "Línea"}], "loads": [{"load": 1, "node": 1}]}
    predicted = outagestats.predict(write_model(tmp_path / "model", tables), workspace=site.root)
    assert predicted.feeders["feeder"].tolist() == ["0321"]
    assert snapshot(site.root) == before


@pytest.mark.parametrize("version", VERSIONS)
def test_a_run_upgrades_it_and_loses_nothing_though_a_log_is_gone(version, tmp_path, demo):
    site = stored(version, tmp_path)
    tables = ("marts.indices", "marts.compliance", "audit.rejections", "audit.row_counts", "worst")
    # Later formats add columns.
    queries = [
        f"select {', '.join(row[0] for row in site.rows(f'describe {table}'))} "
        f"from {table} order by all"
        for table in tables
    ]
    before = list(map(site.rows, queries))
    (site.root / "logs/june.csv").unlink()
    # Not through `site.run`: format 1 lacks the log's bytes, so its text stays without a template.
    result = outagestats.run(site.root, reports=False)
    assert list(map(site.rows, queries)) == before
    archived = site.rows("select distinct method, run_id from audit.published_compliance")
    # The second run's are those that now have a worst case, for a rejected row and an open one.
    assert set(archived) - {(None, 2)} == {(None, 1), ("history", 1)}
    second = "audit.published_compliance where run_id = 2 and value_at_worst is null"
    assert site.rows(f"from {second}") == []
    assert site.index("fmik", "network", "2021-07", "year_to_date") == approx(3550 / 4000)
    assert result.restatements.empty
    assert site.get("audit.format", "format_version") == FORMAT_VERSION
    assert columns(site) == columns(demo)

    # The earlier figures are on record, so that a change of them is a restatement.
    restated = site.forget("june.csv").result.restatements.set_index(["scope_id", "period"])
    assert restated.query("metric == 'fmik'").loc[("0321", "month"), "old_value"] == 0.75


def test_what_a_release_got_wrong_is_restated_with_its_reason(tmp_path):
    """0.2.0 wrote 4-mistaken.duckdb.xz from the synthetic log and register that it holds."""
    site = Site(tmp_path)
    site.warehouse.write_bytes(lzma.decompress((FORMATS / "4-mistaken.duckdb.xz").read_bytes()))
    for entry in site.get("audit.runs", "input_hashes"):
        outagestats.extract(site.root, entry["sha256"], site.root / entry["file"])
    restated = site.run().result.restatements.query(
        "period == 'year_to_date' and metric == 'ttik_regulated_h' and month.dt.month == 12"
    )
    columns = ["old_value", "new_value", "old_verdict", "new_verdict", "old_fine_usd"]
    changes = restated.set_index("scope_id")
    assert changes.loc[
        ["Cancelled", "Twice", "Fined", "Rejected"], columns
    ].to_numpy().tolist() == [
        [11, 3, "breach", "pass", 8000],
        [12, 6, "breach", "pass", 8000],
        [11, 11, "breach", "breach", 8000],
        [1, 1, "pass", "open", 0],
    ]
    assert changes.loc["Fined", "new_fine_usd"] == 20 * 482
    for feeder, reason in {
        "Cancelled": "the rows are now read as: cancelled",
        "Twice": "the rows are now read as: repeat",
        "Fined": "at a basic wage of 482",
        "Rejected": "rows outside it could break the limit: log.csv, row 8",
    }.items():
        assert reason in changes.loc[feeder, "grounds"]
    assert changes["grounds"].str.contains("outagestats went from 0.2.0 to").all()
    # That release had reported the month, so the regulator must be told.
    assert changes["is_filed"].all()
    assert site.rows("select distinct filing, pdf_sha256 from audit.filings") == [(0, None)]
    where = {"scope_id": "Twice", "period": "year_to_date", "metric": "ttik_regulated_h"}
    month = site.result.month
    assert site.get("audit.changes_since_filing", "old_value, new_value", month=month, **where) == (
        12,
        6,
    )
    with speaking("en"):
        assert "so it counts as filed" in as_text(run_screen(site.result))


def test_a_file_from_a_newer_release_is_refused_untouched(tmp_path):
    site = stored(FORMAT_VERSION, tmp_path)
    with duckdb.connect(site.warehouse) as connection:
        connection.execute("update audit.format set format_version = 99, outagestats_version = '9'")
    before = snapshot(site.root)
    for attempt in (
        site.run,
        lambda: site.forget("june.csv"),
        lambda: outagestats.explain(site.root, "0321"),
        lambda: outagestats.query(site.root, "select 1"),
    ):
        with pytest.raises(OutagestatsError, match=r"newer outagestats \(9\), in format 99"):
            attempt()
    assert snapshot(site.root) == before


@pytest.mark.parametrize("name", ["audit.runs", "marts.network_days"])
def test_an_upgrade_never_takes_the_name_of_an_analysts_table(name, tmp_path):
    site = stored(1, tmp_path)
    duckdb.connect(site.warehouse).execute(f"create table {name} as select 'mine'").close()
    with pytest.raises(OutagestatsError, match=rf"(?is){name.split('.')[1]}.*rename it"):
        site.run()
    assert site.rows(f"from {name}") == [("mine",)]
