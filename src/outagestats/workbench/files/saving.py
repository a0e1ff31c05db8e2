"""Replaces a file in one step, and only if it is still as the user saw it."""

import hashlib
import os
import shutil
from datetime import datetime
from pathlib import Path

from outagestats.common.errors import BusyError, OutagestatsError, refusing_os_errors
from outagestats.common.workspace import Workspace
from outagestats.language import Message
from outagestats.reporting.asked_files import refuse_if_open, write_together

_NO_FILE = "none"


def bytes_of(path: Path | None) -> bytes | None:
    """Return a file's bytes, or None if there is no such file."""
    with refusing_os_errors(path or ""):
        return path.read_bytes() if path and path.exists() else None


def version_of(content: bytes | None) -> str:
    """Name a state of a file. A form sends back that of the file which it showed."""
    return _NO_FILE if content is None else hashlib.sha256(content).hexdigest()


def refuse_if_changed(path: Path, seen: str) -> None:
    """Refuse a file that is open in a spreadsheet, or whose version is not `seen`."""
    with refusing_os_errors(path):
        refuse_if_open(path)
    if version_of(bytes_of(path)) != seen:
        raise BusyError(
            path.name,
            Message("was changed in another tab or program after this page was shown."),
            Message("Nothing was saved. Look at what it holds now, and make your change again."),
        )


def save(path: Path, content: bytes, seen: str) -> None:
    """Write a file whole or not at all, unless it has changed since it was `seen`."""
    refuse_if_changed(path, seen)
    if path.exists() and not os.access(path, os.W_OK):
        remedy = Message("Nothing was saved. Ask whoever protected it.")
        raise OutagestatsError(path.name, Message("is read-only."), remedy)
    write_together({path.resolve(): content})


def set_aside(workspace: Workspace, path: Path) -> Path:
    """Move a file out of the inputs, unless a spreadsheet has it open. Return its new path."""
    with refusing_os_errors(path, is_writing=True):
        refuse_if_open(path)
        return Path(shutil.move(path, place_to_set_aside(workspace, path.name)))


def place_to_set_aside(workspace: Workspace, name: str) -> Path:
    """Return a new path for a file that leaves the inputs. The workbench deletes no input."""
    folder = workspace.root / "set-aside" / f"{datetime.now():%Y-%m-%d_%H%M%S_%f}"
    with refusing_os_errors(folder, is_writing=True):
        folder.mkdir(parents=True)
    return folder / name
