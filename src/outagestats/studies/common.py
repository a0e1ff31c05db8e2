"""What every kind of study uses."""

import numpy as np
from numpy.typing import ArrayLike

from outagestats.common.quantities import HOURS_PER_YEAR, Floats


class TooLargeError(Exception):
    """The problem passes a stated limit. The caller knows its place, and words the refusal."""


def ratio(numerator: ArrayLike, denominator: ArrayLike) -> Floats:
    """Over zero, it is infinite; zero over zero is NaN."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.asarray(np.divide(numerator, denominator), dtype=float)


def steady_unavailability(failures_per_year: ArrayLike, repair_h: ArrayLike) -> Floats:
    """λ / (λ + μ), of something that cannot fail while it is down."""
    down_h = np.multiply(failures_per_year, repair_h)
    return ratio(down_h, HOURS_PER_YEAR + down_h)
