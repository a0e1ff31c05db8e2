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
from outagestats.planning.devices.allowed import AllowedDevices, Counts
from outagestats.planning.devices.beam_search import combine
from outagestats.planning.devices.feeder_model import FeederModel, Plan
from outagestats.planning.devices.feeder_search import TOLERANCE, FeederSearch, is_mix, last_kind
from outagestats.planning.devices.search_budget import SearchBudget

# Shares of the work that is left. The curve has what remains at the end.
_WORK_FOR_THE_ANSWER, _WORK_FOR_PROOFS = 0.6, 0.9
# The work of sharing out, for each feeder and each of its counts, in the cells of `SearchBudget`.
_CELLS_PER_COUNT = 15
_Measure = Callable[[FeederSearch, Counts], float]


@dataclass(frozen=True)
class Placement:
    """A plan by position in the network. No plan that was allowed gains more than `bound`."""

    plan: Plan
    counts: Counts
    gain: float
    bound: float
    is_proven: bool


def place_devices(
    feeders: Sequence[FeederModel], allowed: AllowedDevices, objective: Floats, budget: SearchBudget
) -> list[Placement]:
    """Return the best plan for each count of devices, from none up to that of the answer.

    `objective` is the weight of interruptions, and that of hours, in the index to minimise.
    """
    weight = sum(len(feeder) ** 2 for feeder in feeders)
    searches = [
        FeederSearch(feeder, allowed, objective, budget.share(len(feeder) ** 2 / weight))
        for feeder in feeders
    ]
    goal = allowed.costs_usd <= allowed.budget_usd
    if allowed.is_exact:
        goal = np.zeros_like(goal)
        goal[allowed.most] = True
    allocation = _Allocation(searches, allowed)
    allocation.tabulate(budget)
    allocation.find_first_plans([goal], budget)
    allocation.prove_mixes_if_small(budget.share(of_work_left=_WORK_FOR_PROOFS))
    allocation.improve([goal], budget.share(of_work_left=_WORK_FOR_THE_ANSWER))
    allocation.move_devices(goal, budget.share(of_work_left=_WORK_FOR_THE_ANSWER))
    [answer] = allocation.placements([goal])

    every_count = np.indices(goal.shape).T
    is_part = (every_count <= answer.counts).all(axis=-1).T
    smaller = [is_part & (n == every_count.sum(axis=-1).T) for n in range(sum(answer.counts))]
    allocation.find_first_plans(smaller, budget)
    allocation.improve(smaller, budget)
    return [*allocation.placements(smaller), answer]


class _Allocation:
    """Shares devices among feeders. A goal is a mask of the total counts that would do."""

    def __init__(self, searches: list[FeederSearch], allowed: AllowedDevices) -> None:
        self._searches, self._allowed = searches, allowed
        self._counts = allowed.cheapest_first
        self._tolerance = TOLERANCE * sum(search.loss for search in searches)

    def tabulate(self, budget: SearchBudget) -> None:
        """Make every feeder's tables of each kind; then those of mixes, by highest upper bound.

        A feeder that the budget does not reach stays in the search, with one kind at a time.
        """
        upper_bounds = {search: search.tabulate_each_kind() for search in self._searches}
        if not any(map(is_mix, self._counts)):
            return
        budget, room = budget.share(of_work_left=_WORK_FOR_THE_ANSWER), 0
        for search in sorted(upper_bounds, key=lambda search: -upper_bounds[search]):
            search.takes_mixes = room < sum(self._allowed.most) or not budget.must_stop()
            room += max(sum(c) for c in self._counts if search.upper_bound(c) > -np.inf)

    def find_first_plans(self, goals: list[Mask], budget: SearchBudget) -> None:
        """Give a first plan to every feeder that may beat the plans in hand, whatever the budget.

        The outcome is that of giving one to every feeder for every count, with less work.
        """
        while lacking := [
            (search, counts)
            for search, counts in self._best_parts(FeederSearch.gain_or_upper_bound, goals, budget)
            if counts not in search.found
        ]:
            for search, counts in lacking:
                if counts not in search.found:
                    search.improve(counts, budget)

    def prove_mixes_if_small(self, budget: SearchBudget) -> None:
        """Find the optimum of every mix on every feeder, if the budget allows for all."""
        groups = defaultdict(list)
        for search in self._searches:
            for counts in self._counts:
                if is_mix(counts) and search.allows(counts):
                    groups[search, counts[: last_kind(counts)]].append(counts)
        cells = accumulate(key[0].cells_to_prove(mixes) for key, mixes in groups.items())
        if all(so_far <= budget.cells for so_far in cells):
            for (search, _), mixes in groups.items():
                if not budget.must_stop():
                    search.prove(mixes, budget)

    def move_devices(self, goal: Mask, budget: SearchBudget) -> None:
        """Improve each feeder's part of the best plan, by moving one device at a time."""
        _, parts = self.allocate(self.totals(FeederSearch.gain), goal)
        for search, counts in zip(self._searches, parts, strict=True):
            search.move_devices(counts, budget)

    def improve(self, goals: list[Mask], budget: SearchBudget) -> None:
        """Search only where the upper bound is highest, until a plan in hand reaches it."""
        while unfinished := [
            (search, counts)
            for search, counts in self._best_parts(FeederSearch.upper_bound, goals, budget)
            if not search.is_finished(counts)
        ]:
            for search, counts in unfinished:
                if budget.must_stop():
                    return
                search.improve(counts, budget)

    def _best_parts(
        self, measure: _Measure, goals: list[Mask], budget: SearchBudget
    ) -> list[tuple[FeederSearch, Counts]]:
        """Return each feeder's counts in the best way to reach each goal, by that measure."""
        budget.spend(_CELLS_PER_COUNT * len(self._searches) * (len(self._counts) + len(goals)))
        totals = self.totals(measure)
        parts = {pair for goal in goals for pair in enumerate(self.allocate(totals, goal)[1])}
        return [(self._searches[at], counts) for at, counts in sorted(parts)]

    def placements(self, goals: list[Mask]) -> list[Placement]:
        """Return the best plan found for each goal."""
        gains = self.totals(FeederSearch.gain)
        _, bounds = self.totals(FeederSearch.proven_bound)[-1]
        placements = []
        for goal in goals:
            total, counts = self.allocate(gains, goal)
            plan = {
                int(search.feeder.in_network[at]): kind
                for search, its_counts in zip(self._searches, counts, strict=True)
                for at, kind in search.found[its_counts].plan.items()
            }
            gain = float(gains[-1][1][total])
            bound = float(bounds[goal].max())
            placements.append(Placement(plan, total, gain, bound, bound <= gain + self._tolerance))
        return placements

    def totals(self, measure: _Measure) -> list[tuple[Floats, Floats]]:
        """Return each feeder's measure by counts, and the most with all feeders before it."""
        shape = np.add(self._allowed.most, 1)
        so_far = np.full(shape, -np.inf)
        so_far.flat[0] = 0
        totals = [(so_far, so_far)]
        for search in self._searches:
            own = np.full(shape, -np.inf)
            for counts in self._counts:
                own[counts] = measure(search, counts)
            totals.append((own, combine(own, totals[-1][1])))
        return totals

    def allocate(
        self, totals: list[tuple[Floats, Floats]], goal: Mask
    ) -> tuple[Counts, list[Counts]]:
        """Return the cheapest of the best total counts, and each feeder's part of it."""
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
