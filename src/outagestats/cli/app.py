"""The `outagestats` command. Commands import their screens late, so that `--help` is quick."""

import atexit
import gc
import os
import sys
from collections.abc import Callable, Mapping
from typing import Annotated

import typer

from outagestats.cli import model_commands, plan_commands, read_commands, run_commands, terminal
from outagestats.common.errors import OutagestatsError, ReportsPendingError
from outagestats.common.version import VERSION
from outagestats.language import speak, speaking
from outagestats.settings import default_language

Examples = Mapping[Callable[..., None], str]

# Each command, in the order of the help, with the arguments of its example.
COMMANDS: Examples = {
    run_commands.demo: "",
    run_commands.init: "my-utility",
    read_commands.check: "july.xls",
    run_commands.run: "my-utility --month 2021-07",
    read_commands.query: "outagestats-demo worst_feeders.sql",
    read_commands.explain: "outagestats-demo 0104",
    model_commands.predict: "outagestats-demo/network --workspace outagestats-demo",
    model_commands.study: "outagestats-demo/studies/el_chota.toml --chart el_chota.png",
    read_commands.backtest: "outagestats-demo --since 2023-06",
    run_commands.forget: "my-utility july.xls",
    read_commands.extract: "my-utility HASH copy.xls",
    run_commands.schedule: "my-utility",
}
PLAN_COMMANDS: Examples = {
    plan_commands.devices: "outagestats-demo/network --workspace outagestats-demo --feeder 0104 "
    "--within-limits",
    plan_commands.maintenance: "outagestats-demo/planning/tasks.csv --workspace outagestats-demo "
    "--conditions outagestats-demo/planning/conditions.csv --budget 50000 --labour-hours 900",
    plan_commands.compare: "outagestats-demo/planning/base outagestats-demo/planning/devices",
}


def _example(*words: str) -> str:
    # The backspace keeps the line from being wrapped.
    return f"\b\nExample:\n  outagestats {' '.join(words)}".rstrip()


def _group(summary: str, commands: Examples, *path: str) -> typer.Typer:
    group = typer.Typer(
        help=summary,
        epilog=next(_example(*path, first.__name__, commands[first]) for first in commands),
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for command, arguments in commands.items():
        group.command(epilog=_example(*path, command.__name__, arguments))(command)
    return group


app = _group(
    "Reliability indices, failure rates and compliance verdicts from interruption logs.", COMMANDS
)
app.add_typer(_group("What to fix first, and whether it pays.", PLAN_COMMANDS, "plan"), name="plan")


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"outagestats {VERSION}")
        raise typer.Exit


_VERSION_OPTION = typer.Option(
    "--version", help="Print the version.", callback=_print_version, is_eager=True
)


@app.callback()
def _take_options(version: Annotated[bool, _VERSION_OPTION] = False) -> None:
    """Take the options that come before a command."""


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
            speak(default_language())
            app(prog_name="outagestats")
        except OutagestatsError as error:
            # Indented lines are lists, or settings to be pasted.
            lines = [
                terminal.verbatim(line) if line.startswith("  ") else terminal.plain(line)
                for line in f"Error: {error.message.translated()}".split("\n")
            ]
            terminal.show(lines, stderr=True)
            is_published = isinstance(error, ReportsPendingError)
            sys.exit(run_commands.PUBLISHED_IN_PART if is_published else 1)
