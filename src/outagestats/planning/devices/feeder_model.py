"""One feeder on its own, on which the engine evaluates many sets of new devices in one call."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, islice

import numpy as np
import pandas as pd

from outagestats.common.categories import DEVICES
from outagestats.common.quantities import Floats, Mask
from outagestats.network.engine import Engine, is_sustained
from outagestats.network.forest import NONE, Forest, Positions, sum_by
from outagestats.network.model import Network
from outagestats.settings import Prediction

# The kind of new device at each position.
Plan = Mapping[int, str]

_CELLS_A_BATCH = 50_000
_FAULT_COLUMNS = ("failures_per_year", "temporary_per_year", "repair_h")


@dataclass(frozen=True)
class EngineOptions:
    """How the engine is run, and how long a new device takes to open."""

    prediction: Prediction
    momentary_minutes: float
    switching_h: float

    def is_sustained(self, duration_h: Floats | float) -> bool:
        """Tell whether all these outages last longer than the momentary threshold."""
        return bool(np.all(is_sustained(np.asarray(duration_h), self.momentary_minutes)))


@dataclass(frozen=True)
class FeederModel:
    """A feeder's sections in depth-first order, so that each subtree is a range.

    Attributes:
        in_network: Each section's position in the network.
        weights: Of the load points at each section's end, such as their share of the kVA.
        ties: With NONE for an end on another feeder, which no fault here takes off.
        is_free: Whether a new device may go there.
    """

    in_network: Positions
    sections: pd.DataFrame
    forest: Forest
    weights: Floats
    ties: pd.DataFrame
    is_free: Mask
    options: EngineOptions

    def __len__(self) -> int:
        return len(self.sections)

    def with_devices(self, plan: Plan) -> "FeederModel":
        """Return the feeder with a plan's devices installed."""
        sections = add_devices(self.sections, plan, self.options.switching_h)
        is_free = self.is_free & sections["device"].isna().to_numpy()
        return replace(self, sections=sections, is_free=is_free)

    def part_of(self, plan: Plan) -> Plan:
        """Return the part of a plan for the whole network that is on this feeder."""
        here = np.flatnonzero(np.isin(self.in_network, list(plan))).tolist()
        return {at: plan[self.in_network[at]] for at in here}

    @cached_property
    def losses(self) -> Floats:
        """The weighted interruptions and hours that each section's faults cause."""
        return np.asarray(self._evaluate([{}])[0])

    def savings(self, plans: Iterable[Plan]) -> Iterator[Floats]:
        """Yield what each plan takes off `losses`, in batches of plans."""
        remaining = iter(plans)
        while batch := list(islice(remaining, 1 + _CELLS_A_BATCH // len(self))):
            yield self.losses - self._evaluate(batch)

    def saving(self, plan: Plan) -> Floats:
        """Return the weighted interruptions and hours that a plan saves in a year."""
        return np.asarray(next(self.savings([plan]))[0].sum(axis=-1))

    def count_plans(self, counts: Mapping[str, int]) -> int:
        """Count the ways to put these numbers of each kind on the free sections."""
        free, plans = int(self.is_free.sum()), 1
        for count in counts.values():
            free, plans = max(free - count, 0), plans * math.comb(free, count)
        return plans

    def every_plan(self, counts: Mapping[str, int]) -> Iterator[Plan]:
        """Yield every way to put these numbers of each kind on the free sections."""
        return _every_plan(np.flatnonzero(self.is_free).tolist(), list(counts.items()))

    def try_all(self, counts: Mapping[str, int], score: Callable[[Floats], Floats]) -> Plan:
        """Evaluate every plan of these counts, and return the one whose saving scores highest."""
        batches = self.savings(self.every_plan(counts))
        scores = np.concatenate([score(savings.sum(axis=-1)) for savings in batches])
        return next(islice(self.every_plan(counts), int(scores.argmax()), None))

    def _evaluate(self, plans: Sequence[Plan]) -> Floats:
        """Return each plan's losses. Each gets a copy of the feeder, all in one network."""
        size, copies = len(self), len(plans)

        def copied(rows: pd.DataFrame) -> pd.DataFrame:
            return rows.take(np.tile(np.arange(len(rows)), copies)).reset_index(drop=True)

        def shifted(positions: Positions) -> Positions:
            starts = size * np.arange(copies)[:, None]
            return np.where(positions == NONE, NONE, positions + starts).ravel()

        added = {size * copy + at: plan[at] for copy, plan in enumerate(plans) for at in plan}
        loaded = np.flatnonzero(self.weights)
        ends = {end: shifted(self.ties[end].to_numpy()) for end in ("end_a", "end_b")}
        network = Network(
            add_devices(copied(self.sections), added, self.options.switching_h),
            pd.DataFrame({"end": shifted(loaded)}),
            copied(self.ties).assign(**ends),
            Forest(shifted(self.forest.parent)),
        )
        engine = Engine(network, self.options.prediction, self.options.momentary_minutes)
        outages = engine.by_section(np.tile(self.weights[loaded], copies))
        return np.stack([part.reshape(copies, size) for part in outages[:2]], axis=1)


def add_devices(sections: pd.DataFrame, plan: Plan, switching_h: float) -> pd.DataFrame:
    """Return the sections with a plan's devices, which never stick and have no faults."""
    changed, at = sections.copy(), np.fromiter(plan, np.intp)
    changed.loc[at, "device"] = list(plan.values())
    changed.loc[at, ["switching_h", "device_failure_probability"]] = switching_h, 0.0
    return changed


def split_into_feeders(
    network: Network, weights: Floats, is_free: Mask, options: EngineOptions
) -> list[FeederModel]:
    """Return a model of each feeder that has a free section. `weights` are the load points'."""
    amounts = [*_FAULT_COLUMNS, "switching_h", "device_failure_probability"]
    sections = network.sections[amounts].astype(float)
    sections["device"] = pd.Categorical(network.sections["device"], DEVICES)
    at_ends = sum_by(network.load_points["end"].to_numpy(), weights, len(sections))
    walk = pd.Series(np.argsort(network.forest.spans[0]))
    feeders = []
    for _, members in walk.groupby(network.sections["feeder"].array.take(walk.to_numpy())):
        own = members.to_numpy()
        if not is_free[own].any():
            continue
        find = pd.Index(own).get_indexer
        ends = {end: find(pd.Index(network.ties[end])) for end in ("end_a", "end_b")}
        ties = network.ties[["switching_h", "success_probability"]].assign(**ends)
        ties = ties[(ties["end_a"] != NONE) | (ties["end_b"] != NONE)]
        rows = sections.take(own).reset_index(drop=True)
        forest = Forest(find(pd.Index(network.forest.parent[own])))
        feeders.append(FeederModel(own, rows, forest, at_ends[own], ties, is_free[own], options))
    return feeders


def _every_plan(free: list[int], counts: list[tuple[str, int]]) -> Iterator[dict[int, str]]:
    (kind, count), *others = counts
    for chosen in combinations(free, count):
        plan = dict.fromkeys(chosen, kind)
        if not others:
            yield plan
            continue
        for rest in _every_plan([at for at in free if at not in plan], others):
            yield plan | rest
