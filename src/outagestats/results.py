"""What the public functions return."""

from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

# Begins the progress messages that announce a step, as against those about a file.
STEP_PREFIX = "Step"


@dataclass(frozen=True)
class RowCounts:
    """Over all logs in force; read = accepted + rejected + skipped."""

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
class HistoryResult(IntakeResult):
    """What a run did to the record, as both `run` and `forget` report it."""

    run_id: int
    loads: "pd.DataFrame"
    restatements: "pd.DataFrame"
    restated_rows: "pd.DataFrame"
    assumptions: "pd.DataFrame"
    warehouse_path: Path
    reports_dir: Path | None
    aliases_to_add: "pd.DataFrame | None" = field(default=None, kw_only=True)


@dataclass(frozen=True, eq=False)
class ForgetResult(HistoryResult):
    """A withdrawn log.

    Attributes:
        source_file: Its path below logs/.
        rows, rejections, findings, reconciliation, unmatched_text, assumptions, loads, run_id,
            restatements, restated_rows, warehouse_path, reports_dir, aliases_to_add: As in
            RunResult.
    """

    source_file: str


@dataclass(frozen=True, eq=False)
class RunResult(HistoryResult):
    """A finished run.

    Attributes:
        rows: How many rows were read, accepted, rejected and skipped.
        rejections, findings, reconciliation, unmatched_text, assumptions, loads: As the tables
            of the same names in the `audit` schema.
        run_id: The run's row in audit.runs.
        restatements, restated_rows: This run's rows of the tables of the same names.
        month: The first day of the month of the run.
        indices: The network's rows of marts.indices for that month.
        compliance: The rows of marts.compliance for that month.
        fines: The rows of marts.fines for that month.
        forecast, calibration: As the marts of the same names.
        feeders_at_risk: Feeders over or near a limit, predicted over it, or more likely than not to
            be over it in December; the worst first.
        reports_dir: None when reports were turned off.
        aliases_to_add: None, unless the form is held back. Then each registered `feeder` with no
            rows, and the `alias` under which they seem to be logged.
        basic_wage_usd: That of the month's year.
    """

    month: date
    indices: "pd.DataFrame"
    compliance: "pd.DataFrame"
    fines: "pd.DataFrame"
    feeders_at_risk: list[str]
    basic_wage_usd: float
    forecast: "pd.DataFrame"
    calibration: "pd.DataFrame"


@dataclass(frozen=True, eq=False)
class Explanation:
    """From a verdict down to the rows of the logs.

    Attributes:
        scope, scope_id: The feeder, or the network.
        month, period: The figure explained.
        verdicts: The rows of marts.compliance for that scope and month.
        rule_set: The row of core.rule_sets that judges the month.
        months: Each month of the period, with its regulated indices; `is_observed` is false for
            a missing one.
        interruptions: Each log row of the period, with its file and row. `fmik` and `ttik_h` are
            what it adds to the regulated indices, and `note` says why if that is nothing.
        rejections: The rejected rows that may belong to the period.
        files: The rows of audit.loads that these rows came from.
        restatements: The rows of audit.restatements for this figure, from every run.
        run: The row of audit.runs that published the warehouse.
    """

    scope: str
    scope_id: str
    month: date
    period: str
    verdicts: "pd.DataFrame"
    rule_set: "pd.Series"
    months: "pd.DataFrame"
    interruptions: "pd.DataFrame"
    rejections: "pd.DataFrame"
    files: "pd.DataFrame"
    restatements: "pd.DataFrame"
    run: "pd.Series"


@dataclass(frozen=True, eq=False)
class PredictResult:
    """A network model's yearly indices. What is not known is NaN.

    Attributes:
        system, feeders, loads: The indices of each.
        sections, zones, classes: What the faults of each add to the system's indices.
        sensitivities: By class and index, the percent that it moves for 1% in rate or repair time.
        calibration: As marts.calibration; None without a workspace's history.
        cut_sets: Of the load asked for, else None.
        zone: Of the section asked for, else None.
        settings: Those that were used, with `momentary_minutes`.
        assumptions: In the columns of audit.assumptions.
    """

    system: "pd.Series"
    feeders: "pd.DataFrame"
    loads: "pd.DataFrame"
    sections: "pd.DataFrame"
    zones: "pd.DataFrame"
    classes: "pd.DataFrame"
    sensitivities: "pd.DataFrame"
    calibration: "pd.DataFrame | None"
    cut_sets: "pd.DataFrame | None"
    zone: dict[str, Any] | None
    settings: dict[str, Any]
    assumptions: "pd.DataFrame"


@dataclass(frozen=True, eq=False)
class BacktestResult:
    """The forecast, replayed from each past month.

    Attributes:
        scores: By history, scope, metric and method: the number of forecasts, `coverage`,
            `share_above`, `pinball_loss`, `median_error` and `brier_score`.
        cases: Each forecast, with its `outcome` and what the two rivals said.
    """

    scores: "pd.DataFrame"
    cases: "pd.DataFrame"


@dataclass(frozen=True, eq=False)
class StudyResult:
    """What a study found.

    Attributes:
        kind, title, source: As in its file.
        tables: Every table of its kind, by name; docs/studies.md lists them. One that was not
            asked for has no rows, and what is not known is NaN.
        assumptions: In the columns of audit.assumptions.
    """

    kind: str
    title: str
    source: str
    tables: "dict[str, pd.DataFrame]"
    assumptions: "pd.DataFrame"
