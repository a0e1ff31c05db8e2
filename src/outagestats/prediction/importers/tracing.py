"""Walks out from each feeder's head, which gives each branch its direction and its feeder."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from outagestats.language import Message, few
from outagestats.prediction.importers.circuit import Branch, Circuit, Fault, walk_from

# Following a loop takes as long as it is, so a file with very many gets only their places.
_MOST_LOOPS_FOLLOWED = 500


class Step(NamedTuple):
    """A branch of a feeder, with its direction."""

    branch: Branch
    from_node: str
    to_node: str
    feeder: str


class Trace:
    """What the heads reach through closed branches. It adds the faults it meets to the circuit.

    Attributes:
        closed: The closed branches at each node.
        feeding: The step into each node of medium voltage, the upper ones first.
        transformers: The steps through a transformer, where the model ends.
        folded_into: The transformer of each node of low voltage.
        outside: The nodes that are live but in no feeder, such as a substation's.
        left_out: The feeders that are not sound, such as those that are not radial.
    """

    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self.closed = circuit.closed_by_node()
        self.feeding: dict[str, Step] = {}
        self.transformers: list[Step] = []
        self.folded_into: dict[str, Step] = {}
        self.left_out: set[str] = set()
        self._sources = dict.fromkeys([*circuit.supplies, *(head.node for head in circuit.heads)])
        self._loops = 0
        self._fold_low_voltage(self._walk_medium_voltage())
        self.outside = walk_from(self._sources, self.closed, self.feeding | self.folded_into)

    @property
    def steps(self) -> list[Step]:
        """The steps of every feeder, each after the one that feeds it."""
        return [*self.feeding.values(), *self.transformers]

    def feeder_at(self, node: str | None) -> str | None:
        """Return the feeder that reaches a node, if any does."""
        step = self.feeding.get(node or "") or self.folded_into.get(node or "")
        return step.feeder if step else None

    def is_live(self, node: str) -> bool:
        """Tell whether any source reaches a node."""
        return node in self.feeding or node in self.folded_into or node in self.outside

    def way_up(self, node: str) -> Iterator[Step]:
        """Yield the steps from a node up to its source."""
        while step := self.feeding.get(node):
            yield step
            node = step.from_node

    def _first_steps(self) -> Iterator[Step]:
        for head in self._circuit.heads:
            steps = [
                Step(branch, head.node, branch.other_end(head.node), head.feeder)
                for branch in self.closed[head.node]
                if head.toward is None or branch.other_end(head.node) in head.toward
            ]
            if not steps:
                message = Message(
                    "Its head is open, or touches no line, so the feeder is left out."
                )
                fault = Fault("no_head", head.feeder, message, head.node, feeder=head.feeder)
                self._circuit.faults.append(fault)
                self.left_out.add(head.feeder)
            yield from steps

    def _walk_medium_voltage(self) -> list[Step]:
        """Walk all feeders at once, breadth first. Return the steps that meet a transformer."""
        queue, at_transformers = list(self._first_steps()), []
        taken = {step.branch for step in queue}
        for step in queue:
            node = step.to_node
            if step.branch.kind == "transformer":
                at_transformers.append(step)
            elif node in self.feeding or node in self._sources:
                self._report_loop(step)
            else:
                self.feeding[node] = step
                for branch in self.closed[node]:
                    if branch not in taken:
                        taken.add(branch)
                        queue.append(Step(branch, node, branch.other_end(node), step.feeder))
        return at_transformers

    def _fold_low_voltage(self, steps: list[Step]) -> None:
        """Give each node below the transformers to the nearest of them."""
        queue, sharing = [], defaultdict(set)
        for step in steps:
            node = step.to_node
            if node in self.feeding or node in self._sources:
                self._report_loop(step)
                continue
            if node in self.folded_into:
                sharing[self.folded_into[node].branch].add(step.branch.id)
                step = step._replace(to_node=f"{node}~{step.branch.id}")
            self.transformers.append(step)
            self.folded_into[step.to_node] = step
            queue.append(step.to_node)
        for node in queue:
            own = self.folded_into[node]
            for branch in self.closed[node]:
                other = branch.other_end(node)
                if other in self.feeding or other in self._sources:
                    continue
                if other not in self.folded_into:
                    self.folded_into[other] = own
                    queue.append(other)
                elif self.folded_into[other] is not own:
                    sharing[own.branch].add(self.folded_into[other].branch.id)
        for transformer, others in sharing.items():
            message = Message(
                "Its low voltage is joined to that of {names}. Each load is given to the nearest "
                "transformer alone.",
                names=few(sorted(others)),
            )
            fault = Fault("shared_low_voltage", transformer.id, message, transformer.node_a)
            self._circuit.faults.append(fault)

    def _report_loop(self, closing: Step) -> None:
        """Leave out the feeders on both sides of a step that reaches a live node."""
        other = self.feeder_at(closing.to_node) or closing.feeder
        self.left_out |= {closing.feeder, other}
        self._loops += 1
        loop = [closing.branch]
        if self._loops <= _MOST_LOOPS_FOLLOWED:
            ends = (closing.from_node, closing.to_node)
            here, there = ({step.branch: None for step in self.way_up(end)} for end in ends)
            # Those nearest to where the two walks met come first.
            loop += [branch for branch in here if branch not in there]
            loop += [branch for branch in there if branch not in here]
        devices = [device.id for branch in loop for device in branch.devices]
        advice = Message("No device lies on the way, so look for a span that is drawn wrongly.")
        if devices:
            advice = Message(
                "If one of these devices is open, name it with --open: {names}.",
                names=few(devices, 12),
            )
        message = Message(
            "It closes a loop, so feeder {feeder} is left out. {advice}",
            feeder=closing.feeder,
            advice=advice,
        )
        if is_joining := other != closing.feeder:
            message = Message(
                "Feeders {one} and {other} meet here with nothing open between them, so both are "
                "left out. {advice}",
                one=closing.feeder,
                other=other,
                advice=advice,
            )
        code = "joined_feeders" if is_joining else "loop"
        related = list(dict.fromkeys([*devices, *(branch.id for branch in loop)]))
        self._circuit.faults.append(
            Fault(
                code, loop[0].id, message, closing.to_node, feeder=closing.feeder, related=related
            )
        )
