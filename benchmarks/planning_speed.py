"""Times the placing of three devices on synthetic feeders: `python -m benchmarks.planning_speed`.

Times are of `plan_devices`, reading included, with its default time limit; each is also given as a
multiple of `predict` on the same feeder. Sizes may be given as arguments.
"""

import random
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

import outagestats

SIZES = (200, 2_000, 20_000)
REQUESTS = (("recloser", "fmik"), ("switch", "ttik_h"), ("recloser", "ttik_h"))
SHAPES = ("branched", "three ties", "ring", "line")


def write_feeder(folder: Path, count: int, shape: str) -> Path:
    """Write the model of a feeder with `count` sections, and return its folder.

    One section in 25 starts a branch, and a fifth of the branches have a fuse that can stick. The
    "three ties" lead to other feeders, "ring" has one within the feeder, and "line" no branch.
    """
    rng, numbers = random.Random(count), range(count)
    branches = [n > 0 and shape != "line" and rng.random() < 0.04 for n in numbers]
    fused = [is_branch and rng.random() < 0.2 for is_branch in branches]
    ends = [n - 1 for n in numbers if branches[n]]
    ties = {
        "branched": [],
        "three ties": [(node, "") for node in rng.sample(ends, min(3, len(ends)))],
        "ring": [tuple(rng.sample(ends, 2))] if ends else [],
        "line": [(count - 1, "")],
    }[shape]
    tables = {
        "sections": {
            "section": numbers,
            "feeder": "F",
            "from_node": [rng.randrange(n) if branches[n] else n - 1 for n in numbers],
            "to_node": numbers,
            "failures_per_year": [round(rng.uniform(0, 20 / count), 7) for _ in numbers],
            "repair_h": rng.choices([3, 4, 8], k=count),
            "device": ["breaker", *("fuse" if has_fuse else "" for has_fuse in fused[1:])],
            "device_failure_probability": [0.05 * has_fuse for has_fuse in fused],
        },
        "loads": {"load": numbers, "node": numbers, "kva": rng.choices([0, 15, 50], k=count)},
        "ties": [{"tie": n, "node_a": a, "node_b": b} for n, (a, b) in enumerate(ties)],
    }
    folder.mkdir()
    for name, columns in tables.items():
        if len(columns):
            pd.DataFrame(columns).to_csv(folder / f"{name}.csv", index=False)
    return folder


def _timed(call: Callable[[], Any]) -> tuple[float, Any]:
    started = time.perf_counter()
    result = call()
    return time.perf_counter() - started, result


def _report(folder: Path, label: str) -> None:
    predict_s = min(_timed(partial(outagestats.predict, folder))[0] for _ in range(3))
    for kind, metric in REQUESTS:
        search = partial(outagestats.plan_devices, folder, add={kind: 3}, minimise=metric)
        seconds, plan = _timed(search)
        proof = "proven" if plan.is_proven_optimal else "not proven"
        print(
            f"{label}, {kind} for {metric}: {seconds:.1f} s, {seconds / predict_s:.0f} predicts; "
            f"{plan.before:.4f} to {plan.after:.4f}, {proof}",
            flush=True,
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for size in map(int, sys.argv[1:] or SIZES):
            for name in SHAPES:
                _report(
                    write_feeder(Path(scratch, f"{name}{size}"), size, name), f"{size:,} {name}"
                )
