"""The last look before a month is closed, and the closing itself."""

from datetime import date
from functools import partial

from starlette.responses import Response

from outagestats import api
from outagestats.common.errors import BusyError, OutagestatsError
from outagestats.common.workspace import Workspace
from outagestats.language import Message, OnProgress
from outagestats.monthly.closing import has_ended
from outagestats.reporting.content.answers import questions
from outagestats.reporting.summary import read_aliases_to_add
from outagestats.workbench.jobs import Notice
from outagestats.workbench.screens.month import current_drafts, filing_state
from outagestats.workbench.to_do import tasks_before_filing
from outagestats.workbench.visit import Visit, route


def show_closing(visit: Visit, error: OutagestatsError | None = None) -> Response:
    """Show what is about to be filed, and what is still open."""
    figures = visit.figures()
    return visit.page(
        "close.html",
        error,
        figures=figures,
        state=filing_state(figures),
        tasks=tasks_before_filing(figures, visit.settings.reports),
        questions=questions(figures),
        about=visit.settings.reports,
        drafts=current_drafts(visit),
        is_held_back=read_aliases_to_add(visit.warehouse) is not None,
        has_ended=has_ended(visit.month),
    )


def close_month(visit: Visit) -> Response:
    """File the month, if its figures are still those that the user saw."""
    try:
        with visit.session.editing(visit.workspace):
            visit.session.refuse_if_busy()
            if visit.freshness.changed_files or visit.number("run") != visit.freshness.run_id:
                raise BusyError(
                    f"{visit.month:%Y-%m}",
                    Message("was not closed, as its files or figures have changed meanwhile."),
                    Message("Look at the figures again, and then close it."),
                )
            visit.session.jobs.start("close", partial(_close, visit.workspace, visit.month))
    except OutagestatsError as error:
        return show_closing(visit, error)
    # After an old month is closed, the warehouse goes back to the last.
    is_last = visit.month == visit.warehouse.value("select max(month) from core.months")
    return visit.go("/" if is_last else "/history")


def _close(workspace: Workspace, month: date, on_progress: OnProgress) -> list[Notice]:
    result = api.close(workspace.root, f"{month:%Y-%m}", on_progress=on_progress)
    message = Message(
        "The month is closed: {month:month}, filing no. {number}.",
        month=month,
        number=int(result.filings["filing"].max()),
    )
    return [Notice(message)]


ROUTES = [
    route("GET", "/close", show_closing, "month"),
    route("POST", "/close", close_month, "month"),
]
