"""Finds the load that a user means."""

import difflib
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePosixPath

from outagestats.common.errors import OutagestatsError
from outagestats.common.workspace import Workspace, printable
from outagestats.history.load_plan import Load
from outagestats.history.originals import hash_file
from outagestats.language import Message, joined


def choose_load(given: Path, workspace: Workspace, loads: Sequence[Load]) -> Load:
    """Find a load by its path from logs/, the workspace or here; by its name; or by its bytes."""
    name = printable(given).replace("\\", "/")

    def candidates() -> Iterator[list[Load]]:
        for path in filter(None, (name, name.removeprefix("logs/"), workspace.log_name(given))):
            yield [load for load in loads if load.source_file == path]
            yield [load for load in loads if path.casefold() in _spellings(load.source_file)]
        if given.is_file():
            sha256 = hash_file(given, name)
            yield [load for load in loads if load.sha256 == sha256]

    matches = next(filter(None, candidates()), [])
    if len(matches) > 1:
        cause = Message("could be any of {logs}.", logs=[load.source_file for load in matches])
        raise OutagestatsError(name, cause, Message("Give one of these paths."))
    if not matches:
        nearest = difflib.get_close_matches(name, [load.source_file for load in loads], n=1)
        hint = Message("Did you mean {name}?", name=nearest[0]) if nearest else None
        raise OutagestatsError(
            name,
            Message("is not a log in force in this warehouse."),
            joined([hint, Message("Give its path below logs/, as in the table audit.loads.")]),
        )
    return matches[0]


def _spellings(log: str) -> tuple[str, str]:
    return log.casefold(), PurePosixPath(log).name.casefold()
