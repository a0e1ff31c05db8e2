"""Writes docs/dictionary.md from the catalogue and the models: `python -m scripts.dictionary`."""

from collections.abc import Iterator
from pathlib import Path

from outagestats.warehouse import catalogue
from outagestats.warehouse.models import INTERMEDIATE, models
from scripts import lineage

PAGE = Path(__file__).resolve().parents[1] / "docs" / "dictionary.md"
_SCHEMAS = {
    "marts": "The answers.",
    "core": "The rows that count, typed and classified, and the settings and registers in force.",
    "audit": "What became of each row, and the record of loads, runs and published figures.",
    "raw": "What each file said.",
}
_DRAWN = ("raw.log_rows", "raw.feeders", "raw.equipment", "audit.left_out_rows")


def render() -> str:
    """Return the text of the page."""
    lines = [
        "# Data dictionary",
        "",
        "Generated from [`sql/`](../sql) by `python -m scripts.dictionary`.",
        "The columns in bold tell a table's rows apart. An unknown value is NULL, never 0.",
        "",
        "## Lineage",
        "",
        "An arrow goes from a table to one that is made from it, unless other arrows already lead",
        "there. The diagram has the way from the logs to the marts; each table below lists all",
        "the published tables that it is made from.",
        "",
        *lineage.mermaid(
            [
                *_DRAWN,
                *(name for name in catalogue.tables() if name.startswith(("core.", "marts."))),
            ]
        ),
    ]
    for schema, meaning in _SCHEMAS.items():
        lines += ["", f"## {schema}", "", meaning]
        for table in catalogue.tables().values():
            if table.name.startswith(f"{schema}."):
                lines += _describe(table)
    lines += _describe_intermediate()
    return "\n".join(lines) + "\n"


def _describe(table: catalogue.TableSpec) -> Iterator[str]:
    yield from ("", f"### {table.name}", "", table.meaning)
    columns = table.columns
    if table.archive_of:
        yield f"It has the columns of `{table.archive_of}`, and these:"
        columns = columns[len(catalogue.tables()[table.archive_of].columns) :]
    if path := lineage.source_path(table.name):
        sources = ", ".join(f"`{name}`" for name in sorted(lineage.published_inputs(table.name)))
        yield from ("", f"Made from {sources or 'the inputs of the run'}, by {_link(path)}.")
    elif table.archive_of:
        yield from ("", f"Made from `{table.archive_of}`.")
    else:
        yield from ("", "Made from the input files.")
    yield from ("", "| Column | Type | Unit | Meaning |", "|---|---|---|---|")
    for column in columns:
        name = f"**`{column.name}`**" if column.name in table.key else f"`{column.name}`"
        yield f"| {name} | {column.type} | {column.unit} | {column.meaning} |"


def _describe_intermediate() -> Iterator[str]:
    yield from ("", f"## {INTERMEDIATE}", "")
    yield "Working tables, which exist only during a run. They are not published, and may change."
    yield from ("", "| Table | Is | Made from |", "|---|---|---|")
    names = [name for name in (*models(), *lineage.PYTHON_TABLES) if name.startswith(INTERMEDIATE)]
    for name in names:
        model = models().get(name)
        sources = ", ".join(f"`{source}`" for source in lineage.inputs(name))
        if model and model.is_snapshot:
            sources = "The last run's tables"
        link = f"[`{name.partition('.')[2]}`](../{lineage.source_path(name)})"
        meaning = lineage.grain(name) if model else "Filled by Python."
        yield f"| {link} | {meaning} | {sources.replace(f'{INTERMEDIATE}.', '')} |"


def _link(path: str) -> str:
    return f"[`{path.removeprefix('src/outagestats/')}`](../{path})"


if __name__ == "__main__":
    PAGE.write_text(render(), encoding="utf-8", newline="\n")
