"""Takes the steps on a copy of the warehouse, and publishes the result; or checks one log."""

from collections.abc import Callable
from contextlib import ExitStack, closing
from datetime import date
from functools import partial
from pathlib import Path
from typing import TypeVar

import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.common.workspace import Workspace, printable
from outagestats.history.filings import settle_changes
from outagestats.history.loads import Loader
from outagestats.history.runs import Journal
from outagestats.ingest.corrections.reader import NO_CORRECTIONS
from outagestats.ingest.expectations import import_validator
from outagestats.language import Message, OnProgress, Progress
from outagestats.monthly import inputs, intake
from outagestats.monthly.closing import month_to_return_to
from outagestats.monthly.context import Run
from outagestats.monthly.request import Request
from outagestats.monthly.steps import STEPS, Step
from outagestats.reporting.file_names import report_names
from outagestats.reporting.summary import summarise_check
from outagestats.results import CheckResult, PublishedResult, RunResult
from outagestats.settings import LayoutEntry, read_settings
from outagestats.warehouse.builder import Warehouse
from outagestats.warehouse.connection import refusing_database_errors
from outagestats.warehouse.incremental import IncrementalBuild
from outagestats.warehouse.lock import holding_lock
from outagestats.warehouse.memory import retry_without_limit
from outagestats.warehouse.publish import Draft, file_state

Result = TypeVar("Result", bound=PublishedResult)


def run_workspace(
    root: Path,
    request: Request,
    summarise: Callable[[Warehouse, Workspace, Path | None], Result],
    on_progress: OnProgress,
    call_step: Callable[[Step, Run], None] = lambda step, run: step(run),
) -> Result:
    """Do one run of a workspace, under its lock, and record it whether it succeeds or not.

    Args:
        summarise: Reads the result from the finished draft. It is also given the reports' folder.
        call_step: Can wrap each step, as Prefect does.
    """
    workspace = Workspace.at(root)
    workspace.refuse_if_bare()
    journal = Journal(workspace.state_dir / "runs", request.command)
    journal.record.run_month = request.month

    def build(
        draft: Draft, request: Request, journal: Journal, *, limits_memory: bool, is_second: bool
    ) -> tuple[Result, date | None]:
        """Take the steps on the draft. Also return the month that it must go back to, if any."""
        journal.save()
        began_as = file_state(draft.warehouse_path) if is_second else draft.copied_state
        incremental = IncrementalBuild(workspace.state_dir / "built.json", began_as)
        warehouse = Warehouse(draft.warehouse_path, incremental, limits_memory=limits_memory)
        with closing(warehouse):
            warehouse.begin(workspace.warehouse_path)
            run_id = journal.enter_earlier_runs(warehouse)
            warehouse.stage("intermediate.run", pd.DataFrame({"run_id": [run_id]}))
            record, scratch = journal.record, draft.reports_dir
            run = Run(run_id, request, workspace, warehouse, record, scratch, on_progress)
            _take_steps(run, journal, call_step)
            reports_dir = None
            if request.has_reports and run.month:
                reports_dir = workspace.reports_dir / f"{run.month:%Y-%m}"
            result = summarise(warehouse, workspace, reports_dir)
            if isinstance(result, RunResult) and result.filed_dir:
                settle_changes(warehouse, result.month)
            later_month = month_to_return_to(run)
            record.count(result)
            journal.enter_as_published(warehouse)
            warehouse.finish()
        incremental.save(draft.warehouse_path)
        return result, later_month

    def attempt(limits_memory: bool) -> Result:
        with Draft.begin(workspace, import_validator) as draft, ExitStack() as recording:
            build_draft = partial(build, draft, limits_memory=limits_memory)
            result, later_month = build_draft(request, journal, is_second=False)
            if later_month:
                # On the same draft, so that no kill can leave the marts at the older month.
                back = Request(later_month, has_reports=False)
                second = Journal(workspace.state_dir / "runs", back.command)
                recording.enter_context(second.noting_failure())
                build_draft(back, second, is_second=True)
            reports_dir = result.reports_dir
            draft.publish(reports_dir, report_names(reports_dir.name) if reports_dir else ())
        return result

    with (
        journal.noting_failure(),
        holding_lock(workspace.state_dir / "run.lock", root, journal.describe_run()),
        refusing_database_errors(workspace.warehouse_path),
    ):
        return retry_without_limit(attempt)


def _take_steps(run: Run, journal: Journal, call_step: Callable[[Step, Run], None]) -> None:
    # The forecast uses one core and no SQL, so it starts as early as it can and the run goes on.
    run.warehouse.after_filling("marts.indices", lambda: run.forecast)
    for number, step in enumerate(STEPS, start=1):
        with journal.timing(step.__name__):
            run.on_progress(
                Progress(
                    "Step {number} of {count}: {step:@step}",
                    number=number,
                    count=len(STEPS),
                    step=step.__name__,
                    is_step=True,
                )
            )
            call_step(step, run)


def check_log(path: Path, root: Path | None, entry: LayoutEntry | None = None) -> CheckResult:
    """Take the first steps of a run on one file, in memory. No correction is applied.

    An `entry` gives the file's name, and says how to read it in place of the workspace's settings.
    """
    workspace = Workspace.at(root) if root else None
    if not path.is_file():
        remedy = Message("Give the path of one interruption log.")
        raise OutagestatsError(path, Message("is not a file."), remedy)
    with refusing_database_errors(path), closing(Warehouse(None)) as warehouse:
        warehouse.begin(path)
        settings = read_settings(workspace)
        naming = inputs.load_side_inputs(warehouse, workspace, settings)
        name = (workspace and workspace.log_name(path)) or printable(path.name)
        loader = Loader(warehouse, 1, [entry] if entry else settings.layouts, lambda _: None)
        loader.load_alone(path, entry.files if entry else name)
        intake.interpret_logs(warehouse, naming, NO_CORRECTIONS)
        intake.build_interruptions(warehouse)
        intake.build_totals(warehouse, month=None)
        return summarise_check(warehouse)
