"""Exact availability, by conditioning on one component after another.

Outcomes that leave the same subproblem are merged, which makes a decision diagram of the tree.
Checked against examples II-A and II-C of the thesis (see studies/__init__.py), and table 2.6 of
Farinango (2019).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from outagestats.common.quantities import HOURS_PER_YEAR, Floats

# Where an outcome leads: to one of these, or to FIRST_OPEN + a subproblem of the next level.
OFF, SUPPLIED, FIRST_OPEN = 0, 1, 2


class Level(NamedTuple):
    """A level of the diagram: where each open subproblem leads, with a component up and down."""

    component: int
    if_up: NDArray[np.intp]
    if_down: NDArray[np.intp]


class Exact(NamedTuple):
    """A load point's exact share of time off, and its interruptions per year."""

    unavailability: float
    failures_per_year: float


def solve(levels: Sequence[Level], unavailability: Floats, repair_h: Floats) -> Exact:
    """Evaluate a diagram, for components that fail independently. An empty one is never off.

    Interruptions end as often as they begin: when a component on which all depends is repaired.
    A component that is down a share U of the time has U x 8760 / `repair_h` repairs a year.
    """
    # The chance of being off, and the frequency of that, for each outcome of the level at hand.
    off, frequency = np.array([1.0, 0.0]), np.zeros(2)
    for component, if_up, if_down in reversed(levels):
        down = unavailability[component]
        repairs_per_year = down * HOURS_PER_YEAR / repair_h[component] if down else 0
        own = repairs_per_year * (off[if_down] - off[if_up])
        frequency = np.r_[0, 0, (1 - down) * frequency[if_up] + down * frequency[if_down] + own]
        off = np.r_[1, 0, (1 - down) * off[if_up] + down * off[if_down]]
    return Exact(float(off[-1]), float(frequency[-1]))
