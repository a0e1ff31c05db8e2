"""The observed history of one index, in the arrays that the simulation uses."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from outagestats.common.quantities import Floats

# Counted from January 1970, as NumPy does.
Months = NDArray[np.int64]

_HALF_LIFE_MONTHS = 48
_LEAST_SILENT_MONTHS = 6
_CHANCE_OF_SILENCE = 1e-6


@dataclass(frozen=True)
class History:
    """The days with a loss, of every scope. Scope 0 is the network, and the others are feeders.

    The unit is a scope's day with a loss. A storm, a blackout or the stages of an incident are
    thus drawn whole, and the network's days hold whatever hit its feeders together.

    Attributes:
        is_known: By scope and month.
        scope, month, loss: One element for each such day, sorted by scope. `month` is a position
            in `months`.
    """

    months: Months
    is_known: NDArray[np.bool_]
    scope: NDArray[np.intp]
    month: NDArray[np.intp]
    loss: Floats

    def by_month(self, amounts: Floats | None) -> Floats:
        """Sum the days' `amounts` by scope and month. With no amounts, count the days."""
        sums = np.bincount(self._cells, amounts, self.is_known.size)
        return np.asarray(sums, dtype=float).reshape(self.is_known.shape)

    @cached_property
    def loss_days(self) -> Floats:
        """The number of days with a loss, by scope and month."""
        return self.by_month(None)

    @cached_property
    def loss_sums(self) -> tuple[Floats, Floats]:
        """The sums of the days' losses and of their squares, by scope and month."""
        return self.by_month(self.loss), self.by_month(self.loss**2)

    @cached_property
    def _cells(self) -> NDArray[np.intp]:
        return self.scope * len(self.months) + self.month

    @cached_property
    def recency(self) -> Floats:
        """Each month's weight: networks change, so older months count for less."""
        return np.asarray(0.5 ** ((self.months[-1] - self.months) / _HALF_LIFE_MONTHS))

    @cached_property
    def exposure_days(self) -> Floats:
        """The observed days by scope and month, weighted by recency."""
        return np.asarray(self.is_known * days_in(self.months) * self.recency)

    @cached_property
    def is_part(self) -> NDArray[np.bool_]:
        """Marks the days that add up to the whole: the feeders', or else the network's."""
        return np.asarray(self.scope >= min(self.scope.max(initial=0), 1))


def without_months_before_built(history: History) -> History:
    """Drop the months before a feeder's first loss, where they are too quiet to be chance.

    It was then built or renamed, though no register says so. Those zeros would dilute its rate.
    """
    is_before = history.loss_days.cumsum(axis=1) == 0
    silent, known = (history.is_known & is_before).sum(axis=1), history.is_known.sum(axis=1)
    later_days = np.maximum(history.loss_days.sum(axis=1) - 1, 0)
    chance = (1 - silent / np.maximum(known, 1)) ** later_days
    is_new = (silent >= _LEAST_SILENT_MONTHS) & (chance < _CHANCE_OF_SILENCE)
    is_known = history.is_known & ~(is_new[:, None] & is_before)
    return replace(history, is_known=is_known) if is_new.any() else history


def days_in(months: Months) -> NDArray[np.int64]:
    """Return the number of days in each month."""
    starts = np.array([months, months + 1]).astype("datetime64[M]").astype("datetime64[D]")
    return np.asarray((starts[1] - starts[0]).astype(np.int64))
