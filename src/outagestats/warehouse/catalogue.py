"""The tables and columns of sql/catalogue/, from which the DDL and the comments come."""

import tomllib
from dataclasses import dataclass
from functools import cache
from typing import Any

from outagestats.common.assets import SQL_DIR
from outagestats.language.stored import stored_columns

SCHEMAS = ("raw", "core", "marts", "audit")


@dataclass(frozen=True)
class Column:
    """One column of a table."""

    name: str
    type: str
    unit: str
    meaning: str

    @property
    def comment(self) -> str:
        """The text of the column's comment in DuckDB."""
        return f"{self.meaning} [{self.unit}]" if self.unit else self.meaning


@dataclass(frozen=True)
class TableSpec:
    """One table.

    Attributes:
        is_kept: Its rows outlast a run. The other tables are rebuilt by each.
        rebuilt_where: The rows that a run builds again, if it may keep the others.
        archive_of: The mart whose every published row it keeps.
        is_view: It is stored as its model's query, because its rows would be too many.
    """

    name: str
    meaning: str
    key: list[str]
    columns: list[Column]
    is_kept: bool = False
    rebuilt_where: str | None = None
    archive_of: str | None = None
    is_view: bool = False

    @property
    def message_columns(self) -> list[str]:
        """The columns of English text that have their template and arguments beside them."""
        names = [column.name for column in self.columns]
        return [name for name in names if f"{name}_template" in names]

    @property
    def shown_columns(self) -> list[Column]:
        """The columns for people to read: all but the templates and arguments of messages."""
        hidden = [name for column in self.message_columns for name in stored_columns(column)]
        return [column for column in self.columns if column.name not in hidden]


@cache
def tables() -> dict[str, TableSpec]:
    """Return every published table, by its qualified name, such as `marts.indices`."""
    columns = {
        key: Column(key.rpartition(".")[2], *facts) for key, facts in _read("columns").items()
    }
    entries = _read("tables")
    specs = {}
    for name, entry in entries.items():
        if mart := entries.get(entry.get("archive_of")):
            entry |= {
                "is_kept": True,
                "key": ["run_id", *mart["key"]],
                "columns": [*mart["columns"], "run_id", "ended_run_id"],
            }
        specs[name] = TableSpec(name, **entry | {"columns": [columns[c] for c in entry["columns"]]})
    return specs


@cache
def column_types() -> dict[str, str]:
    """Return the SQL type of each column, by its name."""
    return {name: facts[0] for name, facts in _read("columns").items()}


def _read(name: str) -> dict[str, Any]:
    return tomllib.loads((SQL_DIR / "catalogue" / f"{name}.toml").read_text(encoding="utf-8"))
