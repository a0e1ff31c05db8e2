"""The formulas that several kinds of study share."""

import numpy as np
from numpy.typing import ArrayLike

from outagestats.common.quantities import HOURS_PER_YEAR, Floats


class TooLargeError(Exception):
    """A calculation would pass its size limit. The caller words the refusal, with its place."""


def ratio(numerator: ArrayLike, denominator: ArrayLike) -> Floats:
    """Divide, with no warning: a number over zero is infinite, and zero over zero is NaN."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.asarray(np.divide(numerator, denominator), dtype=float)


def steady_unavailability(failures_per_year: ArrayLike, repair_h: ArrayLike) -> Floats:
    """Return the share of time down, λ / (λ + μ), of what cannot fail while it is down.

    λ is failures per year, and μ = 8760 / `repair_h` is repairs per year.
    """
    down_h = np.multiply(failures_per_year, repair_h)
    return ratio(down_h, HOURS_PER_YEAR + down_h)


def merit(relative_cost: float, time_off: float) -> float:
    """Return the figure of merit 1 / (C d), of which the highest wins.

    The time off d is a design's hours a year, or a plant's days a year with a loss of load.
    """
    return float(ratio(1, relative_cost * time_off))


def or_nan(value: float | None) -> float:
    """Return the value, or NaN for None."""
    return np.nan if value is None else value
