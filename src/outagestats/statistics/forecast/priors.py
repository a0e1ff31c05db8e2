"""What a feeder borrows from the other feeders."""

from dataclasses import dataclass

import numpy as np

from outagestats.common.quantities import Floats
from outagestats.statistics.forecast.past import Past
from outagestats.statistics.forecast.random_draws import Dice
from outagestats.statistics.forecast.shapes import (
    GENERIC_DAYS,
    generic_shape,
    mixed_shape,
    variance_of,
)
from outagestats.statistics.pooling import choose_prior

# A feeder with this many days of its own takes half of the shape of its losses from its peers.
_SHAPE_DAYS = 60
# A few feeders that look alike by chance must not overrule one's own record.
_MOST_LOSS_DAYS = 20
_LEAST_SIZE_VARIANCE = 0.05
# Between the feeders' mean losses, over their mean; worth one feeder.
_USUAL_SIZE_VARIANCE = 0.5
_DAYS_FOR_A_FAIR_MEAN = 10
_JEFFREYS_DAYS = 0.5
_BLOCK_MONTHS = 6
# For the peers' shape, which has far fewer draws.
_ENOUGH_DAYS = 200_000


@dataclass(frozen=True)
class Peers:
    """Each prior is given as days that were seen beforehand.

    Attributes:
        loss_days, quiet_days: Of how often a day has a loss.
        mean_loss, mean_days: Of the mean loss on such a day.
        shape, shape_days: Of how the losses spread.
        wander: The variance of a feeder's own rate, over its mean, between half years.
    """

    loss_days: float
    quiet_days: float
    mean_loss: float
    mean_days: float
    shape: Floats
    shape_days: float
    wander: float


def no_peers(rng: np.random.Generator) -> Peers:
    """For the network."""
    return Peers(_JEFFREYS_DAYS, _JEFFREYS_DAYS, 0, 0, generic_shape(rng), GENERIC_DAYS, 0)


def fit_peers(past: Past, rng: np.random.Generator, dice: Dice) -> Peers:
    on_feeder = past.scope > 0
    if not on_feeder.any():
        return no_peers(rng)
    scope, loss = past.scope[on_feeder] - 1, past.loss[on_feeder]
    weight, exposure = past.recency[past.month[on_feeder]], past.exposure_days[1:].sum(axis=1)
    counts = np.bincount(scope, weight, len(exposure))
    prior = choose_prior(counts[exposure > 0], exposure[exposure > 0], None)
    trust = min(1, _MOST_LOSS_DAYS / prior.failures)
    quiet_days = max(trust * (prior.exposure - prior.failures), _JEFFREYS_DAYS)

    # Credibility theory: the more the feeders' means differ beyond chance, the less is borrowed.
    means = np.bincount(scope, weight * loss, len(exposure)) / np.where(counts > 0, counts, 1)
    sureness = counts / (counts + _DAYS_FOR_A_FAIR_MEAN)
    mean_loss = float(np.average(means, weights=sureness))
    steadied = (counts * means + GENERIC_DAYS * mean_loss) / (counts + GENERIC_DAYS)
    every = len(loss) // _ENOUGH_DAYS + 1
    relative = loss[::every] / steadied[scope[::every]]
    shape = mixed_shape(relative, weight[::every] * every, generic_shape(rng), GENERIC_DAYS, dice)
    by_chance = variance_of(shape) * np.sum((counts > 0) / (counts + _DAYS_FOR_A_FAIR_MEAN))
    beyond_chance = sureness @ (means / mean_loss - 1) ** 2 - by_chance
    between = (beyond_chance + _USUAL_SIZE_VARIANCE) / (sureness.sum() + 1)
    mean_days = variance_of(shape) / max(between, _LEAST_SIZE_VARIANCE)
    return Peers(
        trust * prior.failures, quiet_days, mean_loss, mean_days, shape, _SHAPE_DAYS, _wander(past)
    )


def _wander(past: Past) -> float:
    """From the feeders' counts against their usual shares: how far a half year's months agree."""
    counts, known = past.loss_days[1:], past.is_known[1:]
    usual = known * (counts.sum(axis=1) / np.maximum(known.sum(axis=1), 1))[:, None]
    expected = usual * counts.sum(axis=0) / np.maximum(usual.sum(axis=0), 1e-9)
    block = (past.months[-1] - past.months) // _BLOCK_MONTHS
    in_block = block[:, None] == np.unique(block[known.any(axis=0)])
    blocks, months = in_block.shape[1], np.count_nonzero(known.any(axis=0))
    feeders = np.count_nonzero(counts.any(axis=1))
    if blocks < 2 or feeders < 2:
        return 0
    # Each sum of squares is divided by its share of the degrees of freedom.
    together = ((counts - expected) @ in_block) ** 2 / (1 - 1 / blocks)
    apart = (counts - expected) ** 2 @ in_block / (1 - 1 / months)
    expected = expected @ in_block
    excess = (together - apart) / (1 - 1 / feeders) / (expected + 1)
    return max(float(excess.sum() / (expected**2 / (expected + 1)).sum()), 0)
