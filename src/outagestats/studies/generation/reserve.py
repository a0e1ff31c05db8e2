"""Spinning reserve: the risk that running units fail before another can be started."""

from collections.abc import Iterable

import numpy as np

from outagestats.common.quantities import HOURS_PER_YEAR
from outagestats.studies.generation.outage_table import Table, Unit, combine


def within_lead_time(units: Iterable[tuple[float, float]], lead_time_h: float) -> Table:
    """From each unit's MW and failures a year, with q = λ T. Nothing is repaired meanwhile."""
    return combine(Unit(mw, rate * lead_time_h / HOURS_PER_YEAR).table for mw, rate in units)


def reserve_to_exceed(outages: Table, risk_limit: float) -> float:
    """With any reserve over this, P(outage >= reserve) is within the limit."""
    return float(outages.mw[np.flatnonzero(outages.cumulative_probability > risk_limit)[-1]])
