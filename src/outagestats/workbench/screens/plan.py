"""The Plan screen: the cheapest new devices that bring a feeder within its limits."""

import tempfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from starlette.responses import Response

from outagestats import api
from outagestats.common.errors import OutagestatsError
from outagestats.common.workspace import Workspace
from outagestats.language import Message, OnProgress
from outagestats.planning.output.summary import plan_sentences
from outagestats.planning.output.tables import plan_tables
from outagestats.reporting.content import cells
from outagestats.reporting.figures import THIS_MONTH
from outagestats.reporting.wording import assumption_texts
from outagestats.results import DevicePlan
from outagestats.workbench.files.uploads import without_barred_marks
from outagestats.workbench.jobs import Notice
from outagestats.workbench.session import Session
from outagestats.workbench.visit import Visit, download, route

_MODELLED_FEEDERS = f"""
    select scope_id, list(compliance order by metric) as verdicts
    from marts.compliance
    where scope = 'feeder' and period = 'predicted_year' and {THIS_MONTH}
        and scope_id in (select feeder from core.model_sections)
    group by scope_id
    order by max(value / limit_value) desc nulls last, scope_id
"""


@dataclass(frozen=True)
class _Answer:
    """The last plan that was asked for, with the run that it rests on. A refusal has no plan."""

    feeder: str
    run_id: int
    plan: DevicePlan | None = None
    error: OutagestatsError | None = None
    workbook: bytes = b""
    chart_png: bytes = b""


def show_plan(visit: Visit) -> Response:
    """Show the modelled feeders, and the last plan."""
    answer: _Answer | None = visit.session.screen_memory.get("plan")
    plan = answer.plan if answer else None
    return visit.page(
        "plan.html",
        answer.error if answer else None,
        feeders=visit.warehouse.records(_MODELLED_FEEDERS),
        answer=answer,
        sentences=list(plan_sentences(plan)) if plan else [],
        grids=plan_tables(plan, is_brief=True) if plan else [],
        assumption_texts=assumption_texts,
        cells=cells,
    )


def ask_for_plan(visit: Visit) -> Response:
    """Start the search."""
    feeder = str(visit.form.get("feeder", ""))
    visit.session.refuse_if_busy(("plan",))
    visit.session.screen_memory.pop("plan", None)
    work = partial(_search, visit.session, visit.workspace, feeder, visit.freshness.run_id)
    visit.session.jobs.start("plan", work)
    return visit.go("/plan")


def _search(
    session: Session, workspace: Workspace, feeder: str, run_id: int, on_progress: OnProgress
) -> list[Notice]:
    with tempfile.TemporaryDirectory() as folder:
        workbook, chart = Path(folder, "plan.xlsx"), Path(folder, "plan.png")
        try:
            plan = api.plan_devices(
                workspace.network_dir,
                feeder=feeder,
                within_limits=True,
                workspace=workspace.root,
                workbook=workbook,
                chart=chart,
                on_progress=on_progress,
            )
        except OutagestatsError as error:
            # That no plan is enough is an answer too.
            session.screen_memory["plan"] = _Answer(feeder, run_id, error=error)
        else:
            files = workbook.read_bytes(), chart.read_bytes()
            session.screen_memory["plan"] = _Answer(feeder, run_id, plan, None, *files)
    return []


def download_workbook(visit: Visit) -> Response:
    """Send the last plan's workbook."""
    answer = _answer(visit)
    return download(answer.workbook, f"plan_{without_barred_marks(answer.feeder)[:60]}.xlsx")


def send_chart(visit: Visit) -> Response:
    """Send the last plan's chart."""
    return Response(_answer(visit).chart_png, media_type="image/png")


def _answer(visit: Visit) -> _Answer:
    answer: _Answer | None = visit.session.screen_memory.get("plan")
    if not (answer and answer.plan and answer.feeder == visit.request.query_params.get("feeder")):
        cause = Message("is no longer kept.")
        raise OutagestatsError(
            Message("That plan"), cause, Message("Ask for it again, under Plan.")
        )
    return answer


ROUTES = [
    route("GET", "/plan", show_plan, "plan"),
    route("POST", "/plan", ask_for_plan, "plan"),
    route("GET", "/plan/workbook", download_workbook, "plan"),
    route("GET", "/plan/chart", send_chart, "plan", "workspace"),
]
