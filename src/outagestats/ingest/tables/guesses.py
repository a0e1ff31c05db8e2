"""Guesses which of a log's columns are ours. A guess is only ever shown, never used."""

import re
from collections.abc import Iterable
from functools import cache, cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from outagestats.common.assets import REFERENCE_DIR
from outagestats.common.quantities import Floats
from outagestats.common.tomlfile import StrictModel, read_toml
from outagestats.ingest.fields import (
    DAY_US,
    DURATION_COLUMNS,
    END_COLUMNS,
    SIZE_COLUMNS,
    START_COLUMNS,
)
from outagestats.ingest.folding import fold_words, split_camel_case, word_beginnings
from outagestats.ingest.formats.grid import Grid
from outagestats.ingest.tables.contents import SAMPLE_SIZE, Content, content_of
from outagestats.ingest.tables.headings import Headings
from outagestats.ingest.values.moments import ORDERS, read_moments
from outagestats.ingest.values.numbers import read_numbers

_MOMENT_CONTENTS: tuple[Content, ...] = ("timestamp", "date", "time")
# Every subset of the columns beside a total is tried as its parts.
_MAX_PARTS_TRIED = 8


class Guess(NamedTuple):
    """The grid columns that could be one of ours, the likeliest first."""

    candidates: list[int]
    is_sure: bool


class _Clue(StrictModel):
    """A sign that a column of the grid is one of ours.

    `words` are patterns that must all begin some word of the heading, and `never` none.
    """

    column: str
    contents: list[Content]
    words: list[str]
    never: str | None = None

    def fits(self, words: str) -> bool:
        is_barred = self.never and word_beginnings(self.never).search(words)
        has_words = all(word_beginnings(pattern).search(words) for pattern in self.words)
        return has_words and not is_barred


class _Clues(StrictModel):
    """reference/heading_clues.toml."""

    misleading: str
    neutral: str
    lost_supply: str
    clues: list[_Clue]


class Evidence:
    """What the headings and the first rows of a grid say of each of its columns."""

    def __init__(self, grid: Grid, headings: Headings) -> None:
        self._body = grid.text.loc[headings.row + 1 :].head(SAMPLE_SIZE)
        self._words = [fold_words(split_camel_case(name)) for name in headings.index.names]
        self._read_numbers: dict[int, Floats] = {}

    @cached_property
    def contents(self) -> dict[int, Content | None]:
        """What each column holds. Timestamps of one day, beside other dates, are only times."""
        contents = {at: content_of(self._body[at]) for at in range(len(self._body.columns))}
        days = {at: self._days(at) for at in contents if contents[at] in ("timestamp", "date")}
        dates = [days[at] for at in days if contents[at] == "date"]
        for at, own in days.items():
            # An end may fall on the day after the dummy day.
            is_one_day = contents[at] == "timestamp" and 0 < len(own) <= 2
            if is_one_day and any(_is_another_calendar(other, own) for other in dates):
                contents[at] = "time"
        return contents

    def fitting(self, column: str, positions: Iterable[int]) -> list[int]:
        """Return the `positions` that fit some clue for `column`."""
        clues = [clue for clue in _clues().clues if clue.column == column]
        return [at for at in positions if any(self.fits(clue, at) for clue in clues)]

    def fits(self, clue: _Clue, at: int) -> bool:
        """Tell whether a column's heading and cells fit a clue."""
        # The words first, as they are far quicker to test than the cells.
        return clue.fits(self._words[at]) and self.contents[at] in clue.contents

    def is_misleading(self, at: int) -> bool:
        """Whether the heading speaks of a notice, an estimate, or one kind of customer."""
        return bool(word_beginnings(_clues().misleading).search(self._words[at]))

    def is_plain(self, at: int) -> bool:
        """Whether the heading says that supply was lost, or says nothing that could deny it."""
        words = self._words[at]
        is_neutral = all(re.fullmatch(_clues().neutral, word) for word in words.split())
        return is_neutral or self._says_lost(at)

    def is_constant(self, at: int) -> bool:
        """Whether many rows have one value, as they have the date of the export."""
        return len(self._body) >= 20 and self._body[at].nunique() <= 1

    def is_later(self, one: int, other: int) -> bool:
        """Whether the timestamps of `one` come after those of `other`, however dates are read."""
        first, second = (read_moments(self._body[at], "started_at") for at in (one, other))
        gaps = np.array(
            [first.days[o] + first.clock - second.days[o] - second.clock for o in ORDERS]
        )
        return bool((gaps > 0).any() and not (gaps < 0).any())

    def total_and_parts(self, column: str) -> tuple[int | None, list[int]]:
        """Find a column that fits `column` and is the sum of others; return it and them."""
        everything = range(len(self._words))
        totals = [*self.fitting(column, everything)]
        if totals:
            totals += [at for at in everything if self._words[at] == "total"]
        for total in (at for at in totals if self.contents[at] == "number"):
            others = [at for at in everything if at != total and self.contents[at] == "number"]
            nearest = sorted(others, key=lambda at: abs(at - total))[:_MAX_PARTS_TRIED]
            parts = _find_parts(self._numbers(total), {at: self._numbers(at) for at in nearest})
            say_lost = [self._says_lost(at) for at in parts]
            # Those out and those still supplied add up to the feeder's size, not to the size out.
            is_feeders_size = any(say_lost) and not all(say_lost)
            if parts and (self._says_lost(total) or not is_feeders_size):
                return total, parts
        return None, []

    def _says_lost(self, at: int) -> bool:
        return bool(word_beginnings(_clues().lost_supply).search(self._words[at]))

    def _numbers(self, at: int) -> Floats:
        if at not in self._read_numbers:
            numbers = read_numbers(self._body[at]).whole_numbers_first().values(".")
            self._read_numbers[at] = np.nan_to_num(numbers)
        return self._read_numbers[at]

    def _days(self, at: int) -> Floats:
        dates = read_moments(self._body[at], "started_at")
        days = np.where(np.isnan(dates.days["dmy"]), dates.days["mdy"], dates.days["dmy"])
        return np.unique(days[~np.isnan(days)]) / DAY_US


def guess_columns(evidence: Evidence, headings: Headings) -> dict[str, Guess]:
    """Guess where each of our columns is, starting from those that the layout found."""
    guesses = {
        column: Guess(found, is_sure=len(found) == 1)
        for column, found in headings.matches.items()
        if len(found) == 1 or column not in (*START_COLUMNS, *END_COLUMNS)
    }
    settled = {*headings.layout.ignored, *headings.layout.constants}
    taken = {guess.candidates[0] for guess in guesses.values()}

    def free() -> list[int]:
        return [at for at, text in enumerate(headings.texts) if text and at not in taken]

    def take(column: str, candidates: list[int], *, is_sure: bool) -> None:
        if candidates and column not in guesses and column not in settled:
            ranked = sorted(candidates, key=evidence.is_misleading)
            guesses[column] = Guess(ranked, is_sure and not evidence.is_misleading(ranked[0]))
            taken.add(ranked[0])

    for column in SIZE_COLUMNS:
        total, parts = evidence.total_and_parts(column)
        if total in free() and total is not None and column not in guesses:
            take(column, [total], is_sure=True)
            taken.update(parts)

    for clue in _clues().clues:
        if clue.column not in DURATION_COLUMNS or guesses.keys().isdisjoint(DURATION_COLUMNS):
            fitting = [at for at in free() if evidence.fits(clue, at)]
            # An export has many powers, and most are not the one that was lost.
            is_plain = clue.column != "kva_out" or all(map(evidence.is_plain, fitting))
            take(clue.column, fitting, is_sure=len(fitting) == 1 and is_plain)

    # With no telling word, the start comes before the end.
    for start, end, content in zip(START_COLUMNS, END_COLUMNS, _MOMENT_CONTENTS, strict=True):
        sides = {start: START_COLUMNS, end: END_COLUMNS}
        unguessed = [column for column in sides if column not in guesses]
        lacking = [c for c in unguessed if not _has_timestamp(sides[c], guesses, evidence)]
        rivals = {at for guess in guesses.values() for at in guess.candidates}
        alike = [at for at in free() if evidence.contents[at] == content]
        unnamed = [at for at in alike if at not in rivals and not evidence.is_constant(at)]
        is_sure = len(unnamed) <= len(lacking) and all(map(evidence.is_plain, unnamed))
        if content == "timestamp" and len(unnamed) == 2 and evidence.is_later(*unnamed):
            unnamed.reverse()
        for column in lacking:
            left = [at for at in unnamed if at not in taken]
            take(column, left[:1] if is_sure else left, is_sure=is_sure)
    return guesses


@cache
def _clues() -> _Clues:
    return read_toml(REFERENCE_DIR / "heading_clues.toml", _Clues)


def _has_timestamp(side: tuple[str, ...], guesses: dict[str, Guess], evidence: Evidence) -> bool:
    firsts = (guesses[column].candidates[0] for column in side if column in guesses)
    return any(evidence.contents[at] == "timestamp" for at in firsts)


def _is_another_calendar(days: Floats, substitutes: Floats) -> bool:
    """Whether the days of a column of dates show that `substitutes` are not real ones."""
    if not len(days) or np.ptp(substitutes) > 1:
        return False
    return bool(len(days) > len(substitutes) or np.abs(days - substitutes[0]).min() > 366)


def _find_parts(total: Floats, others: dict[int, Floats]) -> list[int]:
    """Return the most columns, and at least two, that add up to `total` on every row."""
    smaller = [at for at, part in others.items() if (part <= total).all() and (part > 0).any()]
    for count in range(len(smaller), 1, -1):
        for parts in combinations(smaller, count):
            if np.allclose(sum(others[at] for at in parts), total):
                return list(parts)
    return []
