"""The Monte Carlo tables of a supply study."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from outagestats.common.tomlfile import SettingError
from outagestats.studies.study_file import Findings, some_of
from outagestats.studies.supply.cut_tables import Load, availability_of
from outagestats.studies.supply.file import Equipment, MonteCarlo, SupplyFile
from outagestats.studies.supply.uncertainty import draw, simulate

_BINS = 40


def add_monte_carlo(
    findings: Findings,
    loads: Sequence[Load],
    equipment: Equipment,
    study: SupplyFile,
    asked: MonteCarlo,
) -> None:
    """Every layout meets the same draws."""
    components, rng = equipment.components, np.random.default_rng(asked.seed)
    deviations = np.array(
        [(c.failures_sd_per_year or 0, c.repair_sd_h or 0) for c in study.components.values()],
        float,
    )
    if not deviations.any():
        raise SettingError(
            ("monte_carlo",), "give some component failures_sd_per_year or repair_sd_h"
        )
    rates, times = (
        draw(means, spread, asked.draws, asked.distribution, rng)
        for means, spread in zip(
            (components.failures_per_year, components.repair_h), deviations.T, strict=True
        )
    )
    drawn = replace(components, failures_per_year=rates, repair_h=times)
    for load in loads:
        if not load.cuts:
            continue
        per_year, hours = simulate(load.cuts, drawn, equipment.weather)
        figures = {
            "failures_per_year": per_year,
            "outage_h": hours,
            "availability": availability_of(hours),
        }
        for figure, values in figures.items():
            low, median, high = np.percentile(values, [5, 50, 95])
            summary = {"mean": values.mean(), "deviation": values.std(ddof=1)}
            findings.add(
                "monte_carlo", **load.names, figure=figure, **summary, p05=low, p50=median, p95=high
            )
        if hours.max() > 0:
            counts, edges = np.histogram(hours, _BINS, (0, hours.max()))
            shares = counts / asked.draws
            findings.add("histogram", **load.names, from_h=edges[:-1], to_h=edges[1:], share=shares)
    findings.assume(
        "monte_carlo",
        f"Monte Carlo: {asked.draws:,} independent draws from the {asked.distribution} "
        f"distribution, with seed {asked.seed}.",
    )
    fixed = (n for n in sorted(components.can_be_out) if not deviations[n].any())
    if names := some_of(equipment.names[number] for number in fixed):
        findings.assume("monte_carlo", f"With no deviation, these do not vary: {names}.")
