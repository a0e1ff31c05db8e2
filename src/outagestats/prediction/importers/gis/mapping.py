"""A mapping: the layers, fields and codes of one GIS model. docs/gis-mappings.md describes it."""

from collections.abc import Collection
from pathlib import Path
from typing import Annotated, Generic, Literal, Self, TypeVar

from pydantic import BeforeValidator, Field, model_validator

from outagestats.common.assets import REFERENCE_DIR
from outagestats.common.errors import OutagestatsError
from outagestats.common.tomlfile import StrictModel, TomlFile
from outagestats.language import Message, few
from outagestats.prediction.importers.request import MOST_TOLERANCE_M

SHIPPED_MAPPINGS = {path.stem: path for path in sorted((REFERENCE_DIR / "gis").glob("*.toml"))}

# One name, or several of which the first that is there and filled counts.
OneOrMoreNames = Annotated[
    list[str], BeforeValidator(lambda given: [given] if isinstance(given, str) else given)
]
Codes = list[str | int]
SpanKind = Literal["overhead_line", "underground_cable", "busbar"]
DeviceKind = Literal["breaker", "recloser", "fuse", "transformer_fuse", "switch", "jumper", "link"]
VoltageLevel = Literal["low", "medium", "high"]
Outcome = TypeVar("Outcome", bound=str)


class Condition(StrictModel):
    """Holds for a row whose field has one of the `values`, or a number `over` a limit."""

    field: str
    values: Codes = []
    over: float | None = None


class Choice(StrictModel, Generic[Outcome]):
    """Says what a row is, from the code in a field. A code may end in *."""

    field: str | None = None
    codes: dict[Outcome, Codes] = {}
    otherwise: Outcome
    unsure: Codes = []

    @model_validator(mode="before")
    @classmethod
    def _take_a_word(cls, given: object) -> object:
        return {"otherwise": given} if isinstance(given, str) else given


class State(StrictModel):
    """Says whether a device is normally open: in one field, or in one for each of A, B and C."""

    fields: OneOrMoreNames
    phases: str | None = None
    open: Codes
    closed: Codes
    otherwise: Literal["open", "closed"] = "closed"
    disabled: list[Condition] = []


class LayerEntry(StrictModel):
    """What the entry of any layer has."""

    layer: OneOrMoreNames = Field(min_length=1)
    is_required: bool = True
    id: OneOrMoreNames = Field(min_length=1)
    feeder: OneOrMoreNames = []
    ignore: list[Condition] = []
    leave_out: list[Condition] = []
    optional_fields: list[str] = []


class FeederEntry(LayerEntry):
    """A table of feeders, each of which starts at a `node` or at a `device`."""

    node: OneOrMoreNames = []
    device: OneOrMoreNames = []
    substation: OneOrMoreNames = []


class SpanEntry(LayerEntry):
    """A layer of medium-voltage lines."""

    kind: Choice[SpanKind]
    node_a: OneOrMoreNames = []
    node_b: OneOrMoreNames = []
    length: OneOrMoreNames = []
    length_unit: Literal["m", "km", "ft", "map"] | None = None
    phases: OneOrMoreNames = []

    @model_validator(mode="after")
    def _has_a_unit(self) -> Self:
        if self.length and not self.length_unit:
            raise ValueError(Message("a length needs its length_unit"))
        return self


class DeviceEntry(LayerEntry):
    """A layer of switches, fuses and the like."""

    kind: Choice[DeviceKind]
    key: OneOrMoreNames = []
    node_a: OneOrMoreNames = []
    node_b: OneOrMoreNames = []
    state: State | None = None
    heads: list[Condition] = []


class TransformerEntry(LayerEntry):
    """A layer of distribution transformers. `key` is what their consumers name."""

    key: OneOrMoreNames = []
    node: OneOrMoreNames = []
    kva: OneOrMoreNames = Field(min_length=1)
    customers: OneOrMoreNames = []


class LoadPointEntry(LayerEntry):
    """A layer of places where one or more consumers are supplied."""

    key: OneOrMoreNames = []
    kind: Choice[VoltageLevel] = Choice[VoltageLevel](otherwise="low")
    transformer: OneOrMoreNames = []
    node: OneOrMoreNames = []
    customers: OneOrMoreNames = []


class ConsumerEntry(LayerEntry):
    """A table with a row for each consumer. An `inactive` row counts only for its energy."""

    kind: Choice[VoltageLevel] = Choice[VoltageLevel](otherwise="low")
    transformer: OneOrMoreNames = []
    load_point: OneOrMoreNames = []
    node: OneOrMoreNames = []
    inactive: list[Condition] = []
    energy_kwh: list[str] = []


class YearEntry(StrictModel):
    """Where to find the year that the consumers' energy is of."""

    layer: OneOrMoreNames
    field: str


class Mapping(StrictModel):
    """One GIS model."""

    title: str
    tolerance_m: float = Field(gt=0, le=MOST_TOLERANCE_M)
    year: YearEntry | None = None
    feeders: list[FeederEntry] = []
    spans: list[SpanEntry] = Field(min_length=1)
    devices: list[DeviceEntry] = []
    transformers: list[TransformerEntry] = []
    load_points: list[LoadPointEntry] = []
    consumers: list[ConsumerEntry] = []

    @property
    def entries(self) -> list[LayerEntry]:
        """The entries of all its layers."""
        network = [*self.feeders, *self.spans, *self.devices, *self.transformers]
        return [*network, *self.load_points, *self.consumers]

    @property
    def has_node_ids(self) -> bool:
        """Whether features are joined by their nodes' ids, and not by touching."""
        return bool(self.spans[0].node_a)

    @model_validator(mode="after")
    def _is_joined_in_one_way(self) -> Self:
        two_ended: list[SpanEntry | DeviceEntry] = [*self.spans, *self.devices]
        nodes = [names for entry in two_ended for names in (entry.node_a, entry.node_b)]
        nodes += [entry.node for entry in self.transformers]
        if any(nodes) != all(nodes):
            raise ValueError(
                Message("give nodes for all the spans, devices and transformers, or for none")
            )
        starts = [entry.node if self.has_node_ids else entry.device for entry in self.feeders]
        if not all(starts):
            raise ValueError(Message("feeders need a node if spans have nodes, or else a device"))
        return self


def read_mapping(path: Path) -> Mapping:
    """Read a mapping, or refuse it with the line of each mistake."""
    return TomlFile(path, "docs/gis-mappings.md").read_as(Mapping)


def choose_mapping(asked: str | None, layers: Collection[str], place: Path) -> Mapping:
    """Return the mapping that was asked for, or the shipped one that names most of these layers."""
    if asked:
        return read_mapping(SHIPPED_MAPPINGS.get(asked.lower(), Path(asked)))

    def count_found(mapping: Mapping) -> int:
        return sum(any(name.lower() in layers for name in e.layer) for e in mapping.entries)

    best = max(map(read_mapping, SHIPPED_MAPPINGS.values()), key=count_found)
    if not count_found(best):
        cause = Message(
            "has no layer of Ecuador's model or of Brazil's BDGD. It has: {names}.",
            names=few(sorted(layers), 20),
        )
        remedy = Message(
            "Describe your layers in a mapping, and give it with --mapping. docs/gis-mappings.md "
            "shows how."
        )
        raise OutagestatsError(place, cause, remedy)
    return best
