"""Times whole processes beside the alternatives, and checks that the answers agree: `make bench`.

It fails if an answer differs. A missed target is only marked, as a shared computer's times swing.
"""

import argparse
import json
import math
import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks.processes import ROUNDS, Measure, medians, outagestats, python

OWN_TOOLS = Path(__file__).with_name("tools")


def compare(work: str, ours: Measure, base: Measure, most: float, most_memory: float = 0) -> None:
    """Print our time and memory as ratios of the baseline's, beside their targets."""

    def judged(ratio: float, target: float) -> str:
        verdict = f" ({'met' if ratio <= target else 'MISSED'}: {target:g})" if target else ""
        return f"{ratio:.2f}{verdict}"

    print(f"{work}: {ours} against {base}")
    print(f"  time {judged(ours.seconds / base.seconds, most)}", end=", ")
    print(f"memory {judged(ours.peak_gib / base.peak_gib, most_memory)}", flush=True)


def time_logs(tools: Path, scratch: Path, rows: int) -> None:
    """Time a first run and the next month against the pandas script."""
    long, short, workspace = (scratch / name for name in ("long", "short", "workspace"))
    python(tools / "make_log.py", long, rows, 1000)
    python(tools / "make_log.py", short, rows // 10, 1000)

    def first_run(inputs: Path) -> Measure:
        shutil.rmtree(workspace, ignore_errors=True)
        return outagestats("run", shutil.copytree(inputs, workspace), "--no-reports")

    def next_month() -> Measure:
        shutil.copy(workspace / "next_month.csv", workspace / "logs")
        return outagestats("run", workspace, "--no-reports")

    def baseline() -> Measure:
        return python(tools / "pandas_baseline.py", workspace)

    def check_answers() -> str:
        return python("-m", "benchmarks.agreement", workspace).output.decode().strip()

    rounds = []
    for _ in range(ROUNDS):
        measures = [first_run(short), first_run(long), baseline()]
        first_answers = check_answers()
        rounds.append([*measures, next_month(), baseline()])
        later_answers = check_answers()
    tenth, first, first_base, later, later_base = medians(rounds)
    compare(f"First run, {rows:,} rows; pandas", first, first_base, 3, 1)
    print(f"  {first_answers}")
    compare("The next month; pandas", later, later_base, 1)
    print(f"  {later_answers}")
    compare("First run; a tenth of the rows", first, tenth, 12, 10)


def predict(folder: Path) -> Measure:
    """Time `predict` on one model."""
    return outagestats("predict", folder, "--json")


def time_against_opendss(tools: Path, folder: Path, sections: int) -> None:
    """Time `predict` against OpenDSS, and check that the two agree."""
    # OpenDSS ignores switching, so SAIDI can agree only where there is none.
    for options, metrics in (([], ["saifi"]), (["--no-switches"], ["saifi", "saidi_h"])):
        python(tools / "make_network.py", folder, sections, *options)
        ours, theirs = medians(
            [
                [predict(folder), python(tools / "opendss_baseline.py", folder)]
                for _ in range(ROUNDS)
            ]
        )
        compare(
            " ".join([f"predict, {sections:,} sections", *options]) + "; OpenDSS", ours, theirs, 0.5
        )
        head = ours.output.decode().partition('"system":')[2].lstrip()
        system, expected = json.JSONDecoder().raw_decode(head)[0], json.loads(theirs.output)
        for metric in metrics:
            if not math.isclose(system[metric], expected[metric], rel_tol=1e-9):
                sys.exit(f"{metric} is {system[metric]}, and OpenDSS's {expected[metric]}.")
        print(f"  {' and '.join(metrics)} agree to 1e-9")


def time_network_growth(tools: Path, scratch: Path, sections: int) -> None:
    """Time `predict` on models of two sizes, in each shape."""
    shapes = {
        "the same feeder": [tools / "make_network.py"],
        "a hard chain": [OWN_TOOLS / "make_hard_network.py", 1],
        "a hard bush": [OWN_TOOLS / "make_hard_network.py", 10 * sections],
    }
    for shape, (maker, *options) in shapes.items():
        folders = {scratch / f"{shape} {count}": count for count in (10 * sections, sections)}
        for folder, count in folders.items():
            python(maker, folder, count, *options)
        rounds = [[predict(folder) for folder in folders] for _ in range(ROUNDS)]
        compare(
            f"predict, {10 * sections:,} sections of {shape}; a tenth", *medians(rounds), 12, 10
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=5_000_000, help="0 skips the logs")
    parser.add_argument("--sections", type=int, default=100_000, help="0 skips the networks")
    parser.add_argument("--tools", type=Path, default=OWN_TOOLS, help="other inputs and baselines")
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        if asked.rows:
            time_logs(asked.tools, Path(name), asked.rows)
        if asked.sections:
            time_against_opendss(asked.tools, Path(name, "feeder"), asked.sections)
            time_network_growth(asked.tools, Path(name), asked.sections)
