"""Simulates what the rest of a year adds to one index, for each feeder and for the network."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from outagestats.common.quantities import Floats
from outagestats.statistics.forecast.history import History, Months, days_in
from outagestats.statistics.forecast.loss_sizes import SumSampler, mixed_sizes, variance_of
from outagestats.statistics.forecast.monthly_levels import common_levels, month_factors
from outagestats.statistics.forecast.priors import Priors, fit_priors, weak_priors
from outagestats.statistics.forecast.random_draws import DRAWS, shared_draws

_SEED = 1366


def simulate(history: History, wanted: Months, is_wanted: NDArray[np.bool_]) -> Iterator[Floats]:
    """Yield, for each scope, draws of its loss over the `wanted` months that it marks.

    They are NaN where the history holds no loss to learn from.
    """
    days = is_wanted * days_in(wanted)
    if not len(history.loss) or not days.any():
        yield from (np.full(DRAWS, np.nan if row.any() else 0) for row in days)
        return
    rng = np.random.default_rng(_SEED)
    levels = common_levels(history, wanted, rng)
    network_priors, sampler = weak_priors(rng), SumSampler(rng)
    feeder_priors = fit_priors(history, rng, shared_draws(_SEED + 2))
    network = levels.future * month_factors(history, levels, slice(1), rng)
    feeders = levels.future * month_factors(history, levels, slice(1, None), rng)
    bounds = np.searchsorted(history.scope, np.arange(len(days) + 1))
    usual_levels = history.exposure_days @ levels.fitted
    for scope, (days_ahead, exposure) in enumerate(zip(days, history.exposure_days, strict=True)):
        own = slice(bounds[scope], bounds[scope + 1])
        priors = feeder_priors if scope else network_priors
        has_losses = own.stop > own.start or priors.mean_days > 0
        if not (days_ahead.any() and exposure.any() and has_losses):
            yield np.full(DRAWS, np.nan if days_ahead.any() else 0)
            continue
        level = (feeders if scope else network) @ days_ahead / days_ahead.sum()
        level *= exposure.sum() / usual_levels[scope]
        losses, weights = history.loss[own], history.recency[history.month[own]]
        yield _draw(losses, weights, exposure.sum(), priors, days_ahead.sum(), level, sampler)


def _draw(
    losses: Floats,
    weights: Floats,
    exposure_days: float,
    priors: Priors,
    days: int,
    level: Floats,
    sampler: SumSampler,
) -> Floats:
    """Draw one scope's total loss over `days`, once for each draw of the common `level`."""
    random_draws = shared_draws(_SEED + 1)
    count = weights.sum()
    mean_days = count + priors.mean_days
    mean_loss = (weights @ losses + priors.mean_days * priors.mean_loss) / mean_days
    sizes = mixed_sizes(losses, weights, priors.sizes, priors.size_days, random_draws)
    # A beta, as the share of one gamma in the sum of two.
    with_loss = random_draws.gamma(count + priors.loss_days, stream=0)
    without_loss = random_draws.gamma(exposure_days - count + priors.quiet_days, stream=1)
    usual_chance = np.minimum(with_loss / (with_loss + without_loss), 1 - 1e-9)

    # The history's mean loss may be off by as much as a mean of so many days can be.
    precision = mean_days / variance_of(sizes) + 1
    mean_error = random_draws.gamma(precision, stream=2) / precision
    if variance := priors.rate_variance:
        level = level * random_draws.gamma(1 / variance, stream=3) * variance
    # A worse season means more days with a loss; once most days have one, it means larger losses.
    chance = -np.expm1(level * np.log1p(-usual_chance))
    size = mean_loss / mean_error * level * usual_chance / np.maximum(chance, 1e-300)
    return np.asarray(size * sampler.sums(sizes, random_draws.binomial(days, chance)))
