"""The Monte Carlo tables of a supply study."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from outagestats.common.tomlfile import SettingError
from outagestats.language import Message
from outagestats.studies.checks import few_names
from outagestats.studies.context import StudyContext
from outagestats.studies.supply.cut_tables import availability_of
from outagestats.studies.supply.file import Equipment, SupplyFile
from outagestats.studies.supply.layouts import LoadPoint
from outagestats.studies.supply.uncertainty import draw, simulate

_BINS = 40


def add_monte_carlo(
    context: StudyContext, points: Sequence[LoadPoint], equipment: Equipment, study: SupplyFile
) -> None:
    """Add each load point's percentiles and histogram, if asked. All layouts get the same draws."""
    if not (asked := study.monte_carlo):
        return
    components, rng = equipment.components, np.random.default_rng(asked.seed)
    given = study.components.values()
    deviations = np.array([(c.failures_sd_per_year or 0, c.repair_sd_h or 0) for c in given], float)
    if not deviations.any():
        problem = Message("give some component failures_sd_per_year or repair_sd_h")
        raise SettingError(("monte_carlo",), problem)
    rate_sd, repair_sd_h = deviations.T
    rates = draw(components.failures_per_year, rate_sd, asked.draws, asked.distribution, rng)
    times = draw(components.repair_h, repair_sd_h, asked.draws, asked.distribution, rng)
    drawn = replace(components, failures_per_year=rates, repair_h=times)
    for point in points:
        if not point.cuts:
            continue
        per_year, hours = simulate(point.cuts, drawn, equipment.weather)
        figures = {
            "failures_per_year": per_year,
            "outage_h": hours,
            "availability": availability_of(hours),
        }
        for figure, values in figures.items():
            p05, p50, p95 = np.percentile(values, [5, 50, 95])
            moments = {"mean": values.mean(), "deviation": values.std(ddof=1)}
            percentiles = {"p05": p05, "p50": p50, "p95": p95}
            context.add("monte_carlo", **point.names, figure=figure, **moments, **percentiles)
        if hours.max() > 0:
            counts, edges = np.histogram(hours, _BINS, (0, hours.max()))
            shares = counts / asked.draws
            context.add("histogram", **point.names, from_h=edges[:-1], to_h=edges[1:], share=shares)
    message = Message(
        "Monte Carlo: {draws:,} independent draws from the {distribution} distribution, with seed "
        "{seed}.",
        **asked.model_dump(),
    )
    context.assume("monte_carlo", message)
    fixed = (n for n in sorted(components.can_be_out) if not deviations[n].any())
    if names := few_names(equipment.names[number] for number in fixed):
        message = Message("With no deviation, these do not vary: {names}.", names=names)
        context.assume("monte_carlo", message)
