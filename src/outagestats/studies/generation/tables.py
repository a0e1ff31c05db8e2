"""The tables of a generation study."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from outagestats.common.quantities import DAYS_PER_YEAR, HOURS_PER_DAY, HOURS_PER_YEAR
from outagestats.common.tomlfile import SettingError
from outagestats.common.workspace import Workspace
from outagestats.studies.common import ratio
from outagestats.studies.designs import merit
from outagestats.studies.generation.expansion import MAX_NEW_UNITS, expand, present_value
from outagestats.studies.generation.file import DailyCycle, Expansion, GenerationFile
from outagestats.studies.generation.load import Line, Series, daily_cycle
from outagestats.studies.generation.outage_table import MAX_STATES, SAME_MW, Table, combine, rounded
from outagestats.studies.generation.plants import (
    Demand,
    Plant,
    read_demands,
    read_plants,
    refusing_large_tables,
)
from outagestats.studies.generation.risk import PEAK_STEPS, Period, peak_of, risk_by_state, risk_of
from outagestats.studies.study_file import Findings, or_nan, refusing_too_large

# Rows are listed down to this cumulative probability. The sums use them all.
LEAST_LISTED = 1e-15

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


def study_generation(
    study: GenerationFile,
    folder: Path,
    workspace: Workspace | None,
    on_progress: Callable[[str], None],
) -> Findings:
    findings = Findings(_COLUMNS)
    plants, demands = (
        read_plants(study, findings),
        list(read_demands(study, folder, workspace, findings)),
    )
    spread = study.peak_sd_share or 0
    for plant in plants:
        on_progress(f"Solving {plant.name}")
        periods = [plant.during(demand) for demand in demands]
        _add_outages(findings, plant, demands, periods, spread)
        if periods:
            _add_risk(findings, plant, demands, periods, study)
        else:
            findings.add("plants", plant=plant.name, installed_mw=plant.installed_mw)
        if study.rounding_step_mw:
            table = rounded(plant.outages, study.rounding_step_mw)
            findings.add("rounded_outages", plant=plant.name, **listed(table, out_mw=table.mw))
        if study.margins:
            _add_margins(findings, plant, study.margins)
        if study.expansion and plant is plants[0]:
            _add_expansion(findings, periods, spread, study.expansion)
    _add_doubts(findings, demands)
    return findings


def listed(table: Table, *, has_chances: bool = True, **columns: Any) -> dict[str, Any]:
    """The columns of a table's rows, down to LEAST_LISTED."""
    or_worse = table.cumulative_probability
    if has_chances:
        columns |= {"probability": table.probability, "or_worse": or_worse}
    return {name: values[or_worse >= LEAST_LISTED] for name, values in columns.items()}


def _frequencies(table: Table) -> dict[str, Any]:
    # The set of all states is never left, and so has no duration or cycle.
    per_year = np.r_[np.nan, table.cumulative_per_year[1:]]
    return {
        "frequency_per_year": table.frequency_per_year,
        "or_worse_per_year": table.cumulative_per_year,
        "or_worse_duration_h": HOURS_PER_YEAR * ratio(table.cumulative_probability, per_year),
        "or_worse_cycle_days": ratio(DAYS_PER_YEAR, per_year),
    }


def _add_outages(
    findings: Findings,
    plant: Plant,
    demands: Sequence[Demand],
    periods: Sequence[Period],
    spread: float,
) -> None:
    """The whole plant's table has no period."""
    whole = plant.outages
    if not demands or demands[0].name:
        columns = listed(whole, out_mw=whole.mw, available_mw=_left(plant.installed_mw, whole))
        findings.add("outages", plant=plant.name, **columns)
    for demand, period in zip(demands, periods, strict=True):
        table, (days, energy) = period.outages, risk_by_state(period, spread)
        available_mw = _left(period.installed_mw, table)
        columns = listed(
            table, out_mw=table.mw, available_mw=available_mw, lole_days=days, ens_mwh=energy
        )
        findings.add("outages", plant=plant.name, period=demand.name, **columns)
    if not np.isnan(whole.frequency_per_year).any():
        columns = listed(whole, has_chances=False, out_mw=whole.mw, **_frequencies(whole))
        findings.add("frequencies", plant=plant.name, **columns)


def _left(installed_mw: float, table: Table) -> Any:
    """To the watt, so that none left is 0 and not -1e-14."""
    return np.round(installed_mw - table.mw, 6) + 0.0


def _add_risk(
    findings: Findings,
    plant: Plant,
    demands: Sequence[Demand],
    periods: Sequence[Period],
    study: GenerationFile,
) -> None:
    spread, peak_mw = study.peak_sd_share or 0, peak_of(periods)
    risk = risk_of(periods, spread)
    findings.add(
        "plants",
        plant=plant.name,
        installed_mw=plant.installed_mw,
        peak_mw=peak_mw,
        **risk._asdict(),
        lole_h=np.nan if np.isnan(risk.ens_mwh) else HOURS_PER_DAY * risk.lole_days,
        relative_cost=or_nan(plant.relative_cost),
        merit=merit(or_nan(plant.relative_cost), risk.lole_days),
    )
    for demand, period in zip(demands, periods, strict=True) if study.periods else ():
        sizes = {"days": period.days, "installed_mw": period.installed_mw}
        own = {"peak_mw": period.load.peak_mw, **risk_of([period], spread)._asdict()}
        findings.add("periods", plant=plant.name, period=demand.name, **sizes, **own)
    for deviations, weight in PEAK_STEPS.items() if spread else ():
        factor = 1 + deviations * spread
        step = {"deviations": deviations, "peak_mw": factor * peak_mw, "weight": weight}
        days = risk_of(periods, load_factor=factor).lole_days
        findings.add("peak_steps", plant=plant.name, **step, lole_days=days)
    for other_mw in sorted({peak_mw, *(study.other_peaks_mw or peak_mw * _PEAK_SHARES)}):
        other = risk_of(periods, spread, other_mw / peak_mw)
        findings.add("peaks", plant=plant.name, peak_mw=other_mw, **other._asdict())


def _add_margins(findings: Findings, plant: Plant, cycle: DailyCycle) -> None:
    if np.isnan(plant.outages.frequency_per_year).any():
        fault = "every unit and transformer needs failures_per_year or repair_h for this"
        raise SettingError(("margins",), fault)
    peaks_mw, days = zip(*((peak.peak_mw, peak.days) for peak in cycle.peaks), strict=True)
    with refusing_large_tables():
        table = combine([plant.outages, daily_cycle(peaks_mw, days, cycle.peak_h, cycle.low_mw)])
    columns = _frequencies(table)
    margins = listed(table, margin_mw=_left(plant.installed_mw, table), **columns)
    findings.add("margins", plant=plant.name, **margins)
    [short] = np.nonzero(table.mw > plant.installed_mw + SAME_MW)
    findings.add(
        "shortfalls",
        plant=plant.name,
        probability=table.cumulative_probability[short[0]] if len(short) else 0.0,
        frequency_per_year=columns["or_worse_per_year"][short[0]] if len(short) else 0.0,
        duration_h=columns["or_worse_duration_h"][short[0]] if len(short) else np.nan,
    )


def _add_expansion(
    findings: Findings, periods: Sequence[Period], spread: float, asked: Expansion
) -> None:
    """Year 0 is today."""
    today_mw, growth = peak_of(periods), 1 + (asked.growth_per_year or 0)
    later_mw = asked.peaks_mw or [today_mw * growth**n for n in range(1, 1 + (asked.years or 0))]
    fault = (
        f"over {MAX_NEW_UNITS} of these would be needed, or a table of over {MAX_STATES:,} states"
    )
    for name, candidate in asked.candidates.items():
        unit = candidate.as_unit(candidate.capacity_mw)
        with refusing_too_large(("expansion", "candidates", name), fault):
            years = list(
                expand(periods, spread, [today_mw, *later_mw], unit, asked.lole_limit_days)
            )
        count, total_usd = sum(year.units_added for year in years), 0.0
        for number, year in enumerate(years):
            cost_usd = year.units_added * unit.capacity_mw * candidate.cost_usd_per_mw
            usd = present_value(cost_usd, number, asked.fixed_charge_rate, asked.interest_rate)
            findings.add(
                "expansion", candidate=name, year=number, **year._asdict(), present_value_usd=usd
            )
            total_usd += usd
        sizes = {"units_added": count, "added_mw": count * unit.capacity_mw}
        findings.add("expansion_plans", candidate=name, **sizes, present_value_usd=total_usd)
    findings.assume("expansion", "New units need no maintenance, and their charges run for ever.")


def _add_doubts(findings: Findings, demands: Sequence[Demand]) -> None:
    findings.assume("generation", "Units fail independently, and give all their MW or none.")
    loads, days = [demand.load for demand in demands], sum(demand.days for demand in demands)
    if any(isinstance(load, Line) for load in loads):
        findings.assume("load", "Hours and energy take the load line as that of every hour.")
    if any(isinstance(load, Series) and not load.is_hourly for load in loads):
        findings.assume("load", "Daily peaks give days with a shortfall, but no hours or energy.")
    if demands and days < DAYS_PER_YEAR:
        findings.warn("part_year", f"The expectations are for {days:g} days, not for a whole year.")
