"""Shares new devices out among the feeders, and finds the curve of gain against count.

Every feeder first gets its tables, and the best of them a first plan. That much is done whatever
the clock says. Only what then improves or proves the plan can be cut short.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from outagestats.common.quantities import Floats, Mask
from outagestats.planning.devices.circuit import Circuit, Plan
from outagestats.planning.devices.frontier import TOLERANCE, Frontier, is_mix, last_kind
from outagestats.planning.devices.order import Counts, Order
from outagestats.planning.devices.search import combine
from outagestats.planning.devices.search_budget import Effort

# Shares of the work that is left. The curve has what remains at the end.
_WORK_FOR_THE_ANSWER, _WORK_FOR_PROOFS = 0.6, 0.9
# The work of sharing out, for each feeder and each of its counts, in the cells of `Effort`.
_CELLS_PER_COUNT = 15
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
    sharing.survey(effort)
    sharing.find_first_plans([allowed], effort)
    sharing.prove_mixes_if_small(effort.share(of_work_left=_WORK_FOR_PROOFS))
    sharing.improve([allowed], effort.share(of_work_left=_WORK_FOR_THE_ANSWER))
    sharing.polish(allowed, effort.share(of_work_left=_WORK_FOR_THE_ANSWER))
    [answer] = sharing.placements([allowed])

    every_count = np.indices(allowed.shape).T
    is_part = (every_count <= answer.counts).all(axis=-1).T
    smaller = [is_part & (n == every_count.sum(axis=-1).T) for n in range(sum(answer.counts))]
    sharing.find_first_plans(smaller, effort)
    sharing.improve(smaller, effort)
    return [*sharing.placements(smaller), answer]


class _Sharing:
    """A goal is a mask of the total counts that would do."""

    def __init__(self, frontiers: list[Frontier], order: Order) -> None:
        self._frontiers, self._order = frontiers, order
        self._counts = order.cheapest_first
        self._tolerance = TOLERANCE * sum(frontier.loss for frontier in frontiers)

    def survey(self, effort: Effort) -> None:
        """Make every feeder's tables of each kind; then those of mixes, where most is hoped for.

        A feeder that the budget does not reach stays in the search, with one kind at a time.
        """
        hopes = {frontier: frontier.tabulate_each_kind() for frontier in self._frontiers}
        if not any(map(is_mix, self._counts)):
            return
        effort, room = effort.share(of_work_left=_WORK_FOR_THE_ANSWER), 0
        for frontier in sorted(hopes, key=lambda frontier: -hopes[frontier]):
            frontier.takes_mixes = room < sum(self._order.most) or not effort.must_stop()
            room += max(sum(counts) for counts in self._counts if frontier.hope(counts) > -np.inf)

    def find_first_plans(self, goals: list[Mask], effort: Effort) -> None:
        """Give a first plan to every feeder that may beat the plans in hand, whatever the budget.

        The outcome is that of giving one to every feeder for every count, with less work.
        """
        while lacking := [
            (frontier, counts)
            for frontier, counts in self._best_parts(Frontier.gain_or_hope, goals, effort)
            if counts not in frontier.found
        ]:
            for frontier, counts in lacking:
                if counts not in frontier.found:
                    frontier.improve(counts, effort)

    def prove_mixes_if_small(self, effort: Effort) -> None:
        groups = defaultdict(list)
        for frontier in self._frontiers:
            for counts in self._counts:
                if is_mix(counts) and frontier.allows(counts):
                    groups[frontier, counts[: last_kind(counts)]].append(counts)
        cells = accumulate(key[0].cells_to_prove(mixes) for key, mixes in groups.items())
        if all(so_far <= effort.cells for so_far in cells):
            for (frontier, _), mixes in groups.items():
                if not effort.must_stop():
                    frontier.prove(mixes, effort)

    def polish(self, goal: Mask, effort: Effort) -> None:
        _, parts = self.allot(self.totals(Frontier.gain), goal)
        for frontier, counts in zip(self._frontiers, parts, strict=True):
            frontier.polish(counts, effort)

    def improve(self, goals: list[Mask], effort: Effort) -> None:
        """Searches only where the best hope lies, until that is a plan in hand."""
        while unfinished := [
            (frontier, counts)
            for frontier, counts in self._best_parts(Frontier.hope, goals, effort)
            if not frontier.is_finished(counts)
        ]:
            for frontier, counts in unfinished:
                if effort.must_stop():
                    return
                frontier.improve(counts, effort)

    def _best_parts(
        self, measure: _Measure, goals: list[Mask], effort: Effort
    ) -> list[tuple[Frontier, Counts]]:
        """Each feeder's counts in the best way to reach each goal, by that measure."""
        effort.spend(_CELLS_PER_COUNT * len(self._frontiers) * (len(self._counts) + len(goals)))
        totals = self.totals(measure)
        parts = {pair for goal in goals for pair in enumerate(self.allot(totals, goal)[1])}
        return [(self._frontiers[at], counts) for at, counts in sorted(parts)]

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
            bound = float(bounds[goal].max())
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
