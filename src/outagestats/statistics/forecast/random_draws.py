"""Random numbers that are drawn once and used for every scope.

Two feeders with one history thus get one forecast, and a thousand feeders cost little more than
their arithmetic.
"""

from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from outagestats.common.quantities import Floats

DRAWS = 4000
MOST_DAYS = 366
_STREAMS = 4
# From here on, the cube of a normal is a gamma to within a thousandth of probability.
_LEAST_SHAPE_BY_CUBE = 10


class RandomDraws:
    """Seeded draws. Each method gives DRAWS values, independent of other methods and streams."""

    def __init__(self, seed: int) -> None:
        self._seed = seed
        rng = np.random.default_rng(seed)
        self.order = rng.permutation(DRAWS)
        self.normals, *self._gamma_normals = rng.standard_normal((1 + _STREAMS, DRAWS))

    def gamma(self, shape: float, stream: int) -> Floats:
        """Draw from a gamma of scale 1, by the Wilson-Hilferty transform where that is close."""
        if shape < _LEAST_SHAPE_BY_CUBE:
            return np.random.default_rng([self._seed, 1, stream]).gamma(shape, size=DRAWS)
        root = 1 - 1 / (9 * shape) + self._gamma_normals[stream] / np.sqrt(9 * shape)
        return np.asarray(shape * root * root * root)

    def binomial(self, days: int, chances: Floats) -> NDArray[np.int16]:
        """Draw how many of the days have a loss, each draw at its own chance."""
        has_loss = self._uniforms[:days] < chances.astype(np.float32)
        return np.asarray(has_loss.view(np.int8).sum(axis=0, dtype=np.int16))

    @cached_property
    def _uniforms(self) -> NDArray[np.float32]:
        return np.random.default_rng([self._seed, 2]).random((MOST_DAYS, DRAWS), np.float32)


@cache
def shared_draws(seed: int) -> RandomDraws:
    """Return the draws of a seed, which are made only once."""
    return RandomDraws(seed)
