"""Works out what each table is made from, for the data dictionary."""

import re
import tomllib
from collections.abc import Collection, Iterator

import networkx as nx

from outagestats.common.assets import ASSET_ROOT, SQL_DIR
from outagestats.warehouse import catalogue
from outagestats.warehouse.models import WATERMARKS, models

PYTHON_TABLES: dict[str, list[str]] = tomllib.loads(
    (SQL_DIR / "catalogue/python_tables.toml").read_text(encoding="utf-8")
)


def inputs(table: str) -> list[str]:
    """Return the tables that this run reads in order to fill one."""
    if model := models().get(table):
        # A snapshot reads published tables as the last run left them.
        ignored = {*WATERMARKS, *(catalogue.tables() if model.is_snapshot else ())}
        return sorted(set(model.inputs) - ignored)
    if table in PYTHON_TABLES:
        return sorted(PYTHON_TABLES[table][1:])
    archive_of = catalogue.tables()[table].archive_of
    return [archive_of] if archive_of else []


def published_inputs(table: str) -> set[str]:
    """Return the nearest published tables that one is made from, through intermediate ones."""
    found = [
        {name} if name in catalogue.tables() else published_inputs(name) for name in inputs(table)
    ]
    return set().union(*found)


def source_path(table: str) -> str | None:
    """Return the path in the repository of the model or the module that fills a table."""
    if table in models():
        return models()[table].path.relative_to(ASSET_ROOT).as_posix()
    return f"src/outagestats/{PYTHON_TABLES[table][0]}" if table in PYTHON_TABLES else None


def grain(table: str) -> str:
    """Return the first sentence of a model's comment, which says what one row is."""
    comment = re.match(r"(--.*\n)*", models()[table].path.read_text(encoding="utf-8"))
    words = " ".join(comment[0].replace("--", " ").split()) if comment else ""
    return re.split(r"(?<=\.) ", words)[0]


def mermaid(tables: Collection[str]) -> Iterator[str]:
    """Draw these published tables. An arrow that other arrows already imply is left out."""
    graph = nx.DiGraph(
        (source, table) for table in catalogue.tables() for source in published_inputs(table)
    )
    arrows = nx.transitive_reduction(nx.transitive_closure_dag(graph).subgraph(tables)).edges
    yield from ("```mermaid", "flowchart LR")
    yield from (f"    {source} --> {table}" for source, table in sorted(arrows))
    yield "```"
