"""Solves a supply study, and says what it assumed."""

from collections.abc import Sequence

import numpy as np

from outagestats.common.tomlfile import SettingError
from outagestats.language import Message, Progress
from outagestats.studies.checks import check_known, few_names, refusing_too_large
from outagestats.studies.context import StudyContext
from outagestats.studies.kinds import Kind
from outagestats.studies.rates import LOGGED_COLUMNS, RateLookup
from outagestats.studies.supply import budget, outages
from outagestats.studies.supply.cut_tables import add_cuts
from outagestats.studies.supply.cuts import MAX_CUTS
from outagestats.studies.supply.display import SupplyDisplay
from outagestats.studies.supply.exact_tables import add_exact
from outagestats.studies.supply.file import Equipment, SupplyFile, read_equipment
from outagestats.studies.supply.layouts import LoadPoint, read_load_points
from outagestats.studies.supply.monte_carlo_tables import add_monte_carlo

_MAX_OPERATIONS = 2_000_000_000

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


def _solve(study: SupplyFile, context: StudyContext) -> None:
    equipment = read_equipment(study, RateLookup(context, study.scenario))
    points = read_load_points(study, equipment, context)
    for name in study.outage_targets_h:
        check_known(("outage_targets_h", name), name, {point.name for point in points}, "load")
    # The layouts of one load point come together.
    order = list(dict.fromkeys(point.name for point in points))
    points.sort(key=lambda point: order.index(point.name))
    points = [_with_cuts(context, point, study.max_order) for point in points]
    _check_operations(study, points, equipment)

    for point in points:
        context.on_progress(Progress("Solving {name}", name=point.name))
        add_cuts(context, point, equipment, study)
    add_exact(context, points, equipment, study)
    add_monte_carlo(context, points, equipment, study)
    _add_assumptions(context, points, equipment, study)


def _with_cuts(context: StudyContext, point: LoadPoint, max_order: int) -> LoadPoint:
    context.on_progress(Progress("Finding the cuts of {name}", name=point.name))
    problem = Message(
        "'{name}' is too large to search to order {order}, or has over {count:,} cuts: give a "
        "lower max_order",
        name=point.name,
        order=max_order,
        count=MAX_CUTS,
    )
    with refusing_too_large(("max_order",), problem):
        return point._replace(cuts=point.supply.minimal_cuts(max_order))


def _check_operations(study: SupplyFile, points: Sequence[LoadPoint], equipment: Equipment) -> None:
    times = 1 + budget.EVALUATIONS * bool(study.outage_targets_h)
    times += study.monte_carlo.draws if study.monte_carlo else 0
    once = sum(outages.operation_count(point.cuts, equipment.weather) for point in points)
    if (operations := times * once) > _MAX_OPERATIONS:
        problem = Message(
            "this takes {operations:,} operations, and the limit is {limit:,}: give fewer draws "
            "or loads, or a lower max_order",
            operations=operations,
            limit=_MAX_OPERATIONS,
        )
        key = ("monte_carlo", "draws") if study.monte_carlo else ("max_order",)
        raise SettingError(key, problem)


def _add_assumptions(
    context: StudyContext, points: Sequence[LoadPoint], equipment: Equipment, study: SupplyFile
) -> None:
    names, components, weather = equipment
    message = Message(
        "Cuts go up to order {order}. Any one path carries the whole load. Failures are "
        "independent, and each takes out only its own component.",
        order=study.max_order,
    )
    context.assume("supply", message)
    if study.average_interruption_rate and (weather or components.maintenance_per_year.any()):
        message = Message("The average interruption rate leaves out maintenance and weather.")
        context.assume("supply", message)
    if uncut := few_names(point.name for point in points if not point.cuts):
        message = Message(
            "These have no cut up to max_order, and so no figures by cuts: {names}.", names=uncut
        )
        context.warn("no_cuts", message)
    used = {number for point in points for number in point.supply.components}
    if untimed := few_names(names[n] for n in sorted(used) if np.isnan(components.repair_h[n])):
        message = Message(
            "With no rate or no repair time, these leave figures unknown: {names}.", names=untimed
        )
        context.assume("untimed", message)
    if weather and (components.adverse_share == weather.adverse_time_share).all():
        message = Message("No component fails more in adverse weather: give adverse_share.")
        context.warn("no_storms", message)
    given = study.components
    logged = (name for name, own in given.items() if own.equipment_class and not own.repair_h)
    if restored := few_names(logged):
        message = Message(
            "The log times the return of supply, which can be well before repair: {names}.",
            names=restored,
        )
        context.assume("logged_repairs", message)
    has_spread = any(own.failures_sd_per_year or own.repair_sd_h for own in given.values())
    if has_spread and not study.monte_carlo:
        message = Message("With no [monte_carlo] section, the deviations are not used.")
        context.assume("monte_carlo", message)


KIND = Kind(SupplyFile, _solve, _COLUMNS, SupplyDisplay, position=1)
