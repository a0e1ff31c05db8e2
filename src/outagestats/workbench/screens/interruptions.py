"""The Interruptions screen: a selection of rows, what it adds to the indices, and its sheet."""

from contextlib import suppress
from datetime import date
from typing import NamedTuple

from starlette.responses import Response

from outagestats.common.categories import CAUSE_GROUPS, ORIGINS
from outagestats.common.errors import OutagestatsError
from outagestats.language import Message, say, term
from outagestats.reporting.content import cells
from outagestats.reporting.interruptions_sheet import COUNTED_ROWS, MOST_INTERRUPTIONS, sheet_of
from outagestats.reporting.workbook import make_one_sheet_workbook
from outagestats.settings import parse_month
from outagestats.workbench.listing import holds_text, read_listing
from outagestats.workbench.visit import Visit, download, route

# By field of the address, the column that must equal it.
_EQUAL = {"feeder": "feeder", "origin": "origin", "cause": "cause_group"}
_SEARCHED = ("interruption_id", "feeder", "substation", "cause", "cause_detail", "source_file")
_ORDERS = {
    **{code: code for code in ("feeder", "duration_h", "kva_out", "customers_out", "origin")},
    "cause": "cause_group",
    "fmik": "adds_feeder_fmik",
    "ttik_h": "adds_feeder_ttik_h",
    "start": "started_at, row_id",
}
_TOTALS = """
    select
        count(*) as count,
        count(*) filter (is_counted) as counted,
        count(*) filter (is_counted and adds_network_ttik_h is null) as incomplete,
        count(distinct feeder) as feeders,
        sum(columns('^adds_'))
    from ({rows})
"""


class _Selection(NamedTuple):
    first: date
    last: date
    sql: str
    parameters: list[object]


def _selection(visit: Visit) -> _Selection:
    def month(field: str) -> date:
        with suppress(ValueError):
            return parse_month(visit.text(field))
        return visit.month

    first, last = sorted((month("first"), month("last")))
    tests = {f"{column} = ?": visit.text(field) for field, column in _EQUAL.items()}
    tests[holds_text(*_SEARCHED)] = visit.text("text")
    asked = {test: value for test, value in tests.items() if value}
    sql = " and ".join([COUNTED_ROWS, "month between ? and ?", *asked])
    return _Selection(first, last, sql, [first, last, *asked.values()])


def show_interruptions(visit: Visit) -> Response:
    """Show a page of the selection, under its totals."""
    warehouse, selection = visit.warehouse, _selection(visit)
    sql, parameters = selection.sql, selection.parameters
    [totals] = warehouse.records(_TOTALS.format(rows=sql), *parameters)
    listing = read_listing(
        visit, sql, parameters, _ORDERS, default_sort="-start", count=totals["count"]
    )
    months = {month for (month,) in warehouse.execute("select month from core.months")}
    feeders = [
        name for (name,) in warehouse.execute("select distinct feeder from core.feeder_months")
    ]
    return visit.page(
        "interruptions.html",
        listing=listing,
        totals=totals,
        selection=selection,
        months=sorted(months | {selection.first, selection.last}, reverse=True),
        feeders=sorted({*feeders, visit.text("feeder")} - {""}),
        origins=ORIGINS,
        causes=CAUSE_GROUPS,
        has_kva=warehouse.value("select bool_or(has_kva) from core.months"),
        cells=cells,
    )


def download_selection(visit: Visit) -> Response:
    """Send every row of the selection as a workbook, which says what was selected."""
    selection = _selection(visit)
    sql = f"{selection.sql} order by started_at, feeder, row_id limit {MOST_INTERRUPTIONS + 1}"
    rows = visit.warehouse.frame(sql, *selection.parameters)
    if len(rows) > MOST_INTERRUPTIONS:
        cause = Message("has over {count:,} rows, too many for a sheet.", count=MOST_INTERRUPTIONS)
        raise OutagestatsError(Message("The selection"), cause, Message("Choose a shorter period."))
    chosen = {
        say("Feeder"): visit.text("feeder"),
        say("Origin"): term("origin", visit.text("origin")),
        say("Cause"): term("cause_group", visit.text("cause")),
        say("Text"): visit.text("text"),
    }
    notes = [
        say("From {first:month} to {last:month}.", first=selection.first, last=selection.last),
        *(f"{label}: {value}" for label, value in chosen.items() if value),
        say("Add up the feeder's columns only by feeder; for several feeders, use the network's."),
    ]
    if visit.freshness.changed_files:
        notes.append(say("These figures are from before the last change to the files."))
    name = f"{term('sheet', 'interruptions')}_{selection.first:%Y-%m}_{selection.last:%Y-%m}.xlsx"
    return download(make_one_sheet_workbook(sheet_of(rows), notes), name.lower())


ROUTES = [
    route("GET", "/interruptions", show_interruptions, "interruptions"),
    route("GET", "/interruptions/workbook", download_selection, "interruptions"),
]
