"""Lays out an imported network and its faults for an SVG map. North is up."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from outagestats.common.categories import PROTECTIVE_DEVICES
from outagestats.prediction.importers.circuit import Branch, Fault, Place
from outagestats.prediction.importers.conversion import Conversion

WIDTH, HEIGHT, _MARGIN = 1000, 620, 20
# A close view of a fault is this wide, or this share of the whole where there is no scale.
_CLOSE_VIEW_M, _CLOSE_VIEW_SHARE = 300, 0.08
_MOST_MARKS = 400


class Mark(NamedTuple):
    """A symbol on the map."""

    x: float
    y: float
    label: str


@dataclass(frozen=True)
class NetworkMap:
    """What to draw, in the SVG's own units.

    Attributes:
        paths: The path data of the lines that are `other`, `imported`, `left_out`, `unconnected`,
            or of the `chosen` loop.
        marks: The `head`s, the `protective` devices and the `open` points.
        faults: By their number in the list of faults, from 1.
    """

    paths: dict[str, str]
    marks: dict[str, list[Mark]]
    faults: dict[int, Mark]


class _Frame:
    """Fits some places into the picture, keeping their shape."""

    def __init__(self, places: Iterable[Place], stretch: tuple[float, float]) -> None:
        xs, ys = zip(*places, strict=True)
        self.middle = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
        self._stretch = stretch
        width, height = (max(xs) - min(xs)) * stretch[0], (max(ys) - min(ys)) * stretch[1]
        self.across = max(width, height * (WIDTH - 2 * _MARGIN) / (HEIGHT - 2 * _MARGIN)) or 1

    def point(self, place: Place) -> tuple[float, float]:
        scale = (WIDTH - 2 * _MARGIN) / self.across
        x, y = ((place[at] - self.middle[at]) * self._stretch[at] * scale for at in (0, 1))
        return round(WIDTH / 2 + x, 1), round(HEIGHT / 2 - y, 1)

    def marks(self, labelled: Iterable[tuple[Place | None, str]]) -> list[Mark]:
        marks = (Mark(*self.point(place), label) for place, label in labelled if place)
        return [mark for mark in marks if 0 <= mark.x <= WIDTH and 0 <= mark.y <= HEIGHT]


def lay_out(conversion: Conversion, feeder: str, chosen: Fault | None) -> NetworkMap | None:
    """Draw one feeder, or all; or else a `chosen` fault, closely. With no places, return None."""
    ring = set(chosen.related) if chosen and chosen.code in ("loop", "joined_feeders") else set()
    if not (frame := _frame_of(conversion, feeder, chosen, ring)):
        return None
    numbered = enumerate(conversion.faults, start=1)
    faults = frame.marks((fault.place, str(number)) for number, fault in numbered)
    return NetworkMap(
        _paths(conversion, frame, feeder, ring),
        _symbols(conversion, frame, feeder),
        {int(mark.label): mark for mark in faults[:_MOST_MARKS]},
    )


def _frame_of(
    conversion: Conversion, feeder: str, chosen: Fault | None, ring: set[str]
) -> _Frame | None:
    """Frame the chosen loop, or else the feeder with its faults, or else everything."""
    circuit, places = conversion.circuit, conversion.circuit.places

    def places_of(branches: Iterable[Branch]) -> list[Place]:
        nodes = (node for branch in branches for node in (branch.node_a, branch.node_b))
        return [places[node] for node in nodes if node in places]

    around = places_of(branch for branch in circuit.branches if branch.id in ring)
    own = places_of(step.branch for step in conversion.trace.steps if step.feeder == feeder)
    own += [fault.place for fault in conversion.faults if fault.place and fault.feeder == feeder]
    if not (wanted := around or own or places_of(circuit.branches)):
        return None
    frame = _Frame(wanted, circuit.metres_per_unit or (1, 1))
    if chosen and chosen.place and not around:
        frame.middle = chosen.place
        frame.across = (
            _CLOSE_VIEW_M if circuit.metres_per_unit else frame.across * _CLOSE_VIEW_SHARE
        )
    return frame


def _paths(conversion: Conversion, frame: _Frame, feeder: str, ring: set[str]) -> dict[str, str]:
    trace, places = conversion.trace, conversion.circuit.places

    def look_of(branch: Branch) -> str:
        own = trace.feeder_at(branch.node_a) or trace.feeder_at(branch.node_b)
        if branch.id in ring:
            return "chosen"
        if not (branch.is_open or trace.is_live(branch.node_a)):
            return "unconnected"
        if branch.is_open or own is None or feeder not in ("", own):
            return "other"
        return "left_out" if own in trace.left_out else "imported"

    # As sets of whole units, so that a whole utility is no larger a page than its picture.
    strokes: dict[str, set[tuple[int, ...]]] = defaultdict(set)
    for branch in conversion.circuit.branches:
        if branch.node_a in places and branch.node_b in places:
            ends = (*frame.point(places[branch.node_a]), *frame.point(places[branch.node_b]))
            if _may_show(*ends):
                strokes[look_of(branch)].add(tuple(map(round, ends)))
    return {
        look: "".join("M{} {}L{} {}".format(*stroke) for stroke in sorted(strokes[look]))
        for look in ("other", "imported", "left_out", "unconnected", "chosen")
        if strokes[look]
    }


def _symbols(conversion: Conversion, frame: _Frame, feeder: str) -> dict[str, list[Mark]]:
    circuit, feeder_at = conversion.circuit, conversion.trace.feeder_at
    shown = [
        b for b in circuit.branches if feeder in ("", feeder_at(b.node_a), feeder_at(b.node_b))
    ]
    at_nodes = {
        "protective": [
            (branch.node_a, attached.id)
            for branch in shown
            for attached in branch.devices
            if attached.device in PROTECTIVE_DEVICES and not branch.is_open
        ],
        "open": [(branch.node_a, branch.id) for branch in shown if branch.is_open],
        "head": [(head.node, head.feeder) for head in circuit.heads],
    }
    marks = {
        name: frame.marks((circuit.places.get(node), label) for node, label in labelled)
        for name, labelled in at_nodes.items()
    }
    # So many symbols would hide the lines.
    return {name: each for name, each in marks.items() if 0 < len(each) <= _MOST_MARKS}


def _may_show(x1: float, y1: float, x2: float, y2: float) -> bool:
    is_across = max(x1, x2) >= 0 and min(x1, x2) <= WIDTH
    return is_across and max(y1, y2) >= 0 and min(y1, y2) <= HEIGHT
