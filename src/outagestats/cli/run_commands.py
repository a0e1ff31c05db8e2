"""The commands that make or change a workspace."""

import os
import shutil
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated

import typer

from outagestats import api
from outagestats.cli import terminal
from outagestats.cli.help import argument, option
from outagestats.cli.options import (
    LanguageOption,
    PortOption,
    WorkspaceArgument,
    check_month,
    speak_as_in,
)
from outagestats.common.launcher import launcher_path
from outagestats.common.workspace import Workspace
from outagestats.language import Message, say, speak, term
from outagestats.language.codes import code_of
from outagestats.results import RunResult
from outagestats.settings import DEFAULT_TIMEZONE, default_language, read_language

# The exit status after a failure that follows publishing. Status 1 promises that nothing changed.
PUBLISHED_IN_PART = 3

NoReportsOption = Annotated[bool, option(Message("Write only the warehouse."), "--no-reports")]
StrictOption = Annotated[
    bool, option(Message("Refuse the run if a log in logs/ has a rejected row."), "--strict")
]
CloseOption = Annotated[
    bool,
    option(Message("Also file the month, unless it is filed and has not changed."), "--close"),
]
VerboseOption = Annotated[
    bool, option(Message("Also show the steps, indices, forecast and assumptions."), "--verbose")
]


def _check_month_to_run(month: str | None) -> str | None:
    return code_of("relative_month", month or "") or check_month(month)


def demo(
    directory: Annotated[Path, argument(Message("A new or empty folder."))] = Path(api.DEMO_DIR),
    language: LanguageOption = None,
    verbose: VerboseOption = False,
) -> None:
    """Make a workspace from synthetic sample data, and run it."""
    speak(read_language(directory) or language or default_language())
    with terminal.progress(lists_steps=verbose) as on_progress:
        result = api.demo(directory, language=language, on_progress=on_progress)
    _print_run(result, verbose)
    with _after_publishing():
        terminal.show(_how_to_open(directory))


def _how_to_open(root: Path) -> Iterator[terminal.Part]:
    launcher = launcher_path(Workspace(root))
    advice = say(
        "To work in the browser, double-click {file} in that folder, or run:", file=launcher.name
    )
    yield from terminal.always_wrapped(["", advice])
    yield terminal.verbatim(f"   {_command_name()} open {terminal.as_argument(root)}")


def _command_name() -> str:
    """Return what to type to start us. After `make demo`, the environment is not on the path."""
    is_script = Path(sys.argv[0]).stem == "outagestats"
    if is_script and Path(sys.argv[0]).is_file() and not shutil.which("outagestats"):
        return terminal.as_argument(sys.argv[0])
    return "outagestats"


def init(
    directory: Annotated[Path, argument(Message("The folder to make."))],
    language: LanguageOption = None,
) -> None:
    """Make an empty workspace, with commented settings and blank tables."""
    root = api.init(directory, language=language)
    speak(read_language(root) or language or default_language())
    folder = terminal.as_argument(root)
    steps = [
        terminal.Step(
            say(
                "Copy the interruption logs into {logs}. To type one, start from log_template.csv.",
                logs=root / "logs",
            )
        ),
        terminal.Step(say("Name the distributor, and who signs, in outagestats.toml.")),
        terminal.Step(
            say("Make the register, with the feeders' names from the last filed form:"),
            f"   outagestats register {folder} {say('--from FORM.xlsx')}",
        ),
        terminal.Step(
            say("Make the draft. Any correction to the logs goes in corrections.csv."),
            f"   outagestats run {folder}",
        ),
        terminal.Step(
            say("When the draft is right, file the month:"),
            f"   outagestats close {folder} --month {term('placeholder', 'yyyy-mm')}",
        ),
    ]
    ready = terminal.plain(say("The workspace {root} is ready.", root=root), "bold")
    terminal.show([ready, *_how_to_open(root), *terminal.numbered(steps)])


def run(
    workspace: WorkspaceArgument,
    month: Annotated[
        str | None,
        option(
            Message(
                "The month to report. By default, the last one observed. 'previous' is the month "
                "before today's, and is refused if its log has not arrived."
            ),
            metavar="YYYY-MM",
            callback=_check_month_to_run,
        ),
    ] = None,
    no_reports: NoReportsOption = False,
    strict: StrictOption = False,
    close: CloseOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Load new and changed logs, and write the warehouse and the month's reports."""
    with terminal.progress(lists_steps=verbose) as on_progress:
        result = api.run(
            workspace,
            month=month,
            reports=not no_reports,
            strict=strict,
            close=close,
            on_progress=on_progress,
        )
    _print_run(result, verbose)


def close(
    workspace: WorkspaceArgument,
    month: Annotated[
        str,
        option(
            Message("The month to file. 'previous' is the month before today's."),
            metavar="YYYY-MM",
            callback=_check_month_to_run,
        ),
    ],
    strict: StrictOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Issue a month's final form and PDF, and record them as filed."""
    with terminal.progress(lists_steps=verbose) as on_progress:
        result = api.close(workspace, month, strict=strict, on_progress=on_progress)
    _print_run(result, verbose)


def forget(
    workspace: WorkspaceArgument,
    file: Annotated[str, argument(Message("The log's path below logs/, or its name."))],
    no_reports: NoReportsOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Withdraw a loaded log, and publish the figures without it."""
    from outagestats.cli.changes_screen import forget_screen

    with terminal.progress(lists_steps=verbose) as on_progress:
        result = api.forget(workspace, file, reports=not no_reports, on_progress=on_progress)
    with _after_publishing():
        terminal.show(forget_screen(result, is_verbose=verbose))


def schedule(
    workspaces: Annotated[list[Path], argument(Message("One folder for each distributor."))],
    cron: Annotated[str, option(Message("When to run."), metavar="CRON")] = "0 6 5 * *",
    timezone: Annotated[
        str, option(Message("The time zone of --cron."), metavar="ZONE")
    ] = DEFAULT_TIMEZONE,
    strict: StrictOption = False,
    close: CloseOption = False,
    now: Annotated[bool, option(Message("Also run once at the start."), "--now")] = False,
    port: PortOption = 0,
    work_pool: Annotated[
        str | None,
        option(Message("Leave the runs to this pool's workers, and exit."), metavar="NAME"),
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
        close=close,
        run_now=now,
        port=port,
        work_pool=work_pool,
    )


def _print_run(result: RunResult, is_verbose: bool) -> None:
    from outagestats.cli.run_screen import run_screen

    with _after_publishing():
        terminal.show(run_screen(result, is_verbose=is_verbose))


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
