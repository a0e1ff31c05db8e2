"""Opens the published warehouse, and says who is in the way when that fails."""

import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import duckdb

from outagestats.common.errors import BusyError, OutagestatsError, refusing_os_errors
from outagestats.warehouse import schema
from outagestats.warehouse.connection import connect
from outagestats.warehouse.reader import Reader

# DuckDB's words for a file in use: on Linux and macOS, on Windows, and within one process.
_IN_USE = re.compile("Could not set lock|already open in|used by another process|handle conflict")
_HOLDER = re.compile(r"(?:held in|open in)\s+(.*?\(PID \d+\)(?: by user [^\s.]+)?)", re.DOTALL)


@contextmanager
def open_published(path: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """Read-only. While it is open, no other program can open the file for writing."""
    if not path.is_file():
        raise OutagestatsError(path, "does not exist yet.", "Make it with `outagestats run`.")
    with _refusing(path, "is open for writing in {holder}."):
        connection = connect(path, read_only=True)
    with connection:
        schema.read_format(connection, path)
        yield connection


@contextmanager
def read_published(path: Path) -> Iterator[Reader]:
    """The warehouse in today's format. An older file is left as it is, and a copy upgraded."""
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
    return path.with_name(path.name + ".wal")


def recover_pending_changes(path: Path) -> None:
    """Have DuckDB write into the file what an analyst's program left pending when it died."""
    with open_published(path):
        pass
    cause = "has changes pending, which cannot be saved while it is open in {holder}."
    with _refusing(path, cause), closing(connect(path)) as connection:
        connection.execute("checkpoint")


def find_holder(path: Path) -> str:
    """Who has the file open. DuckDB finds out when it is refused the file for writing."""
    try:
        if path.is_file():
            connect(path).close()
    except duckdb.Error as error:
        return _holder_in(error)
    return "another program"


def _holder_in(error: duckdb.Error) -> str:
    if holder := _HOLDER.search(str(error)):
        return " ".join(holder[1].split())
    return "this very program" if "handle conflict" in str(error) else "another program"


@contextmanager
def _refusing(path: Path, cause_when_busy: str) -> Iterator[None]:
    try:
        yield
    except duckdb.Error as error:
        if _IN_USE.search(str(error)):
            raise BusyError(
                path,
                cause_when_busy.format(holder=_holder_in(error)),
                "Close it there, and try again. Open it read-only when you only query it.",
            ) from error
        raise OutagestatsError(
            path,
            f"could not be opened: {error}",
            "Check its permissions and the free disk space. If it is damaged, restore it from a "
            "backup; or move it away, to start anew from the files in logs/.",
        ) from error
