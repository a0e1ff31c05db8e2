"""Limits DuckDB's memory. Left alone, it keeps every block that it has touched.

The limit only saves memory: a run that exceeds it starts again without one. It cannot go on,
because some statements cannot spill to disk, and some of those failures are fatal to the database.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

import duckdb

Result = TypeVar("Result")

# While rows go in, the log that was read has most of the memory. With less, one thread would write.
_LOADING_MIB_PER_THREAD = 192
_BUILDING_MIB_PER_THREAD = 256
_BYTES_PER_LOG_ROW = 128
_EMPTIED_MIB = 32
_OUT_OF_MEMORY = re.compile(r"out of memory|could not allocate|failed to (allocate|pin)", re.I)


def retry_without_limit(attempt: Callable[[bool], Result]) -> Result:
    """Call `attempt(True)`, with the limit; and if DuckDB runs out of memory, `attempt(False)`."""
    try:
        return attempt(True)
    except duckdb.Error as error:
        if not _OUT_OF_MEMORY.search(str(error)):
            raise
    return attempt(False)


def limit_for_loading(connection: duckdb.DuckDBPyConnection) -> None:
    """Free what DuckDB holds, and give it just enough to take rows in."""
    _set_limit(connection, _EMPTIED_MIB)
    _set_limit(connection, _threads(connection) * _LOADING_MIB_PER_THREAD)


def limit_for_building(connection: duckdb.DuckDBPyConnection, log_rows: int) -> None:
    """Give DuckDB enough to build the tables from that many rows."""
    for_rows_mib = log_rows * _BYTES_PER_LOG_ROW // 2**20
    _set_limit(connection, _threads(connection) * _BUILDING_MIB_PER_THREAD + for_rows_mib)


def _threads(connection: duckdb.DuckDBPyConnection) -> int:
    [(threads,)] = connection.execute("select current_setting('threads')").fetchall()
    return int(threads)


def _set_limit(connection: duckdb.DuckDBPyConnection, limit_mib: int) -> None:
    # DuckDB frees what is over the limit at once, and refuses a limit that it cannot get under.
    with suppress(duckdb.OutOfMemoryException):
        connection.execute(f"set memory_limit = '{limit_mib}MiB'")
