"""The register of feeders: its grid, loading a filed form, and confirming proposed names."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import TypeAdapter
from starlette.datastructures import UploadFile
from starlette.responses import Response

from outagestats import api
from outagestats.common.categories import FEEDER_CLASSES
from outagestats.common.errors import OutagestatsError
from outagestats.common.workspace import Workspace, find_table
from outagestats.ingest.names import Names
from outagestats.ingest.reference import read_reference
from outagestats.ingest.registers import read_feeders
from outagestats.language import Message, OnProgress, is_missing, listed, term
from outagestats.language.stored import stored_message
from outagestats.registering.replacing import REGISTER_NAME, filled_register
from outagestats.settings import DecimalMark
from outagestats.workbench import register_edits
from outagestats.workbench.adding import set_aside_notice
from outagestats.workbench.files.saving import bytes_of, refuse_if_changed, version_of
from outagestats.workbench.files.tables import EditableTable
from outagestats.workbench.files.typed_numbers import UnclearNumberError
from outagestats.workbench.files.uploads import Upload, receive, safe_name
from outagestats.workbench.jobs import Notice
from outagestats.workbench.refreshing import refresh
from outagestats.workbench.register_edits import GridRow
from outagestats.workbench.session import Session
from outagestats.workbench.visit import Visit, route

_REGISTERED_KVA = "select feeder, arg_max(installed_kva, source_row) from raw.feeders group by 1"
# A kVA that grows or shrinks this many times over may have a misplaced decimal mark.
_KVA_JUMP = 4
_GRID = TypeAdapter(list[GridRow])
_DECIMAL_MARKS: dict[str, DecimalMark] = {",": ",", ".": "."}
_REGISTERED = (
    "select count(*), sum(installed_kva) from core.feeder_months where is_registered and month = ?"
)


def _table(visit: Visit) -> EditableTable:
    return EditableTable(visit.workspace.root, "feeders", visit.settings.layouts)


def show_register(
    visit: Visit,
    error: OutagestatsError | None = None,
    *,
    at: str = "",
    typed: Sequence[GridRow] | None = None,
) -> Response:
    """Show the register. `at` is the form that was refused, and `typed` the grid as it was sent."""
    notes = visit.session.screen_memory.get("register", [])
    try:
        table = _table(visit)
    except OutagestatsError as refusal:
        # A form can still be loaded in its place.
        seen = version_of(bytes_of(find_table(visit.workspace.root, "feeders")))
        return visit.page(
            "register.html", error or refusal, table=None, at="load", notes=notes, seen=seen
        )
    warehouse = visit.warehouse if visit.freshness.month else None
    return visit.page(
        "register.html",
        error,
        table=table,
        grid=_grid(table, typed),
        proposals=register_edits.find_proposals(table, warehouse),
        registered_kva=dict(warehouse.execute(_REGISTERED_KVA)) if warehouse else {},
        totals=warehouse.execute(_REGISTERED, visit.month)[0] if warehouse else None,
        unclear=error if isinstance(error, UnclearNumberError) else None,
        at=at,
        notes=notes,
        seen=table.version,
    )


def _grid(table: EditableTable, typed: Sequence[GridRow] | None) -> dict[str, Any]:
    # Our own names are shown in the reader's language. The user's own headings stay.
    names = [*table.headings, *register_edits.lacking_columns(table)]
    rows = [GridRow(row=row, cells=cells, number=row) for row, cells in table.rows.items()]
    return {
        "headings": [term("register_heading", name) for name in names],
        "rows": [row.model_dump() for row in (rows if typed is None else typed)],
        "is_edited": typed is not None,
        "classes": [term("feeder_class", name) for name in FEEDER_CLASSES],
        "feeder_at": table.positions["feeder"],
        "class_at": table.positions.get("feeder_class"),
    }


def save_grid(visit: Visit) -> Response:
    """Write the cells that were changed in the grid. A refusal gives the grid back as it was."""
    rows = _GRID.validate_json(visit.text("rows"))
    try:
        with visit.session.editing(visit.workspace):
            table = _table(visit)
            refuse_if_changed(table.path, visit.text("seen"))
            register_edits.apply_grid(table, rows, _DECIMAL_MARKS.get(visit.text("mark")))
            table.save(visit.text("seen"), partial(_read_register, visit))
    except OutagestatsError as error:
        return show_register(visit, error, at="grid", typed=rows)
    # The notes on the register as it was made may no longer hold.
    visit.session.screen_memory.pop("register", None)
    visit.session.jobs.tell(*_kva_jumps(visit))
    return visit.saved(Message("The register is saved."), "/register")


def _kva_jumps(visit: Visit) -> Iterator[Notice]:
    """Point out a feeder whose kVA is now many times greater or smaller than in the last run."""
    before = dict(visit.warehouse.execute(_REGISTERED_KVA)) if visit.freshness.month else {}
    rows = _read_register(visit, visit.workspace.root)
    lines = [
        Message("{feeder}: {old:,.9g} → {new:,.9g} kVA", feeder=feeder, old=old, new=new)
        for feeder, new in rows.groupby("feeder")["installed_kva"].last().dropna().items()
        if (old := before.get(feeder)) and not old / _KVA_JUMP < new < old * _KVA_JUMP
    ]
    if lines:
        yield Notice(
            Message("Are these great changes meant?{lines}", lines=listed(lines)), "warning"
        )


def _read_register(visit: Visit, folder: Path) -> pd.DataFrame:
    entries = visit.settings.layouts
    vocabulary = read_reference(visit.workspace.reference_dir, entries).vocabulary
    return read_feeders(folder, entries, vocabulary, Names(), Names()).rows


def decide_name(visit: Visit) -> Response:
    """Make a logged name an alias of a feeder, or a feeder of its own."""
    logged, row = str(visit.form.get("logged", "")), visit.number("row")
    try:
        with visit.session.editing(visit.workspace):
            table = _table(visit)
            refuse_if_changed(table.path, visit.text("seen"))
            if visit.text("is_same") and row in table.rows:
                register_edits.confirm_alias(table, logged, row)
                table.save(visit.text("seen"), partial(_read_register, visit))
            elif visit.text("is_same"):
                cause = Message("has no feeder chosen.")
                raise OutagestatsError(f"'{logged}'", cause, Message("Choose one from the list."))
            else:
                _add_feeder(visit, table, logged)
    except OutagestatsError as error:
        return show_register(visit, error, at="names")
    return visit.saved(Message("The register is saved."), "/register")


def _add_feeder(visit: Visit, table: EditableTable, logged: str) -> None:
    """Add a feeder with what the logs say of it."""
    warehouse = visit.warehouse if visit.freshness.month else None
    proposals = register_edits.find_proposals(table, warehouse)
    facts = next((proposal.facts for proposal in proposals if proposal.logged == logged), {})
    kva, class_code = facts.get("installed_kva"), facts.get("feeder_class")
    values = {
        "feeder": logged,
        "substation": facts.get("substation"),
        "feeder_class": class_code and term("feeder_class", class_code),
        "installed_kva": kva,
    }
    register_edits.add_own_row(table, logged, table.placed(values))

    def validate(folder: Path) -> None:
        read_kva = _read_register(visit, folder)["installed_kva"].iloc[-1]
        if kva is not None and (is_missing(read_kva) or abs(read_kva - kva) > 0.001):
            cause = Message("gives the installed power in another unit than kVA.")
            raise OutagestatsError(table.path.name, cause, Message("Add the row in the grid."))

    table.save(visit.text("seen"), validate)


def load_form(visit: Visit) -> Response:
    """Make the register from an uploaded form or list; or, with none, from the logs alone."""
    file, upload = visit.form.get("form"), None
    try:
        if isinstance(file, UploadFile) and file.filename:
            upload = receive(visit.workspace, safe_name(file.filename), file.file)
        elif not visit.text("from_logs"):
            raise OutagestatsError(
                Message("The form"), Message("is missing."), Message("Choose its file.")
            )
    except OutagestatsError as error:
        return show_register(visit, error, at="load")
    return start_register(visit, upload)


def start_register(visit: Visit, upload: Upload | None) -> Response:
    """Have `register` run. A register that has rows is replaced only if the user has agreed."""
    workspace = visit.workspace
    path = find_table(workspace.root, "feeders") or workspace.root / REGISTER_NAME
    may_overwrite = bool(visit.text("replace"))
    try:
        with visit.session.editing(workspace):
            if may_overwrite:
                refuse_if_changed(path, visit.text("seen"))
            elif filled_register(workspace.root, may_overwrite=True):
                remedy = Message("To replace it, tick the box and choose the file again.")
                raise OutagestatsError(path.name, Message("is filled in already."), remedy)
            work = partial(_register, visit.session, workspace, upload, may_overwrite)
            visit.session.jobs.start("register", work)
    except OutagestatsError as error:
        if upload:
            upload.discard()
        return show_register(visit, error, at="load")
    return visit.go("/register")


def _register(
    session: Session,
    workspace: Workspace,
    upload: Upload | None,
    may_overwrite: bool,
    on_progress: OnProgress,
) -> list[Notice]:
    try:
        result = api.register(
            workspace.root,
            source=upload.path if upload else None,
            overwrite=may_overwrite,
            on_progress=on_progress,
        )
    finally:
        if upload:
            upload.discard()
    notes = result.assumptions.to_dict("records")
    session.screen_memory["register"] = [stored_message(note, "message") for note in notes]
    count = result.feeders["feeder"].nunique()
    session.jobs.tell(
        Notice(Message("The register has {count:,} {count:feeder|feeders}.", count=count))
    )
    if result.copy_path:
        session.jobs.tell(set_aside_notice(workspace, result.copy_path))
    return refresh(workspace, on_progress)


ROUTES = [
    route("GET", "/register", show_register, "feeders", "workspace"),
    route("POST", "/register", save_grid, "feeders", "workspace"),
    route("POST", "/register/name", decide_name, "feeders", "workspace"),
    route("POST", "/register/load", load_form, "feeders", "workspace"),
]
