"""A cut in two weathers, solved as a Markov model. Storms make failures come together."""

import numpy as np

from outagestats.common.quantities import HOURS_PER_YEAR, Floats
from outagestats.studies.formulas import ratio
from outagestats.studies.markov.chain import steady_states
from outagestats.studies.supply.components import Weather

_CELLS_AT_ONCE = 250_000


def overlap_in_two_weathers(
    failures_per_year: Floats, repair_h: Floats, adverse_share: Floats, weather: Weather
) -> tuple[Floats, Floats]:
    """Return how often a cut's members are all down, per year of supply, and the mean hours.

    The last axis is the member.
    """
    rates = (
        failures_per_year * (1 - adverse_share) / (1 - weather.adverse_time_share),
        failures_per_year * adverse_share / weather.adverse_time_share,
    )
    order, shape = repair_h.shape[-1], repair_h.shape[:-1]
    per_h = np.stack([*(rate / HOURS_PER_YEAR for rate in rates), 1 / repair_h], axis=-1)
    per_h = per_h.reshape(-1, order, 3)
    at_once = max(_CELLS_AT_ONCE // 4 ** (order + 1), 1)
    parts = [_solve(per_h[n : n + at_once], weather) for n in range(0, len(per_h), at_once)]
    up, down, repairs_per_h = np.concatenate(parts, axis=1).reshape(3, *shape)
    return HOURS_PER_YEAR * repairs_per_h / up, ratio(down, repairs_per_h)


def _solve(per_h: Floats, weather: Weather) -> Floats:
    """Return the shares of time up and down, and the repairs per hour, of each chain.

    A state's lowest bit is set in adverse weather, and each other bit with a member down.
    """
    count, order, _ = per_h.shape
    states = np.arange(2 ** (order + 1))
    is_adverse = states & 1
    rates = np.zeros((count, len(states), len(states)))
    rates[:, states, states ^ 1] = 1 / np.where(is_adverse, weather.adverse_h, weather.normal_h)
    may_repair = (is_adverse == 0) | weather.repairs_in_adverse
    for member in range(order):
        bit, own = 2 << member, per_h[:, member]
        repairs = own[:, [2]] * may_repair
        rates[:, states, states ^ bit] = np.where(states & bit, repairs, own[:, is_adverse])
    shares = steady_states(rates)
    repairs_per_h = (shares[:, -2:] * rates[:, -2:, :-2].sum(axis=-1)).sum(axis=-1)
    return np.stack([shares[:, :-2].sum(axis=-1), shares[:, -2:].sum(axis=-1), repairs_per_h])
