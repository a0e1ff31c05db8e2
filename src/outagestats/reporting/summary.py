"""Reads the results of a run or a check out of its warehouse."""

from typing import Any

import pandas as pd

from outagestats.results import CheckResult, RowCounts, RunResult
from outagestats.warehouse import catalogue
from outagestats.warehouse.builder import Warehouse
from outagestats.workspace import Workspace

_ROW_COUNTS = """
    select count(distinct source_file), sum(rows_read), sum(rows_accepted), sum(rows_rejected),
        sum(rows_skipped)
    from audit.row_counts
"""

_FEEDERS_AT_RISK = """
    select scope_id
    from marts.compliance
    inner join core.parameters on month = run_month
    where scope = 'feeder' and (
        verdict in ('breach', 'class_needed')
        or period != 'predicted_year' and value >= near_limit_share * limit_value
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
        log_rows.cause_detail, equipment_class, is_force_majeure as force_majeure, feeder_class
    from raw.log_rows
    inner join core.interruptions using (row_id)
    order by row_id
"""


def summarise_run(warehouse: Warehouse, workspace: Workspace, *, has_reports: bool) -> RunResult:
    [(month, wage_usd)] = warehouse.execute("select run_month, basic_wage_usd from core.parameters")
    return RunResult(
        **_intake(warehouse),
        month=month,
        assumptions=_read(warehouse, "audit.assumptions"),
        indices=_read(warehouse, "marts.indices", "month = ? and scope = 'network'", month),
        compliance=_read(warehouse, "marts.compliance", "month = ?", month),
        fines=_read(warehouse, "marts.fines", "month = ?", month),
        feeders_at_risk=[feeder for (feeder,) in warehouse.execute(_FEEDERS_AT_RISK)],
        basic_wage_usd=wage_usd,
        warehouse_path=workspace.warehouse_path,
        reports_dir=workspace.reports_dir / f"{month:%Y-%m}" if has_reports else None,
    )


def summarise_check(warehouse: Warehouse) -> CheckResult:
    return CheckResult(
        **_intake(warehouse),
        files=_read(warehouse, "audit.files"),
        decisions=_read(warehouse, "audit.decisions"),
        skipped_rows=_read(warehouse, "audit.skipped_rows"),
        feeder_names=_read(warehouse, "core.feeder_names"),
        interruptions=warehouse.frame(_PLAIN_ROWS),
    )


def _intake(warehouse: Warehouse) -> dict[str, Any]:
    return {
        "rows": RowCounts(*warehouse.execute(_ROW_COUNTS)[0]),
        "rejections": _read(warehouse, "audit.rejections"),
        "findings": _read(warehouse, "audit.findings"),
        "reconciliation": _read(warehouse, "audit.reconciliation"),
        "unmatched_text": _read(warehouse, "audit.unmatched_text"),
    }


def _read(warehouse: Warehouse, table: str, where: str = "true", *values: object) -> pd.DataFrame:
    key = ", ".join(catalogue.tables()[table].key)
    return warehouse.frame(f"from {table} where {where} order by {key}", *values)
