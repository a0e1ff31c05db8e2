"""The History screen: the filings and their documents, what has changed since, and the runs."""

import re
import tempfile
from datetime import UTC, datetime
from pathlib import Path

from starlette.responses import Response

from outagestats.common.errors import OutagestatsError
from outagestats.history import originals
from outagestats.language import Message
from outagestats.language.stored import stored_message
from outagestats.monthly.request import read_month
from outagestats.reporting import wording
from outagestats.reporting.file_names import report_names
from outagestats.workbench.listing import read_listing
from outagestats.workbench.visit import Visit, download, route

_FILINGS = """
    select filings.*, month in (select month from audit.changes_since_filing) as has_changed,
        filing = max(filing) over (partition by month) as is_last
    from audit.filings order by month desc, filing desc
"""
_CHANGES = """
    select *, (
        old_verdict is not distinct from new_verdict, not contains(metric, 'regulated'),
        period != 'month', scope != 'network'
    ) as importance
    from audit.changes_since_filing
"""
_CHANGE_ORDERS = {
    "month": "month",
    "name": "scope_id",
    "importance": "importance, month, scope, scope_id, period, metric",
}
_RUN_ORDERS = {"outcome": "outcome", "month": "run_month", "run": "run_id"}


def _local(moment: datetime | None) -> datetime | None:
    """Return a stored time, which is in UTC, by this computer's clock."""
    return moment and moment.replace(tzinfo=UTC).astimezone()


def _who(process: str | None) -> str:
    """Keep the user and the computer of a stored "ana on pc-7, process 4120", which is English."""
    return re.sub(r"(.*) on (.*), process \d+", r"\1 · \2", process or "")


def show_filings(visit: Visit) -> Response:
    """Show what was filed, and each filed figure that now differs."""
    return visit.page(
        "history.html",
        filings=visit.warehouse.records(_FILINGS),
        changes=read_listing(visit, _CHANGES, (), _CHANGE_ORDERS, default_sort="importance"),
        local=_local,
        who=_who,
        wording=wording,
        stored_message=stored_message,
    )


def show_runs(visit: Visit) -> Response:
    """Show every run, whoever made it."""
    sql = "select * exclude (settings, input_hashes, step_times) from audit.runs"
    runs = read_listing(visit, sql, (), _RUN_ORDERS, default_sort="-run")
    return visit.page("runs.html", runs=runs, local=_local, who=_who)


def download_filed(visit: Visit) -> Response:
    """Send a filed form or report. It is the warehouse's copy, which nobody can have edited."""
    month, kind = read_month(visit.text("month")), "form" if visit.text("kind") == "form" else "pdf"
    hashes = visit.warehouse.execute(
        f"select {kind}_sha256 from audit.filings where month = ? and filing = ?",
        month,
        visit.number("filing"),
    )
    if not (hashes and hashes[0][0]):
        cause = Message("is not among those filed.")
        raise OutagestatsError(
            Message("That document"), cause, Message("Choose one under History.")
        )
    with tempfile.TemporaryDirectory() as folder:
        originals.restore(visit.warehouse, hashes[0][0], path := Path(folder, kind))
        return download(path.read_bytes(), getattr(report_names(f"{month:%Y-%m}"), kind))


ROUTES = [
    route("GET", "/history", show_filings, "history"),
    route("GET", "/history/runs", show_runs, "history"),
    route("GET", "/history/filed", download_filed, "history"),
]
