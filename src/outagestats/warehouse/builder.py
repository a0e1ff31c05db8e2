"""Fills the draft of a warehouse: rows from DataFrames and from SQL models."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pyarrow as pa

from outagestats.warehouse import catalogue, schema
from outagestats.warehouse.connection import connect
from outagestats.warehouse.reader import Reader, read_sql

_ROWS_AN_INSERT = 1_000_000


class Warehouse(Reader):
    """A warehouse under construction.

    Models in sql/staging/ are working tables: they live in memory and are not published.
    """

    def __init__(self, path: Path | None) -> None:
        super().__init__(connect(path))
        # The search path makes `staging` ours, even if an analyst has a schema of that name.
        self._connection.execute(
            "create schema memory.staging; set search_path = 'main,memory.staging'"
        )

    def upgrade(self, place: Path) -> None:
        """Give it every table of today's format. `place` is the file's name in a refusal."""
        schema.upgrade(self._connection, place)

    def begin_run(self) -> None:
        """Empty all but the record, noting first what the published figures rested on."""
        self.build("staging.earlier_rows", "staging.earlier_overlaps", "staging.earlier_totals")
        schema.empty_derived_tables(self._connection)

    def add(self, table: str, rows: pd.DataFrame) -> None:
        """Append `rows` by column name; NaN becomes NULL."""
        # In slices, as sorting all of a long log at once would need its memory again.
        for start in range(0, len(rows), _ROWS_AN_INSERT):
            with self._offering(rows.iloc[start : start + _ROWS_AN_INSERT]):
                self._insert(table, "from new_rows")

    def stage(self, table: str, rows: pd.DataFrame) -> None:
        """Make a working table of `rows`."""
        with self._offering(rows):
            self._connection.execute(f"create table {table} as from new_rows")

    def build(self, *models: str) -> None:
        """Run each model, such as `marts.indices` from sql/marts/indices.sql, in order."""
        for model in models:
            select = read_sql(model)
            if model.startswith("staging."):
                self._connection.execute(f"create table {model} as {select}")
                continue
            # Inserting by name would fill a forgotten column with NULLs.
            produced = set(self._connection.sql(select).columns)
            listed = {column.name for column in catalogue.tables()[model].columns}
            if produced != listed:
                raise ValueError(f"{model} and its catalogue entry differ in {produced ^ listed}")
            self._insert(model, select)

    def define(self, *models: str) -> None:
        """Make staging models views, where a table would be another copy of every log row.

        A view looks in its own database, so it must write `outages.` before a published table.
        """
        for model in models:
            self._connection.execute(f"create view {model} as {read_sql(model)}")

    def finish(self) -> None:
        """Write everything into the one file. Closing alone would hide a full disk."""
        schema.describe_tables(self._connection)
        self._connection.execute("checkpoint")
        self.close()

    @contextmanager
    def _offering(self, rows: pd.DataFrame) -> Iterator[None]:
        self._connection.register("new_rows", pa.Table.from_pandas(rows, preserve_index=False))
        yield
        self._connection.unregister("new_rows")

    def _insert(self, table: str, select: str) -> None:
        key = ", ".join(catalogue.tables()[table].key)
        self._connection.execute(f"insert into {table} by name from ({select}\n) order by {key}")
