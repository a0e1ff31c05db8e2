"""Counts each transformer's customers and their demand, from consumers or from load points."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from outagestats.language import Message, few
from outagestats.prediction.importers.circuit import (
    Amounts,
    Branch,
    Circuit,
    Consumer,
    Load,
    known_sum,
)
from outagestats.prediction.importers.gis.features import Feature, FeatureReader, Layers
from outagestats.prediction.importers.gis.mapping import ConsumerEntry, LoadPointEntry

# The two counts of customers may differ by this share without a warning.
_MOST_DISAGREEMENT = 0.02


@dataclass(slots=True, eq=False)
class ConsumerGroup:
    """The consumers at one point: a load point, or a transformer or node that their rows name.

    Attributes:
        feature: Its id, place and feeder. Its branch's `node_a` is its node, if it has one.
        transformer: The key of its transformer, if it names one.
        stated: Its own count of customers, which serves where no consumer is listed.
        repeated: The ids of the rows that list one of its consumers again.
    """

    feature: Feature
    transformer: str | None = None
    stated: float | None = None
    is_left_out: bool = False
    consumers: list[Consumer] = field(default_factory=list)
    energy_kwh: float | None = None
    repeated: list[str] = field(default_factory=list)

    @property
    def customers(self) -> float | None:
        """Its consumers' count, or else the stated one."""
        return len(self.consumers) or self.stated


def read_consumer_groups(
    reader: FeatureReader, load_points: Layers[LoadPointEntry], consumers: Layers[ConsumerEntry]
) -> list[ConsumerGroup]:
    """Return the load points with their consumers, and a point for each other group of those."""
    points = list(_load_points(reader, load_points))
    by_name = {("load_point", point.feature.key): point for point in points if point.feature.key}
    seen = set()
    for entry, layer in consumers:
        ids, feeders = layer.ids(entry.id), layer.texts(entry.feeder)
        levels = reader.kinds(entry.kind, layer)
        links = {
            "load_point": layer.keys(entry.load_point),
            "transformer": layer.keys(entry.transformer),
            "node": layer.texts(entry.node),
        }
        is_counted = ~layer.holds([*entry.inactive, *entry.leave_out])
        monthly_kwh = [layer.sizes([name]) for name in entry.energy_kwh]
        energy_kwh = np.nansum(monthly_kwh, axis=0) * ~layer.holds(entry.leave_out)
        for at, name in enumerate(ids):
            named = ((kind, key) for kind, keys in links.items() if (key := keys[at]))
            link = next(named, ("nothing", f"{layer.name} {feeders[at] or ''}".strip()))
            if link not in by_name:
                by_name[link] = _named_point(*link, feeders[at], levels[at])
                points.append(by_name[link])
            point = by_name[link]
            if is_counted[at] and (name, link) in seen:
                point.repeated.append(name)
                continue
            if is_counted[at]:
                seen.add((name, link))
                level = point.feature.kind if link[0] == "load_point" else levels[at]
                point.consumers.append(Consumer(name, level))
            if entry.energy_kwh:
                point.energy_kwh = (point.energy_kwh or 0) + float(energy_kwh[at])
    return points


def _load_points(reader: FeatureReader, layers: Layers[LoadPointEntry]) -> Iterator[ConsumerGroup]:
    for entry, layer in layers:
        ids, nodes, feeders = (
            layer.ids(entry.id),
            layer.texts(entry.node),
            layer.texts(entry.feeder),
        )
        shapes, levels = reader.points(layer), reader.kinds(entry.kind, layer)
        keys, transformers = layer.keys(entry.key), layer.keys(entry.transformer)
        customers = reader.customers(layer, entry.customers, entry.id)
        is_left_out = layer.holds(entry.leave_out).tolist()
        for at, name in enumerate(ids):
            branch = Branch(name, "link", nodes[at] or "", "", feeder=feeders[at])
            feature = Feature(branch, shapes[at], levels[at], keys[at])
            yield ConsumerGroup(feature, transformers[at], customers[at], is_left_out[at])


def _named_point(kind: str, key: str, feeder: str | None, level: str) -> ConsumerGroup:
    branch = Branch(key, "link", key if kind == "node" else "", "", feeder=feeder)
    return ConsumerGroup(Feature(branch, None, level), key if kind == "transformer" else None)


def add_loads(
    circuit: Circuit,
    reader: FeatureReader,
    points: list[ConsumerGroup],
    transformers: tuple[list[Feature], list[Feature]],
    hours: float,
) -> None:
    """Add a load for each transformer, and for each point of medium voltage that has none.

    `transformers` are those in service, and those that are not. `hours` are of the energy's year.
    """
    in_service, retired = transformers
    _note_repeated_consumers(circuit, points)
    by_key = {each.key: each for each in (*retired, *reversed(in_service)) if each.key}
    for each in in_service:
        if (first := by_key.get(each.key or "", each)) is not each:
            message = Message(
                "Its consumers know it by the same key as {name}, which gets them all.",
                name=first.branch.id,
            )
            reader.report("duplicate_id", each, message)
    by_node = {each.branch.node_a: each for each in reversed(in_service)}
    nodes = {node for branch in circuit.branches for node in (branch.node_a, branch.node_b)}
    points_of: dict[Feature, list[ConsumerGroup]] = defaultdict(list)
    for point in points:
        own, amounts = point.feature.branch, Amounts(customers=point.customers or 0)
        transformer = by_key.get(point.transformer or "") or by_node.get(own.node_a or "-")
        if point.is_left_out or (point.feature.kind == "high" and not transformer):
            circuit.left_out.append(("out_of_service" if point.is_left_out else "outside", amounts))
        elif transformer:
            points_of[transformer].append(point)
        elif own.node_a in nodes:
            circuit.loads.append(_load(own, own.node_a, [point], hours))
        elif point.customers:
            circuit.left_out.append(("unconnected", amounts))
            message = Message(
                "No transformer or line is known to supply it. Left out: {customers:,.0f} "
                "{customers:customer|customers}, unless a transformer's own count includes them.",
                customers=point.customers,
            )
            reader.report("unknown_supply", point.feature, message, dropped=amounts)
    for transformer in retired:
        _drop_retired(circuit, reader, transformer, points_of[transformer])
    _add_transformer_loads(circuit, in_service, points_of, hours)


def _note_repeated_consumers(circuit: Circuit, points: list[ConsumerGroup]) -> None:
    if repeated := [name for point in points for name in point.repeated]:
        circuit.left_out.append(("duplicate", Amounts(customers=len(repeated))))
        message = Message(
            "{count:,} {count:row repeats|rows repeat} a consumer at the same place, and "
            "{count:is|are} left out: {names}.",
            count=len(repeated),
            names=few(repeated),
        )
        circuit.warn("import_customers", message)
    counts = Counter(consumer.id for point in points for consumer in point.consumers)
    if shared := [name for name, count in counts.items() if count > 1]:
        message = Message(
            "These consumers' ids are at several places: {names}. The model counts each place, and "
            "consumers.csv has only the first.",
            names=few(shared),
        )
        circuit.warn("import_customers", message)


def _drop_retired(
    circuit: Circuit, reader: FeatureReader, transformer: Feature, points: list[ConsumerGroup]
) -> None:
    if customers := known_sum(point.customers for point in points) or transformer.customers:
        amounts = Amounts(customers=customers)
        circuit.left_out.append(("unconnected", amounts))
        message = Message(
            "It is out of service, but has {customers:,.0f} {customers:customer|customers}, who "
            "are left out.",
            customers=customers,
        )
        reader.report("unknown_supply", transformer, message, dropped=amounts)


def _add_transformer_loads(
    circuit: Circuit,
    transformers: list[Feature],
    points_of: dict[Feature, list[ConsumerGroup]],
    hours: float,
) -> None:
    """Take each transformer's customers from its points; where those give none, from itself."""
    counted = stated = 0.0
    for transformer in transformers:
        branch, points = transformer.branch, points_of[transformer]
        load = _load(branch, branch.node_b, points, hours)
        if load.customers and transformer.customers is not None:
            counted, stated = counted + load.customers, stated + transformer.customers
        load.customers = load.customers or transformer.customers
        if load.customers is None and load.average_kw is not None:
            load.customers = 0
        if points or load.customers is not None:
            circuit.loads.append(load)
    if abs(counted - stated) > _MOST_DISAGREEMENT * counted:
        message = Message(
            "The transformers state {stated:,.0f} customers where their consumers and load points "
            "add up to {counted:,.0f}. The second count is used.",
            stated=stated,
            counted=counted,
        )
        circuit.warn("import_customers", message)


def _load(owner: Branch, node: str, points: list[ConsumerGroup], hours: float) -> Load:
    energy_kwh = known_sum(point.energy_kwh for point in points)
    return Load(
        owner.id,
        node,
        customers=known_sum(point.customers for point in points),
        average_kw=None if energy_kwh is None else energy_kwh / hours,
        consumers=[consumer for point in points for consumer in point.consumers],
        feeder=owner.feeder,
    )
