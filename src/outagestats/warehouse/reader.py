"""Fetches rows from an open warehouse."""

from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa

from outagestats.common.assets import SQL_DIR
from outagestats.warehouse import catalogue


class Reader:
    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection
        # The macros are temporary, so the warehouse does not depend on them.
        for path in sorted((SQL_DIR / "macros").glob("*.sql")):
            connection.execute(path.read_text(encoding="utf-8"))

    def execute(self, sql: str, *parameters: object) -> list[tuple[Any, ...]]:
        return self._connection.execute(sql, parameters).fetchall()

    def value(self, sql: str, *parameters: object) -> Any:
        """The one value of a query that gives one."""
        [(value,)] = self.execute(sql, *parameters)
        return value

    def frame(self, sql: str, *parameters: object) -> pd.DataFrame:
        return self._connection.execute(sql, parameters).df()

    def table(self, name: str, where: str = "true", *parameters: object) -> pd.DataFrame:
        """Rows of a table in the catalogue, in the order of its key."""
        key = ", ".join(catalogue.tables()[name].key)
        return self.frame(f"from {name} where {where} order by {key}", *parameters)

    def arrow(self, sql: str) -> pa.Table:
        return self._connection.sql(sql).to_arrow_table()

    def close(self) -> None:
        self._connection.close()


def read_sql(name: str) -> str:
    """`marts.indices` is the file sql/marts/indices.sql."""
    folder, _, stem = name.rpartition(".")
    return next((SQL_DIR / folder).rglob(f"{stem}.sql")).read_text(encoding="utf-8")
