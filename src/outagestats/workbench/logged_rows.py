"""Finds a row of the logs as it was logged, and the surest way for a correction to name it."""

from typing import Any

from outagestats.warehouse.reader import Reader
from outagestats.workbench.files.edits import Value

LoggedRow = dict[str, Any]

_MOST_STAGES = 200
_LOGGED = """
    from (
        select *, false as was_rejected from raw.log_rows
        union all by name
        select *, true as was_rejected from raw.rejected_rows
    )
    inner join (select load_id, source_file from audit.loads where status = 'in_force')
        using (load_id)
"""
_AT_PLACE = f"""
    {_LOGGED} where source_file = ? and coalesce(source_sheet, '') = ? and source_row = ?
"""
_OTHER_STAGES = f"""
    select others.*, others.incident_id = own.incident_id as is_same_incident
    from core.interruptions as own
    inner join core.interruptions as others using (interruption_id)
    where own.row_id = ? and others.row_id != own.row_id and (
        others.incident_id = own.incident_id
        or abs(date_diff('hour', own.started_at, others.started_at)) <= 24
    )
    order by others.started_at, others.feeder, others.row_id
    limit {_MOST_STAGES}
"""
# The rows that an id, a feeder and a start would find. Excel may drop the start's seconds.
_LOOKALIKES = f"""
    select count(*)
    from ({_LOGGED} where date_trunc('minute', started_at) = date_trunc('minute', $1::timestamp))
    anti join core.superseded_rows using (row_id)
    left join core.feeder_names using (feeder_text)
    where ($2::varchar is null or loose_id(interruption_id) = loose_id($2::varchar))
        and coalesce(feeder = (select feeder from core.feeder_names where feeder_text = $3), true)
"""


def row_at(warehouse: Reader, file: str, sheet: str, row: int) -> LoggedRow | None:
    """Return the accepted or rejected row at a place. A skipped row cannot be corrected."""
    return next(iter(warehouse.records(_AT_PLACE, file, sheet, row)), None)


def other_stages(warehouse: Reader, row: LoggedRow) -> list[dict[str, Any]]:
    """Return the interruptions that have a row's id, and are near it in time, on any feeder."""
    return warehouse.records(_OTHER_STAGES, row["row_id"])


def locator_of(warehouse: Reader, row: LoggedRow) -> dict[str, Value | None]:
    """Return the cells of a correction that find this row and no other.

    Its place is given only where it is needed, as a new export may move the row.
    """
    place = {name: row[name] for name in ("source_file", "source_sheet")}
    place["source_row"] = float(row["source_row"])
    if row["was_rejected"]:
        return {"interruption_id": row["interruption_id"], **place}
    event = row["started_at"], row["interruption_id"], row["feeder_text"]
    cells = dict(zip(("started_at", "interruption_id", "feeder"), event, strict=True))
    return cells if warehouse.value(_LOOKALIKES, *event) <= 1 else cells | place
