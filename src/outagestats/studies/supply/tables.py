"""Runs a supply study, and says what it assumed."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from outagestats.common.tomlfile import SettingError
from outagestats.common.workspace import Workspace
from outagestats.studies.rates import LOGGED_COLUMNS, RateBook
from outagestats.studies.study_file import Findings, check_known, refusing_too_large, some_of
from outagestats.studies.supply import budget, outages
from outagestats.studies.supply.cut_tables import Load, add_cuts
from outagestats.studies.supply.cuts import MAX_CUTS
from outagestats.studies.supply.exact_tables import add_exact
from outagestats.studies.supply.file import Equipment, SupplyFile, read_equipment
from outagestats.studies.supply.layouts import read_load_points
from outagestats.studies.supply.monte_carlo_tables import add_monte_carlo

MAX_OPERATIONS = 2_000_000_000

_COLUMNS = {
    "loads": "layout load failures_per_year duration_h outage_h availability cuts",
    "exact": "layout load failures_per_year duration_h outage_h availability mean_up_years",
    "bounds": "layout load least_outage_h most_outage_h",
    "causes": "layout load cause failures_per_year duration_h outage_h",
    "cuts": "layout load components order failures_per_year duration_h outage_h share",
    "budgets": "layout load outage_h target_h repair_factor allowed_duration_h",
    "interruption_days": "layout load daily_chance days_per_year",
    "counts": "layout load years expected count probability or_more",
    "monte_carlo": "layout load figure mean deviation p05 p50 p95",
    "histogram": "layout load from_h to_h share",
    "logged_rates": LOGGED_COLUMNS,
}


def study_supply(
    study: SupplyFile,
    _folder: Path,
    workspace: Workspace | None,
    on_progress: Callable[[str], None],
) -> Findings:
    findings = Findings(_COLUMNS)
    equipment = read_equipment(study, RateBook(workspace, study.scenario, findings))
    points = read_load_points(study, equipment, findings)
    for name in study.outage_targets_h:
        check_known(("outage_targets_h", name), name, {point.name for point in points}, "load")
    # The layouts of one load come together.
    order = list(dict.fromkeys(point.name for point in points))
    loads = []
    for point in sorted(points, key=lambda point: order.index(point.name)):
        on_progress(f"Finding the cuts of {point.name}")
        fault = (
            f"'{point.name}' is too large to search to order {study.max_order}, or has over "
            f"{MAX_CUTS:,} cuts: give a lower max_order"
        )
        with refusing_too_large(("max_order",), fault):
            loads.append(Load(point, point.supply.minimal_cuts(study.max_order)))
    _check_work(study, loads, equipment)

    for load in loads:
        on_progress(f"Solving {load.point.name}")
        add_cuts(findings, load, equipment, study)
    add_exact(findings, loads, equipment, study, on_progress)
    if study.monte_carlo:
        add_monte_carlo(findings, loads, equipment, study, study.monte_carlo)
    _add_doubts(findings, loads, equipment, study)
    return findings


def _check_work(study: SupplyFile, loads: Sequence[Load], equipment: Equipment) -> None:
    times = 1 + budget.EVALUATIONS * bool(study.outage_targets_h)
    times += study.monte_carlo.draws if study.monte_carlo else 0
    operations = times * sum(outages.work(load.cuts, equipment.weather) for load in loads)
    if operations > MAX_OPERATIONS:
        raise SettingError(
            ("monte_carlo", "draws") if study.monte_carlo else ("max_order",),
            f"this takes {operations:,} operations, and the limit is {MAX_OPERATIONS:,}: "
            "give fewer draws or loads, or a lower max_order",
        )


def _add_doubts(
    findings: Findings, loads: Sequence[Load], equipment: Equipment, study: SupplyFile
) -> None:
    names, components, weather = equipment
    findings.assume(
        "supply",
        f"Cuts go up to order {study.max_order}. Any one path carries the whole load. Failures "
        "are independent, and each takes out only its own component.",
    )
    if study.average_interruption_rate and (weather or components.maintenance_per_year.any()):
        findings.assume(
            "supply", "The average interruption rate leaves out maintenance and weather."
        )
    if uncut := some_of(load.point.name for load in loads if not load.cuts):
        findings.warn(
            "no_cuts", f"These have no cut up to max_order, and so no figures by cuts: {uncut}."
        )
    used = {number for load in loads for number in load.point.supply.components}
    if untimed := some_of(names[n] for n in sorted(used) if np.isnan(components.repair_h[n])):
        findings.assume(
            "untimed", f"With no rate or no repair time, these leave figures unknown: {untimed}."
        )
    if weather and (components.adverse_share == weather.adverse_time_share).all():
        findings.warn(
            "no_storms", "No component fails more in adverse weather: give adverse_share."
        )
    logged = (
        n for n, given in study.components.items() if given.equipment_class and not given.repair_h
    )
    if restored := some_of(logged):
        findings.assume(
            "logged_repairs",
            f"The log times the return of supply, which can be well before repair: {restored}.",
        )
    has_spread = (
        given.failures_sd_per_year or given.repair_sd_h for given in study.components.values()
    )
    if any(has_spread) and not study.monte_carlo:
        findings.assume(
            "monte_carlo", "With no [monte_carlo] section, the deviations are not used."
        )
