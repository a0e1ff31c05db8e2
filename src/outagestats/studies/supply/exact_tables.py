"""The exact figures of a supply study, or their bounds."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from outagestats.common.quantities import HOURS_PER_YEAR
from outagestats.language import Message, Progress
from outagestats.studies.checks import few_names
from outagestats.studies.context import StudyContext
from outagestats.studies.formulas import TooLargeError, ratio
from outagestats.studies.supply import outages
from outagestats.studies.supply.bounds import unavailability_bounds
from outagestats.studies.supply.cut_tables import figures_of
from outagestats.studies.supply.diagram import solve
from outagestats.studies.supply.file import Equipment, SupplyFile
from outagestats.studies.supply.layouts import LoadPoint

_CLOSE_SHARE = 0.01


def add_exact(
    context: StudyContext, points: Sequence[LoadPoint], equipment: Equipment, study: SupplyFile
) -> None:
    """Add each load point's exact figures, or their bounds if it is too meshed to solve."""
    components, too_large, differing = equipment.components, [], []
    shares = components.unavailability(is_linear=study.rates_per == "calendar_year")
    for point in points:
        context.on_progress(Progress("Solving {name}", name=point.name))
        supply, exact = point.supply, None
        if np.isnan(shares[supply.components]).any():
            continue
        with suppress(TooLargeError):
            exact = solve(supply.diagram(), shares, components.repair_h)
        if not exact:
            too_large.append(point.name)
            bounds = unavailability_bounds(point.cuts, study.max_order, supply.components, shares)
            least_h, most_h = np.multiply(bounds, HOURS_PER_YEAR)
            context.add("bounds", **point.names, least_outage_h=least_h, most_outage_h=most_h)
            continue
        exact_h = HOURS_PER_YEAR * exact.unavailability
        context.add(
            "exact",
            **point.names,
            **figures_of(exact.failures_per_year, exact_h),
            availability=1 - exact.unavailability,
            mean_up_years=ratio(1 - exact.unavailability, exact.failures_per_year),
        )
        by_cuts_h = outages.forced(point.cuts, components, None).h_per_year.sum()
        if point.cuts and abs(by_cuts_h - exact_h) > _CLOSE_SHARE * exact_h:
            differing.append(point.name)
    if names := few_names(too_large):
        message = Message(
            "Too meshed to solve exactly, these have bounds instead: {names}.", names=names
        )
        context.warn("not_exact", message)
    if names := few_names(differing):
        message = Message(
            "The cuts' hours are over {percent:g}% from the exact ones, because of long repairs "
            "or of cuts above max_order: {names}.",
            percent=100 * _CLOSE_SHARE,
            names=names,
        )
        context.warn("cuts_apart", message)
