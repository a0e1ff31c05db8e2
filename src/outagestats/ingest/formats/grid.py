"""A file as a rectangle of text cells, before anything is known of its meaning."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from outagestats.ingest.formats import limits

# First row, first column, last row and last column, each counted from 0.
Merge = tuple[int, int, int, int]
Rows = TypeVar("Rows", pd.Series, pd.DataFrame)

_BLANKS = " \t\r\n\v\f"
_INVISIBLE = "\0\x1a\u00ad\u200b\u200e\u200f\u202a\u202c\u2060\ufeff"
_ODD_SPACES = "\u00a0\u2007\u2009\u202f\u3000"
_TIDYING = str.maketrans(_ODD_SPACES, " " * len(_ODD_SPACES), _INVISIBLE)
_NEEDS_TIDYING = rf"""[{_INVISIBLE}{_ODD_SPACES}\x{{300}}-\x{{36f}}]|^\s*(?:="|'[\d=+\-@])"""
# The two ways to make Excel keep a cell as text: ="0321" and '0321.
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'([\d=+\-@].*)""", re.DOTALL)


@dataclass(frozen=True)
class Lines:
    """What only a delimited text file has.

    Attributes:
        cell_counts: For each row of the grid, how many cells its line has.
        ends_mid_line: The last line has no line end.
    """

    delimiter: str
    cell_counts: pd.Series
    ends_mid_line: bool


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
    merges: Sequence[Merge] = ()
    encoding: str | None = None
    lines: Lines | None = None

    def place(self, row: int | None = None) -> str:
        return describe_place(self.file, self.sheet, row)

    def rows(self, labels: pd.Index) -> list[list[str]]:
        """These rows as lists, with "" for a blank cell."""
        return list(self.text.loc[labels].fillna("").to_numpy().tolist())


def take_rows(table: Rows, labels: pd.Index) -> Rows:
    """`table.loc[labels]`, but with no copy when the rows follow one another."""
    if len(labels) and labels.is_monotonic_increasing and labels.is_unique:
        span = table.loc[labels[0] : labels[-1]]
        if len(span) == len(labels):
            return span
    return table.loc[labels]


def describe_place(file: str, sheet: object, row: int | None = None) -> str:
    sheet_part = f", sheet '{sheet}'" if isinstance(sheet, str) else ""
    return file + sheet_part + (f", row {row}" if row else "")


def make_grid(
    file: str,
    columns: list[pa.Array],
    *,
    sheet: str | None = None,
    is_typed: NDArray[np.bool_] | None = None,
) -> Grid:
    """Empties `columns` as it goes, so that a large file is not held twice."""
    cells = []
    while columns:
        column = columns.pop(0).cast(pa.large_string())
        row = pc.index(pc.greater(pc.utf8_length(column), limits.MOST_CELL_CHARACTERS), True)
        if row.as_py() >= 0:
            raise limits.cell_too_long(describe_place(file, sheet, row.as_py() + 1))
        cells.append(_tidy(column))
        del column
        pa.default_memory_pool().release_unused()
    while cells and cells[-1].isna().all():
        cells.pop()
    text = pd.DataFrame(dict(enumerate(cells)), copy=False)
    text.index = pd.RangeIndex(1, len(text) + 1)
    flags = np.zeros(text.shape, bool) if is_typed is None else is_typed[: len(text), : len(cells)]
    return Grid(file, sheet, text, pd.DataFrame(flags, index=text.index, copy=False))


def _tidy(column: pa.Array) -> pd.Series:
    if isinstance(column, pa.ChunkedArray):
        column = column.combine_chunks()
    is_untidy = pc.match_substring_regex(column, _NEEDS_TIDYING).fill_null(False)
    if pc.any(is_untidy).as_py():
        untidy = column.filter(is_untidy).dictionary_encode()
        tidied = pa.array(map(_tidy_cell, untidy.dictionary.to_pylist()), pa.large_string())
        column = pc.replace_with_mask(column, is_untidy, tidied.take(untidy.indices))
    trimmed = pc.ascii_trim(column, _BLANKS)
    return pd.Series(pc.if_else(pc.equal(trimmed, ""), None, trimmed), dtype="str")


def _tidy_cell(cell: str) -> str:
    cell = unicodedata.normalize("NFC", cell.translate(_TIDYING)).strip()
    kept = _KEPT_AS_TEXT.fullmatch(cell)
    return (kept[1] or kept[2] or "") if kept else cell
