"""Finds a row of the logs as it was logged, and the surest way for a correction to name it."""

from datetime import datetime
from typing import Any

from outagestats.ingest.logs.log_rules import FIRST_YEAR, LAST_YEAR
from outagestats.ingest.names import name_key, split_aliases, unpadded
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
# The other rows that an id, a start and a feeder would find, where each may be left out. Excel may
# drop the start's seconds. Another export's copy of the same event is meant to be found.
_LOOKALIKES = f"""
    select count(*)
    from ({_LOGGED})
    left join core.feeder_names using (feeder_text)
    where row_id != $1
        and row_id not in (select row_id from core.superseded_rows where counted_row_id = $1)
        and ($2::varchar is null or loose_id(interruption_id) = loose_id($2::varchar))
        and ($3::timestamp is null
            or date_trunc('minute', started_at) = date_trunc('minute', $3::timestamp))
        and coalesce(feeder = (select feeder from core.feeder_names where feeder_text = $4), true)
"""
_CONTINUATIONS = f"""
    {_LOGGED}
    where row_id in (select row_id from core.superseded_rows where counted_row_id = ?)
        and started_at::date != ?::date
"""
# A feeder's own rows say best what its indices are divided by; else the register does.
_SIZES = """
    select
        coalesce(logged.installed_kva, listed.installed_kva) as installed_kva,
        coalesce(logged.customers_served, listed.customers) as customers_served
    from (
        select
            arg_min(installed_kva, abs(epoch(started_at) - epoch($2::timestamp))) as installed_kva,
            arg_min(customers_served, abs(epoch(started_at) - epoch($2::timestamp)))
                as customers_served
        from core.interruptions where feeder = $1 and month = date_trunc('month', $2::timestamp)
    ) as logged, (
        select
            arg_min(installed_kva, abs(epoch(month) - epoch($2::timestamp))) as installed_kva,
            arg_min(customers, abs(epoch(month) - epoch($2::timestamp))) as customers
        from core.feeder_months
        where feeder = $1
    ) as listed
"""


def row_at(warehouse: Reader, file: str, sheet: str, row: int) -> LoggedRow | None:
    """Return the accepted or rejected row at a place. A skipped row cannot be corrected."""
    return next(iter(warehouse.records(_AT_PLACE, file, sheet, row)), None)


def other_stages(warehouse: Reader, row: LoggedRow) -> list[dict[str, Any]]:
    """Return the interruptions that have a row's id, and are near it in time, on any feeder."""
    return warehouse.records(_OTHER_STAGES, row["row_id"])


def continuations(warehouse: Reader, row: LoggedRow) -> list[LoggedRow]:
    """Return the rows on which later exports carry an event on. They count if it is taken away."""
    return warehouse.records(_CONTINUATIONS, row["row_id"], row["started_at"])


def locator_of(warehouse: Reader, row: LoggedRow) -> dict[str, Value | None]:
    """Return the cells of a correction that find this row and no other.

    Its place is given only where it is needed, as a new export may move the row.
    """
    start = row["started_at"]
    cells = {
        "interruption_id": row["interruption_id"],
        "started_at": start if start and FIRST_YEAR <= start.year <= LAST_YEAR else None,
        "feeder": row["feeder_text"],
    }
    is_named = cells["interruption_id"] or (cells["started_at"] and cells["feeder"])
    if is_named and not warehouse.value(_LOOKALIKES, row["row_id"], *cells.values()):
        return cells
    place = {name: row[name] for name in ("source_file", "source_sheet")}
    return cells | place | {"source_row": float(row["source_row"])}


def feeder_named(warehouse: Reader, name: str | None) -> str | None:
    """Return the known feeder that a name or an alias stands for."""
    spellings = warehouse.execute(
        "select feeder_text, feeder from core.feeder_names "
        "union select feeder, feeder from core.feeder_months"
    )
    for aliases, feeder in warehouse.execute("select aliases, feeder from raw.feeders"):
        spellings += [(alias, feeder) for alias in split_aliases(aliases or "")]
    for form in (name_key, lambda text: unpadded(name_key(text))):
        if found := [feeder for text, feeder in spellings if form(text) == form(name or "")]:
            return str(found[0])
    return None


def sizes_of(warehouse: Reader, feeder: str, moment: datetime) -> dict[str, float | None]:
    """Return a feeder's `installed_kva` and `customers_served` at about that time."""
    return warehouse.records(_SIZES, feeder, moment)[0]
