"""Writes docs/dictionary.md from the catalogue: `python -m scripts.dictionary`."""

from collections.abc import Iterator
from pathlib import Path

from outagestats.warehouse import catalogue

PAGE = Path(__file__).resolve().parents[1] / "docs" / "dictionary.md"
_SCHEMAS = {
    "marts": "The answers.",
    "core": "The rows that count, typed and classified, and the settings and registers in force.",
    "audit": "What became of each row, and the record of loads, runs and published figures.",
    "raw": "What each file said.",
}


def render() -> str:
    lines = [
        "# Data dictionary",
        "",
        "Generated from [`sql/catalogue/`](../sql/catalogue) by `python -m scripts.dictionary`.",
        "The columns in bold tell a table's rows apart. An unknown value is NULL, never 0.",
    ]
    for schema, meaning in _SCHEMAS.items():
        lines += ["", f"## {schema}", "", meaning]
        for table in catalogue.tables().values():
            if table.name.startswith(f"{schema}."):
                lines += _describe(table)
    return "\n".join(lines) + "\n"


def _describe(table: catalogue.TableSpec) -> Iterator[str]:
    yield from ("", f"### {table.name}", "", table.meaning)
    columns = table.columns
    if table.archive_of:
        yield f"It has the columns of `{table.archive_of}`, and these:"
        columns = columns[len(catalogue.tables()[table.archive_of].columns) :]
    yield from ("", "| Column | Type | Unit | Meaning |", "|---|---|---|---|")
    for column in columns:
        name = f"**`{column.name}`**" if column.name in table.key else f"`{column.name}`"
        yield f"| {name} | {column.type} | {column.unit} | {column.meaning} |"


if __name__ == "__main__":
    PAGE.write_text(render(), encoding="utf-8", newline="\n")
