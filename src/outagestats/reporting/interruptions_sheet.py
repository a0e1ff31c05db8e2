"""Reads the workbook's sheet of the year's interruptions, whose sums are the regulated indices."""

import pandas as pd

from outagestats.language import say, term
from outagestats.reporting.figures import RUN_MONTH
from outagestats.reporting.sheets import Sheet, in_words
from outagestats.warehouse import catalogue
from outagestats.warehouse.catalogue import Column
from outagestats.warehouse.reader import Reader

# Excel holds a million rows, but takes minutes to open so many of this width.
MOST_INTERRUPTIONS = 200_000
KEY = "interruptions"
_TABLE = "core.interruptions"
# Each interruption, with what it adds to the regulated indices. A sum passes over a NULL, as the
# indices pass over a row with no kVA or no end.
COUNTED_ROWS = """
select
    interruptions.*,
    is_sustained and is_regulated as is_counted,
    case
        when not is_sustained then 'momentary'
        when not list_contains(counted_origins, origin) then 'origin'
        when not is_regulated then 'force_majeure'
        when kva_out is null then 'no_kva_out'
        when fmik is null then 'no_installed_kva'
        when is_open then 'no_end'
        when kva_counted < kva_out then 'already_off'
    end as count_note,
    if(is_counted, fmik, 0) as adds_feeder_fmik,
    if(is_counted, ttik_h, 0) as adds_feeder_ttik_h,
    if(is_counted, fmik_of(is_sustained, kva_counted, totals.installed_kva), 0)
        as adds_network_fmik,
    if(is_counted, ttik_h_of(is_sustained, kva_out, totals.installed_kva, duration_h), 0)
        as adds_network_ttik_h,
    correction_reason,
    correction_reference
from core.interruptions
inner join core.scope_months as totals using (month)
inner join core.months using (month)
inner join core.rule_sets using (rule_set)
left join reasons_by_row('audit.corrected_rows') using (row_id)
where totals.scope = 'network'
"""
_ROWS = f"{COUNTED_ROWS} and month between ? and {RUN_MONTH} order by started_at, feeder, row_id"
_ROWS_FROM_EACH_MONTH = f"""
select month, sum(count(*)) over (order by month desc)
from core.interruptions
semi join intermediate.year_to_date_months using (month)
semi join core.months using (month)
where month <= {RUN_MONTH}
group by month
order by month
"""
_ADDED_TYPES = {
    "is_counted": "boolean",
    **dict.fromkeys(("count_note", "correction_reason", "correction_reference"), "varchar"),
    **dict.fromkeys(("adds_feeder_fmik", "adds_feeder_ttik_h"), "double"),
    **dict.fromkeys(("adds_network_fmik", "adds_network_ttik_h"), "double"),
}
_COLUMNS = (
    *("feeder", "started_at", "ended_at", "duration_h", "month", "substation", "interruption_id"),
    *("kva_out", "installed_kva", "customers_out", "origin", "cause_group", "cause_subgroup"),
    *("is_counted", "count_note", "adds_feeder_fmik", "adds_feeder_ttik_h", "adds_network_fmik"),
    *("adds_network_ttik_h", "ens_kwh", "cause", "cause_detail", "equipment_class"),
    *("asset", "device", "location", "consumers"),
    *("correction_reason", "correction_reference", "source_file", "source_sheet", "source_row"),
)


def read_interruptions(warehouse: Reader) -> Sheet:
    """Read the year up to the month of the run; or, of too long a year, its last whole months."""
    counts = warehouse.execute(_ROWS_FROM_EACH_MONTH)
    first_month = next((month for month, count in counts if count <= MOST_INTERRUPTIONS), None)
    rows = warehouse.frame(_ROWS, first_month)
    sheet = sheet_of(rows)._replace(why_empty="" if len(rows) else term("empty", KEY))
    if counts and len(rows) < counts[0][1]:
        title = term("sheet", "some_interruptions")
        limit = say(
            "The year has {count:,} interruptions, and this sheet takes whole months up to "
            "{most:,}. It has the last {shown:,}, so its sums are not the year's. `outagestats "
            "query --output` writes any others.",
            count=counts[0][1],
            most=MOST_INTERRUPTIONS,
            shown=len(rows),
        )
        return sheet._replace(title=title, limit=limit, why_empty="" if len(rows) else limit)
    return sheet


def sheet_of(rows: pd.DataFrame) -> Sheet:
    """Put rows of COUNTED_ROWS into words, as a sheet."""
    known = {column.name: column for column in catalogue.tables()[_TABLE].columns}
    known |= {name: Column(name, kind, "", "") for name, kind in _ADDED_TYPES.items()}
    columns = [known[name] for name in _COLUMNS]
    return Sheet(_TABLE, KEY, term("sheet", KEY), columns, in_words(rows, KEY, columns), "", "")
