"""Shares new devices out among the feeders, and finds the curve of gain against count."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from outagestats.planning.circuit import Circuit, Plan
from outagestats.planning.effort import Effort
from outagestats.planning.frontier import TOLERANCE, Frontier, last_kind
from outagestats.planning.order import Counts, Order
from outagestats.planning.search import combine
from outagestats.quantities import Floats, Mask

# Shares of the time that is left. The curve has what remains at the end.
_TIME_FOR_THE_ANSWER, _TIME_FOR_PROOFS = 0.6, 0.9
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
    allowed = order.costs_usd <= order.budget_usd
    if order.is_exact:
        allowed = np.zeros_like(allowed)
        allowed[order.most] = True
    sharing = _Sharing(frontiers, order)
    sharing.survey(effort.share(of_time_left=_TIME_FOR_THE_ANSWER))
    sharing.prove_mixes_if_small(effort.share(of_time_left=_TIME_FOR_PROOFS))
    sharing.improve([allowed], effort.share(of_time_left=_TIME_FOR_THE_ANSWER))
    sharing.polish(allowed, effort.share(of_time_left=_TIME_FOR_THE_ANSWER))
    [answer] = sharing.placements([allowed])

    every_count = np.indices(allowed.shape).T
    is_part = (every_count <= answer.counts).all(axis=-1).T
    smaller = [is_part & (n == every_count.sum(axis=-1).T) for n in range(sum(answer.counts))]
    sharing.improve(smaller, effort)
    return [*sharing.placements(smaller), answer]


class _Sharing:
    """A goal is a mask of the total counts that would do."""

    def __init__(self, frontiers: list[Frontier], order: Order) -> None:
        self._frontiers, self._order, self._is_whole = frontiers, order, True
        self._counts = order.cheapest_first
        self._tolerance = TOLERANCE * sum(frontier.loss for frontier in frontiers)

    def survey(self, effort: Effort) -> None:
        """Makes the tables of the feeders that lose most, and leaves out those with no time."""
        ranked, room = sorted(self._frontiers, key=lambda frontier: -frontier.loss), 0
        for done, frontier in enumerate(ranked):
            if effort.is_spent and done and room >= sum(self._order.most):
                self._frontiers, self._is_whole = ranked[:done], False
                return
            room += max(sum(counts) for counts in self._counts if frontier.hope(counts) > -np.inf)

    def prove_mixes_if_small(self, effort: Effort) -> None:
        groups = defaultdict(list)
        for frontier in self._frontiers:
            for counts in self._counts:
                if np.count_nonzero(counts) > 1 and frontier.fits(counts):
                    groups[frontier, counts[: last_kind(counts)]].append(counts)
        cells = accumulate(key[0].cells_to_prove(mixes) for key, mixes in groups.items())
        if all(so_far <= effort.cells for so_far in cells):
            for (frontier, _), mixes in groups.items():
                if not effort.is_spent:
                    frontier.prove(mixes, effort)

    def polish(self, goal: Mask, effort: Effort) -> None:
        _, parts = self.allot(self.totals(Frontier.gain), goal)
        for frontier, counts in zip(self._frontiers, parts, strict=True):
            frontier.polish(counts, effort)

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
            gain = float(gains[-1][1][total])
            bound = float(bounds[goal].max()) if self._is_whole else np.inf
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
