"""Reads the results of a run or a check out of its warehouse."""

from pathlib import Path
from typing import Any

import pandas as pd

from outagestats.common.workspace import Workspace
from outagestats.history.filings import filed_folder
from outagestats.results import CheckResult, ForgetResult, RowCounts, RunResult
from outagestats.warehouse.reader import Reader

_ROW_COUNTS = """
    select
        count(distinct source_file),
        coalesce(sum(columns(['rows_read', 'rows_accepted', 'rows_rejected', 'rows_skipped'])), 0)
    from audit.row_counts
"""

_FEEDERS_AT_RISK = """
    select scope_id
    from marts.compliance
    inner join core.parameters on month = run_month
    where scope = 'feeder' and (
        verdict in ('breach', 'class_needed')
        or period != 'predicted_year' and value >= near_limit_share * limit_value
        or scope_id in (
            select scope_id from marts.forecast where scope = 'feeder' and breach_probability > 0.5
        )
    )
    group by scope_id
    order by
        bool_or(verdict = 'breach' and period = 'year_to_date') desc,
        max(value / limit_value) filter (period = 'year_to_date') desc,
        scope_id
"""

# The file's own values: the register's would not be what this log says.
_PLAIN_ROWS = """
    select
        log_rows.interruption_id, log_rows.feeder, log_rows.started_at, log_rows.ended_at,
        duration_h, log_rows.kva_out, log_rows.installed_kva, log_rows.customers_out,
        log_rows.customers_served, log_rows.substation, origin, cause_group as cause,
        log_rows.cause_detail, equipment_class, is_force_majeure as force_majeure, feeder_class,
        extent, asset, device, log_rows.location, consumers
    from intermediate.log_rows
    inner join core.interruptions using (row_id)
    order by row_id
"""


def summarise_run(warehouse: Reader, workspace: Workspace, reports_dir: Path | None) -> RunResult:
    """Return the result of a run."""
    [(month, wage_usd)] = warehouse.execute("select run_month, basic_wage_usd from core.parameters")
    filed_now = "select filing from audit.filings where run_id = (from intermediate.run)"
    filed_dir = None
    if reports_dir and (filing := warehouse.execute(filed_now)):
        filed_dir = filed_folder(reports_dir, filing[0][0])
    return RunResult(
        **_published_fields(warehouse, workspace, reports_dir),
        month=month,
        indices=warehouse.table("marts.indices", "month = ? and scope = 'network'", month),
        compliance=warehouse.table("marts.compliance", "month = ?", month),
        fines=warehouse.table("marts.fines", "month = ?", month),
        feeders_at_risk=[feeder for (feeder,) in warehouse.execute(_FEEDERS_AT_RISK)],
        basic_wage_usd=wage_usd,
        forecast=warehouse.table("marts.forecast"),
        calibration=warehouse.table("marts.calibration"),
        filings=warehouse.table("audit.filings", "month = ?", month),
        filed_dir=filed_dir,
    )


def summarise_forget(
    warehouse: Reader, workspace: Workspace, reports_dir: Path | None
) -> ForgetResult:
    """Return the result of forgetting a log."""
    file = warehouse.value(
        "select source_file from audit.loads where ended_run_id = (from intermediate.run)"
    )
    return ForgetResult(**_published_fields(warehouse, workspace, reports_dir), source_file=file)


def summarise_check(warehouse: Reader) -> CheckResult:
    """Return the result of checking one log."""
    return CheckResult(
        **read_intake(warehouse),
        files=warehouse.table("audit.files"),
        decisions=warehouse.table("audit.decisions"),
        skipped_rows=warehouse.table("audit.skipped_rows"),
        feeder_names=warehouse.table("core.feeder_names"),
        interruptions=warehouse.frame(_PLAIN_ROWS),
    )


def _published_fields(
    warehouse: Reader, workspace: Workspace, reports_dir: Path | None
) -> dict[str, Any]:
    run_id = warehouse.value("select run_id from intermediate.run")
    return {
        **read_intake(warehouse),
        "run_id": run_id,
        "loads": warehouse.table("audit.loads"),
        "restatements": warehouse.table("audit.restatements", "run_id = ?", run_id),
        "restated_rows": warehouse.table("audit.restated_rows", "run_id = ?", run_id),
        "assumptions": warehouse.table("audit.assumptions"),
        "warehouse_path": workspace.warehouse_path,
        "reports_dir": reports_dir,
        "aliases_to_add": read_aliases_to_add(warehouse),
        "corrections": warehouse.table("audit.corrections"),
        "changes_since_filing": warehouse.table("audit.changes_since_filing"),
    }


def read_aliases_to_add(warehouse: Reader) -> pd.DataFrame | None:
    """Return the aliases that the register seems to lack, if the form waits for them."""
    aliases = warehouse.table("audit.suggested_aliases", "holds_form_back")
    return aliases[["feeder", "alias"]] if len(aliases) else None


def read_intake(warehouse: Reader) -> dict[str, Any]:
    """Return the fields of an IntakeResult: what became of the logs' rows."""
    return {
        "rows": RowCounts(*warehouse.execute(_ROW_COUNTS)[0]),
        "rejections": warehouse.table("audit.rejections"),
        "findings": warehouse.table("audit.findings"),
        "reconciliation": warehouse.table("audit.reconciliation"),
        "unmatched_text": warehouse.table("audit.unmatched_text"),
    }
