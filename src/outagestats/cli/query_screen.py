"""The result of a query, as a table."""

import pyarrow as pa

from outagestats.cli import terminal
from outagestats.cli.fitting import Table
from outagestats.language import say
from outagestats.reporting.csv_text import as_text, is_number

_ROWS_SHOWN = 200


def print_table(result: pa.Table) -> None:
    """Print the first rows of a result, and say so if there are more."""
    texts = [at for at, kind in enumerate(result.schema.types) if not is_number(kind)]
    grid = Table(result.column_names, left_aligned=texts)
    columns = [_cells(column.combine_chunks()) for column in result.slice(0, _ROWS_SHOWN).columns]
    for row in zip(*columns, strict=True):
        grid.add_row(*map(terminal.plain, row))
    terminal.show([grid])
    if result.num_rows > _ROWS_SHOWN:
        note = say(
            "The first {shown} of {rows:,} rows. --csv prints them all.",
            shown=_ROWS_SHOWN,
            rows=result.num_rows,
        )
        terminal.console(stderr=True).print(note)


def _cells(column: pa.Array) -> list[str]:
    if pa.types.is_floating(column.type):
        return ["NULL" if value is None else f"{value:.10g}" for value in column.to_pylist()]
    return list(as_text(column).fill_null("NULL").to_pylist())
