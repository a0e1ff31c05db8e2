"""Applies what the user says of the network: which points are open, and where feeders start."""

from collections.abc import Mapping

from outagestats.common.errors import OutagestatsError
from outagestats.common.tomlfile import did_you_mean
from outagestats.language import Message, few
from outagestats.prediction.importers.circuit import (
    Branch,
    Circuit,
    Head,
    UniqueIds,
    walk_from,
)
from outagestats.prediction.importers.request import ImportRequest

# A meter with less line than this down to another meter is the substation's own.
_SUBSTATION_KM = 0.1


def apply_request(circuit: Circuit, request: ImportRequest) -> None:
    """Open and close the branches that the request names, and add the heads that it names."""
    if both := sorted(set(request.open_points) & set(request.closed_points)):
        cause = Message("is given both to open and to close.")
        raise OutagestatsError(f"'{both[0]}'", cause, Message("Leave it out."))
    for flag, names in (("--close", request.closed_points), ("--open", request.open_points)):
        for name in names:
            _branch_named(circuit, flag, name).is_open = flag == "--open"
    if names := request.open_points:
        message = Message("Taken as open, as you asked: {names}.", names=few(names, 20))
        circuit.warn("import_switched", message)
    if names := request.closed_points:
        message = Message("Taken as closed, as you asked: {names}.", names=few(names, 20))
        circuit.warn("import_switched", message)
    if request.heads:
        _add_heads(circuit, [_branch_named(circuit, "--head", name) for name in request.heads])


def _add_heads(circuit: Circuit, branches: list[Branch]) -> None:
    """Start a feeder at each branch. A feeder of the file's that holds one of them gives way."""
    earlier, names = circuit.heads, UniqueIds()
    for head in earlier:
        names.take(head.feeder)
    taken = {head.feeder for head in earlier}
    named = {
        names.take(b.id if b.feeder in (None, *taken) else b.feeder or ""): b for b in branches
    }
    start_feeders_at(circuit, named)
    closed = circuit.closed_by_node()
    starts = {node for head in circuit.heads for node in head.toward or ()}
    for head in earlier:
        first = [head.node] if head.toward is None else head.toward
        if starts.isdisjoint(walk_from(first, closed, set(circuit.supplies))):
            circuit.heads.append(head)
    # One that the reader could not find has now been named.
    circuit.faults = [f for f in circuit.faults if f.code != "no_head" or f.id not in named]


def is_named_open(branch: Branch, request: ImportRequest) -> bool:
    """Tell whether a branch will be open, once the request is applied."""
    opened, closed = (
        branch.id.casefold() in (name.strip().casefold() for name in names)
        for names in (request.open_points, request.closed_points)
    )
    return opened or (branch.is_open and not closed)


def _branch_named(circuit: Circuit, flag: str, name: str) -> Branch:
    wanted = name.strip().casefold()
    found = [
        branch
        for branch in circuit.branches
        if branch.id.casefold() == wanted
        or any(g.id.casefold() == wanted for g in branch.attached_devices)
    ]
    # A device and its span may share an id.
    found = [branch for branch in found if branch.kind == "device"] or found
    if len(found) == 1:
        return found[0]
    cause = Message("is the id of {count:,} things in the file.", count=len(found))
    if not found:
        hint = did_you_mean(name, (branch.id for branch in circuit.branches if branch.devices))
        cause = Message("is not the id of a line or a device in the file{hint}", hint=hint or ".")
    remedy = Message("Give an id as faults.csv or sections.csv has it.")
    raise OutagestatsError(f"{flag} {name}", cause, remedy)


def start_feeders_at(circuit: Circuit, first_branches: Mapping[str, Branch]) -> None:
    """Replace the heads by a feeder of each name, which is all that lies below its branch."""
    circuit.supplies += [head.node for head in circuit.heads]
    closed = circuit.closed_by_node()
    led_by = walk_from(circuit.supplies, closed)
    order = {node: number for number, node in enumerate(led_by)}
    heads: dict[str, Head] = {}
    for name, branch in first_branches.items():
        if not branch.is_open and branch.node_a in order:
            above, below = sorted((branch.node_a, branch.node_b), key=order.__getitem__)
            heads.setdefault(below, Head(name, above, (below,)))

    passed_over = set()
    for below, head in heads.items():
        node, length_km = head.node, 0.0
        while feeding := led_by[node]:
            length_km += feeding.length_km
            if node in heads:
                passed_over.add(node if length_km < _SUBSTATION_KM else below)
            node = feeding.other_end(node)
    circuit.heads = [head for below, head in heads.items() if below not in passed_over]
    used = {head.feeder for head in circuit.heads}
    if unused := [name for name in first_branches if name not in used]:
        message = Message(
            "No feeder starts at these, as they are not live, lie inside a feeder, or measure a "
            "whole substation: {names}.",
            names=few(unused),
        )
        circuit.warn("import_heads", message)
