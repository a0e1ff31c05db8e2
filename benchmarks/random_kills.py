"""Kills real runs at random moments, and checks the workspace after each.

    python -m benchmarks.random_kills --kills 300

Every run has one new synthetic log to load. After a kill, the warehouse must open with the totals
of before or after it, the reports must agree with it, and the next run must clean up.
"""

import argparse
import random
import tempfile
import time
from collections import Counter
from datetime import datetime, timedelta
from multiprocessing.connection import Connection
from pathlib import Path

import duckdb

import outagestats
from outagestats.warehouse.publish import Draft
from tests import processes
from tests.helpers import Site, event, read_csv

ROWS_A_LOG = 200
SIGNED = "reports/2021-07/signed.pdf"
# Publishing takes milliseconds, so this share of the kills is aimed at it.
AIMED_SHARE = 0.5
AIMED_WITHIN_S = 0.03


class Trial:
    """A workspace that gains a log before each run that is killed."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.logs = 0

    def add_log(self) -> None:
        """Add a log, on a feeder of its own."""
        self.logs += 1
        starts = (datetime(2021, 7, 1) + timedelta(hours=hour) for hour in range(ROWS_A_LOG))
        rows = [event(f"F{self.logs}", start, installed_kva=1000) for start in starts]
        self.site.write(f"logs/{self.logs:04}.csv", rows)

    def loaded_logs(self) -> int:
        """Count the loaded logs. Fail unless tables, the analyst's own and reports all agree."""
        site = self.site
        logs = site.get("audit.loads", "count(*)")
        assert site.get("raw.log_rows", "count(*)") == logs * ROWS_A_LOG
        assert site.get("core.interruptions", "count(*)") == logs * ROWS_A_LOG
        assert site.index("interruptions", "network", "2021-07") == logs * ROWS_A_LOG
        assert site.get("audit.runs", "count(*)", outcome="published") == logs
        assert site.rows("from notes") == [("mine",)]
        if self.has_reports():
            assert len(read_csv(site.root / "reports/2021-07/loads.csv")) == logs
            assert (site.root / SIGNED).read_bytes() == b"signed"
        return int(logs)

    def has_reports(self) -> bool:
        """Tell whether the month's folder is in place."""
        return (self.site.root / "reports/2021-07").exists()


def run_and_announce_publishing(root: Path, is_publishing: Connection) -> None:
    """Do a run, and tell the parent when it begins to publish."""
    publish = Draft.publish

    def announce_and_publish(draft: Draft, reports_dir: Path | None) -> None:
        is_publishing.send(True)
        publish(draft, reports_dir)

    Draft.publish = announce_and_publish
    outagestats.run(root)


def main() -> None:
    """Kill runs at random moments, and count what each left."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--kills", type=int, default=300)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    draw = random.Random(options.seed)
    found: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        trial = Trial(Site(Path(folder)))
        site = trial.site
        trial.add_log()
        assert processes.exit_code(processes.start(outagestats.run, site.root)) == 0
        duckdb.connect(site.warehouse).execute("create table notes as select 'mine'").close()
        site.write(SIGNED, b"signed")
        while found.total() < options.kills:
            if trial.loaded_logs() == trial.logs:
                trial.add_log()
            run_s = site.get("audit.runs", "max(run_duration_s)", outcome="published") + 1
            is_aimed = draw.random() < AIMED_SHARE
            is_publishing, child_end = processes.context.Pipe()
            process = processes.start(run_and_announce_publishing, site.root, child_end)
            if is_aimed:
                assert is_publishing.poll(timeout=120)
                time.sleep(AIMED_WITHIN_S * draw.random() ** 3)
            else:
                process.join(draw.uniform(0, run_s))
            process.kill()
            code = processes.exit_code(process)
            assert code <= 0, "a run failed of itself"
            missing_logs = trial.logs - trial.loaded_logs()
            assert missing_logs in ((0, 1) if code else (0,))
            if code:
                reports = "in place" if trial.has_reports() else "left to the next run"
                found[f"{'old' if missing_logs else 'new'} warehouse, reports {reports}"] += 1
        if trial.loaded_logs() == trial.logs:
            trial.add_log()
        outagestats.run(site.root)
        assert (trial.loaded_logs(), trial.has_reports()) == (trial.logs, True)
        left = [path.name for path in (site.root / ".outagestats").rglob("*") if path.is_file()]
        assert left == ["run.lock"], left
    print(f"{found.total()} kills, and nothing lost:")
    for state, count in found.most_common():
        print(f"{count:6}  {state}")


if __name__ == "__main__":
    main()
