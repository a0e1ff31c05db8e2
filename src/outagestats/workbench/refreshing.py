"""Runs the workspace after a change, and says what that did to the verdicts."""

from collections.abc import Iterator
from datetime import date

from outagestats import api
from outagestats.common.workspace import Workspace
from outagestats.language import Message, OnProgress, is_missing, listed
from outagestats.reporting.wording import Row
from outagestats.results import PublishedResult, RunResult
from outagestats.warehouse.published import read_published
from outagestats.workbench.freshness import read_freshness
from outagestats.workbench.jobs import Notice

_CHANGES_SHOWN = 6
_CORRECTION_WARNINGS = "correction_"


def refresh(
    workspace: Workspace, on_progress: OnProgress, month: str | None = None
) -> list[Notice]:
    """Bring the figures up to date. The documents wait until they are asked for."""
    if not workspace.warehouse_path.exists() and not workspace.log_files():
        return []
    month = month or _month_to_stay_at(workspace)
    result = api.run(workspace.root, month=month, reports=False, on_progress=on_progress)
    return list(notices_of(result))


def notices_of(result: PublishedResult) -> Iterator[Notice]:
    """Yield the verdicts that a run has changed, and any doubt about the corrections."""
    changes = result.restatements.query("period == 'year_to_date' and old_verdict != new_verdict")
    changes = changes.dropna(subset=["old_verdict", "new_verdict"])
    if isinstance(result, RunResult):
        changes = changes[changes["month"].map(lambda month: month.date()) == result.month]
    if lines := list(map(_verdict_change, changes.to_dict("records"))):
        yield Notice(Message("New verdicts:{lines}", lines=listed(lines, _CHANGES_SHOWN)))
    yield Notice(Message("The figures are up to date."), is_of_figures=True)
    warnings = result.assumptions[result.assumptions["is_warning"]]
    if warnings["code"].str.startswith(_CORRECTION_WARNINGS).any():
        advice = Message("Some corrections need a look: see Review, Corrections.")
        yield Notice(advice, "warning")


def _verdict_change(row: Row) -> Message:
    def judged(value: float, verdict: str) -> Message:
        figure = None if is_missing(value) else Message("{value:,.2f} ", value=value)
        return Message("{figure}({verdict:@verdict})", figure=figure, verdict=verdict)

    return Message(
        "{name}, {metric:@metric}: {before} → {after}",
        name=Message("{scope:@scope}", scope="network")
        if row["scope"] == "network"
        else row["scope_id"],
        metric=row["metric"],
        before=judged(row["old_value"], row["old_verdict"]),
        after=judged(row["new_value"], row["new_verdict"]),
    )


def _month_to_stay_at(workspace: Workspace) -> str | None:
    """Return the earlier month that the user is working on. A new log leads on to the last."""
    if not workspace.warehouse_path.exists():
        return None
    with read_published(workspace.warehouse_path) as warehouse:
        freshness = read_freshness(workspace, warehouse)
        if not freshness.month or freshness.new_logs:
            return None
        last: date = warehouse.value("select max(month) from core.months")
    return f"{freshness.month:%Y-%m}" if freshness.month < last else None
