"""One feeder's best known plan for each count of each kind of device."""

from typing import NamedTuple

import numpy as np

from outagestats.network.forest import Floats
from outagestats.planning.circuit import Circuit, Plan
from outagestats.planning.effects import Effects
from outagestats.planning.effort import Effort
from outagestats.planning.order import Counts, Order
from outagestats.planning.search import Search

MOST_ON_A_FEEDER = 100
# Gains closer than this share of the loss are equal.
TOLERANCE = 1e-10
_WIDENING = 8
# Times the loss. Infinity would make NaN of a sum with an impossible count.
_NO_BOUND = 1e100


class Found(NamedTuple):
    """A plan, and its gain as the engine gives it."""

    gain: float
    plan: Plan


class Frontier:
    """Several kinds are placed one after the other, which proves nothing; or all plans are tried.

    Attributes:
        loss: What the feeder loses now.
    """

    def __init__(self, circuit: Circuit, order: Order, mix: Floats, effort: Effort) -> None:
        """`mix` weighs interruptions and hours."""
        self.circuit, self.kinds, self.mix = circuit, order.kinds, mix
        self._effort, self._tables = effort, order.tables
        self._free = int(circuit.is_free.sum())
        self._most = [min(count, self._free, MOST_ON_A_FEEDER) for count in order.most]
        self.loss = float(mix @ circuit.losses.sum(axis=-1))
        none = (0,) * len(order.kinds)
        self.found = {none: Found(0, {})}
        self._proven, self._finished = {none}, {none}
        self._widths: dict[Counts, int] = {}
        self._searches: dict[Counts, tuple[Found, Search]] = {}

    def fits(self, counts: Counts) -> bool:
        return sum(counts) <= self._free and max(counts) <= MOST_ON_A_FEEDER

    def gain(self, counts: Counts) -> float:
        return self.found[counts].gain if counts in self.found else -np.inf

    def hope(self, counts: Counts) -> float:
        """The most that further search may find."""
        if counts in self._finished or not self.fits(counts):
            return self.gain(counts)
        earlier, search, count = self._search(counts)
        return earlier.gain + float(search.bounds[count])

    def bound(self, counts: Counts) -> float:
        """No plan gains more."""
        if counts in self._proven or sum(counts) > self._free:
            return self.gain(counts)
        return self.hope(counts) if self._can_prove(counts) else _NO_BOUND * self.loss

    def improve(self, counts: Counts, effort: Effort) -> bool:
        """Search wider than the last time. False if that is of no use."""
        if counts in self._finished or (counts in self.found and effort.is_spent):
            return False
        earlier, search, count = self._search(counts)
        width = self._widths[counts] = self._widths.get(counts, 0) * _WIDENING or 1
        search.widen(count, width, effort)
        kind = self.kinds[np.flatnonzero(counts)[-1]]
        self._offer(counts, {**earlier.plan, **dict.fromkeys(search.best[count], kind)})
        if search.is_settled(count) or (width > 1 and not self._can_prove(counts)):
            self._finished.add(counts)
        return True

    def named(self, counts: Counts) -> dict[str, int]:
        return dict(zip(self.kinds, counts, strict=True))

    def try_all(self, counts: Counts) -> None:
        self._offer(counts, self.circuit.try_all(self.named(counts), lambda s: s @ self.mix))
        self._proven.add(counts)
        self._finished.add(counts)

    def polish(self, counts: Counts, effort: Effort) -> None:
        """Moves one device at a time to its best place, for as long as that gains."""
        unmoved: set[int] = set()
        while not effort.is_spent and self.bound(counts) > self.gain(counts) + self._tolerance:
            plan = self.found[counts].plan
            if not (untried := sorted(plan.keys() - unmoved)):
                return
            others = {at: kind for at, kind in plan.items() if at != untried[0]}
            search = self._start(others, plan[untried[0]], 1)
            search.widen(1, 1, effort)
            has_moved = self._offer(counts, others | {search.best[1][0]: plan[untried[0]]})
            unmoved = {search.best[1][0]} if has_moved else unmoved | {untried[0]}

    @property
    def _tolerance(self) -> float:
        return TOLERANCE * self.loss

    def _offer(self, counts: Counts, plan: Plan) -> bool:
        gain = float(self.mix @ self.circuit.saving(plan))
        if is_better := gain > self.gain(counts) + self._tolerance / 2:
            self.found[counts] = Found(gain, plan)
        return is_better

    def _can_prove(self, counts: Counts) -> bool:
        is_one_kind = np.count_nonzero(counts) == 1
        return bool(is_one_kind and self.fits(counts) and self._search(counts)[1].effects.is_exact)

    def _search(self, counts: Counts) -> tuple[Found, Search, int]:
        """For the last kind that has a count, once the earlier kinds are placed."""
        last = np.flatnonzero(counts)[-1]
        key = counts[:last]
        if key not in self._searches:
            before = (*key, *[0] * (len(counts) - last))
            if before not in self.found:
                self.improve(before, self._effort)
            earlier = self.found[before]
            search = self._start(earlier.plan, self.kinds[last], self._most[last])
            self._searches[key] = earlier, search
        return *self._searches[key], counts[last]

    def _start(self, plan: Plan, kind: str, most: int) -> Search:
        # The tables of a kind on its own can give a proof, and so get more of the work.
        share = 1 / (self._tables if plan else len(self.kinds))
        effort = self._effort.share(of_cells=0 if self._effort.is_spent else share)
        effects = Effects(self.circuit.with_devices(plan), kind, most, self.mix, effort)
        return Search(effects, most, self._tolerance / 2)
