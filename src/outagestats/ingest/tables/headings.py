"""Finds the heading row of a grid, and the layout that it belongs to."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from outagestats.ingest.fields import CUSTOMER_MINUTES, STATED_PREFIX
from outagestats.ingest.formats.grid import Grid
from outagestats.ingest.tables.heading_index import HEADING_HEIGHT, TIERS, HeadingIndex
from outagestats.ingest.tables.layouts import Layout

_ROWS_SEARCHED = 100


@dataclass(frozen=True)
class Headings:
    """A layout laid over one row of a grid.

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
        return self.index.texts

    @cached_property
    def positions(self) -> dict[str, int]:
        return {column: positions[-1] for column, positions in self.matches.items()}

    def positions_of(self, columns: Container[str]) -> list[int]:
        return [at for column, at in self.positions.items() if column in columns]

    @property
    def unused_positions(self) -> list[int]:
        used = set(self.positions.values())
        return [at for at in range(len(self.texts)) if at not in used]

    @property
    def unused(self) -> list[str]:
        return [self.texts[at] for at in self.unused_positions if self.texts[at]]


def find_headings(grid: Grid, layouts: Sequence[Layout]) -> Headings:
    """The topmost headings that some layout fits; else the nearest miss, which has `missing`."""
    labels = searched_rows(grid)
    attempts: list[Headings] = []
    last_row = labels[-1]
    for row in labels:
        if row > last_row:
            break
        index = index_row(grid, row)
        attempts += [lay_over(layout, row, index) for layout in layouts]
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
    """The filled rows in which headings are looked for."""
    return grid.text.index[np.flatnonzero(grid.is_filled)[:_ROWS_SEARCHED]]


def index_row(grid: Grid, row: int) -> HeadingIndex:
    return HeadingIndex(grid.rows(grid.text.index[max(0, row - HEADING_HEIGHT) : row]))


def lay_over(layout: Layout, row: int, index: HeadingIndex) -> Headings:
    matches: dict[str, list[int]] = {}
    claimed: set[int] = set()

    def claim(columns: dict[str, list[str]], tiers: Sequence[str]) -> None:
        for tier in tiers:
            for column, headings in columns.items():
                for heading in headings if column not in matches else ():
                    found = index.find(heading, tier)
                    # The settings may read one column twice, as both cause and origin.
                    free = [at for at in found if column in layout.taught or at not in claimed]
                    if free:
                        matches[column] = free
                        claimed.update(free)
                        break

    claim({column: layout.columns[column] for column in layout.taught}, TIERS)
    claim(layout.columns, TIERS[1:])
    missing = [columns for columns in layout.required if matches.keys().isdisjoint(columns)]
    if not missing:
        claim(layout.added_columns, TIERS[1:])
    # Which of several FMIK or status columns is meant cannot be known, and the log is whole
    # without it.
    usable = {
        column: found
        for column, found in matches.items()
        if len(found) == 1
        or column in layout.taught
        or not column.startswith((STATED_PREFIX, "status", CUSTOMER_MINUTES))
    }
    return Headings(layout, row, index, usable, missing)
