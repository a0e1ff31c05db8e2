"""The steps of a run, listed once in STEPS. They pass their work on through the warehouse.

A step names the published tables that it fills. The warehouse works out their order, and builds the
intermediate tables that they read. Step names are stored in audit.runs, so they do not change.
"""

from collections.abc import Callable

from outagestats.monthly import assets, closing, consumers, id_findings, inputs, intake
from outagestats.monthly.context import Run
from outagestats.monthly.month import choose_month
from outagestats.prediction.marts import store_model_results
from outagestats.prediction.places import stage_no_places
from outagestats.statistics.major_events import yearly_thresholds
from outagestats.statistics.rates import estimate_rates

Step = Callable[[Run], None]

_NETWORK_MODEL_TABLES = (
    *("core.model_sections", "marts.predicted_loads", "marts.predicted_contributions"),
    *("marts.modelled_failures", "marts.calibration"),
)


def read_and_validate(run: Run) -> None:
    """Store the input files, validate and correct their rows, and give each its categories."""
    naming, corrections = inputs.load_workspace(run)
    intake.interpret_logs(run.warehouse, naming, corrections)
    inputs.load_consumers(run, naming)
    if not run.request.forgets:
        inputs.refuse_bad_logs(run)


def build_core_tables(run: Run) -> None:
    """Build the interruptions, choose the month, and find the totals that indices divide by."""
    intake.build_interruptions(run.warehouse)
    run.record.run_month = choose_month(run.warehouse, run.request)
    intake.build_totals(run.warehouse, run.month)
    intake.find_lookalike_feeders(run.warehouse)
    run.warehouse.build(
        "audit.suggested_aliases", "audit.left_out_rows", "core.failures", "core.equipment_periods"
    )
    run.warehouse.build("audit.correction_effects", "audit.excused_rows")
    closing.refuse_if_not_ready(run)


def compute_indices(run: Run) -> None:
    """Compute FMIK, TTIK and the other indices, and break them down by origin and by cause."""
    run.warehouse.build("marts.indices", "marts.indices_by_origin", "marts.causes")
    run.warehouse.build(
        "marts.regulated_causes",
        "marts.largest_interruptions",
        "marts.largest_regulated_events",
        "marts.month_largest_events",
    )


def find_major_event_days(run: Run) -> None:
    """Find the major event days of IEEE 1366, and compute the indices without them."""
    days = run.warehouse.frame("from intermediate.daily_indices order by day")
    run.warehouse.add("marts.med_thresholds", yearly_thresholds(days))
    run.warehouse.build("marts.network_days", "marts.indices_without_med")


def estimate_failure_rates(run: Run) -> None:
    """Estimate the failure rate and the repair time of each equipment class."""
    observed = run.warehouse.frame("from intermediate.observed_rates")
    feeders = run.warehouse.frame("from intermediate.feeder_classes")
    if len(observed):
        rates = estimate_rates(observed, feeders, run.settings.rates.confidence)
        run.warehouse.add("marts.failure_rates", rates)
    else:
        run.warehouse.leave_empty("marts.failure_rates")


def predict_indices(run: Run) -> None:
    """Predict a year's indices from the rates, and from the network model if there is one."""
    run.warehouse.build("marts.predicted_by_class", "marts.observed_by_class")
    if run.workspace.has_network and run.month:
        store_model_results(run.warehouse, run.workspace, run.settings)
    else:
        run.warehouse.leave_empty(*_NETWORK_MODEL_TABLES)
    run.warehouse.build("marts.predicted_indices")


def follow_assets_and_consumers(run: Run) -> None:
    """Rank the assets and the devices, and compute and judge each consumer's FIC and DIC."""
    warehouse = run.warehouse
    has_ids, has_consumers = (
        assets.logs_name_equipment(warehouse),
        consumers.has_consumers(warehouse),
    )
    if not (run.month and (has_ids or has_consumers)):
        warehouse.leave_empty(*assets.ASSET_TABLES, *consumers.CONSUMER_TABLES)
        warehouse.leave_empty("core.equipment_names", "audit.unknown_ids")
        return
    if not run.workspace.has_network:
        stage_no_places(warehouse)
    warehouse.build("core.equipment_names")
    if has_ids:
        assets.build_work_list(warehouse)
    else:
        warehouse.leave_empty(*assets.ASSET_TABLES)
    if has_consumers or run.workspace.has_network:
        consumers.build_consumer_tables(run)
        id_findings.report_disputed_rows(warehouse)
    else:
        warehouse.leave_empty(*consumers.CONSUMER_TABLES)
    id_findings.report_unknown_ids(warehouse)


def judge_compliance(run: Run) -> None:
    """Judge each index against its limit, estimate the fines, and fill the regulator's form."""
    run.warehouse.build("marts.compliance", "marts.fines", "marts.limit_margins")
    run.warehouse.build("marts.form_origins", "marts.form_rows")


def forecast_december(run: Run) -> None:
    """Forecast where each index will stand at the end of the year."""
    tables = run.forecast.result() if run.forecast else {}
    for table in ("marts.forecast", "marts.forecast_path"):
        if table in tables:
            run.warehouse.add(table, tables[table])
        else:
            run.warehouse.leave_empty(table)


def list_restatements(run: Run) -> None:
    """Keep the figures of this run, and list the earlier and the filed ones that differ."""
    run.warehouse.archive(run.run_id)
    if run.warehouse.execute("from intermediate.restated_figures limit 1"):
        run.warehouse.build("audit.restated_rows", "audit.restatements")
    run.warehouse.build("audit.changes_since_filing")


def list_assumptions(run: Run) -> None:
    """List what the run assumed or could not do."""
    run.warehouse.build("audit.assumptions")


def write_reports(run: Run) -> None:
    """Write the form, the PDF, the page, the workbook and the exports; and file, if asked to."""
    if run.request.has_reports and run.month:
        closing.issue_reports(run, run.month)


STEPS: tuple[Step, ...] = (
    read_and_validate,
    build_core_tables,
    compute_indices,
    find_major_event_days,
    estimate_failure_rates,
    predict_indices,
    follow_assets_and_consumers,
    judge_compliance,
    forecast_december,
    list_restatements,
    list_assumptions,
    write_reports,
)
