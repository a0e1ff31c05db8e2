"""Monte Carlo over rates and repair times that are not well known."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from outagestats.common.quantities import Floats
from outagestats.studies.supply.components import Components, Weather
from outagestats.studies.supply.cuts import Cut
from outagestats.studies.supply.outages import Outages, unplanned

Distribution = Literal["gamma", "folded_normal"]

_CUTS_AT_ONCE = 500_000
# A wide gamma gives draws so near 0 that their inverses overflow.
_LEAST_SHARE_OF_MEAN = 1e-12


def draw(
    means: Floats,
    deviations: Floats,
    count: int,
    distribution: Distribution,
    rng: np.random.Generator,
) -> Floats:
    """Draw values around their means, in a row for each draw.

    The gamma keeps the mean. The folded normal, which Farinango (2019) uses, raises it.
    """
    draws, varies = np.tile(means, (count, 1)), (deviations > 0) & (means > 0)
    mean, deviation, shape = means[varies], deviations[varies], (count, varies.sum())
    if distribution == "gamma":
        drawn = rng.gamma((mean / deviation) ** 2, deviation**2 / mean, shape)
    else:
        drawn = np.abs(rng.normal(mean, deviation, shape))
    draws[:, varies] = np.maximum(drawn, _LEAST_SHARE_OF_MEAN * mean)
    return draws


def simulate(cuts: Sequence[Cut], drawn: Components, weather: Weather | None) -> Outages:
    """Return a load point's interruptions and hours off a year, for each draw."""
    at_once, totals = max(_CUTS_AT_ONCE // len(cuts), 1), []
    for first in range(0, len(drawn.repair_h), at_once):
        rows = slice(first, first + at_once)
        rates, times = drawn.failures_per_year[rows], drawn.repair_h[rows]
        some = replace(drawn, failures_per_year=rates, repair_h=times)
        totals.append(unplanned(cuts, some, weather).total())
    return Outages(*np.concatenate(totals, axis=1))
