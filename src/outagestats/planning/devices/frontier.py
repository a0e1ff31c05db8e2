"""One feeder's best known plan for each count of each kind of device."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from outagestats.common.quantities import Floats
from outagestats.planning.devices.circuit import Circuit, Plan
from outagestats.planning.devices.effects import Effects
from outagestats.planning.devices.order import Counts, Order
from outagestats.planning.devices.search import Search
from outagestats.planning.devices.search_budget import CELLS_PER_ENGINE_CALL, Effort

MOST_ON_A_FEEDER = 100
# Gains closer than this share of the loss are equal.
TOLERANCE = 1e-10
_WIDENING = 8
# What a search costs however small the feeder, as the trials that take as long.
_CELLS_TO_START = 10_000
# Times the loss. Infinity would make NaN of a sum with an impossible count.
_NO_BOUND = 1e100


class Found(NamedTuple):
    """A plan, and its gain as the engine gives it."""

    gain: float
    plan: Plan


class Frontier:
    """Several kinds are placed one after the other, which proves nothing: see `prove`.

    Attributes:
        loss: What the feeder loses now.
        takes_mixes: False where the budget allows only one kind at a time on this feeder.
    """

    def __init__(self, circuit: Circuit, order: Order, mix: Floats, effort: Effort) -> None:
        """`mix` weighs interruptions and hours."""
        self.circuit, self.kinds, self.mix = circuit, order.kinds, mix
        self._effort, self._tables = effort, order.tables
        self._free = int(circuit.is_free.sum())
        self._most = [min(count, self._free, MOST_ON_A_FEEDER) for count in order.most]
        self.loss = float(mix @ circuit.losses.sum(axis=-1))
        self.takes_mixes = True
        none = (0,) * len(order.kinds)
        self.found = {none: Found(0, {})}
        self._proven, self._finished = {none}, {none}
        self._widths: dict[Counts, int] = {}
        self._searches: dict[Counts, tuple[Found, Search]] = {}

    def tabulate_each_kind(self) -> float:
        """Make the table of each kind on its own, at full size whatever the clock says.

        Returns the most that the feeder may gain with devices of one kind.
        """
        none, hopes = (0,) * len(self.kinds), [0.0]
        for at, (kind, most) in enumerate(zip(self.kinds, self._most, strict=True)):
            if most:
                search = self._tabulate({}, kind, most, self._effort.cells / len(self.kinds))
                self._searches[none[:at]] = self.found[none], search
                hopes.append(float(search.bounds.max()))
        return max(hopes)

    def fits(self, counts: Counts) -> bool:
        return sum(counts) <= self._free and max(counts) <= MOST_ON_A_FEEDER

    def allows(self, counts: Counts) -> bool:
        """Whether these counts fit, and are still in the search."""
        return self.fits(counts) and (self.takes_mixes or not is_mix(counts))

    def gain(self, counts: Counts) -> float:
        return self.found[counts].gain if counts in self.found else -np.inf

    def hope(self, counts: Counts) -> float:
        """The most that further search may find."""
        if counts in self._finished or not self.allows(counts):
            return self.gain(counts)
        earlier, search, count = self._search(counts)
        return earlier.gain + float(search.bounds[count])

    def gain_or_hope(self, counts: Counts) -> float:
        """The gain of the plan in hand; with none, the most that a first one may gain."""
        return self.gain(counts) if counts in self.found else self.hope(counts)

    def bound(self, counts: Counts) -> float:
        """No plan gains more."""
        if counts in self._proven or sum(counts) > self._free:
            return self.gain(counts)
        return self.hope(counts) if self._can_prove(counts) else _NO_BOUND * self.loss

    def is_finished(self, counts: Counts) -> bool:
        """Whether a wider search would be of no use."""
        return counts in self._finished

    def improve(self, counts: Counts, effort: Effort) -> None:
        """Search wider than the last time. The first plan is found whatever the budget."""
        if counts in self._finished or (counts in self.found and effort.must_stop()):
            return
        earlier, search, count = self._search(counts)
        width = self._widths[counts] = self._widths.get(counts, 0) * _WIDENING or 1
        search.widen(count, width, effort)
        kind = self.kinds[last_kind(counts)]
        self._offer(counts, {**earlier.plan, **dict.fromkeys(search.best[count], kind)})
        if search.is_settled(count) or (width > 1 and not self._can_prove(counts)):
            self._finished.add(counts)

    def named(self, counts: Counts) -> dict[str, int]:
        return dict(zip(self.kinds, counts, strict=True))

    def cells_to_prove(self, mixes: list[Counts]) -> int:
        """The work of `prove`."""
        return min(self._cells_to_try_all(mixes), self._cells_to_search_all(mixes))

    def prove(self, mixes: list[Counts], effort: Effort) -> None:
        """Of mixes that differ only in the count of their last kind, by the cheaper of two ways."""
        if self._cells_to_try_all(mixes) <= self._cells_to_search_all(mixes):
            effort.spend(self._cells_to_try_all(mixes))
            for counts in mixes:
                self._offer(
                    counts, self.circuit.try_all(self.named(counts), lambda s: s @ self.mix)
                )
        elif not self._search_all(mixes, effort):
            return
        self._proven.update(mixes)
        self._finished.update(mixes)

    def polish(self, counts: Counts, effort: Effort) -> None:
        """Moves one device at a time to its best place, for as long as that gains."""
        unmoved: set[int] = set()
        while self.bound(counts) > self.gain(counts) + self._tolerance:
            plan = self.found[counts].plan
            if not (untried := sorted(plan.keys() - unmoved)) or effort.must_stop():
                return
            others = {at: kind for at, kind in plan.items() if at != untried[0]}
            search = self._start(others, plan[untried[0]], 1)
            search.widen(1, 1, effort)
            has_moved = self._offer(counts, others | {search.best[1][0]: plan[untried[0]]})
            unmoved = {search.best[1][0]} if has_moved else unmoved | {untried[0]}

    @property
    def _tolerance(self) -> float:
        return TOLERANCE * self.loss

    def _cells_to_try_all(self, mixes: list[Counts]) -> int:
        return len(self.circuit) * sum(self.circuit.count_plans(self.named(c)) for c in mixes)

    def _cells_to_search_all(self, mixes: list[Counts]) -> int:
        plans = self.circuit.count_plans(self.named(_without_last(mixes[0])))
        return plans * (_CELLS_TO_START + self._search(mixes[0])[1].effects.cells)

    def _search_all(self, mixes: list[Counts], effort: Effort) -> bool:
        """Searches for the last kind after every plan of the others. False if it was cut short."""
        last, earlier = last_kind(mixes[0]), self.named(_without_last(mixes[0]))
        plans, most = self.circuit.count_plans(earlier), max(counts[last] for counts in mixes)
        quiet = replace(effort, report=lambda _: None)
        for done, plan in enumerate(self.circuit.every_plan(earlier), start=1):
            effort.report(f"Trial {done:,} of {plans:,}")
            circuit = self.circuit.with_devices(plan)
            effects = Effects(circuit, self.kinds[last], most, self.mix, quiet)
            if not effects.is_exact or effort.must_stop():
                return False
            search = Search(effects, most, self._tolerance / 2, effort)
            gain = self.loss - self.mix @ circuit.losses.sum(axis=-1)
            for counts in mixes:
                count, width = counts[last], 1
                while gain + search.bounds[count] > self.gain(counts) + self._tolerance:
                    if effort.must_stop():
                        return False
                    search.widen(count, width, quiet)
                    self._offer(
                        counts, {**plan, **dict.fromkeys(search.best[count], self.kinds[last])}
                    )
                    width *= _WIDENING
        return True

    def _offer(self, counts: Counts, plan: Plan) -> bool:
        self._effort.spend(CELLS_PER_ENGINE_CALL + len(self.circuit))
        gain = float(self.mix @ self.circuit.saving(plan))
        if is_better := gain > self.gain(counts) + self._tolerance / 2:
            self.found[counts] = Found(gain, plan)
        return is_better

    def _can_prove(self, counts: Counts) -> bool:
        is_one_kind = np.count_nonzero(counts) == 1
        return bool(is_one_kind and self.fits(counts) and self._search(counts)[1].effects.is_exact)

    def _search(self, counts: Counts) -> tuple[Found, Search, int]:
        """For the last kind that has a count, once the earlier kinds are placed."""
        last = last_kind(counts)
        key = counts[:last]
        if key not in self._searches:
            before = _without_last(counts)
            if before not in self.found:
                self.improve(before, self._effort)
            earlier = self.found[before]
            search = self._start(earlier.plan, self.kinds[last], self._most[last])
            self._searches[key] = earlier, search
        return *self._searches[key], counts[last]

    def _start(self, plan: Plan, kind: str, most: int) -> Search:
        # The tables of a kind on its own can give a proof, and so get more of the work.
        share = 1 / (self._tables if plan else len(self.kinds))
        cells = min(self._effort.cells * share, self._effort.cells_left)
        return self._tabulate(plan, kind, most, 0 if self._effort.must_stop() else cells)

    def _tabulate(self, plan: Plan, kind: str, most: int, cells: float) -> Search:
        effort = replace(self._effort, cells=max(cells, _CELLS_TO_START))
        effects = Effects(self.circuit.with_devices(plan), kind, most, self.mix, effort)
        return Search(effects, most, self._tolerance / 2, effort)


def _without_last(counts: Counts) -> Counts:
    return tuple(count * (at < last_kind(counts)) for at, count in enumerate(counts))


def is_mix(counts: Counts) -> bool:
    """Whether the counts are of more than one kind."""
    return len(counts) - counts.count(0) > 1


def last_kind(counts: Counts) -> int:
    """The position of the last kind that has a count."""
    return int(np.flatnonzero(counts)[-1])
