"""The shape of a day's loss: DRAWS losses over their mean, in random order."""

import numpy as np
from numpy.typing import NDArray

from outagestats.common.quantities import Floats
from outagestats.statistics.forecast.random_draws import DRAWS, MOST_DAYS, Dice

# With next to no history, losses are lognormal. That shape is worth this many days.
GENERIC_DAYS = 3
_GENERIC_LOG_SPREAD = 1.2
_TAIL_SHARE = 0.05
_TAIL_LOG_SPREAD = 0.6


def generic_shape(rng: np.random.Generator) -> Floats:
    shape = rng.lognormal(0, _GENERIC_LOG_SPREAD, DRAWS)
    return np.asarray(shape / shape.mean())


def mixed_shape(
    losses: Floats, weights: Floats, lent: Floats, lent_days: float, dice: Dice
) -> Floats:
    """From these losses, and from a shape that is worth `lent_days` of them."""
    count = round(DRAWS * weights.sum() / (weights.sum() + lent_days))
    if not count:
        return lent
    order = np.argsort(losses)
    cumulative = np.cumsum(weights[order])
    # Evenly spaced in weight: each loss is drawn as often as its weight spans a step.
    steps_passed = (cumulative * (count / cumulative[-1]) + 0.5).astype(int)
    drawn = np.repeat(losses[order], np.diff(steps_passed, prepend=0))
    # The largest are blurred, as the worst day seen is not the worst that can come.
    tail = drawn[int(count * (1 - _TAIL_SHARE)) :]
    blur = np.exp(_TAIL_LOG_SPREAD * (dice.normals[: len(tail)] - _TAIL_LOG_SPREAD / 2))
    tail[:] = tail[0] + (tail - tail[0]) * blur
    shape = np.concatenate([drawn / drawn.mean(), lent[: DRAWS - count]])
    return np.asarray(shape[dice.order] / shape.mean())


def variance_of(shape: Floats) -> float:
    """Never 0, though every interruption may have taken its whole feeder."""
    return max(float(shape.var()), 1e-3)


class Adder:
    """Sums up to a year of draws in nine passes: sums of 1, 2, 4... draws make up any count."""

    def __init__(self, rng: np.random.Generator) -> None:
        places = np.tile(np.arange(DRAWS), (MOST_DAYS.bit_length(), 2, 1))
        self._shuffles = rng.permuted(places, axis=-1)

    def sums(self, shape: Floats, counts: NDArray[np.integer]) -> Floats:
        totals = np.zeros(DRAWS)
        for bit, (taken, paired) in enumerate(self._shuffles[: int(counts.max()).bit_length()]):
            totals += shape.take(taken) * (counts >> bit & 1)
            shape = shape + shape.take(paired)
        return totals
