"""Remembers which workbench serves which workspace, so that a second launch opens the first.

The records hold tokens. So they are in the user's own folder, and not in the workspace, which
colleagues may share.
"""

import html
import os
import stat
from contextlib import suppress
from pathlib import Path

import platformdirs
from filelock import FileLock, Timeout

from outagestats.common.errors import BusyError, refusing_os_errors
from outagestats.common.workspace import Workspace
from outagestats.language import Message

_TRIES, _WAIT_S = 100, 0.1


class Claim:
    """The right to serve one workspace, or the first screen. It ends with its process."""

    def __init__(self, workspace: Workspace | None) -> None:
        folder = platformdirs.user_state_path("outagestats", appauthor=False) / "workbench"
        with refusing_os_errors(folder, is_writing=True):
            folder.mkdir(mode=stat.S_IRWXU, parents=True, exist_ok=True)
        name = workspace.slug[-100:] if workspace else "start"
        self._lock = FileLock(folder / f"{name}.lock", thread_local=False)
        self._address_path = folder / f"{name}.address"
        # The browser is sent to this page: other users can read a command line, and so a token.
        self.entry_page = folder / f"{name}.html"

    def running_address(self) -> str | None:
        """Return the address of the workbench that has the claim, if one has."""
        other = self._acquire_or_find_other()
        if not other:
            self.give_up()
        return other

    def take(self, address: str) -> str | None:
        """Take the claim for a server at `address`. If another has it, return that one's."""
        other = self._acquire_or_find_other()
        if not other:
            page = f'<!doctype html><meta http-equiv="refresh" content="0;{html.escape(address)}">'
            with refusing_os_errors(self.entry_page.parent, is_writing=True):
                _write_privately(self.entry_page, page)
                _write_privately(self._address_path, address)
        return other

    def withdraw_address(self) -> None:
        """Stop sending launches here. They wait until the claim is given up."""
        with suppress(OSError):
            self._address_path.unlink()
            self.entry_page.unlink()

    def give_up(self) -> None:
        """Let another workbench take the claim."""
        self.withdraw_address()
        self._lock.release()

    def _acquire_or_find_other(self) -> str | None:
        with refusing_os_errors(self.entry_page.parent, is_writing=True):
            # The other may be just starting, or just ending.
            for _ in range(_TRIES):
                with suppress(Timeout):
                    self._lock.acquire(timeout=_WAIT_S)
                    return None
                with suppress(FileNotFoundError):
                    return self._address_path.read_text(encoding="ascii")
        cause = Message("is held by a workbench that is starting or closing.")
        raise BusyError(self._lock.lock_file, cause, Message("Wait a moment, and try again."))


def _write_privately(path: Path, text: str) -> None:
    draft = path.with_suffix(".tmp")
    draft.unlink(missing_ok=True)
    descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, stat.S_IRUSR | stat.S_IWUSR)
    with os.fdopen(descriptor, "w", encoding="ascii") as file:
        file.write(text)
    draft.replace(path)
