"""The tables and columns of sql/catalogue/, from which the DDL and the comments come."""

import tomllib
from dataclasses import dataclass
from functools import cache
from typing import Any

from outagestats.assets import SQL_DIR

SCHEMAS = ("raw", "core", "marts", "audit")


@dataclass(frozen=True)
class Column:
    name: str
    type: str
    unit: str
    meaning: str

    @property
    def comment(self) -> str:
        return f"{self.meaning} [{self.unit}]" if self.unit else self.meaning


@dataclass(frozen=True)
class TableSpec:
    name: str
    meaning: str
    key: list[str]
    columns: list[Column]


@cache
def tables() -> dict[str, TableSpec]:
    """By qualified name, such as `marts.indices`."""
    columns = {name: Column(name, *facts) for name, facts in _read("columns").items()}
    return {
        name: TableSpec(name, spec["meaning"], spec["key"], [columns[c] for c in spec["columns"]])
        for name, spec in _read("tables").items()
    }


def _read(name: str) -> dict[str, Any]:
    return tomllib.loads((SQL_DIR / "catalogue" / f"{name}.toml").read_text(encoding="utf-8"))
