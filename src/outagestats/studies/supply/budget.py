"""The availability budget: how slow repairs may be, for a yearly target to be met.

Checked against section III.1 of the thesis (see studies/__init__.py).
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from scipy.optimize import brentq

from outagestats.studies.supply.components import Components, Weather
from outagestats.studies.supply.cuts import Cut
from outagestats.studies.supply.outages import unplanned

# About how many times the search works out the load point's outages.
EVALUATIONS = 30
_WIDEST_FACTOR = 1e9


def allowed_repairs(
    cuts: Sequence[Cut], components: Components, weather: Weather | None, target_h: float
) -> tuple[float, float]:
    """Return the factor on all repair times that just meets the target, and the mean outage then.

    The target is in hours a year, and the mean in hours. Both are NaN if no factor meets it.
    """

    def outages(log_factor: float) -> tuple[float, float]:
        slower = replace(components, repair_h=components.repair_h * math.exp(log_factor))
        per_year, hours = unplanned(cuts, slower, weather).total()
        return float(per_year), float(hours)

    widest = math.log(_WIDEST_FACTOR)
    if not 0 < outages(-widest)[1] < target_h < outages(widest)[1]:
        return math.nan, math.nan
    found = brentq(lambda log_factor: math.log(outages(log_factor)[1] / target_h), -widest, widest)
    return math.exp(found), target_h / outages(found)[0]
