"""The `register` command and its screen."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

from outagestats import api
from outagestats.cli import options, terminal
from outagestats.cli.help import option
from outagestats.cli.terminal import Part, Step
from outagestats.language import Message, say, term, written
from outagestats.results import RegisterResult

_PROPOSALS_SHOWN = 10
_SOURCE_HELP = Message("A filed CAL-060 form, or another list of feeders, to take the names from.")


def register(
    workspace: options.WorkspaceArgument,
    source: Annotated[Path | None, option(_SOURCE_HELP, "--from", metavar="FILE")] = None,
    overwrite: Annotated[
        bool,
        option(Message("Replace a register that is filled in, keeping a copy."), "--overwrite"),
    ] = False,
) -> None:
    """Write the feeder register from the logs, and from a filed form."""
    with terminal.progress() as on_progress:
        result = api.register(
            workspace, source=source, overwrite=overwrite, on_progress=on_progress
        )
    terminal.show(terminal.always_wrapped(register_screen(result, workspace)))


def register_screen(result: RegisterResult, workspace: Path) -> Iterator[Part]:
    """Yield the answer, and then what to do next."""
    from outagestats.language.stored import translated_column

    yield terminal.plain(_answer(result), "bold")
    command = f"   outagestats run {terminal.as_argument(workspace)}"
    steps = [
        *_confirming(result),
        *map(Step, translated_column(result.assumptions, "message")),
        Step(say("Save the file, and run:"), command),
    ]
    yield from terminal.numbered(steps)
    if result.copy_path:
        yield ""
        yield say(
            "The earlier register is kept as {file}. Copy from it what you had typed there.",
            file=result.copy_path.name,
        )


def _answer(result: RegisterResult) -> str:
    counts = result.matches.groupby("match")["logged_name"].nunique()
    file, feeders = result.path.name, result.feeders["feeder"].nunique()
    if not counts.index.isin(["equal", "proposed"]).any():
        return say("Wrote {file}: {count:,} {count:feeder|feeders}.", file=file, count=feeders)
    return say(
        "Wrote {file}: {count:,} {count:feeder|feeders}, {equal:,} {equal:alias|aliases} filled "
        "in, {proposed:,} to confirm.",
        file=file,
        count=feeders,
        equal=int(counts.get("equal", 0)),
        proposed=int(counts.get("proposed", 0)),
    )


def _confirming(result: RegisterResult) -> Iterator[Step]:
    """Yield the step of confirming the proposals, with their evidence, if there are any."""
    proposals = result.matches[result.matches["match"] == "proposed"].to_dict("records")
    if not proposals:
        return
    how = say(
        "Decide whether each pair is one feeder. If it is, open {file} and copy the cell under "
        "'{proposed}' to '{aliases}', beside it. If not, give the log's feeder a row of its own. "
        "Until then the form is held back, so as not to have a feeder twice.",
        file=result.path.name,
        proposed=term("register_heading", "proposed_alias"),
        aliases=term("register_heading", "aliases"),
    )
    lines = [how]
    for row in proposals[:_PROPOSALS_SHOWN]:
        logged = (row[f"logged_{name}"] for name in ("name", "substation", "installed_kva"))
        listed = (row[name] for name in ("feeder", "substation", "installed_kva"))
        lines += [f"- {_described(*logged)}", f"  {_described(*listed)}"]
    if others := len(proposals[_PROPOSALS_SHOWN:]):
        lines.append(say("and {count:,} more", count=others))
    yield Step("\n".join(lines))


def _described(name: str, substation: Any, kva: Any) -> str:
    size = written(kva, ",.0f", blank="")
    return "; ".join(filter(None, [name, written(substation, blank=""), size and f"{size} kVA"]))
