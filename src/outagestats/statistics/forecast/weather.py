"""What raises or lowers every feeder together: the season, drift, and good and bad months."""

import numpy as np

from outagestats.statistics.bounds import Floats
from outagestats.statistics.forecast.past import Months, Past, days_in
from outagestats.statistics.forecast.seasons import Levels, fit_levels
from outagestats.statistics.forecast.shapes import DRAWS

_LONGEST_MONTH_DAYS = 31
# A few months may have missed every storm, or had the decade's worst. On the log scale.
_UNSEEN_VARIANCE = 0.25
_UNSEEN_HALF_LIFE_MONTHS = 4
_LEAST_LUCK = 0.2


def common_levels(past: Past, wanted: Months, rng: np.random.Generator) -> Levels:
    """The history must hold some loss."""
    part = past.is_part
    scope, month, day, loss = past.scope[part], past.month[part], past.day[part], past.loss[part]
    days = days_in(past.months)
    daily = np.zeros((len(days), _LONGEST_MONTH_DAYS))
    np.add.at(daily, (month, day), loss)
    known_days = past.is_known * days
    usual = np.bincount(scope, loss, len(known_days)) / np.maximum(known_days.sum(axis=1), 1)
    expected = usual @ known_days
    seen = expected > 0
    daily = daily[seen] / expected[seen, None]
    weights = (days * past.recency)[seen]
    weights /= weights.sum()

    normals = rng.standard_normal((DRAWS, len(wanted)))
    smooth = fit_levels(past.months[seen], daily.sum(axis=1), weights, wanted, normals)
    factors = _month_factors(daily / smooth.past[:, None], days[seen], weights)
    months_ahead = rng.choice(factors, (DRAWS, len(wanted)))
    # The history's own mean was one such run of months.
    luck = np.maximum(rng.choice(factors, (DRAWS, len(factors))) @ weights, _LEAST_LUCK)
    unseen_variance = _UNSEEN_VARIANCE * 0.5 ** (len(factors) / _UNSEEN_HALF_LIFE_MONTHS)
    unseen = rng.lognormal(0, np.sqrt(unseen_variance), DRAWS)

    levels = np.ones(len(days))
    levels[seen] = smooth.past
    return Levels(levels, smooth.ahead * months_ahead * (unseen / luck)[:, None])


def _month_factors(daily: Floats, days: Months, weights: Floats) -> Floats:
    """How high each month ran, less the spread that independent days would give by chance."""
    daily = daily / (weights @ daily.sum(axis=1))
    totals = daily.sum(axis=1)
    by_chance = np.mean((daily**2).sum(axis=1) - totals**2 / days)
    spread = np.sum((totals - 1) ** 2) / max(len(totals) - 2, 1)
    kept = np.sqrt(1 - by_chance / spread) if spread > max(by_chance, 0) else 0
    return np.asarray(1 + min(kept, 1) * (totals - 1))
