"""Reads the tables of the analysts' workbook, with their codes and messages put into words."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from outagestats.language import say, term, terms
from outagestats.language.stored import translated_column
from outagestats.reporting.figures import THIS_MONTH, UP_TO_THIS_MONTH
from outagestats.reporting.wording import only_the_first
from outagestats.warehouse import catalogue
from outagestats.warehouse.catalogue import Column
from outagestats.warehouse.reader import Reader

# Nobody reads a longer list in a sheet. The CSV and Parquet exports have every row.
MOST_ROWS = 10_000
TABLES = {
    "marts.compliance": UP_TO_THIS_MONTH,
    "marts.limit_margins": "true",
    "marts.indices": UP_TO_THIS_MONTH,
    "marts.fines": UP_TO_THIS_MONTH,
    "marts.forecast": "true",
    "marts.causes": THIS_MONTH,
    "marts.indices_by_origin": THIS_MONTH,
    "marts.failure_rates": "true",
    "marts.predicted_indices": "true",
    "marts.largest_interruptions": "true",
    "audit.corrections": "true",
    "audit.excused_rows": "true",
    "audit.rejections": "true",
    "audit.findings": "true",
    "audit.changes_since_filing": UP_TO_THIS_MONTH,
    "audit.assumptions": "true",
}
# These have a sheet only if they have rows.
OPTIONAL_TABLES = ("marts.asset_failures", "marts.device_operations", "marts.customer_experience")
_FOR_MACHINES = ("code", "row_id", "row_ids", "incident_id")
# The columns whose codes have their words in the section of the terms with the same name.
_TERMS = (
    *("scope", "period", "metric", "verdict", "origin", "cause_group", "equipment_class", "method"),
    *("feeder_class", "class_source", "scenario", "exposure_unit", "rate_source", "ens_basis"),
    *("rate_against_typical", "field", "cause_subgroup", "count_note"),
    *("voltage_level", "fine_leaves_out", "counted_from"),
)
_OTHER_TERMS = {"corrections.field": "correction_field", "corrections.status": "correction_status"}


class Sheet(NamedTuple):
    """The rows of one table. `key` is its name without the schema, and its code in the terms.

    `limit` says how the rows were cut short, and `why_empty` why there are none, if that is so.
    """

    table: str
    key: str
    title: str
    columns: list[Column]
    rows: pd.DataFrame
    limit: str
    why_empty: str

    @property
    def headings(self) -> list[str]:
        """The heading of each column. One that means something else here has its own."""
        words = terms("column")
        return [words.get(f"{self.key}.{c.name}") or words[c.name] for c in self.columns]


def read_sheet(warehouse: Reader, table: str, where: str) -> Sheet:
    """Read a table in words. Of a monthly mart, take the newest whole months that fit."""
    spec, key = catalogue.tables()[table], table.partition(".")[2]
    file = f"{key}.csv"
    columns = [column for column in spec.shown_columns if column.name not in _FOR_MACHINES]
    order = ", ".join("scope != 'network', scope" if k == "scope" else k for k in spec.key)
    if any(column.name == "work_rank" for column in columns):
        order = "work_rank"
    count = warehouse.value(f"select count(*) from {table} where {where}")
    is_mart = table.startswith("marts.")
    if is_mart and where == UP_TO_THIS_MONTH:
        rows = warehouse.frame(
            f"from {table} where {where} qualify {THIS_MONTH} "
            f"or count(*) over (order by month desc) <= {MOST_ROWS} order by month desc, {order}"
        )
        first_month = rows["month"].min()
        limit = say("Only from {month:month}; all is in {file}.", month=first_month, file=file)
    else:
        # A mart's size follows the feeders; only the lists of problems can be endless.
        most = "" if is_mart else f"limit {MOST_ROWS}"
        rows = warehouse.frame(f"from {table} where {where} order by {order} {most}")
        limit = only_the_first(len(rows), count, file)
    for name in spec.message_columns:
        rows[name] = translated_column(rows, name)
    rows = in_words(rows, key, columns)
    if "scope" in rows:
        is_network = rows["scope"] == term("scope", "network")
        rows["scope_id"] = rows["scope_id"].mask(is_network, rows["scope"])
    limit = limit if len(rows) < count else ""
    why_empty = "" if len(rows) else terms("empty").get(key, say("No rows."))
    return Sheet(table, key, term("sheet", key), columns, rows, limit, why_empty)


def in_words(rows: pd.DataFrame, key: str, columns: list[Column]) -> pd.DataFrame:
    """Return these columns, with words for their codes and booleans."""
    worded = {
        column.name: [words.get(value, value) for value in rows[column.name].tolist()]
        for column in columns
        if (words := _words_for(key, column))
    }
    return rows.assign(**worded)[[column.name for column in columns]]


def _words_for(key: str, column: Column) -> Mapping[Any, str]:
    if column.type == "boolean":
        return {True: term("value", "yes"), False: term("value", "no")}
    if section := _OTHER_TERMS.get(f"{key}.{column.name}"):
        return terms(section)
    section = "verdict" if "verdict" in column.name else column.name
    return terms(section) if section in _TERMS else {}
