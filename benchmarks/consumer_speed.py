"""Times runs with consumers beside the same runs without: `python -m benchmarks.consumer_speed`.

The log has 40,000 rows on 120 feeders over ten years, and the feeders have 15,000 transformers.
"""

import shutil
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.processes import ROUNDS, Measure, medians, outagestats, python
from benchmarks.speed import OWN_TOOLS, compare

ROWS, FEEDERS, TRANSFORMERS_PER_FEEDER = 40_000, 120, 125
WHOLE_FEEDER_SHARE = 0.1
LIMITS = "[compliance.consumer_limits]\n{level} = {{ fic = 8, dic_h = 12 }}\n"


def name_the_assets(workspace: Path) -> None:
    """Give each transformer's row its asset, and make a tenth of the others of the whole feeder."""
    rng = np.random.default_rng(1)
    for path in (workspace / "logs/history.csv", workspace / "next_month.csv"):
        log = pd.read_csv(path, dtype=str)
        is_transformer = log["equipment_class"] == "transformer"
        units = pd.Series(rng.integers(TRANSFORMERS_PER_FEEDER, size=len(log))).astype(str)
        log["asset"] = (log["feeder"] + "-T" + units).where(is_transformer)
        is_whole = ~is_transformer & (rng.random(len(log)) < WHOLE_FEEDER_SHARE)
        log["extent"] = np.where(is_whole, "whole_feeder", "partial")
        log.to_csv(path, index=False)


def list_consumers(
    workspace: Path, count: int, level: str, *, has_limits: bool, has_dates: bool = False
) -> None:
    """Write consumers, spread evenly over the feeders and their transformers.

    With dates, each was connected on a day of its own, three in ten of them within the history.
    """
    numbers = pd.Series(range(count))
    feeders = (numbers % FEEDERS).map("{:04}".format)
    units = (numbers // FEEDERS % TRANSFORMERS_PER_FEEDER).astype(str)
    consumers = {
        "consumer": numbers.map("C{:09}".format),
        "feeder": feeders,
        "voltage_level": level,
        "transformer": feeders + "-T" + units,
        "name": numbers.map("Synthetic consumer number {}".format),
    }
    if has_dates:
        days = np.random.default_rng(2).integers(12_000, size=count)
        consumers["valid_from"] = pd.Series(np.datetime64("1992-01-01") + days)
    pd.DataFrame(consumers).to_csv(workspace / "consumers.csv", index=False)
    (workspace / "outagestats.toml").write_text(LIMITS.format(level=level) * has_limits)


def first_run(inputs: Path, *options: str) -> Measure:
    """Run a copy of the inputs."""
    copy = inputs.with_name(f"{inputs.name} run")
    shutil.rmtree(copy, ignore_errors=True)
    return outagestats("run", shutil.copytree(inputs, copy), *options)


def warehouse_mb(inputs: Path) -> float:
    """Return the size of the warehouse that the last run of these inputs made."""
    return (inputs.with_name(f"{inputs.name} run") / "outages.duckdb").stat().st_size / 1e6


def time_consumers(scratch: Path) -> None:
    """Print each comparison."""
    plain, named = scratch / "plain", scratch / "named"
    python(OWN_TOOLS / "make_log.py", plain, ROWS, FEEDERS)
    name_the_assets(shutil.copytree(plain, named))
    few = shutil.copytree(named, scratch / "few")
    list_consumers(few, 500, "medium", has_limits=True)
    for options in ([], ["--no-reports"]):
        rounds = [
            [first_run(each, *options) for each in (plain, named, few)] for _ in range(ROUNDS)
        ]
        of_plain, of_named, of_few = medians(rounds)
        compare(" ".join(["Asset ids; none", *options]), of_named, of_plain, 0)
        compare(" ".join(["500 consumers; none", *options]), of_few, of_named, 1.1)
    for case in ("no limits", "limits", "connection dates"):
        many = shutil.copytree(named, scratch / case)
        options_of_case = {"has_limits": case == "limits", "has_dates": case.endswith("dates")}
        list_consumers(many, 300_000, "low", **options_of_case)
        [measure] = medians([[first_run(many)] for _ in range(ROUNDS)])
        added_mb = warehouse_mb(many) - warehouse_mb(named)
        is_met = measure.seconds < 60 and measure.peak_gib < 2 and added_mb < 100
        print(f"300,000 low-voltage consumers, with {case}:")
        print(f"  {measure}, {added_mb:.0f} MB more", end=" ")
        print(f"({'met' if is_met else 'MISSED'}: 60 s, 2 GiB, 100 MB)", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        time_consumers(Path(name))
