"""Makes the plants, their outage tables and the loads of a generation study."""

from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from outagestats.common.quantities import HOURS_PER_DAY
from outagestats.common.tomlfile import Key, SettingError
from outagestats.common.workspace import Workspace
from outagestats.settings import read_settings
from outagestats.studies.generation.file import (
    LEAP_YEAR_DAYS,
    MAX_UNITS,
    Fallible,
    GenerationFile,
    Load,
    Units,
)
from outagestats.studies.generation.load import Line, Series
from outagestats.studies.generation.outage_table import (
    MAX_STATES,
    Table,
    behind_transformer,
    combine,
)
from outagestats.studies.generation.risk import Period
from outagestats.studies.study_file import (
    Findings,
    check_distinct,
    check_known,
    refusing_too_large,
    some_of,
)


class Demand(NamedTuple):
    """The load of a period. The one period of a [load] section has no name."""

    name: str | None
    days: float
    load: Line | Series
    in_maintenance: Mapping[str, int]


@dataclass(frozen=True)
class Plant:
    name: str
    relative_cost: float | None
    units: Mapping[str, Units]
    transformers: Mapping[str, Fallible]

    @property
    def installed_mw(self) -> float:
        return sum(units.count * units.capacity_mw for units in self.units.values())

    @cached_property
    def outages(self) -> Table:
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

    def during(self, demand: Demand) -> Period:
        """Maintenance may name units that only another alternative has."""
        plant = self
        if demand.in_maintenance.keys() & self.units.keys():
            left = {
                name: units.model_copy(
                    update={"count": units.count - demand.in_maintenance.get(name, 0)}
                )
                for name, units in self.units.items()
            }
            plant = Plant(self.name, None, left, self.transformers)
        return Period(demand.days, demand.load, plant.installed_mw, plant.outages)


def refusing_large_tables() -> AbstractContextManager[None]:
    return refusing_too_large(
        ("units",), f"a table may have up to {MAX_STATES:,} states: give the MW fewer decimals"
    )


def check_unit_count(key: Key, count: int) -> None:
    if count > MAX_UNITS:
        raise SettingError(key, f"a plant may have up to {MAX_UNITS:,} units")


def read_plants(study: GenerationFile, findings: Findings) -> list[Plant]:
    named: list[tuple[Key, str]] = [(("name",), study.name)]
    plants = [Plant(study.name, study.relative_cost, study.units, study.transformers)]
    _check_units(("units",), study.units, plants[0])
    for position, other in enumerate(study.alternatives):
        key = ("alternatives", position)
        for number, name in enumerate(other.without):
            check_known((*key, "without", number), name, study.units, "unit")
        kept = {name: units for name, units in study.units.items() if name not in other.without}
        plants.append(
            Plant(other.name, other.relative_cost, kept | other.units, study.transformers)
        )
        _check_units((*key, "units"), other.units, plants[-1])
        named.append(((*key, "name"), other.name))
    check_distinct(named)
    used = {units.transformer for plant in plants for units in plant.units.values()}
    if idle := some_of(name for name in study.transformers if name not in used):
        findings.warn(
            "idle", f"No unit names these transformers, so they count for nothing: {idle}."
        )
    for position, period in enumerate(study.periods or ()):
        for name, count in period.in_maintenance.items():
            place = ("periods", position, "in_maintenance", name)
            check_known(place, name, {unit for plant in plants for unit in plant.units}, "unit")
            for plant in plants:
                if name in plant.units and count > plant.units[name].count:
                    raise SettingError(place, f"'{plant.name}' has fewer of them")
    return plants


def read_demands(
    study: GenerationFile, folder: Path, workspace: Workspace | None, findings: Findings
) -> Iterator[Demand]:
    if study.load:
        yield Demand(
            None,
            study.load.days,
            _read_load(("load",), study.load, folder, workspace, findings),
            {},
        )
    periods = study.periods or []
    check_distinct((("periods", n, "name"), period.name) for n, period in enumerate(periods))
    if (days := sum(period.days for period in periods)) > LEAP_YEAR_DAYS:
        fault = f"their days add up to {days:g}, which is over a year"
        raise SettingError(("periods",), fault, shows_value=False)
    for position, period in enumerate(periods):
        load = _read_load(("periods", position), period, folder, workspace, findings)
        yield Demand(period.name, period.days, load, period.in_maintenance)


def _check_units(key: Key, written: Mapping[str, Units], plant: Plant) -> None:
    check_unit_count(key, sum(units.count for units in plant.units.values()))
    for name, units in written.items():
        if units.transformer:
            place = (*key, name, "transformer")
            check_known(place, units.transformer, plant.transformers, "transformer")


def _read_load(
    key: Key, given: Load, folder: Path, workspace: Workspace | None, findings: Findings
) -> Line | Series:
    if given.peak_mw:
        return Line(given.peak_mw, given.peak_mw * (given.minimum_share or 0))
    loads_mw = given.hourly_mw or given.daily_peaks_mw or []
    if file := given.hourly_file or given.daily_peaks_file:
        # Imported here, as the reader of tables takes longer to load than most studies to run.
        from outagestats.ingest.side_tables import read_named_table

        table = read_named_table(
            folder / file,
            "load_series",
            read_settings(workspace).layouts,
            remedy="Give a load for every hour, or for every day.",
        )
        loads_mw = table.rows["load_mw"].tolist()
        findings.assumptions += table.notes
    is_hourly = bool(given.hourly_mw or given.hourly_file)
    # This also finds numbers pasted with decimal commas, each of which makes two.
    if len(loads_mw) != (needed := given.days * (HOURS_PER_DAY if is_hourly else 1)):
        raise SettingError(
            key, f"it has {len(loads_mw):,} loads, and days = {given.days:g} needs {needed:,g}"
        )
    if not any(loads_mw):
        raise SettingError(key, "its loads are all 0")
    return Series(np.array(loads_mw, float), is_hourly)
