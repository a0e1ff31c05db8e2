"""A load point's supply as series and parallel blocks. A component may be in several."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from outagestats.studies.formulas import TooLargeError
from outagestats.studies.supply.cuts import MAX_CUTS, Cut, minimal
from outagestats.studies.supply.diagram import FIRST_OPEN, OFF, SUPPLIED, Level

_MAX_LEAVES_CONDITIONED = 2_000_000
_MAX_PAIRINGS = 10 * MAX_CUTS


class Block(NamedTuple):
    """Parts in series or in parallel. Each part is a block, or the number of a component."""

    is_series: bool
    parts: tuple["Block | int", ...]

    @classmethod
    def of(cls, parts: Iterable["Block | int"], *, is_series: bool) -> "Block":
        """Make a block, flattening a series within a series, and likewise in parallel."""
        flat: list[Block | int] = []
        for part in parts:
            flat += (
                part.parts if isinstance(part, Block) and part.is_series == is_series else [part]
            )
        return cls(is_series, tuple(flat))

    @property
    def depth(self) -> int:
        """The levels of nesting, from 1."""
        return 1 + max((part.depth for part in self.parts if isinstance(part, Block)), default=0)


_ALWAYS, _NEVER = Block(is_series=True, parts=()), Block(is_series=False, parts=())


@dataclass(frozen=True)
class BlockSupply:
    """A load point's block, and the components that can be out."""

    block: Block
    can_be_out: frozenset[int]

    @property
    def components(self) -> list[int]:
        """The block's components that can be out, in the order written."""
        return [number for number in dict.fromkeys(leaves(self.block)) if number in self.can_be_out]

    def minimal_cuts(self, max_order: int) -> list[Cut]:
        """Return the minimal cuts of up to `max_order` components."""
        return self._cuts(self.block, max_order)

    def diagram(self) -> list[Level]:
        """Return the decision diagram, conditioning on the components in the order written."""
        perfect = set(leaves(self.block)) - self.can_be_out
        subproblems, levels, leaf_count = [_conditioned_on(self.block, perfect, _ALWAYS)], [], 0
        for component in self.components:
            leaf_count += sum(1 for subproblem in subproblems for _ in leaves(subproblem))
            if leaf_count > _MAX_LEAVES_CONDITIONED:
                raise TooLargeError
            numbers: dict[Block | int, int] = {_NEVER: OFF, _ALWAYS: SUPPLIED}
            if_up, if_down = (
                [
                    numbers.setdefault(_conditioned_on(p, {component}, state), len(numbers))
                    for p in subproblems
                ]
                for state in (_ALWAYS, _NEVER)
            )
            levels.append(Level(component, np.array(if_up, np.intp), np.array(if_down, np.intp)))
            subproblems = list(numbers)[FIRST_OPEN:]
        return levels

    def _cuts(self, block: Block | int, max_order: int) -> list[Cut]:
        if isinstance(block, int):
            return [(block,)] if block in self.can_be_out else []
        of_parts = [self._cuts(part, max_order) for part in block.parts]
        if block.is_series:
            return minimal(cut for cuts in of_parts for cut in cuts)
        joint: list[Cut] = [()]
        for cuts in of_parts:
            if len(joint) * len(cuts) > _MAX_PAIRINGS:
                raise TooLargeError
            unions = ({*one, *other} for one in joint for other in cuts)
            joint = minimal(tuple(sorted(union)) for union in unions if len(union) <= max_order)
        return joint


def leaves(block: Block | int) -> Iterator[int]:
    """Yield the components of a block, each as often as it appears."""
    if isinstance(block, int):
        yield block
    else:
        for part in block.parts:
            yield from leaves(part)


def _conditioned_on(block: Block | int, components: set[int], state: Block) -> Block | int:
    """Return what is left to decide, once these components are known to be in that state."""
    if isinstance(block, int):
        return state if block in components else block
    neutral, decisive = (_ALWAYS, _NEVER) if block.is_series else (_NEVER, _ALWAYS)
    parts = dict.fromkeys(_conditioned_on(part, components, state) for part in block.parts)
    if decisive in parts:
        return decisive
    parts.pop(neutral, None)
    return next(iter(parts)) if len(parts) == 1 else Block(block.is_series, tuple(parts))
