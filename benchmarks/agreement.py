"""Holds a warehouse to the pandas baseline's answers: `python -m benchmarks.agreement DIR`."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import outagestats

OURS = {
    "baseline_indices.csv": """
        select scope_id as feeder, strftime(month, '%Y-%m') as month, fmik, ttik_h, saifi, saidi_h
        from marts.indices where scope = 'feeder' and period = 'month' and interruptions > 0
    """,
    "baseline_rates.csv": """
        select scope_id as feeder, equipment_class, failures, mttr_h
        from marts.failure_rates where scope = 'feeder' and failures > 0
    """,
}


def count_agreeing(workspace: Path) -> int:
    """Exits at the first table that differs."""
    figures = 0
    for name, sql in OURS.items():
        ours = outagestats.query(workspace, sql)
        key = list(ours.columns[:2])
        ours = ours.set_index(key).sort_index()
        theirs = pd.read_csv(workspace / name, dtype={"feeder": "str"}).set_index(key).sort_index()
        has_same_rows = ours.index.tolist() == theirs.index.tolist()
        if not (has_same_rows and np.allclose(ours, theirs[ours.columns], rtol=1e-9, atol=0)):
            sys.exit(f"The warehouse differs from {name}.")
        figures += ours.size
    return figures


if __name__ == "__main__":
    print(f"{count_agreeing(Path(sys.argv[1])):,} figures agree to 1e-9")
