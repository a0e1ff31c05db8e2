"""Makes the rows of sections.csv and loads.csv from the traced feeders."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from outagestats.prediction.importers.circuit import (
    AttachedDevice,
    Branch,
    Circuit,
    Load,
    Place,
    Rates,
    UniqueIds,
    known_sum,
)
from outagestats.prediction.importers.tracing import Step, Trace

_NEVER_FAILS = Rates(0)
# If two things have one id, that which a log is likelier to name keeps it.
_FIRST_TO_BE_NAMED = ("transformer", "device", "line", "link")


class SectionRow(NamedTuple):
    """A row of sections.csv."""

    section: str
    feeder: str
    from_node: str
    to_node: str
    length_km: float | None
    equipment_class: str | None
    failures_per_year: float | None
    repair_h: float | None
    temporary_per_year: float | None
    device: str | None
    x: float | None
    y: float | None


class LoadRow(NamedTuple):
    """A row of loads.csv."""

    load: str
    node: str
    customers: float | None
    kva: float | None
    average_kw: float | None


def name_branches(circuit: Circuit) -> None:
    """Give every branch an id of its own. An attached device gets one too, or shares that."""
    ids = UniqueIds()
    for branch in sorted(circuit.branches, key=lambda b: _FIRST_TO_BE_NAMED.index(b.kind)):
        given, branch.id = branch.id, ids.take(branch.id)
        if branch.attached_devices:
            branch.attached_devices = tuple(
                AttachedDevice(
                    branch.id if attached.id == given else ids.take(attached.id), attached.device
                )
                for attached in branch.attached_devices
            )


def section_rows(circuit: Circuit, trace: Trace) -> list[SectionRow]:
    """Return the sections of the sound feeders, feeder by feeder, from the source down."""
    steps = [step for step in trace.steps if step.feeder not in trace.left_out]
    places = _filled_places(circuit.places, steps)
    steps.sort(key=lambda step: step.feeder)
    return [row for step in steps for row in _sections_of(step, places)]


def _filled_places(known: dict[str, Place], steps: list[Step]) -> dict[str, Place]:
    """Give a node with no place that of the node above it, or else of one below."""
    places = dict(known)
    downwards = [(step.from_node, step.to_node) for step in steps]
    upwards = [(below, above) for above, below in reversed(downwards)]
    # The last pass reaches the branches beside a node that has only just got its place.
    for giver, taker in (*downwards, *upwards, *downwards):
        if taker not in places and giver in places:
            places[taker] = places[giver]
    return places


def _sections_of(step: Step, places: dict[str, Place]) -> Iterator[SectionRow]:
    """Yield a section for each attached device with an id of its own, and then the branch's."""
    branch, node, end, feeder = step
    device = "fuse" if branch.kind == "transformer" else branch.device
    for attached in branch.attached_devices:
        if attached.id == branch.id:
            device = attached.device
            continue
        x, y = places.get(step.from_node, (None, None))
        below = f"{end}~{attached.id}"
        yield SectionRow(
            attached.id, feeder, node, below, None, None, *_NEVER_FAILS, attached.device, x, y
        )
        node = below
    x, y = places.get(end, (None, None))
    length_km = branch.length_km if branch.kind == "line" else None
    name, rates = _class_of(branch), _rates_of(branch)
    yield SectionRow(branch.id, feeder, node, end, length_km, name, *rates, device, x, y)


def _class_of(branch: Branch) -> str | None:
    if branch.kind == "device" and branch.rates.failures_per_year:
        return inventory_class(branch.device or "")
    return "transformer" if branch.kind == "transformer" else branch.equipment_class


def _rates_of(branch: Branch) -> Rates:
    if branch.kind in ("line", "transformer") or _class_of(branch):
        return branch.rates
    return _NEVER_FAILS


def inventory_class(device: str) -> str:
    """Return the equipment class of a device."""
    return "fuse_cutout" if device == "fuse" else device


def load_rows(circuit: Circuit, trace: Trace) -> tuple[list[LoadRow], dict[Load, str]]:
    """Return a load for each transformer, and each load of medium voltage, in the sound feeders.

    Also return the row's id for each of the file's loads.
    """
    below, direct = defaultdict(list), []
    for load in circuit.loads:
        if load.node in trace.folded_into:
            below[trace.folded_into[load.node].branch].append(load)
        elif load.node in trace.feeding and trace.feeder_at(load.node) not in trace.left_out:
            direct.append(load)
    # Where the file counts customers or kW at all, a transformer with no load has 0 of them.
    no_customers = 0 if any(load.customers for load in circuit.loads) else None
    no_kw = 0 if any(load.average_kw for load in circuit.loads) else None
    ids, rows = UniqueIds(), []
    row_of: dict[Load, str] = {}
    for transformer, _, node, feeder in trace.transformers:
        if feeder not in trace.left_out:
            loads = below[transformer]
            customers = known_sum(load.customers for load in loads) if loads else no_customers
            average_kw = known_sum(load.average_kw for load in loads) if loads else no_kw
            name = ids.take(transformer.id)
            rows.append(LoadRow(name, node, customers, transformer.kva, average_kw))
            row_of |= dict.fromkeys(loads, name)
    for load in direct:
        row_of[load] = name = ids.take(load.id)
        rows.append(LoadRow(name, load.node, load.customers, load.kva, load.average_kw))
    return rows, row_of
