"""Runs the steps on a copy of the warehouse and publishes the result; or checks one log."""

from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import TypeVar

import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.common.workspace import Workspace, printable
from outagestats.history.incremental import Renewal
from outagestats.history.loads import Loader
from outagestats.history.runs import Journal
from outagestats.ingest.expectations import import_validator
from outagestats.language.messages import Progress
from outagestats.monthly.load import (
    build_interruptions,
    build_totals,
    interpret_logs,
    load_side_inputs,
)
from outagestats.monthly.request import Request
from outagestats.monthly.steps import STEPS, Run, Step
from outagestats.reporting.file_names import report_names
from outagestats.reporting.summary import summarise_check
from outagestats.results import CheckResult, HistoryResult
from outagestats.settings import read_settings
from outagestats.warehouse import memory
from outagestats.warehouse.builder import Warehouse
from outagestats.warehouse.connection import refusing_database_errors
from outagestats.warehouse.lock import holding_lock
from outagestats.warehouse.publish import Draft

Result = TypeVar("Result", bound=HistoryResult)


def run_workspace(
    root: Path,
    request: Request,
    summarise: Callable[[Warehouse, Workspace, Path | None], Result],
    on_progress: Callable[[str], None],
    call_step: Callable[[Step, Run], None] = lambda step, run: step(run),
) -> Result:
    """`summarise` is also given the folder of the reports. `call_step` can wrap each step."""
    workspace = Workspace.at(root)
    workspace.refuse_if_bare()
    journal = Journal(workspace.state_dir / "runs", request.command)
    record = journal.record
    record.run_month = request.month
    holder = f"`{record.command}` of {record.run_by}, since {record.run_started_at:%F %T} UTC"

    def attempt(*, is_rationed: bool) -> Result:
        with Draft.begin(workspace, import_validator) as draft:
            journal.save()
            with closing(Warehouse(draft.warehouse_path)) as warehouse:
                renewal = Renewal(workspace.state_dir / "built.json", draft.copied_state)
                run = Run(
                    run_id=_begin(warehouse, workspace, renewal, journal),
                    request=request,
                    workspace=workspace,
                    warehouse=warehouse,
                    renewal=renewal,
                    record=record,
                    new_reports_dir=draft.reports_dir,
                    on_progress=on_progress,
                    is_rationed=is_rationed,
                )
                _take_steps(run, journal, call_step)
                reports_dir = None
                if draft.reports_dir.exists():
                    reports_dir = workspace.reports_dir / f"{record.run_month:%Y-%m}"
                result = summarise(warehouse, workspace, reports_dir)
                record.count(result)
                journal.enter_as_published(warehouse)
                warehouse.finish()
            renewal.save(draft.warehouse_path)
            draft.publish(reports_dir, report_names(reports_dir.name) if reports_dir else ())
        return result

    with (
        journal.noting_failure(),
        holding_lock(workspace.state_dir / "run.lock", root, holder),
        refusing_database_errors(workspace.warehouse_path),
    ):
        try:
            return attempt(is_rationed=True)
        except Exception as error:
            if not memory.ran_out(error):
                raise
        return attempt(is_rationed=False)


def _begin(warehouse: Warehouse, workspace: Workspace, renewal: Renewal, journal: Journal) -> int:
    """Returns the run's id."""
    warehouse.upgrade(workspace.warehouse_path)
    warehouse.begin_run(is_intact=renewal.is_intact)
    run_id = journal.enter_earlier_runs(warehouse)
    warehouse.stage("intermediate.run", pd.DataFrame({"run_id": [run_id]}))
    return run_id


def _take_steps(run: Run, journal: Journal, call_step: Callable[[Step, Run], None]) -> None:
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
    """The first steps of a run, on one file and in memory."""
    workspace = Workspace.at(root) if root else None
    if not path.is_file():
        raise OutagestatsError(path, "is not a file.", "Give the path of one interruption log.")
    with refusing_database_errors(path), closing(Warehouse(None)) as warehouse:
        warehouse.upgrade(path)
        settings = read_settings(workspace)
        glossary = load_side_inputs(warehouse, workspace, settings)
        loader = Loader(warehouse, 1, settings.layouts, on_file=lambda _: None)
        loader.load_alone(path, (workspace and workspace.log_name(path)) or printable(path.name))
        interpret_logs(warehouse, glossary)
        build_interruptions(warehouse)
        build_totals(warehouse)
        return summarise_check(warehouse)
