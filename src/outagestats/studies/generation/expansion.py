"""Finds when a growing load needs another unit, and what that is worth today.

Checked against example VI-D of the thesis (see studies/__init__.py).
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from outagestats.studies.formulas import TooLargeError
from outagestats.studies.generation.outage_table import Unit, combine
from outagestats.studies.generation.risk import Period, peak_of, risk_of

MAX_NEW_UNITS = 200


class Year(NamedTuple):
    """A year of an expansion, with its loss of load expectation before and after its new units."""

    peak_mw: float
    lole_before_days: float
    units_added: int
    lole_days: float


def expand(
    periods: Sequence[Period],
    peak_sd_share: float,
    peaks_mw: Sequence[float],
    unit: Unit,
    limit_days: float,
) -> Iterator[Year]:
    """Add, each year, the fewest units that keep the expectation within the limit."""
    first_peak_mw, in_all = peak_of(periods), 0
    for peak_mw in peaks_mw:
        growth, added = peak_mw / first_peak_mw, 0
        before = after = risk_of(periods, peak_sd_share, growth).lole_days
        while after > limit_days:
            added, in_all = added + 1, in_all + 1
            if in_all > MAX_NEW_UNITS:
                raise TooLargeError
            periods = [_with_unit(period, unit) for period in periods]
            after = risk_of(periods, peak_sd_share, growth).lole_days
        yield Year(peak_mw, before, added, after)


def present_value(cost: float, year: int, fixed_charge_rate: float, interest_rate: float) -> float:
    """Return today's worth of the yearly charges on an investment, from `year` on for ever.

    It is cost x rho / (i (1 + i)^year), in the cost's currency. The fixed charge rate rho and the
    interest rate i are shares per year.
    """
    return cost * fixed_charge_rate / (interest_rate * (1 + interest_rate) ** year)


def _with_unit(period: Period, unit: Unit) -> Period:
    return period._replace(
        installed_mw=period.installed_mw + unit.capacity_mw,
        outages=combine([period.outages, unit.table]),
    )
