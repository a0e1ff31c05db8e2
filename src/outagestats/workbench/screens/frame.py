"""What every page has around it: the progress of jobs, updating the figures, and quitting."""

from functools import partial

from starlette.background import BackgroundTask
from starlette.responses import Response

from outagestats.common.errors import OutagestatsError
from outagestats.language import Message
from outagestats.monthly.request import read_month
from outagestats.workbench.refreshing import refresh
from outagestats.workbench.visit import Visit, route

_WAIT_FOR_JOBS_S = 0.4


def show_progress(visit: Visit) -> Response:
    """Answer the page's question about the jobs. It never opens the warehouse."""
    # So the page hears of their end at once, without asking often.
    visit.session.jobs.wait(_WAIT_FOR_JOBS_S)
    return visit.part("progress.html")


def dismiss_failure(visit: Visit) -> Response:
    """Stop showing why the last job failed."""
    visit.session.jobs.failure = None
    return visit.go(visit.way_back())


def update_figures(visit: Visit) -> Response:
    """Run the workspace; for another month, if one is chosen."""
    month = visit.text("month") or None
    read_month(month)
    work = partial(refresh, visit.workspace, month=month)
    visit.session.jobs.start("month" if month else "refresh", work)
    return visit.go(visit.way_back())


def quit_workbench(visit: Visit) -> Response:
    """Say goodbye, and then stop the server. Its jobs are finished first."""
    response = visit.part("goodbye.html")
    response.background = BackgroundTask(visit.session.stop)
    return response


def show_not_found(visit: Visit) -> Response:
    """Answer an address that is none of ours."""
    cause = Message("is not a page of the workbench.")
    error = OutagestatsError(visit.request.url.path, cause, Message("Choose one from the menu."))
    response = visit.part("refused.html", error, freshness=None, notices=[])
    response.status_code = 404
    return response


ROUTES = [
    route("GET", "/progress", show_progress, "", "nothing"),
    route("POST", "/dismiss", dismiss_failure, "", "nothing"),
    route("POST", "/update", update_figures, "month", "workspace"),
    route("POST", "/quit", quit_workbench, "", "nothing"),
    route("GET", "/{anything:path}", show_not_found, "", "nothing"),
]
