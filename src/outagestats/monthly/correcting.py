"""Applies the corrections, between the `raw` tables and everything that is built from them.

The `raw` tables stay as the logs were read. The models named `intermediate.corrected_*` put the
rows made here in the place of theirs.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any

import pandas as pd

from outagestats.ingest.corrections.correction import MOMENT_FIELDS
from outagestats.ingest.corrections.finder import Finder
from outagestats.ingest.corrections.log_row import identity_of
from outagestats.ingest.corrections.mending import (
    CorrectedRow,
    correct_rows,
    mark_repeats,
    validate,
)
from outagestats.ingest.corrections.outcomes import FirstCorrected, Judge, Outcome
from outagestats.ingest.corrections.reader import CorrectionsFile
from outagestats.ingest.names import Names
from outagestats.ingest.vocabulary import Vocabulary
from outagestats.language import Assumption, Message
from outagestats.language.stored import assumption_rows, with_stored_messages
from outagestats.monthly.stored_rows import FeederOf, feeder_resolver, fetch_rows, rows_for
from outagestats.settings import DateOrder
from outagestats.warehouse import catalogue
from outagestats.warehouse.builder import Warehouse

_LONGEST_LIKELY = timedelta(days=20)
_PROBLEM_COLUMNS = [
    *("load_id", "source_sheet", "source_row", "feeder_text"),
    *("code", "field", "found", "reason", "row_text", "is_rejecting"),
]


def apply_corrections(
    warehouse: Warehouse, file: CorrectionsFile, feeders: Names, vocabulary: Vocabulary
) -> tuple[list[Outcome], list[CorrectedRow]]:
    """Stage the corrected rows. Return what became of each correction, and those rows."""
    outcomes: list[Outcome] = []
    rows: list[CorrectedRow] = []
    if corrections := [c for reading in file.readings.values() for c in reading]:
        feeder_of = feeder_resolver(warehouse, feeders)
        memory = _read_memory(warehouse, feeder_of)
        seen = dict(warehouse.execute("from audit.seen_corrections"))
        firsts = [first.identity for c in corrections for first in memory.get(c.key, [])[:1]]
        stored = rows_for(warehouse, [c.locator for c in corrections], firsts, feeder_of)
        judge = Judge(Finder(stored, feeder_of), memory, seen, vocabulary, feeder_of)
        readings = {order: judge.outcomes(read) for order, read in file.readings.items()}
        outcomes = readings[_choose_date_order(warehouse, file, readings)]
        rows = correct_rows(outcomes)
        starts = (row.cells["started_at"] for row in rows)
        mark_repeats(rows, fetch_rows(warehouse, feeder_of, starts=starts))
        validate(rows)
    _stage(warehouse, rows)
    return outcomes, rows


def typed_frame(rows: Iterable[Mapping[str, Any]], columns: list[str]) -> pd.DataFrame:
    """Return these columns of `rows`, with the catalogue's types even if they hold no value."""
    dtypes = {"varchar": "str", "integer": "Int32", "bigint": "Int64", "double": "float64"}
    dtypes |= {"boolean": "boolean", "timestamp": "datetime64[us]"}
    types = catalogue.column_types()
    frame = pd.DataFrame([[row[name] for name in columns] for row in rows], columns=columns)
    return frame.astype({name: dtypes[types[name]] for name in columns if name in types})


def _read_memory(warehouse: Warehouse, feeder_of: FeederOf) -> dict[str, list[FirstCorrected]]:
    memory = defaultdict(list)
    for cells in warehouse.records("from audit.first_corrected_rows order by row_id"):
        identity = identity_of(cells, cells["feeder_text"] and feeder_of(cells["feeder_text"]))
        memory[cells["correction_key"]].append(FirstCorrected(identity, cells["logged_cell"]))
    return memory


def _choose_date_order(
    warehouse: Warehouse, file: CorrectionsFile, readings: Mapping[DateOrder, list[Outcome]]
) -> DateOrder:
    """Choose the order of day and month in which more corrections find a row, and make sense."""

    def changes(order: DateOrder) -> list[object]:
        return [(row.logged, row.fate, row.cells) for row in correct_rows(readings[order])]

    def fitting(order: DateOrder) -> int:
        rows = correct_rows(readings[order])
        return sum(len(row.corrections) for row in rows if _makes_sense(row))

    first, *others = readings
    if not file.doubt or changes(first) == changes(others[0]):
        return first
    if fitting(first) == fitting(others[0]):
        raise file.doubt
    order = max(readings, key=fitting)
    leading = Message("day") if order == "dmy" else Message("month")
    message = Message(
        "{file}: its dates are read with the {part} first, as that fits the logs.",
        file=file.name,
        part=leading,
    )
    warehouse.add("audit.assumptions", assumption_rows([Assumption("side_table", False, message)]))
    return order


def _makes_sense(row: CorrectedRow) -> bool:
    """Tell whether a row's corrected times differ from the log's, and could be real."""
    if all(correction.field not in MOMENT_FIELDS for correction in row.corrections):
        return True
    start, end = row.cells["started_at"], row.cells["ended_at"]
    is_changed = (start, end) != (row.logged.started_at, row.logged.cells["ended_at"])
    return is_changed and not (start and end and not timedelta() <= end - start <= _LONGEST_LIKELY)


def _stage(warehouse: Warehouse, rows: Sequence[CorrectedRow]) -> None:
    columns = [column.name for column in catalogue.tables()["raw.log_rows"].columns]
    corrected = typed_frame((row.cells for row in rows), [*columns, "stated_duration_s"])
    corrected["fate"] = pd.Series([row.fate for row in rows], dtype="str")
    logged_starts = [row.logged.started_at for row in rows]
    corrected["logged_start"] = pd.Series(logged_starts, dtype="datetime64[us]")
    warehouse.stage("intermediate.corrected_rows", corrected)

    broken = [(row, rule) for row in rows for rule in row.broken_rules]
    problems = (
        row.cells
        | {"code": rule.code, "field": rule.field, "found": row.found(rule)}
        | {"reason": None, "is_rejecting": rule.is_fatal}
        for row, rule in broken
    )
    frame = typed_frame(problems, _PROBLEM_COLUMNS)
    frame["reason"] = pd.Series([rule.reason for _, rule in broken], dtype=object)
    warehouse.stage("intermediate.corrected_problems", with_stored_messages(frame, "reason"))
