"""The cheapest set of new devices that takes enough off both a feeder's FMIK and its TTIK."""

from dataclasses import dataclass

import numpy as np

from outagestats.common.quantities import Floats
from outagestats.planning.devices.circuit import Circuit, Plan
from outagestats.planning.devices.frontier import Frontier
from outagestats.planning.devices.order import Counts, Order
from outagestats.planning.devices.search_budget import CELLS_PER_ENGINE_CALL, Effort

# How interruptions are weighed against hours: each alone, then with ever more of the other.
_FREQUENCY_WEIGHTS = (1, 0, 0.9, 0.5, 0.1)
_WIDENINGS = 3


@dataclass(frozen=True)
class Attempt:
    """A plan by position in the network; the nearest one found, if none is enough.

    Attributes:
        is_proven: That no cheaper plan is enough; or none at all, if this one is not.
    """

    plan: Plan
    counts: Counts
    is_enough: bool
    is_proven: bool


def cheapest_to_save(circuit: Circuit, order: Order, needed: Floats, effort: Effort) -> Attempt:
    """`needed` is in the units of `Circuit.saving`, and negative where there is room to spare."""
    return _Quest(circuit, order, needed, effort).run()


class _Quest:
    def __init__(self, circuit: Circuit, order: Order, needed: Floats, effort: Effort) -> None:
        self._circuit, self._order, self._needed, self._effort = circuit, order, needed, effort
        losses = circuit.losses.sum(axis=-1)
        self._scale = np.where(losses > 0, losses, 1)
        self._frontiers = [
            Frontier(circuit, order, mix / self._scale, effort)
            for mix in np.array([(weight, 1 - weight) for weight in _FREQUENCY_WEIGHTS])
        ]
        self._cells_left = effort.cells
        self._nearest: tuple[float, Plan] = (float(self._margin(np.zeros(2))), {})

    def run(self) -> Attempt:
        options = [c for c in self._order.cheapest_first if self._frontiers[0].fits(c)]
        is_proven = True
        for counts in options[1:]:
            if self._is_met:
                break
            if self._effort.must_stop():
                is_proven = False
                break
            is_proven &= self._settle(counts)
        if not self._is_met:
            for frontier in self._frontiers:
                self._search(frontier, options[-1])
        plan = self._nearest[1]
        counts = tuple(list(plan.values()).count(kind) for kind in self._order.kinds)
        placed = {int(self._circuit.in_network[at]): kind for at, kind in plan.items()}
        return Attempt(placed, counts, self._is_met, is_proven)

    @property
    def _is_met(self) -> bool:
        return self._nearest[0] >= 0

    def _settle(self, counts: Counts) -> bool:
        """Whether a plan of these counts was found to be enough, or none was shown to be."""
        if self._lacks_protection(counts):
            return True
        for frontier in self._frontiers:
            wanted = frontier.mix @ self._needed
            if frontier.hope(counts) >= wanted:
                self._search(frontier, counts)
            if self._is_met or frontier.bound(counts) < wanted:
                return True
            if frontier.hope(counts) < wanted:
                break
        named = self._frontiers[0].named(counts)
        if (cells := self._circuit.count_plans(named) * len(self._circuit)) > self._cells_left:
            return False
        if self._effort.must_stop():
            return False
        self._cells_left -= cells
        self._effort.spend(cells)
        self._offer(self._circuit.try_all(named, self._margin))
        return True

    def _lacks_protection(self, counts: Counts) -> bool:
        """A switch that is not momentary prevents no interruption."""
        terms, frequency = self._circuit.terms, self._frontiers[0]
        idle = "switch" if terms.is_sustained(terms.switching_h) else None
        others = tuple(count * (kind != idle) for kind, count in frequency.named(counts).items())
        return bool(frequency.bound(others) < frequency.mix @ self._needed)

    def _search(self, frontier: Frontier, counts: Counts) -> None:
        for _ in range(_WIDENINGS):
            frontier.improve(counts, self._effort)
        self._offer(frontier.found[counts].plan)

    def _offer(self, plan: Plan) -> None:
        self._effort.spend(CELLS_PER_ENGINE_CALL + len(self._circuit))
        if (margin := float(self._margin(self._circuit.saving(plan)))) > self._nearest[0]:
            self._nearest = margin, plan

    def _margin(self, savings: Floats) -> Floats:
        """The lesser of the two, as a share of the present loss."""
        return np.asarray(((savings - self._needed) / self._scale).min(axis=-1))
