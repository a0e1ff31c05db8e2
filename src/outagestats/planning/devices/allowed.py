"""The devices that a plan may buy."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from outagestats.common.quantities import Floats

# How many of each kind, in the order of the kinds.
Counts = tuple[int, ...]


@dataclass(frozen=True)
class AllowedDevices:
    """What a plan may buy: exact counts, or up to a count of each kind within a budget.

    Attributes:
        kinds: The most expensive first.
        most: Of each kind.
        is_exact: Whether to buy just `most`, or whatever is best within it and the budget.
    """

    kinds: tuple[str, ...]
    most: Counts
    prices_usd: tuple[float, ...]
    budget_usd: float
    is_exact: bool

    @cached_property
    def costs_usd(self) -> Floats:
        """The cost of every combination, with an axis for the count of each kind."""
        counts = np.indices([most + 1 for most in self.most], float)
        return np.tensordot(np.array(self.prices_usd), counts, 1).round(6)

    @cached_property
    def cheapest_first(self) -> list[Counts]:
        """Every combination of counts that the budget can buy, from the cheapest."""
        costs_usd = self.costs_usd
        within = map(tuple, np.argwhere(costs_usd <= self.budget_usd).tolist())
        return sorted(within, key=lambda counts: (costs_usd[counts], sum(counts)))

    @cached_property
    def table_count(self) -> int:
        """How many gain tables a feeder may need: one for each count of the earlier kinds."""
        return len({counts[:-1] for counts in self.cheapest_first}) + len(self.kinds) - 1
