"""Fills the tables of the assets and the devices that the logs name."""

from outagestats.statistics.repeat_offenders import find_repeat_offenders
from outagestats.warehouse.builder import Warehouse

ASSET_TABLES = ("core.equipment_rows", "marts.asset_failures", "marts.device_operations")
_INVENTORIED_ASSETS = """
    select coalesce(sum(most), 0)
    from (select max(assets) as most from intermediate.class_stock group by feeder, equipment_class)
"""


def logs_name_equipment(warehouse: Warehouse) -> bool:
    """Tell whether any interruption has an asset or a device."""
    named = "select 1 from core.interruptions where asset is not null or device is not null limit 1"
    return bool(warehouse.execute(named))


def build_work_list(warehouse: Warehouse) -> None:
    """Add up each asset's and each device's incidents, and flag the repeat offenders."""
    warehouse.build("core.equipment_rows")
    counts = warehouse.frame("from intermediate.asset_counts")
    tested = find_repeat_offenders(counts, warehouse.value(_INVENTORIED_ASSETS))
    warehouse.stage(
        "intermediate.repeat_offenders", tested.astype({"feeder": "str", "asset": "str"})
    )
    warehouse.build(*ASSET_TABLES)
