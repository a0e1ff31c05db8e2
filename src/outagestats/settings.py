"""The settings of `outagestats.toml`. A commented copy is in reference/templates/."""

import math
import re
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Annotated, Literal, Self, TypeGuard, cast

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from outagestats.common.categories import VOLTAGE_LEVELS
from outagestats.common.errors import OutagestatsError
from outagestats.common.languages import default_language as default_language
from outagestats.common.languages import language_in
from outagestats.common.tomlfile import StrictModel, in_any_language, read_toml
from outagestats.common.workspace import Workspace
from outagestats.language import Message
from outagestats.language.choice import Language
from outagestats.language.codes import code_of, to_type

DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal[".", ","]
FuseScheme = Literal["saving", "clearing"]

# In place of a month: the one before today's.
PREVIOUS_MONTH = "previous"
DEFAULT_TIMEZONE = "America/Guayaquil"
_LARGEST_WAGE_USD = 1e6


def parse_month(text: object) -> date:
    """Return the first day of a month written as YYYY-MM."""
    if not isinstance(text, str) or not re.fullmatch(r"(19|20)\d\d-(0[1-9]|1[0-2])", text):
        raise ValueError(Message('a month is written as year and month, such as "2021-07"'))
    return date(int(text[:4]), int(text[5:]), 1)


Month = Annotated[date, BeforeValidator(parse_month)]


class History(StrictModel):
    """[history]: the first and the last month that the logs are taken to cover."""

    first_month: Month | None = None
    last_month: Month | None = None

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.first_month and self.last_month and self.first_month > self.last_month:
            raise ValueError(Message("first_month is after last_month"))
        return self


class Network(StrictModel):
    """[network]: the network's totals, where neither the register nor the log gives them."""

    installed_kva: float | None = Field(default=None, ge=1, le=1e9)
    customers: int | None = Field(default=None, ge=1, le=10**9)


class Indices(StrictModel):
    """[indices]: how interruptions and energy not supplied are counted."""

    count_stages_once: bool = False
    ens_kw_per_kva: float = Field(default=0.95, gt=0, le=1)


class Rates(StrictModel):
    """[rates]: the confidence of the intervals of failure rates."""

    confidence: float = Field(default=0.95, ge=0.5, lt=1)


class Prediction(StrictModel):
    """[prediction]: how the network model is evaluated."""

    fuse_scheme: Annotated[FuseScheme, in_any_language("fuse_scheme")] = "saving"
    cemi_interruptions: int = Field(default=4, ge=1, le=100)
    celid_h: float = Field(default=4.0, gt=0, le=8760)


class ConsumerLimits(StrictModel):
    """The most FIC (interruptions a year) and DIC (hours a year) that a consumer is allowed."""

    fic: float | None = Field(default=None, gt=0)
    dic_h: float | None = Field(default=None, gt=0)


def _name_voltage_levels(given: dict[str, ConsumerLimits]) -> dict[str, ConsumerLimits]:
    by_level = {code_of("voltage_level", name): limits for name, limits in given.items()}
    if None in by_level or len(by_level) < len(given):
        levels = to_type("voltage_level", VOLTAGE_LEVELS)
        raise ValueError(
            Message("takes each of these voltage levels once: {levels}", levels=levels)
        )
    return {str(level): limits for level, limits in by_level.items()}


LimitsByVoltage = Annotated[dict[str, ConsumerLimits], AfterValidator(_name_voltage_levels)]


class Compliance(StrictModel):
    """[compliance]: the rule set, the wage that fines are counted in, and consumers' limits."""

    rule_set: str | None = None
    predicted_by: Annotated[Literal["network", "history"], in_any_language("method")] = "network"
    basic_wage_usd: float | dict[int, float] | None = None
    near_limit_share: float = Field(default=0.8, gt=0, le=1)
    consumer_limits: LimitsByVoltage = {}

    @field_validator("basic_wage_usd", mode="before")
    @classmethod
    def _check_wages(cls, given: object) -> float | dict[int, float]:
        def is_wage(usd: object) -> TypeGuard[float]:
            return type(usd) in (int, float) and 0 < cast(float, usd) <= _LARGEST_WAGE_USD

        if is_wage(given):
            return float(given)
        if isinstance(given, dict) and all(
            re.fullmatch(r"(19|20)\d\d", str(year)) and is_wage(usd) for year, usd in given.items()
        ):
            return {int(year): float(usd) for year, usd in given.items()}
        example = "{ 2026 = 482 }"
        raise ValueError(
            Message("is a wage in USD, such as 482, or a table by year: {example}", example=example)
        )


class Reports(StrictModel):
    """[reports]: the language of the reports, and the names printed on them."""

    language: Language | None = None
    distributor: str | None = Field(default=None, max_length=120)
    preparer_name: str | None = Field(default=None, max_length=120)
    preparer_title: str | None = Field(default=None, max_length=120)
    signer_name: str | None = Field(default=None, max_length=120)
    signer_title: str | None = Field(default=None, max_length=120)


def _check_constant(given: object) -> str | float:
    if isinstance(given, bool):
        return str(given).lower()
    if isinstance(given, str) or (isinstance(given, int | float) and math.isfinite(given)):
        return given
    raise ValueError(Message("is a text in quotes, or a number"))


def _as_cell_texts(given: object) -> list[str]:
    cells = given if isinstance(given, list) else [given]
    if not cells:
        raise ValueError(Message("needs at least one value"))
    return [str(_check_constant(cell)) for cell in cells]


Constant = Annotated[str | int | float, BeforeValidator(_check_constant)]
CellTexts = Annotated[list[str], BeforeValidator(_as_cell_texts)]


class LayoutEntry(StrictModel):
    """[[layouts]]: how to read the files that match a pattern."""

    files: str = Field(min_length=1)
    encoding: str | None = None
    delimiter: str | None = None
    sheets: list[str] | None = None
    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    duration_clock: Literal["hh:mm", "mm:ss"] | None = None
    utc_offset_h: float | None = Field(default=None, ge=-12, le=14)
    swap_excel_dates: bool | None = None
    fill_down: list[str] = []
    columns: dict[str, str | list[str]] = {}
    constants: dict[str, Constant] = {}
    units: dict[str, str] = {}
    power_factor: float | None = Field(default=None, ge=0.5, le=1)
    skip_where: dict[str, CellTexts] = {}
    keep_where: dict[str, CellTexts] = {}

    @field_validator("files")
    @classmethod
    def _use_forward_slashes(cls, files: str) -> str:
        # In TOML, "2021\noviembre.csv" holds a line break.
        if re.search(r"[\x00-\x1f]", files):
            raise ValueError(Message("write a path with forward slashes"))
        return files.replace("\\", "/")

    @field_validator("encoding")
    @classmethod
    def _check_encoding(cls, encoding: str) -> str:
        try:
            "a".encode(encoding)
        except (LookupError, ValueError) as error:
            problem = Message('is no known encoding, such as "cp1252" or "utf-8"')
            raise ValueError(problem) from error
        return encoding

    @field_validator("delimiter")
    @classmethod
    def _check_delimiter(cls, delimiter: str) -> str:
        if not re.fullmatch(r'[^\w"\r\n\x00 ]', delimiter):
            raise ValueError(Message('is one mark, such as ";" or "\\t"'))
        return delimiter


_CENTROSUR_STUDY = "Zaruma, Blacio (2012)"
ELEPCO_STUDY = "Chancusig, Culqui (2022)"

Share = Annotated[float, Field(ge=0, le=1)]
Weight = Annotated[float, Field(ge=0, le=1e6)]
Rate = Annotated[float, Field(gt=0, le=100)]


class DatedPrice(StrictModel):
    """A price in USD, with the year and the source that it is from."""

    usd: float = Field(gt=0, le=1e8)
    year: int | None = Field(default=None, ge=1900, le=2100)
    source: str | None = Field(default=None, max_length=120)


Price = Annotated[DatedPrice, BeforeValidator(lambda p: p if isinstance(p, dict) else {"usd": p})]


def _centrosur_price(usd: float, year: int) -> DatedPrice:
    return DatedPrice(usd=usd, year=year, source=_CENTROSUR_STUDY)


class Prices(StrictModel):
    """[prices]: energy not supplied by the kWh, and devices as installed."""

    ens_residential: Price = _centrosur_price(0.646, 2011)
    ens_commercial: Price = _centrosur_price(1.791, 2011)
    ens_industrial: Price = _centrosur_price(4.003, 2011)
    ens_other: Price = _centrosur_price(1.507, 2011)
    ens_mean: Price = _centrosur_price(1.533, 2011)
    recloser: Price = _centrosur_price(20_000, 2012)
    switch: Price = _centrosur_price(314, 2012)
    fuse_per_phase: Price = _centrosur_price(280, 2012)
    recloser_move: Price = _centrosur_price(108, 2012)
    trimming_per_km: Price = DatedPrice(usd=294.12, year=2022, source=ELEPCO_STUDY)


class Planning(StrictModel):
    """[planning]: how an investment is turned into a yearly cost."""

    discount_rate: float = Field(default=0.12, ge=0, lt=1)
    life_years: int = Field(default=15, ge=1, le=100)
    upkeep_share: Share = 0
    fuse_phases: int = Field(default=3, ge=1, le=3)


class Maintenance(StrictModel):
    """[maintenance]: the weights of a maintenance plan, and the effects of its tasks."""

    index_weight: Weight = 100
    ens_weight: Weight = 10
    failure_cost_weight: Weight = 1
    fine_weight: Weight = 0.01
    trimming_share: Share = 0.6
    vegetation_words: list[Annotated[str, Field(min_length=1)]] = [
        *("vegetación", "árbol", "árboles", "rama", "ramas", "maleza", "palma", "palmera"),
        *("vegetation", "tree", "trees"),
    ]
    minor_operating_gain: Share = 0.005
    major_operating_gain: Share = 0.0125
    replacement_operating_gain: Share = 0.025
    minor_wear_removed: Share = 0.2
    major_wear_removed: Share = 0.5
    replacement_wear_removed: Share = 1
    score_best: Share = 0.95
    score_worst: Share = 0.31
    rate_best: Rate = 0.0025
    rate_middle: Rate = 0.015
    rate_worst: Rate = 0.06

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.score_worst >= self.score_best:
            raise ValueError(Message("score_worst must be below score_best"))
        if not self.rate_best < self.rate_middle < self.rate_worst:
            problem = Message("rate_best, rate_middle and rate_worst must rise in that order")
            raise ValueError(problem)
        return self


class Settings(StrictModel):
    """Every section of the settings file. docs/settings.md describes each key."""

    history: History = History()
    network: Network = Network()
    indices: Indices = Indices()
    rates: Rates = Rates()
    prediction: Prediction = Prediction()
    compliance: Compliance = Compliance()
    reports: Reports = Reports()
    prices: Prices = Prices()
    planning: Planning = Planning()
    maintenance: Maintenance = Maintenance()
    layouts: list[LayoutEntry] = []


def read_settings(workspace: Workspace | None) -> Settings:
    """Read a workspace's settings. With no workspace or no file, they are the defaults."""
    path = workspace.find_settings() if workspace else None
    return read_toml(path, Settings) if path else Settings()


def read_language(root: Path) -> Language | None:
    """Return a workspace's language, even from wrong settings, to report their error in it."""
    with suppress(OutagestatsError, OSError):
        return language_in(Workspace(root).find_settings())
    return None
