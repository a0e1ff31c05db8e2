"""Makes the decision diagram of a graph, by sweeping across it.

Of the part already swept, all that matters is which nodes of its frontier reach which. A
subproblem is a row with one number for each place on the frontier, whose bits are the places that
it reaches. A node that is out, or no longer matters, has 0.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from outagestats.studies.formulas import TooLargeError
from outagestats.studies.supply.diagram import FIRST_OPEN, OFF, SUPPLIED, Level

MAX_PROBLEMS = 1_000_000

# Ours are tuples, so that no user's name can be one.
Node = str | tuple[str]
SOURCE: Node = ("source",)
LOAD: Node = ("load",)

_Subproblems = NDArray[np.uint32]
_MAX_PLACES = 32
_SOURCE_PLACE, _LOAD_PLACE = 0, 1
_REACHES_LOAD = np.uint32(1 << _LOAD_PLACE)
# How much harder one more node on the frontier makes a sweep, roughly.
_GROWTH = 4


class Link(NamedTuple):
    """A connection between two nodes. One with no component is never out."""

    component: int | None
    start: Node
    end: Node
    is_one_way: bool

    @property
    def arcs(self) -> list[tuple[Node, Node]]:
        """The directions in which it carries supply, each as a start and an end."""
        return [(self.start, self.end), *([] if self.is_one_way else [(self.end, self.start)])]


class _Move(NamedTuple):
    """A step of the sweep: it takes a place, drops one, or joins the first to the second."""

    action: str
    places: tuple[int, ...]
    component: int | None = None


def sweep(links: Sequence[Link], buses: Mapping[Node, Sequence[int]]) -> list[Level]:
    """Return the decision diagram of the supply from SOURCE to LOAD."""
    plans = [list(_moves(order, links, buses)) for order in _orders(links)]
    moves = min(plans, key=lambda plan: sum(_GROWTH ** max(move.places) for move in plan))
    width = 1 + max(place for move in moves for place in move.places)
    if width > _MAX_PLACES:
        raise TooLargeError
    subproblems = np.zeros((1, width), np.uint32)
    subproblems[0, :2] = 1 << _SOURCE_PLACE, _REACHES_LOAD
    decisions = [n for n, move in enumerate(moves) if move.component is not None]
    levels, count = [], 0
    for move in moves[: decisions[0]] if decisions else ():
        _apply(move, subproblems)
    for first, end in zip(decisions, [*decisions[1:], len(moves)], strict=False):
        component, size = moves[first].component, len(subproblems)
        if (count := count + size) > MAX_PROBLEMS:
            raise TooLargeError
        outcomes = np.concatenate([subproblems, subproblems])
        # A link acts while it is up, and a bus while it is down.
        _apply(moves[first], outcomes[size:] if moves[first].action == "drop" else outcomes[:size])
        for move in moves[first + 1 : end]:
            _apply(move, outcomes)
        subproblems, leads_to = _merge(outcomes, is_last=end == len(moves))
        assert component is not None
        levels.append(Level(component, leads_to[:size], leads_to[size:]))
    return levels


def _orders(links: Sequence[Link]) -> list[list[Node]]:
    """Return orders of the nodes that should keep the frontier narrow."""
    inner = [link for link in links if link.start != SOURCE and link.end != LOAD]
    graph = nx.Graph((link.start, link.end) for link in inner)
    sources = [link.end for link in links if link.start == SOURCE]
    graph.add_nodes_from(sources)
    lonely = min(graph, key=graph.degree)
    far_end = list(nx.single_source_shortest_path_length(graph, lonely))[-1]
    return [_narrowest_from(start, graph) for start in dict.fromkeys([sources[0], lonely, far_end])]


def _narrowest_from(start: Node, graph: nx.Graph) -> list[Node]:
    """Order the nodes greedily, by how little each widens the frontier, then as they are met."""
    to_go, met = dict(graph.degree), {start: None}
    swept: dict[Node, None] = {}

    def widening(node: Node) -> tuple[int, int]:
        behind = [other for other in graph[node] if other in swept]
        return (to_go[node] > 0) - sum(to_go[other] == 1 for other in behind), -len(behind)

    while len(swept) < len(graph):
        node = min(met or (node for node in graph if node not in swept), key=widening)
        swept[node] = met.pop(node, None)
        for other in graph[node]:
            to_go[other] -= 1
            if other not in swept:
                met[other] = None
    return list(swept)


def _moves(
    order: Sequence[Node], links: Sequence[Link], buses: Mapping[Node, Sequence[int]]
) -> Iterator[_Move]:
    position = {SOURCE: -1, LOAD: -1} | {node: n for n, node in enumerate(order)}
    links_of: dict[Node, list[Link]] = {node: [] for node in order}
    for link in links:
        links_of[max(link.start, link.end, key=position.__getitem__)].append(link)
    to_go = Counter(node for link in links for node in (link.start, link.end))
    places = {SOURCE: _SOURCE_PLACE, LOAD: _LOAD_PLACE}
    for node in order:
        places[node] = min(set(range(len(places) + 1)) - set(places.values()))
        yield _Move("take", (places[node],))
        yield from (_Move("drop", (places[node],), bus) for bus in buses.get(node, ()))
        for link in links_of[node]:
            action = "join one way" if link.is_one_way else "join"
            yield _Move(action, (places[link.start], places[link.end]), link.component)
            for end in (link.start, link.end):
                to_go[end] -= 1
                if not to_go[end] and end not in (SOURCE, LOAD):
                    yield _Move("drop", (places.pop(end),))


def _apply(move: _Move, subproblems: _Subproblems) -> None:
    first, last = move.places[0], move.places[-1]
    if move.action == "take":
        subproblems[:, first] = 1 << first
    elif move.action == "drop":
        subproblems[:, first] = 0
        subproblems &= ~np.uint32(1 << first)
    else:
        for start, end in [(first, last), (last, first)][: 2 if move.action == "join" else 1]:
            subproblems |= (subproblems >> start & 1) * subproblems[:, [end]]


def _merge(outcomes: _Subproblems, *, is_last: bool) -> tuple[_Subproblems, NDArray[np.intp]]:
    """Merge equal subproblems. Where a node leads no longer matters once it is fed or at LOAD."""
    fed, others = outcomes[:, [_SOURCE_PLACE]], outcomes[:, _LOAD_PLACE:]
    is_supplied = fed[:, 0] & _REACHES_LOAD > 0
    others &= ~fed
    others[others & _REACHES_LOAD > 0] = _REACHES_LOAD
    is_open = ~is_supplied & (not is_last)
    rows = outcomes[is_open].view(f"V{outcomes[:1].itemsize * outcomes.shape[1]}").ravel()
    distinct, which = np.unique(rows, return_inverse=True)
    leads_to = np.where(is_supplied, SUPPLIED, OFF)
    leads_to[is_open] = FIRST_OPEN + which
    return distinct.view(np.uint32).reshape(-1, outcomes.shape[1]), leads_to
