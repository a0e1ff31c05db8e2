"""A load point's supply as a graph, and the search of it for minimal cuts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from outagestats.studies.formulas import TooLargeError
from outagestats.studies.supply.cuts import Cut, minimal
from outagestats.studies.supply.diagram import Level
from outagestats.studies.supply.frontier import LOAD, SOURCE, Link, Node, sweep

MAX_NODES_SEARCHED = 3_000_000


class Mesh(NamedTuple):
    """A layout's graph. `buses` has the node of each component that takes a whole node out."""

    sources: Sequence[str]
    links: Sequence[Link]
    buses: Mapping[int, str]

    def fed_nodes(self) -> set[str]:
        """Return the nodes that a source reaches while nothing is out."""
        arcs = [arc for link in self.links for arc in link.arcs]
        graph = nx.DiGraph([*arcs, *((SOURCE, source) for source in self.sources)])
        return set(nx.descendants(graph, SOURCE))


@dataclass(frozen=True)
class GraphSupply:
    """The part of a graph between SOURCE and LOAD. Only what can be out has a component."""

    links: Sequence[Link]
    buses: Mapping[Node, Sequence[int]]

    @classmethod
    def of(cls, mesh: Mesh, nodes: Sequence[str], can_be_out: frozenset[int]) -> "GraphSupply":
        """Make the supply of a point that is on while any of `nodes` is. One must be fed."""
        links = [
            *(Link(None, SOURCE, source, is_one_way=True) for source in mesh.sources),
            *(k if k.component in can_be_out else k._replace(component=None) for k in mesh.links),
            *(Link(None, node, LOAD, is_one_way=True) for node in nodes),
        ]
        # Once closed into a ring, every path to the load point lies in one biconnected part.
        ring = nx.Graph([(SOURCE, LOAD), *((link.start, link.end) for link in links)])
        [between] = (part for part in nx.biconnected_components(ring) if {SOURCE, LOAD} <= part)
        buses: dict[Node, list[int]] = {}
        for component, node in mesh.buses.items():
            if node in between and component in can_be_out:
                buses.setdefault(node, []).append(component)
        return cls([link for link in links if {link.start, link.end} <= between], buses)

    @property
    def components(self) -> list[int]:
        """The components on the way to the load point that can be out."""
        of_links = [link.component for link in self.links if link.component is not None]
        return of_links + [component for at_node in self.buses.values() for component in at_node]

    def minimal_cuts(self, max_order: int) -> list[Cut]:
        """Return the minimal cuts of up to `max_order` components."""
        return minimal(_Search(self._with_components_as_nodes(), max_order).cuts((), set()))

    def diagram(self) -> list[Level]:
        """Return the decision diagram."""
        return sweep(self.links, self.buses)

    def _with_components_as_nodes(self) -> nx.DiGraph:
        """Return a graph with a node for each component. A node's buses follow it in series."""
        graph = nx.DiGraph()

        def outlet(node: Node) -> object:
            return ("after", node) if node in self.buses else node

        for node, components in self.buses.items():
            graph.add_edges_from(pairwise([node, *components, outlet(node)]))
        for link in self.links:
            through = [] if link.component is None else [link.component]
            for start, end in link.arcs:
                graph.add_edges_from(pairwise([outlet(start), *through, end]))
        return graph


@dataclass
class _Search:
    """A search for cuts. A cut breaks every path, so it tries each component of one path."""

    graph: nx.DiGraph
    max_order: int
    nodes_searched: int = 0

    def cuts(self, down: Cut, tried: set[int]) -> Iterator[Cut]:
        """Yield every minimal cut that holds `down` and nothing `tried`, and some larger cuts."""
        self.nodes_searched += len(self.graph)
        if self.nodes_searched > MAX_NODES_SEARCHED:
            raise TooLargeError
        path = nx.bidirectional_shortest_path(self.graph, SOURCE, LOAD)
        on_every_path = set(self._with_no_way_round(path))
        yield from (tuple(sorted((*down, last))) for last in on_every_path - tried)
        if len(down) + 2 > self.max_order:
            return
        tried = tried | on_every_path
        for component in path:
            if isinstance(component, int) and component not in tried:
                arcs = list(self.graph.out_edges(component))
                self.graph.remove_edges_from(arcs)
                yield from self.cuts((*down, component), tried)
                self.graph.add_edges_from(arcs)
                tried.add(component)

    def _with_no_way_round(self, path: list[object]) -> Iterator[int]:
        """Yield the path's components that every path uses, faster than NetworkX's dominators."""
        successors = dict(self.graph.adjacency())
        positions = {node: position for position, node in enumerate(path)}
        seen, farthest = set(path), 0
        for position, node in enumerate(path):
            if farthest == position and isinstance(node, int):
                yield node
            detours = [node]
            while detours:
                for reached in successors[detours.pop()]:
                    if reached not in seen:
                        seen.add(reached)
                        detours.append(reached)
                    elif reached in positions:
                        farthest = max(farthest, positions[reached])
