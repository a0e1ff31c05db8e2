"""A network as a file describes it: branches with no direction yet, and perhaps with faults.

Here a fault is a mistake in the file, such as a gap. It is not an electrical fault.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from outagestats.language import Assumption, Message

# A link conducts and never fails: a regulator, a busbar, a jumper.
Kind = Literal["line", "transformer", "device", "link"]
# x and y, in the file's own coordinates.
Place = tuple[float, float]
# Below this, a transformer's winding is of low voltage.
LOW_VOLTAGE_KV = 1.0
# The faults that take a part off a feeder, which is imported without it.
CUT_OFF_FAULTS = ("gap", "island", "unknown_supply")
# The faults that leave something out of the model, the gravest first. The others are doubts.
GRAVE_FAULTS = ("joined_feeders", "loop", "no_head", "outside", "mostly_cut_off", *CUT_OFF_FAULTS)
PARTLY_OPEN = Message("It is open on only some of its phases, and is taken as closed.")
NO_LENGTH = Message("It has no usable length, and is taken as 0 km.")


class Amounts(NamedTuple):
    """The three sizes whose totals are reconciled."""

    length_km: float = 0
    kva: float = 0
    customers: float = 0


def total(amounts: Iterable[Amounts]) -> Amounts:
    """Add up amounts."""
    return Amounts(*map(sum, zip(*amounts, strict=True)))


class Rates(NamedTuple):
    """What a file says on purpose about the failures of a whole branch."""

    failures_per_year: float | None = None
    repair_h: float | None = None
    temporary_per_year: float | None = None


class AttachedDevice(NamedTuple):
    """A device on a branch. It acts at whichever end turns out to be nearer the source."""

    id: str
    device: str


@dataclass(slots=True, eq=False)
class Branch:
    """Something that joins two nodes.

    Attributes:
        device: Of the kind `device`: breaker, recloser, fuse or switch.
        may_close: False for an open branch that must not be taken for a tie.
        feeder: The one that the file names. It may be stale, so only tracing decides.
    """

    id: str
    kind: Kind
    node_a: str
    node_b: str
    length_km: float = 0
    equipment_class: str | None = None
    device: str | None = None
    kva: float | None = None
    is_open: bool = False
    may_close: bool = True
    attached_devices: tuple[AttachedDevice, ...] = ()
    rates: Rates = Rates()  # noqa: RUF009 (a tuple)
    feeder: str | None = None

    def other_end(self, node: str) -> str:
        """Return the node across the branch from `node`."""
        return self.node_b if node == self.node_a else self.node_a

    @property
    def amounts(self) -> Amounts:
        """Its km and its kVA."""
        return Amounts(self.length_km, self.kva or 0)

    @property
    def devices(self) -> tuple[AttachedDevice, ...]:
        """The devices attached to it, and then itself if it is one."""
        return (
            (*self.attached_devices, AttachedDevice(self.id, self.device))
            if self.device
            else self.attached_devices
        )


class Consumer(NamedTuple):
    """One customer with an id of its own."""

    id: str
    voltage_level: str


@dataclass(slots=True, eq=False)
class Load:
    """Customers and their demand at a node. `kva` is of transformers that are not branches."""

    id: str
    node: str
    customers: float | None = None
    kva: float | None = None
    average_kw: float | None = None
    consumers: Sequence[Consumer] = ()
    feeder: str | None = None

    @property
    def amounts(self) -> Amounts:
        """Its kVA and its customers."""
        return Amounts(0, self.kva or 0, self.customers or 0)


class Head(NamedTuple):
    """Where a feeder starts: at its source `node`, through the branches to `toward`, or all."""

    feeder: str
    node: str
    toward: tuple[str, ...] | None = None
    substation: str | None = None


class Fault(NamedTuple):
    """A mistake or a doubt in the file.

    Attributes:
        code: Its kind. terms.toml has the words, under [import_fault].
        node: Where it lies; `place` is for what has no node.
        dropped: What the model lacks because of it.
        related: The ids of everything in the loop or the island.
    """

    code: str
    id: str
    message: Message
    node: str | None = None
    place: Place | None = None
    feeder: str | None = None
    dropped: Amounts = Amounts()
    related: Sequence[str] = ()


@dataclass
class Circuit:
    """All that a reader found.

    Attributes:
        supplies: Nodes that are live with no feeder, besides the heads' own.
        crs: The coordinate system of `places`. Only a GIS has one.
        metres_per_unit: Of x and of y, where the places are known to be to scale.
        left_out: What the reader itself dropped, by its reason.
    """

    branches: list[Branch] = field(default_factory=list)
    loads: list[Load] = field(default_factory=list)
    heads: list[Head] = field(default_factory=list)
    supplies: list[str] = field(default_factory=list)
    places: dict[str, Place] = field(default_factory=dict)
    crs: str | None = None
    metres_per_unit: tuple[float, float] | None = None
    left_out: list[tuple[str, Amounts]] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    notes: list[Assumption] = field(default_factory=list)

    def closed_by_node(self) -> defaultdict[str, list[Branch]]:
        """Return the closed branches that touch each node."""
        return by_node(branch for branch in self.branches if not branch.is_open)

    def assume(self, code: str, message: Message) -> None:
        """Record an assumption."""
        self.notes.append(Assumption(code, False, message))

    def warn(self, code: str, message: Message) -> None:
        """Record an assumption that may make a figure mislead."""
        self.notes.append(Assumption(code, True, message))


def by_node(branches: Iterable[Branch]) -> defaultdict[str, list[Branch]]:
    """Return the branches that touch each node."""
    touching = defaultdict(list)
    for branch in branches:
        touching[branch.node_a].append(branch)
        touching[branch.node_b].append(branch)
    return touching


def walk_from(
    starts: Iterable[str], touching: defaultdict[str, list[Branch]], barred: Container[str] = ()
) -> dict[str, Branch | None]:
    """Walk breadth first, entering no `barred` node. Return the branch that led to each node."""
    reached: dict[str, Branch | None] = dict.fromkeys(starts)
    queue = list(reached)
    for node in queue:
        for branch in touching[node]:
            if (other := branch.other_end(node)) not in reached and other not in barred:
                reached[other] = branch
                queue.append(other)
    return reached


def known_sum(values: Iterable[float | None]) -> float | None:
    """Add up the values that are known. Return None if none is."""
    known = [value for value in values if value is not None]
    return sum(known) if known else None


class UniqueIds:
    """Hands out ids. One that is taken gets ~2, ~3 and so on."""

    def __init__(self) -> None:
        self._counts: dict[str, int] = {}

    def take(self, wanted: str) -> str:
        """Return `wanted`, or the first free id that begins with it."""
        name = wanted
        while name.casefold() in self._counts:
            self._counts[wanted.casefold()] += 1
            name = f"{wanted}~{self._counts[wanted.casefold()]}"
        self._counts[name.casefold()] = 1
        return name
