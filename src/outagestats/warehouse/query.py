"""Read-only SQL on a published warehouse."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb
import pyarrow as pa

from outagestats.common.assets import SQL_DIR
from outagestats.common.encoding import open_text
from outagestats.common.errors import OutagestatsError
from outagestats.language import Message, joined
from outagestats.warehouse.published import open_published

if TYPE_CHECKING:
    import pandas as pd

EXAMPLES_DIR = SQL_DIR / "examples"
# DuckDB bars every other file, but would let these write to the warehouse's own.
_FILE_STATEMENTS = ("ATTACH", "DETACH", "COPY", "COPY_DATABASE", "EXPORT")
_ONLY_READS = Message("Queries can only read the warehouse. `show all tables` lists what it holds.")
# The types that a cell of a spreadsheet can hold. Any other is written as DuckDB prints it.
_CELL_TYPES = (
    *("boolean", "varchar", "float", "double", "decimal", "date", "time", "timestamp"),
    *("tinyint", "smallint", "integer", "bigint", "utinyint", "usmallint", "uinteger", "ubigint"),
)
_MOST_DECIMAL_DIGITS = 38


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


def fetch_with_cells(result: duckdb.DuckDBPyRelation) -> tuple["pd.DataFrame", pa.Table]:
    """Return a result as a DataFrame, and as a table whose types a spreadsheet can hold."""
    # Stored first, or a query with no fixed answer would give other rows to each.
    result.query("this_query", "create temp table answer as from this_query")
    stored = result.query("this_query", "from temp.answer")
    assert stored is not None
    columns = [_as_cells(stored, at) for at in range(len(result.columns))]
    return stored.df(), pa.table(columns, result.columns)


def _as_cells(stored: duckdb.DuckDBPyRelation, position: int) -> pa.ChunkedArray:
    kind, column = stored.types[position].id, f"#{position + 1}"

    def fetch(expression: str) -> pa.ChunkedArray:
        return stored.project(expression).to_arrow_table().column(0)

    def holds_for_all(condition: str) -> bool:
        return not stored.filter(f"not ({condition})").limit(1).fetchall()

    if kind.startswith(("date", "timestamp")):
        if holds_for_all(f"isfinite({column})"):
            return fetch(column if kind == "date" else f"{column}::timestamp")
    elif kind in _CELL_TYPES:
        return fetch(column)
    # The sum of a column of integers is a hugeint.
    elif kind in ("hugeint", "uhugeint"):
        if holds_for_all(f"length({column}::varchar) <= {_MOST_DECIMAL_DIGITS}"):
            return fetch(f"{column}::decimal({_MOST_DECIMAL_DIGITS}, 0)")
    # Months have no fixed length.
    elif kind == "interval" and holds_for_all(f"year({column}) = 0 and month({column}) = 0"):
        return fetch(f"epoch_us({column})").cast(pa.duration("us"))
    return fetch(f"{column}::varchar")


def _read_query(path: Path) -> str:
    for candidate in (path, EXAMPLES_DIR / path):
        if candidate.is_file():
            with open_text(candidate, str(path)) as stream:
                return stream.read()
    examples = sorted(example.name for example in EXAMPLES_DIR.glob("*.sql"))
    remedy = Message("Give its path, or one of these: {examples}.", examples=examples)
    raise OutagestatsError(path, Message("is not a file."), remedy)
