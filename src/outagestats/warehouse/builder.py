"""Fills the draft of a warehouse, from SQL models and from DataFrames, in an order that is checked.

A table that this run has not filled yet holds nothing, or the last run's rows. A figure made from
it would look right and be wrong, so reading it is an error.
"""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

import duckdb
import pandas as pd
import pyarrow as pa
from duckdb.func import PythonUDFType

from outagestats.language.stored import from_json, with_stored_messages
from outagestats.warehouse import catalogue, memory, schema
from outagestats.warehouse.connection import connect
from outagestats.warehouse.incremental import DIGEST_MODELS, EVERY_MONTH, IncrementalBuild
from outagestats.warehouse.models import INTERMEDIATE, WATERMARKS, Model, inputs_of, models
from outagestats.warehouse.reader import Reader

_MOST_ROWS_SORTED = 1_000_000
# Beside a long log these have millions of rows, which sorting would hold twice.
_LONGEST = (
    *("raw.log_rows", "raw.other_cells", "core.interruptions", "core.failures"),
    *("marts.indices_by_origin", "marts.causes"),
)

_checked_selects: set[str] = set()


class BuildOrderError(RuntimeError):
    """The steps of a run are in an order that would give wrong figures: a mistake in our code."""


class Warehouse(Reader):
    """A warehouse under construction.

    The tables of the `intermediate` schema live in memory and are not published. Each is built
    when something first reads it. A published table is built only when a step names it.
    """

    def __init__(
        self,
        path: Path | None,
        incremental: IncrementalBuild | None = None,
        *,
        limits_memory: bool = False,
    ) -> None:
        """Open the draft at `path`, or one in memory. `incremental` may keep earlier months."""
        super().__init__(connect(path))
        # The search path makes `intermediate` ours, even if an analyst has a schema of that name.
        # The two compression methods take longer to try than the space that they save is worth.
        self._connection.execute(
            "create schema memory.intermediate; set search_path = 'main,memory.intermediate';"
            "set disabled_compression_methods = 'fsst,alprd'"
        )
        self._connection.create_function(
            "in_english", _in_english, ["json"], "varchar", type=PythonUDFType.ARROW
        )
        self._incremental, self._limits_memory = incremental, limits_memory
        self._is_intact = bool(incremental and incremental.is_intact)
        self._is_long = False
        self._first_months: dict[str, date] = {}
        self._filled: set[str] = set()
        self._read_by: dict[str, str] = {}
        self._callbacks: dict[str, Callable[[], object]] = {}

    def begin(self, place: Path) -> None:
        """Upgrade to today's format, and empty what every run builds again.

        `place` is the file's name in a refusal.
        """
        created = schema.upgrade(self._connection, place)
        self._take_snapshots(schema.derived_tables())
        schema.empty_derived_tables(self._connection, created, are_intact=self._is_intact)
        self._filled.add("audit.format")
        self._reuse_freed_space()

    @contextmanager
    def loading_logs(self) -> Iterator[None]:
        """Leave memory to the logs while they are read, and then prepare for their size."""
        if self._limits_memory:
            memory.limit_for_loading(self._connection)
        yield
        log_rows = self.value("select count(*) from raw.log_rows")
        self._is_long = log_rows > _MOST_ROWS_SORTED
        if self._limits_memory:
            memory.limit_for_building(self._connection, log_rows)

    def build(self, *tables: str) -> None:
        """Fill these tables from their models, each after the tables that it reads.

        Raises:
            BuildOrderError: A model reads a published table that is neither filled nor named here.
        """
        for table in tables:
            self._require(table, "A step", tables)

    def add(self, table: str, rows: pd.DataFrame) -> None:
        """Append rows by column name. NaN becomes NULL.

        A column of Message objects is stored as English text, with its template and arguments.
        """
        self._prepare_to_write(table)
        if len(rows):
            for column in catalogue.tables()[table].message_columns:
                if rows[column].dtype == object:
                    rows = with_stored_messages(rows, column)
            with self._offering(rows):
                self._insert(table, "from new_rows", is_long=len(rows) > _MOST_ROWS_SORTED)
        # A table that also has a model is not whole until that has run.
        if table not in models():
            self._filled.add(table)

    def stage(self, table: str, rows: pd.DataFrame, like: str | None = None) -> None:
        """Make an intermediate table of rows. `like` names a published table with their types."""
        self._prepare_to_write(table)
        with self._offering(rows):
            typed = (
                f"(select {', '.join(rows.columns)} from {like} limit 0) union all " if like else ""
            )
            self._connection.execute(f"create table {table} as {typed}from new_rows")
        self._filled.add(table)

    def leave_empty(self, *tables: str) -> None:
        """Declare that these tables have no rows in this run, so that they may be read."""
        self._filled.update(tables)

    def archive(self, run_id: int) -> None:
        """Copy the marts into the audit.published_* tables.

        Only what changed is written, so that a month's run does not store every year again.
        """
        for archive in catalogue.tables().values():
            if mart := catalogue.tables().get(archive.archive_of or ""):
                self._require(mart.name, archive.name)
                for statement in schema.archiving(mart, archive.name):
                    self.execute(statement, run_id)
                self._filled.add(archive.name)

    def after_filling(self, table: str, callback: Callable[[], object]) -> None:
        """Call `callback` as soon as a model has filled `table`."""
        self._callbacks[table] = callback

    def finish(self) -> None:
        """Write everything into the one file. Closing alone would hide a full disk."""
        if forgotten := [table for table in catalogue.tables() if not self._is_filled(table)]:
            raise BuildOrderError(f"No step of the run fills {', '.join(forgotten)}.")
        schema.describe_tables(self._connection, are_intact=self._is_intact)
        self.execute("checkpoint")
        self.close()

    def _ready_for(self, sql: str) -> duckdb.DuckDBPyConnection:
        for table in inputs_of(sql):
            self._require(table, "A query")
        return self._connection

    def _is_filled(self, table: str) -> bool:
        spec = catalogue.tables().get(table)
        return table in self._filled or bool(spec and spec.is_kept and not spec.archive_of)

    def _require(self, table: str, reader: str, named: Collection[str] = ()) -> None:
        """See that `table` is filled. Only one that is `named` or intermediate is built for it."""
        if table in self._filled:
            return
        if table in WATERMARKS:
            self._set_watermark(table, named)
        elif table in models() and (table in named or table.startswith(INTERMEDIATE)):
            self._build_model(models()[table], named)
        elif not self._is_filled(table):
            raise BuildOrderError(f"{reader} reads {table}, which this run has not filled yet.")

    def _build_model(self, model: Model, named: Collection[str]) -> None:
        for table in model.inputs:
            if model.is_snapshot and table in catalogue.tables():
                if table in self._filled:
                    raise BuildOrderError(f"{model.name} needs {table} as the last run left it.")
            else:
                self._require(table, model.name, named)
                self._read_by[table] = model.name
        if model.name.startswith(INTERMEDIATE):
            kind = "view" if model.is_view else "table"
            self._connection.execute(f"create {kind} {model.name} as {model.select}")
        elif not catalogue.tables()[model.name].is_view:
            self._fill_published(model)
        self._filled.add(model.name)
        if callback := self._callbacks.get(model.name):
            callback()

    def _fill_published(self, model: Model) -> None:
        spec = catalogue.tables()[model.name]
        self._check_columns(spec, model.select)
        if spec.rebuilt_where:
            self._take_snapshots([spec.name])
            [watermark] = (name for name in WATERMARKS if name in spec.rebuilt_where)
            if self._first_months[watermark] > EVERY_MONTH:
                self.execute(f"delete from {spec.name} where {spec.rebuilt_where}")
            else:
                schema.recreate(self._connection, spec.name)
                if self._is_long:
                    self._reuse_freed_space()
        self._insert(spec.name, model.select, is_long=self._is_long)

    def _take_snapshots(self, changing: Collection[str]) -> None:
        for model in models().values():
            if model.is_snapshot and any(table in changing for table in model.inputs):
                self._require(model.name, "A snapshot")

    def _set_watermark(self, watermark: str, named: Collection[str]) -> None:
        first_month = EVERY_MONTH
        if self._incremental:
            self._require(DIGEST_MODELS[watermark], watermark, named)
            digests = self.execute(f"select month, digest from {DIGEST_MODELS[watermark]}")
            first_month = self._incremental.first_changed_month(watermark, dict(digests))
        self.execute(f"set variable {watermark} = date '{first_month}'")
        self._first_months[watermark] = first_month
        self._filled.add(watermark)

    def _prepare_to_write(self, table: str) -> None:
        # The audit tables are a record, which grows until the run ends.
        if table in self._read_by and not table.startswith("audit."):
            raise BuildOrderError(f"{table} is being changed after {self._read_by[table]} read it.")

    def _check_columns(self, spec: catalogue.TableSpec, select: str) -> None:
        """Compare a model's columns with the catalogue's, as a forgotten one would become NULLs."""
        if select not in _checked_selects:
            produced = set(self._connection.sql(select).columns)
            if odd := produced ^ {column.name for column in spec.columns}:
                raise ValueError(f"{spec.name} and its catalogue entry differ in {odd}")
            _checked_selects.add(select)

    def _reuse_freed_space(self) -> None:
        """Let new rows take the place of dropped ones, so that the file does not double."""
        self._connection.execute("checkpoint")

    @contextmanager
    def _offering(self, rows: pd.DataFrame) -> Iterator[None]:
        self._connection.register("new_rows", pa.Table.from_pandas(rows, preserve_index=False))
        yield
        self._connection.unregister("new_rows")

    def _insert(self, table: str, select: str, *, is_long: bool) -> None:
        key = catalogue.tables()[table].key
        order = "" if is_long and table in _LONGEST else f"order by {', '.join(key)}"
        self._connection.execute(f"insert into {table} by name from ({select}\n) {order}")


def _in_english(messages: pa.ChunkedArray) -> pa.Array:
    """Write out messages that SQL made. Many rows have the same one, which is written once."""
    encoded = messages.combine_chunks().cast(pa.string()).dictionary_encode()
    texts = [str(from_json(message)) for message in encoded.dictionary.to_pylist()]
    return pa.array(texts, pa.string()).take(encoded.indices)
