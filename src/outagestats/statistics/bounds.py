"""Chi-square intervals for failure rates and mean repair times.

The rate intervals are the exact Poisson ones of Garwood (1936), Biometrika 28, 437-442.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from outagestats.common.quantities import Floats


def rate_interval(
    failures: ArrayLike, exposure: ArrayLike, confidence: float
) -> tuple[Floats, Floats]:
    """Return two-sided limits on failures per unit of exposure; NaN with no exposure."""
    counts = np.asarray(failures, dtype=float)
    tail = (1 - confidence) / 2
    low = np.where(counts > 0, _chi_square_quantile(tail, 2 * counts), 0)
    return per(low / 2, exposure), rate_upper_bound(counts, exposure, 1 - tail)


def rate_upper_bound(failures: ArrayLike, exposure: ArrayLike, confidence: float) -> Floats:
    """Return the one-sided limit on a rate: 2.9957 / exposure at 95% when nothing failed."""
    counts = np.asarray(failures, dtype=float)
    return per(_chi_square_quantile(confidence, 2 * counts + 2) / 2, exposure)


def mean_repair_interval(
    repairs: ArrayLike,
    mean_h: ArrayLike,
    variance_h2: ArrayLike,
    log_variance: ArrayLike,
    confidence: float,
) -> tuple[Floats, Floats]:
    """Return limits, in hours, on the mean of `repairs` repair times; NaN with none.

    This is the exact interval for exponential times. A sample that is more spread than that, as
    real repair times often are, counts as proportionally fewer repairs, but at least one. A
    small sample rarely shows its long tail, so the spread is also judged from its logarithms.
    """
    mean, count = np.asarray(mean_h, dtype=float), np.asarray(repairs, dtype=float)
    as_lognormal = np.expm1(np.asarray(log_variance, dtype=float))
    squared_variation = np.fmax(np.fmax(per(variance_h2, mean**2), as_lognormal), 1)
    freedom = 2 * np.fmax(count / squared_variation, 1)
    tail = (1 - confidence) / 2
    return (
        per(freedom * mean, _chi_square_quantile(1 - tail, freedom)),
        per(freedom * mean, _chi_square_quantile(tail, freedom)),
    )


def per(amount: ArrayLike, base: ArrayLike) -> Floats:
    """Divide, giving NaN and not infinity where the base is 0."""
    divisor = np.asarray(base, dtype=float)
    return np.asarray(amount, dtype=float) / np.where(divisor > 0, divisor, np.nan)


def _chi_square_quantile(probability: float, freedom: Floats) -> Floats:
    # Equals scipy.stats.chi2.ppf, without the second that scipy.stats takes to import.
    return np.asarray(2 * special.gammaincinv(freedom / 2, probability), dtype=float)
