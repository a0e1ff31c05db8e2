"""The SQL models, and the tables that each one reads.

A model is a file with one SELECT, which fills the table of its name: sql/marts/indices.sql fills
`marts.indices`, and sql/intermediate/SUBJECT/stages.sql fills `intermediate.stages`. What it reads
is found by DuckDB's own parser, so no list of inputs or of their order is kept by hand.
"""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import duckdb

from outagestats.common.assets import SQL_DIR
from outagestats.warehouse import catalogue
from outagestats.warehouse.connection import connect

INTERMEDIATE = "intermediate"
# The macros that give the first month that a run builds. See incremental.py.
WATERMARKS = ("rows_from", "figures_from")


@dataclass(frozen=True)
class Model:
    """One SQL file."""

    name: str
    path: Path

    @property
    def select(self) -> str:
        """The model's query. Of a long table, it gives only the rows that a run builds again."""
        spec = catalogue.tables().get(self.name)
        text = _read(self.path)
        return (
            f"from ({text}\n) where {spec.rebuilt_where}" if spec and spec.rebuilt_where else text
        )

    @property
    def inputs(self) -> tuple[str, ...]:
        """The tables and the watermarks that it reads."""
        return inputs_of(self.select)

    @property
    def is_view(self) -> bool:
        """Whether it asks to be a view, because a table would copy every log row again."""
        return "\n-- materialized: view\n" in _read(self.path)

    @property
    def is_snapshot(self) -> bool:
        """Whether it copies tables as the last run left them, just before this run changes them."""
        return self.name.startswith(f"{INTERMEDIATE}.earlier_")


@cache
def models() -> dict[str, Model]:
    """Return every model, by the name of its table."""
    paths = {
        f"{schema}.{path.stem}": path
        for schema in (*catalogue.SCHEMAS, INTERMEDIATE)
        for path in sorted((SQL_DIR / schema).rglob("*.sql"))
    }
    return {name: Model(name, path) for name, path in paths.items()}


@cache
def inputs_of(sql: str) -> tuple[str, ...]:
    """Return the tables and the watermarks that a SELECT reads. Other statements give none."""
    names = []

    def note(node: dict[str, Any]) -> None:
        # A name with no schema is one of the query's own CTEs.
        if node.get("type") == "BASE_TABLE" and node.get("schema_name"):
            names.append(f"{node['schema_name']}.{node['table_name']}")
        elif node.get("function_name") in WATERMARKS:
            names.append(node["function_name"])

    with _parser().cursor() as cursor:
        [(tree,)] = cursor.execute("select json_serialize_sql(?)", [sql]).fetchall()
    json.loads(tree, object_hook=note)
    return tuple(dict.fromkeys(names))


@cache
def _parser() -> duckdb.DuckDBPyConnection:
    return connect(None)


@cache
def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")
