"""Keeps the figures that each run published, and lists those that it restated."""

from outagestats.warehouse import catalogue
from outagestats.warehouse.builder import Warehouse


def record_figures(warehouse: Warehouse, run_id: int) -> None:
    for table in catalogue.tables().values():
        if table.archive_of:
            _archive(warehouse, catalogue.tables()[table.archive_of], table.name, run_id)
    warehouse.build("intermediate.restated_figures")
    if warehouse.value("select count(*) from intermediate.restated_figures"):
        warehouse.build("intermediate.changed_rows", "audit.restated_rows", "audit.restatements")


def _archive(warehouse: Warehouse, mart: catalogue.TableSpec, archive: str, run_id: int) -> None:
    """Only what changed is written, so that a month's run does not store every year again."""
    is_same = " and ".join(
        f'archive."{column.name}" is not distinct from mart."{column.name}"'
        for column in mart.columns
    )
    warehouse.execute(
        f"update {archive} as archive set ended_run_id = ? where ended_run_id is null "
        f"and not exists (from {mart.name} as mart where {is_same})",
        run_id,
    )
    warehouse.execute(
        f"insert into {archive} by name select mart.*, ? as run_id from {mart.name} as mart "
        f"anti join (from {archive} where ended_run_id is null) as archive "
        f"using ({', '.join(mart.key)}) order by {', '.join(mart.key)}",
        run_id,
    )
