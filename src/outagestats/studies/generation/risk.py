"""Loss of load expectation and energy not served."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from outagestats.common.quantities import HOURS_PER_DAY, Floats
from outagestats.studies.generation.load import Line, Series
from outagestats.studies.generation.outage_table import Table

# An uncertain peak: the weight of each step, by its deviations from the forecast.
PEAK_STEPS = {-3: 0.006, -2: 0.061, -1: 0.242, 0: 0.382, 1: 0.242, 2: 0.061, 3: 0.006}


class Period(NamedTuple):
    """`installed_mw` and `outages` leave out the units that are in maintenance."""

    days: float
    load: Line | Series
    installed_mw: float
    outages: Table


class Risk(NamedTuple):
    lole_days: float
    ens_mwh: float


def risk_by_state(period: Period, peak_sd_share: float = 0, load_factor: float = 1) -> Floats:
    """What each state of the table adds, in a row for each field of `Risk`."""
    available_mw = period.installed_mw - period.outages.mw
    excess = np.zeros((2, len(available_mw)))
    for deviations, weight in (PEAK_STEPS if peak_sd_share else {0: 1.0}).items():
        load = period.load.times(load_factor * (1 + deviations * peak_sd_share))
        excess += weight * np.array(load.excess_over(available_mw))
    return excess * period.outages.probability * period.days * [[1], [HOURS_PER_DAY]]


def risk_of(periods: Iterable[Period], peak_sd_share: float = 0, load_factor: float = 1) -> Risk:
    """`load_factor` multiplies every load, as growth does."""
    by_period = [risk_by_state(p, peak_sd_share, load_factor).sum(axis=1) for p in periods]
    return Risk(*np.sum(by_period, axis=0).tolist())


def peak_of(periods: Sequence[Period]) -> float:
    return max(period.load.peak_mw for period in periods)
