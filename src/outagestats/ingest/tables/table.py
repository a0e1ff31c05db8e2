"""Takes the data of a grid, and puts it under our column names."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.common.quantities import Mask
from outagestats.common.threads import map_if_long
from outagestats.ingest.fields import STATED_PREFIX, kind_of
from outagestats.ingest.folding import fold
from outagestats.ingest.formats.delimited import cut_off
from outagestats.ingest.formats.grid import Grid, blank_cells, take_rows
from outagestats.ingest.tables.contents import SAMPLE_SIZE
from outagestats.ingest.tables.headings import Headings
from outagestats.ingest.tables.layouts import PART_SEPARATOR
from outagestats.ingest.tables.placeholders import without_placeholders
from outagestats.ingest.tables.rows import find_skipped_rows
from outagestats.ingest.tables.suggestions import Choice, OpenQuestionError, how_to_set, toml_text
from outagestats.ingest.tables.time_columns import review_time_columns
from outagestats.language import Message

_CODE_COLUMNS = (
    *("interruption_id", "feeder", "substation", "cause_code"),
    *("section", "from_node", "to_node", "load", "node", "tie", "node_a", "node_b"),
    *("asset", "device", "consumers", "consumer", "transformer"),
)
# On a log row these describe the feeder. Other merged amounts would be counted several times.
_SHARED_AMOUNTS = ("installed_kva", "customers_served")
# Below this share of full lines, a file is typed by hand, and short lines mean nothing.
_EVEN_SHARE = 0.9
_COUNT = r"(?:0|[1-9]\d{0,4}|\d\d?[.,]\d{3})(?:[.,]0)?"


@dataclass(frozen=True)
class Table:
    """The data and total rows of a grid, under our column names, still as text.

    Attributes:
        text: Placeholders such as `N/A` are missing, and merged cells are filled.
        units: What a row of units under the headings says of each column.
        totals: The kind of each total row: `feeder`, `network` or `other`.
        skipped: The code of each row that is not data, total rows included.
    """

    grid: Grid
    headings: Headings
    text: pd.DataFrame
    units: dict[str, str]
    totals: pd.Series
    skipped: pd.Series

    @cached_property
    def data_rows(self) -> pd.Index:
        """The numbers of the rows of `text` that are not totals."""
        return self.text.index.difference(self.totals.index)

    def texts(self, columns: Iterable[str]) -> pd.DataFrame:
        """Return these columns of `text`; blank where the file lacks one."""
        blank = pd.Series(blank_cells(len(self.text)), self.text.index, "str")
        return pd.DataFrame({name: self.text.get(name, blank) for name in columns}, copy=False)

    def heading(self, column: str) -> str:
        """Return the file's heading for one of our columns; our name, if it has none."""
        at = self.headings.positions.get(column)
        return column if at is None else self.headings.texts[at]

    def label(self, column: str) -> str:
        """Return the heading, with any unit or format under it."""
        return f"{self.heading(column)} {self.units.get(column, '')}"

    def is_typed(self, column: str) -> Mask:
        """Flag the cells that the file stored as numbers or dates, and that we wrote as text."""
        is_typed = np.zeros(len(self.text), dtype=bool)
        at = self.headings.positions.get(column)
        if at is not None and self.grid.is_typed[at].any():
            sources = _source_rows(self.grid, self.headings, column, self.text.index)
            is_typed = self.grid.is_typed[at].to_numpy()[sources - 1]
        constant = self.headings.layout.constants.get(column, "")
        if not isinstance(constant, str):
            is_typed = is_typed | (self.text[column] == str(constant)).to_numpy()
        return is_typed

    @cached_property
    def titles(self) -> pd.Series:
        """The filled cells above the headings, by row and column."""
        return pd.Series(self.grid.text.loc[: self.headings.row - 1].stack()).dropna()

    def first_cells(self, at: int) -> pd.Series:
        """Return a column of the grid on the first rows of data, which tell what it holds."""
        return take_rows(self.grid.text[at], self.data_rows[:SAMPLE_SIZE])

    def cells_at(self, at: int) -> pd.Series:
        """Return a column of the grid on the rows of `text`, with its merged cells filled."""
        sources = _merge_tops(self.grid, self.headings.row, at, self.text.index)
        return take_rows(self.grid.text[at], sources).set_axis(self.text.index)

    @cached_property
    def has_even_lines(self) -> bool:
        """Whether it is a text file, and nearly all its lines have the same number of cells."""
        if not self.grid.lines:
            return False
        counts = take_rows(self.grid.lines.cell_counts, self.text.index)
        return bool((counts == counts.median()).mean() >= _EVEN_SHARE)

    def line_flags(self) -> dict[str, pd.Series | bool]:
        """Flag the lines of a text file whose cells may have shifted."""
        if not self.grid.lines:
            return {"has_overflow": False, "is_uneven": False}
        counts = take_rows(self.grid.lines.cell_counts, self.text.index)
        width = max(at for at, heading in enumerate(self.headings.texts) if heading) + 1
        beyond = self.grid.text.iloc[:, width:].notna().any(axis=1).loc[self.text.index]
        heading_count = self.grid.lines.cell_counts[self.headings.row]
        usual = counts.median()
        is_even = self.has_even_lines
        # Some exports end every row, but not the headings, with a delimiter.
        is_padded = is_even and usual > heading_count and not self._are_numbers_split()
        has_overflow = (counts > heading_count) & (beyond | (counts > usual) | (not is_padded))
        return {"has_overflow": has_overflow, "is_uneven": (counts != usual) & is_even}

    def _are_numbers_split(self) -> bool:
        """Whether every row has a number that a comma seems to have cut in two, as in 1,250."""
        cells = take_rows(self.grid.text, self.data_rows)
        return bool(self.grid.lines and self.grid.lines.delimiter == ",") and any(
            cells[at].str.fullmatch(r"\d\d?").all()
            and cells[at + 1].str.fullmatch(r"\d{3}(?:\.\d+)?").all()
            for at in self.headings.positions_by_kind("number", "count")
            if at + 1 in cells
        )


def make_table(grid: Grid, headings: Headings) -> Table:
    """Make the table under `headings`. Refuse one that is ambiguous, uncalculated or cut off."""
    _refuse_repeated_headings(grid, headings)
    headings = _without_count_for_ids(grid, review_time_columns(grid, headings))
    codes, totals = find_skipped_rows(grid, headings)
    _refuse_uncalculated_formulas(grid, headings, codes)
    kept = grid.text.index[headings.row :].difference(codes.index.difference(totals.index))
    text = _read_columns(grid, headings, kept)
    for column, ending_total in headings.layout.merged_until.items():
        if column in text:
            ends = totals.index[totals.isin([ending_total, "network"])]
            blocks = ends.searchsorted(text.index)
            text[column] = text[column].mask(text.index.isin(totals.index)).groupby(blocks).ffill()

    unit_rows = grid.rows(codes.index[codes == "units"][:1])
    units = {column: row[at] for row in unit_rows for column, at in headings.positions.items()}
    titles = pd.Series("above_headings", index=range(1, headings.row), dtype="str")
    table = Table(grid, headings, text, units, totals, pd.concat([titles, codes]))
    _refuse_if_cut_off(table)
    return table


def _without_count_for_ids(grid: Grid, headings: Headings) -> Headings:
    """Leave "Consumidores" unread if it holds small numbers: it then says how many, and not who."""
    at = headings.positions.get("consumers")
    is_named = "consumers" in headings.layout.configured
    if at is None or is_named or fold(headings.texts[at]) != "consumidores":
        return headings
    cells = grid.text[at].iloc[headings.row :].dropna().head(SAMPLE_SIZE)
    if not cells.str.fullmatch(_COUNT).mean() > 0.5:
        return headings
    matches = {column: found for column, found in headings.matches.items() if column != "consumers"}
    return replace(headings, matches=matches)


def _read_columns(grid: Grid, headings: Headings, rows: pd.Index) -> pd.DataFrame:
    layout = headings.layout
    text: dict[str, pd.Series] = {}
    positions = headings.positions

    def read(part: str) -> pd.Series:
        column = part.rstrip(PART_SEPARATOR)
        sources = _source_rows(grid, headings, part, rows)
        cells = take_rows(grid.text[positions[part]], sources).set_axis(rows)
        if not layout.keeps_placeholders:
            cells = without_placeholders(cells, column)
        return _without_float_suffix(cells) if column in _CODE_COLUMNS else cells

    # In the file's order, with the parts of a joined column after its first.
    parts = sorted(positions, key=lambda part: (part.count(PART_SEPARATOR), positions[part]))
    for part, cells in zip(parts, map_if_long(read, parts, len(rows)), strict=True):
        column = part.rstrip(PART_SEPARATOR)
        text[column] = cells if part == column else join_cells([text[column], cells], " ")
    for column, constant in layout.constants.items():
        text[column] = text.get(column, pd.Series(index=rows, dtype="str")).fillna(str(constant))
    return pd.DataFrame(text, index=rows, copy=False)


def join_cells(columns: list[pd.Series], separator: str) -> pd.Series:
    """Join the filled cells of each row; missing where none is filled."""
    joined = columns[0]
    for column in columns[1:]:
        joined = (joined + separator + column).fillna(joined).fillna(column)
    return joined


def _source_rows(grid: Grid, headings: Headings, column: str, rows: pd.Index) -> pd.Index:
    """Return the row that holds each cell's value: its own, or the top of its merged cell."""
    is_shared = headings.layout.is_log and column in _SHARED_AMOUNTS
    if kind_of(column) in ("number", "count") and not is_shared:
        return rows
    return _merge_tops(grid, headings.row, headings.positions[column], rows)


def _merge_tops(grid: Grid, heading_row: int, at: int, rows: pd.Index) -> pd.Index:
    """Return each of `rows`, or the top row of the merged cell that covers it in a column."""
    if not grid.merges:
        return rows
    is_blank = grid.text[at].isna().to_numpy()
    sources = np.arange(len(grid.text))
    for top, left, bottom, _ in grid.merges:
        if left == at and top >= heading_row:
            covered = slice(top, bottom + 1)
            sources[covered] = np.where(is_blank[covered], top, sources[covered])
    return pd.Index(sources[rows - 1] + 1)


def _without_float_suffix(codes: pd.Series) -> pd.Series:
    """Turn 321.0 into 321, where a program took every code for a number."""
    if codes.str.endswith((".0", ",0")).any() and codes.dropna().str.fullmatch(r"\d+[.,]0").all():
        return codes.str[:-2]
    return codes


def _refuse_repeated_headings(grid: Grid, headings: Headings) -> None:
    for column, found in headings.matches.items():
        if len(found) > 1 and not headings.layout.takes_last_heading:
            names = [toml_text(headings.index.names[at]) for at in found]
            choice = Choice(f"columns.{column.rstrip(PART_SEPARATOR)} = ", names)
            cause = Message(
                "the heading '{heading}' occurs {count} times, so it is not clear which column is "
                "{column}.",
                heading=headings.texts[found[0]],
                count=len(found),
                column=column,
            )
            how = how_to_set(grid.file, [choice.line])
            remedy = Message("Rename the ones that are not, or say which. {how}", how=how)
            raise OpenQuestionError(grid.place(headings.row), cause, remedy, choice.answers)


def _refuse_uncalculated_formulas(grid: Grid, headings: Headings, codes: pd.Series) -> None:
    """Refuse a formula without its result in a cell that is read: it would pass for empty."""
    used = {at for name, at in headings.positions.items() if not name.startswith(STATED_PREFIX)}
    # A row of nothing but formulas looks blank.
    not_data = set(codes.index[codes != "blank"])
    for row, at in grid.uncalculated:
        if row > headings.row and at in used and row not in not_data:
            cause = Message(
                "the formula under '{heading}' was never calculated, so the file does not hold "
                "its value.",
                heading=headings.texts[at],
            )
            remedy = Message(
                "Open the file in Excel and save it. In LibreOffice, press Ctrl+Shift+F9 first."
            )
            raise OutagestatsError(grid.place(row), cause, remedy)


def _refuse_if_cut_off(table: Table) -> None:
    """Refuse a file whose last row has no line end, and fewer cells than those before it."""
    lines, rows = table.grid.lines, table.data_rows
    if lines and lines.ends_mid_line and len(rows) and rows[-1] == len(table.grid.text):
        *before, last = lines.cell_counts.loc[[table.headings.row, *rows[-20:]]]
        if last < (usual := min(before)):
            sign = Message(
                "its last line has {found} of {usual} cells, and no line end",
                found=last,
                usual=usual,
            )
            raise cut_off(table.grid.place(rows[-1]), sign)
