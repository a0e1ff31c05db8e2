"""Loss of load expectation (LOLE) and energy not served.

Checked against examples VI-C and VI-E of the thesis (see studies/__init__.py).
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from outagestats.common.quantities import HOURS_PER_DAY, Floats
from outagestats.studies.generation.load import LoadLine, LoadSeries
from outagestats.studies.generation.outage_table import StateTable

# An uncertain peak: the weight of each step, by its deviations from the forecast.
PEAK_STEPS = {-3: 0.006, -2: 0.061, -1: 0.242, 0: 0.382, 1: 0.242, 2: 0.061, 3: 0.006}


class Period(NamedTuple):
    """A part of the year, or with no name the whole study.

    `installed_mw` and `outages` leave out the units in maintenance.
    """

    name: str | None
    days: float
    load: LoadLine | LoadSeries
    installed_mw: float
    outages: StateTable


class Risk(NamedTuple):
    """The expected days with a loss of load, and the expected energy not served."""

    lole_days: float
    ens_mwh: float


def risk_by_state(period: Period, peak_sd_share: float = 0, load_factor: float = 1) -> Floats:
    """Return what each state of the outage table adds, in a row for each field of `Risk`.

    A state of chance p adds p x days x the share of time that the load is over its capacity, in
    days; and p x days x 24 x the mean excess in MW, in MWh.
    """
    available_mw = period.installed_mw - period.outages.mw
    excess = np.zeros((2, len(available_mw)))
    for deviations, weight in (PEAK_STEPS if peak_sd_share else {0: 1.0}).items():
        load = period.load.scaled(load_factor * (1 + deviations * peak_sd_share))
        excess += weight * np.array(load.excess_over(available_mw))
    return excess * period.outages.probability * period.days * [[1], [HOURS_PER_DAY]]


def risk_of(periods: Iterable[Period], peak_sd_share: float = 0, load_factor: float = 1) -> Risk:
    """Add up the risk of the periods. `load_factor` multiplies every load, as growth does."""
    by_period = [risk_by_state(p, peak_sd_share, load_factor).sum(axis=1) for p in periods]
    return Risk(*np.sum(by_period, axis=0).tolist())


def peak_of(periods: Sequence[Period]) -> float:
    """Return the highest load of the periods, in MW."""
    return max(period.load.peak_mw for period in periods)
