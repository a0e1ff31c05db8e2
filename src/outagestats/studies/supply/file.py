"""The keys of a supply study, and its components."""

from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from outagestats.common.quantities import HOURS_PER_YEAR
from outagestats.common.tomlfile import SettingError, StrictModel, in_any_language
from outagestats.language import Message
from outagestats.studies.checks import check_needs, check_one_of, check_together
from outagestats.studies.formulas import or_nan
from outagestats.studies.keys import Amount, Name, Positive, Probability
from outagestats.studies.rates import RATE_KEYS, RateKeys, RateLookup, ScenarioFile
from outagestats.studies.supply.components import Components, Weather
from outagestats.studies.supply.uncertainty import Distribution

_MAX_COMPONENTS = 1_000
_MAX_ORDER = 6

RatesPer = Literal["service_year", "calendar_year"]
_Ends = Annotated[list[Name], Field(min_length=2, max_length=2)]
_YEARLY_KEYS = (*RATE_KEYS, "normal_failures_per_year")


class Component(RateKeys):
    """The keys of a component: its failures, repairs and maintenance."""

    repair_h: Positive | None = None
    availability: Annotated[Probability, Field(gt=0)] | None = None
    maintenance_per_year: Amount | None = None
    maintenance_h: Positive | None = None
    normal_failures_per_year: Amount | None = None
    adverse_failures_per_year: Amount | None = None
    adverse_share: Probability | None = None
    failures_sd_per_year: Amount | None = None
    repair_sd_h: Amount | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_one_of(self, *_YEARLY_KEYS, "availability")
        check_together(self, "maintenance_per_year", "maintenance_h")
        check_together(self, "normal_failures_per_year", "adverse_failures_per_year")
        check_needs(self, "adverse_share", *RATE_KEYS)
        check_needs(self, "failures_sd_per_year", *_YEARLY_KEYS)
        check_needs(self, "repair_sd_h", "repair_h", "equipment_class")
        if (self.maintenance_per_year or 0) * (self.maintenance_h or 0) >= HOURS_PER_YEAR:
            raise ValueError(Message("it would be down all year"))
        check_needs(self, "repair_h", *_YEARLY_KEYS)
        return self


class Wiring(StrictModel):
    """The keys of a layout. Blocks and loads have several shapes, which layouts.py checks."""

    sources: list[Name] | None = None
    links: dict[str, _Ends] = {}
    one_way_links: dict[str, _Ends] = {}
    buses: dict[str, Name] = {}
    blocks: dict[str, Any] = {}
    loads: dict[str, Any] = {}


class Alternative(Wiring):
    """The keys of a layout that changes the base layout."""

    name: Name
    without: list[Name] = []


class WeatherSpells(StrictModel):
    """The keys of [weather]."""

    normal_h: Positive
    adverse_h: Positive
    repairs_in_adverse: bool


class MonteCarlo(StrictModel):
    """The keys of [monte_carlo]."""

    draws: int = Field(default=10_000, ge=100, le=100_000)
    seed: int = Field(default=1, ge=0)
    distribution: Annotated[Distribution, in_any_language("distribution")] = "gamma"


class SupplyFile(ScenarioFile, Wiring):
    """The keys of a supply study."""

    name: Name = "base"
    max_order: int = Field(default=3, ge=1, le=_MAX_ORDER)
    rates_per: Annotated[RatesPer, in_any_language("rates_per")] = "service_year"
    average_interruption_rate: bool = False
    horizon_years: float | None = Field(default=None, gt=0, le=1_000)
    components: dict[str, Component] = Field(min_length=1, max_length=_MAX_COMPONENTS)
    loads: dict[str, Any] = Field(min_length=1)
    alternatives: list[Alternative] = []
    outage_targets_h: dict[str, Annotated[Positive, Field(lt=HOURS_PER_YEAR)]] = {}
    weather: WeatherSpells | None = None
    monte_carlo: MonteCarlo | None = None


class Equipment(NamedTuple):
    """The components' names and figures, and the weather."""

    names: list[str]
    components: Components
    weather: Weather | None


def read_equipment(study: SupplyFile, rates: RateLookup) -> Equipment:
    """Work out the figures of every component from its keys."""
    weather = Weather(**study.weather.model_dump()) if study.weather else None
    rows = [_numbers(name, study, weather, rates) for name in study.components]
    return Equipment(list(study.components), Components(*np.array(rows, float).T), weather)


def _numbers(
    name: str, study: SupplyFile, weather: Weather | None, rates: RateLookup
) -> tuple[float, ...]:
    """Return a component's figures, in the order of the fields of `Components`."""
    key, given = ("components", name), study.components[name]
    per_year, repair_h = rates.rate(key, name, given, given.repair_h)
    share = given.adverse_share
    if not weather and (share is not None or given.adverse_failures_per_year is not None):
        raise SettingError(key, Message("rates by weather need a [weather] section"))
    if weather and given.adverse_failures_per_year is not None:
        adverse = given.adverse_failures_per_year
        per_year = weather.yearly_rate(or_nan(given.normal_failures_per_year), adverse)
        share = weather.adverse_time_share * adverse / (per_year or 1)
    if share is None:
        share = weather.adverse_time_share if weather else 0
    if given.availability == 1:
        per_year = 0
    if per_year == 0:
        # It is never repaired, so any time will do.
        repair_h = 1
    if per_year > 0 and not repair_h > 0 and not study.average_interruption_rate:
        raise SettingError(key, Message("give repair_h"))
    if per_year * repair_h >= HOURS_PER_YEAR:
        raise SettingError(key, Message("it would be down all year"))
    maintenance = given.maintenance_per_year or 0, given.maintenance_h or 0
    return per_year, repair_h, 1 - or_nan(given.availability), *maintenance, min(share, 1)
