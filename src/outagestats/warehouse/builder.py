"""Fills a new warehouse: tables from the catalogue, rows from DataFrames and SQL models."""

from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from outagestats.assets import SQL_DIR
from outagestats.warehouse import catalogue
from outagestats.warehouse.connection import connect

_ROWS_AN_INSERT = 1_000_000


class Warehouse:
    """A warehouse under construction, with every table in place and empty.

    Models in sql/staging/ are working tables: they live in memory and are not published.
    """

    def __init__(self, path: Path | None) -> None:
        self._connection = connect(path)
        self._connection.execute("attach ':memory:' as staging")
        self._connection.execute((SQL_DIR / "macros.sql").read_text(encoding="utf-8"))
        statements = [f"create schema {schema}" for schema in catalogue.SCHEMAS]
        for table in catalogue.tables().values():
            statements += _definition(table)
        self._connection.execute(";".join(["begin", *statements, "commit"]))

    def add(self, table: str, rows: pd.DataFrame) -> None:
        """Append `rows` by column name; NaN becomes NULL."""
        # In slices, as sorting all of a long log at once would need its memory again.
        for start in range(0, len(rows), _ROWS_AN_INSERT):
            batch = rows.iloc[start : start + _ROWS_AN_INSERT]
            self._connection.register("new_rows", pa.Table.from_pandas(batch, preserve_index=False))
            self._insert(table, "from new_rows")
            self._connection.unregister("new_rows")

    def build(self, *models: str) -> None:
        """Run each model, such as `marts.indices` from sql/marts/indices.sql, in order."""
        for model in models:
            schema, name = model.split(".")
            select = (SQL_DIR / schema / f"{name}.sql").read_text(encoding="utf-8")
            if schema == "staging":
                self._connection.execute(f"create table {model} as {select}")
                continue
            # Inserting by name would fill a forgotten column with NULLs.
            produced = set(self._connection.sql(select).columns)
            listed = {column.name for column in catalogue.tables()[model].columns}
            if produced != listed:
                raise ValueError(f"{model} and its catalogue entry differ in {produced ^ listed}")
            self._insert(model, select)

    def execute(self, sql: str, *parameters: object) -> list[tuple[Any, ...]]:
        return self._connection.execute(sql, parameters).fetchall()

    def frame(self, sql: str, *parameters: object) -> pd.DataFrame:
        return self._connection.execute(sql, parameters).df()

    def arrow(self, sql: str) -> pa.Table:
        return self._connection.sql(sql).to_arrow_table()

    def finish(self) -> None:
        """Write everything into the one file. Closing alone would hide a full disk."""
        self._connection.execute("checkpoint")
        self.close()

    def close(self) -> None:
        self._connection.close()

    def _insert(self, table: str, select: str) -> None:
        key = ", ".join(catalogue.tables()[table].key)
        self._connection.execute(f"insert into {table} by name from ({select}\n) order by {key}")


def _definition(table: catalogue.TableSpec) -> list[str]:
    def literal(text: str) -> str:
        return "'" + text.replace("'", "''") + "'"

    columns = ", ".join(f'"{column.name}" {column.type}' for column in table.columns)
    return [
        f"create table {table.name} ({columns})",
        f"comment on table {table.name} is {literal(table.meaning)}",
        *(
            f'comment on column {table.name}."{column.name}" is {literal(column.comment)}'
            for column in table.columns
        ),
    ]
