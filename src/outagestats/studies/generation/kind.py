"""Solves a generation study, and fills its tables."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from outagestats.common.quantities import DAYS_PER_YEAR, HOURS_PER_DAY, HOURS_PER_YEAR
from outagestats.language import Message, Progress
from outagestats.studies.checks import refusing_too_large
from outagestats.studies.context import StudyContext
from outagestats.studies.formulas import merit, or_nan, ratio
from outagestats.studies.generation.display import GenerationDisplay
from outagestats.studies.generation.expansion import MAX_NEW_UNITS, expand, present_value
from outagestats.studies.generation.file import DailyCycle, Expansion, GenerationFile
from outagestats.studies.generation.load import LoadLine, LoadSeries
from outagestats.studies.generation.outage_table import MAX_STATES, SAME_MW, StateTable, rounded
from outagestats.studies.generation.plants import PeriodLoad, Plant, read_loads, read_plants
from outagestats.studies.generation.risk import PEAK_STEPS, Period, peak_of, risk_by_state, risk_of
from outagestats.studies.kinds import Kind

# Rows are listed down to this cumulative probability. The sums use them all.
_LEAST_LISTED = 1e-15

_FREQUENCIES = "frequency_per_year or_worse_per_year or_worse_duration_h or_worse_cycle_days"
_COLUMNS = {
    "plants": "plant installed_mw peak_mw lole_days lole_h ens_mwh relative_cost merit",
    "periods": "plant period days installed_mw peak_mw lole_days ens_mwh",
    "peak_steps": "plant deviations peak_mw weight lole_days",
    "peaks": "plant peak_mw lole_days ens_mwh",
    "expansion_plans": "candidate units_added added_mw present_value_usd",
    "expansion": "candidate year peak_mw lole_before_days units_added lole_days present_value_usd",
    "shortfalls": "plant probability frequency_per_year duration_h",
    "outages": "plant period out_mw available_mw probability or_worse lole_days ens_mwh",
    "rounded_outages": "plant out_mw probability or_worse",
    "frequencies": f"plant out_mw {_FREQUENCIES}",
    "margins": f"plant margin_mw probability or_worse {_FREQUENCIES}",
}
_PEAK_SHARES = np.arange(80, 121, 5) / 100


def _solve(study: GenerationFile, context: StudyContext) -> None:
    plants, loads = read_plants(study, context), list(read_loads(study, context))
    peak_sd_share = study.peak_sd_share or 0
    for plant in plants:
        context.on_progress(Progress("Solving {name}", name=plant.name))
        periods = [plant.during(load) for load in loads]
        _add_outages(context, plant, periods, peak_sd_share)
        if periods:
            _add_risk(context, plant, periods, study)
        else:
            context.add("plants", plant=plant.name, installed_mw=plant.installed_mw)
        if study.rounding_step_mw:
            table = rounded(plant.outages, study.rounding_step_mw)
            columns = state_columns(table, out_mw=table.mw)
            context.add("rounded_outages", plant=plant.name, **columns)
        if study.margins:
            _add_margins(context, plant, study.margins)
        if study.expansion and plant is plants[0]:
            _add_expansion(context, periods, peak_sd_share, study.expansion)
    _add_assumptions(context, loads)


def state_columns(table: StateTable, *, has_chances: bool = True, **columns: Any) -> dict[str, Any]:
    """Return columns of a table's states, without those too rare to list."""
    or_worse = table.cumulative_probability
    if has_chances:
        columns |= {"probability": table.probability, "or_worse": or_worse}
    return {name: values[or_worse >= _LEAST_LISTED] for name, values in columns.items()}


def _frequencies(table: StateTable) -> dict[str, Any]:
    # The set of all states is never left, and so has no duration or cycle.
    per_year = np.r_[np.nan, table.cumulative_per_year[1:]]
    return {
        "frequency_per_year": table.frequency_per_year,
        "or_worse_per_year": table.cumulative_per_year,
        "or_worse_duration_h": HOURS_PER_YEAR * ratio(table.cumulative_probability, per_year),
        "or_worse_cycle_days": ratio(DAYS_PER_YEAR, per_year),
    }


def _add_outages(
    context: StudyContext, plant: Plant, periods: Sequence[Period], peak_sd_share: float
) -> None:
    """Add the outage table of each period, and that of the whole plant, which has no period."""
    whole = plant.outages
    if not periods or periods[0].name:
        available_mw = _available_mw(plant.installed_mw, whole)
        columns = state_columns(whole, out_mw=whole.mw, available_mw=available_mw)
        context.add("outages", plant=plant.name, **columns)
    for period in periods:
        table, (days, energy) = period.outages, risk_by_state(period, peak_sd_share)
        available_mw = _available_mw(period.installed_mw, table)
        columns = state_columns(
            table, out_mw=table.mw, available_mw=available_mw, lole_days=days, ens_mwh=energy
        )
        context.add("outages", plant=plant.name, period=period.name, **columns)
    if not np.isnan(whole.frequency_per_year).any():
        columns = state_columns(whole, has_chances=False, out_mw=whole.mw, **_frequencies(whole))
        context.add("frequencies", plant=plant.name, **columns)


def _available_mw(installed_mw: float, table: StateTable) -> Any:
    """Return the MW left in each state, to the watt, so that none left is 0 and not -1e-14."""
    return np.round(installed_mw - table.mw, 6) + 0.0


def _add_risk(
    context: StudyContext, plant: Plant, periods: Sequence[Period], study: GenerationFile
) -> None:
    peak_sd_share, peak_mw = study.peak_sd_share or 0, peak_of(periods)
    risk = risk_of(periods, peak_sd_share)
    context.add(
        "plants",
        plant=plant.name,
        installed_mw=plant.installed_mw,
        peak_mw=peak_mw,
        **risk._asdict(),
        lole_h=np.nan if np.isnan(risk.ens_mwh) else HOURS_PER_DAY * risk.lole_days,
        relative_cost=or_nan(plant.relative_cost),
        merit=merit(or_nan(plant.relative_cost), risk.lole_days),
    )
    for period in periods if study.periods else ():
        sizes = {"days": period.days, "installed_mw": period.installed_mw}
        own = {"peak_mw": period.load.peak_mw, **risk_of([period], peak_sd_share)._asdict()}
        context.add("periods", plant=plant.name, period=period.name, **sizes, **own)
    for deviations, weight in PEAK_STEPS.items() if peak_sd_share else ():
        factor = 1 + deviations * peak_sd_share
        step = {"deviations": deviations, "peak_mw": factor * peak_mw, "weight": weight}
        days = risk_of(periods, load_factor=factor).lole_days
        context.add("peak_steps", plant=plant.name, **step, lole_days=days)
    for other_mw in sorted({peak_mw, *(study.other_peaks_mw or peak_mw * _PEAK_SHARES)}):
        other = risk_of(periods, peak_sd_share, other_mw / peak_mw)
        context.add("peaks", plant=plant.name, peak_mw=other_mw, **other._asdict())


def _add_margins(context: StudyContext, plant: Plant, cycle: DailyCycle) -> None:
    table = plant.outages_with_load(cycle)
    columns = _frequencies(table)
    margins = state_columns(table, margin_mw=_available_mw(plant.installed_mw, table), **columns)
    context.add("margins", plant=plant.name, **margins)
    [short] = np.nonzero(table.mw > plant.installed_mw + SAME_MW)
    context.add(
        "shortfalls",
        plant=plant.name,
        probability=table.cumulative_probability[short[0]] if len(short) else 0.0,
        frequency_per_year=columns["or_worse_per_year"][short[0]] if len(short) else 0.0,
        duration_h=columns["or_worse_duration_h"][short[0]] if len(short) else np.nan,
    )


def _add_expansion(
    context: StudyContext, periods: Sequence[Period], peak_sd_share: float, asked: Expansion
) -> None:
    """Add the plan of each candidate unit. Year 0 is today."""
    today_mw, growth = peak_of(periods), 1 + (asked.growth_per_year or 0)
    later_mw = asked.peaks_mw or [today_mw * growth**n for n in range(1, 1 + (asked.years or 0))]
    peaks_mw = [today_mw, *later_mw]
    problem = Message(
        "over {units} of these would be needed, or a table of over {states:,} states",
        units=MAX_NEW_UNITS,
        states=MAX_STATES,
    )
    for name, candidate in asked.candidates.items():
        unit = candidate.as_unit(candidate.capacity_mw)
        with refusing_too_large(("expansion", "candidates", name), problem):
            years = list(expand(periods, peak_sd_share, peaks_mw, unit, asked.lole_limit_days))
        count, total_usd = sum(year.units_added for year in years), 0.0
        for number, year in enumerate(years):
            cost_usd = year.units_added * unit.capacity_mw * candidate.cost_usd_per_mw
            usd = present_value(cost_usd, number, asked.fixed_charge_rate, asked.interest_rate)
            context.add(
                "expansion", candidate=name, year=number, **year._asdict(), present_value_usd=usd
            )
            total_usd += usd
        sizes = {"units_added": count, "added_mw": count * unit.capacity_mw}
        context.add("expansion_plans", candidate=name, **sizes, present_value_usd=total_usd)
    message = Message("New units need no maintenance, and their charges run for ever.")
    context.assume("expansion", message)


def _add_assumptions(context: StudyContext, loads: Sequence[PeriodLoad]) -> None:
    message = Message("Units fail independently, and give all their MW or none.")
    context.assume("generation", message)
    models, days = [load.model for load in loads], sum(load.days for load in loads)
    if any(isinstance(model, LoadLine) for model in models):
        message = Message("Hours and energy take the load line as that of every hour.")
        context.assume("load", message)
    if any(isinstance(model, LoadSeries) and not model.is_hourly for model in models):
        message = Message("Daily peaks give days with a shortfall, but no hours or energy.")
        context.assume("load", message)
    if loads and days < DAYS_PER_YEAR:
        message = Message(
            "The expectations are for {days:g} days, not for a whole year.", days=days
        )
        context.warn("part_year", message)


KIND = Kind(GenerationFile, _solve, _COLUMNS, GenerationDisplay, position=4)
