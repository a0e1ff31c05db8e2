"""Reads a waiting file as a run would, and sums it up so that a wrong choice shows."""

import json
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import pandas as pd

from outagestats.common.workspace import Workspace
from outagestats.monthly.runner import check_log
from outagestats.results import CheckResult
from outagestats.settings import LayoutEntry
from outagestats.workbench.files.uploads import Upload
from outagestats.workbench.freshness import known_hash
from outagestats.workbench.mapping import Keys

_ROWS_SHOWN = 8


@dataclass(frozen=True, eq=False)
class Preview:
    """One reading of a file. The totals are of the accepted rows; NaN where none has a value.

    Attributes:
        check: With only the first of its interruptions.
        rows_by_month, rows_by_origin: How many rows each has.
    """

    check: CheckResult
    first_start: pd.Timestamp
    last_start: pd.Timestamp
    feeders: int
    kva_out: float
    customers_out: float
    customer_minutes: float
    median_duration_h: float
    rows_by_month: dict[pd.Timestamp, int]
    rows_by_origin: dict[str, int]


def preview_of(workspace: Workspace, upload: Upload, keys: Keys) -> Preview:
    """Read an upload with these `[[layouts]]` keys. Nothing is stored."""
    inputs = tuple(map(known_hash, workspace.side_files().values()))
    entry = json.dumps({"files": upload.name, **keys}, sort_keys=True)
    return _preview(workspace.root, upload.path, entry, inputs)


@lru_cache(maxsize=128)
def _preview(root: Path, path: Path, entry: str, _inputs: tuple[str, ...]) -> Preview:
    check = check_log(path, root, LayoutEntry.model_validate(json.loads(entry)))
    rows = check.interruptions
    numbers = rows[["kva_out", "customers_out", "duration_h"]].astype(float)
    months = rows["started_at"].dt.to_period("M").dt.to_timestamp()
    return Preview(
        check=replace(check, interruptions=rows.head(_ROWS_SHOWN).copy()),
        first_start=rows["started_at"].min(),
        last_start=rows["started_at"].max(),
        feeders=rows["feeder"].nunique(),
        kva_out=numbers["kva_out"].sum(min_count=1),
        customers_out=numbers["customers_out"].sum(min_count=1),
        customer_minutes=(numbers["customers_out"] * numbers["duration_h"] * 60).sum(min_count=1),
        median_duration_h=numbers["duration_h"].dropna().median(),
        rows_by_month=dict(sorted(months.value_counts().items())),
        rows_by_origin=dict(rows["origin"].value_counts().items()),  # type: ignore[arg-type]
    )
