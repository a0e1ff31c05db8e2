"""Searches one feeder for its best plan, for each count of each kind of device.

A mix is a plan with more than one kind of device.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from outagestats.common.quantities import Floats
from outagestats.language import Progress
from outagestats.planning.devices.allowed import AllowedDevices, Counts
from outagestats.planning.devices.beam_search import BeamSearch
from outagestats.planning.devices.feeder_model import FeederModel, Plan
from outagestats.planning.devices.gain_tables import GainTables
from outagestats.planning.devices.search_budget import CELLS_PER_ENGINE_CALL, SearchBudget

MOST_ON_A_FEEDER = 100
# Gains that differ by less than this share of the loss are equal.
TOLERANCE = 1e-10
_WIDENING = 8
# What a search costs however small the feeder, as the trials that take as long.
_CELLS_TO_START = 10_000
# Times the loss. Infinity would make NaN of a sum with an impossible count.
_NO_BOUND = 1e100


class FoundPlan(NamedTuple):
    """A plan, and its gain as the engine gives it."""

    gain: float
    plan: Plan


class FeederSearch:
    """The best plans found on one feeder so far, and bounds on what others could gain.

    The kinds of a mix are placed one after the other, which proves nothing: see `prove`.

    Attributes:
        found: The best plan of each combination of counts.
        loss: The value of the objective with no new device.
        takes_mixes: False where the search budget allows only one kind at a time on this feeder.
    """

    def __init__(
        self, feeder: FeederModel, allowed: AllowedDevices, objective: Floats, budget: SearchBudget
    ) -> None:
        """Start with no plan. `objective` is the weight of interruptions, and that of hours."""
        self.feeder, self.kinds, self.objective = feeder, allowed.kinds, objective
        self._budget, self._table_count = budget, allowed.table_count
        self._free = int(feeder.is_free.sum())
        self._most = [min(count, self._free, MOST_ON_A_FEEDER) for count in allowed.most]
        self.loss = float(objective @ feeder.losses.sum(axis=-1))
        self._tolerance = TOLERANCE * self.loss
        self.takes_mixes = True
        none = (0,) * len(allowed.kinds)
        self.found = {none: FoundPlan(0, {})}
        self._proven, self._finished = {none}, {none}
        self._widths: dict[Counts, int] = {}
        self._beams: dict[Counts, tuple[FoundPlan, BeamSearch]] = {}

    def tabulate_each_kind(self) -> float:
        """Make the table of each kind on its own, at full size whatever the clock says.

        Returns the most that the feeder may gain with devices of one kind.
        """
        none, upper_bounds = (0,) * len(self.kinds), [0.0]
        for at, (kind, most) in enumerate(zip(self.kinds, self._most, strict=True)):
            if most:
                beam = self._tabulate({}, kind, most, self._budget.cells / len(self.kinds))
                self._beams[none[:at]] = self.found[none], beam
                upper_bounds.append(float(beam.bounds.max()))
        return max(upper_bounds)

    def fits(self, counts: Counts) -> bool:
        """Tell whether the feeder has room for these counts."""
        return sum(counts) <= self._free and max(counts) <= MOST_ON_A_FEEDER

    def allows(self, counts: Counts) -> bool:
        """Tell whether these counts fit, and are still in the search."""
        return self.fits(counts) and (self.takes_mixes or not is_mix(counts))

    def gain(self, counts: Counts) -> float:
        """Return the gain of the best plan found, or minus infinity with none."""
        return self.found[counts].gain if counts in self.found else -np.inf

    def upper_bound(self, counts: Counts) -> float:
        """Return the most that further search may find. It need not try every plan."""
        if counts in self._finished or not self.allows(counts):
            return self.gain(counts)
        earlier, beam, count = self._beam_for(counts)
        return earlier.gain + float(beam.bounds[count])

    def gain_or_upper_bound(self, counts: Counts) -> float:
        """Return the gain of the best plan found; with none, the most that a first may gain."""
        return self.gain(counts) if counts in self.found else self.upper_bound(counts)

    def proven_bound(self, counts: Counts) -> float:
        """Return a gain that no plan at all of these counts can exceed."""
        if counts in self._proven or sum(counts) > self._free:
            return self.gain(counts)
        return self.upper_bound(counts) if self._can_prove(counts) else _NO_BOUND * self.loss

    def is_finished(self, counts: Counts) -> bool:
        """Tell whether a wider search would be of no use."""
        return counts in self._finished

    def improve(self, counts: Counts, budget: SearchBudget) -> None:
        """Search wider than the last time. The first plan is found whatever the budget."""
        if counts in self._finished or (counts in self.found and budget.must_stop()):
            return
        earlier, beam, count = self._beam_for(counts)
        width = self._widths[counts] = self._widths.get(counts, 0) * _WIDENING or 1
        beam.widen(count, width, budget)
        kind = self.kinds[last_kind(counts)]
        self._keep_if_better(counts, {**earlier.plan, **dict.fromkeys(beam.best[count], kind)})
        if beam.is_settled(count) or (width > 1 and not self._can_prove(counts)):
            self._finished.add(counts)

    def named(self, counts: Counts) -> dict[str, int]:
        """Return the counts by kind of device."""
        return dict(zip(self.kinds, counts, strict=True))

    def cells_to_prove(self, mixes: list[Counts]) -> int:
        """Return the work that `prove` would take."""
        return min(self._cells_to_try_all(mixes), self._cells_to_search_all(mixes))

    def prove(self, mixes: list[Counts], budget: SearchBudget) -> None:
        """Find the optimum of mixes that differ only in the count of their last kind.

        It tries every plan, or searches after every plan of the earlier kinds: whichever is less
        work.
        """
        if self._cells_to_try_all(mixes) <= self._cells_to_search_all(mixes):
            budget.spend(self._cells_to_try_all(mixes))
            for counts in mixes:
                best = self.feeder.try_all(self.named(counts), lambda s: s @ self.objective)
                self._keep_if_better(counts, best)
        elif not self._search_all(mixes, budget):
            return
        self._proven.update(mixes)
        self._finished.update(mixes)

    def move_devices(self, counts: Counts, budget: SearchBudget) -> None:
        """Move one device at a time to its best place, for as long as that gains."""
        unmoved: set[int] = set()
        while self.proven_bound(counts) > self.gain(counts) + self._tolerance:
            plan = self.found[counts].plan
            if not (untried := sorted(plan.keys() - unmoved)) or budget.must_stop():
                return
            others = {at: kind for at, kind in plan.items() if at != untried[0]}
            beam = self._start(others, plan[untried[0]], 1)
            beam.widen(1, 1, budget)
            has_moved = self._keep_if_better(counts, others | {beam.best[1][0]: plan[untried[0]]})
            unmoved = {beam.best[1][0]} if has_moved else unmoved | {untried[0]}

    def _cells_to_try_all(self, mixes: list[Counts]) -> int:
        return len(self.feeder) * sum(self.feeder.count_plans(self.named(c)) for c in mixes)

    def _cells_to_search_all(self, mixes: list[Counts]) -> int:
        plans = self.feeder.count_plans(self.named(_without_last(mixes[0])))
        return plans * (_CELLS_TO_START + self._beam_for(mixes[0])[1].tables.cells)

    def _search_all(self, mixes: list[Counts], budget: SearchBudget) -> bool:
        """Search for the last kind after every plan of the others. Return False if cut short."""
        last, earlier = last_kind(mixes[0]), self.named(_without_last(mixes[0]))
        plans, most = self.feeder.count_plans(earlier), max(counts[last] for counts in mixes)
        quiet = replace(budget, on_progress=lambda _: None)
        for done, plan in enumerate(self.feeder.every_plan(earlier), start=1):
            budget.on_progress(Progress("Trial {done:,} of {total:,}", done=done, total=plans))
            feeder = self.feeder.with_devices(plan)
            tables = GainTables(feeder, self.kinds[last], most, self.objective, quiet)
            if not tables.is_exact or budget.must_stop():
                return False
            beam = BeamSearch(tables, most, self._tolerance / 2, budget)
            gain = self.loss - self.objective @ feeder.losses.sum(axis=-1)
            for counts in mixes:
                count, width = counts[last], 1
                while gain + beam.bounds[count] > self.gain(counts) + self._tolerance:
                    if budget.must_stop():
                        return False
                    beam.widen(count, width, quiet)
                    added = dict.fromkeys(beam.best[count], self.kinds[last])
                    self._keep_if_better(counts, {**plan, **added})
                    width *= _WIDENING
        return True

    def _keep_if_better(self, counts: Counts, plan: Plan) -> bool:
        self._budget.spend(CELLS_PER_ENGINE_CALL + len(self.feeder))
        gain = float(self.objective @ self.feeder.saving(plan))
        if is_better := gain > self.gain(counts) + self._tolerance / 2:
            self.found[counts] = FoundPlan(gain, plan)
        return is_better

    def _can_prove(self, counts: Counts) -> bool:
        is_one_kind = np.count_nonzero(counts) == 1
        return bool(is_one_kind and self.fits(counts) and self._beam_for(counts)[1].tables.is_exact)

    def _beam_for(self, counts: Counts) -> tuple[FoundPlan, BeamSearch, int]:
        """Return the search for the last kind that has a count, with the earlier kinds placed."""
        last = last_kind(counts)
        key = counts[:last]
        if key not in self._beams:
            before = _without_last(counts)
            if before not in self.found:
                self.improve(before, self._budget)
            earlier = self.found[before]
            beam = self._start(earlier.plan, self.kinds[last], self._most[last])
            self._beams[key] = earlier, beam
        return *self._beams[key], counts[last]

    def _start(self, plan: Plan, kind: str, most: int) -> BeamSearch:
        # The tables of a kind on its own can give a proof, and so get more of the work.
        share = 1 / (self._table_count if plan else len(self.kinds))
        cells = min(self._budget.cells * share, self._budget.cells_left)
        return self._tabulate(plan, kind, most, 0 if self._budget.must_stop() else cells)

    def _tabulate(self, plan: Plan, kind: str, most: int, cells: float) -> BeamSearch:
        budget = replace(self._budget, cells=max(cells, _CELLS_TO_START))
        tables = GainTables(self.feeder.with_devices(plan), kind, most, self.objective, budget)
        return BeamSearch(tables, most, self._tolerance / 2, budget)


def _without_last(counts: Counts) -> Counts:
    return tuple(count * (at < last_kind(counts)) for at, count in enumerate(counts))


def is_mix(counts: Counts) -> bool:
    """Tell whether the counts are of more than one kind."""
    return len(counts) - counts.count(0) > 1


def last_kind(counts: Counts) -> int:
    """Return the position of the last kind that has a count."""
    return int(np.flatnonzero(counts)[-1])
