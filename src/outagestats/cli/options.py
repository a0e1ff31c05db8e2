"""The arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated, Any

import typer

from outagestats.language import say, speak
from outagestats.language.choice import Language
from outagestats.settings import default_language, parse_month, read_language


def check_month(month: str | None) -> str | None:
    """Refuse a month that is not written as YYYY-MM."""
    try:
        if month is not None:
            parse_month(month)
    except ValueError as error:
        raise typer.BadParameter(error.args[0].translated()) from error
    return month


def month_option(help_text: str) -> Any:
    """Declare an option that takes a month."""
    return typer.Option(metavar="YYYY-MM", help=help_text, callback=check_month)


def check_one_format(json: bool, csv: bool) -> None:
    """Refuse --json together with --csv."""
    if json and csv:
        raise typer.BadParameter(say("give --json or --csv, not both"))


def speak_as_in(workspace: Path | None) -> Path | None:
    """Switch to a workspace's language. As Typer's callback, it returns its argument."""
    if workspace:
        speak(read_language(workspace) or default_language())
    return workspace


def _speak(language: Language | None) -> Language | None:
    if language:
        speak(language)
    return language


# Eager, so that a mistake in another argument is told in the workspace's language.
WorkspaceArgument = Annotated[
    Path, typer.Argument(help="The folder that holds logs/.", callback=speak_as_in, is_eager=True)
]
_WORKSPACE_HELP = "Use this workspace's settings, register and history."
WorkspaceOption = Annotated[
    Path | None, typer.Option(help=_WORKSPACE_HELP, callback=speak_as_in, is_eager=True)
]
LanguageOption = Annotated[
    Language | None, typer.Option(help="Spanish or English.  [default: es]", callback=_speak)
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print the results as JSON.")]
NetworkArgument = Annotated[Path, typer.Argument(help="The folder that holds sections.csv.")]
MomentaryOption = Annotated[
    float | None,
    typer.Option(min=0, help="Outages up to this long count in MAIFI only.  [default: 3]"),
]
WorkbookOption = Annotated[
    Path | None, typer.Option(metavar="FILE.xlsx", help="Also write it as a workbook.")
]
ChartOption = Annotated[
    Path | None, typer.Option(metavar="FILE.png", help="Also draw it, as PNG, SVG or PDF.")
]
OverwriteOption = Annotated[
    bool, typer.Option("--overwrite", help="Replace an earlier workbook or chart.")
]
