"""How much work a search may do."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

# A cell is one section in one trial. A slow machine does about twice this many.
_CELLS_PER_S = 400_000
# Bounds the memory at about 2 GB.
_MOST_CELLS = 6e7


@dataclass(frozen=True)
class Effort:
    """Tables are sized in advance, by `cells`, so that they do not depend on the machine's speed.

    Only what then improves or proves a plan watches the clock.
    """

    cells: float
    deadline: float
    report: Callable[[str], None]

    @classmethod
    def of(cls, limit_s: float, report: Callable[[str], None]) -> "Effort":
        return cls(min(limit_s * _CELLS_PER_S, _MOST_CELLS), time.monotonic() + limit_s, report)

    @property
    def is_spent(self) -> bool:
        return time.monotonic() > self.deadline

    def share(self, of_cells: float = 1, of_time_left: float = 1) -> "Effort":
        now = time.monotonic()
        deadline = now + of_time_left * (self.deadline - now)
        return replace(self, cells=self.cells * of_cells, deadline=deadline)
