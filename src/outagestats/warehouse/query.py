"""Read-only SQL on a published warehouse."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from outagestats.common.assets import SQL_DIR
from outagestats.common.encoding import open_text
from outagestats.common.errors import OutagestatsError
from outagestats.language import Message, joined
from outagestats.warehouse.published import open_published

EXAMPLES_DIR = SQL_DIR / "examples"
# DuckDB bars every other file, but would let these write to the warehouse's own.
_FILE_STATEMENTS = ("ATTACH", "DETACH", "COPY", "COPY_DATABASE", "EXPORT")
_ONLY_READS = Message("Queries can only read the warehouse. `show all tables` lists what it holds.")


@contextmanager
def open_query(path: Path, sql: str) -> Iterator[duckdb.DuckDBPyRelation]:
    """Run `sql` and yield its result, for the caller to fetch in the form that it wants.

    `sql` is a query, the path of a .sql file, or the name of one in sql/examples/.
    """
    if sql.lower().endswith(".sql") and "\n" not in sql:
        sql = _read_query(Path(sql))
    with open_published(path) as connection:
        try:
            for statement in connection.extract_statements(sql):
                if statement.type.name in _FILE_STATEMENTS:
                    cause = Message("uses {statement}.", statement=statement.type.name)
                    raise OutagestatsError("SQL", cause, _ONLY_READS)
            result = connection.sql(sql)
            if result is None:
                raise OutagestatsError(
                    "SQL", Message("returns no table."), Message("End it with a SELECT.")
                )
            yield result
        except duckdb.Error as error:
            raise OutagestatsError("SQL", joined([str(error)]), _ONLY_READS) from error


def _read_query(path: Path) -> str:
    for candidate in (path, EXAMPLES_DIR / path):
        if candidate.is_file():
            with open_text(candidate, str(path)) as stream:
                return stream.read()
    examples = sorted(example.name for example in EXAMPLES_DIR.glob("*.sql"))
    remedy = Message("Give its path, or one of these: {examples}.", examples=examples)
    raise OutagestatsError(path, Message("is not a file."), remedy)
