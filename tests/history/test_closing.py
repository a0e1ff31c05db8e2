"""Draft and filed: what `close` keeps, and what counts as a restatement after it."""

import hashlib
import os
import signal
from datetime import date
from pathlib import Path

import pypdf
import pytest

import outagestats
from outagestats import OutagestatsError
from tests import processes
from tests.helpers import Site, event, read_csv, snapshot
from tests.language.coverage import translated

FEEDERS = "feeder,feeder_class,installed_kva\nA,urban,1000\nB,urban,3000"
CORRECTION = {"field": "kva_out", "reason": "Typed wrongly", "reference": "Memo 7"}


def log(july_kva):
    return [
        event("A", "2021-07-05 10:00", 2, july_kva, interruption_id="1"),
        event("B", "2021-07-09 10:00", 1, 300, interruption_id="2"),
        event("B", "2021-08-09 10:00", 1, 600, interruption_id="3"),
    ]


def close(site, month):
    site.result = translated(outagestats.close(site.root, month))
    return site.result


def files_of(folder):
    return {
        p.name: (p.read_bytes(), p.stat().st_ino, p.stat().st_mtime_ns) for p in folder.iterdir()
    }


def pages_of(folder):
    [path] = folder.glob("informe_*.pdf")
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(path).pages]


@pytest.fixture(scope="module")
def filed(tmp_path_factory):
    """July, closed after three trial runs that each gave other figures."""
    site = Site(tmp_path_factory.mktemp("filed"))
    for kva in (100, 200, 500):
        site.run(log(kva), feeders=FEEDERS)
    close(site, "2021-07")
    site.first = site.result
    return site


@pytest.fixture(scope="module")
def refiled(filed, tmp_path_factory):
    """The same, filed again after a trial that was undone and a correction that stayed."""
    site = filed.copy_to(tmp_path_factory.mktemp("refiled"))
    site.before = files_of(site.root / "reports/2021-07/filed-1")
    site.write(
        "corrections.csv", [{"interruption_id": "1", **CORRECTION, "value": 9, "reason": "X"}]
    )
    site.run()
    (site.root / "corrections.csv").unlink()
    site.undone = site.run().result
    site.write("corrections.csv", [{"interruption_id": "1", **CORRECTION, "value": 400}])
    close(site, "2021-07")
    return site


def test_trial_runs_restate_nothing_that_is_filed(filed):
    assert filed.rows("select distinct is_filed from audit.restatements") == [(False,)]
    assert filed.first.changes_since_filing.empty
    folder = filed.root / "reports/2021-07/filed-1"
    assert filed.first.filed_dir == folder
    assert sorted(files_of(folder)) == ["cal060_2021-07.xlsx", "informe_2021-07.pdf"]
    text = " ".join(pages_of(folder)).lower()
    assert "restate" not in text
    assert "draft" not in text


def test_the_warehouse_keeps_the_filed_documents(filed, tmp_path):
    month, filing, *hashes = filed.get("audit.filings", "month, filing, form_sha256, pdf_sha256")
    assert (month, filing) == (date(2021, 7, 1), 1)
    for sha256, path in zip(hashes, sorted(filed.first.filed_dir.iterdir()), strict=True):
        assert hashlib.sha256(path.read_bytes()).hexdigest() == sha256
        copy = outagestats.extract(filed.root, sha256, tmp_path / path.name)
        assert copy.read_bytes() == path.read_bytes()


def test_closing_an_old_month_leaves_the_marts_at_the_latest(refiled):
    august = date(2021, 8, 1)
    assert refiled.result.month == date(2021, 7, 1)
    assert refiled.get("core.parameters", "run_month") == august
    assert refiled.rows("select distinct month from marts.form_rows") == [(august,)]
    assert outagestats.explain(refiled.root, "B").month == august
    commands = refiled.rows("select command from audit.runs order by run_id desc limit 2")
    assert commands == [("run --month 2021-08 --no-reports",), ("close --month 2021-07",)]
    assert not list((refiled.root / ".outagestats/runs").iterdir())


def test_a_trial_that_is_undone_leaves_the_month_as_it_was_filed(refiled):
    assert len(refiled.undone.restatements)
    assert refiled.undone.changes_since_filing.empty


def test_a_second_filing_has_exactly_the_difference(refiled):
    folder = refiled.root / "reports/2021-07/filed-2"
    assert refiled.result.filed_dir == folder
    rows = [row for row in read_csv(folder / "restatements.csv") if "regulated" in row["metric"]]
    found = {
        (row["scope_id"], row["period"], row["metric"], float(row["old_value"])): float(
            row["new_value"]
        )
        for row in rows
    }
    # A has 1,000 kVA and the network 4,000. Its 2 h went from 500 kVA to 400; B adds 300 for 1 h.
    expected = {
        ("A", "fmik_regulated", 0.5): 0.4,
        ("A", "ttik_regulated_h", 1.0): 0.8,
        ("network", "fmik_regulated", 0.2): 0.175,
        ("network", "ttik_regulated_h", 0.325): 0.275,
    }
    assert found == pytest.approx(
        {
            (scope, period, metric, old): new
            for (scope, metric, old), new in expected.items()
            for period in ("month", "year_to_date", "rolling_year")
        }
    )
    assert {row["grounds"] for row in rows} == {"correction: Typed wrongly (Memo 7)"}
    assert "Typed wrongly (Memo 7)" in " ".join(pages_of(folder))
    assert refiled.rows("from audit.changes_since_filing") == []
    is_filed = "select distinct month(month), is_filed from audit.restatements where run_id > 5"
    assert sorted(refiled.rows(is_filed)) == [(7, True), (8, False)]


def test_the_first_filing_is_never_touched(refiled):
    assert files_of(refiled.root / "reports/2021-07/filed-1") == refiled.before


def test_a_later_month_tells_of_a_restatement_once_and_a_job_files_once(filed, tmp_path):
    site = filed.copy_to(tmp_path)
    site.run(log(450), reports=True, close=True)
    assert site.result.filed_dir == site.root / "reports/2021-08/filed-1"
    assert "restatements.csv" in files_of(site.result.filed_dir)
    told = "select distinct month, is_reported from audit.changes_since_filing"
    assert site.rows(told) == [(date(2021, 7, 1), True)]

    assert site.run(reports=True, close=True).result.filed_dir is None
    assert site.rows(told) == [(date(2021, 7, 1), True)]
    assert site.rows("select month(month), filing from audit.filings") == [(7, 1), (8, 1)]

    # August's report gave July as 0.45, so September's says nothing of it, until it is undone.
    site.write("logs/september.csv", [event("B", "2021-09-09")])
    assert site.run().result.changes_since_filing.empty
    where = {"scope_id": "A", "month": "2021-07-01", "period": "month", "metric": "fmik"}
    undone = site.run(log(500)).get("audit.changes_since_filing", "old_value, new_value", **where)
    assert undone == (0.45, 0.5)


def test_a_filed_folder_outlives_its_warehouse(filed, tmp_path):
    site = filed.copy_to(tmp_path)
    site.warehouse.unlink()
    before = files_of(site.root / "reports/2021-07/filed-1")
    assert close(site, "2021-07").filed_dir.name == "filed-2"
    assert files_of(site.root / "reports/2021-07/filed-1") == before


def test_a_month_is_not_filed_with_a_feeder_twice_or_before_it_ends(site):
    site.write("feeders.csv", "feeder,installed_kva\n0100130T01 (SIMON BOLIVAR),1000")
    today = f"{date.today():%Y-%m}"
    site.write("logs/log.csv", [event("01_13_Simón Bolívar"), event("X", f"{today}-01 00:00", 0.1)])
    with pytest.raises(OutagestatsError, match=r"(?s)feeder twice.*seems to be.*alias"):
        outagestats.close(site.root, "2021-07")
    with pytest.raises(OutagestatsError, match="has not ended"):
        outagestats.close(site.root, today)
    with pytest.raises(OutagestatsError, match="--no-reports writes none"):
        outagestats.run(site.root, reports=False, close=True)
    assert not site.warehouse.exists()
    assert not (site.root / "reports").exists()


def files_in(site, folder):
    return {path.name: path.read_bytes() for path in (site.root / folder).glob("*")}


@pytest.mark.skipif(os.name != "posix", reason="uses SIGKILL")
def test_a_kill_before_close_publishes_leaves_the_month_as_it_was(filed, tmp_path):
    site = filed.copy_to(tmp_path)
    before = snapshot(site.root)
    killed = processes.start(processes.close_until_going_back, site.root, "2021-07")
    assert processes.exit_code(killed) == -signal.SIGKILL
    assert snapshot(site.root) == before


@pytest.mark.parametrize("is_first", [True, False])
def test_a_kill_while_close_publishes_leaves_the_month_filed_or_not(
    filed, tmp_path, monkeypatch, is_first
):
    """A copy is taken at each rename: it is what a kill at that moment would leave."""
    site, copies, moves = filed.copy_to(tmp_path), [], []

    def copying_first(move):
        def moved(source, target):
            moves.append(source.name)
            # The month's exports are many, and all alike in this.
            is_telling = source.suffix not in (".csv", ".parquet") or len(moves) % 40 == 0
            if "draft" in (*source.parts, *Path(target).parts) and is_telling:
                copies.append(site.copy_to(tmp_path / str(len(copies))))
            return move(source, target)

        return moved

    with monkeypatch.context() as patch:
        for name in ("rename", "replace"):
            patch.setattr(Path, name, copying_first(getattr(Path, name)))
        close(site, "2021-08" if is_first else "2021-07")

    new = site.result.filed_dir.relative_to(site.root)
    outcomes = set()
    for copy in copies:
        assert files_in(copy, "reports/2021-07/filed-1") == files_in(
            filed, "reports/2021-07/filed-1"
        )
        assert copy.get("core.parameters", "run_month") == date(2021, 8, 1)
        is_filed = copy.get("audit.filings", "count(*)") == 2
        assert files_in(copy, new) in ([{}, files_in(site, new)] if is_filed else [{}])
        # The next run, even one that is refused, puts the folder in its place.
        with pytest.raises(OutagestatsError, match="not valid TOML"):
            copy.run(settings="?")
        assert files_in(copy, new) == (files_in(site, new) if is_filed else {})
        assert (copy.root / "reports/2021-07/informe_2021-07.pdf").exists()
        outcomes.add(is_filed)
    assert outcomes == {True, False}
