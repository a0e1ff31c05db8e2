"""Finds the cheapest new devices that take enough off both a feeder's FMIK and its TTIK."""

from dataclasses import dataclass

import numpy as np

from outagestats.common.quantities import Floats
from outagestats.planning.devices.allowed import AllowedDevices, Counts
from outagestats.planning.devices.feeder_model import FeederModel, Plan
from outagestats.planning.devices.feeder_search import FeederSearch
from outagestats.planning.devices.search_budget import CELLS_PER_ENGINE_CALL, SearchBudget

# How interruptions are weighed against hours: each alone, then with ever more of the other.
_FREQUENCY_WEIGHTS = (1, 0, 0.9, 0.5, 0.1)
_WIDENINGS = 3


@dataclass(frozen=True)
class CheapestPlan:
    """The cheapest plan found that is enough; or the nearest, if none is.

    Attributes:
        plan: By position in the network.
        is_proven: That no cheaper plan is enough; or none at all, if this one is not.
    """

    plan: Plan
    counts: Counts
    is_enough: bool
    is_proven: bool


def cheapest_to_save(
    feeder: FeederModel, allowed: AllowedDevices, needed: Floats, budget: SearchBudget
) -> CheapestPlan:
    """Find the cheapest plan that saves the `needed` interruptions and hours.

    `needed` is in the units of `FeederModel.saving`, and negative where there is room to spare.
    """
    return _CheapestSearch(feeder, allowed, needed, budget).run()


class _CheapestSearch:
    """Tries each combination of counts from the cheapest, until one is enough."""

    def __init__(
        self, feeder: FeederModel, allowed: AllowedDevices, needed: Floats, budget: SearchBudget
    ) -> None:
        self._feeder, self._allowed, self._needed, self._budget = feeder, allowed, needed, budget
        losses = feeder.losses.sum(axis=-1)
        self._scale = np.where(losses > 0, losses, 1)
        self._searches = [
            FeederSearch(feeder, allowed, objective / self._scale, budget)
            for objective in np.array([(weight, 1 - weight) for weight in _FREQUENCY_WEIGHTS])
        ]
        self._cells_left = budget.cells
        self._nearest: tuple[float, Plan] = (float(self._margin(np.zeros(2))), {})

    def run(self) -> CheapestPlan:
        combinations = [c for c in self._allowed.cheapest_first if self._searches[0].fits(c)]
        is_proven = True
        for counts in combinations[1:]:
            if self._is_met:
                break
            if self._budget.must_stop():
                is_proven = False
                break
            is_proven &= self._settle(counts)
        if not self._is_met:
            for search in self._searches:
                self._widen(search, combinations[-1])
        plan = self._nearest[1]
        counts = tuple(list(plan.values()).count(kind) for kind in self._allowed.kinds)
        placed = {int(self._feeder.in_network[at]): kind for at, kind in plan.items()}
        return CheapestPlan(placed, counts, self._is_met, is_proven)

    @property
    def _is_met(self) -> bool:
        return self._nearest[0] >= 0

    def _settle(self, counts: Counts) -> bool:
        """Tell whether a plan of these counts was found to be enough, or none was shown to be."""
        if self._lacks_protection(counts):
            return True
        for search in self._searches:
            wanted = search.objective @ self._needed
            if search.upper_bound(counts) >= wanted:
                self._widen(search, counts)
            if self._is_met or search.proven_bound(counts) < wanted:
                return True
            if search.upper_bound(counts) < wanted:
                break
        named = self._searches[0].named(counts)
        cells = self._feeder.count_plans(named) * len(self._feeder)
        if cells > self._cells_left or self._budget.must_stop():
            return False
        self._cells_left -= cells
        self._budget.spend(cells)
        self._keep_if_better(self._feeder.try_all(named, self._margin))
        return True

    def _lacks_protection(self, counts: Counts) -> bool:
        """Tell whether FMIK is out of reach. A switch prevents no interruption unless momentary."""
        options, frequency = self._feeder.options, self._searches[0]
        idle = "switch" if options.is_sustained(options.switching_h) else None
        others = tuple(count * (kind != idle) for kind, count in frequency.named(counts).items())
        return bool(frequency.proven_bound(others) < frequency.objective @ self._needed)

    def _widen(self, search: FeederSearch, counts: Counts) -> None:
        for _ in range(_WIDENINGS):
            search.improve(counts, self._budget)
        self._keep_if_better(search.found[counts].plan)

    def _keep_if_better(self, plan: Plan) -> None:
        self._budget.spend(CELLS_PER_ENGINE_CALL + len(self._feeder))
        if (margin := float(self._margin(self._feeder.saving(plan)))) > self._nearest[0]:
            self._nearest = margin, plan

    def _margin(self, savings: Floats) -> Floats:
        """Return the lesser of the two savings' surpluses, as a share of the present loss."""
        return np.asarray(((savings - self._needed) / self._scale).min(axis=-1))
