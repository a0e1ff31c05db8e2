"""A file as a rectangle of text cells, before anything is known of its meaning."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

_INVISIBLE = "\u200b\ufeff"
# Whitespace to trim, with the no-break space that web pages leave in pasted cells.
_BLANKS = " \t\r\n\v\f\u00a0\u202f" + _INVISIBLE


@dataclass(frozen=True)
class Grid:
    """One sheet, or a whole CSV or Parquet file.

    Attributes:
        text: Trimmed cells, blank ones missing. Rows are numbered from 1, as Excel does.
        is_typed: Cells that the file stored as numbers or dates. Their text is our own
            spelling (decimal point, ISO), so it says nothing of the user's conventions.
        encoding: Of a text file; None for the other formats.
    """

    file: str
    sheet: str | None
    text: pd.DataFrame
    is_typed: pd.DataFrame
    encoding: str | None = None

    def place(self, row: int | None = None) -> str:
        return describe_place(self.file, self.sheet, row)


def describe_place(file: str, sheet: object, row: int | None = None) -> str:
    sheet_part = f", sheet '{sheet}'" if isinstance(sheet, str) else ""
    return file + sheet_part + (f", row {row}" if row else "")


def make_grid(
    file: str,
    columns: list[pa.Array],
    *,
    sheet: str | None = None,
    is_typed: NDArray[np.bool_] | None = None,
    encoding: str | None = None,
) -> Grid:
    text = pd.DataFrame({number: _trim(column) for number, column in enumerate(columns)})
    text.index = pd.RangeIndex(1, len(text) + 1)
    flags = np.zeros(text.shape, dtype=bool) if is_typed is None else is_typed
    return Grid(file, sheet, text, pd.DataFrame(flags, index=text.index), encoding)


def _trim(column: pa.Array) -> pd.Series:
    trimmed = pc.utf8_trim(column.cast(pa.large_string()), _BLANKS)
    return pd.Series(pc.if_else(pc.equal(trimmed, ""), None, trimmed), dtype="str")
