"""The steps of a run, listed once in STEPS. They pass their work on through the warehouse."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from pathlib import Path

from outagestats.common.errors import OutagestatsError, refusing_os_errors
from outagestats.common.threads import alongside
from outagestats.common.workspace import Workspace
from outagestats.history import originals
from outagestats.history.figures import record_figures
from outagestats.history.incremental import Renewal
from outagestats.history.loads import Loader
from outagestats.history.runs import RunRecord
from outagestats.ingest.expectations import import_validator
from outagestats.ingest.formats.grid import describe_place
from outagestats.language.legacy import list_faults
from outagestats.monthly.load import (
    build_interruptions,
    build_totals,
    interpret_logs,
    load_side_inputs,
    weigh_left_out_rows,
)
from outagestats.monthly.month import choose_month
from outagestats.monthly.request import Request
from outagestats.prediction.forecast import Tables, begin_forecast
from outagestats.prediction.marts import store_model_results
from outagestats.settings import read_settings
from outagestats.statistics.major_events import yearly_thresholds
from outagestats.statistics.rates import estimate_rates
from outagestats.warehouse import memory
from outagestats.warehouse.builder import Warehouse


@dataclass(frozen=True)
class Run:
    """What every step is given.

    Attributes:
        warehouse: The draft, not yet published.
        record: For audit.runs. Steps fill it in as they go, so that a failed run has some too.
        new_reports_dir: Where to write reports. Its parent is scratch space.
        is_rationed: See warehouse/memory.py.
        pending: The forecast, from when the indices are known until its own step stores it.
    """

    run_id: int
    request: Request
    workspace: Workspace
    warehouse: Warehouse
    renewal: Renewal
    record: RunRecord
    new_reports_dir: Path
    on_progress: Callable[[str], None]
    is_rationed: bool
    pending: list[Future[Tables]] = field(default_factory=list)


Step = Callable[[Run], None]


def read_and_validate(run: Run) -> None:
    warehouse, workspace = run.warehouse, run.workspace
    side_files = workspace.side_files()
    log_files = {} if run.request.forgets else workspace.log_files()
    hashes = originals.keep(warehouse, side_files)
    run.record.input_hashes = [{"file": name, "sha256": hashes[name]} for name in hashes]
    settings = read_settings(workspace)
    run.record.settings = settings.model_dump_json()
    log_hashes = alongside(lambda: originals.keep(warehouse, log_files), import_validator)
    if run.is_rationed:
        memory.ration_for_loading(warehouse)
    glossary = load_side_inputs(warehouse, workspace, settings)
    for name, path in side_files.items():
        originals.confirm(path, name, hashes[name])

    loader = Loader(
        warehouse, run.run_id, settings.layouts, lambda file: run.on_progress(f"Reading {file}")
    )
    if run.request.forgets:
        loader.forget(run.request.forgets, workspace, run.new_reports_dir.parent)
    else:
        loader.load_folder(log_files, log_hashes, run.new_reports_dir.parent)
    run.record.input_hashes += [
        {"file": f"logs/{name}", "sha256": sha256}
        for name, sha256 in warehouse.execute(
            "select source_file, sha256 from audit.loads where status = 'in_force' order by load_id"
        )
    ]
    log_rows = warehouse.count_log_rows()
    if run.is_rationed:
        memory.ration_for_building(warehouse, log_rows)
    interpret_logs(warehouse, glossary)
    if not run.request.forgets:
        _refuse_bad_logs(run)


def build_core_tables(run: Run) -> None:
    warehouse = run.warehouse
    run.renewal.settle(warehouse, "rows_from")
    warehouse.build("intermediate.earlier_rows", "intermediate.earlier_stages")
    build_interruptions(warehouse)
    warehouse.build("intermediate.coverage")
    run.record.run_month = choose_month(warehouse, run.request)
    if run.record.run_month is None:
        warehouse.execute("delete from core.months")
    warehouse.build("core.basic_wages")
    warehouse.execute(
        "update core.parameters set run_month = $1, basic_wage_usd = "
        "(select basic_wage_usd from core.basic_wages where year = year($1::date))",
        run.record.run_month,
    )
    build_totals(warehouse)
    weigh_left_out_rows(warehouse)
    run.renewal.settle(warehouse, "figures_from")
    warehouse.build(
        "intermediate.staged_incidents",
        "intermediate.reopened_incidents",
        "core.failures",
        "core.equipment_periods",
    )


def compute_indices(run: Run) -> None:
    run.warehouse.build(
        "intermediate.recent_months",
        "intermediate.monthly_parts",
        "intermediate.monthly_indices",
        "intermediate.period_indices",
        "marts.indices",
    )
    if run.record.run_month:
        run.pending.append(begin_forecast(run.warehouse, run.record.run_month))
    run.warehouse.build("marts.indices_by_origin", "marts.causes", "marts.largest_interruptions")


def find_major_event_days(run: Run) -> None:
    warehouse = run.warehouse
    warehouse.build("intermediate.daily_indices")
    days = warehouse.frame("from intermediate.daily_indices order by day")
    warehouse.add("marts.med_thresholds", yearly_thresholds(days))
    warehouse.build("marts.network_days", "marts.indices_without_med")


def estimate_failure_rates(run: Run) -> None:
    warehouse = run.warehouse
    warehouse.build(
        "intermediate.history_months",
        "intermediate.current_feeders",
        "intermediate.history_events",
        "intermediate.feeder_classes",
        "intermediate.observed_rates",
    )
    confidence = warehouse.value("select confidence from core.parameters")
    observed = warehouse.frame("from intermediate.observed_rates")
    feeders = warehouse.frame("from intermediate.feeder_classes")
    if len(observed):
        warehouse.add("marts.failure_rates", estimate_rates(observed, feeders, confidence))


def predict_indices(run: Run) -> None:
    warehouse, workspace = run.warehouse, run.workspace
    warehouse.build(
        "intermediate.history_losses",
        "intermediate.feeder_measures",
        "intermediate.predicted_parts",
        "marts.predicted_by_class",
        "marts.observed_by_class",
    )
    if workspace.has_network and run.record.run_month:
        store_model_results(warehouse, workspace, read_settings(workspace))
    warehouse.build("intermediate.modelled_parts", "marts.predicted_indices")


def judge_compliance(run: Run) -> None:
    run.warehouse.build("intermediate.scope_limits", "marts.compliance", "marts.fines")
    run.warehouse.build("intermediate.form_events", "marts.form_origins", "marts.form_rows")


def forecast_december(run: Run) -> None:
    for pending in run.pending:
        for table, rows in pending.result().items():
            run.warehouse.add(table, rows)


def list_restatements(run: Run) -> None:
    record_figures(run.warehouse, run.run_id)


def list_assumptions(run: Run) -> None:
    run.warehouse.build(
        "intermediate.load_notes",
        "intermediate.reading_notes",
        "intermediate.stakes",
        "intermediate.silent_scopes",
        "intermediate.verdict_notes",
        "intermediate.model_notes",
        "audit.assumptions",
    )


def write_reports(run: Run) -> None:
    if run.request.has_reports and run.record.run_month:
        # Late, as its libraries take a second to import.
        from outagestats.reporting.month_folder import write_month

        about = read_settings(run.workspace).reports
        with refusing_os_errors(run.workspace.reports_dir, is_writing=True):
            write_month(run.warehouse, run.new_reports_dir, about, run.record.input_hashes)


STEPS: tuple[Step, ...] = (
    read_and_validate,
    build_core_tables,
    compute_indices,
    find_major_event_days,
    estimate_failure_rates,
    predict_indices,
    judge_compliance,
    forecast_december,
    list_restatements,
    list_assumptions,
    write_reports,
)


def _refuse_bad_logs(run: Run) -> None:
    has_rows = bool(run.warehouse.execute("from intermediate.log_rows limit 1"))
    if has_rows and not run.request.is_strict:
        return
    # A log that has left logs/ can no longer be corrected, and would refuse every run.
    faults = [
        f"{describe_place(file, sheet, row)}: {reason}" + (f" (found '{found}')" if found else "")
        for file, sheet, row, reason, found in run.warehouse.execute(
            "select source_file, source_sheet, source_row, reason, found from audit.rejections "
            "where source_file in (select source_file from intermediate.loads where is_in_logs) "
            "order by source_file, source_sheet, source_row, field"
        )
    ]
    if has_rows and not faults:
        return
    cause = "has bad rows, which --strict refuses." if has_rows else "holds no usable interruption."
    remedy = "Correct the rows, or run without --strict." if has_rows else "Correct or add a log."
    raise OutagestatsError(run.workspace.logs_dir, cause + list_faults(faults), remedy)
