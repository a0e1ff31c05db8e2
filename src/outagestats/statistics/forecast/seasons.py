"""The season and the slow drift of a monthly series, as far as its history supports them.

A Gaussian process on the logarithms: a constant, a yearly cycle, a drift and noise. Their sizes
are not fitted but averaged over, each by its marginal likelihood. So a short history gives a flat
season with a wide band, and a long one the season that it shows.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from outagestats.common.quantities import Floats
from outagestats.statistics.forecast.history import Months

# Standard deviations on the log scale, each with its prior probability.
_SEASON_SIZES = {0.03: 0.3, 0.2: 0.35, 0.45: 0.3, 0.8: 0.05}
_DRIFT_SIZES = {0.02: 0.7, 0.1: 0.24, 0.25: 0.06}
_NOISE_SIZES = np.geomspace(0.05, 1.2, 8)
_DRIFT_MONTHS = 30
# Of the season's variance: the yearly wave, and those of a half, a third... of a year.
_HARMONICS = (0.68, 0.15, 0.09, 0.03, 0.03, 0.02)
_CONSTANT_VARIANCE = 4.0
# Keeps the logarithm of a month with no loss finite.
_OFFSET = 0.2
_MOST_DEVIATIONS = 2.5
_SPIKE_MARGIN = 0.1


@dataclass(frozen=True)
class Levels:
    """Multipliers of the mean month of the history.

    Attributes:
        fitted: The best estimate for each month of the history.
        future: Draws, by the months asked for.
    """

    fitted: Floats
    future: Floats


def fit_levels(
    months: Months, ratios: Floats, weights: Floats, wanted: Months, normals: Floats
) -> Levels:
    """Fit the levels of the observed months, and draw those of the wanted ones.

    `ratios` are each month's loss over the mean, whose `weights` add up to 1. `normals` has a row
    for each draw, and a column for each wanted month.
    """
    logs = _without_spikes(months, (1 + _OFFSET) * np.log((ratios + _OFFSET) / (1 + _OFFSET)))
    all_months = np.concatenate([months, wanted])
    observed, ahead = slice(len(months)), slice(len(months), None)
    lags = np.abs(all_months[:, None] - all_months)
    cycle = sum(s * np.cos(np.pi * n * lags / 6) for n, s in enumerate(_HARMONICS, start=1))
    # Every level is taken relative to the history's mean, which each scope estimates for itself.
    contrast = np.eye(len(all_months)) - np.append(weights, np.zeros(len(wanted)))

    evidence, means, covariances = [], [], []
    for season, drift in product(_SEASON_SIZES, _DRIFT_SIZES):
        prior = _CONSTANT_VARIANCE + season**2 * cycle + drift**2 * np.exp(-lags / _DRIFT_MONTHS)
        eigenvalues, basis = np.linalg.eigh(prior[observed, observed])
        rotated, cross = logs @ basis, contrast @ prior[:, observed] @ basis
        future_prior = (contrast @ prior @ contrast.T)[ahead, ahead]
        for noise in _NOISE_SIZES:
            variance = eigenvalues + noise**2
            fit = -0.5 * np.sum(rotated**2 / variance + np.log(variance))
            evidence.append(fit + np.log(_SEASON_SIZES[season] * _DRIFT_SIZES[drift]))
            means.append(cross @ (rotated / variance))
            covariances.append(future_prior - cross[ahead] / variance @ cross[ahead].T)

    posterior = np.exp(np.array(evidence) - max(evidence))
    posterior /= posterior.sum()
    chosen = np.searchsorted(np.cumsum(posterior), (np.arange(len(normals)) + 0.5) / len(normals))
    roots = np.linalg.cholesky(np.array(covariances) + 1e-9 * np.eye(len(wanted)))
    future = np.array(means)[chosen, ahead] + np.einsum("dij,dj->di", roots[chosen], normals)
    best = posterior @ np.array(means)[:, observed]
    mean = weights @ np.exp(best / (1 + _OFFSET))

    def as_ratios(logs: Floats) -> Floats:
        raised = np.exp(logs / (1 + _OFFSET)) / mean
        return np.asarray(np.maximum((1 + _OFFSET) * raised - _OFFSET, _OFFSET * raised))

    return Levels(as_ratios(best), as_ratios(future))


def _without_spikes(months: Months, logs: Floats) -> Floats:
    """Cap a month far above the rest, as a storm is no season, unless another year had it too."""
    middle = np.median(logs)
    usual_top = middle + _MOST_DEVIATIONS * np.median(np.abs(logs - middle))
    lags = months[:, None] - months
    other_years = np.where((lags % 12 == 0) & (lags != 0), logs, usual_top).max(axis=1)
    return np.asarray(np.minimum(logs, other_years + _SPIKE_MARGIN))
