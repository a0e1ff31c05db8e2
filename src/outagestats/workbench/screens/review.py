"""The Review screen: rejected rows, findings, unmatched texts, corrections, and every check."""

from datetime import datetime
from functools import partial
from typing import Any

from starlette.responses import Response

from outagestats.common.errors import OutagestatsError
from outagestats.ingest.corrections.correction import field_named
from outagestats.ingest.folding import fold
from outagestats.ingest.logs.log_rules import log_rules
from outagestats.ingest.reference import read_reference
from outagestats.ingest.vocabulary import VALUES_BY_FIELD
from outagestats.language import Message, term
from outagestats.language.stored import stored_message
from outagestats.reporting import wording
from outagestats.workbench.files.tables import EditableTable
from outagestats.workbench.listing import holds_text, read_listing
from outagestats.workbench.visit import Visit, route

_PLACE = "source_file, source_sheet, source_row"
_ORDERS = {"feeder": "feeder", "why": "code, field", "place": f"{_PLACE}, code, field"}
_COUNTS = """
    select
        (select count(*) from audit.rejections) as rejected,
        (select count(*) from audit.findings) as findings,
        (select count(*) from audit.unmatched_text) as texts,
        (select count(*) from audit.corrections) as corrections
"""
_CHECKS = """
    select code, field, is_rejecting, sum(rows_tested) as tested, sum(rows_failed) as failed
    from audit.checks where ? in ('', source_file)
    group by all order by failed desc, is_rejecting desc, code, field
"""
_DIFFERENCES = "from audit.reconciliation where outcome = 'differs' and ? in ('', source_file)"


def _page(
    visit: Visit, tab: str, error: OutagestatsError | None = None, **context: Any
) -> Response:
    counts = visit.warehouse.records(_COUNTS)[0] if visit.freshness.month else {}
    template = "review_rows.html" if tab in ("rejected", "findings") else f"review_{tab}.html"
    return visit.page(template, error, tab=tab, counts=counts, wording=wording, **context)


def _show_rows(tab: str, table: str, visit: Visit) -> Response:
    test = holds_text("source_file", "feeder", "found")
    sql = f"from {table} where ? in ('', code || ' ' || field) and {test}"
    listing = read_listing(
        visit, sql, (visit.text("kind"), visit.text("text")), _ORDERS, default_sort="-place"
    )
    kinds = visit.warehouse.records(
        f"select code, field, count(*) as count, first(reason) as reason, "
        f"first(reason_template) as reason_template, first(reason_arguments) as reason_arguments "
        f"from {table} group by code, field order by count desc, code, field"
    )
    return _page(visit, tab, listing=listing, kinds=kinds, stored_message=stored_message)


def show_checks(visit: Visit) -> Response:
    """Show every check with its counts, the logs' own totals that differ, and the warnings."""
    warehouse, file = visit.warehouse, visit.text("file")
    reasons = {(rule.code, rule.field): rule.reason for rule in log_rules(datetime.now())}
    orders = {"place": f"{_PLACE}, metric, origin_side"}
    assumptions = warehouse.table("audit.assumptions")
    return _page(
        visit,
        "checks",
        checks=warehouse.records(_CHECKS, file),
        reasons=reasons,
        files=warehouse.execute("select distinct source_file from audit.checks order by 1"),
        differences=read_listing(visit, _DIFFERENCES, [file], orders, default_sort="place"),
        warnings=wording.assumption_texts(assumptions, are_warnings=True),
        assumed=wording.assumption_texts(assumptions, are_warnings=False),
    )


def _vocabulary(visit: Visit) -> EditableTable:
    return EditableTable(visit.workspace.reference_dir, "vocabulary", visit.settings.layouts)


def show_texts(visit: Visit, error: OutagestatsError | None = None) -> Response:
    """Show the texts that the vocabulary lacks, and those that the user has classified."""
    orders = {"text": "text", "field": "field", "rows": "frequency_rank"}
    listing = read_listing(visit, "from audit.unmatched_text", (), orders, default_sort="rows")
    return _page(
        visit, "texts", error, listing=listing, values=VALUES_BY_FIELD, own=_vocabulary(visit)
    )


def classify_texts(visit: Visit) -> Response:
    """Add the chosen texts to the workspace's vocabulary."""
    workspace = visit.workspace
    posted = (map(str, visit.form.getlist(name)) for name in ("field", "text", "value"))
    chosen = [row for row in zip(*posted, strict=False) if row[2] and fold(row[1])]
    try:
        if not (chosen and visit.text("reason")):
            remedy = Message("Choose a category for at least one text, and give the reason.")
            raise OutagestatsError("vocabulary.csv", Message("was not changed."), remedy)
        with visit.session.editing(workspace):
            table = _vocabulary(visit)
            for field, text, value in chosen:
                cells = {
                    "field": term("vocabulary_field", field),
                    # A star at the end would match every longer text too.
                    "text": text.rstrip("* "),
                    "value": term(field, value) if field in VALUES_BY_FIELD else value,
                    "reason": visit.text("reason"),
                }
                table.add(table.placed(cells))
            table.save(visit.text("seen"), partial(read_reference, entries=visit.settings.layouts))
    except OutagestatsError as error:
        return show_texts(visit, error)
    return visit.saved(Message("The vocabulary is saved."), "/review/texts")


def corrections_table(visit: Visit) -> EditableTable:
    """Read the workspace's corrections, to list or to edit them."""
    return EditableTable(visit.workspace.root, "corrections", visit.settings.layouts)


def show_corrections(visit: Visit, error: OutagestatsError | None = None) -> Response:
    """List the file's corrections, even if one of them stops the run, so that it can be undone."""
    table, outcomes = corrections_table(visit), {}
    if visit.freshness.month and table.path.name not in visit.freshness.changed_files:
        rows = visit.warehouse.records("from audit.corrections")
        outcomes = {row["correction_row"]: row for row in rows}
    return _page(
        visit,
        "corrections",
        error,
        table=table,
        outcomes=outcomes,
        field_named=field_named,
        stored_message=stored_message,
    )


def undo(visit: Visit) -> Response:
    """Delete one row of the corrections, or of the vocabulary."""
    is_text = visit.text("table") == "vocabulary"
    show, back = (
        (show_texts, "/review/texts") if is_text else (show_corrections, "/review/corrections")
    )
    try:
        with visit.session.editing(visit.workspace):
            table = _vocabulary(visit) if is_text else corrections_table(visit)
            table.edits.removed = {visit.number("row")} & table.rows.keys()
            # Another bad row must not stop this one from going.
            table.save(visit.text("seen"), validate=lambda _: None)
    except OutagestatsError as error:
        return show(visit, error)
    return visit.saved(Message("It is undone."), visit.way_back(back))


ROUTES = [
    route("GET", "/review", partial(_show_rows, "rejected", "audit.rejections"), "review"),
    route("GET", "/review/findings", partial(_show_rows, "findings", "audit.findings"), "review"),
    route("GET", "/review/texts", show_texts, "review"),
    route("POST", "/review/texts", classify_texts, "review"),
    route("GET", "/review/corrections", show_corrections, "review", "workspace"),
    route("GET", "/review/checks", show_checks, "review"),
    route("POST", "/review/undo", undo, "review", "workspace"),
]
