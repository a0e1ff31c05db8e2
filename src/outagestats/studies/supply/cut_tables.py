"""The tables of a supply study that follow from a load point's minimal cuts."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, pdtrc, xlogy

from outagestats.common.quantities import DAYS_PER_YEAR, HOURS_PER_YEAR, Floats
from outagestats.common.tomlfile import SettingError
from outagestats.language import Message
from outagestats.studies.context import StudyContext
from outagestats.studies.formulas import ratio
from outagestats.studies.supply import budget, outages
from outagestats.studies.supply.file import Equipment, SupplyFile
from outagestats.studies.supply.layouts import LoadPoint

_LEAST_CHANCE = 1e-4
_MAX_COUNTS = 1_000


def figures_of(per_year: ArrayLike, outage_h: ArrayLike) -> dict[str, Any]:
    """Return the columns of a rate, a mean duration and hours a year."""
    duration_h = ratio(outage_h, per_year)
    return {"failures_per_year": per_year, "duration_h": duration_h, "outage_h": outage_h}


def availability_of(outage_h: Floats) -> Floats:
    """Return 1 - hours off a year / 8760, or NaN where that would be negative."""
    return np.where(outage_h <= HOURS_PER_YEAR, 1 - outage_h / HOURS_PER_YEAR, np.nan)


def add_cuts(
    context: StudyContext, point: LoadPoint, equipment: Equipment, study: SupplyFile
) -> None:
    """Add a load point's rows to every table that follows from its cuts."""
    cuts, (names, components, weather) = point.cuts, equipment
    if not cuts:
        context.add("loads", **point.names, cuts=0)
        return
    causes = {
        "forced": outages.forced(cuts, components, weather),
        "during_maintenance": outages.during_maintenance(cuts, components),
    }
    each = causes["forced"].plus(causes["during_maintenance"])
    total = each.total()
    figures = figures_of(*total) | {"availability": availability_of(total.h_per_year)}
    context.add("loads", **point.names, **figures, cuts=len(cuts))

    # Rounded, so that equal cuts keep the order of the file.
    ranked = np.lexsort([-each.per_year.astype(np.float32), -each.h_per_year.astype(np.float32)])
    members = np.empty(len(cuts), object)
    members[:] = [[names[number] for number in cuts[rank]] for rank in ranked]
    context.add(
        "cuts",
        **point.names,
        components=members,
        order=list(map(len, members)),
        **figures_of(each.per_year[ranked], each.h_per_year[ranked]),
        share=ratio(each.h_per_year[ranked], total.h_per_year),
    )

    if components.maintenance_per_year.any():
        causes["planned"] = outages.planned(cuts, components)
    else:
        del causes["during_maintenance"]
    if weather:
        causes["weather_ignored"] = outages.forced(cuts, components, None)
    for cause, found in causes.items() if len(causes) > 1 else ():
        context.add("causes", **point.names, cause=cause, **figures_of(*found.total()))

    if target_h := study.outage_targets_h.get(point.name):
        factor, duration_h = budget.allowed_repairs(cuts, components, weather, target_h)
        allowed = {"target_h": target_h, "repair_factor": factor, "allowed_duration_h": duration_h}
        context.add("budgets", **point.names, outage_h=total.h_per_year, **allowed)
        if np.isnan(factor):
            message = Message(
                "In '{layout}', no repair time gives '{load}' its target.", **point.names
            )
            context.warn("no_budget", message)
    if study.average_interruption_rate:
        chance = outages.daily_chance(cuts, components)
        days = DAYS_PER_YEAR * chance
        context.add("interruption_days", **point.names, daily_chance=chance, days_per_year=days)
    if study.horizon_years and np.isfinite(total.per_year):
        _add_counts(context, point, float(total.per_year), study.horizon_years)


def _add_counts(context: StudyContext, point: LoadPoint, per_year: float, years: float) -> None:
    """Add the Poisson chance of each number of interruptions that is not very unlikely."""
    mean = per_year * years
    if mean > _MAX_COUNTS:
        problem = Message(
            "counts are listed for up to {count:,} expected interruptions", count=_MAX_COUNTS
        )
        raise SettingError(("horizon_years",), problem)
    counts = np.arange(2 * _MAX_COUNTS)
    chances = np.exp(xlogy(counts, mean) - mean - gammaln(counts + 1))
    or_more = np.r_[1, pdtrc(counts[:-1], mean)]
    shown = chances >= _LEAST_CHANCE
    columns = {"count": counts[shown], "probability": chances[shown], "or_more": or_more[shown]}
    context.add("counts", **point.names, years=years, expected=mean, **columns)
