"""Simulates what the rest of a year adds to one index, for each feeder and for the network."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from outagestats.common.quantities import Floats
from outagestats.statistics.forecast.past import Months, Past, days_in
from outagestats.statistics.forecast.priors import Peers, fit_peers, no_peers
from outagestats.statistics.forecast.random_draws import DRAWS, dice_of
from outagestats.statistics.forecast.shapes import Adder, mixed_shape, variance_of
from outagestats.statistics.forecast.weather import common_levels, spells

SEED = 1366


def simulate(past: Past, wanted: Months, is_wanted: NDArray[np.bool_]) -> Iterator[Floats]:
    """For each scope, draws of its loss over the `wanted` months that it marks.

    They are NaN where the history holds no loss to learn from.
    """
    days = is_wanted * days_in(wanted)
    if not len(past.loss) or not days.any():
        yield from (np.full(DRAWS, np.nan if row.any() else 0) for row in days)
        return
    rng = np.random.default_rng(SEED)
    levels = common_levels(past, wanted, rng)
    alone, adder, peers = no_peers(rng), Adder(rng), fit_peers(past, rng, dice_of(SEED + 2))
    network, feeders = (levels.ahead * spells(past, levels, s, rng) for s in np.s_[:1, 1:])
    bounds = np.searchsorted(past.scope, np.arange(len(days) + 1))
    usual_levels = past.exposure_days @ levels.past
    for scope, (ahead, exposure) in enumerate(zip(days, past.exposure_days, strict=True)):
        own, lender = slice(bounds[scope], bounds[scope + 1]), peers if scope else alone
        has_losses = own.stop > own.start or lender.mean_days > 0
        if not (ahead.any() and exposure.any() and has_losses):
            yield np.full(DRAWS, np.nan if ahead.any() else 0)
            continue
        level = (feeders if scope else network) @ ahead / ahead.sum()
        level *= exposure.sum() / usual_levels[scope]
        weight = past.recency[past.month[own]]
        yield _draw(past.loss[own], weight, exposure.sum(), lender, ahead.sum(), level, adder)


def _draw(
    losses: Floats,
    weights: Floats,
    exposure_days: float,
    peers: Peers,
    days: int,
    level: Floats,
    adder: Adder,
) -> Floats:
    """One scope's total over `days`, at each draw of the common `level`."""
    dice = dice_of(SEED + 1)
    count = weights.sum()
    mean_loss = (weights @ losses + peers.mean_days * peers.mean_loss) / (count + peers.mean_days)
    shape = mixed_shape(losses, weights, peers.shape, peers.shape_days, dice)
    # A beta, as the share of one gamma in the sum of two.
    lossy = dice.gamma(count + peers.loss_days, stream=0)
    quiet = dice.gamma(exposure_days - count + peers.quiet_days, stream=1)
    usual = np.minimum(lossy / (lossy + quiet), 1 - 1e-9)

    # The history's mean loss may be off by as much as a mean of so many days can be.
    sureness = (count + peers.mean_days) / variance_of(shape) + 1
    luck = dice.gamma(sureness, stream=2) / sureness
    if peers.wander:
        level = level * dice.gamma(1 / peers.wander, stream=3) * peers.wander
    # A worse season means more days with a loss; once most days have one, it means larger losses.
    chance = -np.expm1(level * np.log1p(-usual))
    size = mean_loss / luck * level * usual / np.maximum(chance, 1e-300)
    return np.asarray(size * adder.sums(shape, dice.binomial(days, chance)))
