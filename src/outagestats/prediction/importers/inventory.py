"""Drafts the equipment inventory, the feeder register and the list of consumers.

They describe the network and not the model. So they also hold the feeders that the model leaves
out, and the islands whose feeder is known: a register that lacked those would divide the indices by
too few kVA.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from outagestats.prediction.importers.circuit import Branch, Circuit, Load, known_sum
from outagestats.prediction.importers.islands import Island
from outagestats.prediction.importers.model_rows import inventory_class
from outagestats.prediction.importers.tracing import Trace


class EquipmentRow(NamedTuple):
    """A row of equipment.csv. Lines are in km, and the rest in units."""

    feeder: str
    equipment_class: str
    quantity: float


class FeederRow(NamedTuple):
    """A row of feeders.csv. No file gives the class, on which the limits depend."""

    feeder: str
    substation: str | None
    feeder_class: None
    installed_kva: float | None
    customers: float | None
    length_km: float | None
    average_kw: float | None


class ConsumerRow(NamedTuple):
    """A row of consumers.csv."""

    consumer: str
    feeder: str
    voltage_level: str
    load: str | None
    transformer: str | None


@dataclass(frozen=True)
class Inventory:
    """The three drafts."""

    equipment: list[EquipmentRow]
    feeders: list[FeederRow]
    consumers: list[ConsumerRow]


def draft_inventory(
    circuit: Circuit, trace: Trace, islands: list[Island], row_of: dict[Load, str]
) -> Inventory:
    """Draft the three tables. `row_of` is each load's id in loads.csv."""
    names = {head.feeder for head in circuit.heads}
    branches: dict[str, list[Branch]] = defaultdict(list)
    loads: dict[str, list[Load]] = defaultdict(list)
    transformer_at = {node: step.branch for node, step in trace.folded_into.items()}

    def likeliest(traced: str, named: str | None) -> str:
        # Where two feeders are joined, the walk cannot tell where one of them ends.
        return named if traced in trace.left_out and named and named in names else traced

    for step in trace.steps:
        branches[likeliest(step.feeder, step.branch.feeder)].append(step.branch)
    for branch in circuit.branches:
        if branch.is_open and branch.device:
            ends = (node for node in (branch.node_a, branch.node_b) if node in trace.feeding)
            if feeder := trace.feeder_at(next(ends, None)) or branch.feeder:
                branches[feeder].append(branch)
    for load in circuit.loads:
        if feeder := trace.feeder_at(load.node):
            loads[likeliest(feeder, transformer_at.get(load.node, load).feeder)].append(load)
    for island in islands:
        if island.feeder:
            branches[island.feeder] += island.branches
            loads[island.feeder] += island.loads
            transformer_at |= {b.node_b: b for b in island.branches if b.kind == "transformer"}

    heads = [head for head in sorted(circuit.heads) if branches[head.feeder]]
    return Inventory(
        [row for head in heads for row in _equipment(head.feeder, branches[head.feeder])],
        [
            _feeder(name, substation, branches[name], loads[name], transformer_at)
            for name, _, _, substation in heads
        ],
        list(_consumers(loads, transformer_at, row_of)),
    )


def _equipment(feeder: str, branches: list[Branch]) -> Iterator[EquipmentRow]:
    quantities: dict[str, float] = defaultdict(float)
    for branch in branches:
        if branch.kind == "line" and branch.equipment_class:
            quantities[branch.equipment_class] += branch.length_km
        quantities["transformer"] += branch.kind == "transformer"
    devices = Counter(inventory_class(attached.device) for b in branches for attached in b.devices)
    for name, quantity in sorted({**quantities, **devices}.items()):
        if quantity:
            yield EquipmentRow(feeder, name, quantity)


def _feeder(
    name: str,
    substation: str | None,
    branches: list[Branch],
    loads: list[Load],
    transformer_at: dict[str, Branch],
) -> FeederRow:
    direct = [load.kva for load in loads if load.node not in transformer_at]
    sizes = (
        known_sum([*(branch.kva for branch in branches), *direct]),
        known_sum(load.customers for load in loads),
        sum(branch.length_km for branch in branches),
        known_sum(load.average_kw for load in loads),
    )
    return FeederRow(name, substation, None, *(size or None for size in sizes))


def _consumers(
    loads: dict[str, list[Load]], transformer_at: dict[str, Branch], row_of: dict[Load, str]
) -> Iterator[ConsumerRow]:
    """Yield each consumer once, as the list may not hold an id twice."""
    seen = set()
    for feeder, its_loads in sorted(loads.items()):
        for load in its_loads:
            transformer = transformer_at[load.node].id if load.node in transformer_at else None
            for name, level in load.consumers:
                if (key := "".join(name.lower().split())) not in seen:
                    seen.add(key)
                    yield ConsumerRow(name, feeder, level, row_of.get(load), transformer)
