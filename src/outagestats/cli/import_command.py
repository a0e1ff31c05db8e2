"""The `import-network` command and its screen."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from outagestats.cli import options, terminal
from outagestats.cli.fitting import Item, Table
from outagestats.cli.help import argument, option
from outagestats.cli.terminal import Part, Step, listed_lines, plain
from outagestats.language import Message, headings, say, term

if TYPE_CHECKING:
    from outagestats.prediction.importers.command import Imported

_FAULTS_SHOWN = 8
_SOURCE = Message("GIS layers, OpenDSS scripts or CYME's text export: a file, a folder or a zip.")
_MAPPING = Message("For a GIS: ecuador, bdgd or a TOML file. By default, the one that fits.")
_TOLERANCE = Message("For a GIS: how near two features must be to touch. By default, 0.1.")
_MASTER = Message("For OpenDSS: the script to compile, if there are several.")
_LENGTH_UNIT = Message("For OpenDSS: that of the lines that state none. By default, km.")
_HEAD = Message("Start a feeder at this line or device. Can be repeated.")
_OPEN = Message("Take this device or line as open. Can be repeated.")
_CLOSE = Message("Take this device or line as closed. Can be repeated.")


def import_network(
    source: Annotated[Path, argument(_SOURCE)],
    target_dir: Annotated[Path, argument(Message("The folder to write the model in."))],
    mapping: Annotated[str | None, option(_MAPPING, metavar="NAME")] = None,
    tolerance_m: Annotated[
        float | None, option(_TOLERANCE, "--tolerance", metavar="METRES")
    ] = None,
    master: Annotated[str | None, option(_MASTER, metavar="FILE")] = None,
    length_unit: Annotated[str | None, option(_LENGTH_UNIT, metavar="UNIT")] = None,
    heads: Annotated[list[str] | None, option(_HEAD, "--head", metavar="ID")] = None,
    open_points: Annotated[list[str] | None, option(_OPEN, "--open", metavar="ID")] = None,
    closed_points: Annotated[list[str] | None, option(_CLOSE, "--close", metavar="ID")] = None,
    overwrite: Annotated[
        bool, option(Message("Replace the files of an earlier import."), "--overwrite")
    ] = False,
    language: options.LanguageOption = None,
) -> None:
    """Make a network model from GIS layers, OpenDSS or CYME files."""
    # Not through the API, whose DataFrames would take longer to load than many an import takes.
    from outagestats.prediction.importers.command import import_into
    from outagestats.prediction.importers.request import ImportRequest

    if language is None and (target_dir.parent / "logs").is_dir():
        options.speak_as_in(target_dir.parent)
    named = (ids or () for ids in (heads, open_points, closed_points))
    request = ImportRequest(mapping, tolerance_m, master, length_unit, *named)
    with terminal.progress() as on_progress:
        imported = import_into(source, target_dir, request, on_progress, may_overwrite=overwrite)
    imported.refuse_if_empty()
    terminal.show(terminal.always_wrapped(import_screen(imported)))


def import_screen(imported: "Imported") -> Iterator[Part]:
    """Yield the answer and its warnings, the feeders, the totals, the faults and what to do."""
    from outagestats.prediction.importers import wording

    conversion = imported.conversion
    yield plain(wording.answer(imported), "bold")
    yield from listed_lines(say("Warnings"), wording.notes(conversion, are_warnings=True), "yellow")
    yield ""
    sizes = wording.size_headings()
    feeders = Table(
        [*headings("feeder", "import_status"), *sizes, say("Faults")], left_aligned=[0, 1]
    )
    for name, status, amounts, faults in conversion.feeders:
        cells = (name, term("import_status", status), *wording.sizes(amounts), faults)
        feeders.add_row(*map(plain, cells))
    totals = Table([say("Totals"), *sizes], left_aligned=[0])
    for part, amounts in conversion.totals.rows():
        totals.add_row(*map(plain, (term("import_total", part), *wording.sizes(amounts))))
    yield from (feeders, "", totals, "")
    if conversion.faults:
        yield plain(say("Faults in the file: {count:,}", count=len(conversion.faults)), "bold")
        for fault in conversion.faults[:_FAULTS_SHOWN]:
            yield Item(plain("- "), plain(wording.fault_line(fault)))
        if others := len(conversion.faults[_FAULTS_SHOWN:]):
            yield say("and {count:,} more", count=others)
    yield from listed_lines(say("What was assumed"), wording.notes(conversion, are_warnings=False))
    yield from terminal.numbered(list(_steps(imported)))


def _steps(imported: "Imported") -> Iterator[Step]:
    if imported.conversion.faults:
        yield Step(
            say(
                "Read faults.csv, or open faults.geojson in your GIS. Mend what matters, and "
                "import again with --overwrite."
            )
        )
    command = f"   outagestats predict {terminal.as_argument(imported.folder)}"
    yield Step(say("Evaluate the model:"), command)
    yield Step(
        say(
            "Check the drafts equipment.csv, feeders.csv and consumers.csv. They count only once "
            "you copy them into your workspace, beside the folder logs."
        )
    )
