"""Tells the rows of data from the titles, totals and notes among them.

An unclear row is taken for data: validation then reports it, whereas a skip would go unnoticed.
"""

import re
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.common.threads import map_if_long
from outagestats.ingest.fields import (
    DURATION_COLUMNS,
    END_COLUMNS,
    SIZE_COLUMNS,
    START_COLUMNS,
    kind_of,
)
from outagestats.ingest.folding import fold
from outagestats.ingest.formats.grid import Grid
from outagestats.ingest.tables import row_labels
from outagestats.ingest.tables.heading_index import HEADING_HEIGHT, HeadingIndex, is_format_or_unit
from outagestats.ingest.tables.headings import Headings, match_layout
from outagestats.ingest.tables.placeholders import is_placeholder
from outagestats.ingest.values.numbers import read_numbers
from outagestats.ingest.values.time_formats import read_moment
from outagestats.language import Message

_LIKE_A_MOMENT = r"^\d{1,4}\W\w{1,10}\W\d|^\d{5}|\d:\d\d"
_LIKE_AN_AMOUNT = r"^\W?\d[^:/-]*$"
_LIKE_A_NAME = r"^[^-=_*~+:|.(\[]|[^\W_].*[^)\]]$"
COLUMN_NUMBER = re.compile(r"\(\d+\)'*")
_IN_BRACKETS = re.compile(r"[(\[]\D*[)\]]")
_ROWS_PER_BATCH = 50_000


def find_skipped_rows(grid: Grid, headings: Headings) -> tuple[pd.Series, pd.Series]:
    """Return the code of each row below the headings that is not data, and the kind of each total.

    The codes are those of [skipped] in terms.toml. A total is of a `feeder`, of the `network`, or
    `other`.
    """
    _refuse_data_above(grid, headings)
    body = grid.text.loc[headings.row + 1 :]
    is_blank = pd.Series(~grid.is_filled[headings.row :], body.index)
    is_plain = _is_plainly_data(body, headings)
    classifier = _RowClassifier(grid, headings, is_blank, is_plain)
    # The others are usually few, and get a closer look.
    others = body.index[~is_blank & ~is_plain]
    for start in range(0, len(others), _ROWS_PER_BATCH):
        batch = others[start : start + _ROWS_PER_BATCH]
        for row, cells in zip(batch, grid.rows(batch), strict=True):
            classifier.classify(row, cells)
    classifier.classify_sums()
    classifier.classify_footer()
    blanks = pd.Series("blank", index=body.index[is_blank], dtype="str")
    return pd.concat([blanks, _by_row(classifier.codes)]), _by_row(classifier.totals)


def _refuse_data_above(grid: Grid, headings: Headings) -> None:
    """Refuse data above the headings, where sorting a sheet with its heading row leaves it."""
    above = grid.text.loc[: headings.row - 1]
    if headings.layout.is_log:
        has_end = _any_holds(above, headings, END_COLUMNS + DURATION_COLUMNS, r"^\d")
        is_data = _is_plainly_data(above, headings) & has_end
    else:
        amounts = [name for name in headings.positions if kind_of(name) in ("number", "count")]
        filled_counts = above[list(headings.positions.values())].notna().sum(axis=1)
        is_data = _any_holds(above, headings, amounts, _LIKE_AN_AMOUNT) & (filled_counts > 2)
    for row in above.index[is_data]:
        if not any(cell.endswith(":") for cell in above.loc[row].dropna()):
            cause = Message(
                "looks like a row of data, but is above the headings of row {row}.",
                row=headings.row,
            )
            remedy = Message(
                "Move the headings above all the data. If that row is only a title, delete it."
            )
            raise OutagestatsError(grid.place(row), cause, remedy)


def _is_plainly_data(rows: pd.DataFrame, headings: Headings) -> pd.Series:
    """Flag the rows with a start and a size, which are data however their other cells read."""
    if headings.layout.is_keyed:
        keys = (_any_holds(rows, headings, key, _LIKE_A_NAME) for key in headings.layout.required)
        is_data = pd.concat(keys, axis=1).all(axis=1)
        if labels := headings.layout.total_labels:
            is_data &= ~_any_holds(rows, headings, headings.layout.required[0], labels)
        return is_data
    has_start, has_size = map_if_long(
        lambda test: _any_holds(rows, headings, *test),
        [(START_COLUMNS, _LIKE_A_MOMENT), (SIZE_COLUMNS, _LIKE_AN_AMOUNT)],
        len(rows),
    )
    return has_start & has_size


def _any_holds(
    rows: pd.DataFrame, headings: Headings, columns: Sequence[str], pattern: str
) -> pd.Series:
    holds = pd.Series(False, index=rows.index)
    for at in headings.positions_of(columns):
        if not holds.all():
            holds |= rows[at].str.contains(pattern) & (rows[at] != headings.texts[at])
    return holds


class _RowClassifier:
    """Looks one by one at the rows that are not plainly data, and notes those to skip."""

    def __init__(
        self, grid: Grid, headings: Headings, is_blank: pd.Series, is_plain: pd.Series
    ) -> None:
        self.codes: dict[int, str] = {}
        self.totals: dict[int, str] = {}
        self._grid, self._headings, self._is_blank = grid, headings, is_blank
        self._is_log = headings.layout.is_log
        self._at = headings.positions
        self._feeder = headings.positions_of(["feeder"])
        self._starts = headings.positions_of(START_COLUMNS)
        self._sizes = headings.positions_of(SIZE_COLUMNS)
        self._dated = headings.positions_by_kind("date", "time")
        self._counted = headings.positions_by_kind("number", "count")
        self._total_kinds = {fold(label): kind for kind, label in headings.layout.totals.items()}
        top = grid.text.loc[: headings.row].dropna(how="all").index
        self._top_rows: dict[tuple[str, ...], str] = {}
        for row, cells in zip(top, grid.rows(top), strict=True):
            is_title = row <= headings.row - HEADING_HEIGHT
            self._top_rows[self._folded(cells)] = (
                "title_repeated" if is_title else "headings_repeated"
            )
        self._last_heading_row = headings.row
        self._last_sure_row = int(is_plain.index[is_plain].max()) if is_plain.any() else 0
        self._unsure: dict[int, list[str]] = {}

    def classify(self, row: int, cells: list[str]) -> None:
        filled = [cell for cell in cells if cell]
        if code := self._page_layout_code(row, cells, filled):
            self.codes[row] = code
        elif self._is_dated(cells, filled):
            self._last_sure_row = max(self._last_sure_row, row)
        elif kind := self._total_kind(cells, filled):
            self.codes[row], self.totals[row] = "total", kind
        elif self._is_note(cells, filled) or self._is_section_title(row, cells, filled):
            self.codes[row] = "note"
        else:
            self._refuse_new_headings(row, cells, filled)
            self._unsure[row] = cells

    def classify_sums(self) -> None:
        """Mark as totals the rows of only numbers, one of which adds up the rows above."""
        naming = [*self._feeder, *self._dated]
        nameless = [r for r, cells in self._unsure.items() if not any(cells[at] for at in naming)]
        if nameless and self._feeder:
            body = self._grid.text.loc[self._headings.row + 1 :, self._counted]
            for row in _find_sums(body.drop(index=list(self.codes)), nameless, list(self.totals)):
                self.codes[row], self.totals[row] = "total", "other"
                del self._unsure[row]

    def classify_footer(self) -> None:
        """Skip the signatures and summary tables below the last sure row of data."""
        is_below_table = False
        notes = (row for row, why in self.codes.items() if why == "note")
        first_note = min((row for row in notes if row > self._last_sure_row), default=np.inf)
        for row, cells in self._unsure.items():
            if row < self._last_sure_row:
                continue
            is_set_apart = self._is_blank.get(row - 1, False) or row - 1 in self.codes
            if not self._is_log:
                filled = [cell for cell in cells if cell]
                if is_set_apart and row + 1 not in self._unsure and _is_a_sentence(filled):
                    self.codes[row] = "note"
            elif self._last_sure_row and not self._could_be_an_event(cells):
                has_size = self._has_number(cells, self._sizes)
                is_below_table |= row > first_note or (is_set_apart and not has_size)
                if is_below_table:
                    self.codes[row] = "below_table"

    def _folded(self, cells: list[str]) -> tuple[str, ...]:
        """Fold a row's cells for comparison, in a log without their numbers.

        A log's title comes again with another page number; a register may list "Feeder 2".
        """
        folded = tuple(map(fold, cells))
        return tuple(re.sub(r"\d+", "0", cell) for cell in folded) if self._is_log else folded

    def _page_layout_code(self, row: int, cells: list[str], filled: list[str]) -> str | None:
        if all(map(row_labels.is_ruled_line, filled)):
            return "ruled_line"
        folded, texts = self._folded(cells), self._headings.texts
        is_heading = all(fold(cells[at]) == fold(texts[at]) for at in self._at.values())
        if is_heading or (re.search("[a-z]", "".join(folded)) and folded in self._top_rows):
            self._last_heading_row = row
            return "headings_repeated" if is_heading else self._top_rows[folded]
        if all(COLUMN_NUMBER.fullmatch(cell) for cell in filled):
            return "column_numbers"
        last = self._last_heading_row
        is_next = row - last <= HEADING_HEIGHT + 1 and self._is_blank.loc[last + 1 : row - 1].all()
        if is_next and (code := self._subheading(cells, filled)):
            self._last_heading_row = row
            return code
        return "blank" if all(map(is_placeholder, filled)) and len(filled) > 1 else None

    def _subheading(self, cells: list[str], filled: list[str]) -> str | None:
        # Excel takes (1) for minus one.
        numbers = [abs(int(cell)) for cell in filled if re.fullmatch(r"-?[0-9]{1,3}", cell)]
        if len(numbers) == len(filled) > 3 and numbers[0] <= 1 and set(np.diff(numbers)) == {1}:
            return "column_numbers"
        typed = [cells[at] for name, at in self._at.items() if kind_of(name) != "text"]
        is_unit = [
            is_format_or_unit(cell) or _IN_BRACKETS.fullmatch(cell) for cell in typed if cell
        ]
        has_values = any(map(row_labels.starts_with_number, filled))
        # In a register, "Norte, -, -" is a feeder about which nothing is known.
        names = [cells[at] for at in self._feeder if not self._is_log]
        is_named = any(name and not re.match(r"[-(\[]", name) for name in names)
        return "units" if is_unit and all(is_unit) and not has_values and not is_named else None

    def _is_dated(self, cells: list[str], filled: list[str]) -> bool:
        moments = [read_moment(cells[at]) for at in self._dated if cells[at]]
        # A total may add up hours under a column of times.
        has_time = any(m.has_clock for m in moments) and not self._total_kind(cells, filled)
        return (has_time or any(m.has_day for m in moments)) and not filled[0].endswith(":")

    def _total_kind(self, cells: list[str], filled: list[str]) -> str | None:
        for cell in filled if self._total_kinds else ():
            if kind := self._total_kinds.get(fold(cell)):
                return kind
        labels = [filled[0], *(cells[at] for at in self._feeder)]
        words = [cell for cell in filled if re.search(r"[^\W\d]", cell)]
        # Among many words, "Total" may be an event's extent, as against "Parcial".
        labels += words if self._is_log and len(words) <= 2 else []
        return "other" if any(map(row_labels.is_total_label, labels)) else None

    def _is_note(self, cells: list[str], filled: list[str]) -> bool:
        first = filled[0]
        if self._is_log:
            is_worded = row_labels.is_labelled(first) or row_labels.opens_a_note(first)
            return not self._could_be_an_event(cells) and (
                row_labels.is_statistic_label(first)
                or first.endswith(":")
                or (is_worded and not self._has_number(cells, self._sizes))
                or _is_a_sentence(filled)
            )
        is_labelled = row_labels.is_labelled(first) and (len(filled) == 1 or first.endswith(":"))
        has_values = self._has_number(cells, self._counted) or row_labels.holds_more_cells(first)
        # In a register a name alone is a whole row, and names can be long.
        needs_one_cell = len(self._headings.layout.required) == 1
        return (
            fold(first) in ("promedio", "average")
            or (is_labelled and not has_values)
            or (not needs_one_cell and _is_a_sentence(filled))
        )

    def _has_number(self, cells: list[str], positions: Iterable[int]) -> bool:
        return any(row_labels.starts_with_number(cells[at]) for at in positions)

    def _is_section_title(self, row: int, cells: list[str], filled: list[str]) -> bool:
        """Tell whether a row is a section's title.

        A word or two alone, above more rows. One word under `feeder` is an unfinished row.
        """
        is_a_feeder = " " not in filled[0] and any(cells[at] for at in self._feeder)
        is_words = len(filled) == 1 and not re.search(r"\d", filled[0])
        return self._is_log and is_words and not is_a_feeder and row < self._last_sure_row

    def _could_be_an_event(self, cells: list[str]) -> bool:
        """Tell whether a row has an unreadable start, or is a whole row saved in one cell."""
        starts = [cells[at] for at in self._starts]
        has_start = any(re.search(r"\d.*[^\d.,].*\d", start[:50]) for start in starts)
        has_size = any(cells[at] for at in self._sizes)
        return (has_start and has_size) or any(map(row_labels.holds_a_dated_row, cells))

    def _refuse_new_headings(self, row: int, cells: list[str], filled: list[str]) -> None:
        if len(filled) < 2 or any(map(row_labels.starts_with_number, filled)):
            return
        other = match_layout(self._headings.layout, row, HeadingIndex([cells]))
        if not other.missing and len(other.matches) > 1:
            cause = Message(
                "starts a new table, with other columns than those of row {row}.",
                row=self._headings.row,
            )
            remedy = Message("Move it to a sheet or a file of its own.")
            raise OutagestatsError(self._grid.place(row), cause, remedy)


def _is_a_sentence(filled: list[str]) -> bool:
    return len(filled) == 1 and row_labels.is_a_sentence(filled[0])


def _by_row(values: dict[int, str]) -> pd.Series:
    series = pd.Series(list(values.values()), index=pd.Index(values, dtype="int64"), dtype="str")
    return series.sort_index()


def _find_sums(cells: pd.DataFrame, suspects: Sequence[int], labelled: Sequence[int]) -> list[int]:
    """Return the `suspects` with a cell that is the sum of two or more rows above it.

    Those are all the rows of `cells`, or the ones since the last suspect or `labelled` total.
    """
    breaks = np.searchsorted(cells.index, sorted([0, *suspects, *labelled]))
    places = np.searchsorted(cells.index, suspects)
    starts = breaks[np.maximum(np.searchsorted(breaks, places) - 1, 0)]
    is_sum = np.zeros(len(suspects), dtype=bool)
    for _, column in cells.items():
        readings = read_numbers(column)
        for numbers in (readings.values("."), readings.values(",")):
            terms = np.where(cells.index.isin(suspects), np.nan, numbers)
            sums = np.cumsum(np.append(0, np.nan_to_num(terms)))
            counts = np.cumsum(np.append(0, terms >= 0))
            for first in (0, starts):
                is_equal = np.isclose(sums[places] - sums[first], numbers[places], rtol=1e-9)
                is_sum |= is_equal & (counts[places] - counts[first] > 1)
    return [row for row, is_found in zip(suspects, is_sum, strict=True) if is_found]
