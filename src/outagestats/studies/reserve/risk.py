"""The outage table of the running units, and the reserve that a risk limit needs.

Checked against example VI-I of the thesis (see studies/__init__.py).
"""

from collections.abc import Iterable

import numpy as np

from outagestats.common.quantities import HOURS_PER_YEAR
from outagestats.studies.generation.outage_table import StateTable, Unit, combine


def within_lead_time(units: Iterable[tuple[float, float]], lead_time_h: float) -> StateTable:
    """Return the outage table at the end of the lead time, in which nothing is repaired.

    Each unit is its MW and its λ failures a year. It is out with q = λ T / 8760 after T hours.
    """
    return combine(Unit(mw, rate * lead_time_h / HOURS_PER_YEAR).table for mw, rate in units)


def reserve_to_exceed(outages: StateTable, risk_limit: float) -> float:
    """Return the MW over which a reserve keeps P(outage >= reserve) within the limit."""
    return float(outages.mw[np.flatnonzero(outages.cumulative_probability > risk_limit)[-1]])
