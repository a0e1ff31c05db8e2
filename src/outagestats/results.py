"""What `run` and `check` return."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

# Begins the progress messages that announce a step, as against those about a file.
STEP_PREFIX = "Step"


@dataclass(frozen=True)
class RowCounts:
    """Over all log files; read = accepted + rejected + skipped."""

    files: int
    read: int
    accepted: int
    rejected: int
    skipped: int


@dataclass(frozen=True, eq=False)
class IntakeResult:
    """What became of the rows, as both `run` and `check` report it."""

    rows: RowCounts
    rejections: "pd.DataFrame"
    findings: "pd.DataFrame"
    reconciliation: "pd.DataFrame"
    unmatched_text: "pd.DataFrame"


@dataclass(frozen=True, eq=False)
class CheckResult(IntakeResult):
    """One log, read and validated.

    Attributes:
        rows: How many rows were read, accepted, rejected and skipped.
        rejections, findings, reconciliation, unmatched_text, files, decisions, skipped_rows: As
            the tables of the same names in the `audit` schema.
        feeder_names: As core.feeder_names.
        interruptions: The accepted rows in the plain layout, with our category names.
    """

    files: "pd.DataFrame"
    decisions: "pd.DataFrame"
    skipped_rows: "pd.DataFrame"
    feeder_names: "pd.DataFrame"
    interruptions: "pd.DataFrame"


@dataclass(frozen=True, eq=False)
class RunResult(IntakeResult):
    """A finished run.

    Attributes:
        rows: How many rows were read, accepted, rejected and skipped.
        rejections, findings, reconciliation, unmatched_text, assumptions: As the tables of the
            same names in the `audit` schema.
        month: The first day of the month of the run.
        indices: The network's rows of marts.indices for that month.
        compliance: The rows of marts.compliance for that month.
        fines: The rows of marts.fines for that month.
        feeders_at_risk: Feeders over or near a limit, or predicted over it; the worst first.
        reports_dir: None when reports were turned off.
    """

    month: date
    assumptions: "pd.DataFrame"
    indices: "pd.DataFrame"
    compliance: "pd.DataFrame"
    fines: "pd.DataFrame"
    feeders_at_risk: list[str]
    basic_wage_usd: float
    warehouse_path: Path
    reports_dir: Path | None
