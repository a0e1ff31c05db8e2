"""The exact figures of a supply study, or their bounds."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from outagestats.common.quantities import HOURS_PER_YEAR
from outagestats.studies.common import TooLargeError, ratio
from outagestats.studies.study_file import Findings, some_of
from outagestats.studies.supply import outages
from outagestats.studies.supply.bounds import unavailability_bounds
from outagestats.studies.supply.cut_tables import Load, figures_of
from outagestats.studies.supply.diagram import solve
from outagestats.studies.supply.file import Equipment, SupplyFile
from outagestats.studies.supply.outages import Outages

_CLOSE_SHARE = 0.01


def add_exact(
    findings: Findings,
    loads: Sequence[Load],
    equipment: Equipment,
    study: SupplyFile,
    on_progress: Callable[[str], None],
) -> None:
    components, too_large, apart = equipment.components, [], []
    shares = components.unavailability(is_linear=study.rates_per == "calendar_year")
    for load in loads:
        on_progress(f"Solving {load.point.name}")
        supply, exact = load.point.supply, None
        if np.isnan(shares[supply.components]).any():
            continue
        with suppress(TooLargeError):
            exact = solve(supply.diagram(), shares, components.repair_h)
        if not exact:
            too_large.append(load.point.name)
            bounds = unavailability_bounds(load.cuts, study.max_order, supply.components, shares)
            least_h, most_h = np.multiply(bounds, HOURS_PER_YEAR)
            findings.add("bounds", **load.names, least_outage_h=least_h, most_outage_h=most_h)
            continue
        exact_h = HOURS_PER_YEAR * exact.unavailability
        findings.add(
            "exact",
            **load.names,
            **figures_of(Outages(np.array(exact.failures_per_year), np.array(exact_h))),
            availability=1 - exact.unavailability,
            mean_up_years=ratio(1 - exact.unavailability, exact.failures_per_year),
        )
        by_cuts_h = outages.forced(load.cuts, components, None).h_per_year.sum()
        if load.cuts and abs(by_cuts_h - exact_h) > _CLOSE_SHARE * exact_h:
            apart.append(load.point.name)
    if too_large:
        message = f"Too meshed to solve exactly, these have bounds instead: {some_of(too_large)}."
        findings.warn("not_exact", message)
    if apart:
        findings.warn(
            "cuts_apart",
            f"The cuts' hours are over {100 * _CLOSE_SHARE:g}% from the exact ones, because of "
            f"long repairs or of cuts above max_order: {some_of(apart)}.",
        )
