"""Whatever stops a run, the warehouse is the old one or the new one, whole."""

import os
import signal
from itertools import count

import pytest

from outagestats import OutagestatsError
from outagestats.monthly.steps import STEPS
from tests import processes
from tests.helpers import event, read_csv, snapshot
from tests.processes import exit_code, start
from tests.warehouse.conftest import SIGNED

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses SIGKILL and resource limits")

# Rows, the feeder's FMIK, and the runs that published.
OLD, NEW = (1, 0.25, 1), (2, 0.75, 2)


@pytest.fixture
def site(before_the_run, tmp_path):
    return before_the_run.copy_to(tmp_path)


def totals(site):
    return (
        site.get("core.interruptions", "count(*)"),
        site.index("fmik", "A", "2021-07"),
        site.get("audit.runs", "count(*)", outcome="published"),
    )


def reported_fmik(site):
    rows = read_csv(site.root / "reports/2021-07/indices.csv")
    return float(next(row["fmik"] for row in rows if row["scope_id"] == "A"))


def leftovers(site):
    files = (path for path in (site.root / ".outagestats").rglob("*") if path.is_file())
    return {path.name for path in files} - {"run.lock", "built.json"}


def test_a_kill_at_each_step_leaves_the_old_warehouse_and_the_next_run_cleans_up(site):
    before = snapshot(site.root)
    for number in range(1, len(STEPS) + 1):
        assert exit_code(start(processes.run_until_step, site.root, number)) == -signal.SIGKILL
        assert totals(site) == OLD
        assert snapshot(site.root) == before
        assert "outages.duckdb" in leftovers(site)
    site.run(reports=True)
    assert (totals(site), reported_fmik(site), leftovers(site)) == (NEW, 0.75, set())
    killed = site.rows("select len(step_times) from audit.runs where outcome = 'interrupted'")
    assert killed == [(steps_done,) for steps_done in range(len(STEPS))]


def test_a_kill_at_each_move_of_publishing_never_parts_reports_from_warehouse(
    before_the_run, tmp_path
):
    seen = []
    for number in count(1):
        site = before_the_run.copy_to(tmp_path / str(number))
        if exit_code(start(processes.run_until_file_operation, site.root, number)) == 0:
            break
        seen.append((totals(site), (site.root / SIGNED).exists()))
        if (site.root / SIGNED).exists():
            assert reported_fmik(site) == totals(site)[1]
        # Even a run that is then refused puts things right.
        with pytest.raises(OutagestatsError, match="not valid TOML"):
            site.run(settings="?")
        assert reported_fmik(site) == totals(site)[1]
        assert (site.root / SIGNED).read_bytes() == b"signed"
        assert not (site.root / ".outagestats/draft").exists()
        last_killed = site
    assert set(seen) == {(OLD, True), (OLD, False), (NEW, False), (NEW, True)}
    # It had published, so it is not entered a second time as killed.
    outcomes = last_killed.run(settings="").rows("select outcome from audit.runs order by run_id")
    assert outcomes == [("published",), ("published",), ("refused",), ("published",)]


@pytest.mark.parametrize("share_of_warehouse", [0, 0.5, 1])
def test_a_full_disk_leaves_the_old_warehouse(site, share_of_warehouse):
    # Notes that do not compress, so that the new warehouse must outgrow the old.
    notes = [os.urandom(4000).hex() for _ in range(1500)]
    site.write("logs/long.csv", [event("B", description=note) for note in notes])
    before = snapshot(site.root)
    room_bytes = int(share_of_warehouse * site.warehouse.stat().st_size)
    answer, child_end = processes.context.Pipe()
    assert exit_code(start(processes.run_with_little_room, site.root, room_bytes, child_end)) == 0
    outcome, remedy = answer.recv()
    assert (outcome, "disk space" in remedy) == ("failed", True)
    assert snapshot(site.root) == before
    assert not (site.root / ".outagestats/draft").exists()


def test_the_second_of_two_runs_says_who_holds_the_lock(site, command):
    has_paused, may_go_on = processes.context.Event(), processes.context.Event()
    first = start(processes.run_with_a_pause, site.root, has_paused, may_go_on)
    try:
        assert has_paused.wait(timeout=120)
        for arguments in (["run", site.root], ["forget", site.root, "log.csv"]):
            status, _, err = command(*arguments)
            assert status == 1
            assert "is locked by `run --no-reports` of" in err
            assert f"process {first.pid}, since" in err
        assert totals(site) == OLD
    finally:
        may_go_on.set()
    assert (exit_code(first), totals(site)) == (0, NEW)
    assert site.run().get("audit.runs", "count(*)", outcome="blocked") == 2
