"""How often and how long each minimal cut is out. A load point's cuts add up, as in series.

λ is in failures per year, and r in hours. The formulas hold while repairs are short against the
time between failures. Checked against the dual transformer feeder of Billinton and Allan,
Reliability Evaluation of Power Systems.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from outagestats.common.quantities import DAYS_PER_YEAR, HOURS_PER_YEAR, Floats
from outagestats.studies.supply.components import Components, Weather
from outagestats.studies.supply.cuts import Cut
from outagestats.studies.supply.weather import overlap_in_two_weathers

_Members = NDArray[np.intp]


class Outages(NamedTuple):
    """Outages a year and hours out a year, as arrays whose last axis is the cut."""

    per_year: Floats
    h_per_year: Floats

    def plus(self, other: "Outages") -> "Outages":
        """Add the outages of another cause."""
        return Outages(self.per_year + other.per_year, self.h_per_year + other.h_per_year)

    def total(self) -> "Outages":
        """Add up the cuts."""
        return Outages(self.per_year.sum(axis=-1), self.h_per_year.sum(axis=-1))


def unplanned(cuts: Sequence[Cut], components: Components, weather: Weather | None) -> Outages:
    """Return the outages from failures, including those during another member's maintenance."""
    return forced(cuts, components, weather).plus(during_maintenance(cuts, components))


def forced(cuts: Sequence[Cut], components: Components, weather: Weather | None) -> Outages:
    """Return the outages in which all of a cut's members have failed.

    Of two, λ = λ1 λ2 (r1 + r2) / 8760 and r = r1 r2 / (r1 + r2). More follow pairwise.
    """
    outages, shares_down = _no_outages(cuts, components), components.unavailability(is_linear=True)
    for span, members in _by_order(cuts):
        rates, repair_h = _rates_and_times(components, members)
        # Alone, a component needs no repair time to have a rate, and no weather changes it.
        is_alone = members.shape[1] == 1
        if weather:
            per_year, duration_h = overlap_in_two_weathers(
                rates, repair_h, components.adverse_share[members], weather
            )
            per_year = rates[..., 0] if is_alone else per_year
            hours = np.where(per_year == 0, 0, per_year * duration_h)
        else:
            hours = HOURS_PER_YEAR * shares_down[..., members].prod(axis=-1)
            per_year = rates[..., 0] if is_alone else hours * (1 / repair_h).sum(axis=-1)
        outages.per_year[..., span], outages.h_per_year[..., span] = per_year, hours
    return outages


def during_maintenance(cuts: Sequence[Cut], components: Components) -> Outages:
    """Return the outages in which one member is in maintenance, and then all the others fail.

    Of two, λ = λ1" λ2 r1" / 8760 and r = r1" r2 / (r1" + r2), where " marks the maintenance.
    Maintenance never begins while another member is out.
    """
    outages = _no_outages(cuts, components)
    for span, members in _by_order(cuts):
        order = members.shape[1]
        for position in range(order if order > 1 else 0):
            [rows] = np.nonzero(components.maintenance_per_year[members[:, position]])
            maintained, others = members[rows, position], np.delete(members[rows], position, axis=1)
            rates, repair_h = _rates_and_times(components, others)
            ends_per_h = 1 / components.maintenance_h[maintained]
            # The hours a year with just these others down as well.
            hours: dict[Cut, Floats] = {}
            hours[()] = components.maintenance_per_year[maintained] / ends_per_h
            for size in range(1, order):
                for down in combinations(range(order - 1), size):
                    per_year = sum(
                        hours[down[:n] + down[n + 1 :]] * rates[..., last] / HOURS_PER_YEAR
                        for n, last in enumerate(down)
                    )
                    hours[down] = per_year / (ends_per_h + (1 / repair_h[..., down]).sum(axis=-1))
            outages.per_year[..., span.start + rows] += per_year
            outages.h_per_year[..., span.start + rows] += hours[down]
    return outages


def planned(cuts: Sequence[Cut], components: Components) -> Outages:
    """Return the outages from the maintenance of components that have no backup."""
    alone = [cut[0] for cut in cuts if len(cut) == 1]
    per_year = components.maintenance_per_year[alone]
    return Outages(per_year, per_year * components.maintenance_h[alone])


def daily_chance(cuts: Sequence[Cut], components: Components) -> float:
    """Return the chance of an interruption on a day, known as the average interruption rate.

    Each component's λ / 365 is multiplied in parallel, and added in series.
    """
    daily = components.failures_per_year / DAYS_PER_YEAR
    return float(sum(daily[members].prod(axis=-1).sum() for _, members in _by_order(cuts)))


def operation_count(cuts: Sequence[Cut], weather: Weather | None) -> int:
    """Estimate how many operations `unplanned` takes for each draw."""
    return sum(4 * 8 ** len(cut) if weather else len(cut) * 2 ** len(cut) for cut in cuts)


def _no_outages(cuts: Sequence[Cut], components: Components) -> Outages:
    shape = (*components.repair_h.shape[:-1], len(cuts))
    return Outages(np.zeros(shape), np.zeros(shape))


def _rates_and_times(components: Components, members: _Members) -> tuple[Floats, Floats]:
    return components.failures_per_year[..., members], components.repair_h[..., members]


def _by_order(cuts: Sequence[Cut]) -> Iterator[tuple[slice, _Members]]:
    start = 0
    for _, group in groupby(cuts, len):
        members = np.array(list(group))
        yield slice(start, start + len(members)), members
        start += len(members)
