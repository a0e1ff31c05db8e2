"""Finds the parts of the network that no source reaches, and the gaps that cut them off."""

from collections import Counter
from dataclasses import dataclass, field

from outagestats.language import Message, few
from outagestats.prediction.importers.circuit import (
    Amounts,
    Branch,
    Circuit,
    Fault,
    Load,
    spread,
    total,
)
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


@dataclass(frozen=True)
class _Gap:
    """The shortest way from an island's `node` to a live `line`."""

    node: str
    line: Branch
    feeder: str
    distance_m: float


def find_islands(circuit: Circuit, trace: Trace) -> list[Island]:
    """Return the islands, and add a fault for each that has any km, kVA or customer."""
    islands = _gather(circuit, trace)
    feeders = {head.feeder for head in circuit.heads}
    for island, gap in zip(islands, _nearest_lines(circuit, trace, islands), strict=True):
        named = Counter(b.feeder for b in island.branches if b.feeder in feeders)
        named.update(load.feeder for load in island.loads if load.feeder in feeders)
        island.feeder = named.most_common(1)[0][0] if named else gap.feeder if gap else None
        if any(island.amounts) or any(branch.kind != "link" for branch in island.branches):
            circuit.faults.append(_fault_of(island, gap, trace))
    return islands


def _gather(circuit: Circuit, trace: Trace) -> list[Island]:
    islands: list[Island] = []
    island_at: dict[str, Island] = {}

    def island_of(node: str) -> Island:
        if node not in island_at:
            islands.append(Island(list(spread([node], trace.closed))))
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


def _nearest_lines(circuit: Circuit, trace: Trace, islands: list[Island]) -> list[_Gap | None]:
    """Return each island's gap, where the places are to scale and a live line is near."""
    gaps: list[_Gap | None] = [None] * len(islands)
    places = circuit.places
    points = [
        (at, node) for at, each in enumerate(islands) for node in each.nodes if node in places
    ]
    lines = [s for s in trace.feeding.values() if s.from_node in places and s.to_node in places]
    if not (circuit.metres_per_unit and points and lines):
        return gaps
    # Only a GIS has a scale, and it has needed these libraries already.
    import numpy as np
    import shapely

    scale = np.array(circuit.metres_per_unit)
    ends = np.array([(places[step.from_node], places[step.to_node]) for step in lines]) * scale
    spots = shapely.points(np.array([places[node] for _, node in points]) * scale)
    pairs, distances_m = shapely.STRtree(shapely.linestrings(ends)).query_nearest(
        spots, _LONGEST_GAP_M, return_distance=True, all_matches=False
    )
    for (point, line), distance_m in zip(pairs.T.tolist(), distances_m.tolist(), strict=True):
        (at, node), step = points[point], lines[line]
        if (best := gaps[at]) is None or distance_m < best.distance_m:
            gaps[at] = _Gap(node, step.branch, step.feeder, distance_m)
    return gaps


def _fault_of(island: Island, gap: _Gap | None, trace: Trace) -> Fault:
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
            "It ends {distance_m:,.2f} m from {line}, without joining it.",
            distance_m=gap.distance_m,
            line=gap.line.id,
        )
    message = Message(
        "{why} Left out: {length_km:,.3f} km, {kva:,.0f} kVA and {customers:,.0f} "
        "{customers:customer|customers}.",
        why=why,
        **island.amounts._asdict(),
    )
    ids = [*(branch.id for branch in island.branches), *(load.id for load in island.loads)]
    nearest = trace.closed[node][0].id if trace.closed[node] else ids[0]
    related = list(dict.fromkeys(ids))
    return Fault(code, nearest, message, node, None, feeder, island.amounts, related)
