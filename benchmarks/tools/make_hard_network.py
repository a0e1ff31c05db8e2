"""Writes the engine's worst case: `make_hard_network.py DIR SECTIONS REACH`.

It has a device on every section, no two times alike, and a tie for every 100 sections. A section
hangs from one of the REACH before it: 1 makes a chain, and SECTIONS a bush.
"""

import random
import sys
from pathlib import Path

import pandas as pd


def write(folder: Path, count: int, reach: int) -> None:
    """Write a model of `count` sections, each hanging from one of the `reach` before it."""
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


if __name__ == "__main__":
    write(Path(sys.argv[1]), *map(int, sys.argv[2:]))
