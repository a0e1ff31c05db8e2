"""What raises or lowers whole months: the season and drift, and good and bad spells."""

import numpy as np

from outagestats.common.quantities import Floats
from outagestats.statistics.forecast.past import Months, Past, days_in
from outagestats.statistics.forecast.random_draws import DRAWS
from outagestats.statistics.forecast.seasons import Levels, fit_levels

# A few months may have missed every storm, or had the decade's worst. On the log scale.
_UNSEEN_VARIANCE = 0.25
_UNSEEN_HALF_LIFE_MONTHS = 4
# With this many days with a loss a month, a scope's months say as much as they hide.
_TELLING_DAYS = 3
_BAD_MONTH_LOG_SPREAD = 0.4
_FITTED_MONTHS = 3
_LEAST_LUCK = 0.2


def common_levels(past: Past, wanted: Months, rng: np.random.Generator) -> Levels:
    """The season and drift, which every scope shares. The history must hold some loss."""
    totals = past.by_month(past.loss * past.is_part)
    days = days_in(past.months)
    known_days = past.is_known * days
    expected = totals.sum(axis=1) / np.maximum(known_days.sum(axis=1), 1) @ known_days
    seen = expected > 0
    weights = (days * past.recency)[seen]
    ratios = totals.sum(axis=0)[seen] / expected[seen]
    normals = rng.standard_normal((DRAWS, len(wanted)))
    smooth = fit_levels(past.months[seen], ratios, weights / weights.sum(), wanted, normals)

    levels = np.ones(len(days))
    levels[seen] = smooth.past
    unseen_variance = _UNSEEN_VARIANCE * 0.5 ** (len(ratios) / _UNSEEN_HALF_LIFE_MONTHS)
    return Levels(levels, smooth.ahead * rng.lognormal(0, np.sqrt(unseen_variance), (DRAWS, 1)))


def spells(past: Past, levels: Levels, scopes: slice, rng: np.random.Generator) -> Floats:
    """Draws of how high each wanted month runs, from the past months of these scopes.

    Those are taken less the spread that independent days would give by chance.
    """
    days = days_in(past.months)
    totals, squares, counts = (sums[scopes] for sums in (*past.loss_sums, past.loss_days))
    known = past.is_known[scopes]
    months = known.sum(axis=1)
    usable = np.flatnonzero((months > 1) & counts.any(axis=1))
    if not len(usable):
        return np.ones_like(levels.ahead)
    expected = known[usable] * days * levels.past
    expected *= (totals[usable].sum(axis=1) / expected.sum(axis=1))[:, None]
    row, month = np.nonzero(expected)
    scope, expected = usable[row], expected[row, month]

    ratios = totals[scope, month] / expected
    by_chance = (squares[scope, month] / expected**2 * days[month] - ratios**2) / (days[month] - 1)
    busyness = counts.sum(axis=1)[scope] / months[scope]
    # A month of the dry season says less, as does a quiet feeder.
    weights = (busyness / (busyness + _TELLING_DAYS / levels.past[month])) ** 2
    weights /= weights.sum()
    seen_spread = weights @ (ratios - 1) ** 2
    spread = weights @ ((ratios - 1) ** 2 * months[scope] / (months[scope] - 1))
    noise = max(weights @ by_chance, 0)
    # The season was fitted to these very months, and so has taken some of their spread.
    spread *= 1 + _FITTED_MONTHS / len(ratios)
    excess = np.sqrt((spread - noise) / seen_spread if spread > noise else 0) * (ratios - 1)
    excess = rng.choice(excess - weights @ excess, DRAWS, p=weights)
    # The worst month seen is not the worst that can come.
    blur = rng.lognormal(-(_BAD_MONTH_LOG_SPREAD**2) / 2, _BAD_MONTH_LOG_SPREAD, DRAWS)
    factors = np.maximum(1 + np.where(excess > 0, excess * blur, excess), 0)

    # The history's own mean was one such run of months.
    recency = past.recency[known.any(axis=0)]
    luck = rng.choice(factors, (DRAWS, len(recency))) @ recency / recency.sum()
    ahead = rng.choice(factors, levels.ahead.shape)
    return np.asarray(ahead / np.maximum(luck, _LEAST_LUCK)[:, None])
