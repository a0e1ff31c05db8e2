"""The budget of a search: an amount of work, and a deadline for a machine that is slow or busy.

Work is counted, not timed, so a search that ends within its budget of work gives the same plan on
every machine. Only the deadline can make plans differ, and the budget records when it does.
"""

from dataclasses import dataclass, replace
from time import monotonic
from typing import Literal

from outagestats.language import OnProgress

# The unit of work is a cell: one section in one trial of the engine. Other work is counted as the
# cells that take as long. A slow machine does 0.7 to 2 million a second.
CELLS_PER_ENGINE_CALL = 10_000
# For each second of the time limit: the size of the tables, and all the work.
_TABLE_CELLS_PER_S = 400_000
_WORK_CELLS_PER_S = 800_000
# Bounds the memory at about 2 GB.
_MOST_TABLE_CELLS = 6e7

Stop = Literal["work", "clock"]


@dataclass
class _Meter:
    """What a search has used. All the shares of its budget have the same meter."""

    deadline: float
    cells_spent: float = 0
    stopped_by: Stop | None = None


@dataclass(frozen=True)
class SearchBudget:
    """The budget of a search, or a share of it.

    Attributes:
        cells: How large its tables may be.
        last_cell: The reading of the meter at which its work is used up.
        on_progress: Is told of progress.
    """

    cells: float
    last_cell: float
    meter: _Meter
    on_progress: OnProgress

    @classmethod
    def of(cls, limit_s: float, on_progress: OnProgress) -> "SearchBudget":
        """Return the whole budget of a search with this time limit, which starts now."""
        cells = min(limit_s * _TABLE_CELLS_PER_S, _MOST_TABLE_CELLS)
        return cls(cells, limit_s * _WORK_CELLS_PER_S, _Meter(monotonic() + limit_s), on_progress)

    @property
    def cells_left(self) -> float:
        """The work that may still be done."""
        return max(self.last_cell - self.meter.cells_spent, 0)

    @property
    def stopped_by(self) -> Stop | None:
        """What cut any part of the search short. The clock comes first, as it does not repeat."""
        return self.meter.stopped_by

    def spend(self, cells: float) -> None:
        """Record work that was done."""
        self.meter.cells_spent += cells

    def must_stop(self) -> bool:
        """Tell whether the work or the time is used up. A yes is recorded: ask only before work."""
        if not self.cells_left:
            self.meter.stopped_by = self.meter.stopped_by or "work"
            return True
        if monotonic() > self.meter.deadline:
            self.meter.stopped_by = "clock"
            return True
        return False

    def share(self, of_cells: float = 1, of_work_left: float = 1) -> "SearchBudget":
        """Return a part of the budget. Time is not shared out: a pause would use up a share."""
        last_cell = self.last_cell - (1 - of_work_left) * self.cells_left
        return replace(self, cells=self.cells * of_cells, last_cell=last_cell)
