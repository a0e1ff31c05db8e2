"""Sorts the rows of a grid into data, totals and rows to skip."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd
import pyarrow as pa

from outagestats.ingest.fields import kind_of
from outagestats.ingest.folding import fold
from outagestats.ingest.formats.grid import Grid
from outagestats.ingest.tables.headings import Headings

PLACEHOLDERS = (
    *("-", "--", "---", "\u2013", "\u2014", "?", "n/a", "n/d", "s/d", "s/n", "nan", "null"),
    *("unknown", "sin dato", "sin datos", "#n/a", "#n/d", "#div/0!", "#¡div/0!", "#ref!"),
    *("#¡ref!", "#value!", "#¡valor!", "#name?", "#¿nombre?", "#num!", "#¡num!"),
)
_TOTAL_LABEL = r"(?i)^(?:(?:sub|gran |grand )?total(?:es|s)?|suma)\b"
_COLUMN_NUMBER = r"\(\d+\)'*"
# CSV exports put an apostrophe before text that Excel would run as a formula.
_FORMULA_GUARD = r"^'([=+\-@])"
_WORDS_IN_A_NOTE = 3
_CELLS_IN_A_CELL = r"[;,|\t]\"?\d"


@dataclass(frozen=True)
class Table:
    """The data and total rows of a grid, under our column names, still as text.

    Attributes:
        text: Placeholders such as `N/A` are missing, and merged cells are filled.
        totals: The kind of each total row: `feeder`, `network` or `other`.
        skipped: The reason for each row that is not data, total rows included.
        has_overflow: The CSV rows with a cell to the right of the last heading.
    """

    grid: Grid
    headings: Headings
    text: pd.DataFrame
    is_typed: pd.DataFrame
    totals: pd.Series
    skipped: pd.Series
    has_overflow: pd.Series

    @property
    def data_rows(self) -> pd.Index:
        return self.text.index.difference(self.totals.index)

    @property
    def rows_read(self) -> int:
        """Every row of the grid but the headings."""
        return len(self.grid.text) - 1

    def texts(self, columns: Iterable[str]) -> pd.DataFrame:
        """These columns of `text`; blank where the file lacks one."""
        blank = pd.Series(pa.nulls(len(self.text), pa.large_string()), self.text.index, "str")
        return pd.DataFrame({column: self.text.get(column, blank) for column in columns})

    def heading(self, column: str) -> str:
        return self.headings.texts[self.headings.positions[column]]


def make_table(grid: Grid, headings: Headings) -> Table:
    body = grid.text.loc[headings.row + 1 :]
    positions = headings.positions
    reasons, totals = _sort_rows(body, headings)
    titles = pd.Series("above the headings", index=range(1, headings.row), dtype="str")
    kept = body.index.difference(reasons.index.difference(totals.index))

    text = pd.DataFrame({column: _clean(body[at]) for column, at in positions.items()}).loc[kept]
    for column, ending_total in headings.layout.merged_until.items():
        if column in text:
            ends = totals.index[totals.isin([ending_total, "network"])]
            blocks = ends.searchsorted(text.index)
            text[column] = text[column].mask(text.index.isin(totals.index)).groupby(blocks).ffill()

    is_typed = grid.is_typed.loc[kept, list(positions.values())].set_axis(list(positions), axis=1)
    width = max(position for position, heading in enumerate(headings.texts) if heading) + 1
    has_overflow = body.iloc[:, width:].notna().any(axis=1).loc[kept] & bool(grid.encoding)
    skipped = pd.concat([titles, reasons])
    return Table(grid, headings, text, is_typed, totals, skipped, has_overflow)


def _sort_rows(body: pd.DataFrame, headings: Headings) -> tuple[pd.Series, pd.Series]:
    """The reason for each row that is not data, and the kind of each total row."""
    positions = headings.positions
    dates = [at for column, at in positions.items() if kind_of(column) == "date"]
    is_dated = pd.Series(False, index=body.index)
    for position in dates:
        is_dated |= body[position].str.contains(r"^\d")
    # A dated row is data, however its cells read; the others are few, and get a closer look.
    undated = body[~is_dated].fillna("")
    total_kinds = {fold(label): kind for kind, label in headings.layout.totals.items()}
    heading_keys = {at: fold(headings.texts[at]) for at in positions.values()}
    reasons, totals = {}, {}
    for row, cells in zip(undated.index, undated.to_numpy().tolist(), strict=True):
        filled = [cell for cell in cells if cell]
        labelled = [total_kinds[fold(cell)] for cell in filled if fold(cell) in total_kinds]
        if not filled:
            reasons[row] = "blank"
        elif labelled or re.match(_TOTAL_LABEL, filled[0]):
            reasons[row], totals[row] = "total", labelled[0] if labelled else "other"
        elif all(fold(cells[at]) == key for at, key in heading_keys.items()):
            reasons[row] = "headings repeated"
        elif all(re.fullmatch(_COLUMN_NUMBER, cell) for cell in filled):
            reasons[row] = "column numbers"
        elif len(filled) == 1 and _is_note(filled[0], headings):
            reasons[row] = "note"
    return _by_row(reasons), _by_row(totals)


def _is_note(text: str, headings: Headings) -> bool:
    # A whole row in one cell, saved with another delimiter, must be rejected and not passed over.
    if re.search(_CELLS_IN_A_CELL, text):
        return False
    # In a register a name alone is a whole row, and names can be long.
    needs_one_cell = len(headings.layout.required) == 1
    return len(text.split()) >= _WORDS_IN_A_NOTE and (":" in text or not needs_one_cell)


def _by_row(values: dict[int, str]) -> pd.Series:
    return pd.Series(list(values.values()), index=pd.Index(values, dtype="int64"), dtype="str")


def _clean(cells: pd.Series) -> pd.Series:
    cells = cells.mask(cells.str.lower().isin(PLACEHOLDERS))
    if cells.str.startswith("'").any():
        cells = cells.str.replace(_FORMULA_GUARD, r"\1", regex=True)
    return cells
