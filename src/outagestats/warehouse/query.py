"""Read-only SQL on a published warehouse."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from outagestats.errors import OutagestatsError
from outagestats.warehouse.connection import connect


@contextmanager
def open_query(path: Path, sql: str) -> Iterator[duckdb.DuckDBPyRelation]:
    """The result of `sql`, for the caller to fetch in the form that it wants."""
    if not path.is_file():
        raise OutagestatsError(path, "does not exist yet.", "Make it with `outagestats run`.")
    try:
        connection = connect(path, read_only=True)
    except duckdb.Error as error:
        raise OutagestatsError(
            path,
            f"could not be opened: {error}",
            "Close any program that has it open for writing. If it is damaged, run again.",
        ) from error
    with connection:
        try:
            result = connection.sql(sql)
            if result is None:
                raise OutagestatsError("SQL", "returns no table.", "End it with a SELECT.")
            yield result
        except duckdb.Error as error:
            raise OutagestatsError(
                "SQL",
                str(error),
                "Queries can only read the warehouse. `show all tables` lists what it holds.",
            ) from error
