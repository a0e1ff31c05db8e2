"""Finds a report that someone has open, which a run must not replace under them."""

import os
import re
from pathlib import Path

from outagestats.common.errors import BusyError
from outagestats.language import Message

# What Office and LibreOffice put beside a file that they have open.
_LOCK_FILE = re.compile(r"~\$(.+)|\.~lock\.(.+)#")
_IS_OPEN = Message(
    "is open in Excel or another program, so the month's reports cannot be replaced. Nothing was "
    "changed."
)


def refuse_if_marked_open(folder: Path) -> None:
    """Refuse if Office or LibreOffice has left its lock file beside a report.

    On a shared drive, such a mark is the only sign: nothing stops the file being replaced.
    """
    paths = sorted(folder.iterdir()) if folder.is_dir() else []
    for lock in paths:
        if match := _LOCK_FILE.fullmatch(lock.name):
            # Word puts the mark in place of a name's first two letters.
            name = match[1] or match[2]
            for path in paths:
                if name in (path.name, path.name[2:]) and path != lock:
                    remedy = Message(
                        "Close it, and try again. If nobody has it open, delete the hidden file "
                        "{name} beside it.",
                        name=lock.name,
                    )
                    raise BusyError(path, _IS_OPEN, remedy)


def refuse_if_held_open(folder: Path) -> None:
    """Refuse if a report is open, which is why Windows would not move the folder."""
    for path in sorted(folder.iterdir()):
        try:
            if path.is_file() and os.access(path, os.W_OK):
                path.open("r+b").close()
        except PermissionError as error:
            raise BusyError(path, _IS_OPEN, Message("Close it, and try again.")) from error
