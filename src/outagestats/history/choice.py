"""Finds the load that a user means."""

import difflib
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePosixPath

from outagestats.common.errors import OutagestatsError
from outagestats.common.workspace import Workspace, printable
from outagestats.history.originals import hash_file
from outagestats.history.plan import Load


def choose_load(given: Path, workspace: Workspace, loads: Sequence[Load]) -> Load:
    """By a path from logs/, from the workspace or from here; by its name; or by its bytes."""
    name = printable(given).replace("\\", "/")

    def readings() -> Iterator[list[Load]]:
        for path in filter(None, (name, name.removeprefix("logs/"), workspace.log_name(given))):
            yield [load for load in loads if load.source_file == path]
            yield [load for load in loads if path.casefold() in _spellings(load.source_file)]
        if given.is_file():
            sha256 = hash_file(given, name)
            yield [load for load in loads if load.sha256 == sha256]

    matches = next(filter(None, readings()), [])
    if len(matches) > 1:
        listed = ", ".join(load.source_file for load in matches)
        raise OutagestatsError(name, f"could be any of {listed}.", "Give one of these paths.")
    if not matches:
        nearest = difflib.get_close_matches(name, [load.source_file for load in loads], n=1)
        raise OutagestatsError(
            name,
            "is not a log in force in this warehouse.",
            (f"Did you mean {nearest[0]}? " if nearest else "")
            + "Give its path below logs/, as in the table audit.loads.",
        )
    return matches[0]


def _spellings(log: str) -> tuple[str, str]:
    return log.casefold(), PurePosixPath(log).name.casefold()
