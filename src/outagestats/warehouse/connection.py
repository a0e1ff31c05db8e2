"""Opens DuckDB, always offline, and words its failures."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from outagestats.common.errors import FailureError
from outagestats.language import Message

DUCKDB_VERSION = duckdb.__version__
_OFFLINE = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "allow_community_extensions": False,
}
# DuckDB 2 writes a format that 1.x cannot open, unless told otherwise.
_STORAGE_VERSION = "v1.0.0"


def connect(path: Path | None, *, read_only: bool = False) -> duckdb.DuckDBPyConnection:
    """Open `path`, or memory. A read-only connection can touch no other file either.

    The file is attached to an instance of our own. Connecting to it would share the instance of
    a notebook in this process, with its settings and, after a run, its outdated rows.
    """
    connection = duckdb.connect(
        ":memory:", config={**_OFFLINE, "storage_compatibility_version": _STORAGE_VERSION}
    )
    try:
        connection.execute("set enable_progress_bar = false")
        file = str(path.resolve()) if path else ":memory:"
        if path:
            connection.execute(f"set temp_directory = {literal(file + '.tmp')}")
        # Analysts' views may name the database, which DuckDB calls after the file.
        options = f"type duckdb, read_only {read_only}"
        connection.execute(f"attach {literal(file)} as outages ({options}); use outages.main")
        if read_only:
            connection.execute("set enable_external_access = false")
    except BaseException:
        connection.close()
        raise
    return connection


def literal(text: str) -> str:
    """Quote text as an SQL string, for the statements that take no parameters."""
    return "'" + text.replace("'", "''") + "'"


@contextmanager
def refusing_database_errors(place: Path) -> Iterator[None]:
    """Turn a failure of DuckDB into a refusal about `place`."""
    try:
        yield
    except (duckdb.OperationalError, duckdb.FatalException, MemoryError) as error:
        raise FailureError(
            place,
            Message("could not be processed ({error}).", error=str(error)),
            Message("Free some disk space and memory, and try again."),
        ) from error
    except duckdb.Error as error:
        raise FailureError(
            place,
            Message("could not be processed ({error}).", error=str(error)),
            Message(
                "If one of outagestats' own tables was altered, undo that or restore a backup. "
                "Otherwise this is a fault in outagestats: please report it."
            ),
        ) from error
