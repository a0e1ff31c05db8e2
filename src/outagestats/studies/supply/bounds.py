"""How far the cuts up to an order can be from the exact answer, for independent failures."""

from collections.abc import Sequence

import numpy as np

from outagestats.common.quantities import Floats
from outagestats.studies.supply.cuts import Cut


def unavailability_bounds(
    cuts: Sequence[Cut], max_order: int, components: Sequence[int], unavailability: Floats
) -> tuple[float, float]:
    """Return the least and the most share of time that a load point can be off.

    The least is the chance that one cut is down and all else is up. The most is the chance that
    some cut is down, plus the chance that more components are down than the order covers.
    """
    down = unavailability[list(components)]
    odds = unavailability / (1 - unavailability)
    least = np.prod(1 - down) * sum(odds[list(cut)].prod() for cut in cuts)
    # The chance of each count of components down; the last is that of any higher count.
    counts = np.r_[1, np.zeros(max_order + 1)]
    for chance in down:
        counts += chance * (np.r_[0, counts[:-1]] - np.r_[counts[:-1], 0])
    most = sum(unavailability[list(cut)].prod() for cut in cuts) + counts[-1]
    return float(least), float(np.minimum(most, 1))
