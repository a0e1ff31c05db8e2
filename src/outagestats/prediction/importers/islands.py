"""Finds the parts of the network that no source reaches, and the gaps that cut them off."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from outagestats.language import Message, few
from outagestats.prediction.importers.circuit import (
    Amounts,
    Branch,
    Circuit,
    Fault,
    Load,
    total,
    walk_from,
)
from outagestats.prediction.importers.nearness import NearLine, lines_near
from outagestats.prediction.importers.tracing import Trace

# An island that is no farther than this from a live line was probably meant to touch it.
_LONGEST_GAP_M = 25


@dataclass
class Island:
    """Closed branches and loads that hang together, with no supply.

    Attributes:
        opened_at: The open branches that lead to it from a live node.
        feeder: The one that it most likely belongs to.
    """

    nodes: list[str]
    branches: list[Branch] = field(default_factory=list)
    loads: list[Load] = field(default_factory=list)
    opened_at: list[Branch] = field(default_factory=list)
    feeder: str | None = None

    @property
    def amounts(self) -> Amounts:
        """Its km, kVA and customers."""
        return total([*(b.amounts for b in self.branches), *(load.amounts for load in self.loads)])


def find_islands(circuit: Circuit, trace: Trace) -> list[Island]:
    """Return the islands, and add a fault for each that has any km, kVA, customer or device.

    A feeder that has lost most of its kVA to islands is left out: its rest would look too good.
    """
    islands = _gather(circuit, trace)
    island_at = {node: at for at, island in enumerate(islands) for node in island.nodes}
    gaps: dict[int, NearLine] = {}
    for near in lines_near(circuit, trace, list(island_at), _LONGEST_GAP_M):
        gaps.setdefault(island_at[near.node], near)
    feeders = {head.feeder for head in circuit.heads}
    for at, island in enumerate(islands):
        island.feeder = _likeliest_feeder(island, gaps.get(at), feeders)
        if any(island.amounts) or any(branch.kind != "link" for branch in island.branches):
            circuit.faults.append(_fault_of(island, gaps.get(at), trace))
    _leave_out_mostly_cut_off(circuit, trace, islands)
    return islands


def _likeliest_feeder(island: Island, gap: NearLine | None, feeders: set[str]) -> str | None:
    """Return the feeder that its features name, or else that across its gap."""
    named = Counter(branch.feeder for branch in island.branches if branch.feeder)
    named.update(load.feeder for load in island.loads if load.feeder)
    name = named.most_common(1)[0][0] if named else None
    if name in feeders:
        return name
    return gap.step.feeder if gap and name in (None, gap.step.branch.feeder) else None


def _leave_out_mostly_cut_off(circuit: Circuit, trace: Trace, islands: list[Island]) -> None:
    kept_kva: dict[str, float] = defaultdict(float)
    lost_kva: dict[str | None, float] = defaultdict(float)
    for step in trace.transformers:
        kept_kva[step.feeder] += step.branch.kva or 0
    for load in circuit.loads:
        if load.node in trace.feeding:
            kept_kva[trace.feeding[load.node].feeder] += load.kva or 0
    for island in islands:
        lost_kva[island.feeder] += island.amounts.kva
    for name, node, _, _ in circuit.heads:
        if name not in trace.left_out and lost_kva[name] > kept_kva[name]:
            trace.left_out.add(name)
            message = Message(
                "Its head reaches {kept:,.0f} kVA, and {lost:,.0f} kVA are cut off, so the feeder "
                "is left out.",
                kept=kept_kva[name],
                lost=lost_kva[name],
            )
            circuit.faults.append(Fault("mostly_cut_off", name, message, node, feeder=name))


def _gather(circuit: Circuit, trace: Trace) -> list[Island]:
    islands: list[Island] = []
    island_at: dict[str, Island] = {}

    def island_of(node: str) -> Island:
        if node not in island_at:
            islands.append(Island(list(walk_from([node], trace.closed))))
            island_at.update(dict.fromkeys(islands[-1].nodes, islands[-1]))
        return island_at[node]

    for branch in circuit.branches:
        if not branch.is_open and not trace.is_live(branch.node_a):
            island_of(branch.node_a).branches.append(branch)
    for load in circuit.loads:
        if not trace.is_live(load.node):
            island_of(load.node).loads.append(load)
    for branch in circuit.branches:
        for node in (branch.node_a, branch.node_b) if branch.is_open else ():
            if node in island_at and trace.is_live(branch.other_end(node)):
                island_at[node].opened_at.append(branch)
    return islands


def _fault_of(island: Island, gap: NearLine | None, trace: Trace) -> Fault:
    code, node, feeder = "island", island.nodes[0], island.feeder
    why = Message("Nothing joins it to a feeder.")
    if island.opened_at:
        opening, inside = island.opened_at[0], set(island.nodes)
        node = opening.node_a if opening.node_a in inside else opening.node_b
        feeder = feeder or trace.feeder_at(opening.other_end(node))
        names = few([branch.id for branch in island.opened_at])
        why = Message("It is reached only through what is open: {names}.", names=names)
    elif gap:
        code, node = "gap", gap.node
        why = Message(
            "It comes within {distance_m:,.2f} m of {line}, but is not joined to it.",
            distance_m=gap.distance_m,
            line=gap.step.branch.id,
        )
    message = Message(
        "{why} Left out: {length_km:,.3f} km, {kva:,.0f} kVA and {customers:,.0f} "
        "{customers:customer|customers}.",
        why=why,
        **island.amounts._asdict(),
    )
    if not any(island.amounts):
        message = Message("{why} The model lacks this device.", why=why)
    ids = [*(branch.id for branch in island.branches), *(load.id for load in island.loads)]
    nearest = trace.closed[node][0].id if trace.closed[node] else ids[0]
    related = list(dict.fromkeys(ids))
    return Fault(
        code, nearest, message, node, feeder=feeder, dropped=island.amounts, related=related
    )
