"""Fetches rows from an open warehouse."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa

from outagestats.common.assets import SQL_DIR
from outagestats.warehouse import catalogue

_AS_IN_PANDAS: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(("double", "varchar"), lambda value: math.nan if value is None else value),
    **dict.fromkeys(("date", "timestamp"), lru_cache(maxsize=1024)(pd.Timestamp)),
}


class Reader:
    """An open warehouse, with the macros of sql/macros/."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection
        # The macros are temporary, so the warehouse does not depend on them.
        for path in sorted((SQL_DIR / "macros").glob("*.sql")):
            connection.execute(path.read_text(encoding="utf-8"))

    def execute(self, sql: str, *parameters: object) -> list[tuple[Any, ...]]:
        """Run a statement, and return its rows."""
        return self._ready_for(sql).execute(sql, parameters).fetchall()

    def value(self, sql: str, *parameters: object) -> Any:
        """Return the one value of a query that gives one."""
        [(value,)] = self.execute(sql, *parameters)
        return value

    def records(self, sql: str, *parameters: object) -> list[dict[Any, Any]]:
        """Return a query's rows as plain Python values, by column name."""
        result = self._ready_for(sql).execute(sql, parameters)
        names = [name for name, *_ in result.description]
        return [dict(zip(names, row, strict=True)) for row in result.fetchall()]

    def frame(self, sql: str, *parameters: object) -> pd.DataFrame:
        """Return a query's rows as a DataFrame."""
        return self._ready_for(sql).execute(sql, parameters).df()

    def table(self, name: str, where: str = "true", *parameters: object) -> pd.DataFrame:
        """Return rows of a table in the catalogue, in the order of its key."""
        return self.frame(_in_key_order(name, where), *parameters)

    def rows(self, name: str, where: str = "true", *parameters: object) -> list[dict[Any, Any]]:
        """Return what `table(...).to_dict("records")` would, in a third of the time."""
        rows = self.records(_in_key_order(name, where), *parameters)
        for column in catalogue.tables()[name].columns:
            if as_in_pandas := _AS_IN_PANDAS.get(column.type):
                for row in rows:
                    row[column.name] = as_in_pandas(row[column.name])
        return rows

    def arrow(self, sql: str) -> pa.Table:
        """Return a query's rows as an Arrow table."""
        return self._ready_for(sql).sql(sql).to_arrow_table()

    def close(self) -> None:
        """Close the connection."""
        self._connection.close()

    def _ready_for(self, sql: str) -> duckdb.DuckDBPyConnection:
        """Return the connection. A draft first sees that what `sql` reads is filled."""
        return self._connection


def _in_key_order(name: str, where: str) -> str:
    return f"from {name} where {where} order by {', '.join(catalogue.tables()[name].key)}"


def read_sql(name: str) -> str:
    """Return the text of an SQL file: `explain.months` is sql/explain/months.sql."""
    return (SQL_DIR / f"{name.replace('.', '/')}.sql").read_text(encoding="utf-8")
