"""Opens the published warehouse, and says who is in the way when that fails."""

import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import duckdb

from outagestats.common.errors import BusyError, OutagestatsError, refusing_os_errors
from outagestats.language import Message, joined
from outagestats.warehouse import schema
from outagestats.warehouse.connection import connect
from outagestats.warehouse.reader import Reader

# DuckDB's words for a file in use: on Linux and macOS, on Windows, and within one process.
_IN_USE = re.compile("Could not set lock|already open in|used by another process|handle conflict")
_HOLDER = re.compile(r"(?:held in|open in)\s+(.*?\(PID \d+\))(?: by user ([^\s.]+))?", re.DOTALL)


@contextmanager
def open_published(path: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """Open the warehouse read-only. Meanwhile, no other program can open it for writing."""
    if not path.is_file():
        raise OutagestatsError(
            path, Message("does not exist yet."), Message("Make it with `outagestats run`.")
        )
    with _refusing(path, lambda holder: Message("is open for writing in {holder}.", holder=holder)):
        connection = connect(path, read_only=True)
    with connection:
        schema.read_format(connection, path)
        yield connection


@contextmanager
def read_published(path: Path) -> Iterator[Reader]:
    """Open the warehouse in today's format. An older file is left as it is, and a copy upgraded."""
    with open_published(path) as connection:
        if schema.read_format(connection, path) == schema.FORMAT_VERSION:
            yield Reader(connection)
            return
        with tempfile.TemporaryDirectory() as folder:
            with refusing_os_errors(folder, is_writing=True):
                copy = shutil.copyfile(path, Path(folder, path.name))
            with closing(connect(copy)) as upgraded:
                schema.upgrade(upgraded, path)
                yield Reader(upgraded)


def pending_changes_path(path: Path) -> Path:
    """Return the path of the warehouse's write-ahead log."""
    return path.with_name(path.name + ".wal")


def recover_pending_changes(path: Path) -> None:
    """Have DuckDB write into the file what an analyst's program left pending when it died."""
    with open_published(path):
        pass

    def cause(holder: Message) -> Message:
        return Message(
            "has changes pending, which cannot be saved while it is open in {holder}.",
            holder=holder,
        )

    with _refusing(path, cause), closing(connect(path)) as connection:
        connection.execute("checkpoint")


def find_holder(path: Path) -> Message:
    """Say who has the file open. DuckDB finds out when it is refused the file for writing."""
    try:
        if path.is_file():
            connect(path).close()
    except duckdb.Error as error:
        return _holder_in(error)
    return Message("another program")


def _holder_in(error: duckdb.Error) -> Message:
    if holder := _HOLDER.search(str(error)):
        program = " ".join(holder[1].split())
        if holder[2]:
            return Message("{program} by user {user}", program=program, user=holder[2])
        return joined([program])
    is_ours = "handle conflict" in str(error)
    return Message("this very program") if is_ours else Message("another program")


@contextmanager
def _refusing(path: Path, cause_when_busy: Callable[[Message], Message]) -> Iterator[None]:
    try:
        yield
    except duckdb.Error as error:
        if _IN_USE.search(str(error)):
            raise BusyError(
                path,
                cause_when_busy(_holder_in(error)),
                Message("Close it there, and try again. Open it read-only when you only query it."),
            ) from error
        raise OutagestatsError(
            path,
            Message("could not be opened: {error}", error=str(error)),
            Message(
                "Check its permissions and the free disk space. If it is damaged, restore it from "
                "a backup; or move it away, to start anew from the files in logs/."
            ),
        ) from error
