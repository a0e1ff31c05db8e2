"""Fetches rows from an open warehouse."""

from collections.abc import Collection
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa

from outagestats.common.assets import SQL_DIR
from outagestats.warehouse import catalogue


class Reader:
    """An open warehouse, with the macros of sql/macros/."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection
        # The macros are temporary, so the warehouse does not depend on them.
        for path in sorted((SQL_DIR / "macros").glob("*.sql")):
            connection.execute(path.read_text(encoding="utf-8"))

    def execute(self, sql: str, *parameters: object) -> list[tuple[Any, ...]]:
        """Run a statement, and return its rows."""
        return self._run(sql, parameters).fetchall()

    def value(self, sql: str, *parameters: object) -> Any:
        """Return the one value of a query that gives one."""
        [(value,)] = self.execute(sql, *parameters)
        return value

    def frame(self, sql: str, *parameters: object) -> pd.DataFrame:
        """Return a query's rows as a DataFrame."""
        return self._run(sql, parameters).df()

    def table(self, name: str, where: str = "true", *parameters: object) -> pd.DataFrame:
        """Return rows of a table in the catalogue, in the order of its key."""
        key = ", ".join(catalogue.tables()[name].key)
        return self.frame(f"from {name} where {where} order by {key}", *parameters)

    def arrow(self, sql: str) -> pa.Table:
        """Return a query's rows as an Arrow table."""
        return self._run(sql, ()).to_arrow_table()

    def close(self) -> None:
        """Close the connection."""
        self._connection.close()

    def _run(self, sql: str, parameters: Collection[object]) -> duckdb.DuckDBPyConnection:
        return self._connection.execute(sql, parameters)


def read_sql(name: str) -> str:
    """Return the text of an SQL file: `explain.months` is months.sql below sql/explain/."""
    folder, _, stem = name.partition(".")
    return next((SQL_DIR / folder).rglob(f"{stem}.sql")).read_text(encoding="utf-8")
