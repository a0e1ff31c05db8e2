"""Shares new devices out among the feeders, and finds the curve of gain against count."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from outagestats.network.forest import Floats, Mask
from outagestats.planning.circuit import Circuit, Plan
from outagestats.planning.effort import Effort
from outagestats.planning.frontier import TOLERANCE, Frontier
from outagestats.planning.order import Counts, Order
from outagestats.planning.search import combine

# The rest is for moving devices one by one, and then for the curve.
_TIME_FOR_THE_ANSWER = 0.6
_Measure = Callable[[Frontier, Counts], float]


@dataclass(frozen=True)
class Placement:
    """A plan by position in the network. No plan that was allowed gains more than `bound`."""

    plan: Plan
    counts: Counts
    gain: float
    bound: float
    is_proven: bool


def place(
    circuits: Sequence[Circuit], order: Order, mix: Floats, effort: Effort
) -> list[Placement]:
    """The best plan for each count of devices from none, up to that of the answer."""
    weight = sum(len(circuit) ** 2 for circuit in circuits)
    frontiers = [
        Frontier(circuit, order, mix, effort.share(len(circuit) ** 2 / weight))
        for circuit in circuits
    ]
    sharing = _Sharing(frontiers, order)
    sharing.try_all_if_small(effort)
    allowed = order.costs_usd <= order.budget_usd
    if order.is_exact:
        allowed = np.zeros_like(allowed)
        allowed[order.most] = True
    sharing.improve([allowed], effort.share(of_time_left=_TIME_FOR_THE_ANSWER))
    _, counts = sharing.allot(sharing.totals(Frontier.gain), allowed)
    for frontier, its_counts in zip(frontiers, counts, strict=True):
        frontier.polish(its_counts, effort.share(of_time_left=0.5))
    [answer] = sharing.placements([allowed])

    every_count = np.indices(allowed.shape).T
    is_part = (every_count <= answer.counts).all(axis=-1).T
    smaller = [is_part & (n == every_count.sum(axis=-1).T) for n in range(sum(answer.counts))]
    sharing.improve(smaller, effort)
    return [*sharing.placements(smaller), answer]


class _Sharing:
    """A goal is a mask of the total counts that would do."""

    def __init__(self, frontiers: list[Frontier], order: Order) -> None:
        self._frontiers, self._order = frontiers, order
        self._counts = order.cheapest_first
        self._tolerance = TOLERANCE * sum(frontier.loss for frontier in frontiers)

    def try_all_if_small(self, effort: Effort) -> None:
        mixed = [
            (frontier, counts)
            for frontier in self._frontiers
            for counts in self._counts
            if np.count_nonzero(counts) > 1 and frontier.fits(counts)
        ]
        cells = accumulate(f.circuit.cells_to_try_all(f.named(counts)) for f, counts in mixed)
        if all(so_far <= effort.cells for so_far in cells):
            for done, (frontier, counts) in enumerate(mixed, start=1):
                effort.report(f"Trial {done:,} of {len(mixed):,}")
                frontier.try_all(counts)

    def improve(self, goals: list[Mask], effort: Effort) -> None:
        """Searches only where the best hope lies, until that is a plan in hand."""
        is_open = bool(goals)
        while is_open:
            is_last, totals = effort.is_spent, self.totals(Frontier.hope)
            wanted = {pair for goal in goals for pair in enumerate(self.allot(totals, goal)[1])}
            improved = [
                self._frontiers[at].improve(counts, effort) for at, counts in sorted(wanted)
            ]
            is_open = any(improved) and not is_last

    def placements(self, goals: list[Mask]) -> list[Placement]:
        gains, bounds = self.totals(Frontier.gain), self.totals(Frontier.bound)[-1][1]
        placements = []
        for goal in goals:
            total, counts = self.allot(gains, goal)
            plan = {
                int(frontier.circuit.in_network[at]): kind
                for frontier, its_counts in zip(self._frontiers, counts, strict=True)
                for at, kind in frontier.found[its_counts].plan.items()
            }
            gain, bound = float(gains[-1][1][total]), float(bounds[goal].max())
            placements.append(Placement(plan, total, gain, bound, bound <= gain + self._tolerance))
        return placements

    def totals(self, measure: _Measure) -> list[tuple[Floats, Floats]]:
        """By counts, for each feeder: its own measure, and the most with all before it."""
        shape = np.add(self._order.most, 1)
        so_far = np.full(shape, -np.inf)
        so_far.flat[0] = 0
        totals = [(so_far, so_far)]
        for frontier in self._frontiers:
            own = np.full(shape, -np.inf)
            for counts in self._counts:
                own[counts] = measure(frontier, counts)
            totals.append((own, combine(own, totals[-1][1])))
        return totals

    def allot(self, totals: list[tuple[Floats, Floats]], goal: Mask) -> tuple[Counts, list[Counts]]:
        """The cheapest of the best total counts, and each feeder's part of it."""
        best = np.where(goal, totals[-1][1], -np.inf)
        enough = best.max() - self._tolerance / 4
        total = next(counts for counts in self._counts if best[counts] >= enough)
        left, parts = total, []
        for (own, _), (_, before) in zip(totals[:0:-1], totals[-2::-1], strict=True):
            within = tuple(slice(count + 1) for count in left)
            splits = own[within] + np.flip(before[within])
            parts.append(tuple(map(int, np.unravel_index(splits.argmax(), splits.shape))))
            left = tuple(np.subtract(left, parts[-1]).tolist())
        return total, parts[::-1]
