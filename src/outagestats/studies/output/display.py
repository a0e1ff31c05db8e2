"""Chooses the rows and the number formats in which a study's tables are shown."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import pandas as pd

from outagestats.language import say, term, written
from outagestats.reporting.grid import Cell, Grid

Tables = Mapping[str, pd.DataFrame]

ROWS_ON_SCREEN = 60
_ROWS_IN_A_SHEET = 50_000
_SIX_DIGITS = ",.6g"


@dataclass
class Display:
    """Turns tables into grids. A kind of study overrides what it shows in its own way.

    Attributes:
        is_brief: The grids are for the screen, and not for a workbook.
        variant_column: Names the layout or plant. It is left out if the study has only one.
        term_sections: For each column of codes, the section of the terms that has their words.
        specs: The format of each column that does not take six digits.
        durations: Columns that are left blank when NaN, as what never happens has no duration.
    """

    tables: Tables
    is_brief: bool

    variant_column: ClassVar[str | None] = None
    term_sections: ClassVar[dict[str, str]] = {
        "equipment_class": "equipment_class",
        "scope_id": "scope",
    }
    specs: ClassVar[Mapping[str, str]] = {}
    durations: ClassVar[tuple[str, ...]] = ("duration_h",)

    def grids(self, name: str, rows: pd.DataFrame) -> Iterator[Grid]:
        """Yield the grids that show a table, without its empty columns."""
        shown = rows[:_ROWS_IN_A_SHEET]
        if self.is_brief:
            shown = self.brief(name, rows)[:ROWS_ON_SCREEN]
        first = next(iter(self.tables.values()))
        if self.variant_column and first[self.variant_column].nunique() == 1:
            shown = shown.drop(columns=self.variant_column, errors="ignore")
        shown = shown.dropna(axis=1, how="all")
        headings = [term("study_column", column) for column in shown.columns]
        cells = [self.cells(row) for row in shown.to_dict("records")]
        yield Grid(name, headings, cells, "study", len(rows))

    def pivot_grid(self, name: str, rows: pd.DataFrame, rows_in_all: int | None = None) -> Grid:
        """Return the grid of a pivot, whose columns have the user's own names."""
        headings = [term("study_column", str(rows.index.name)), *rows.columns]
        cells = [[self.cell("", value) for value in row] for row in rows.itertuples(name=None)]
        return Grid(name, headings, cells, "study", rows_in_all)

    def brief(self, _name: str, rows: pd.DataFrame) -> pd.DataFrame:
        """Choose the rows of a table that are worth showing on the screen."""
        return rows

    def cells(self, row: Mapping[Any, Any]) -> list[Cell]:
        """Return the cells of a row."""
        return [self.cell(column, value) for column, value in row.items()]

    def cell(self, column: str, value: Any) -> Cell:
        """Return a value of a column, with its format."""
        if isinstance(value, str):
            section = self.term_sections.get(column)
            return Cell(term(section, value) if section else value)
        if math.isnan(value) and column in self.durations:
            return Cell("", _SIX_DIGITS)
        if math.isinf(value):
            return Cell(say("infinite"), _SIX_DIGITS)
        is_large = "e+" in written(value, _SIX_DIGITS) and value < 1e12
        return Cell(value, self.specs.get(column, ",.0f" if is_large else _SIX_DIGITS))


def pivot(rows: pd.DataFrame, index: str, columns: str, values: str) -> pd.DataFrame:
    """Pivot a table, keeping the order of its rows."""
    wide = rows.pivot(index=index, columns=columns, values=values)
    in_order = pd.Index(rows[index].unique(), name=index)
    return wide.reindex(index=in_order, columns=rows[columns].unique())
