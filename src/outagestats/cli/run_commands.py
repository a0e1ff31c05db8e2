"""The commands that make or change a workspace."""

import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated

import typer

from outagestats import api
from outagestats.cli import terminal
from outagestats.cli.options import LanguageOption, WorkspaceArgument, check_month, speak_as_in
from outagestats.language import say, speak
from outagestats.results import RunResult
from outagestats.settings import DEFAULT_TIMEZONE, PREVIOUS_MONTH, default_language, read_language

# The exit status after a failure that follows publishing. Status 1 promises that nothing changed.
PUBLISHED_IN_PART = 3

NoReportsOption = Annotated[bool, typer.Option("--no-reports", help="Write only the warehouse.")]
StrictOption = Annotated[
    bool, typer.Option("--strict", help="Refuse the run if a log in logs/ has a rejected row.")
]


def _check_month_to_run(month: str | None) -> str | None:
    return month if month == PREVIOUS_MONTH else check_month(month)


def demo(
    directory: Annotated[Path, typer.Argument(help="A new or empty folder.")] = Path(api.DEMO_DIR),
    language: LanguageOption = None,
) -> None:
    """Make a workspace from synthetic sample data, and run it."""
    speak(read_language(directory) or language or default_language())
    with terminal.progress() as on_progress:
        result = api.demo(directory, language=language, on_progress=on_progress)
    _print_run(result)


def init(
    directory: Annotated[Path, typer.Argument(help="The folder to make.")],
    language: LanguageOption = None,
) -> None:
    """Make an empty workspace, with commented settings and blank tables."""
    root = api.init(directory, language=language)
    speak(read_language(root) or default_language())
    next_steps = say(
        "The workspace {root} is ready.\n1. Copy the interruption logs into {logs}. To type one, "
        "start from log_template.csv.\n2. If you can, fill in feeders.csv and equipment.csv, and "
        '[reports] in outagestats.toml.\n3. Run: outagestats run "{root}"',
        root=root,
        logs=root / "logs",
    )
    terminal.show([next_steps])


def run(
    workspace: WorkspaceArgument,
    month: Annotated[
        str | None,
        typer.Option(
            metavar="YYYY-MM",
            help="The month to report. By default, the last one observed. 'previous' is the "
            "month before today's, and is refused if its log has not arrived.",
            callback=_check_month_to_run,
        ),
    ] = None,
    no_reports: NoReportsOption = False,
    strict: StrictOption = False,
) -> None:
    """Load new and changed logs, and write the warehouse and the month's reports."""
    with terminal.progress() as on_progress:
        result = api.run(
            workspace, month=month, reports=not no_reports, strict=strict, on_progress=on_progress
        )
    _print_run(result)


def forget(
    workspace: WorkspaceArgument,
    file: Annotated[str, typer.Argument(help="The log's path below logs/, or its name.")],
    no_reports: NoReportsOption = False,
) -> None:
    """Withdraw a loaded log, and publish the figures without it."""
    from outagestats.cli.changes_screen import forget_screen

    with terminal.progress() as on_progress:
        result = api.forget(workspace, file, reports=not no_reports, on_progress=on_progress)
    with _after_publishing():
        terminal.show(forget_screen(result))


def schedule(
    workspaces: Annotated[list[Path], typer.Argument(help="One folder for each distributor.")],
    cron: Annotated[str, typer.Option(help="When to run.")] = "0 6 5 * *",
    timezone: Annotated[str, typer.Option(help="The time zone of --cron.")] = DEFAULT_TIMEZONE,
    strict: StrictOption = False,
    now: Annotated[bool, typer.Option("--now", help="Also run once at the start.")] = False,
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="Of the loopback server; 0 takes a free one.")
    ] = 0,
    work_pool: Annotated[
        str | None, typer.Option(help="Leave the runs to this pool's workers, and exit.")
    ] = None,
) -> None:
    """Run every month under Prefect, for the month before, until stopped."""
    import outagestats.pipelines.schedule as scheduling

    speak_as_in(workspaces[0])
    scheduling.schedule(
        workspaces,
        scheduling.Timetable(cron, timezone),
        lambda line: terminal.show([terminal.plain(line.translated())]),
        strict=strict,
        run_now=now,
        port=port,
        work_pool=work_pool,
    )


def _print_run(result: RunResult) -> None:
    from outagestats.cli.run_screen import run_screen

    with _after_publishing():
        terminal.show(run_screen(result))


@contextmanager
def _after_publishing() -> Iterator[None]:
    """Keep a screen that cannot be shown, as in a closed pipe, from ending with status 1."""
    try:
        yield
    except SystemExit as ending:
        # Rich's answer to a closed pipe.
        raise typer.Exit(PUBLISHED_IN_PART) from ending
    except Exception as error:
        with suppress(OSError):
            traceback.print_exc()
        # Python would fail again on what is left in the buffer, and set a status of its own.
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise typer.Exit(PUBLISHED_IN_PART) from error
