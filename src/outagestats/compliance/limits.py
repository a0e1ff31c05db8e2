"""The one place in Python that says "over the limit", and which limit applies.

sql/macros/compliance.sql says the same for SQL, and tests/compliance/test_one_definition.py holds
the two equal.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from outagestats.common.quantities import Floats, Mask

# It only absorbs floating-point error, so that a value equal to its limit passes.
_MARGIN = 1e-9
# The class that takes a feeder's place under a rule set with the other pair of names.
_STAND_INS = {
    "urban": "high_density",
    "rural": "low_density",
    "high_density": "urban",
    "low_density": "rural",
}


def highest_passing(limit: Floats | float) -> Floats | float:
    """Return the highest value that is not over a limit."""
    return limit * (1 + _MARGIN)


def exceeds(amount: Floats | float, limit: Floats | float) -> Mask:
    """Tell whether an amount is over its limit. It is not, if either is unknown (NaN)."""
    return np.asarray(amount > highest_passing(limit))


def choose_limits(limits: Mapping[str, float], own_class: str | None) -> tuple[float, float]:
    """Return the strict and the lax limit of a feeder, or of the network.

    A feeder with no class may be held to any limit but the network's. Otherwise the two are equal.

    Args:
        limits: A rule set's limits on one index, by class.
        own_class: The feeder's class, None if it has none, or "network".
    """
    if own_class is None:
        possible = [limit for name, limit in limits.items() if name != "network"]
        return min(possible), max(possible)
    limit = limits[own_class if own_class in limits else _STAND_INS[own_class]]
    return limit, limit


def verdict_of(
    amount: Floats, strict_limit: Floats, lax_limit: Floats, *, is_final: bool
) -> NDArray[np.str_]:
    """Return each verdict: breach, class_needed, pass or open.

    Args:
        amount, strict_limit, lax_limit: In one unit. Between the limits, the class would decide.
        is_final: Whether nothing more can be added to the amounts. If so, none is open.
    """
    is_over = [exceeds(amount, lax_limit), exceeds(amount, strict_limit)]
    return np.select(is_over, ["breach", "class_needed"], "pass" if is_final else "open")
