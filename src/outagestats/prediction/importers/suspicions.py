"""Lists what tracing found that is valid, but is probably not what the file meant."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from outagestats.language import Message, few
from outagestats.prediction.importers.circuit import Amounts, Branch, Circuit, Fault, total
from outagestats.prediction.importers.nearness import lines_near
from outagestats.prediction.importers.tracing import Trace

# An open point that leads nowhere, this near to another line, was probably meant as a tie.
_NEAR_A_TIE_M = 5
# This much of the open point's own line does not count as another line.
_OWN_LINE_KM = 0.05
_LARGEST_TRANSFORMER_KVA = 10_000


def find_suspicions(circuit: Circuit, trace: Trace) -> Iterator[Fault]:
    """Yield the faults that show only once the feeders are known."""
    yield from _breakers_of_no_feeder(circuit, trace)
    yield from _nearly_ties(circuit, trace)
    yield from _of_other_feeders(trace)
    for branch, node, _, _ in trace.transformers:
        if (branch.kva or 0) > _LARGEST_TRANSFORMER_KVA:
            message = Message(
                "{kva:,.0f} kVA is too much for a distribution transformer. It is used, but check "
                "its unit.",
                kva=branch.kva,
            )
            yield Fault("odd_kva", branch.id, message, node)


def _breakers_of_no_feeder(circuit: Circuit, trace: Trace) -> Iterator[Fault]:
    """Find the breakers on a substation's busbar that feed transformers, but head no feeder."""
    breaker_above: dict[str, Branch | None] = {}
    fed: dict[Branch, list[Amounts]] = defaultdict(list)
    for node, branch in trace.outside.items():
        above = breaker_above[branch.other_end(node)] if branch else None
        if (
            branch
            and not above
            and any(g.device in ("breaker", "recloser") for g in branch.devices)
        ):
            above = branch
        breaker_above[node] = above
        if branch and above:
            fed[above].append(branch.amounts)
    for load in circuit.loads:
        if above := breaker_above.get(load.node):
            fed[above].append(load.amounts)
    for breaker, parts in fed.items():
        if (amounts := total(parts)).kva:
            message = Message(
                "It feeds {length_km:,.3f} km and {kva:,.0f} kVA, but no feeder starts at it, so "
                "they are left out. If it is a feeder's head, name it with --head.",
                length_km=amounts.length_km,
                kva=amounts.kva,
            )
            yield Fault("outside", breaker.id, message, breaker.node_a, dropped=amounts)


def _nearly_ties(circuit: Circuit, trace: Trace) -> Iterator[Fault]:
    loose = {
        node: branch
        for branch in circuit.branches
        if branch.is_open and branch.may_close
        if trace.is_live(branch.node_a) != trace.is_live(branch.node_b)
        for node in (branch.node_a, branch.node_b)
        if not trace.closed[node]
    }
    for distance_m, node, step in lines_near(circuit, trace, list(loose), _NEAR_A_TIE_M):
        if node in loose and step.from_node not in _own_nodes(trace, loose[node].other_end(node)):
            message = Message(
                "It is open and leads nowhere, but is {distance_m:,.2f} m from {line}. If it "
                "should touch that, a tie is missing and the outages come out too long.",
                distance_m=distance_m,
                line=step.branch.id,
            )
            yield Fault("nearly_a_tie", loose.pop(node).id, message, node, feeder=step.feeder)


def _own_nodes(trace: Trace, node: str) -> set[str]:
    nodes, length_km = {node}, 0.0
    for step in trace.way_up(node):
        nodes.add(step.from_node)
        if (length_km := length_km + step.branch.length_km) > _OWN_LINE_KM:
            break
    return nodes


def _of_other_feeders(trace: Trace) -> Iterator[Fault]:
    """Find the transformers whose stated feeder is not that of most of their neighbours."""
    stated: dict[str, dict[str, list[Branch]]] = defaultdict(lambda: defaultdict(list))
    for branch, _, _, feeder in trace.transformers:
        if branch.feeder and feeder not in trace.left_out:
            stated[feeder][branch.feeder].append(branch)
    for feeder, by_name in stated.items():
        # The layers may call a feeder by another name than its head does.
        counts = Counter({name: len(branches) for name, branches in by_name.items()})
        own = feeder if feeder in by_name else counts.most_common(1)[0][0]
        for name, branches in by_name.items():
            if name != own:
                ids = [branch.id for branch in branches]
                message = Message(
                    "The file puts these on feeder {stated}, but {feeder} reaches them, and gets "
                    "their {kva:,.0f} kVA: {names}. If the file is right, an open point is wrong.",
                    stated=name,
                    feeder=feeder,
                    kva=sum(branch.kva or 0 for branch in branches),
                    names=few(ids),
                )
                yield Fault("other_feeder", ids[0], message, branches[0].node_a, related=ids)
