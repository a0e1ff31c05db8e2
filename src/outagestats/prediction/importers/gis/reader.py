"""Makes a circuit of GIS layers: reads those that the mapping names, and joins their features."""

import calendar
import re
from collections.abc import Sequence

from outagestats.common.errors import OutagestatsError
from outagestats.common.quantities import HOURS_PER_YEAR
from outagestats.language import Message, few
from outagestats.prediction.importers.circuit import Circuit, Fault, Head, UniqueIds
from outagestats.prediction.importers.gis.coordinates import Projection
from outagestats.prediction.importers.gis.customers import (
    ConsumerGroup,
    add_loads,
    read_consumer_groups,
)
from outagestats.prediction.importers.gis.datasets import Dataset, find_layers
from outagestats.prediction.importers.gis.features import Entry, Feature, FeatureReader, Layers
from outagestats.prediction.importers.gis.layers import Layer
from outagestats.prediction.importers.gis.mapping import (
    FeederEntry,
    LayerEntry,
    Mapping,
    choose_mapping,
)
from outagestats.prediction.importers.gis.node_ids import join_by_node_ids
from outagestats.prediction.importers.gis.touching import Joiner
from outagestats.prediction.importers.request import ImportRequest
from outagestats.prediction.importers.sources import Source
from outagestats.prediction.importers.switching import is_named_open

_EXPORT_AGAIN = Message("Export all the layers of the medium-voltage network.")


def read_gis(source: Source, request: ImportRequest) -> Circuit:
    """Read the layers, with the mapping that was asked for or the one that fits them."""
    datasets = find_layers(source)
    mapping = choose_mapping(request.mapping, datasets, source.given)
    circuit, tolerance_m = Circuit(), request.tolerance_m or mapping.tolerance_m
    circuit.assume(
        "import_mapping", Message("The layers are read as {title}.", title=mapping.title)
    )
    files = _Files(source, datasets, mapping, circuit)
    span_layers = files.read(mapping.spans)
    drawn = [layer for _, layer in span_layers if len(layer)]
    if not drawn:
        raise OutagestatsError(source.given, Message("has no span."), _EXPORT_AGAIN)
    projection = Projection(drawn[0])
    circuit.crs, circuit.metres_per_unit = projection.crs, projection.metres_per_unit
    if not projection.crs:
        message = Message("The layers state no coordinate system. They are taken to be in metres.")
        circuit.warn("import_length_unit", message)

    reader = FeatureReader(circuit, projection)
    device_layers = files.read(mapping.devices)
    spans, devices = reader.spans(span_layers), reader.devices(device_layers)
    reader.report_ignored(device_layers, spans, tolerance_m)
    transformers, retired = reader.transformers(files.read(mapping.transformers))
    for features in (spans, devices, transformers):
        _rename_repeated_ids(reader, features)
    for transformer in transformers:
        transformer.branch.node_b = f"LV_{transformer.branch.id}"
    consumers = files.read(mapping.consumers, with_geometry=False)
    points = read_consumer_groups(reader, files.read(mapping.load_points), consumers)
    feeders = files.read(mapping.feeders, with_geometry=False)
    if mapping.has_node_ids:
        circuit.heads = _heads_at_nodes(feeders)
        join_by_node_ids(circuit, spans, devices, transformers, projection, tolerance_m)
    else:
        for device in devices:
            device.branch.is_open = is_named_open(device.branch, request)
        spans, devices, placed = (
            _only_drawn(circuit, reader, each) for each in (spans, devices, transformers)
        )
        if not spans:
            raise OutagestatsError(source.given, Message("has no span."), _EXPORT_AGAIN)
        load_points = _points_on_lines(points, transformers)
        joiner = Joiner(circuit, spans, [*devices, *placed, *load_points], projection, tolerance_m)
        joiner.add(devices, placed, load_points, _heads_at_devices(circuit, feeders, devices))
    if not circuit.heads and not circuit.faults:
        remedy = Message("Export the feeders' table, and the breakers at their heads.")
        raise OutagestatsError(source.given, Message("has no head of a feeder."), remedy)
    add_loads(circuit, reader, points, (transformers, retired), files.hours_of_the_year())
    return circuit


class _Files:
    """The layers that a mapping names. Those that it requires are known to be there."""

    def __init__(
        self, source: Source, datasets: dict[str, list[Dataset]], mapping: Mapping, circuit: Circuit
    ) -> None:
        self._source, self._datasets, self._mapping = source, datasets, mapping
        absent = [entry for entry in mapping.entries if not self._find(entry.layer)]
        if required := [entry.layer[0] for entry in absent if entry.is_required]:
            cause = Message(
                "lacks {names}, which {title} needs. Its layers are: {found}.",
                names=required,
                title=mapping.title,
                found=few([found[0].name for found in datasets.values()], 20),
            )
            raise OutagestatsError(source.given, cause, _EXPORT_AGAIN)
        if absent:
            message = Message(
                "The file lacks these layers, so the model has nothing of them: {names}.",
                names=[entry.layer[0] for entry in absent],
            )
            circuit.warn("import_layers", message)

    def read(self, entries: Sequence[Entry], *, with_geometry: bool = True) -> Layers[Entry]:
        """Read the layers of these entries that are there."""
        found = ((entry, self._find(entry.layer)) for entry in entries)
        return [
            (e, Layer(dataset, e, with_geometry=with_geometry)) for e, dataset in found if dataset
        ]

    def hours_of_the_year(self) -> float:
        """Return the hours of the year that the file is of; 8,760 if it does not say."""
        if year := self._mapping.year:
            entry = LayerEntry(layer=year.layer, id=[year.field], optional_fields=[year.field])
            for _, layer in self.read([entry], with_geometry=False):
                stated = re.search(r"(19|20)\d\d", " ".join(filter(None, layer.texts(entry.id))))
                if stated and calendar.isleap(int(stated[0])):
                    return HOURS_PER_YEAR + 24
        return HOURS_PER_YEAR

    def _find(self, names: Sequence[str]) -> Dataset | None:
        keys = (name.rpartition(".")[2].lower() for name in names)
        found = next((self._datasets[key] for key in keys if key in self._datasets), [])
        if found[1:]:
            cause = Message(
                "has the layer {name} twice: in {one} and in {other}.",
                name=names[0],
                one=found[0].file,
                other=found[1].file,
            )
            remedy = Message("Give the file or the folder of just one.")
            raise OutagestatsError(self._source.given, cause, remedy)
        return found[0] if found else None


def _rename_repeated_ids(reader: FeatureReader, features: list[Feature]) -> None:
    ids = UniqueIds()
    for feature in features:
        if (name := ids.take(feature.branch.id)) != feature.branch.id:
            message = Message("Another feature has this id, so this one is {name}.", name=name)
            reader.report("duplicate_id", feature, message)
            feature.branch.id = name


def _only_drawn(circuit: Circuit, reader: FeatureReader, features: list[Feature]) -> list[Feature]:
    """Return the features that have a shape. Report the others, which cannot touch anything."""
    for feature in features:
        if feature.shape is None:
            branch = feature.branch
            branch.node_a, branch.node_b = f"{branch.id}~a", branch.node_b or f"{branch.id}~b"
            circuit.branches.append(branch)
            reader.report("no_geometry", feature, Message("It is not drawn, so it joins nothing."))
    return [feature for feature in features if feature.shape is not None]


def _points_on_lines(points: list[ConsumerGroup], transformers: list[Feature]) -> list[Feature]:
    """Return the drawn load points of medium voltage that name no transformer."""
    keys = {transformer.key for transformer in transformers if transformer.key}
    return [
        point.feature
        for point in points
        if point.feature.kind == "medium" and point.transformer not in keys
        if point.feature.shape is not None
    ]


def _heads_at_nodes(layers: Layers[FeederEntry]) -> list[Head]:
    return [
        Head(name, node or "", None, substation)
        for entry, layer in layers
        for name, node, substation in zip(
            layer.ids(entry.id), layer.texts(entry.node), layer.texts(entry.substation), strict=True
        )
    ]


def _heads_at_devices(
    circuit: Circuit, layers: Layers[FeederEntry], devices: list[Feature]
) -> dict[Feature, Head]:
    """Return the devices that a feeder's row names, and those that are marked as heads."""
    by_key = {device.key: device for device in devices if device.key}
    heads = {d: Head(d.branch.feeder or d.branch.id, "") for d in devices if d.is_head}
    headless = []
    for entry, layer in layers:
        for name, key, substation in zip(
            layer.ids(entry.id),
            layer.keys(entry.device),
            layer.texts(entry.substation),
            strict=True,
        ):
            if key in by_key:
                heads[by_key[key]] = Head(name, "", None, substation)
            else:
                headless.append(name)
    found = {head.feeder for head in heads.values()}
    message = Message(
        "The device at its head is not in the file, so the feeder is left out. If you "
        "know the device, name it with --head."
    )
    circuit.faults += [
        Fault("no_head", name, message, feeder=name) for name in headless if name not in found
    ]
    return heads
