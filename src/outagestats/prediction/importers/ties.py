"""Finds the ties: open branches, or runs of them, between two live nodes."""

from collections.abc import Iterator
from typing import NamedTuple

from outagestats.language import Message
from outagestats.prediction.importers.circuit import Branch, Circuit, by_node, walk_from
from outagestats.prediction.importers.tracing import Trace


class Tie(NamedTuple):
    """A row of ties.csv. With no `node_b`, the supply comes from outside the model."""

    tie: str
    node_a: str
    node_b: str | None


def find_ties(circuit: Circuit, trace: Trace) -> list[Tie]:
    """Return the ties of the feeders that are imported."""

    def in_model(node: str) -> bool:
        return node in trace.feeding and trace.feeding[node].feeder not in trace.left_out

    ties = []
    for branch, *ends in _open_ways(circuit, trace):
        one, other = sorted(ends, key=lambda node: not in_model(node))
        is_bypass = _start_of_equipment(trace, one) == _start_of_equipment(trace, other)
        if in_model(one) and other not in trace.folded_into and not is_bypass:
            ties.append(Tie(branch.id, one, other if in_model(other) else None))
    if opened := sum(branch.is_open for branch in circuit.branches):
        message = Message(
            "Of {opened:,} open {opened:point|points}, {ties:,} {ties:is a tie|are ties}. The "
            "others bypass equipment or lead nowhere. A tie is taken to carry any load, on all "
            "phases.",
            opened=opened,
            ties=len(ties),
        )
        circuit.assume("import_ties", message)
    return ties


def _open_ways(circuit: Circuit, trace: Trace) -> Iterator[tuple[Branch, str, str]]:
    """Yield an open branch and two live nodes, for each way that could be closed between them."""
    usable = [b for b in circuit.branches if b.kind != "transformer" and b.may_close]
    opened = [branch for branch in usable if branch.is_open]
    dead = by_node(b for b in usable if not (trace.is_live(b.node_a) or trace.is_live(b.node_b)))
    # For each piece of dead network, the first open branch that leads into it, and from where.
    entered: dict[str, tuple[Branch, str]] = {}
    for branch in opened:
        live = [node for node in (branch.node_a, branch.node_b) if trace.is_live(node)]
        if len(live) == 2:
            yield branch, live[0], live[1]
        elif live and (far := branch.other_end(live[0])) in entered:
            first, start = entered[far]
            yield first if first.device and not branch.device else branch, start, live[0]
        elif live:
            entered |= dict.fromkeys(walk_from([far], dead), (branch, live[0]))


def _start_of_equipment(trace: Trace, node: str) -> str:
    """Return the highest node that is reached from this one through equipment alone."""
    for step in trace.way_up(node):
        if step.branch.kind == "line":
            break
        node = step.from_node
    return node
