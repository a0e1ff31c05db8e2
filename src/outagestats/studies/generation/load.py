"""Models of the load: how much of the time it is over a capacity, and by how much."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from outagestats.common.quantities import HOURS_PER_DAY, HOURS_PER_YEAR, Floats
from outagestats.studies.generation.outage_table import SAME_MW, StateTable, merge_states


class Excess(NamedTuple):
    """The load over each capacity. The mean is over all the time, with no excess counted as 0."""

    time_share: Floats
    mean_mw: Floats


class LoadLine(NamedTuple):
    """A load whose duration curve is a straight line."""

    peak_mw: float
    minimum_mw: float

    def scaled(self, factor: float) -> "LoadLine":
        """Return the load multiplied by a factor."""
        return LoadLine(self.peak_mw * factor, self.minimum_mw * factor)

    def excess_over(self, capacity_mw: Floats) -> Excess:
        """Return how much of the time the load is over each capacity, and by how many MW."""
        at_peak = np.where(self.peak_mw > capacity_mw + SAME_MW, self.peak_mw - capacity_mw, 0)
        share = (at_peak / max(self.peak_mw - self.minimum_mw, SAME_MW)).clip(max=1)
        return Excess(share, share * (at_peak + (self.minimum_mw - capacity_mw).clip(0)) / 2)


class LoadSeries(NamedTuple):
    """A series of loads that last equally long. Daily peaks say nothing of hours or energy."""

    mw: Floats
    is_hourly: bool

    @property
    def peak_mw(self) -> float:
        """The highest load."""
        return float(self.mw.max())

    def scaled(self, factor: float) -> "LoadSeries":
        """Return the load multiplied by a factor."""
        return LoadSeries(self.mw * factor, self.is_hourly)

    def excess_over(self, capacity_mw: Floats) -> Excess:
        """Return how much of the time the load is over each capacity, and by how many MW."""
        rising = np.sort(self.mw)
        count = len(rising) - np.searchsorted(rising, capacity_mw + SAME_MW, side="right")
        total_mw = np.r_[0, np.cumsum(rising[::-1])][count] - count * capacity_mw
        mean_mw = total_mw / len(rising) * (1 if self.is_hourly else np.nan)
        return Excess(count / len(rising), mean_mw)


def daily_cycle(
    peaks_mw: Sequence[float], days: Sequence[float], peak_h: float, low_mw: float
) -> StateTable:
    """Return the states of a load that has one peak a day, at random, and is otherwise low.

    A peak lasts `peak_h` on average, and is as likely as its share of `days`.
    """
    shares, exposure = np.divide(days, sum(days)), peak_h / HOURS_PER_DAY
    per_year = HOURS_PER_YEAR / HOURS_PER_DAY
    peaks = np.array([peaks_mw, exposure * shares, per_year * shares, 0 * shares])
    return merge_states(np.column_stack([peaks, (low_mw, 1 - exposure, 0, per_year)]))
