"""Completes a network whose features name their nodes: its places, its heads and its ties."""

from collections import Counter

import numpy as np
import shapely

from outagestats.language import Message, few
from outagestats.prediction.importers.circuit import Branch, Circuit, Fault, Head
from outagestats.prediction.importers.gis.coordinates import Projection
from outagestats.prediction.importers.gis.features import Feature

Point = tuple[float, float]


def join_by_node_ids(
    circuit: Circuit,
    spans: list[Feature],
    devices: list[Feature],
    transformers: list[Feature],
    projection: Projection,
    tolerance_m: float,
) -> None:
    """Add the features to the circuit, whose heads are at the feeders' first nodes."""
    circuit.branches += [feature.branch for feature in (*spans, *devices, *transformers)]
    points = _span_ends(spans, [*devices, *transformers])
    closed = circuit.closed_by_node()
    _join_open_devices(circuit, devices, points, closed, tolerance_m)
    for feature in (*devices, *transformers):
        if feature.shape is not None:
            for node in (feature.branch.node_a, feature.branch.node_b):
                points.setdefault(node, feature.shape.coords[0])
    places = projection.places(np.array(list(points.values())).reshape(-1, 2))
    circuit.places = dict(zip(points, places, strict=True))
    circuit.heads = [_above_its_breaker(head, closed) for head in circuit.heads]


def _span_ends(spans: list[Feature], others: list[Feature]) -> dict[str, Point]:
    """Return where the spans' nodes are.

    Which end has which node is told by the neighbours, or else by what is usual in the file.
    """
    drawn = [span for span in spans if span.shape is not None]
    shapes = np.array([span.shape for span in drawn], object)
    corners, counts = shapely.get_coordinates(shapes), shapely.get_num_coordinates(shapes)
    last = np.cumsum(counts) - 1
    ends = [list(map(tuple, corners[at].tolist())) for at in (last - counts + 1, last)]

    def spot(node: str, point: Point) -> tuple[str, int, int]:
        return node, round(point[0] * 10), round(point[1] * 10)

    nodes = [(span.branch.node_a, span.branch.node_b) for span in drawn]
    votes = Counter(
        spot(node, point)
        for pair, *both in zip(nodes, *ends, strict=True)
        for node in pair
        for point in both
    )
    votes.update(
        spot(node, other.shape.coords[0])
        for other in others
        if other.shape is not None
        for node in (other.branch.node_a, other.branch.node_b)
    )
    # Positive where the first node is at the start.
    leanings = [
        votes[spot(a, start)] + votes[spot(b, end)] - votes[spot(a, end)] - votes[spot(b, start)]
        for (a, b), start, end in zip(nodes, *ends, strict=True)
    ]
    usual = sum(leanings)
    points: dict[str, Point] = {}
    for pair, leaning, *both in zip(nodes, leanings, *ends, strict=True):
        for node, point in zip(pair, both[::-1] if (leaning or usual) < 0 else both, strict=True):
            if node not in points or votes[spot(node, point)] > votes[spot(node, points[node])]:
                points[node] = point
    return points


def _join_open_devices(
    circuit: Circuit,
    devices: list[Feature],
    points: dict[str, Point],
    closed: dict[str, list[Branch]],
    tolerance_m: float,
) -> None:
    """Join an open device's loose end to the other span that ends at its place.

    In BDGD an open switch names only one of the two spans, so by ids alone there is no tie.
    """
    nodes = list(points)
    tree = shapely.STRtree(shapely.points(np.array(list(points.values())).reshape(-1, 2)))
    joined = 0
    for device in devices:
        branch = device.branch
        held = [node for node in (branch.node_a, branch.node_b) if closed[node]]
        if not (branch.is_open and branch.may_close and len(held) == 1):
            continue
        beside = {held[0], *(each.other_end(held[0]) for each in closed[held[0]])}
        # The device itself may be drawn a little aside, or not at all.
        spots = [device.shape, shapely.Point(points.get(held[0], ()))]
        found = tree.query(np.array(spots, object), "dwithin", tolerance_m)[1]
        near = sorted({nodes[at] for at in found.tolist()} - beside)
        if len(near) == 1:
            branch.node_a, branch.node_b, joined = held[0], near[0], joined + 1
        elif near:
            message = Message(
                "It is open, and could lead to any of the nodes {names}. It is taken as no tie.",
                names=few(near),
            )
            circuit.faults.append(Fault("device_at_junction", branch.id, message, held[0]))
    if joined:
        message = Message(
            "{count:,} open {count:device names|devices name} only one span. Each is joined to "
            "the other span that ends within {tolerance_m:g} m of it.",
            count=joined,
            tolerance_m=tolerance_m,
        )
        circuit.assume("import_ties", message)


def _above_its_breaker(head: Head, closed: dict[str, list[Branch]]) -> Head:
    """Move a head up, if its node is below a breaker whose other end joins nothing."""
    for branch in closed[head.node]:
        above = branch.other_end(head.node)
        if branch.device in ("breaker", "recloser") and len(closed[above]) == 1:
            return head._replace(node=above)
    return head
