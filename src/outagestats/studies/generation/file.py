"""The keys of a generation study."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from outagestats.common.quantities import DAYS_PER_YEAR, HOURS_PER_DAY, HOURS_PER_YEAR
from outagestats.common.tomlfile import StrictModel
from outagestats.language import Message
from outagestats.studies.checks import check_needs, check_one_of, check_together
from outagestats.studies.formulas import or_nan, steady_unavailability
from outagestats.studies.generation.outage_table import Unit
from outagestats.studies.keys import Amount, Megawatts, Name, Positive, Probability, StudyFile

MAX_UNITS = 1_000
_MAX_YEARS = 50
LEAP_YEAR_DAYS = 366
# Published forced outage rates are rounded.
_AGREEMENT = 0.02

Count = Annotated[int, Field(ge=1, le=MAX_UNITS)]
_Series = Annotated[list[Annotated[float, Field(ge=0, le=1e6)]], Field(min_length=1)]
_Days = Annotated[Positive, Field(le=LEAP_YEAR_DAYS)]


class OutageRates(StrictModel):
    """The keys of a unit's or a transformer's outages.

    Any two give the third. The forced outage rate alone gives no frequencies.
    """

    forced_outage_rate: Annotated[Probability, Field(lt=1)] | None = None
    failures_per_year: Amount | None = None
    repair_h: Positive | None = None

    @model_validator(mode="after")
    def _check_rates(self) -> Self:
        given, derived = self.forced_outage_rate, self._derived
        if given is None and math.isnan(derived):
            raise ValueError(Message("give forced_outage_rate, or failures_per_year and repair_h"))
        if self.failures_per_year is not None and given is not None:
            is_at_odds = (given == 0) != (self.failures_per_year == 0)
            if is_at_odds or abs(given - derived) > _AGREEMENT * given:
                raise ValueError(
                    Message("forced_outage_rate does not agree with the other two: leave one out")
                )
        return self

    @property
    def _derived(self) -> float:
        return float(steady_unavailability(or_nan(self.failures_per_year), or_nan(self.repair_h)))

    def as_unit(self, capacity_mw: float) -> Unit:
        """Return a unit of this capacity, with the key that was left out worked out."""
        down = self._derived if self.forced_outage_rate is None else self.forced_outage_rate
        down_h = HOURS_PER_YEAR * down / (1 - down)
        failures_per_year = self.failures_per_year or down_h / or_nan(self.repair_h)
        repair_h = self.repair_h or down_h / (self.failures_per_year or math.nan)
        return Unit(capacity_mw, down, failures_per_year, repair_h)


class Units(OutageRates):
    """The keys of `count` like generating units."""

    count: Count = 1
    capacity_mw: Megawatts
    transformer: Name | None = None


class Load(StrictModel):
    """The keys of a load: a straight duration line, or a series of daily peaks or of hours."""

    days: _Days = DAYS_PER_YEAR
    peak_mw: Megawatts | None = None
    minimum_share: Probability | None = None
    daily_peaks_mw: _Series | None = None
    hourly_mw: _Series | None = None
    daily_peaks_file: Name | None = None
    hourly_file: Name | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        series = ("daily_peaks_mw", "hourly_mw", "daily_peaks_file", "hourly_file")
        check_one_of(self, "peak_mw", *series)
        check_together(self, "peak_mw", "minimum_share")
        return self


class LoadPeriod(Load):
    """The keys of a part of the year, with its load and its units in maintenance."""

    name: Name
    days: _Days
    in_maintenance: dict[str, Count] = {}


class Alternative(StrictModel):
    """The keys of a plant that adds units to the base plant, or leaves some out."""

    name: Name
    relative_cost: Positive | None = None
    units: dict[str, Units] = {}
    without: list[Name] = []


class Candidate(OutageRates):
    """The keys of a unit that an expansion may add."""

    capacity_mw: Megawatts
    cost_usd_per_mw: Amount


class Expansion(StrictModel):
    """The keys of an expansion: the load's growth, the risk limit and the costs."""

    lole_limit_days: Positive
    growth_per_year: float | None = Field(default=None, gt=-1, lt=1)
    years: int | None = Field(default=None, ge=1, le=_MAX_YEARS)
    peaks_mw: list[Megawatts] | None = Field(default=None, min_length=1, max_length=_MAX_YEARS)
    fixed_charge_rate: Annotated[Positive, Field(lt=1)]
    interest_rate: Annotated[Positive, Field(lt=1)]
    candidates: dict[str, Candidate] = Field(min_length=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_one_of(self, "growth_per_year", "peaks_mw")
        check_together(self, "growth_per_year", "years")
        return self


class Peak(StrictModel):
    """The keys of a daily peak, and of the days that have it."""

    peak_mw: Megawatts
    days: _Days


class DailyCycle(StrictModel):
    """The keys of a load that moves between a low level and a peak each day."""

    low_mw: Amount
    peak_h: Positive = Field(lt=HOURS_PER_DAY)
    peaks: list[Peak] = Field(min_length=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(peak.peak_mw <= self.low_mw for peak in self.peaks):
            raise ValueError(Message("every peak must be over low_mw"))
        return self


class GenerationFile(StudyFile):
    """The keys of a generation study."""

    name: Name = "base"
    relative_cost: Positive | None = None
    rounding_step_mw: Megawatts | None = None
    peak_sd_share: float | None = Field(default=None, ge=0, le=0.3)
    other_peaks_mw: list[Megawatts] | None = Field(default=None, max_length=100)
    units: dict[str, Units] = Field(min_length=1)
    transformers: dict[str, OutageRates] = {}
    load: Load | None = None
    periods: list[LoadPeriod] | None = Field(default=None, min_length=1)
    alternatives: list[Alternative] = []
    expansion: Expansion | None = None
    margins: DailyCycle | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_one_of(self, "load", "periods", is_required=False)
        for key in ("peak_sd_share", "other_peaks_mw", "expansion"):
            check_needs(self, key, "load", "periods")
        return self
