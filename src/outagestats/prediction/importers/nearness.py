"""Finds the live lines that pass near some nodes, where the places are to scale."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from outagestats.prediction.importers.circuit import Circuit
from outagestats.prediction.importers.tracing import Step, Trace


class NearLine(NamedTuple):
    """A step of a feeder that passes near a node. It is taken as straight between its own nodes."""

    distance_m: float
    node: str
    step: Step


def lines_near(
    circuit: Circuit, trace: Trace, nodes: Sequence[str], within_m: float
) -> Iterator[NearLine]:
    """Yield each pair of one of these nodes and a live line within reach, the nearest first."""
    places = circuit.places
    placed = [node for node in nodes if node in places]
    if not (circuit.metres_per_unit and placed):
        return
    steps = [s for s in trace.feeding.values() if s.from_node in places and s.to_node in places]
    # Only a GIS has a scale, and it has needed these libraries already.
    import numpy as np
    import shapely

    scale = np.array(circuit.metres_per_unit)
    ends = np.array([(places[step.from_node], places[step.to_node]) for step in steps])
    lines = shapely.linestrings(ends.reshape(-1, 2, 2) * scale)
    spots = shapely.points(np.array([places[node] for node in placed]) * scale)
    spot, line = shapely.STRtree(lines).query(spots, "dwithin", within_m)
    distances_m = shapely.distance(spots[spot], lines[line])
    for at in np.argsort(distances_m, kind="stable").tolist():
        yield NearLine(float(distances_m[at]), placed[spot[at]], steps[line[at]])
