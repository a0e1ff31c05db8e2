"""Tells the rows of data from the titles, totals and notes among them.

When in doubt a row is data: validation then rejects it aloud, where a skip would be quiet.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from outagestats.errors import OutagestatsError
from outagestats.ingest.fields import SIZE_COLUMNS, START_COLUMNS, kind_of
from outagestats.ingest.folding import fold, fold_words
from outagestats.ingest.formats.grid import Grid
from outagestats.ingest.tables.heading_index import HEADING_HEIGHT, HeadingIndex, is_format_or_unit
from outagestats.ingest.tables.headings import Headings, lay_over
from outagestats.ingest.tables.placeholders import is_placeholder
from outagestats.ingest.tables.sums import find_sums
from outagestats.ingest.values.spellings import MONTHS, read_moment

UNITS = "units"
TOTAL_WORDS = r"(?:sub ?|gran |grand )?total(?:es|s)?|suma(?:toria)?|sum"

_LIKE_A_MOMENT = r"^\d{1,4}\W\w{1,10}\W\d|^\d{5}|\d:\d\d"
_TOTAL_LABEL = re.compile(rf"(?:{TOTAL_WORDS})\b.*|.* total")
_STATISTIC = re.compile(r"(?:promedio|media|average|mean|maximo|max|minimo|min|cuenta|count)\b")
_NOTE_OPENING = re.compile(
    r"(?:notas?|notes?|fuente|source|observacion(?:es)?|elaborad[oa]|revisad[oa]|aprobad[oa]|firma"
    r"|generad[oa]|generated|impres[oa]|printed|prepared|approved|pag|pagina|page|hoja|fin|end"
    rf"|resumen|summary|semana|week|mes|month|\d+ (?:rows?|filas?|registros?)|{'|'.join(MONTHS)})\b"
)
_LABEL = re.compile(r"[#*].*|[^\d:]+:.*", re.DOTALL)
_RULE = re.compile(r"[-=_*~+:|. ]{3,}|`{3,}\w*")
_COLUMN_NUMBER = re.compile(r"\(\d+\)'*")
_CELLS_IN_A_CELL = re.compile(r"[;,|\t]\"?\d")
_WORDS_IN_A_NOTE = 3
_ROWS_A_BATCH = 50_000


@dataclass(frozen=True)
class Sorting:
    """The rows below the headings that are not data.

    Attributes:
        reasons: Why each is skipped, total rows included.
        totals: The kind of each total row: `feeder`, `network` or `other`.
    """

    reasons: pd.Series
    totals: pd.Series


def sort_rows(grid: Grid, headings: Headings) -> Sorting:
    body = grid.text.loc[headings.row + 1 :]
    is_blank = body.isna().all(axis=1)
    is_plain = _is_plainly_data(body, headings)
    sorter = _Sorter(grid, headings, is_blank, is_plain)
    # The others are usually few, and get a closer look.
    others = body.index[~is_blank & ~is_plain]
    for start in range(0, len(others), _ROWS_A_BATCH):
        batch = others[start : start + _ROWS_A_BATCH]
        for row, cells in zip(batch, grid.rows(batch), strict=True):
            sorter.sort(row, cells)
    sorter.find_sums()
    sorter.sort_the_foot()
    blanks = pd.Series("blank", index=body.index[is_blank], dtype="str")
    return Sorting(pd.concat([blanks, _by_row(sorter.reasons)]), _by_row(sorter.totals))


def _is_plainly_data(body: pd.DataFrame, headings: Headings) -> pd.Series:
    """A row with a start and a size is data, however its other cells read."""

    def any_holds(columns: Iterable[str], pattern: str) -> pd.Series:
        holds = pd.Series(False, index=body.index)
        for at in (at for column, at in headings.positions.items() if column in columns):
            holds |= body[at].str.contains(pattern) & (body[at] != headings.texts[at])
        return holds

    return any_holds(START_COLUMNS, _LIKE_A_MOMENT) & any_holds(SIZE_COLUMNS, r"^\W?\d[^:/]*$")


class _Sorter:
    def __init__(
        self, grid: Grid, headings: Headings, is_blank: pd.Series, is_plain: pd.Series
    ) -> None:
        self.reasons: dict[int, str] = {}
        self.totals: dict[int, str] = {}
        self._grid, self._headings, self._is_blank = grid, headings, is_blank
        self._is_log = headings.layout.is_log
        self._at = headings.positions
        self._dated = [at for name, at in self._at.items() if kind_of(name) in ("date", "time")]
        self._counted = [
            at for name, at in self._at.items() if kind_of(name) in ("number", "count")
        ]
        self._total_kinds = {fold(label): kind for kind, label in headings.layout.totals.items()}
        top = grid.text.loc[: headings.row].dropna(how="all").index
        self._top_rows = {
            self._wording(cells): "headings" if row > headings.row - HEADING_HEIGHT else "title"
            for row, cells in zip(top, grid.rows(top), strict=True)
        }
        self._last_heading_row = headings.row
        self._last_sure_row = int(is_plain.index[is_plain].max()) if is_plain.any() else 0
        self._unsure: dict[int, list[str]] = {}

    def sort(self, row: int, cells: list[str]) -> None:
        filled = [cell for cell in cells if cell]
        if reason := self._page_furniture(row, cells, filled):
            self.reasons[row] = reason
        elif self._is_dated(cells, filled):
            self._last_sure_row = max(self._last_sure_row, row)
        elif kind := self._total_kind(filled):
            self.reasons[row], self.totals[row] = "total", kind
        elif self._is_note(cells, filled) or self._is_section_title(row, cells, filled):
            self.reasons[row] = "note"
        else:
            self._refuse_new_headings(row, cells, filled)
            self._unsure[row] = cells

    def find_sums(self) -> None:
        """A row with only numbers, one of which adds up the rows above, is a total."""
        naming = [*self._positions(["feeder"]), *self._dated]
        nameless = [
            row for row, cells in self._unsure.items() if not any(cells[at] for at in naming)
        ]
        if nameless and "feeder" in self._at:
            body = self._grid.text.loc[self._headings.row + 1 :, self._counted]
            for row in find_sums(body.drop(index=list(self.reasons)), nameless, list(self.totals)):
                self.reasons[row], self.totals[row] = "total", "other"
                del self._unsure[row]

    def sort_the_foot(self) -> None:
        """Below the last sure row come signatures and summary tables."""
        is_below_table = False
        first_note = min(
            (
                row
                for row, why in self.reasons.items()
                if why == "note" and row > self._last_sure_row
            ),
            default=np.inf,
        )
        for row, cells in self._unsure.items():
            if row < self._last_sure_row:
                continue
            is_set_apart = self._is_blank.get(row - 1, False) or row - 1 in self.reasons
            if not self._is_log:
                filled = [cell for cell in cells if cell]
                if is_set_apart and row + 1 not in self._unsure and _is_a_sentence(filled):
                    self.reasons[row] = "note"
            elif self._last_sure_row and not self._could_be_an_event(cells):
                has_size = any(re.search(r"\d", cells[at]) for at in self._positions(SIZE_COLUMNS))
                is_below_table |= row > first_note or (is_set_apart and not has_size)
                if is_below_table:
                    self.reasons[row] = "below the table"

    def _wording(self, cells: list[str]) -> tuple[str, ...]:
        """A log's title comes again with another page number; a register may list "Feeder 2"."""
        return tuple(
            re.sub(r"\d", "", fold(cell)) if self._is_log else fold(cell) for cell in cells
        )

    def _positions(self, columns: Iterable[str]) -> list[int]:
        return [self._at[column] for column in columns if column in self._at]

    def _page_furniture(self, row: int, cells: list[str], filled: list[str]) -> str | None:
        if all(_RULE.fullmatch(cell) for cell in filled):
            return "ruled line"
        wording, texts = self._wording(cells), self._headings.texts
        is_heading = all(fold(cells[at]) == fold(texts[at]) for at in self._at.values())
        if is_heading or (any(wording) and wording in self._top_rows):
            self._last_heading_row = row
            return f"{'headings' if is_heading else self._top_rows[wording]} repeated"
        if all(_COLUMN_NUMBER.fullmatch(cell) for cell in filled):
            return "column numbers"
        last = self._last_heading_row
        is_next = row - last <= HEADING_HEIGHT + 1 and self._is_blank.loc[last + 1 : row - 1].all()
        if is_next and (reason := self._subheading(cells, filled)):
            self._last_heading_row = row
            return reason
        return "blank" if all(map(is_placeholder, filled)) and len(filled) > 1 else None

    def _subheading(self, cells: list[str], filled: list[str]) -> str | None:
        # Excel takes (1) for minus one.
        numbers = [abs(int(cell)) for cell in filled if re.fullmatch(r"-?[0-9]{1,3}", cell)]
        if len(numbers) == len(filled) > 3 and numbers[0] <= 1 and set(np.diff(numbers)) == {1}:
            return "column numbers"
        typed = [
            cells[at] for name, at in self._at.items() if kind_of(name) != "text" and cells[at]
        ]
        is_unit = [
            is_format_or_unit(cell) or re.fullmatch(r"[(\[]\D*[)\]]", cell) for cell in typed
        ]
        has_values = any(re.match(r"\W?\d", cell) for cell in filled)
        # In a register, "Norte, -, -" is a feeder about which nothing is known.
        names = [cells[at] for at in self._positions(["feeder"]) if not self._is_log]
        is_named = any(name and not re.match(r"[-(\[]", name) for name in names)
        return UNITS if is_unit and all(is_unit) and not has_values and not is_named else None

    def _is_dated(self, cells: list[str], filled: list[str]) -> bool:
        if filled[0].endswith(":"):
            return False
        moments = (read_moment(cells[at]) for at in self._dated if cells[at])
        # A bare number may be a total that happens to fall in the range of Excel's dates.
        is_total = len(filled) < len(self._at) and self._total_kind(filled)
        return any(moment.has_day or moment.has_clock for moment in moments) and not is_total

    def _total_kind(self, filled: list[str]) -> str | None:
        for cell in filled if self._total_kinds else ():
            if kind := self._total_kinds.get(fold(cell)):
                return kind
        words = [cell for cell in filled if re.search(r"[^\W\d]", cell)]
        # Among many words, "Total" may be an event's extent, as against "Parcial".
        labels = words if self._is_log and len(words) <= 2 else filled[:1]
        return "other" if any(_TOTAL_LABEL.fullmatch(fold_words(c)) for c in labels) else None

    def _is_note(self, cells: list[str], filled: list[str]) -> bool:
        first, words = filled[0], fold_words(filled[0])
        if not self._is_log:
            # In a register a name alone is a whole row, and names can be long.
            needs_one_cell = len(self._headings.layout.required) == 1
            has_numbers = any(re.match(r"\W?\d", cells[at]) for at in self._counted)
            is_labelled = _LABEL.fullmatch(first) and (len(filled) == 1 or first.endswith(":"))
            return bool(
                _STATISTIC.fullmatch(words)
                or (is_labelled and not has_numbers and not _CELLS_IN_A_CELL.search(first))
                or (not needs_one_cell and _is_a_sentence(filled))
            )
        if self._could_be_an_event(cells):
            return False
        is_labelled = _LABEL.fullmatch(first) and len(_CELLS_IN_A_CELL.findall(first)) < 2
        is_known = _NOTE_OPENING.match(words) or _STATISTIC.match(words)
        has_size = any(re.match(r"\W?\d", cells[at]) for at in self._positions(SIZE_COLUMNS))
        return bool(
            _STATISTIC.fullmatch(words)
            or first.endswith(":")
            or ((is_labelled or is_known) and not has_size and not _holds_a_row(first))
            or _is_a_sentence(filled)
        )

    def _is_section_title(self, row: int, cells: list[str], filled: list[str]) -> bool:
        """A word or two alone, above more rows. One word under `feeder` is an unfinished row."""
        is_a_feeder = " " not in filled[0] and any(cells[at] for at in self._positions(["feeder"]))
        is_words = len(filled) == 1 and not re.search(r"\d", filled[0])
        return self._is_log and is_words and not is_a_feeder and row < self._last_sure_row

    def _could_be_an_event(self, cells: list[str]) -> bool:
        """It has a start that cannot be read, or is a whole row saved in one cell."""
        starts = [cells[at] for at in self._positions(START_COLUMNS)]
        has_start = any(re.search(r"\d.*[^\d.,].*\d", start[:50]) for start in starts)
        has_size = any(cells[at] for at in self._positions(SIZE_COLUMNS))
        return (has_start and has_size) or any(map(_holds_a_row, cells))

    def _refuse_new_headings(self, row: int, cells: list[str], filled: list[str]) -> None:
        if len(filled) < 2 or any(re.match(r"\W?\d", cell) for cell in filled):
            return
        other = lay_over(self._headings.layout, row, HeadingIndex([cells]))
        if not other.missing and len(other.matches) > 1:
            raise OutagestatsError(
                self._grid.place(row),
                f"starts a new table, with other columns than those of row {self._headings.row}.",
                "Move it to a sheet or a file of its own.",
            )


def _holds_a_row(cell: str) -> bool:
    """A row that was saved with another delimiter must be rejected, not passed over."""
    return len(_CELLS_IN_A_CELL.findall(cell)) > 1 and bool(re.search(r"\d[-/:]\d", cell))


def _is_a_sentence(filled: list[str]) -> bool:
    is_alone = len(filled) == 1 and not _CELLS_IN_A_CELL.search(filled[0])
    return is_alone and len(filled[0].split()) >= _WORDS_IN_A_NOTE


def _by_row(values: dict[int, str]) -> pd.Series:
    series = pd.Series(list(values.values()), index=pd.Index(values, dtype="int64"), dtype="str")
    return series.sort_index()
