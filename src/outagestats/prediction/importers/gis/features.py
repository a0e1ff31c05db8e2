"""Reads spans, devices and transformers from their layers. They are not yet joined."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import shapely

from outagestats.common.quantities import Floats
from outagestats.language import Message, few
from outagestats.prediction.importers.circuit import NO_LENGTH, Branch, Circuit, Fault, Place
from outagestats.prediction.importers.gis.coordinates import Projection
from outagestats.prediction.importers.gis.layers import Layer, Shapes
from outagestats.prediction.importers.gis.mapping import (
    Choice,
    DeviceEntry,
    LayerEntry,
    SpanEntry,
    TransformerEntry,
)
from outagestats.prediction.importers.gis.states import read_phases, read_states
from outagestats.prediction.importers.request import KM_PER_UNIT

Entry = TypeVar("Entry", bound=LayerEntry)
Layers = Sequence[tuple[Entry, Layer]]

_DEVICE_OF_KIND = {
    **{name: name for name in ("breaker", "recloser", "fuse", "switch")},
    "transformer_fuse": "fuse",
}
_LINE_TYPES = (shapely.GeometryType.LINESTRING, shapely.GeometryType.MULTILINESTRING)
# Stated lengths include sag and slopes, but not so much as to be off by this factor.
_MOST_LENGTH_RATIO = 1.5


@dataclass(slots=True, eq=False)
class Feature:
    """A row of a layer, and the branch that it becomes. With no node ids, its nodes start as "".

    Attributes:
        shape: In metres: a line for a span and a point for the others, or None.
        kind: As the mapping says, such as `transformer_fuse` or `busbar`.
        key: What the rows of other layers call it.
        customers: Of a transformer, as its own layer states them.
        phases: As a sum: 4 for A, 2 for B and 1 for C. It is 0 where they are not known.
    """

    branch: Branch
    shape: Any
    kind: str
    key: str | None = None
    is_head: bool = False
    customers: float | None = None
    phases: int = 0


class FeatureReader:
    """Turns rows into features, and tells the circuit what it drops or doubts."""

    def __init__(self, circuit: Circuit, projection: Projection) -> None:
        self._circuit, self._projection = circuit, projection

    def place_of(self, shape: Any) -> Place | None:
        """Return a point of a shape, in the file's coordinates."""
        if shape is None:
            return None
        return self._projection.places(shapely.get_coordinates(shape.representative_point()))[0]

    def report(self, code: str, feature: Feature, message: Message, **more: Any) -> None:
        """Add a fault at a feature."""
        branch, place = feature.branch, self.place_of(feature.shape)
        self._circuit.faults.append(
            Fault(code, branch.id, message, place=place, feeder=branch.feeder, **more)
        )

    def points(self, layer: Layer) -> Shapes:
        """Return each row's point in metres. A device may be drawn as a short line or a symbol."""
        return np.asarray(shapely.centroid(self._projection.in_metres(layer)))

    def spans(self, layers: Layers[SpanEntry]) -> list[Feature]:
        """Return the spans in service. One that is drawn twice counts once."""
        features = []
        seen: dict[tuple[object, ...], Branch] = {}
        for entry, layer in layers:
            shapes = self._lines(layer)
            lengths_km, kinds = (
                self._lengths_km(entry, layer, shapes),
                self.kinds(entry.kind, layer),
            )
            outlines = shapely.to_wkb(shapely.normalize(shapes)).tolist()
            phases, is_left_out = (
                read_phases(layer, entry.phases),
                layer.holds(entry.leave_out).tolist(),
            )
            for at, branch in self._branches(entry, layer, entry.node_a, entry.node_b):
                feature = Feature(branch, shapes[at], kinds[at], phases=phases[at])
                if feature.kind != "busbar":
                    branch.kind, branch.equipment_class = "line", feature.kind
                    branch.length_km = lengths_km[at] or 0
                likeness = (outlines[at], phases[at], *sorted((branch.node_a, branch.node_b)))
                if is_left_out[at]:
                    self._circuit.left_out.append(("out_of_service", branch.amounts))
                elif outlines[at] and (first := seen.setdefault(likeness, branch)) is not branch:
                    self._circuit.left_out.append(("duplicate", branch.amounts))
                    message = Message("It is a copy of {name}, and is left out.", name=first.id)
                    self.report("duplicate_span", feature, message, dropped=branch.amounts)
                else:
                    features.append(feature)
                    if lengths_km[at] is None:
                        self.report("no_length", feature, NO_LENGTH)
        return features

    def devices(self, layers: Layers[DeviceEntry]) -> list[Feature]:
        """Return the devices in service."""
        features = []
        for entry, layer in layers:
            shapes, kinds = self.points(layer), self.kinds(entry.kind, layer)
            keys, is_head = layer.keys(entry.key), layer.holds(entry.heads).tolist()
            is_open, doubts = read_states(entry.state, layer)
            phases = read_phases(layer, [entry.state.phases or ""] if entry.state else [])
            is_left_out = layer.holds(entry.leave_out)
            for at, branch in self._branches(entry, layer, entry.node_a, entry.node_b):
                if is_left_out[at]:
                    continue
                branch.device = _DEVICE_OF_KIND.get(kinds[at])
                branch.kind = "device" if branch.device else "link"
                branch.is_open, branch.may_close = bool(is_open[at]), kinds[at] != "link"
                features.append(
                    Feature(branch, shapes[at], kinds[at], keys[at], is_head[at], phases=phases[at])
                )
                for code, (is_doubted, message) in doubts.items():
                    if is_doubted[at]:
                        self.report(code, features[-1], message)
        return features

    def transformers(self, layers: Layers[TransformerEntry]) -> tuple[list[Feature], list[Feature]]:
        """Return the transformers in service, and those that are not."""
        in_service: list[Feature] = []
        retired: list[Feature] = []
        for entry, layer in layers:
            shapes, keys = self.points(layer), layer.keys(entry.key)
            kvas = known(layer.sizes(entry.kva, may_have_thousands=True))
            customers = self.customers(layer, entry.customers, entry.id)
            is_left_out = layer.holds(entry.leave_out)
            for at, branch in self._branches(entry, layer, entry.node, []):
                branch.kind, branch.kva = "transformer", kvas[at] or None
                feature = Feature(
                    branch, shapes[at], "transformer", keys[at], customers=customers[at]
                )
                (retired if is_left_out[at] else in_service).append(feature)
                if is_left_out[at]:
                    self._circuit.left_out.append(("out_of_service", branch.amounts))
                elif not branch.kva:
                    message = Message("It has no usable kVA, so FMIK and TTIK leave it out.")
                    self.report("no_kva", feature, message)
        return in_service, retired

    def customers(self, layer: Layer, names: list[str], id_names: list[str]) -> list[float | None]:
        """Return each row's count of customers. List those that are filled, but with no count."""
        counts = layer.sizes(names, may_have_thousands=True)
        counts[counts % 1 > 0] = np.nan
        is_filled = np.array([text is not None for text in layer.texts(names)], bool)
        if unreadable := np.flatnonzero(is_filled & np.isnan(counts)).tolist():
            ids, shapes = layer.ids(id_names), self.points(layer)
            message = Message("Its count of customers is not a whole number, and is not used.")
            for at in unreadable:
                place = self.place_of(shapes[at])
                self._circuit.faults.append(Fault("no_customers", ids[at], message, place=place))
        return known(counts)

    def report_ignored(
        self, layers: Layers[DeviceEntry], spans: list[Feature], within_m: float
    ) -> None:
        """List the devices that the mapping ignores, but that stand on a line that it reads."""
        if not (
            ignored := [(entry, layer.ignored) for entry, layer in layers if len(layer.ignored)]
        ):
            return
        lines = shapely.STRtree([span.shape for span in spans if span.kind != "busbar"])
        message = Message(
            "It stands on a medium-voltage span, but its fields say that it is not of that "
            "network. The model lacks it."
        )
        for entry, layer in ignored:
            ids, points = layer.ids(entry.id), self.points(layer)
            for at in np.unique(lines.query(points, "dwithin", within_m)[0]).tolist():
                place = self.place_of(points[at])
                self._circuit.faults.append(Fault("ignored_device", ids[at], message, place=place))

    def kinds(self, choice: Choice[Any], layer: Layer) -> list[str]:
        """Return what each row is. Warn of the codes that are unknown or unsure."""
        kinds, is_unknown = layer.choose(choice)
        is_doubted = is_unknown | layer.is_in(choice.field or "", choice.unsure)
        codes = layer.texts([choice.field or ""])
        codes_taken_as: dict[str, list[str]] = {}
        for at in np.flatnonzero(is_doubted).tolist():
            codes_taken_as.setdefault(kinds[at], []).append(codes[at] or "''")
        for kind, doubted in codes_taken_as.items():
            message = Message(
                "{layer}: the mapping is not sure what {field} {codes} is. {count:,} {count:row "
                "is|rows are} taken as '{kind}'.",
                layer=layer.name,
                field=choice.field,
                codes=few(sorted(set(doubted)), 10),
                count=len(doubted),
                kind=kind,
            )
            self._circuit.warn("import_codes", message)
        return kinds

    def _branches(
        self, entry: LayerEntry, layer: Layer, node_a: list[str], node_b: list[str]
    ) -> Iterator[tuple[int, Branch]]:
        """Yield a link for each row. Where a node's id is missing, that end joins nothing."""
        ids, feeders = layer.ids(entry.id), layer.texts(entry.feeder)
        ends = zip(layer.texts(node_a), layer.texts(node_b), strict=True)
        for at, (start, end) in enumerate(ends):
            loose = f"{layer.name}#{at + 1}" if node_a else ""
            start, end = start or (loose and f"{loose}a"), end or (loose and f"{loose}b")
            yield at, Branch(ids[at], "link", start, end, feeder=feeders[at])

    def _lines(self, layer: Layer) -> Shapes:
        shapes = self._projection.in_metres(layer)
        shapes[~np.isin(shapely.get_type_id(shapes), _LINE_TYPES)] = None
        return shapes

    def _lengths_km(self, entry: SpanEntry, layer: Layer, shapes: Shapes) -> list[float | None]:
        """Return the stated lengths, or else those drawn. A span may have neither."""
        drawn_km, unit = shapely.length(shapes) / 1000, entry.length_unit
        if unit is None or (unit == "map" and not self._projection.is_in_metres):
            return known(drawn_km)
        stated_km = layer.sizes(entry.length) * KM_PER_UNIT["m" if unit == "map" else unit]
        has_both = (stated_km > 0) & (drawn_km > 0)
        ratio = stated_km[has_both].sum() / drawn_km[has_both].sum() if has_both.any() else 1
        if not 1 / _MOST_LENGTH_RATIO < ratio < _MOST_LENGTH_RATIO:
            if unit == "map":
                # The GIS measured them in another system, before the layer was projected.
                return known(drawn_km)
            message = Message(
                "{layer}: the lengths in {field} add up to {ratio:,.4g} times those drawn. They "
                "are used, but check their unit.",
                layer=layer.name,
                field=entry.length[0],
                ratio=ratio,
            )
            self._circuit.warn("import_length_unit", message)
        return known(np.where(stated_km > 0, stated_km, np.fmax(drawn_km, stated_km)))


def known(numbers: Floats) -> list[float | None]:
    """Return numbers with None for NaN."""
    return [number if number == number else None for number in numbers.tolist()]
