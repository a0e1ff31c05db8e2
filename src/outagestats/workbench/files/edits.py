"""The changes to make to a table's file."""

from dataclasses import dataclass, field
from datetime import date

# A number or a date is written as the file writes such values. "" empties a cell.
Value = str | float | date
Cells = dict[int, Value]


@dataclass
class Edits:
    """Changes by row, counted from 1 as Excel does, and by column, counted from 0.

    Attributes:
        added: New rows, to follow the row `last_row`.
    """

    last_row: int
    changed: dict[int, Cells] = field(default_factory=dict)
    removed: set[int] = field(default_factory=set)
    added: list[Cells] = field(default_factory=list)

    def row_after(self, row: int) -> int:
        """Return the number that a row will have once the changes are made."""
        gained = len(self.added) if row > self.last_row else 0
        return row - sum(removed < row for removed in self.removed) + gained

    def added_row(self, position: int) -> int:
        """Return the number that one of the new rows will have."""
        return self.last_row - sum(row <= self.last_row for row in self.removed) + 1 + position
