"""The tables of a supply study that follow from a load's minimal cuts."""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import gammaln, pdtrc, xlogy

from outagestats.common.quantities import DAYS_PER_YEAR, HOURS_PER_YEAR, Floats
from outagestats.common.tomlfile import SettingError
from outagestats.studies.common import ratio
from outagestats.studies.study_file import Findings
from outagestats.studies.supply import budget, outages
from outagestats.studies.supply.cuts import Cut
from outagestats.studies.supply.file import Equipment, SupplyFile
from outagestats.studies.supply.layouts import LoadPoint
from outagestats.studies.supply.outages import Outages

_LEAST_CHANCE = 1e-4
_MOST_COUNTS = 1_000


class Load(NamedTuple):
    point: LoadPoint
    cuts: list[Cut]

    @property
    def names(self) -> dict[str, str]:
        return {"layout": self.point.layout, "load": self.point.name}


def figures_of(found: Outages) -> dict[str, Any]:
    return {
        "failures_per_year": found.per_year,
        "duration_h": ratio(found.h_per_year, found.per_year),
        "outage_h": found.h_per_year,
    }


def availability_of(outage_h: Floats) -> Floats:
    return np.where(outage_h <= HOURS_PER_YEAR, 1 - outage_h / HOURS_PER_YEAR, np.nan)


def add_cuts(findings: Findings, load: Load, equipment: Equipment, study: SupplyFile) -> None:
    cuts, (names, components, weather) = load.cuts, equipment
    if not cuts:
        findings.add("loads", **load.names, cuts=0)
        return
    causes = {
        "forced": outages.forced(cuts, components, weather),
        "during_maintenance": outages.during_maintenance(cuts, components),
    }
    each = causes["forced"].plus(causes["during_maintenance"])
    total = each.total()
    availability = availability_of(total.h_per_year)
    findings.add(
        "loads", **load.names, **figures_of(total), availability=availability, cuts=len(cuts)
    )

    # Rounded, so that equal cuts keep the order of the file.
    ranked = np.lexsort([-each.per_year.astype(np.float32), -each.h_per_year.astype(np.float32)])
    members = np.empty(len(cuts), object)
    members[:] = [[names[number] for number in cuts[rank]] for rank in ranked]
    findings.add(
        "cuts",
        **load.names,
        components=members,
        order=list(map(len, members)),
        **figures_of(Outages(each.per_year[ranked], each.h_per_year[ranked])),
        share=ratio(each.h_per_year[ranked], total.h_per_year),
    )

    if components.maintenance_per_year.any():
        causes["planned"] = outages.planned(cuts, components)
    else:
        del causes["during_maintenance"]
    if weather:
        causes["weather_ignored"] = outages.forced(cuts, components, None)
    for cause, found in causes.items() if len(causes) > 1 else ():
        findings.add("causes", **load.names, cause=cause, **figures_of(found.total()))

    if target_h := study.outage_targets_h.get(load.point.name):
        factor, duration_h = budget.allowed_repairs(cuts, components, weather, target_h)
        allowed = {"repair_factor": factor, "allowed_duration_h": duration_h}
        findings.add(
            "budgets", **load.names, outage_h=total.h_per_year, target_h=target_h, **allowed
        )
        if np.isnan(factor):
            layout, name, _ = load.point
            findings.warn("no_budget", f"In '{layout}', no repair time gives '{name}' its target.")
    if study.average_interruption_rate:
        chance = outages.daily_chance(cuts, components)
        days = DAYS_PER_YEAR * chance
        findings.add("interruption_days", **load.names, daily_chance=chance, days_per_year=days)
    if study.horizon_years and np.isfinite(total.per_year):
        _add_counts(findings, load, float(total.per_year), study.horizon_years)


def _add_counts(findings: Findings, load: Load, per_year: float, years: float) -> None:
    """Poisson's chance of each number of interruptions, but for the very unlikely ones."""
    mean = per_year * years
    if mean > _MOST_COUNTS:
        fault = f"counts are listed for up to {_MOST_COUNTS:,} expected interruptions"
        raise SettingError(("horizon_years",), fault)
    counts = np.arange(2 * _MOST_COUNTS)
    chances = np.exp(xlogy(counts, mean) - mean - gammaln(counts + 1))
    or_more = np.r_[1, pdtrc(counts[:-1], mean)]
    shown = chances >= _LEAST_CHANCE
    columns = {"count": counts[shown], "probability": chances[shown], "or_more": or_more[shown]}
    findings.add("counts", **load.names, years=years, expected=mean, **columns)
