"""Makes each load point's supply from the wiring in a study's file, and from its alternatives."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from outagestats.common.tomlfile import Key, SettingError
from outagestats.language import Message
from outagestats.studies.checks import check_distinct, check_known, few_names
from outagestats.studies.context import StudyContext
from outagestats.studies.keys import as_name
from outagestats.studies.supply.blocks import Block, BlockSupply, leaves
from outagestats.studies.supply.cuts import Cut
from outagestats.studies.supply.file import Alternative, Equipment, SupplyFile, Wiring
from outagestats.studies.supply.frontier import Link
from outagestats.studies.supply.graph import GraphSupply, Mesh

_MAX_LEAVES = 5_000
_MAX_DEPTH = 50

_PLACES = ("links", "one_way_links", "buses")


class LoadPoint(NamedTuple):
    """A load point in one layout. `cuts` are its minimal cuts, once they have been found."""

    layout: str
    name: str
    supply: GraphSupply | BlockSupply
    cuts: Sequence[Cut] = ()

    @property
    def names(self) -> dict[str, str]:
        """The columns that name it in a table."""
        return {"layout": self.layout, "load": self.name}


class _Entry(NamedTuple):
    """A line of the wiring. `section` is as in "links"."""

    key: Key
    section: str
    value: Any


@dataclass(frozen=True)
class _Layout:
    """A layout as written. `nodes` has the base's too, even those now left with no link."""

    name: str
    nodes: frozenset[str]
    sources: _Entry
    placed: dict[str, _Entry]
    blocks: dict[str, _Entry]
    loads: dict[str, _Entry]

    @classmethod
    def of(cls, name: str, wiring: Wiring, key: Key) -> "_Layout":
        def entries(*sections: str) -> dict[str, _Entry]:
            found = [
                (name, _Entry((*key, section, name), section, value))
                for section in sections
                for name, value in getattr(wiring, section).items()
            ]
            check_distinct((entry.key, name) for name, entry in found)
            return dict(found)

        sources = _Entry((*key, "sources"), "sources", wiring.sources)
        links = (*wiring.links.values(), *wiring.one_way_links.values())
        nodes = frozenset(node for ends in links for node in ends)
        return cls(name, nodes, sources, entries(*_PLACES), entries("blocks"), entries("loads"))

    def changed_by(self, alternative: Alternative, key: Key) -> "_Layout":
        for position, name in enumerate(alternative.without):
            check_known((*key, "without", position), name, self.placed, "link_or_bus")
        kept = {name: e for name, e in self.placed.items() if name not in alternative.without}
        new = _Layout.of(alternative.name, alternative, key)
        for name, entry in new.blocks.items():
            # A misspelt name would leave the alternative the same as the base.
            if not any(name in _names_in(e.value) for e in (*new.written, *self.written)):
                raise SettingError(entry.key, Message("no load or block uses this block"))
        sources = self.sources if alternative.sources is None else new.sources
        blocks, loads = self.blocks | new.blocks, self.loads | new.loads
        return _Layout(new.name, self.nodes | new.nodes, sources, kept | new.placed, blocks, loads)

    @property
    def written(self) -> list[_Entry]:
        return [*self.blocks.values(), *self.loads.values()]


def read_load_points(
    study: SupplyFile, equipment: Equipment, context: StudyContext
) -> list[LoadPoint]:
    """Return the load points of the base layout, and then of each alternative."""
    base = _Layout.of(study.name, study, ())
    changes = [(("alternatives", n), other) for n, other in enumerate(study.alternatives)]
    check_distinct([(("name",), study.name), *(((*k, "name"), a.name) for k, a in changes)])
    numbers = {name: number for number, name in enumerate(equipment.names)}
    can_be_out = equipment.components.can_be_out
    points, idle = [], set(can_be_out)
    for layout in (base, *(base.changed_by(other, key) for key, other in changes)):
        read = _read_graph if layout.placed or layout.sources.value else _read_blocks
        own = list(read(layout, numbers, can_be_out))
        used = {number for point in own for number in point.supply.components}
        placed = {numbers[name] for name in layout.placed} & can_be_out
        # A misspelt node leaves its link hanging.
        if names := few_names(equipment.names[number] for number in sorted(placed - used)):
            message = Message(
                "In '{layout}', these are on the way to no load: {names}.",
                layout=layout.name,
                names=names,
            )
            context.warn("idle", message)
        points += own
        idle -= used | placed
    if names := few_names(equipment.names[number] for number in sorted(idle)):
        message = Message("In no layout, these count for nothing: {names}.", names=names)
        context.warn("idle", message)
    return points


def _read_graph(
    layout: _Layout, numbers: dict[str, int], can_be_out: frozenset[int]
) -> Iterator[LoadPoint]:
    for entry in layout.blocks.values():
        problem = Message("use either blocks, or sources and links, but not both")
        raise SettingError(entry.key, problem)
    if not layout.sources.value:
        raise SettingError(layout.sources.key, Message("name the nodes that feed the links"))
    links, buses = [], {}
    for name, (key, section, value) in layout.placed.items():
        check_known(key, name, numbers, "component")
        if section == "buses":
            buses[numbers[name]] = value
        elif value[0] == value[1]:
            raise SettingError(key, Message("a link needs two different nodes"))
        else:
            links.append(Link(numbers[name], value[0], value[1], section == "one_way_links"))
    for position, source in enumerate(layout.sources.value):
        check_known((*layout.sources.key, position), source, layout.nodes, "node")
    for key, section, value in layout.placed.values():
        if section == "buses":
            check_known(key, value, layout.nodes, "node")
    mesh = Mesh(layout.sources.value, links, buses)
    fed = mesh.fed_nodes()
    for name, (key, _, value) in layout.loads.items():
        at = list(map(as_name, value if isinstance(value, list) and value else [value]))
        for node in at:
            if not isinstance(node, str):
                raise SettingError(key, Message("give its node in quotes, or a list of nodes"))
            check_known(key, node, layout.nodes, "node")
        if fed.isdisjoint(at):
            problem = Message(
                "in '{layout}', no path leads from a source to it", layout=layout.name
            )
            raise SettingError(key, problem)
        yield LoadPoint(layout.name, name, GraphSupply.of(mesh, list(map(str, at)), can_be_out))


def _read_blocks(
    layout: _Layout, numbers: dict[str, int], can_be_out: frozenset[int]
) -> Iterator[LoadPoint]:
    known: dict[str, Block | int] = dict(numbers)
    names = [*numbers, *layout.blocks]

    def read(value: Any, key: Key, within: tuple[str, ...]) -> Block | int:
        """Read a block. `within` names the blocks around it, with '' for one with no name."""
        _check_depth(key, len(within))
        if isinstance(name := as_name(value), str):
            check_known(key, name, names, "component_or_block")
            if name in within:
                raise SettingError(key, Message("a block cannot hold itself"))
            if name not in known:
                entry = layout.blocks[name]
                known[name] = read(entry.value, entry.key, (*within, name))
            return known[name]
        match list(value.items()) if isinstance(value, dict) else None:
            case [("series" | "parallel" as joint, [*written])] if written:
                parts = [read(p, (*key, joint, n), (*within, "")) for n, p in enumerate(written)]
                check_distinct(((*key, joint, n), str(as_name(p))) for n, p in enumerate(written))
                block = Block.of(parts, is_series=joint == "series")
                _check_depth(key, block.depth)
                if sum(1 for _ in leaves(block)) > _MAX_LEAVES:
                    problem = Message(
                        "a block may hold up to {count:,} components", count=_MAX_LEAVES
                    )
                    raise SettingError(key, problem)
                return block
        raise SettingError(key, Message("write a name, or series = [...], or parallel = [...]"))

    block_names = [(entry.key, name) for name, entry in layout.blocks.items()]
    check_distinct([((), name) for name in numbers] + block_names)
    for name, entry in layout.blocks.items():
        read(name, entry.key, ())
    for name, entry in layout.loads.items():
        block = Block(is_series=True, parts=(read(entry.value, entry.key, ()),))
        yield LoadPoint(layout.name, name, BlockSupply(block, can_be_out))


def _check_depth(key: Key, depth: int) -> None:
    if depth > _MAX_DEPTH:
        problem = Message("blocks may be nested up to {depth} deep", depth=_MAX_DEPTH)
        raise SettingError(key, problem)


def _names_in(value: Any) -> set[object]:
    if not isinstance(value, dict | list):
        return {as_name(value)}
    return set().union(*map(_names_in, value.values() if isinstance(value, dict) else value))
