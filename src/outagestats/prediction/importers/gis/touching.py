"""Joins features that have no node ids, by where they touch.

A device is a point, but must become a branch. So one end of a span is taken off the device's
junction and given a node of its own, and the device joins that node to the junction.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from outagestats.language import Message, few
from outagestats.network.forest import Positions
from outagestats.prediction.importers.circuit import Branch, Circuit, Fault, Head
from outagestats.prediction.importers.gis.coordinates import Projection
from outagestats.prediction.importers.gis.features import Feature
from outagestats.prediction.importers.gis.junctions import find_junctions
from outagestats.prediction.importers.gis.sides import Sides


class Joiner:
    """Adds drawn features to a circuit. Each of them must have a shape."""

    def __init__(
        self,
        circuit: Circuit,
        spans: list[Feature],
        points: list[Feature],
        projection: Projection,
        tolerance_m: float,
    ) -> None:
        """Cut the spans into pieces. `points` are the devices, transformers and load points."""
        self._circuit = circuit
        shapes = [np.array([each.shape for each in group], object) for group in (spans, points)]
        stated = pd.Series([each.branch.feeder for each in (*spans, *points)], dtype="str")
        junctions = find_junctions(shapes[0], shapes[1], stated.factorize()[0], tolerance_m)
        self._junctions = junctions
        self._junction_of: dict[Feature, int] = dict(
            zip(points, junctions.of_point.tolist(), strict=True)
        )
        self._places = projection.places(junctions.points_m)
        self._names = [f"N{number}" for number in range(1, len(self._places) + 1)]
        circuit.places = dict(zip(self._names, self._places, strict=True))
        self._pieces = self._cut(spans)
        self._added_nodes = 0
        circuit.branches += [piece.branch for piece in self._pieces]
        message = Message(
            "Features are joined where they are within {tolerance_m:g} m of each other. To change "
            "that, give --tolerance.",
            tolerance_m=tolerance_m,
        )
        circuit.assume("import_tolerance", message)

    def add(
        self,
        devices: list[Feature],
        transformers: list[Feature],
        load_points: list[Feature],
        heads: dict[Feature, Head],
    ) -> None:
        """Give each point feature its nodes, and start a feeder at each of `heads`."""
        devices_at, transformers_at = (
            self._by_junction(group) for group in (devices, transformers)
        )
        for feature in (*transformers, *load_points):
            feature.branch.node_a = self._names[self._junction_of[feature]]
        opened = [d for d in devices if d.branch.is_open and d.kind != "transformer_fuse"]
        sides = Sides(
            self._junctions,
            self._pieces,
            heads=self._junctions_of(list(heads)),
            opened=self._junctions_of(opened),
            transformers=self._junctions_of(transformers),
        )
        for junction, standing in devices_at.items():
            here = [each.branch for each in transformers_at.get(junction, [])]
            fuses = [device for device in standing if device.kind == "transformer_fuse"]
            if fuses and (here or sides.feeds_more_than_a_lead(junction)):
                self._add_beside_the_line(junction, [fuse.branch for fuse in fuses], here)
                standing = [device for device in standing if device not in fuses]
            if any(device in heads for device in standing):
                self._add_head(junction, standing, heads, sides)
            elif standing:
                self._add_devices(junction, standing, here, sides)
        self._circuit.branches += [feature.branch for feature in (*devices, *transformers)]
        for junction in self._junctions.crowded.tolist():
            standing = [*devices_at.get(junction, []), *transformers_at.get(junction, [])]
            ends = sorted(sides.ends_at(junction), key=self._junctions.is_cut.ravel().item)
            self._report_crowded(junction, standing[0] if standing else self._pieces[ends[0] // 2])

    def _add_beside_the_line(
        self, junction: int, fuses: list[Branch], transformers: list[Branch]
    ) -> None:
        """Add transformers' own fuses, which must not protect the line that they stand on."""
        node = self._names[junction]
        below = self._chain(junction, fuses, node, self._new_node(junction))
        for transformer in transformers:
            transformer.node_a = below
        if not transformers:
            message = Message(
                "It is a transformer's or a capacitor's fuse, but stands on a main line, and at no "
                "transformer. It is taken to protect nothing."
            )
            self._circuit.faults.append(Fault("stray_fuse", fuses[0].id, message, node))

    def _report_crowded(self, junction: int, feature: Feature) -> None:
        message = Message(
            "Several spans pass here. It is joined to those of its own feeder. If none states "
            "that feeder, a span is joined to them all, and anything else to the nearest."
        )
        fault = Fault("several_lines", feature.branch.id, message, self._names[junction])
        self._circuit.faults.append(fault)

    def _cut(self, spans: list[Feature]) -> list[Feature]:
        junctions, pieces, last, number = self._junctions, [], None, 0
        for at, share, (a, b) in zip(
            junctions.span.tolist(), junctions.share.tolist(), junctions.ends.tolist(), strict=True
        ):
            whole = spans[at].branch
            number, last = number + 1 if at == last else 1, at
            piece = whole if share == 1 else replace(whole, length_km=whole.length_km * share)
            piece.node_a, piece.node_b = self._names[a], self._names[b]
            if number > 1:
                piece.id = f"{whole.id}~{number}"
            pieces.append(spans[at] if share == 1 else replace(spans[at], branch=piece))
        return pieces

    def _add_head(
        self, junction: int, standing: list[Feature], heads: dict[Feature, Head], sides: Sides
    ) -> None:
        first, *others = sorted(standing, key=lambda device: device not in heads)
        source, node = self._new_node(junction), self._names[junction]
        names = {heads[first].feeder, first.branch.feeder or heads[first].feeder}
        own, supplying = sides.split_at_head(junction, names)
        for end in supplying:
            self._move(end, source)
        if own[1:]:
            message = Message(
                "This head has transformers on several sides, and is taken to feed them all: "
                "{names}.",
                names=few([self._pieces[end // 2].branch.id for end in own]),
            )
            self._circuit.faults.append(Fault("device_at_junction", first.branch.id, message, node))
        toward = (node,) if own else ()
        self._circuit.heads.append(heads[first]._replace(node=source, toward=toward))
        for device in standing:
            device.branch.node_a, device.branch.node_b = source, node
        for device in others:
            # It could be in series or a bypass. As the head clears every fault, neither matters.
            device.branch.node_b = self._new_node(junction)
            if device in heads:
                self._circuit.heads.append(heads[device]._replace(node=source, toward=()))

    def _add_devices(
        self, junction: int, standing: list[Feature], transformers: list[Branch], sides: Sides
    ) -> None:
        devices = [device.branch for device in standing]
        node, ends = self._names[junction], sides.ends_at(junction)
        is_open = any(device.is_open for device in devices)
        if not ends:
            self._chain(junction, devices, node, self._new_node(junction))
            return
        deciding = max(standing, key=lambda device: device.branch.is_open)
        is_in_doubt, chosen = len(ends) > 2 or (len(ends) == 2 and bool(transformers)), ends[0]
        if is_in_doubt and (under := sides.end_drawn_under(junction, deciding)) is not None:
            is_in_doubt, chosen = False, under
        elif len(ends) > 2:
            chosen = sides.likeliest_end(junction, deciding)
        self._move(chosen, apart := self._new_node(junction))
        self._chain(junction, devices, apart, node)
        if is_in_doubt and len(ends) > 2:
            message = Message(
                "It stands where {count} spans meet, and is taken to act on {name} alone. If that "
                "is wrong, move it onto its own span.",
                count=len(ends),
                name=self._pieces[chosen // 2].branch.id,
            )
        elif is_in_doubt:
            message = Message(
                "It stands at transformer {name}, which is taken to be on the side of {span}.",
                name=transformers[0].id,
                span=self._pieces[ends[1] // 2].branch.id,
            )
        elif is_open and not all(device.is_open for device in devices):
            message = Message(
                "Open and closed devices stand at one point: {names}. It is taken as open.",
                names=few([device.id for device in devices]),
            )
        else:
            return
        self._circuit.faults.append(Fault("device_at_junction", devices[0].id, message, node))

    def _chain(self, junction: int, devices: list[Branch], start: str, end: str) -> str:
        """Put devices in series between two nodes, and return the second."""
        nodes = [start, *(self._new_node(junction) for _ in devices[1:]), end]
        for device, node_a, node_b in zip(devices, nodes, nodes[1:], strict=False):
            device.node_a, device.node_b = node_a, node_b
        return end

    def _move(self, end: int, node: str) -> None:
        setattr(self._pieces[end // 2].branch, "node_b" if end % 2 else "node_a", node)

    def _new_node(self, junction: int) -> str:
        self._added_nodes += 1
        node = f"N{len(self._names) + self._added_nodes}"
        self._circuit.places[node] = self._places[junction]
        return node

    def _by_junction(self, features: list[Feature]) -> dict[int, list[Feature]]:
        grouped = defaultdict(list)
        for feature in features:
            grouped[self._junction_of[feature]].append(feature)
        return dict(grouped)

    def _junctions_of(self, features: Sequence[Feature]) -> Positions:
        return np.array([self._junction_of[feature] for feature in features], np.intp)
