"""The monthly run as a Prefect flow, with a task for each step."""

import logging
import re
from collections.abc import Sequence
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import httpx
from prefect import State, flow, get_run_logger, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.runtime import flow_run
from prefect.states import Failed

from outagestats.cli import terminal
from outagestats.cli.run_screen import run_screen
from outagestats.common.errors import BusyError, OutagestatsError, ReportsPendingError
from outagestats.common.workspace import Workspace
from outagestats.language import harmless, say, speaking
from outagestats.language.stored import translated_column
from outagestats.monthly.context import Run
from outagestats.monthly.request import Request
from outagestats.monthly.runner import run_workspace
from outagestats.monthly.steps import Step
from outagestats.reporting.summary import summarise_run
from outagestats.results import RunResult
from outagestats.settings import DEFAULT_TIMEZONE, default_language, read_language

from .password import protect_temporary_server

# About four hours in all: long enough for an analyst to arrive and close the file.
RETRY_DELAYS_S = (10, 30, 60, 300, 900, 1800, 3600, 7200)


def _name_run() -> str:
    """Name a flow run after its workspace, so that a shared log says whose each line is."""
    slug = Workspace(Path(flow_run.parameters["workspace"])).slug
    return f"{slug}-{flow_run.scheduled_start_time:%Y-%m-%d}"


@flow(name="outagestats-monthly", flow_run_name=_name_run)
def monthly_run(
    workspace: Path,
    month: str | None = None,
    reports: bool = True,
    strict: bool = False,
    timezone: str = DEFAULT_TIMEZONE,
    retry_delays_s: Sequence[float] = RETRY_DELAYS_S,
    close: bool = False,
) -> dict[str, str | int] | State[Any]:
    """Do what `outagestats run` does. Returns the month, the warehouse and the row counts.

    The month "previous" is the one before the run was due in `timezone`, however late it starts.
    A run that is blocked is tried again after each of `retry_delays_s`.
    """
    due_at = flow_run.scheduled_start_time.astimezone(ZoneInfo(timezone))
    # Prefect's own `.date()` may be a Pendulum date, whose `replace` warns.
    due_on = date(due_at.year, due_at.month, due_at.day)
    key = Workspace(workspace).slug
    with speaking(read_language(workspace) or default_language()):
        try:
            request = Request.to_run(month, due_on, reports=reports, strict=strict, close=close)
            result = _run.with_options(
                retries=len(retry_delays_s), retry_delay_seconds=list(retry_delays_s)
            )(workspace, request)
        except OutagestatsError as error:
            name = error.outcome.capitalize()
            title = say("Nothing was published ({outcome})", outcome=error.outcome)
            if isinstance(error, ReportsPendingError):
                # Still a failed state, so that an automation alerts someone to the missing reports.
                name, title = "ReportsPending", say("Published, but without its reports")
            message = harmless(error.message.translated())
            _make_artifact(key, title, message)
            return Failed(name=name, message=message, data=error)
        warnings = result.assumptions[result.assumptions["is_warning"]]
        for warning in translated_column(warnings, "message"):
            get_run_logger().warning("%s", harmless(warning))
        screen = terminal.as_text(run_screen(result))
        _make_artifact(key, say("Published {month:%Y-%m}", month=result.month), screen)
    return {
        "month": f"{result.month:%Y-%m}",
        "warehouse": str(result.warehouse_path),
        **asdict(result.rows),
    }


def _is_blocked(_task: object, _task_run: object, state: State[Any]) -> bool:
    return isinstance(state.result(raise_on_failure=False), BusyError)


@task(name="run", cache_policy=NO_CACHE, persist_result=False, retry_condition_fn=_is_blocked)
def _run(workspace: Path, request: Request) -> RunResult:
    return run_workspace(workspace, request, summarise_run, get_run_logger().debug, _call_as_task)


def _call_as_task(step: Step, run: Run) -> None:
    # A closure, because Prefect would try to copy and hash the open warehouse as an argument.
    @task(name=step.__name__, cache_policy=NO_CACHE, retries=0)
    def call() -> None:
        step(run)

    call()


def _make_artifact(key: str, title: str, text: str) -> None:
    """Save a summary in Prefect, in a code block that no name from a log can close."""
    fence = "`" * max(3, 1 + max(map(len, re.findall("`+", text)), default=0))
    markdown = f"## {title}\n\n{fence}text\n{text.rstrip()}\n{fence}\n"
    try:
        create_markdown_artifact(markdown, key=key, description=title)
    except httpx.HTTPError as error:
        # The flow's state must say what became of the warehouse, not of its summary.
        warning = say("The summary could not be saved ({why}).", why=str(error))
        get_run_logger().warning("%s", warning)


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """Leave out a refusal's traceback, which would only bury the flow's final state."""
    return not (record.exc_info and isinstance(record.exc_info[1], OutagestatsError))


protect_temporary_server()
for _logger in ("prefect.engine", "prefect.flow_runs", "prefect.task_runs"):
    logging.getLogger(_logger).addFilter(_is_worth_logging)
