"""Takes the steps on a copy of the warehouse, and publishes the result; or checks one log."""

from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import TypeVar

import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.common.workspace import Workspace, printable
from outagestats.history.loads import Loader
from outagestats.history.runs import Journal
from outagestats.ingest.expectations import import_validator
from outagestats.language import Message, OnProgress, Progress
from outagestats.monthly import inputs, intake
from outagestats.monthly.context import Run
from outagestats.monthly.request import Request
from outagestats.monthly.steps import STEPS, Step
from outagestats.reporting.file_names import report_names
from outagestats.reporting.summary import summarise_check
from outagestats.results import CheckResult, PublishedResult
from outagestats.settings import read_settings
from outagestats.warehouse.builder import Warehouse
from outagestats.warehouse.connection import refusing_database_errors
from outagestats.warehouse.incremental import IncrementalBuild
from outagestats.warehouse.lock import holding_lock
from outagestats.warehouse.memory import retry_without_limit
from outagestats.warehouse.publish import Draft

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
    record = journal.record
    record.run_month = request.month

    def attempt(limits_memory: bool) -> Result:
        with Draft.begin(workspace, import_validator) as draft:
            journal.save()
            incremental = IncrementalBuild(workspace.state_dir / "built.json", draft.copied_state)
            warehouse = Warehouse(draft.warehouse_path, incremental, limits_memory=limits_memory)
            with closing(warehouse):
                warehouse.begin(workspace.warehouse_path)
                run_id = journal.enter_earlier_runs(warehouse)
                warehouse.stage("intermediate.run", pd.DataFrame({"run_id": [run_id]}))
                run = Run(
                    run_id, request, workspace, warehouse, record, draft.reports_dir, on_progress
                )
                _take_steps(run, journal, call_step)
                reports_dir = None
                if draft.reports_dir.exists():
                    reports_dir = workspace.reports_dir / f"{run.month:%Y-%m}"
                result = summarise(warehouse, workspace, reports_dir)
                record.count(result)
                journal.enter_as_published(warehouse)
                warehouse.finish()
            incremental.save(draft.warehouse_path)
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


def check_log(path: Path, root: Path | None) -> CheckResult:
    """Take the first steps of a run on one file, in memory."""
    workspace = Workspace.at(root) if root else None
    if not path.is_file():
        remedy = Message("Give the path of one interruption log.")
        raise OutagestatsError(path, Message("is not a file."), remedy)
    with refusing_database_errors(path), closing(Warehouse(None)) as warehouse:
        warehouse.begin(path)
        settings = read_settings(workspace)
        naming = inputs.load_side_inputs(warehouse, workspace, settings)
        loader = Loader(warehouse, 1, settings.layouts, on_progress=lambda _: None)
        loader.load_alone(path, (workspace and workspace.log_name(path)) or printable(path.name))
        intake.interpret_logs(warehouse, naming)
        intake.build_interruptions(warehouse)
        intake.build_totals(warehouse, month=None)
        return summarise_check(warehouse)
