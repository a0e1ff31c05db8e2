"""Fills the tables of the consumers. They are computed and stored by supply point."""

import pandas as pd

from outagestats.compliance.consumer_limits import consumer_limit_rows
from outagestats.compliance.rule_sets import read_rule_sets
from outagestats.monthly.context import Run
from outagestats.warehouse.builder import Warehouse

CONSUMER_TABLES = (
    *("core.consumers", "core.supply_points", "core.row_evidence", "core.listed_supply_points"),
    *("core.supply_point_rows", "core.supply_point_months", "core.periods"),
    *("core.consumer_limits", "core.consumer_doubts", "core.supply_point_indices"),
    *("core.supply_point_compliance", "core.consumer_fines", "core.reported_consumers"),
    *("marts.consumer_indices", "marts.consumer_compliance", "marts.predicted_consumers"),
    "marts.customer_experience",
)
# DuckDB applies a filter inside a view only if it is a constant. These keep two models from adding
# up every month of every supply point.
_BOUNDS = {
    "first_reported_month": """
        select least(run_month, (select min(run_month) from audit.runs where outcome = 'published'))
        from core.parameters
    """,
    "last_limited_point": """
        select coalesce(max(supply_point), 0)
        from core.supply_points semi join core.consumer_limits using (voltage_level)
    """,
}


def has_consumers(warehouse: Warehouse) -> bool:
    """Tell whether the workspace lists any consumer."""
    return bool(warehouse.execute("select 1 from intermediate.consumer_rows limit 1"))


def build_consumer_tables(run: Run) -> None:
    """Attribute the interruptions to the supply points, and add up and judge each one's."""
    warehouse, settings = run.warehouse, run.settings
    rule_sets, _ = read_rule_sets(run.workspace.reference_dir, settings.compliance.rule_set)
    limits = consumer_limit_rows(rule_sets, settings.compliance.consumer_limits)
    warehouse.stage(
        "intermediate.given_consumer_limits", limits if has_consumers(warehouse) else limits[:0]
    )
    thresholds = settings.prediction.model_dump(include={"cemi_interruptions", "celid_h"})
    warehouse.stage("intermediate.experience_settings", pd.DataFrame([thresholds]))
    warehouse.build("core.consumers", "core.supply_points", "core.consumer_limits")
    for name, query in _BOUNDS.items():
        warehouse.execute(f"set variable {name} = ?", warehouse.value(query))
    warehouse.build(*CONSUMER_TABLES)
