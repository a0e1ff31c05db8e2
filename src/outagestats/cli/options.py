"""The arguments and options that several commands take."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, cast

import typer

from outagestats.cli.help import argument, option
from outagestats.language import Message, say, speak
from outagestats.language.choice import LANGUAGES, Language
from outagestats.language.codes import code_of, to_type
from outagestats.settings import default_language, parse_month, read_language


def check_month(month: str | None) -> str | None:
    """Refuse a month that is not written as YYYY-MM."""
    try:
        if month is not None:
            parse_month(month)
    except ValueError as error:
        raise typer.BadParameter(error.args[0].translated()) from error
    return month


def month_option(help_text: Message) -> Any:
    """Declare an option that takes a month."""
    return option(help_text, metavar="YYYY-MM", callback=check_month)


def check_one_format(json: bool, csv: bool) -> None:
    """Refuse --json together with --csv."""
    if json and csv:
        raise typer.BadParameter(say("give --json or --csv, not both"))


def speak_as_in(workspace: Path | None) -> Path | None:
    """Switch to a workspace's language. As Typer's callback, it returns its argument."""
    if workspace:
        speak(read_language(workspace) or default_language())
    return workspace


def _speak(language: str | None) -> str | None:
    if language is not None:
        speak(cast(Language, language := one_of(language, LANGUAGES)))
    return language


def one_of(word: str, codes: Sequence[str], section: str | None = None) -> str:
    """Return the code that a word means. With a `section` of terms, it may be in any language."""
    code = (section and code_of(section, word)) or word.strip().lower()
    if code not in codes:
        names = to_type(section, codes) if section else codes
        raise typer.BadParameter(say("'{word}' is not one of: {names}", word=word, names=names))
    return code


def choice_option(
    text: Message, codes: Sequence[str], section: str | None = None, **settings: Any
) -> Any:
    """Declare an option that takes one of some codes, which the shell can complete."""
    return option(
        text,
        callback=lambda word: None if word is None else one_of(word, codes, section),
        autocompletion=lambda: list(codes),
        **settings,
    )


# Eager, so that a mistake in another argument is told in the workspace's language.
WorkspaceArgument = Annotated[
    Path, argument(Message("The folder that holds logs/."), callback=speak_as_in, is_eager=True)
]
_WORKSPACE_HELP = Message("Use this workspace's settings, register and history.")
WorkspaceOption = Annotated[
    Path | None, option(_WORKSPACE_HELP, metavar="DIRECTORY", callback=speak_as_in, is_eager=True)
]
LanguageOption = Annotated[
    Language | None,
    option(
        Message("Spanish (es), the default, or English (en)."),
        metavar="es|en",
        parser=str,
        callback=_speak,
    ),
]
PortOption = Annotated[
    int,
    option(Message("Of the loopback server; 0 takes a free one."), metavar="N", min=0, max=65535),
]
JsonOption = Annotated[bool, option(Message("Print the results as JSON."), "--json")]
NetworkArgument = Annotated[Path, argument(Message("The folder that holds sections.csv."))]
MomentaryOption = Annotated[
    float | None,
    option(
        Message("Outages up to this long count in MAIFI only. By default, 3."),
        metavar="MINUTES",
        min=0,
    ),
]
WorkbookOption = Annotated[
    Path | None, option(Message("Also write it as a workbook."), metavar="FILE.xlsx")
]
ChartOption = Annotated[
    Path | None, option(Message("Also draw it, as PNG, SVG or PDF."), metavar="FILE.png")
]
OverwriteOption = Annotated[
    bool, option(Message("Replace an earlier workbook or chart."), "--overwrite")
]
