"""Lets one run at a time change a workspace."""

import getpass
import os
import platform
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from outagestats.common.errors import BusyError, refusing_os_errors
from outagestats.common.workspace import printable
from outagestats.language import Message
from outagestats.language.stored import from_json, to_json

# Long enough for a holder that has just begun to have written its name.
_WAIT_S = 1


@contextmanager
def holding_lock(path: Path, place: Path, holder: Message) -> Iterator[None]:
    """Hold the lock at `path`, or refuse if another process has it.

    `holder` is what another process will be told, in a refusal about `place`. The system frees the
    lock when its process dies, so a kill never leaves a stale one.
    """
    # Apart from the lock, which Windows lets nobody else read.
    holder_path = path.with_suffix(".holder")
    lock = FileLock(path)
    with refusing_os_errors(path.parent, is_writing=True):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(timeout=_WAIT_S)
        except Timeout as error:
            raise BusyError(
                place,
                Message("is locked by {holder}.", holder=_read_holder(holder_path)),
                Message("Wait until that ends, and try again. The lock ends with its process."),
            ) from error
    try:
        with refusing_os_errors(path.parent, is_writing=True):
            holder_path.unlink(missing_ok=True)
            holder_path.write_text(to_json(holder), encoding="utf-8")
        yield
    finally:
        with suppress(OSError):
            holder_path.unlink()
        lock.release()


def describe_process() -> Message:
    """Say who runs this process, and on which computer."""
    user: str | Message = Message("an unnamed user")
    with suppress(KeyError, OSError):
        user = printable(getpass.getuser())
    return Message(
        "{user} on {computer}, process {pid}",
        user=user,
        computer=printable(platform.node()),
        pid=os.getpid(),
    )


def _read_holder(path: Path) -> object:
    with suppress(OSError, ValueError):
        return from_json(path.read_text(encoding="utf-8"))
    return Message("another outagestats process")
