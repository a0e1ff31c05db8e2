"""A table that the terminal and the workbook can both show."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from outagestats.language import headings, say, term, written


class Cell(NamedTuple):
    """A value of a table. `spec` is its Python format, or "" for text; `verdict` colours it."""

    value: Any
    spec: str = ""
    verdict: str = ""

    @property
    def text(self) -> str:
        """The value as it is shown. A word may stand in a column of numbers."""
        return self.value if isinstance(self.value, str) else written(self.value, self.spec)


@dataclass(frozen=True)
class Grid:
    """A table of a plan or a study.

    `name` is its code in the terms sections `{command}_table` and `{command}_sheet`. `rows_in_all`
    is given where `rows` are only some of them.
    """

    name: str
    headings: list[str]
    rows: list[list[Cell]]
    command: str = "plan"
    rows_in_all: int | None = None

    @classmethod
    def of(cls, name: str, rows: pd.DataFrame, columns: Mapping[str, tuple[str, str]]) -> "Grid":
        """Make a table from a DataFrame. `columns` gives each one's heading and format."""
        keys, specs = zip(*columns.values(), strict=True)
        cells = [list(map(Cell, row, specs)) for row in rows[list(columns)].itertuples(index=False)]
        return cls(name, headings(*keys), cells)

    @property
    def title(self) -> str:
        """The table's title, which says so if rows are left out."""
        title = term(f"{self.command}_table", self.name)
        if self.rows_in_all in (None, len(self.rows)):
            return title
        return say(
            "{title} ({shown:,} of {rows:,} rows; --json has all)",
            title=title,
            shown=len(self.rows),
            rows=self.rows_in_all,
        )

    @property
    def sheet(self) -> str:
        """The name of its sheet in a workbook."""
        return term(f"{self.command}_sheet", self.name)

    def is_text(self, column: int) -> bool:
        """Tell whether a column holds only text."""
        return not any(row[column].spec for row in self.rows)
