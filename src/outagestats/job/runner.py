"""Runs the steps on a scratch copy and publishes the result; or checks one log."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from datetime import date
from pathlib import Path

import duckdb

from outagestats.errors import OutagestatsError
from outagestats.job.load import build_interruptions, load_inputs
from outagestats.job.steps import STEPS, Run, Step
from outagestats.reporting.summary import summarise_check, summarise_run
from outagestats.results import STEP_PREFIX, CheckResult, RunResult
from outagestats.settings import parse_month
from outagestats.warehouse.builder import Warehouse
from outagestats.warehouse.publish import publish, scratch_folder
from outagestats.workspace import WAREHOUSE_NAME, Workspace, printable


def run_workspace(
    root: Path,
    *,
    month: str | None,
    reports: bool,
    strict: bool,
    on_progress: Callable[[str], None],
    call_step: Callable[[Step, Run], None] = lambda step, run: step(run),
) -> RunResult:
    """`call_step` lets an orchestrator wrap each step."""
    workspace = Workspace.at(root)
    asked_month = _read_month(month)
    with scratch_folder(root) as scratch, _refusing_exhaustion(workspace.warehouse_path):
        new_path = scratch / WAREHOUSE_NAME
        new_reports = scratch / "reports" if reports else None
        with closing(Warehouse(new_path)) as warehouse:
            run = Run(workspace, warehouse, new_reports, asked_month, strict, on_progress)
            for number, step in enumerate(STEPS, start=1):
                title = step.__name__.replace("_", " ")
                on_progress(f"{STEP_PREFIX} {number} of {len(STEPS)}: {title}")
                call_step(step, run)
            result = summarise_run(warehouse, workspace, has_reports=reports)
            warehouse.finish()
        folders = (new_reports, result.reports_dir) if new_reports and result.reports_dir else None
        publish(new_path, workspace.warehouse_path, folders)
    return result


def check_log(path: Path, root: Path | None) -> CheckResult:
    """The first steps of a run, on one file and in memory."""
    workspace = Workspace.at(root) if root else None
    name = Path(path.name)
    if workspace and path.resolve().is_relative_to(logs_dir := workspace.logs_dir.resolve()):
        name = path.resolve().relative_to(logs_dir)
    if not path.is_file():
        raise OutagestatsError(path, "is not a file.", "Give the path of one interruption log.")
    with _refusing_exhaustion(path), closing(Warehouse(None)) as warehouse:
        load_inputs(warehouse, workspace, {printable(name): path}, on_file=lambda _: None)
        build_interruptions(warehouse)
        return summarise_check(warehouse)


def _read_month(month: str | None) -> date | None:
    try:
        return None if month is None else parse_month(month)
    except ValueError as error:
        raise OutagestatsError(
            f"month '{month}'", "is not a month.", "Write it as YYYY-MM."
        ) from error


@contextmanager
def _refusing_exhaustion(place: Path) -> Iterator[None]:
    try:
        yield
    except (duckdb.OperationalError, duckdb.FatalException, MemoryError) as error:
        raise OutagestatsError(
            place,
            f"could not be processed ({error}).",
            "Free some disk space and memory, and try again.",
        ) from error
