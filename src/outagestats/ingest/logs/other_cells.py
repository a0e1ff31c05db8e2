"""Keeps the cells of a log that have no column in the warehouse, each under its heading."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from outagestats.ingest.formats.grid import take_rows
from outagestats.ingest.tables.table import Table

# These decide how a row is read, but raw.log_rows has no place for their words.
_READ_BUT_NOT_STORED = ("status", "area", "fault_code")


def other_cells(table: Table, row_ids: pd.Series) -> Iterator[pd.DataFrame]:
    """Yield the rows of raw.other_cells, a column at a time. `row_ids` is by the file's row."""
    headings = table.headings
    read = {at: name for name, at in headings.positions.items() if name in _READ_BUT_NOT_STORED}
    for at in sorted({*headings.unused_positions, *read}):
        # `text` has the cells that a layout fills down.
        cells = take_rows(table.text[read[at]] if at in read else table.cells_at(at), row_ids.index)
        filled = take_rows(cells, cells.index[cells.notna()])
        if len(filled):
            heading = pd.Index([headings.index.names[at] or f"#{at + 1}"])
            yield pd.DataFrame(
                {
                    "row_id": take_rows(row_ids, filled.index),
                    "heading": pd.Categorical.from_codes(np.zeros(len(filled), np.int8), heading),
                    "cell": filled,
                }
            )
