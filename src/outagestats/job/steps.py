"""The steps of a run, listed once in STEPS. They pass their work on through the warehouse."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from outagestats.errors import OutagestatsError, list_faults, refusing_os_errors
from outagestats.ingest.formats.grid import describe_place
from outagestats.job.load import build_interruptions, load_inputs
from outagestats.reporting.exports import write_exports
from outagestats.statistics.rates import estimate_rates
from outagestats.warehouse.builder import Warehouse
from outagestats.workspace import SETTINGS_NAME, Workspace


@dataclass(frozen=True)
class Run:
    """What every step is given.

    Attributes:
        warehouse: The new one, not yet published.
        new_reports_dir: Where to write reports; None when they are turned off.
        month: The one asked for; None for the last observed.
    """

    workspace: Workspace
    warehouse: Warehouse
    new_reports_dir: Path | None
    month: date | None
    is_strict: bool
    on_progress: Callable[[str], None]


Step = Callable[[Run], None]


def read_and_validate(run: Run) -> None:
    def on_file(file: str) -> None:
        run.on_progress(f"Reading {file}")

    load_inputs(run.warehouse, run.workspace, run.workspace.log_files(), on_file)
    [(accepted,)] = run.warehouse.execute("select count(*) from raw.log_rows")
    rejections = run.warehouse.execute(
        "select source_file, source_sheet, source_row, reason, found from audit.rejections"
    )
    if accepted and not (run.is_strict and rejections):
        return
    faults = [
        f"{describe_place(file, sheet, row)}: {reason}" + (f" (found '{found}')" if found else "")
        for file, sheet, row, reason, found in rejections
    ]
    cause = "has bad rows, which --strict refuses." if accepted else "holds no usable interruption."
    remedy = "Correct the rows, or run without --strict." if accepted else "Correct or add a log."
    raise OutagestatsError(run.workspace.logs_dir, cause + list_faults(faults), remedy)


def build_core_tables(run: Run) -> None:
    build_interruptions(run.warehouse)
    run.warehouse.execute("update core.parameters set run_month = ?", _choose_month(run))
    run.warehouse.build(
        "core.feeder_months",
        "staging.register_totals",
        "staging.network_totals",
        "core.scope_months",
        "core.failures",
        "core.equipment_periods",
    )


def compute_indices(run: Run) -> None:
    run.warehouse.build(
        "staging.period_months",
        "staging.monthly_parts",
        "staging.monthly_indices",
        "staging.period_indices",
        "marts.indices",
        "marts.indices_by_origin",
        "marts.causes",
    )


def estimate_failure_rates(run: Run) -> None:
    warehouse = run.warehouse
    warehouse.build(
        "staging.history_months",
        "staging.current_feeders",
        "staging.history_events",
        "staging.feeder_classes",
        "staging.observed_rates",
    )
    [(confidence,)] = warehouse.execute("select confidence from core.parameters")
    observed = warehouse.frame("from staging.observed_rates")
    feeders = warehouse.frame("from staging.feeder_classes")
    warehouse.add("marts.failure_rates", estimate_rates(observed, feeders, confidence))


def predict_indices(run: Run) -> None:
    run.warehouse.build(
        "staging.history_losses",
        "staging.feeder_measures",
        "staging.predicted_parts",
        "marts.predicted_by_class",
        "marts.predicted_indices",
    )


def judge_compliance(run: Run) -> None:
    run.warehouse.build("staging.scope_limits", "marts.compliance", "marts.fines")


def list_assumptions(run: Run) -> None:
    run.warehouse.build("audit.assumptions")


def write_reports(run: Run) -> None:
    if run.new_reports_dir:
        with refusing_os_errors(run.workspace.reports_dir, "written"):
            write_exports(run.warehouse, run.new_reports_dir)


STEPS: tuple[Step, ...] = (
    read_and_validate,
    build_core_tables,
    compute_indices,
    estimate_failure_rates,
    predict_indices,
    judge_compliance,
    list_assumptions,
    write_reports,
)


def _choose_month(run: Run) -> date:
    months: list[date] = [
        month for (month,) in run.warehouse.execute("select month from core.months order by month")
    ]
    [(rows_inside, first, last)] = run.warehouse.execute(
        "select count(months.month), min(interruptions.month), max(interruptions.month) "
        "from core.interruptions left join core.months using (month)"
    )
    logged = f"The logs have rows from {first:%Y-%m} to {last:%Y-%m}."
    if not rows_inside:
        raise OutagestatsError(
            SETTINGS_NAME,
            f"[history] covers none of the logs' rows. {logged}",
            "Correct first_month and last_month, or remove them.",
        )
    if run.month and run.month not in months:
        raise OutagestatsError(
            f"--month {run.month:%Y-%m}",
            f"that month was not observed. {logged}",
            "Add its log to logs/. If it had no interruption, include it in [history] in "
            f"{SETTINGS_NAME}.",
        )
    return run.month or months[-1]
