"""Times the workbench in Chromium: `python -m benchmarks.workbench_speed`.

Each time is also given as a multiple of the pandas script's on the same log, in the same run.
A missed target is only marked, as a shared computer's times swing.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.processes import ROUNDS, outagestats, python
from tests.reporting.browser import Browser
from tests.workbench.harness import SCREENS, User

TOOLS = Path(__file__).with_name("tools")
FEEDERS = 120
# Early in the year, the forecast has more months to simulate.
MONTHS = ("2024-11", "2024-07", "2024-02")
# By rows: the most seconds for a page, and from saving a correction to the new verdict.
TARGETS_S = {40_000: (0.3, 3.0), 1_000_000: (2.0, None)}
PAGES = (
    *SCREENS,
    "/feeder?name=0007",
    "/correct?file=history.csv&row=39000",
    "/interruptions?first=2015-01&last=2024-12&sort=-ttik_h&page=300",
    "/interruptions?first=2015-01&last=2024-12&text=climaticas",
)
# Until the page's scripts have run, and so drawn its charts.
_LOAD_S = "return performance.getEntriesByType('navigation')[0].loadEventEnd / 1000"
_ANSWER_S = "return performance.getEntriesByType('navigation')[0].responseEnd / 1000"


def judged(seconds: float, base_s: float, most_s: float | None) -> str:
    """Write a time, its ratio to the baseline's, and whether it meets its target."""
    verdict = f" ({'met' if seconds < most_s else 'MISSED'}: {most_s:g} s)" if most_s else ""
    return f"{seconds:.2f} s, {seconds / base_s:.2f} of pandas{verdict}"


def time_page(user: User, page: str, warehouse: Path) -> tuple[float, float]:
    """Return the median seconds until a page has arrived, and until it is drawn."""
    times = []
    for _ in range(ROUNDS):
        # The server keeps a run's figures for the next page. A new date makes it read them again.
        os.utime(warehouse)
        user.go(page)
        assert not user.all(".refusal"), user.text()
        times.append(tuple(map(user.browser.execute_script, (_ANSWER_S, _LOAD_S))))
    arrived_s, drawn_s = map(statistics.median, zip(*times, strict=True))
    return arrived_s, drawn_s


def time_correction(user: User, row: int) -> float:
    """Return the seconds from saving a correction to the Month screen with its effect."""
    user.go(f"/correct?file=history.csv&row={row}&back=/")
    user.one("[value=exclude]").click()
    user.type("reason", "A trial")
    save, started = user.one("#correction .primary"), time.perf_counter()
    with user.leaving():
        save.click()
    seconds = time.perf_counter() - started
    assert "up to date" in user.text(".news"), user.text()
    return seconds


def time_screens(user: User, workspace: Path, rows: int, base_s: float) -> None:
    """Print the time of a correction in each of MONTHS, and then of each page."""
    page_s, correction_s = TARGETS_S[rows]
    for month in MONTHS:
        user.go("/")
        user.choose("[name=month]", month)
        user.click("Go")
        # The log is in order of time, and spread evenly over the 120 months from 2015.
        first_row = int(rows * (108 + int(month[-2:]) - 0.5) / 120)
        times = [time_correction(user, first_row + number) for number in range(ROUNDS)]
        print(
            f"  A correction in {month}: {judged(statistics.median(times), base_s, correction_s)}"
        )
    for page in PAGES:
        arrived_s, drawn_s = time_page(user, page, workspace / "outages.duckdb")
        print(f"  {page}: sent in {arrived_s:.2f} s, drawn in {judged(drawn_s, base_s, page_s)}")


def time_workbench(workspace: Path, rows: int) -> None:
    """Make a log of so many rows, serve it from another process, and print the times."""
    python(TOOLS / "make_log.py", workspace, rows, FEEDERS)
    (workspace / "outagestats.toml").write_text('[reports]\nlanguage = "en"\n', encoding="utf-8")
    outagestats("run", workspace, "--no-reports")
    base_s = python(TOOLS / "pandas_baseline.py", workspace).seconds
    print(f"{rows:,} rows, {FEEDERS} feeders; pandas takes {base_s:.1f} s", flush=True)
    command = [sys.executable, "-m", "outagestats", "open", workspace, "--no-browser"]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server,
        Browser() as browser,
    ):
        try:
            time_screens(
                User(browser, server.stdout.readline().strip(), 1366), workspace, rows, base_s
            )
        finally:
            server.terminate()


if __name__ == "__main__":
    for size in map(int, sys.argv[1:]) if sys.argv[1:] else TARGETS_S:
        with tempfile.TemporaryDirectory() as scratch:
            time_workbench(Path(scratch), size)
