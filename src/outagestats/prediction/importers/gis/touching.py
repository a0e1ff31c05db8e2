"""Joins features that have no node ids, by where they touch.

A device is a point, but must become a branch. So one end of a span is taken off the device's
junction and given a node of its own, and the device joins that node to the junction.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from outagestats.language import Message, few
from outagestats.network.forest import Positions
from outagestats.prediction.importers.circuit import Branch, Circuit, Fault, Head
from outagestats.prediction.importers.gis.coordinates import Ground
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
        ground: Ground,
        tolerance_m: float,
    ) -> None:
        """Cut the spans into pieces. `points` are the devices, transformers and load points."""
        self._circuit = circuit
        shapes = [np.array([each.shape for each in group], object) for group in (spans, points)]
        self._junctions = junctions = find_junctions(shapes[0], shapes[1], tolerance_m)
        self._junction_of: dict[Feature, int] = dict(
            zip(points, junctions.of_point.tolist(), strict=True)
        )
        self._places = ground.places(junctions.points_m)
        self._names = [f"N{number}" for number in range(1, len(self._places) + 1)]
        circuit.places = dict(zip(self._names, self._places, strict=True))
        self._pieces = self._cut(spans)
        self._is_busbar = np.array([span.kind == "busbar" for span in spans], bool)[junctions.span]
        self._added_nodes = 0
        circuit.branches += self._pieces

    def node_of(self, feature: Feature) -> str:
        """Return the node at a point feature's place."""
        return self._names[self._junction_of[feature]]

    def add(
        self, devices: list[Feature], transformers: list[Feature], heads: dict[Feature, Head]
    ) -> None:
        """Add the devices and the transformers, and start a feeder at each of `heads`."""
        devices_at, transformers_at = (
            self._by_junction(group) for group in (devices, transformers)
        )
        for transformer in transformers:
            transformer.branch.node_a = self.node_of(transformer)
        own_fuses = {
            fuse
            for fuse in devices
            if fuse.kind == "transformer_fuse" and self._junction_of[fuse] in transformers_at
        }
        on_lines = [device for device in devices if device not in own_fuses]
        sides = Sides(
            self._junctions,
            np.array([piece.length_km for piece in self._pieces]),
            heads=self._junctions_of(list(heads)),
            opened=self._junctions_of([device for device in on_lines if device.branch.is_open]),
            transformers=self._junctions_of(transformers),
        )
        for junction, standing in devices_at.items():
            here = [each.branch for each in transformers_at.get(junction, [])]
            if fuses := [device.branch for device in standing if device in own_fuses]:
                below = self._chain(
                    junction, fuses, self._names[junction], self._new_node(junction)
                )
                for branch in here:
                    branch.node_a = below
            others = [device for device in standing if device not in own_fuses]
            if any(device in heads for device in others):
                self._add_head(junction, others, heads, sides)
            elif others:
                self._add_devices(junction, [device.branch for device in others], here, sides)
        self._circuit.branches += [feature.branch for feature in (*devices, *transformers)]

    def _cut(self, spans: list[Feature]) -> list[Branch]:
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
            pieces.append(piece)
        return pieces

    def _add_head(
        self, junction: int, standing: list[Feature], heads: dict[Feature, Head], sides: Sides
    ) -> None:
        first, *others = sorted(standing, key=lambda device: device not in heads)
        source, node = self._new_node(junction), self._names[junction]
        for end in sides.supply_ends(junction, self._is_busbar):
            self._move(end, source)
        toward = (node,) if sides.ends_at(junction) else ()
        self._circuit.heads.append(heads[first]._replace(node=source, toward=toward))
        for device in standing:
            device.branch.node_a, device.branch.node_b = source, node
        for device in others:
            # It could be in series or a bypass. As the head clears every fault, neither matters.
            device.branch.node_b = self._new_node(junction)
            if device in heads:
                self._circuit.heads.append(heads[device]._replace(node=source, toward=()))

    def _add_devices(
        self, junction: int, devices: list[Branch], transformers: list[Branch], sides: Sides
    ) -> None:
        node, ends = self._names[junction], sides.ends_at(junction)
        is_open = any(device.is_open for device in devices)
        if not ends:
            self._chain(junction, devices, node, self._new_node(junction))
            return
        chosen = ends[0] if len(ends) < 3 else self._likeliest_branch(ends, sides, is_open=is_open)
        self._move(chosen, apart := self._new_node(junction))
        self._chain(junction, devices, apart, node)
        if len(ends) > 2:
            message = Message(
                "It stands where {count} spans meet, and is taken to act on {name} alone. If that "
                "is wrong, move it onto its own span.",
                count=len(ends),
                name=self._pieces[chosen // 2].id,
            )
        elif len(ends) == 2 and transformers:
            message = Message(
                "It stands at transformer {name}, which is taken to be on the side of {span}.",
                name=transformers[0].id,
                span=self._pieces[ends[1] // 2].id,
            )
        elif is_open and not all(device.is_open for device in devices):
            message = Message(
                "Open and closed devices stand at one point: {names}. It is taken as open.",
                names=few([device.id for device in devices]),
            )
        else:
            return
        self._circuit.faults.append(Fault("device_at_junction", devices[0].id, message, node))

    def _likeliest_branch(self, ends: list[int], sides: Sides, *, is_open: bool) -> int:
        """Choose the span that a device at a fork is on: one that ends there, and feeds least."""
        is_cut = self._junctions.is_cut.ravel()
        candidates = ends if is_open else ends[1:]
        return min(candidates, key=lambda end: (is_cut[end], sides.km_beyond(end)))

    def _chain(self, junction: int, devices: list[Branch], start: str, end: str) -> str:
        """Put devices in series between two nodes, and return the second."""
        nodes = [start, *(self._new_node(junction) for _ in devices[1:]), end]
        for device, node_a, node_b in zip(devices, nodes, nodes[1:], strict=False):
            device.node_a, device.node_b = node_a, node_b
        return end

    def _move(self, end: int, node: str) -> None:
        setattr(self._pieces[end // 2], "node_b" if end % 2 else "node_a", node)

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
