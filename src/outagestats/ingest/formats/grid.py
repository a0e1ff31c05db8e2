"""Holds a file as a rectangle of text cells, before anything is known of their meaning."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from outagestats.common.quantities import Mask
from outagestats.common.threads import map_if_long
from outagestats.ingest.folding import repair_accents
from outagestats.ingest.formats import limits
from outagestats.language import Message, place

# First row, first column, last row and last column, each counted from 0.
Merge = tuple[int, int, int, int]
Rows = TypeVar("Rows", pd.Series, pd.DataFrame)

_ROWS_PER_PIECE = 2**17
_BLANKS = " \t\r\n\v\f"
_INVISIBLE = "\0\x1a\u00ad\u200b\u200e\u200f\u202a\u202c\u2060\ufeff"
_ODD_SPACES = "\u00a0\u2007\u2009\u202f\u3000"
_CLEANING = str.maketrans(_ODD_SPACES, " " * len(_ODD_SPACES), _INVISIBLE)
_NEEDS_CLEANING = rf"""[{_INVISIBLE}{_ODD_SPACES}\x{{300}}-\x{{36f}}]|^\s*(?:="|'[\d=+\-@])"""
# The first byte, in UTF-8, of everything that _NEEDS_CLEANING looks for.
_SUSPECT_BYTES = {letter.encode()[0] for letter in f"{_INVISIBLE}{_ODD_SPACES}\u0300\u036f\"'"}
# The two ways to make Excel keep a cell as text: ="0321" and '0321.
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'([\d=+\-@].*)""", re.DOTALL)


@dataclass(frozen=True)
class Lines:
    """The facts about a delimited text file's lines, which other formats do not have.

    Attributes:
        cell_counts: For each row of the grid, how many cells its line has.
        ends_mid_line: The last line has no line end.
        rows_holding_rows: The rows with a quoted cell whose lines look like further rows.
    """

    delimiter: str
    cell_counts: pd.Series
    ends_mid_line: bool
    rows_holding_rows: Sequence[int] = ()


@dataclass(frozen=True)
class Grid:
    """One sheet, or a whole CSV or Parquet file.

    Attributes:
        text: Trimmed cells, blank ones missing. Rows are numbered from 1, as Excel does.
        is_typed: Cells that the file stored as numbers or dates. Their text is our own
            spelling (decimal point, ISO), so it says nothing of the user's conventions.
        encoding: Of a text file; None for the other formats.
        uncalculated: The row (from 1) and column (from 0) of each formula that was saved without
            its result. Its cell is blank in `text`.
    """

    file: str
    sheet: str | None
    text: pd.DataFrame
    is_typed: pd.DataFrame
    merges: Sequence[Merge] = ()
    encoding: str | None = None
    lines: Lines | None = None
    uncalculated: Sequence[tuple[int, int]] = ()

    @cached_property
    def is_filled(self) -> Mask:
        """For each row, whether it has any cell."""
        is_filled = np.zeros(len(self.text), dtype=bool)
        for _, cells in self.text.items():
            is_filled |= cells.notna().to_numpy()
        return is_filled

    def place(self, row: int | None = None) -> Message:
        """Name the file, the sheet and `row`, for a message."""
        return place(self.file, self.sheet, row)

    def rows(self, labels: pd.Index) -> list[list[str]]:
        """Return these rows as lists, with "" for a blank cell."""
        return list(take_rows(self.text, labels).to_numpy(object, na_value="").tolist())


def take_rows(table: Rows, labels: pd.Index) -> Rows:
    """Return `table.loc[labels]`, without joining the Arrow pieces of every column as it would.

    The table's index must ascend, and hold every label.
    """
    if not len(labels):
        return table.iloc[:0]
    if not (labels.is_monotonic_increasing and labels.is_unique):
        return table.loc[labels]
    span = table.loc[labels[0] : labels[-1]]
    if len(span) == len(labels):
        return span
    is_taken = np.zeros(len(span), dtype=bool)
    is_taken[span.index.searchsorted(labels)] = True
    if isinstance(span, pd.Series):
        return span[is_taken]
    columns = {name: column.array[is_taken] for name, column in span.items()}
    return pd.DataFrame(columns, span.index[is_taken], copy=False)


def pieces_of(cells: pd.Series | pa.Array) -> list[pa.Array]:
    """Return the Arrow arrays that hold a column of text."""
    column = pa.array(cells, pa.large_string()) if isinstance(cells, pd.Series) else cells
    return list(column.chunks) if isinstance(column, pa.ChunkedArray) else [column]


def blank_cells(count: int) -> pa.ChunkedArray:
    """Return a blank column that takes almost no memory, as it repeats one short piece."""
    pieces, rest = divmod(count, _ROWS_PER_PIECE)
    piece = pa.nulls(min(count, _ROWS_PER_PIECE), pa.large_string())
    return pa.chunked_array([piece] * pieces + [piece[:rest]])


def make_grid(
    file: str, columns: list[pa.Array], *, sheet: str | None = None, is_typed: Mask | None = None
) -> Grid:
    """Make a grid of cleaned cells. It empties `columns`, so that no file is held twice."""

    def take(at: int) -> pd.Series:
        column, columns[at] = columns[at].cast(pa.large_string()), None
        if (row := _first_long_cell(column)) >= 0:
            raise limits.cell_too_long(place(file, sheet, row + 1))
        cleaned = pa.chunked_array(map(_clean, pieces_of(column)), pa.large_string())
        return pd.Series(cleaned, dtype="str")

    cells = map_if_long(take, range(len(columns)), max(map(len, columns), default=0))
    while cells and cells[-1].isna().all():
        cells.pop()
    text = pd.DataFrame(dict(enumerate(cells)), copy=False)
    text.index = pd.RangeIndex(1, len(text) + 1)
    flags = np.zeros(text.shape, bool) if is_typed is None else is_typed[: len(text), : len(cells)]
    return Grid(file, sheet, text, pd.DataFrame(flags, index=text.index, copy=False))


def _first_long_cell(column: pa.Array) -> int:
    """Return the position of the first cell that is too long, from 0; -1 if there is none."""
    if (pc.max(pc.binary_length(column)).as_py() or 0) <= limits.MAX_CELL_CHARACTERS:
        return -1
    is_long = pc.greater(pc.utf8_length(column), limits.MAX_CELL_CHARACTERS)
    return int(pc.index(is_long, True).as_py())


def _clean(cells: pa.Array) -> pa.Array:
    """Trim cells, and remove invisible characters. Cells that need nothing are not copied."""
    content = bytes(cells.buffers()[2] or b"")
    if any(byte in content for byte in _SUSPECT_BYTES):
        is_dirty = pc.match_substring_regex(cells, _NEEDS_CLEANING).fill_null(False)
        if pc.any(is_dirty).as_py():
            dirty = cells.filter(is_dirty).dictionary_encode()
            cleaned = pa.array(map(_clean_cell, dirty.dictionary.to_pylist()), pa.large_string())
            cells = pc.replace_with_mask(cells, is_dirty, cleaned.take(dirty.indices))
    trimmed = pc.ascii_trim(cells, _BLANKS)
    cells = cells if trimmed.equals(cells) else trimmed
    has_empty = pc.min(pc.binary_length(cells)).as_py() == 0
    return pc.if_else(pc.equal(cells, ""), None, cells) if has_empty else cells


def _clean_cell(cell: str) -> str:
    # Accents first: a garbled í ends in a soft hyphen, and a garbled à in a no-break space.
    cell = unicodedata.normalize("NFC", repair_accents(cell).translate(_CLEANING)).strip()
    kept = _KEPT_AS_TEXT.fullmatch(cell)
    return (kept[1] or kept[2] or "") if kept else cell
