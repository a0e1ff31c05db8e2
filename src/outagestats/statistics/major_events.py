"""The threshold for major event days: the 2.5 beta method of IEEE 1366."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

_DEVIATIONS = 2.5
_YEARS_LOOKED_BACK = 5
# As many as in the standard's own example. Fewer say little about the spread.
_LEAST_DAYS = 30


class Threshold(NamedTuple):
    """The daily hours over which a day is a major event, and the statistics that gave them."""

    days_used: int
    log_mean: float
    log_deviation: float
    threshold_h: float


def major_event_threshold(daily_h: ArrayLike) -> Threshold | None:
    """Return exp(mean + 2.5 standard deviations) of the logarithms of the days above 0.

    The days and the threshold are in hours of SAIDI or TTIK. With too few days, there is none.
    """
    values = np.asarray(daily_h, dtype=float)
    logs = np.log(values[values > 0])
    if len(logs) < _LEAST_DAYS:
        return None
    mean, deviation = float(logs.mean()), float(logs.std(ddof=1))
    return Threshold(len(logs), mean, deviation, float(np.exp(mean + _DEVIATIONS * deviation)))


def yearly_thresholds(days: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of marts.med_thresholds, from each day's `day`, `saidi_h` and `ttik_h`.

    A year is judged by SAIDI if all its days have it, and enough earlier ones; else by TTIK.
    """
    years = days["day"].dt.year
    rows = []
    for year in years.unique():
        earlier = days[years.between(year - _YEARS_LOOKED_BACK, year - 1)]
        for metric in ("saidi_h", "ttik_h"):
            threshold = major_event_threshold(earlier[metric])
            if threshold and days[metric][years == year].notna().all():
                rows.append({"year": year, "daily_metric": metric, **threshold._asdict()})
                break
    return pd.DataFrame(rows)
