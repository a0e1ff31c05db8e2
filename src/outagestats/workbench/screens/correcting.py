"""Corrects one row of a log: changes its cells, excuses it or excludes it, with a reason."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path
from typing import Any

import pandas as pd
from starlette.responses import Response

from outagestats.common.categories import CAUSE_GROUPS, ORIGINS
from outagestats.common.errors import OutagestatsError
from outagestats.ingest.corrections.correction import EXCLUDE, column_of
from outagestats.ingest.corrections.reader import read_corrections
from outagestats.ingest.fields import kind_of
from outagestats.ingest.reference import read_reference
from outagestats.ingest.vocabulary import Vocabulary
from outagestats.language import Message, place, term
from outagestats.registering.register_text import excel_cell
from outagestats.reporting import wording
from outagestats.reporting.csv_text import excel_marks
from outagestats.reporting.interruptions_sheet import COUNTED_ROWS
from outagestats.workbench.files.edits import Value
from outagestats.workbench.files.typed_numbers import read_typed_number
from outagestats.workbench.logged_rows import LoggedRow, locator_of, other_stages, row_at
from outagestats.workbench.screens.review import corrections_table
from outagestats.workbench.visit import Visit, route

_TYPED_FIELDS = ("feeder", "started_at", "ended_at", "kva_out", "installed_kva", "customers_out")
# Each with its section of the vocabulary. A cause of "other" would leave it to the row's detail.
_CHOSEN_FIELDS = {
    "origin": ("origin", ORIGINS),
    "cause": ("cause_group", [group for group in CAUSE_GROUPS if group != "other"]),
}
_AT_PLACE = "source_file = ? and source_sheet is not distinct from ? and source_row = ?"
_YEAR_FIRST = re.compile(r"(\d{4})[-/](\d\d?)[-/](\d\d?)[ T]+(\d\d?)[:h](\d\d)(?::(\d\d))?")

Change = tuple[str, Value]


def show_row(visit: Visit, error: OutagestatsError | None = None) -> Response:
    """Show a row as it was logged and as it counts, with the form to correct it."""
    warehouse, row = visit.warehouse, _row(visit)
    at = row["source_file"], row["source_sheet"], row["source_row"]
    corrections = warehouse.table("audit.corrected_rows", "row_id = ?", row["row_id"])
    rejections = warehouse.records(f"from audit.rejections where {_AT_PLACE}", *at)
    counted = warehouse.records(f"{COUNTED_ROWS} and row_id = ?", row["row_id"])
    logged = {
        field: _as_shown(row[column_of(field)]) for field in (*_TYPED_FIELDS, *_CHOSEN_FIELDS)
    }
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
        logged=logged,
        current=logged | dict(_corrected_cells(corrections)),
        typed_fields=_TYPED_FIELDS,
        chosen_fields=_CHOSEN_FIELDS,
        feeders=warehouse.execute("select distinct feeder from core.feeder_months order by 1"),
        made_by=visit.session.results.get("made_by") or visit.settings.reports.preparer_name,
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


def _as_shown(cell: Any) -> str:
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "seconds")
    if isinstance(cell, int | float):
        return excel_cell(float(cell), excel_marks()[1])
    return cell or ""


def _corrected_cells(corrections: pd.DataFrame) -> Iterator[tuple[str, str]]:
    for field, cell in zip(
        corrections["field"], corrections["corrected_cell"].fillna(""), strict=True
    ):
        is_number = cell and kind_of(field) in ("number", "count")
        yield field, _as_shown(float(cell) if is_number else cell)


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
        changes = [(row, change) for change in _changes(visit, row, vocabulary)]
        changes += [
            (stage, change)
            for stage in _ticked_stages(visit, row)
            for _, change in changes
            if change[0] not in _TYPED_FIELDS
        ]
        grounds: dict[str, Value] = {n: visit.text(n) for n in ("reason", "reference", "made_by")}
        with visit.session.editing(workspace):
            table = corrections_table(visit)
            for of_row, (field, value) in changes:
                cells = {"field": term("correction_field", field), "value": value, **grounds}
                found_by = locator_of(visit.warehouse, of_row)
                table.add(table.placed({**found_by, **cells, "made_on": date.today()}))

            def validate(folder: Path) -> None:
                read_corrections(folder, entries, vocabulary)

            table.save(visit.text("seen"), validate)
    except OutagestatsError as error:
        return show_row(visit, error)
    visit.session.results["made_by"] = visit.text("made_by")
    return visit.saved(Message("The correction is saved."), visit.way_back("/review/corrections"))


def _ticked_stages(visit: Visit, row: LoggedRow) -> Iterator[LoggedRow]:
    for stage in other_stages(visit.warehouse, row):
        if str(stage["row_id"]) in visit.form.getlist("stage"):
            at = stage["source_file"], stage["source_sheet"] or "", stage["source_row"]
            yield from filter(None, [row_at(visit.warehouse, *at)])


def _changes(visit: Visit, row: LoggedRow, vocabulary: Vocabulary) -> list[Change]:
    action = visit.text("action")
    if action == "exclude":
        return [(EXCLUDE, "")]
    if action in ("excuse", "count"):
        return [("force_majeure", term("value", "yes" if action == "excuse" else "no"))]
    fields = [field for field in _TYPED_FIELDS if visit.text(field) != visit.text(f"was.{field}")]
    if "started_at" in fields and "ended_at" not in fields and row["end_basis"]:
        # Such an end would move with the start, and the form shows it staying.
        fields += ["ended_at"] if visit.text("ended_at") else []
    changes = [(field, _typed_value(field, visit.text(field))) for field in fields]
    for field, (section, codes) in _CHOSEN_FIELDS.items():
        if (code := visit.text(field)) in codes:
            # The user's own vocabulary may give our word another meaning, but never our code.
            word = pd.Series([term(section, code)], dtype="str")
            changes.append(
                (field, word[0] if vocabulary.translate(section, word)[0] == code else code)
            )
    if not changes:
        remedy = Message("Change a cell, or choose force majeure or exclusion.")
        raise OutagestatsError(Message("The correction"), Message("changes nothing."), remedy)
    return changes


def _typed_value(field: str, text: str) -> Value:
    label = Message("{field:@role}", field=field)
    if not text or kind_of(field) == "text":
        return text
    if kind_of(field) != "date":
        return read_typed_number(text, label) or 0.0
    if parts := _YEAR_FIRST.fullmatch(text):
        year, month, day, hour, minute, second = (int(part or 0) for part in parts.groups())
        with suppress(ValueError):
            return datetime(year, month, day, hour, minute, second)
    cause = Message("'{text}' is not a date and time with the year first.", text=text)
    raise OutagestatsError(label, cause, Message("Write it as in 2021-07-05 18:52."))


ROUTES = [
    route("GET", "/correct", show_row, "review"),
    route("POST", "/correct", save_correction, "review"),
]
