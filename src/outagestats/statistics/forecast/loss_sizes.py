"""The distribution of a day's loss, held as DRAWS sizes: losses over their mean, shuffled."""

import numpy as np
from numpy.typing import NDArray

from outagestats.common.quantities import Floats
from outagestats.statistics.forecast.random_draws import DRAWS, MOST_DAYS, RandomDraws

# With next to no history, losses are lognormal. That prior is worth this many days.
GENERIC_DAYS = 3
_GENERIC_LOG_SPREAD = 1.2
_TAIL_SHARE = 0.05
_TAIL_LOG_SPREAD = 0.6


def generic_sizes(rng: np.random.Generator) -> Floats:
    """Draw lognormal sizes, for when there is no history."""
    sizes = rng.lognormal(0, _GENERIC_LOG_SPREAD, DRAWS)
    return np.asarray(sizes / sizes.mean())


def mixed_sizes(
    losses: Floats,
    weights: Floats,
    prior_sizes: Floats,
    prior_days: float,
    random_draws: RandomDraws,
) -> Floats:
    """Draw sizes from these losses, and from prior sizes that weigh as much as `prior_days`."""
    count = round(DRAWS * weights.sum() / (weights.sum() + prior_days))
    if not count:
        return prior_sizes
    order = np.argsort(losses)
    cumulative = np.cumsum(weights[order])
    # Evenly spaced in weight: each loss is drawn as often as its weight spans a step.
    steps_passed = (cumulative * (count / cumulative[-1]) + 0.5).astype(int)
    drawn = np.repeat(losses[order], np.diff(steps_passed, prepend=0))
    # The largest get some noise, as the worst day seen is not the worst that can come.
    tail = drawn[int(count * (1 - _TAIL_SHARE)) :]
    jitter = np.exp(_TAIL_LOG_SPREAD * (random_draws.normals[: len(tail)] - _TAIL_LOG_SPREAD / 2))
    tail[:] = tail[0] + (tail - tail[0]) * jitter
    sizes = np.concatenate([drawn / drawn.mean(), prior_sizes[: DRAWS - count]])
    return np.asarray(sizes[random_draws.order] / sizes.mean())


def variance_of(sizes: Floats) -> float:
    """Return the variance of the sizes, kept above 0 even if every loss was the same."""
    return max(float(sizes.var()), 1e-3)


class SumSampler:
    """Draws sums of up to a year of sizes in nine passes, from sums of 1, 2, 4... of them."""

    def __init__(self, rng: np.random.Generator) -> None:
        places = np.tile(np.arange(DRAWS), (MOST_DAYS.bit_length(), 2, 1))
        self._shuffles = rng.permuted(places, axis=-1)

    def sums(self, sizes: Floats, counts: NDArray[np.integer]) -> Floats:
        """Return, for each count, the sum of that many sizes taken at random."""
        totals = np.zeros(DRAWS)
        for bit, (taken, paired) in enumerate(self._shuffles[: int(counts.max()).bit_length()]):
            totals += sizes.take(taken) * (counts >> bit & 1)
            sizes = sizes + sizes.take(paired)
        return totals
