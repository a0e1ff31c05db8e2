"""The Month screen: whether the limits are kept, what to do next, and the documents."""

from datetime import date
from functools import partial
from typing import Any

from starlette.responses import Response

from outagestats import api
from outagestats.common.encoding import open_text
from outagestats.common.errors import OutagestatsError, refusing_os_errors
from outagestats.common.workspace import REMARKS_PREFIX, Workspace
from outagestats.language import Message, OnProgress, say
from outagestats.monthly.closing import has_ended
from outagestats.reporting.content import trends
from outagestats.reporting.content.answers import questions
from outagestats.reporting.figures import RUN_MONTH, Figures
from outagestats.reporting.file_names import report_names
from outagestats.workbench.files.saving import bytes_of, save, version_of
from outagestats.workbench.files.uploads import waiting_uploads
from outagestats.workbench.jobs import Notice
from outagestats.workbench.to_do import Task, tasks_before_filing
from outagestats.workbench.visit import Visit, download, route

_NEW_BREACHES = f"""
    select distinct scope, scope_id, metric
    from marts.compliance
    where period = 'year_to_date' and verdict = 'breach' and year(month) = year({RUN_MONTH})
    qualify min(month) over (partition by scope, scope_id, metric) = {RUN_MONTH}
    order by scope desc, scope_id, metric
"""


def show_month(visit: Visit, error: OutagestatsError | None = None) -> Response:
    """Show the month; or the first steps, if there are no figures yet."""
    if not visit.freshness.month:
        return visit.page("first_steps.html", is_waiting=bool(waiting_uploads(visit.workspace)))
    figures = visit.figures()
    tasks = tasks_before_filing(figures, visit.settings.reports)
    _heading, *charts = trends.year_charts(
        trends.without_untrusted_forecast(figures), figures.month
    )
    months = visit.warehouse.execute("select month from core.months order by month desc")
    return visit.page(
        "month.html",
        error,
        figures=figures,
        state=filing_state(figures),
        next_task=_next_task(figures, tasks),
        tasks=tasks,
        questions=questions(figures),
        charts=charts,
        new_breaches=visit.warehouse.records(_NEW_BREACHES),
        months=[month for (month,) in months],
        drafts=current_drafts(visit),
        remarks=_remarks(visit),
    )


def filing_state(figures: Figures) -> str:
    """Return "draft", "filed", or "changed" if it is filed and some figure now differs."""
    if not figures.filings:
        return "draft"
    return "filed" if figures.own_restatements.empty else "changed"


def _next_task(figures: Figures, tasks: list[Task]) -> Task:
    state = filing_state(figures)
    if state == "filed":
        text = say("The month is closed. Sign the report, and send it with the form.")
        return Task(text, say("Get the documents"), "#documents")
    if tasks and not tasks[0].is_optional:
        return tasks[0]
    if state == "changed":
        text = say("Figures have changed since the month was filed. If they are right, file again.")
        return Task(text, say("Review and close"), "/close")
    if not has_ended(figures.month.date()):
        text = say("The month has not ended. Add its whole log once it has.")
        return Task(text, say("Add a log"), "/logs")
    text = say("Read the draft, and close the month to get the documents to send.")
    return Task(text, say("Review and close"), "/close")


def current_drafts(visit: Visit) -> dict[str, str]:
    """Return the name of each draft that is on disk and has today's figures, by its kind."""
    month = f"{visit.month:%Y-%m}"
    names = report_names(month)._asdict() if visit.freshness.has_drafts else {}
    folder = visit.workspace.reports_dir / month
    return {kind: name for kind, name in names.items() if (folder / name).is_file()}


def make_documents(visit: Visit) -> Response:
    """Have the month's drafts written."""
    if not any(job.kind == "documents" for job in visit.session.jobs.pending):
        visit.session.jobs.start("documents", partial(_write_drafts, visit.workspace, visit.month))
    return visit.go(visit.way_back())


def _write_drafts(workspace: Workspace, month: date, on_progress: OnProgress) -> list[Notice]:
    api.run(workspace.root, month=f"{month:%Y-%m}", on_progress=on_progress)
    return [Notice(Message("The drafts are ready, under Documents."))]


def download_draft(visit: Visit) -> Response:
    """Send one of the four drafts. The address names its kind, and never a path."""
    name = current_drafts(visit).get(visit.request.path_params["kind"])
    if not name:
        cause = Message("has not been made from today's files.")
        remedy = Message("Make the drafts again, on the Month screen.")
        raise OutagestatsError(Message("That document"), cause, remedy)
    path = visit.workspace.reports_dir / f"{visit.month:%Y-%m}" / name
    with refusing_os_errors(path):
        return download(path.read_bytes(), name)


def _remarks(visit: Visit) -> dict[str, Any]:
    path, text = visit.workspace.find_remarks(visit.month), ""
    version = version_of(bytes_of(path))
    if path:
        with open_text(path, path.name) as file:
            text = file.read()
    return {"text": text, "version": version}


def save_remarks(visit: Visit) -> Response:
    """Write the engineer's remarks, which the report prints above the signatures."""
    workspace = visit.workspace
    try:
        if visit.text("month") != f"{visit.month:%Y-%m}":
            cause = Message("is the month now shown, and those remarks were for another.")
            raise OutagestatsError(f"{visit.month:%Y-%m}", cause, Message("Nothing was saved."))
        new_path = workspace.root / f"{REMARKS_PREFIX}{visit.month:%Y-%m}.txt"
        with visit.session.editing(workspace):
            path = workspace.find_remarks(visit.month) or new_path
            save(path, visit.text("remarks").encode("utf-8-sig"), visit.text("seen"))
    except OutagestatsError as error:
        return show_month(visit, error)
    visit.session.jobs.tell(Notice(Message("The remarks are saved.")))
    return visit.go("/")


ROUTES = [
    route("GET", "/", show_month, "month", "workspace"),
    route("POST", "/documents", make_documents, "month"),
    route("GET", "/documents/{kind}", download_draft, "month"),
    route("POST", "/remarks", save_remarks, "month"),
]
