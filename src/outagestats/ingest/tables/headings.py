"""Finds the heading row of a grid, and the layout that it belongs to."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from rapidfuzz.distance import OSA

from outagestats.ingest.fields import CUSTOMER_MINUTES, PLACE_COLUMNS, STATED_PREFIX, Kind, kind_of
from outagestats.ingest.folding import fold
from outagestats.ingest.formats.grid import Grid
from outagestats.ingest.tables.heading_index import BARE_TIERS, HEADING_HEIGHT, TIERS, HeadingIndex
from outagestats.ingest.tables.layouts import Layout

_ROWS_SEARCHED = 100
# A heading needs this many letters for each typo that is forgiven in it, up to two.
_LETTERS_PER_TYPO = 5
_DISPENSABLE_PREFIXES = (STATED_PREFIX, "status", CUSTOMER_MINUTES, *PLACE_COLUMNS)
# With "No. of" before it, such a heading is that of a count, and not of ids.
_NEVER_NUMBERED = ("consumers",)


@dataclass(frozen=True)
class Headings:
    """The result of matching a layout to one row of a grid.

    Attributes:
        matches: The grid columns under which each of our columns was found.
        missing: The layout's requirements that were not met.
    """

    layout: Layout
    row: int
    index: HeadingIndex
    matches: dict[str, list[int]]
    missing: list[list[str]]

    @property
    def texts(self) -> list[str]:
        """The heading of each column of the grid; "" where it has none."""
        return self.index.texts

    @cached_property
    def positions(self) -> dict[str, int]:
        """The grid column of each of our columns; the last, if several match."""
        return {column: positions[-1] for column, positions in self.matches.items()}

    def positions_of(self, columns: Container[str]) -> list[int]:
        """Return the grid columns of those of `columns` that were found."""
        return [at for column, at in self.positions.items() if column in columns]

    def positions_by_kind(self, *kinds: Kind) -> list[int]:
        """Return the grid columns of those of our columns that hold such values."""
        return [at for column, at in self.positions.items() if kind_of(column) in kinds]

    @property
    def unused_positions(self) -> list[int]:
        """The grid columns that are not read."""
        used = set(self.positions.values())
        return [at for at in range(len(self.texts)) if at not in used]

    @property
    def unused(self) -> list[str]:
        """The headings of the columns that are not read."""
        return [self.texts[at] for at in self.unused_positions if self.texts[at]]


def find_headings(grid: Grid, layouts: Sequence[Layout]) -> Headings:
    """Return the topmost headings that fit a layout, or else the nearest, with `missing`."""
    labels = searched_rows(grid)
    attempts: list[Headings] = []
    last_row = labels[-1]
    for row in labels:
        if row > last_row:
            break
        index = index_row(grid, row)
        attempts += [match_layout(layout, row, index) for layout in layouts]
        if any(not attempt.missing for attempt in attempts[-len(layouts) :]):
            # These may be only the groups, above the headings proper.
            last_row = min(last_row, row + HEADING_HEIGHT - 1)
    order = [layout.name for layout in layouts]

    def fit(attempt: Headings) -> tuple[int, ...]:
        rank = order.index(attempt.layout.name)
        if attempt.missing:
            return 0, len(attempt.matches), rank
        return 1, -rank, len(attempt.matches)

    return max(attempts, key=fit)


def searched_rows(grid: Grid) -> pd.Index:
    """Return the filled rows in which headings are looked for."""
    return grid.text.index[np.flatnonzero(grid.is_filled)[:_ROWS_SEARCHED]]


def index_row(grid: Grid, row: int) -> HeadingIndex:
    """Index one row as headings, with the rows above it as their groups."""
    return HeadingIndex(grid.rows(grid.text.index[max(0, row - HEADING_HEIGHT) : row]))


def match_layout(layout: Layout, row: int, index: HeadingIndex) -> Headings:
    """Find a layout's columns among the headings of one row, the closest matches first."""
    matches: dict[str, list[int]] = {}
    claimed: set[int] = set()

    def claim(columns: dict[str, list[str]], tiers: Sequence[str]) -> None:
        for tier in tiers:
            for column, headings in columns.items():
                if column in matches or (column in _NEVER_NUMBERED and tier in BARE_TIERS):
                    continue
                for heading in headings:
                    found = index.find(heading, tier)
                    # The settings may read one column twice, as both cause and origin.
                    free = [at for at in found if column in layout.configured or at not in claimed]
                    if free:
                        matches[column] = free
                        claimed.update(free)
                        break

    claim({column: layout.columns[column] for column in layout.configured}, TIERS)
    claim(layout.columns, TIERS[1:])
    missing = [columns for columns in layout.required if matches.keys().isdisjoint(columns)]
    if not missing:
        claim(layout.added_columns, TIERS[1:])
    # Which of several FMIK, status or location columns is meant cannot be known, and the log is
    # whole without it.
    dispensable = [n for n in matches if layout.is_log and n.startswith(_DISPENSABLE_PREFIXES)]
    for column in dispensable:
        if len(matches[column]) > 1 and column not in layout.configured:
            del matches[column]
    return Headings(layout, row, index, matches, missing)


def misspelt_headings(headings: Headings, columns: Sequence[str]) -> dict[str, str]:
    """Return, for each of `columns` that was not found, an unused heading nearly like its own."""
    layout = headings.layout
    spellings = layout.added_columns | layout.columns
    return {
        column: heading
        for column in columns
        if column not in headings.matches
        for heading in headings.unused
        if any(_is_nearly(fold(heading), fold(known)) for known in spellings.get(column, []))
    }


def _is_nearly(heading: str, known: str) -> bool:
    typos = min(len(known) // _LETTERS_PER_TYPO, 2)
    return 0 < OSA.distance(heading, known) <= typos or (typos == 2 and known in heading)
