"""Records what became of each correction, and warns of those that need a look."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any

import pandas as pd

from outagestats.ingest.corrections.correction import as_text
from outagestats.ingest.corrections.mending import CorrectedRow
from outagestats.ingest.corrections.outcomes import Outcome
from outagestats.ingest.corrections.reader import CorrectionsFile
from outagestats.ingest.names import Names
from outagestats.ingest.vocabulary import Vocabulary
from outagestats.language import Assumption, Message, few, place
from outagestats.language.stored import assumption_rows, with_stored_messages
from outagestats.monthly.correcting import typed_frame
from outagestats.monthly.stored_rows import FeederOf, feeder_resolver
from outagestats.warehouse import catalogue
from outagestats.warehouse.builder import Warehouse

_WARNINGS_OF_A_KIND = 5
# More than this, and a date has probably been left a day or more behind its time.
_LIKELY_ADDED_H = 12
_AS_LOGGED_COLUMNS = [
    *("row_id", "load_id", "source_sheet", "source_row", "feeder", "started_at", "ended_at"),
    *("kva_out", "installed_kva", "customers_out", "origin_text", "force_majeure"),
]
# Each row that does not count, with the one that counts in its place, if any.
_OVERRULED_ROWS = """
    select row_id, counted_row_id
    from intermediate.repeated_rows
    semi join intermediate.corrected_rows using (row_id)
    union all
    select row_id, null from intermediate.cancelled_rows where is_withdrawn
"""


def record_corrections(
    warehouse: Warehouse,
    file: CorrectionsFile,
    outcomes: Sequence[Outcome],
    rows: Sequence[CorrectedRow],
    feeders: Names,
    vocabulary: Vocabulary,
) -> None:
    """Fill the audit tables of corrections, once the exports' overlaps are known."""
    feeder_of = feeder_resolver(warehouse, feeders)
    by_id = {row.logged.row_id: row for row in rows}
    overruled = dict(warehouse.execute(_OVERRULED_ROWS)) if rows else {}
    outcomes = [_reviewed(outcome, by_id, overruled) for outcome in outcomes]
    _stage_rows_as_logged(warehouse, outcomes, rows, feeder_of, vocabulary)
    if not outcomes:
        warehouse.leave_empty("audit.corrections", "audit.corrected_rows")
    else:
        warehouse.add("audit.corrections", _corrections_table(outcomes))
        changes = _changes(outcomes, by_id, feeder_of)
        warehouse.add("audit.corrected_rows", _table_of("audit.corrected_rows", changes))
        _remember(warehouse, outcomes)
    notes = [*file.notes, *_warnings(file.name, outcomes)]
    warehouse.add("audit.assumptions", assumption_rows(notes))


def _reviewed(
    outcome: Outcome, rows: Mapping[int, CorrectedRow], overruled: Mapping[int, int | None]
) -> Outcome:
    """Say so if a correction's rows do not count after all."""
    own = [row.row_id for row in outcome.rows]
    if own and all(row_id in overruled and overruled[row_id] not in own for row_id in own):
        detail = Message(
            "a later export has replaced or cancelled its row, and is not corrected. Correct the "
            "row that counts"
        )
        return Outcome(outcome.correction, "outdated", detail)
    if rejected := [rows[row_id] for row_id in own if rows[row_id].fate == "rejected"]:
        return replace(outcome, detail=_why_rejected(rejected[0]), warning="correction_rejects")
    is_a_part = outcome.correction.field.endswith(("_date", "_time"))
    if (
        is_a_part
        and (added_h := max((_added_h(rows[i]) for i in own), default=0)) > _LIKELY_ADDED_H
    ):
        detail = Message(
            "it makes its interruption {hours:,.1f} h longer, as the other parts of the start and "
            "the end stay as they were. Check it, and give the whole date and time",
            hours=added_h,
        )
        return replace(outcome, detail=detail, warning="correction_lengthens")
    return outcome


def _why_rejected(row: CorrectedRow) -> Message:
    where = row.logged.place
    reasons = [rule.reason for rule in row.broken_rules]
    if row.logged.is_rejected:
        return Message("{place} is still rejected: {reasons:; }", place=where, reasons=reasons)
    return Message(
        "with it, {place} is rejected and counts in no figure: {reasons:; }",
        place=where,
        reasons=reasons,
    )


def _added_h(row: CorrectedRow) -> float:
    """Return the hours by which its corrections lengthen a row; 0 if that cannot be told."""
    before, start, end = row.logged.cell("duration"), row.cells["started_at"], row.cells["ended_at"]
    if not (isinstance(before, timedelta) and start and end):
        return 0
    return float((end - start - max(before, timedelta())) / timedelta(hours=1))


def _warnings(file: str, outcomes: Sequence[Outcome]) -> Iterator[Assumption]:
    for code in filter(None, dict.fromkeys(outcome.warning for outcome in outcomes)):
        own = [outcome for outcome in outcomes if outcome.warning == code]
        for outcome in own[:_WARNINGS_OF_A_KIND]:
            facts = {"place": place(file, row=outcome.correction.row), "detail": outcome.detail}
            if outcome.rows:
                yield Assumption(code, True, Message("{place}: {detail}.", **facts))
            else:
                yield Assumption(code, True, Message("{place} is not applied: {detail}.", **facts))
        if rest := [str(outcome.correction.row) for outcome in own[_WARNINGS_OF_A_KIND:]]:
            message = Message("{file}: look also at rows {rows}.", file=file, rows=few(rest, 20))
            yield Assumption(code, True, message)


def _corrections_table(outcomes: Sequence[Outcome]) -> pd.DataFrame:
    rows = []
    for outcome in outcomes:
        correction, start = outcome.correction, outcome.correction.locator.start
        if start and not isinstance(start, datetime):
            start = datetime.combine(start, time())
        own = {
            "correction_row": correction.row,
            "started_at": start,
            "old_value": correction.old_text,
            "value": correction.value_text,
            "status": outcome.status,
            "rows_changed": len(outcome.rows),
            "row_ids": [row.row_id for row in outcome.rows],
        }
        rows.append(vars(correction) | vars(correction.locator) | own)
    details = pd.DataFrame({"detail": [outcome.detail for outcome in outcomes]}).dropna()
    return _table_of("audit.corrections", rows).join(with_stored_messages(details, "detail"))


def _changes(
    outcomes: Sequence[Outcome], rows: Mapping[int, CorrectedRow], feeder_of: FeederOf
) -> list[dict[str, Any]]:
    return [
        vars(outcome.correction)
        | (cells := rows[logged.row_id].cells)
        | {
            "correction_row": outcome.correction.row,
            "feeder": cells["feeder_text"] and feeder_of(cells["feeder_text"]),
            "logged_cell": logged.written(outcome.correction.field),
            "corrected_cell": as_text(outcome.correction.value),
            "was_rejected": logged.is_rejected,
            "is_rejected": rows[logged.row_id].fate == "rejected",
        }
        for outcome in outcomes
        for logged in outcome.rows
    ]


def _remember(warehouse: Warehouse, outcomes: Sequence[Outcome]) -> None:
    """Keep the day of each new correction, and the rows of each that first finds them."""
    warehouse.execute(
        "insert into audit.seen_corrections select distinct key, ? from unnest(?) as keys (key) "
        "where key not in (select correction_key from audit.seen_corrections) order by key",
        date.today(),
        [outcome.correction.key for outcome in outcomes],
    )
    known = {
        key for (key,) in warehouse.execute("select correction_key from audit.first_corrected_rows")
    }
    run_id = warehouse.value("select run_id from intermediate.run")
    first = {
        (key, row.row_id): row.cells
        | {"correction_key": key, "run_id": run_id, "logged_cell": row.written(o.correction.field)}
        for o in outcomes
        if (key := o.correction.key) not in known
        for row in (*o.rows, *o.overruled_rows)
    }
    table = "audit.first_corrected_rows"
    warehouse.add(table, _table_of(table, list(first.values())))


def _stage_rows_as_logged(
    warehouse: Warehouse,
    outcomes: Sequence[Outcome],
    rows: Sequence[CorrectedRow],
    feeder_of: FeederOf,
    vocabulary: Vocabulary,
) -> None:
    """Stage the corrected rows as their logs have them, to tell what the corrections changed."""
    usable = [row.logged.cells for row in rows if not row.logged.is_rejected]
    named = (cells | {"feeder": feeder_of(cells["feeder_text"])} for cells in usable)
    logged = typed_frame(named, _AS_LOGGED_COLUMNS)
    logged["origin"] = vocabulary.translate("origin", logged.pop("origin_text")).fillna("unknown")
    # A row whose copy counts in its place has changed no figure.
    effective = (outcome for outcome in outcomes if outcome.warning != "correction_leaves_copy")
    listed = [row.row_id for outcome in effective for row in outcome.rows]
    logged["is_listed"] = logged["row_id"].isin(listed)
    warehouse.stage("intermediate.rows_as_logged", logged)


def _table_of(table: str, rows: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """Return those of a table's columns that the rows have. The warehouse types them."""
    names = [column.name for column in catalogue.tables()[table].columns]
    return pd.DataFrame([{n: row[n] for n in names if n in row} for row in rows], dtype=object)
