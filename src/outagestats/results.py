"""What the public functions return."""

from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    import pandas as pd


def _no_rows() -> "pd.DataFrame":
    """The default of a table that a result gained after its first release."""
    import pandas as pd

    return pd.DataFrame()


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
class PublishedResult(IntakeResult):
    """What a run did to the record, as both `run` and `forget` report it."""

    run_id: int
    loads: "pd.DataFrame"
    restatements: "pd.DataFrame"
    restated_rows: "pd.DataFrame"
    assumptions: "pd.DataFrame"
    warehouse_path: Path
    reports_dir: Path | None
    aliases_to_add: "pd.DataFrame | None" = field(default=None, kw_only=True)
    corrections: "pd.DataFrame" = field(default_factory=_no_rows, kw_only=True)
    changes_since_filing: "pd.DataFrame" = field(default_factory=_no_rows, kw_only=True)


@dataclass(frozen=True, eq=False)
class ForgetResult(PublishedResult):
    """A withdrawn log.

    Attributes:
        source_file: Its path below logs/.
        rows, rejections, findings, reconciliation, unmatched_text, assumptions, loads, run_id,
            restatements, restated_rows, warehouse_path, reports_dir, aliases_to_add, corrections,
            changes_since_filing: As in RunResult.
    """

    source_file: str


@dataclass(frozen=True, eq=False)
class RunResult(PublishedResult):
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
        corrections: As audit.corrections.
        filings: The month's rows of audit.filings. With none, the month is a draft.
        filed_dir: The folder of the final documents if this run filed the month, else None.
        changes_since_filing: As the table in `audit`. If this run filed the month again, it still
            has that month's differences from the filing before.
    """

    month: date
    indices: "pd.DataFrame"
    compliance: "pd.DataFrame"
    fines: "pd.DataFrame"
    feeders_at_risk: list[str]
    basic_wage_usd: float
    forecast: "pd.DataFrame"
    calibration: "pd.DataFrame"
    filings: "pd.DataFrame" = field(default_factory=_no_rows, kw_only=True)
    filed_dir: Path | None = field(default=None, kw_only=True)


@dataclass(frozen=True, eq=False)
class RegisterResult:
    """A register that was written.

    Attributes:
        path: The new feeders.csv.
        copy_path: The copy of the register that it replaced; None if that was blank or the same.
        feeders: Its rows, under our column names, with `proposed_alias` and `remark`.
        matches: Each `logged_name` and its `feeder` in the list, with the substation and the kVA
            of both. `match` is known (a run joins them as they are), equal (the alias was filled
            in), proposed (perhaps in several rows) or none. Empty if no list was given.
        register_kva: The sum of its feeders' kVA; None if one has none.
        network_kva_before, network_kva_after: What the network's indices of the last month are
            divided by, with the earlier register or none, and with this one once its proposals
            are confirmed. None where that is not known.
        assumptions: What to check before a run, in the columns of audit.assumptions.
    """

    path: Path
    copy_path: Path | None
    feeders: "pd.DataFrame"
    matches: "pd.DataFrame"
    register_kva: float | None
    network_kva_before: float | None
    network_kva_after: float | None
    assumptions: "pd.DataFrame"


@dataclass(frozen=True, eq=False)
class ImportResult:
    """A network that was imported. Sizes are `length_km`, `kva` and `customers`.

    Attributes:
        format: "gis", "opendss" or "cyme".
        files: Those written into `folder`.
        feeders: Each one's `status` (imported, incomplete or left_out), the sizes that the model
            holds of it, and its count of `faults`.
        totals: The sizes of each `part`: `read`, which is the sum of `imported` and of a row for
            each reason to drop something.
        faults: The mistakes and doubts in the file, as in faults.csv but in English.
        assumptions: In the columns of audit.assumptions.
    """

    format: str
    folder: Path
    files: list[Path]
    feeders: "pd.DataFrame"
    totals: "pd.DataFrame"
    faults: "pd.DataFrame"
    assumptions: "pd.DataFrame"


@dataclass(frozen=True, eq=False)
class Explanation:
    """From a verdict down to the rows of the logs.

    Attributes:
        scope, scope_id: The network, or the feeder, consumer, asset or device.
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
        corrections: The rows of audit.corrected_rows that bear on this scope and period.
        subjects: A consumer's row of core.consumers, with its predicted year. Or the rows of
            marts.asset_failures or marts.device_operations, one for each feeder that has the id.

    A consumer has its rows of marts.consumer_compliance as `verdicts`, and `fic` and `dic_h` in
    place of `fmik` and `ttik_h`; its `rejections` and `corrections` are those of its feeder. An
    asset or a device has no verdicts, months or rejections. Its `interruptions` are of the whole
    history, with what each adds to the rolling year.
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
    corrections: "pd.DataFrame" = field(default_factory=_no_rows, kw_only=True)
    subjects: "pd.DataFrame" = field(default_factory=_no_rows, kw_only=True)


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


@dataclass(frozen=True, eq=False)
class PlanResult:
    """A base and its alternatives, told apart by `plan`; the base comes first.

    Attributes:
        indices: By plan, of each feeder and of the system: the indices that `predict` gives.
        verdicts: By plan, scope and metric: the predicted year, its limit, verdict and fine.
        worse: Each index of a feeder that an alternative raises, `before` and `after`.
        economics: One row for each alternative. What is not known is NaN.
        settings: The prices and weights that were used, with `year` and `source`.
        assumptions: In the columns of audit.assumptions.
    """

    indices: "pd.DataFrame"
    verdicts: "pd.DataFrame"
    worse: "pd.DataFrame"
    economics: "pd.DataFrame"
    settings: "pd.DataFrame"
    assumptions: "pd.DataFrame"


@dataclass(frozen=True, eq=False)
class DevicePlan(PlanResult):
    """Where to put new devices. Its plans are `before` and `after`.

    Attributes:
        sections: Those that get a device.
        metric, feeder: The index that `before` and `after` are of; the system's if no feeder.
        is_proven_optimal: No allowed plan gives less; or, within limits, none costs less.
        least_possible: No allowed plan gives less than this. None if no bound is known.
        limits: What the feeder's predicted year had to be within, else None.
        devices: Each with its place and cost, and the `gain` that is lost without it.
        curve: The best plan for each count of devices, up to this one.
        stopped_by: What cut short the search for the plan or its curve, else None. With "work",
            it did all the work that the time limit allows, and the same request gives the same
            result. With "clock", time ran out first, and another run may give another result.
    """

    sections: list[str]
    metric: str
    feeder: str | None
    before: float
    after: float
    cost_usd: float
    is_proven_optimal: bool
    least_possible: float | None
    limits: dict[str, float] | None
    devices: "pd.DataFrame"
    curve: "pd.DataFrame"
    stopped_by: Literal["work", "clock"] | None = None


@dataclass(frozen=True, eq=False)
class MaintenancePlan(PlanResult):
    """Which tasks to do. Its plans are `before` and `after`, where the tasks' effects are known.

    Attributes:
        tasks: The names of those chosen, in the order of the file.
        risk_reduction, cost_usd, labour_h: Their totals.
        budget_usd, labour_limit_h: As asked; None is no limit.
        is_proven_optimal: Whether the solver closed its gap in time.
        options: Every task, with `is_chosen` and what it does on its own.
        curve: The best plan for other budgets, with the same crew hours.
    """

    tasks: list[str]
    risk_reduction: float
    cost_usd: float
    labour_h: float
    budget_usd: float
    labour_limit_h: float | None
    is_proven_optimal: bool
    options: "pd.DataFrame"
    curve: "pd.DataFrame"
