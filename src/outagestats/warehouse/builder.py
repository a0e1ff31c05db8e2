"""Fills the draft of a warehouse: rows from DataFrames and from SQL models."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Literal

import pandas as pd
import pyarrow as pa

from outagestats.language.messages import Message, joined
from outagestats.language.stored import from_json, with_stored_messages
from outagestats.warehouse import catalogue, schema
from outagestats.warehouse.connection import connect
from outagestats.warehouse.reader import Reader, read_sql

Watermark = Literal["rows_from", "figures_from"]

# Before any month, and far enough from the calendar's start for a year to be taken off it.
THE_BEGINNING = date(1000, 1, 1)
_MOST_ROWS_SORTED = 1_000_000
# Beside a long log these have millions of rows, which sorting would hold twice.
_LONGEST = (
    *("raw.log_rows", "core.interruptions", "core.failures"),
    *("marts.indices_by_origin", "marts.causes"),
)

_checked_selects: set[str] = set()


class Warehouse(Reader):
    """A warehouse under construction.

    Models in sql/intermediate/ are working tables: they live in memory and are not published.
    """

    def __init__(self, path: Path | None) -> None:
        super().__init__(connect(path))
        # The search path makes `intermediate` ours, even if an analyst has a schema of that name.
        self.execute(
            "create schema memory.intermediate; set search_path = 'main,memory.intermediate'"
        )
        # These two take longer to try than the space that they save is worth.
        self.execute("set disabled_compression_methods = 'fsst,alprd'")
        self._connection.create_function(
            "in_english", _in_english, ["JSON"], "VARCHAR", type="arrow"
        )
        self._is_long = self._is_intact = self._keeps_past = False
        self.renew_from("rows_from", THE_BEGINNING)
        self.renew_from("figures_from", THE_BEGINNING)

    def upgrade(self, place: Path) -> None:
        """Give it every table of today's format. `place` is the file's name in a refusal."""
        schema.upgrade(self._connection, place)

    def begin_run(self, *, is_intact: bool) -> None:
        """Empty what every run rebuilds, noting first what the published figures rested on.

        `is_intact`: the file is just as this code left it.
        """
        self._is_intact = is_intact
        self.build(
            "intermediate.earlier_months",
            "intermediate.earlier_overlaps",
            "intermediate.earlier_totals",
        )
        schema.empty_derived_tables(self._connection, are_intact=is_intact)
        self._reuse_freed_space()

    def count_log_rows(self) -> int:
        """Call it once the logs are in: it also settles whether the longest tables are sorted."""
        log_rows: int = self.value("select count(*) from raw.log_rows")
        self._is_long = log_rows > _MOST_ROWS_SORTED
        return log_rows

    def renew_from(self, watermark: Watermark, month: date) -> None:
        """Give its value to the macro of that name, for the tables that are built next."""
        self.execute(f"set variable {watermark} = date '{month}'")
        self._keeps_past = month > THE_BEGINNING

    def add(self, table: str, rows: pd.DataFrame) -> None:
        """Append `rows` by column name; NaN becomes NULL. A column of Message fills three."""
        if len(rows):
            for column in catalogue.tables()[table].message_columns:
                if rows[column].dtype == object:
                    rows = rows.assign(
                        **{
                            column: [
                                m if isinstance(m, Message) else joined([m]) for m in rows[column]
                            ]
                        }
                    )
                    rows = with_stored_messages(rows, column)
            with self._offering(rows):
                self._insert(table, "from new_rows", is_long=len(rows) > _MOST_ROWS_SORTED)

    def stage(self, table: str, rows: pd.DataFrame) -> None:
        """Make a working table of `rows`."""
        with self._offering(rows):
            self.execute(f"create table {table} as from new_rows")

    def build(self, *models: str) -> None:
        """Run each model, such as `marts.indices` from sql/marts/indices.sql, in order."""
        for model in models:
            select = read_sql(model)
            if model.startswith("intermediate."):
                self.execute(f"create table {model} as {select}")
                continue
            spec = catalogue.tables()[model]
            self._check_columns(spec, select)
            if spec.renewed_where and self._keeps_past:
                self.execute(f"delete from {model} where {spec.renewed_where}")
                select = f"from ({select}\n) where {spec.renewed_where}"
            elif spec.renewed_where:
                schema.recreate(self._connection, spec)
                if self._is_long:
                    self._reuse_freed_space()
            self._insert(model, select, is_long=self._is_long)

    def define(self, *models: str) -> None:
        """Make intermediate models views, where a table would be another copy of every log row.

        A view looks in its own database, so it must write `outages.` before a published table.
        """
        for model in models:
            self.execute(f"create view {model} as {read_sql(model)}")

    def finish(self) -> None:
        """Write everything into the one file. Closing alone would hide a full disk."""
        schema.describe_tables(self._connection, are_intact=self._is_intact)
        self.execute("checkpoint")
        self.close()

    def _check_columns(self, spec: catalogue.TableSpec, select: str) -> None:
        """Inserting by name would fill a forgotten column with NULLs."""
        if select not in _checked_selects:
            produced = set(self._connection.sql(select).columns)
            if odd := produced ^ {column.name for column in spec.columns}:
                raise ValueError(f"{spec.name} and its catalogue entry differ in {odd}")
            _checked_selects.add(select)

    def _reuse_freed_space(self) -> None:
        """So that new rows fill the place of dropped ones, and the file does not double."""
        self.execute("checkpoint")

    @contextmanager
    def _offering(self, rows: pd.DataFrame) -> Iterator[None]:
        self._connection.register("new_rows", pa.Table.from_pandas(rows, preserve_index=False))
        yield
        self._connection.unregister("new_rows")

    def _insert(self, table: str, select: str, *, is_long: bool) -> None:
        key = catalogue.tables()[table].key
        order = "" if is_long and table in _LONGEST else f"order by {', '.join(key)}"
        self.execute(f"insert into {table} by name from ({select}\n) {order}")


def _in_english(messages: pa.ChunkedArray) -> pa.Array:
    """Write out messages that SQL made. Many rows have the same one, which is written once."""
    encoded = messages.combine_chunks().cast(pa.string()).dictionary_encode()
    texts = [str(from_json(message)) for message in encoded.dictionary.to_pylist()]
    return pa.array(texts, pa.string()).take(encoded.indices)
