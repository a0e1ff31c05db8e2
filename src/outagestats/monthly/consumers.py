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
    earlier = warehouse.value("select min(run_month) from audit.runs where outcome = 'published'")
    warehouse.execute("set variable first_reported_month = least(?::date, ?)", earlier, run.month)
    warehouse.build(*CONSUMER_TABLES)
