"""Corrects one row of a log: changes its cells, excuses it or excludes it, with a reason."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial

import pandas as pd
from starlette.responses import Response

from outagestats.common.errors import OutagestatsError
from outagestats.ingest.corrections.correction import EXCLUDE, column_of
from outagestats.ingest.corrections.reader import read_corrections
from outagestats.ingest.fields import kind_of
from outagestats.ingest.reference import read_reference
from outagestats.language import Message, place, term
from outagestats.reporting import wording
from outagestats.reporting.interruptions_sheet import COUNTED_ROWS
from outagestats.workbench.files.edits import Value
from outagestats.workbench.files.tables import EditableTable
from outagestats.workbench.logged_rows import (
    LoggedRow,
    continuations,
    locator_of,
    other_stages,
    row_at,
)
from outagestats.workbench.row_changes import (
    CHOSEN_FIELDS,
    TYPED_FIELDS,
    Change,
    OtherFeederError,
    as_shown,
    read_changes,
)
from outagestats.workbench.screens.review import corrections_table
from outagestats.workbench.visit import Visit, route

_AT_PLACE = "source_file = ? and source_sheet is not distinct from ? and source_row = ?"
_EARLIER_ON_THE_CELL = (
    "select correction_row from audit.corrections where row_ids = [?] and field = ?"
)


def show_row(visit: Visit, error: OutagestatsError | None = None) -> Response:
    """Show a row as it was logged and as it counts, with the form to correct it."""
    warehouse, row = visit.warehouse, _row(visit)
    at = row["source_file"], row["source_sheet"], row["source_row"]
    corrections = warehouse.table("audit.corrected_rows", "row_id = ?", row["row_id"])
    rejections = warehouse.records(f"from audit.rejections where {_AT_PLACE}", *at)
    counted = warehouse.records(f"{COUNTED_ROWS} and row_id = ?", row["row_id"])
    logged = {field: as_shown(row[column_of(field)]) for field in (*TYPED_FIELDS, *CHOSEN_FIELDS)}
    table = corrections_table(visit)
    return visit.page(
        "correct.html",
        error,
        row=row,
        counted=next(iter(counted), None),
        rejections=rejections,
        findings=warehouse.records(f"from audit.findings where {_AT_PLACE}", *at),
        corrections=corrections.to_dict("records"),
        can_undo=table.path.name not in visit.freshness.changed_files,
        stages=other_stages(warehouse, row),
        logged=logged | {each["field"]: each["found"] for each in rejections if each["found"]},
        sizes=error.sizes if isinstance(error, OtherFeederError) else {},
        current=logged | dict(_corrected_cells(corrections)),
        typed_fields=TYPED_FIELDS,
        chosen_fields=CHOSEN_FIELDS,
        feeders=warehouse.execute("select distinct feeder from core.feeder_months order by 1"),
        made_by=visit.session.screen_memory.get("made_by") or visit.settings.reports.preparer_name,
        seen=table.version,
        wording=wording,
    )


def _row(visit: Visit) -> LoggedRow:
    at = visit.request.query_params.get("file", ""), visit.request.query_params.get("sheet", "")
    row = row_at(visit.warehouse, *at, visit.number("row"))
    if not row:
        cause = Message("is not a row that can be corrected: it was skipped, or its log has gone.")
        where = place(at[0], at[1] or None, visit.number("row"))
        raise OutagestatsError(where, cause, Message("Choose a row from the lists."))
    return row


def _corrected_cells(corrections: pd.DataFrame) -> Iterator[tuple[str, str]]:
    for field, cell in zip(
        corrections["field"], corrections["corrected_cell"].fillna(""), strict=True
    ):
        is_number = cell and kind_of(field) in ("number", "count")
        yield field, as_shown(float(cell) if is_number else cell)


def save_correction(visit: Visit) -> Response:
    """Add to corrections.csv a row for each change, and for each stage that it is made to."""
    workspace, row, entries = visit.workspace, _row(visit), visit.settings.layouts
    try:
        if visit.number("row_id") != row["row_id"]:
            cause = Message("was replaced after this page was shown. Nothing was saved.")
            raise OutagestatsError(row["source_file"], cause, Message("Look at the row again."))
        if not visit.text("reason"):
            remedy = Message("Say why the correction is made: the report prints it.")
            raise OutagestatsError(Message("The reason"), Message("is missing."), remedy)
        vocabulary = read_reference(workspace.reference_dir, entries).vocabulary
        changes = _with_other_rows(visit, row, read_changes(visit, row, vocabulary))
        with visit.session.editing(workspace):
            table = corrections_table(visit)
            _add_rows(visit, table, changes)
            validate = partial(read_corrections, entries=entries, vocabulary=vocabulary)
            table.save(visit.text("seen"), validate)
    except OutagestatsError as error:
        return show_row(visit, error)
    visit.session.screen_memory["made_by"] = visit.text("made_by")
    return visit.saved(Message("The correction is saved."), visit.way_back("/review/corrections"))


def _with_other_rows(
    visit: Visit, row: LoggedRow, changes: Sequence[Change]
) -> Iterator[tuple[LoggedRow, Change]]:
    """Yield each change with each row that it is for: the ticked stages, and continuations."""
    stages = [
        row_at(
            visit.warehouse, stage["source_file"], stage["source_sheet"] or "", stage["source_row"]
        )
        for stage in other_stages(visit.warehouse, row)
        if str(stage["row_id"]) in visit.form.getlist("stage")
    ]
    for field, value in changes:
        rows = [row] if field in (*TYPED_FIELDS, "extent") else [row, *filter(None, stages)]
        if field in (EXCLUDE, "feeder"):
            rows += [later for own in rows for later in continuations(visit.warehouse, own)]
        yield from ((own, (field, value)) for own in rows)


def _add_rows(
    visit: Visit, table: EditableTable, changes: Iterator[tuple[LoggedRow, Change]]
) -> None:
    grounds: dict[str, Value] = {n: visit.text(n) for n in ("reason", "reference", "made_by")}
    are_rows_known = table.path.name not in visit.freshness.changed_files
    for row, (field, value) in changes:
        cells = {"field": term("correction_field", field), "value": value, **grounds}
        table.add(
            table.placed({**locator_of(visit.warehouse, row), **cells, "made_on": date.today()})
        )
        # A new correction of a cell replaces the earlier one.
        if are_rows_known:
            earlier = visit.warehouse.execute(_EARLIER_ON_THE_CELL, row["row_id"], field)
            table.edits.removed |= {number for (number,) in earlier}


ROUTES = [
    route("GET", "/correct", show_row, "review"),
    route("POST", "/correct", save_correction, "review"),
]
