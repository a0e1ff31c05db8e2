"""Writes every mart as CSV and as Parquet."""

from pathlib import Path

import pandas as pd
import pyarrow as pa
from pyarrow import parquet

from outagestats.reporting.csv_text import csv_chunks
from outagestats.warehouse import catalogue
from outagestats.warehouse.builder import Warehouse

# Beside the marts: what a reader needs in order to judge them.
_AUDIT_TABLES = (
    *("audit.assumptions", "audit.decisions", "audit.findings", "audit.reconciliation"),
    *("audit.rejections", "audit.skipped_rows", "audit.loads"),
    *("audit.restatements", "audit.restated_rows", "audit.left_out_rows"),
    *("audit.suggested_aliases", "audit.checks", "audit.changes_since_filing"),
    *("audit.corrected_rows", "audit.correction_effects", "audit.excused_rows"),
    *("audit.corrections", "audit.unknown_ids"),
)
# Every month of every consumer would be millions of rows, so these have only the month of the run.
_OF_ONE_MONTH = {
    "marts.consumer_indices": "true",
    "marts.consumer_compliance": "(voltage_level != 'low' or limit_value is not null)",
}
UNMATCHED_TEXT_NAME = "unmatched_text.csv"


def write_exports(warehouse: Warehouse, folder: Path) -> None:
    """Make the folder, and write the marts and the main audit tables into it."""
    folder.mkdir()
    month = warehouse.value("select run_month from core.parameters")
    for name in catalogue.tables():
        is_mart = name.startswith("marts.")
        if not is_mart and name not in _AUDIT_TABLES:
            continue
        where = f"month = '{month}' and {_OF_ONE_MONTH[name]}" if name in _OF_ONE_MONTH else "true"
        table = _read_table(warehouse, name, where)
        path = folder / name.partition(".")[2]
        _write_csv(table, path.with_suffix(".csv"))
        if is_mart:
            parquet.write_table(table, path.with_suffix(".parquet"))
    unmatched = warehouse.frame("from audit.unmatched_text order by frequency_rank")
    _write_csv(as_vocabulary(unmatched), folder / UNMATCHED_TEXT_NAME)


def write_csv_of(warehouse: Warehouse, name: str, path: Path, where: str) -> None:
    """Write some rows of a table as CSV."""
    _write_csv(_read_table(warehouse, name, where), path)


def as_vocabulary(unmatched: pd.DataFrame) -> pa.Table:
    """Put unmatched text into the columns of a vocabulary, with its values left blank."""
    return pa.Table.from_pandas(unmatched[["field", "text"]].assign(value=""), preserve_index=False)


def _read_table(warehouse: Warehouse, name: str, where: str = "true") -> pa.Table:
    spec = catalogue.tables()[name]
    table = warehouse.arrow(f"from {name} where {where} order by {', '.join(spec.key)}")
    return table.select([column.name for column in spec.shown_columns])


def _write_csv(table: pa.Table, path: Path) -> None:
    # Without the byte-order mark, Excel garbles accents.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        file.writelines(csv_chunks(table))
