"""The `outagestats` command. Commands import their screens late, so that `--help` is quick."""

import atexit
import gc
import os
import sys
from collections.abc import Callable, Mapping
from itertools import product
from pathlib import Path
from typing import Annotated

import typer

from outagestats.cli import (
    import_command,
    model_commands,
    open_command,
    plan_commands,
    read_commands,
    register_command,
    run_commands,
    terminal,
)
from outagestats.cli.help import Command, Group, option, usage_mistake
from outagestats.common.errors import OutagestatsError, ReportsPendingError
from outagestats.common.version import VERSION
from outagestats.language import Message, speak, speaking
from outagestats.language.choice import LANGUAGES
from outagestats.settings import default_language, read_language

Examples = Mapping[Callable[..., None], tuple[Message, str]]

# Each command, in the order of the help, with what it does and the arguments of its example.
COMMANDS: Examples = {
    open_command.open: (
        Message("Open the workbench: a whole month in the browser, with no terminal."),
        "my-utility",
    ),
    run_commands.demo: (Message("Make a workspace from synthetic sample data, and run it."), ""),
    run_commands.init: (
        Message("Make an empty workspace, with commented settings and blank tables."),
        "my-utility",
    ),
    read_commands.check: (Message("Read and validate one log, and store nothing."), "july.xls"),
    register_command.register: (
        Message("Write the feeder register from the logs, and from a filed form."),
        "my-utility --overwrite",
    ),
    run_commands.run: (
        Message("Load new and changed logs, and write the month's draft reports."),
        "my-utility --month 2021-07",
    ),
    run_commands.close: (
        Message("Issue a month's final form and PDF, and record them as filed."),
        "my-utility --month 2021-07",
    ),
    read_commands.query: (
        Message("Run read-only SQL on the warehouse."),
        "outagestats-demo worst_feeders.sql",
    ),
    read_commands.explain: (
        Message("Follow a verdict down to its limit, its months and the rows of the logs."),
        "outagestats-demo 0104",
    ),
    import_command.import_network: (
        Message("Make a network model from GIS layers, OpenDSS or CYME files."),
        "network.gpkg my-utility/network",
    ),
    model_commands.predict: (
        Message("Evaluate a model of radial feeders: what each load should expect, and why."),
        "outagestats-demo/network --workspace outagestats-demo",
    ),
    model_commands.study: (
        Message("Solve a study of meshed supply, a Markov model, designs, generation or reserve."),
        "outagestats-demo/studies/el_chota.toml --chart el_chota.png",
    ),
    read_commands.backtest: (
        Message("Score the forecast for December on the workspace's own past."),
        "outagestats-demo --since 2023-06",
    ),
    run_commands.forget: (
        Message("Withdraw a loaded log, and publish the figures without it."),
        "my-utility july.xls",
    ),
    read_commands.extract: (
        Message("Write out a log, register or settings file exactly as a run found it."),
        "my-utility HASH copy.xls",
    ),
    run_commands.schedule: (
        Message("Run every month under Prefect, for the month before, until stopped."),
        "my-utility",
    ),
}
PLAN_COMMANDS: Examples = {
    plan_commands.devices: (
        Message("Find where new reclosers, switches or fuses do most good."),
        "outagestats-demo/network --workspace outagestats-demo --feeder 0104 --within-limits",
    ),
    plan_commands.maintenance: (
        Message("Choose the tasks that reduce risk most, within a budget and crew hours."),
        "outagestats-demo/planning/tasks.csv --workspace outagestats-demo --conditions "
        "outagestats-demo/planning/conditions.csv --budget 50000 --labour-hours 900",
    ),
    plan_commands.compare: (
        Message("Set a network beside its alternatives: indices, limits and money."),
        "outagestats-demo/planning/base outagestats-demo/planning/devices",
    ),
}


def _name_of(command: Callable[..., None]) -> str:
    return command.__name__.replace("_", "-")


def _group(summary: Message, commands: Examples, *path: str) -> typer.Typer:
    examples = {
        command: " ".join(["outagestats", *path, _name_of(command), arguments]).rstrip()
        for command, (_, arguments) in commands.items()
    }
    group = typer.Typer(
        cls=Group,
        help=summary.template,
        epilog=next(iter(examples.values())),
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for command, (purpose, _) in commands.items():
        group.command(cls=Command, help=purpose.template, epilog=examples[command])(command)
    return group


app = _group(
    Message(
        "Reliability indices, failure rates and compliance verdicts from interruption logs. For "
        "this help in Spanish, add --language es."
    ),
    COMMANDS,
)
_PLAN_SUMMARY = Message("What to fix first, and whether it pays.")
app.add_typer(_group(_PLAN_SUMMARY, PLAN_COMMANDS, "plan"), name="plan")


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"outagestats {VERSION}")
        raise typer.Exit


_VERSION_OPTION = option(
    Message("Print the version."), "--version", callback=_print_version, is_eager=True
)


@app.callback()
def _take_options(version: Annotated[bool, _VERSION_OPTION] = False) -> None:
    """Take the options that come before a command."""


def _choose_language(words: list[str]) -> list[str]:
    """Speak the language of the help and of mistakes in the words, before they are parsed.

    Return the words to parse. Any command takes --language beside --help.
    """
    asked, others = None, list(words)
    for at, language in product(range(len(words)), LANGUAGES):
        for typed in ([f"--language={language}"], ["--language", language]):
            if words[at : at + len(typed)] == typed:
                asked, others = language, words[:at] + words[at + len(typed) :]
    named = (read_language(Path(word.removeprefix("--workspace="))) for word in others[1:] if word)
    own = next((language for language in named if language), None)
    speak(own or asked or default_language())
    return others if "--help" in words else words


def _run() -> int:
    """Run the command that was typed, and return its exit status."""
    # Left to read the words itself, Typer expands wildcards on Windows.
    sys.argv[1:] = _choose_language(sys.argv[1:])
    try:
        return int(app(prog_name="outagestats", standalone_mode=False) or 0)
    except typer.TyperException as error:
        terminal.show([usage_mistake(error)], stderr=True)
        return error.exit_code


def main() -> None:
    """Run the command line. Show a refusal as text, and exit with its status."""
    # Left alone, Python spends a second or two collecting the imports' garbage, partly at exit.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # The matrices are small, and idle BLAS threads would spin on the cores that DuckDB needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The commands choose the language, which must last until their refusal has been shown.
    with speaking("es"):
        try:
            sys.exit(_run())
        except OutagestatsError as error:
            # Indented lines are lists, or settings to be pasted.
            lines = [
                terminal.verbatim(line) if line.startswith("  ") else terminal.plain(line)
                for line in f"Error: {error.message.translated()}".split("\n")
            ]
            terminal.show(lines, stderr=True)
            is_published = isinstance(error, ReportsPendingError)
            sys.exit(run_commands.PUBLISHED_IN_PART if is_published else 1)
