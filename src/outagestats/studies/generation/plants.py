"""Makes the plants, their outage tables and the loads of a generation study."""

from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from outagestats.common.quantities import HOURS_PER_DAY
from outagestats.common.tomlfile import Key, SettingError
from outagestats.language import Message
from outagestats.settings import read_settings
from outagestats.studies.checks import check_distinct, check_known, few_names, refusing_too_large
from outagestats.studies.context import StudyContext
from outagestats.studies.generation.file import (
    LEAP_YEAR_DAYS,
    MAX_UNITS,
    DailyCycle,
    GenerationFile,
    Load,
    OutageRates,
    Units,
)
from outagestats.studies.generation.load import LoadLine, LoadSeries, daily_cycle
from outagestats.studies.generation.outage_table import (
    MAX_STATES,
    StateTable,
    behind_transformer,
    combine,
)
from outagestats.studies.generation.risk import Period


class PeriodLoad(NamedTuple):
    """The load of a period. The one period of a [load] section has no name."""

    name: str | None
    days: float
    model: LoadLine | LoadSeries
    in_maintenance: Mapping[str, int]


@dataclass(frozen=True)
class Plant:
    """The base plant or an alternative: its generating units and their transformers."""

    name: str
    relative_cost: float | None
    units: Mapping[str, Units]
    transformers: Mapping[str, OutageRates]

    @property
    def installed_mw(self) -> float:
        """The capacity of all its units."""
        return sum(units.count * units.capacity_mw for units in self.units.values())

    @cached_property
    def outages(self) -> StateTable:
        """Its capacity outage table, with no unit in maintenance."""
        groups: dict[str | None, list[Units]] = {}
        for units in self.units.values():
            groups.setdefault(units.transformer, []).extend([units] * units.count)
        tables = []
        with refusing_large_tables():
            for name, group in groups.items():
                each = [units.as_unit(units.capacity_mw) for units in group]
                if name:
                    tables.append(behind_transformer(each, self.transformers[name].as_unit(0)))
                else:
                    tables += [unit.table for unit in each]
            return combine(tables)

    def outages_with_load(self, cycle: DailyCycle) -> StateTable:
        """Return the states of the MW out plus the load, which give the margins."""
        if np.isnan(self.outages.frequency_per_year).any():
            problem = Message(
                "every unit and transformer needs failures_per_year or repair_h for this"
            )
            raise SettingError(("margins",), problem)
        peaks_mw, days = zip(*((peak.peak_mw, peak.days) for peak in cycle.peaks), strict=True)
        with refusing_large_tables():
            return combine([self.outages, daily_cycle(peaks_mw, days, cycle.peak_h, cycle.low_mw)])

    def during(self, load: PeriodLoad) -> Period:
        """Return the plant in a period, whose maintenance may name another plant's units too."""
        plant = self
        if load.in_maintenance.keys() & self.units.keys():
            left = {}
            for name, units in self.units.items():
                count = units.count - load.in_maintenance.get(name, 0)
                left[name] = units.model_copy(update={"count": count})
            plant = Plant(self.name, None, left, self.transformers)
        return Period(load.name, load.days, load.model, plant.installed_mw, plant.outages)


def refusing_large_tables() -> AbstractContextManager[None]:
    """Turn an outage table with too many states into a refusal."""
    problem = Message(
        "a table may have up to {count:,} states: give the MW fewer decimals", count=MAX_STATES
    )
    return refusing_too_large(("units",), problem)


def check_unit_count(key: Key, count: int) -> None:
    """Refuse a plant with too many units."""
    if count > MAX_UNITS:
        raise SettingError(key, Message("a plant may have up to {count:,} units", count=MAX_UNITS))


def read_plants(study: GenerationFile, context: StudyContext) -> list[Plant]:
    """Return the base plant and then its alternatives, after checking their names."""
    named: list[tuple[Key, str]] = [(("name",), study.name)]
    plants = [Plant(study.name, study.relative_cost, study.units, study.transformers)]
    _check_units(("units",), study.units, plants[0])
    for position, other in enumerate(study.alternatives):
        key = ("alternatives", position)
        for number, name in enumerate(other.without):
            check_known((*key, "without", number), name, study.units, "unit")
        kept = {name: units for name, units in study.units.items() if name not in other.without}
        plant = Plant(other.name, other.relative_cost, kept | other.units, study.transformers)
        _check_units((*key, "units"), other.units, plant)
        plants.append(plant)
        named.append(((*key, "name"), other.name))
    check_distinct(named)
    used = {units.transformer for plant in plants for units in plant.units.values()}
    if idle := few_names(name for name in study.transformers if name not in used):
        message = Message(
            "No unit names these transformers, so they count for nothing: {names}.", names=idle
        )
        context.warn("idle", message)
    for position, period in enumerate(study.periods or ()):
        for name, count in period.in_maintenance.items():
            place = ("periods", position, "in_maintenance", name)
            check_known(place, name, {unit for plant in plants for unit in plant.units}, "unit")
            for plant in plants:
                if name in plant.units and count > plant.units[name].count:
                    problem = Message("'{name}' has fewer of them", name=plant.name)
                    raise SettingError(place, problem)
    return plants


def read_loads(study: GenerationFile, context: StudyContext) -> Iterator[PeriodLoad]:
    """Yield the load of each period, or the one load of the whole study."""
    if study.load:
        yield PeriodLoad(None, study.load.days, _read_load(("load",), study.load, context), {})
    periods = study.periods or []
    check_distinct((("periods", n, "name"), period.name) for n, period in enumerate(periods))
    if (days := sum(period.days for period in periods)) > LEAP_YEAR_DAYS:
        problem = Message("their days add up to {days:g}, which is over a year", days=days)
        raise SettingError(("periods",), problem, shows_value=False)
    for position, period in enumerate(periods):
        load = _read_load(("periods", position), period, context)
        yield PeriodLoad(period.name, period.days, load, period.in_maintenance)


def _check_units(key: Key, written: Mapping[str, Units], plant: Plant) -> None:
    check_unit_count(key, sum(units.count for units in plant.units.values()))
    for name, units in written.items():
        if units.transformer:
            place = (*key, name, "transformer")
            check_known(place, units.transformer, plant.transformers, "transformer")


def _read_load(key: Key, given: Load, context: StudyContext) -> LoadLine | LoadSeries:
    if given.peak_mw:
        return LoadLine(given.peak_mw, given.peak_mw * (given.minimum_share or 0))
    loads_mw = given.hourly_mw or given.daily_peaks_mw or []
    if file := given.hourly_file or given.daily_peaks_file:
        # Imported here, as the reader of tables takes longer to load than most studies to run.
        from outagestats.ingest.side_tables import read_named_table

        layouts = read_settings(context.workspace).layouts
        remedy = Message("Give a load for every hour, or for every day.")
        table = read_named_table(context.folder / file, "load_series", layouts, remedy=remedy)
        loads_mw = table.rows["load_mw"].tolist()
        for note in table.notes:
            context.assume("load_table", note.message)
    is_hourly = bool(given.hourly_mw or given.hourly_file)
    # This also finds numbers pasted with decimal commas, each of which makes two.
    if len(loads_mw) != (needed := given.days * (HOURS_PER_DAY if is_hourly else 1)):
        # The days are quoted as the file has them, with a decimal point in either language.
        problem = Message(
            "it has {count:,} loads, and days = {days} needs {needed:,g}",
            count=len(loads_mw),
            days=f"{given.days:g}",
            needed=needed,
        )
        raise SettingError(key, problem)
    if not any(loads_mw):
        raise SettingError(key, Message("its loads are all 0"))
    return LoadSeries(np.array(loads_mw, float), is_hourly)
