"""The priors of a feeder's forecast, which are fitted on all the feeders."""

from dataclasses import dataclass

import numpy as np

from outagestats.common.quantities import Floats
from outagestats.statistics.forecast.history import History
from outagestats.statistics.forecast.loss_sizes import (
    GENERIC_DAYS,
    generic_sizes,
    mixed_sizes,
    variance_of,
)
from outagestats.statistics.forecast.random_draws import RandomDraws
from outagestats.statistics.pooling import choose_prior

# A feeder with this many days of its own takes half of its loss sizes from the prior.
_SIZE_DAYS = 60
# A few feeders that look alike by chance must not overrule one's own record.
_MOST_LOSS_DAYS = 20
_LEAST_SIZE_VARIANCE = 0.05
# The variance of the feeders' relative mean losses, assumed with the weight of one feeder.
_USUAL_SIZE_VARIANCE = 0.5
_HALF_CREDIBILITY_DAYS = 10
_JEFFREYS_DAYS = 0.5
_BLOCK_MONTHS = 6
# More days than this are thinned, as the prior's sizes have far fewer draws.
_ENOUGH_DAYS = 200_000


@dataclass(frozen=True)
class Priors:
    """What is believed of a scope before its own history is seen. Weights are in days.

    Attributes:
        loss_days, quiet_days: The beta prior of the chance that a day has a loss.
        mean_loss, mean_days: The mean loss on such a day, and its weight.
        sizes, size_days: Draws of a loss over the mean loss, and their weight.
        rate_variance: The variance of a feeder's own rate, over its mean, between half years.
    """

    loss_days: float
    quiet_days: float
    mean_loss: float
    mean_days: float
    sizes: Floats
    size_days: float
    rate_variance: float


def weak_priors(rng: np.random.Generator) -> Priors:
    """Return priors that say almost nothing, for the network, which has nothing like it."""
    return Priors(_JEFFREYS_DAYS, _JEFFREYS_DAYS, 0, 0, generic_sizes(rng), GENERIC_DAYS, 0)


def fit_priors(history: History, rng: np.random.Generator, random_draws: RandomDraws) -> Priors:
    """Fit a feeder's priors on the history of all the feeders."""
    on_feeder = history.scope > 0
    if not on_feeder.any():
        return weak_priors(rng)
    scope, loss = history.scope[on_feeder] - 1, history.loss[on_feeder]
    weight = history.recency[history.month[on_feeder]]
    exposure = history.exposure_days[1:].sum(axis=1)
    counts = np.bincount(scope, weight, len(exposure))
    prior = choose_prior(counts[exposure > 0], exposure[exposure > 0], None)
    prior_weight = min(1, _MOST_LOSS_DAYS / prior.failures)
    loss_days = prior_weight * prior.failures
    quiet_days = max(prior_weight * (prior.exposure - prior.failures), _JEFFREYS_DAYS)

    # Credibility theory: the more the feeders' means differ beyond chance, the less is borrowed.
    means = np.bincount(scope, weight * loss, len(exposure)) / np.where(counts > 0, counts, 1)
    credibility = counts / (counts + _HALF_CREDIBILITY_DAYS)
    mean_loss = float(np.average(means, weights=credibility))
    shrunk_means = (counts * means + GENERIC_DAYS * mean_loss) / (counts + GENERIC_DAYS)
    stride = len(loss) // _ENOUGH_DAYS + 1
    relative = loss[::stride] / shrunk_means[scope[::stride]]
    weights = weight[::stride] * stride
    sizes = mixed_sizes(relative, weights, generic_sizes(rng), GENERIC_DAYS, random_draws)
    by_chance = variance_of(sizes) * np.sum((counts > 0) / (counts + _HALF_CREDIBILITY_DAYS))
    beyond_chance = credibility @ (means / mean_loss - 1) ** 2 - by_chance
    between = (beyond_chance + _USUAL_SIZE_VARIANCE) / (credibility.sum() + 1)
    mean_days = variance_of(sizes) / max(between, _LEAST_SIZE_VARIANCE)
    rate_variance = _rate_variance(history)
    return Priors(loss_days, quiet_days, mean_loss, mean_days, sizes, _SIZE_DAYS, rate_variance)


def _rate_variance(history: History) -> float:
    """Estimate how much a feeder's relative rate varies between half years.

    It shows in how far the months of a half year depart together from the feeder's usual share.
    """
    counts, known = history.loss_days[1:], history.is_known[1:]
    usual = known * (counts.sum(axis=1) / np.maximum(known.sum(axis=1), 1))[:, None]
    expected = usual * counts.sum(axis=0) / np.maximum(usual.sum(axis=0), 1e-9)
    block = (history.months[-1] - history.months) // _BLOCK_MONTHS
    in_block = block[:, None] == np.unique(block[known.any(axis=0)])
    blocks, months = in_block.shape[1], np.count_nonzero(known.any(axis=0))
    feeders = np.count_nonzero(counts.any(axis=1))
    if blocks < 2 or feeders < 2:
        return 0
    # Each sum of squares is divided by its share of the degrees of freedom.
    of_blocks = ((counts - expected) @ in_block) ** 2 / (1 - 1 / blocks)
    of_months = (counts - expected) ** 2 @ in_block / (1 - 1 / months)
    expected = expected @ in_block
    excess = (of_blocks - of_months) / (1 - 1 / feeders) / (expected + 1)
    return max(float(excess.sum() / (expected**2 / (expected + 1)).sum()), 0)
