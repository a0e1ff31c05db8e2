"""Empirical Bayes: the estimates of a feeder with little history are drawn towards the others'."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from outagestats.common.quantities import Floats
from outagestats.statistics.bounds import per

_FEWEST_FAILURES_TO_FIT = 3
_WEAK_PRIOR_FAILURES = 0.5
_PRIOR_REPAIRS = 3
_SMALLEST_SHAPE = 0.05


@dataclass(frozen=True)
class GammaPrior:
    """A gamma prior on a rate: as if `failures` had already been seen in `exposure`."""

    failures: float
    exposure: float
    source: str

    def expected_rate(self, failures: ArrayLike, exposure: ArrayLike) -> Floats:
        """Return the posterior mean, (a + n) / (b + E), in failures per unit of exposure."""
        seen = np.asarray(failures, dtype=float)
        return per(self.failures + seen, self.exposure + np.asarray(exposure, dtype=float))


def choose_prior(failures: Floats, exposure: Floats, typical_rate: float | None) -> GammaPrior:
    """Choose the prior of one class, from each feeder's failures and exposure.

    With too few failures to fit one, it is the typical rate, worth half a failure. A class with
    no typical rate takes the network's own rate in its place.
    """
    total = failures.sum()
    if total >= _FEWEST_FAILURES_TO_FIT:
        is_exposed = exposure > 0
        return _fit(failures[is_exposed], exposure[is_exposed])
    if typical_rate is not None:
        return GammaPrior(_WEAK_PRIOR_FAILURES, _WEAK_PRIOR_FAILURES / typical_rate, "typical")
    years_per_failure = (exposure.sum() or np.nan) / max(total, _WEAK_PRIOR_FAILURES)
    prior_exposure = _WEAK_PRIOR_FAILURES * years_per_failure
    return GammaPrior(_WEAK_PRIOR_FAILURES, prior_exposure, "network_mean")


def shrink_mean(count: ArrayLike, mean: ArrayLike, prior_mean: ArrayLike) -> Floats:
    """Blend a mean of `count` repairs with a few more at the prior mean. Either may be NaN."""
    own, prior = np.asarray(mean, dtype=float), np.asarray(prior_mean, dtype=float)
    weight = np.asarray(count, dtype=float)
    blend = (weight * own + _PRIOR_REPAIRS * prior) / (weight + _PRIOR_REPAIRS)
    return np.asarray(np.where(np.isnan(blend), np.fmax(own, prior), blend), dtype=float)


def _fit(failures: Floats, exposure: Floats) -> GammaPrior:
    """Maximise the negative binomial likelihood over the shape, with the best mean for each.

    Where feeders differ no more than chance, the likelihood rises without end in the shape. It
    is capped at the network's failures: a prior cannot know more than the data it came from.
    """
    highest_rate = (failures / exposure).max()

    def best_mean(shape: float) -> float:
        def score(mean: float) -> float:
            return float(np.sum((failures - mean * exposure) / (shape + mean * exposure)))

        return float(optimize.brentq(score, 0, 2 * highest_rate, xtol=1e-300, maxiter=500))

    def deviance(log_shape: float) -> float:
        shape = np.exp(log_shape)
        prior_exposure = shape / best_mean(shape)
        log_likelihood = (
            special.gammaln(shape + failures)
            - special.gammaln(shape)
            - shape * np.log1p(exposure / prior_exposure)
            - failures * np.log(prior_exposure + exposure)
        )
        return -float(log_likelihood.sum())

    bounds = (np.log(_SMALLEST_SHAPE), np.log(failures.sum()))
    shape = float(np.exp(optimize.minimize_scalar(deviance, bounds=bounds, method="bounded").x))
    return GammaPrior(shape, shape / best_mean(shape), "pooled")
