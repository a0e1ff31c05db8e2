"""The factors that raise or lower whole months: the season, the drift, and good and bad months."""

import numpy as np

from outagestats.common.quantities import Floats
from outagestats.statistics.forecast.history import History, Months, days_in
from outagestats.statistics.forecast.random_draws import DRAWS
from outagestats.statistics.forecast.seasons import Levels, fit_levels

# A few months may have missed every storm, or had the decade's worst. On the log scale.
_UNSEEN_VARIANCE = 0.25
_UNSEEN_HALF_LIFE_MONTHS = 4
# With this many days with a loss a month, a scope's months are half signal and half noise.
_HALF_WEIGHT_DAYS = 3
_BAD_MONTH_LOG_SPREAD = 0.4
_FITTED_MONTHS = 3
_LEAST_MEAN_ERROR = 0.2


def common_levels(history: History, wanted: Months, rng: np.random.Generator) -> Levels:
    """Fit the season and the drift, which every scope shares. The history must hold some loss."""
    totals = history.by_month(history.loss * history.is_part)
    days = days_in(history.months)
    known_days = history.is_known * days
    expected = totals.sum(axis=1) / np.maximum(known_days.sum(axis=1), 1) @ known_days
    seen = expected > 0
    weights = (days * history.recency)[seen]
    ratios = totals.sum(axis=0)[seen] / expected[seen]
    normals = rng.standard_normal((DRAWS, len(wanted)))
    smooth = fit_levels(history.months[seen], ratios, weights / weights.sum(), wanted, normals)

    levels = np.ones(len(days))
    levels[seen] = smooth.fitted
    unseen_variance = _UNSEEN_VARIANCE * 0.5 ** (len(ratios) / _UNSEEN_HALF_LIFE_MONTHS)
    return Levels(levels, smooth.future * rng.lognormal(0, np.sqrt(unseen_variance), (DRAWS, 1)))


def month_factors(
    history: History, levels: Levels, scopes: slice, rng: np.random.Generator
) -> Floats:
    """Draw how good or bad each wanted month is, by resampling the months of these scopes.

    The spread that independent days would give by chance is first taken out of those months.
    """
    days = days_in(history.months)
    totals, squares, counts = (sums[scopes] for sums in (*history.loss_sums, history.loss_days))
    known = history.is_known[scopes]
    months = known.sum(axis=1)
    usable = np.flatnonzero((months > 1) & counts.any(axis=1))
    if not len(usable):
        return np.ones_like(levels.future)
    expected = known[usable] * days * levels.fitted
    expected *= (totals[usable].sum(axis=1) / expected.sum(axis=1))[:, None]
    row, month = np.nonzero(expected)
    scope, expected = usable[row], expected[row, month]

    ratios = totals[scope, month] / expected
    by_chance = (squares[scope, month] / expected**2 * days[month] - ratios**2) / (days[month] - 1)
    loss_days_per_month = counts.sum(axis=1)[scope] / months[scope]
    # A month of the dry season says less, as does a quiet feeder.
    half_weight_days = _HALF_WEIGHT_DAYS / levels.fitted[month]
    weights = (loss_days_per_month / (loss_days_per_month + half_weight_days)) ** 2
    weights /= weights.sum()
    seen_spread = weights @ (ratios - 1) ** 2
    spread = weights @ ((ratios - 1) ** 2 * months[scope] / (months[scope] - 1))
    noise = max(weights @ by_chance, 0)
    # The season was fitted to these very months, and so has taken some of their spread.
    spread *= 1 + _FITTED_MONTHS / len(ratios)
    excess = np.sqrt((spread - noise) / seen_spread if spread > noise else 0) * (ratios - 1)
    excess = rng.choice(excess - weights @ excess, DRAWS, p=weights)
    # The worst month seen is not the worst that can come.
    jitter = rng.lognormal(-(_BAD_MONTH_LOG_SPREAD**2) / 2, _BAD_MONTH_LOG_SPREAD, DRAWS)
    factors = np.maximum(1 + np.where(excess > 0, excess * jitter, excess), 0)

    # The history's own mean was one such run of months.
    recency = history.recency[known.any(axis=0)]
    mean_error = rng.choice(factors, (DRAWS, len(recency))) @ recency / recency.sum()
    future = rng.choice(factors, levels.future.shape)
    return np.asarray(future / np.maximum(mean_error, _LEAST_MEAN_ERROR)[:, None])
