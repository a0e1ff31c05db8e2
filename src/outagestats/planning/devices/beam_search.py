"""Finds the best places for new devices of one kind on one feeder.

Dynamic programming on the tree gives the most that any completion of a plan can gain, if siblings
are taken not to overlap. With no ties they never do, and the first plan tried is the optimum. With
ties that is the bound of a beam search, which is a proof once its beam drops nothing that could
win.
"""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from outagestats.common.quantities import Floats
from outagestats.language import Progress
from outagestats.network.forest import NONE, Positions
from outagestats.planning.devices.gain_tables import GainTables
from outagestats.planning.devices.search_budget import SearchBudget

# The work of a search, in cells, as measured on feeders of 30 to 2,000 sections.
_CELLS_PER_CANDIDATE, _CELLS_PER_TABLE_ENTRY = 150, 0.2
_CELLS_PER_PLAN, _CELLS_PER_DEVICE, _CELLS_PER_PLACE_TRIED = 500, 40, 0.5


class _PartialPlan(NamedTuple):
    """The first devices of a plan, in depth-first order, and the top of each."""

    bound: float
    gain: float
    upper_bound: float
    devices: tuple[int, ...]
    tops: tuple[int, ...]


class BeamSearch:
    """The best plan found, and a bound on the gain, for each count of devices.

    Attributes:
        bounds: No plan of the candidates gains more.
        best: The sections of the best plan found, once `widen` has been called.
    """

    def __init__(
        self, tables: GainTables, most: int, tolerance: float, budget: SearchBudget
    ) -> None:
        self.tables, self._tolerance = tables, tolerance
        self._nothing = np.append(0.0, np.full(most, -np.inf))
        # By slot and count: the most from that device to the end of its top's subtree.
        self._taking = np.empty((len(tables.upper_bound), most + 1))
        self.bounds = self._tabulate()
        cells = _CELLS_PER_CANDIDATE * len(tables) + _CELLS_PER_TABLE_ENTRY * self._taking.size
        budget.spend(cells)
        self.best: dict[int, list[int]] = {}
        self._gains = self._nothing.copy()

    def is_settled(self, count: int) -> bool:
        """Tell whether the best plan found of this count is known to be the best of all."""
        return bool(self.bounds[count] <= self._gains[count] + self._tolerance)

    def widen(self, count: int, width: int, budget: SearchBudget) -> None:
        """Search with a beam of `width` plans. One of 1 runs to its end whatever the budget."""
        cells_for_places = _CELLS_PER_PLACE_TRIED * len(self.tables)
        cells_per_plan = _CELLS_PER_PLAN + _CELLS_PER_DEVICE * count + cells_for_places
        beam, dropped = [_PartialPlan(np.inf, 0, 0, (), ())], -np.inf
        for left in range(count, 0, -1):
            parents, beam = beam, []
            for parent in parents:
                if width > 1 and budget.must_stop():
                    return
                budget.spend(cells_per_plan)
                for child in self._children(parent, left, self._gains[count] + self._tolerance):
                    if left == 1:
                        self._gains[count] = child.gain
                        self.best[count] = self.tables.sections[list(child.devices)].tolist()
                        break
                    if len(beam) < width:
                        heapq.heappush(beam, child)
                        continue
                    worst = heapq.heappushpop(beam, child)
                    dropped = max(dropped, worst.bound)
                    if worst is child:
                        break
            update = Progress(
                "Searching among {width:,} plans of {count:,} {count:device|devices}",
                width=width,
                count=count,
            )
            budget.on_progress(update)
        self.bounds[count] = min(self.bounds[count], max(dropped, self._gains[count]))

    def _tabulate(self) -> Floats:
        tables, nothing = self.tables, self._nothing
        # By candidate, top and count: the most from there to the end of the top's subtree.
        onward = {len(tables): nothing[None]}

        def from_candidate(device: int, tops: int) -> Floats:
            table = onward[device]
            return np.concatenate([table, np.tile(nothing, (tops - len(table), 1))])

        for device in reversed(range(len(tables))):
            slots, tops = tables.slots_of(device), tables.level[device] + 1
            skipping = from_candidate(device + 1, tops + 1)
            with_device = np.append(-np.inf, skipping[-1, :-1])
            taking = combine(with_device, from_candidate(tables.past[device], tops))
            self._taking[slots] = taking + tables.upper_bound[slots, None]
            onward[device] = np.maximum(skipping[:-1], self._taking[slots])
        return np.asarray(onward[0][0])

    def _children(self, plan: _PartialPlan, left: int, to_beat: float) -> Iterator[_PartialPlan]:
        """Yield the plan with one more device, wherever that may still win; the best first."""
        tables, found = self.tables, []
        later = self._nothing[: left + 1]
        for top, devices in self._stretches(plan):
            slots = tables.slots(devices, top)
            taking = self._taking[slots, : left + 1]
            most = (taking + later[::-1]).max(axis=1)
            later = combine(np.append(0, taking.max(axis=0)[1:]), later)
            if len(kept := np.flatnonzero(plan.upper_bound + most > to_beat)):
                pairs = zip(plan.devices, plan.tops, strict=True)
                siblings = [at for at, its in pairs if its == top]
                gain, upper_bound = tables.added(devices[kept], top, np.array(siblings, np.intp))
                gain, upper_bound = plan.gain + gain, plan.upper_bound + upper_bound
                with_the_rest = upper_bound + most[kept] - tables.upper_bound[slots[kept]]
                bound = gain if left == 1 else with_the_rest
                found.append([bound, gain, upper_bound, devices[kept], np.full(len(kept), top)])
        children = np.concatenate([np.zeros((5, 0)), *found], axis=1)
        children = children[:, children[0] > to_beat]
        best_first = children[:, np.argsort(-children[0], stable=True)]
        for bound, gain, upper_bound, device, top in best_first.T:
            placed, tops = (*plan.devices, int(device)), (*plan.tops, int(top))
            yield _PartialPlan(bound, gain, upper_bound, placed, tops)

    def _stretches(self, plan: _PartialPlan) -> Iterator[tuple[int, Positions]]:
        """Yield the candidates after the plan's last device, by their top; the last ones first."""
        past, last = self.tables.past, plan.devices[-1] if plan.devices else NONE
        tops = [NONE, *(device for device in plan.devices if past[device] > last)]
        for top, first in zip(tops, [*past[tops[1:]], last + 1], strict=True):
            if first < past[top]:
                yield top, np.arange(first, past[top])


def combine(one: Floats, others: Floats) -> Floats:
    """Return the most that two parts gain together, from what each gains with each count.

    The counts are on the last axes of `others`, one axis for each of `one`.
    """
    both = np.full(others.shape, -np.inf)
    whole, shape = [slice(None)] * (others.ndim - one.ndim), others.shape[-one.ndim :]
    for counts in np.argwhere(one > -np.inf).tolist():
        target = both[*whole, *(slice(count, None) for count in counts)]
        rest = others[*whole, *(slice(size - n) for size, n in zip(shape, counts, strict=True))]
        np.maximum(target, one[tuple(counts)] + rest, out=target)
    return both
