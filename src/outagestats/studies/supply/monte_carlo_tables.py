"""The Monte Carlo tables of a supply study."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from outagestats.common.tomlfile import SettingError
from outagestats.language import Message
from outagestats.studies.context import StudyContext
from outagestats.studies.keys import few_names
from outagestats.studies.supply.cut_tables import availability_of
from outagestats.studies.supply.file import Equipment, MonteCarlo, SupplyFile
from outagestats.studies.supply.layouts import LoadPoint
from outagestats.studies.supply.uncertainty import draw, simulate

_BINS = 40


def add_monte_carlo(
    context: StudyContext,
    points: Sequence[LoadPoint],
    equipment: Equipment,
    study: SupplyFile,
    asked: MonteCarlo,
) -> None:
    """Add each load point's percentiles and histogram. Every layout gets the same draws."""
    components, rng = equipment.components, np.random.default_rng(asked.seed)
    deviations = np.array(
        [(c.failures_sd_per_year or 0, c.repair_sd_h or 0) for c in study.components.values()],
        float,
    )
    if not deviations.any():
        raise SettingError(
            ("monte_carlo",), Message("give some component failures_sd_per_year or repair_sd_h")
        )
    rates, times = (
        draw(means, spread, asked.draws, asked.distribution, rng)
        for means, spread in zip(
            (components.failures_per_year, components.repair_h), deviations.T, strict=True
        )
    )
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
            low, median, high = np.percentile(values, [5, 50, 95])
            summary = {"mean": values.mean(), "deviation": values.std(ddof=1)}
            context.add(
                "monte_carlo",
                **point.names,
                figure=figure,
                **summary,
                p05=low,
                p50=median,
                p95=high,
            )
        if hours.max() > 0:
            counts, edges = np.histogram(hours, _BINS, (0, hours.max()))
            shares = counts / asked.draws
            context.add("histogram", **point.names, from_h=edges[:-1], to_h=edges[1:], share=shares)
    context.assume(
        "monte_carlo",
        Message(
            "Monte Carlo: {draws:,} independent draws from the {distribution} distribution, with "
            "seed {seed}.",
            **asked.model_dump(),
        ),
    )
    fixed = (n for n in sorted(components.can_be_out) if not deviations[n].any())
    if names := few_names(equipment.names[number] for number in fixed):
        message = Message("With no deviation, these do not vary: {names}.", names=names)
        context.assume("monte_carlo", message)
