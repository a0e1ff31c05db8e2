"""Puts waiting files into logs/, and takes them out again if the run refuses them."""

import os
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Literal, NamedTuple

from outagestats.common.errors import OutagestatsError, refusing_os_errors
from outagestats.common.workspace import Workspace
from outagestats.language import Message, OnProgress, few
from outagestats.reporting.asked_files import refuse_if_open
from outagestats.workbench.files.saving import place_to_set_aside
from outagestats.workbench.files.uploads import Upload
from outagestats.workbench.freshness import known_hash
from outagestats.workbench.jobs import Notice
from outagestats.workbench.refreshing import refresh


class Clash(NamedTuple):
    """How an upload stands to the log `name`.

    `kind` is "same" if it is that very log, "copy" if it has only its bytes, and "name" if it has
    only its name.
    """

    kind: Literal["same", "copy", "name"]
    name: str
    sha256: str | None


@dataclass(frozen=True)
class Placed:
    """An upload that is now in logs/.

    Attributes:
        path: None if the very same file was there already.
        earlier: Where the file that it replaced was set aside.
    """

    upload: Upload
    path: Path | None = None
    earlier: Path | None = None


def find_clash(upload: Upload, logs: dict[str, str | None]) -> Clash | None:
    """Find the log that has an upload's bytes or its name. Windows ignores a name's case."""
    sha256 = known_hash(upload.path)
    namesakes = [name for name in logs if name.casefold() == upload.name.casefold()]
    if twins := [name for name in (*namesakes, *logs) if logs[name] == sha256]:
        return Clash("same" if twins[0] == upload.name else "copy", twins[0], sha256)
    return Clash("name", namesakes[0], logs[namesakes[0]]) if namesakes else None


def unused_name(name: str, logs: dict[str, str | None]) -> str:
    """Return a name like this one that no log has: `july (2).xls`."""
    path, taken = PurePosixPath(name), set(map(str.casefold, logs))
    names = (str(path.with_stem(f"{path.stem} ({number})")) for number in count(2))
    return next(name for name in names if name.casefold() not in taken)


def place_in_logs(workspace: Workspace, upload: Upload, name: str) -> Placed:
    """Copy an upload into logs/, whole or not at all. A file of that name is set aside."""
    target = workspace.logs_dir / name
    if target.is_file() and known_hash(target) == known_hash(upload.path):
        return Placed(upload)
    draft, earlier = target.with_name(f".{upload.id}.tmp"), None
    with refusing_os_errors(target, is_writing=True):
        refuse_if_open(target)
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            shutil.copyfile(upload.path, draft)
            with draft.open("r+b") as file:
                os.fsync(file.fileno())
            if target.exists():
                earlier = Path(shutil.copyfile(target, place_to_set_aside(workspace, target.name)))
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    return Placed(upload, target, earlier)


def run_with(
    workspace: Workspace, placed: Sequence[Placed], on_progress: OnProgress
) -> list[Notice]:
    """Run the workspace with its new logs. If it does not work, they go back to waiting."""
    try:
        notices = refresh(workspace, on_progress)
    except Exception:
        for each in placed:
            _take_back(each)
        raise
    for each in placed:
        each.upload.discard()
    added = Notice(Message("Added: {files}.", files=few([each.upload.name for each in placed])))
    kept = (set_aside_notice(workspace, each.earlier) for each in placed if each.earlier)
    return [added, *kept, *notices]


def set_aside_notice(workspace: Workspace, path: Path) -> Notice:
    """Say where a file that left the inputs is now."""
    place = path.relative_to(workspace.root).as_posix()
    return Notice(Message("The earlier file is kept in the workspace, as {place}.", place=place))


def refusal_of_clash(clash: Clash) -> OutagestatsError:
    """Return the refusal of an upload that is a copy, or that would replace a log unasked."""
    if clash.kind == "copy":
        cause = Message("is already among the logs, and this file is an exact copy of it.")
        return OutagestatsError(clash.name, cause, Message("Discard this one."))
    cause = Message("is the name of another log. Nothing was changed.")
    return OutagestatsError(clash.name, cause, Message("Choose to replace it, or to keep both."))


def _take_back(placed: Placed) -> None:
    if placed.path:
        with refusing_os_errors(placed.path, is_writing=True):
            if placed.earlier:
                shutil.move(placed.earlier, placed.path)
            else:
                placed.path.unlink(missing_ok=True)
