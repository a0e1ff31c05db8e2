"""Times `predict --json` beside OpenDSS: `python -m benchmarks.network_speed [OPENDSS_PYTHON]`.

OPENDSS_PYTHON has opendssdirect.py installed; by default it is this one. The network and the
baseline are those of ../shared/tools. Times are of whole processes, the median of three.
"""

import json
import math
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

TOOLS = Path(__file__).resolve().parents[2] / "shared" / "tools"
SECTIONS = 100_000


def timed(*commands: list[object]) -> list[tuple[float, dict]]:
    """The commands take turns, so that a busy moment slows them alike."""
    seconds, outputs = [[] for _ in commands], {}
    for _ in range(3):
        for position, command in enumerate(commands):
            started = time.perf_counter()
            done = subprocess.run(list(map(str, command)), capture_output=True, check=True)
            seconds[position].append(time.perf_counter() - started)
            outputs[position] = done.stdout
    return [(statistics.median(s), json.loads(outputs[n])) for n, s in enumerate(seconds)]


def predict(folder: Path) -> list[object]:
    return [sys.executable, "-m", "outagestats", "predict", folder, "--json"]


def against_opendss(folder: Path, opendss_python: str) -> None:
    # OpenDSS ignores switching, so SAIDI can agree only where there is none.
    for options, metrics in (([], ["saifi"]), (["--no-switches"], ["saifi", "saidi_h"])):
        make = [sys.executable, TOOLS / "make_network.py", folder, str(SECTIONS), *options]
        subprocess.run(make, check=True)
        baseline = [opendss_python, TOOLS / "opendss_baseline.py", folder]
        (ours_s, ours), (theirs_s, theirs) = timed(predict(folder), baseline)
        print(f"{' '.join(options) or 'with switches'}: {ours_s:.2f} s against {theirs_s:.2f} s")
        print(f"  ratio {ours_s / theirs_s:.2f}")
        for metric in metrics:
            print(f"  {metric} {ours['system'][metric]:.10f} against {theirs[metric]:.10f}")
            if not math.isclose(ours["system"][metric], theirs[metric], rel_tol=1e-9):
                sys.exit(f"{metric} differs from OpenDSS's")


def write_hard_feeder(folder: Path, count: int, reach: int) -> Path:
    """A device on every section, no two times alike, and a tie for every 100 sections.

    A section hangs from one of the `reach` before it: 1 makes a chain, and `count` a bush.
    """
    rng, numbers = random.Random(1), range(count)
    tables = {
        "sections": {
            "section": numbers,
            "feeder": "F",
            "from_node": [n - rng.randint(1, min(reach, max(n, 1))) for n in numbers],
            "to_node": numbers,
            "failures_per_year": 0.001,
            "repair_h": [rng.uniform(1, 8) for _ in numbers],
            "device": rng.choices(["switch", "fuse", "recloser"], k=count),
            "switching_h": [rng.uniform(0, 2) for _ in numbers],
            "device_failure_probability": 0.1,
        },
        "loads": {"load": numbers, "node": numbers, "customers": 1},
        "ties": [
            {
                "tie": n,
                "node_a": n,
                "node_b": rng.choice(["", (n + rng.randint(1, count - 1)) % count]),
                "switching_h": rng.uniform(0, 2),
                "success_probability": rng.random(),
            }
            for n in numbers[::100]
        ],
    }
    folder.mkdir()
    for name, columns in tables.items():
        pd.DataFrame(columns).to_csv(folder / f"{name}.csv", index=False)
    return folder


def growth(folder: Path) -> None:
    for shape, reach in (("deep", 1), ("bushy", 10 * SECTIONS)):
        sizes = (SECTIONS // 10, SECTIONS, 10 * SECTIONS)
        folders = [write_hard_feeder(folder / f"{shape}{count}", count, reach) for count in sizes]
        seconds = [taken for taken, _ in timed(*map(predict, folders))]
        listed = ", ".join(f"{n:,} in {s:.2f} s" for n, s in zip(sizes, seconds, strict=True))
        print(f"{shape}: {listed}; the last step is {seconds[2] / seconds[1]:.1f} times")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        against_opendss(Path(scratch), sys.argv[1] if sys.argv[1:] else sys.executable)
        growth(Path(scratch))
