"""The [prices], [planning] and [maintenance] sections of the settings."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from outagestats.tomlfile import StrictModel

CENTROSUR_STUDY = "Zaruma, Blacio (2012)"
ELEPCO_STUDY = "Chancusig, Culqui (2022)"

Share = Annotated[float, Field(ge=0, le=1)]
Weight = Annotated[float, Field(ge=0, le=1e6)]
Rate = Annotated[float, Field(gt=0, le=100)]


class DatedPrice(StrictModel):
    usd: float = Field(gt=0, le=1e8)
    year: int | None = Field(default=None, ge=1900, le=2100)
    source: str | None = Field(default=None, max_length=120)


Price = Annotated[DatedPrice, BeforeValidator(lambda p: p if isinstance(p, dict) else {"usd": p})]


def _of_centrosur(usd: float, year: int) -> DatedPrice:
    return DatedPrice(usd=usd, year=year, source=CENTROSUR_STUDY)


class Prices(StrictModel):
    """Energy not supplied is priced by the kWh, and devices as installed."""

    ens_residential: Price = _of_centrosur(0.646, 2011)
    ens_commercial: Price = _of_centrosur(1.791, 2011)
    ens_industrial: Price = _of_centrosur(4.003, 2011)
    ens_other: Price = _of_centrosur(1.507, 2011)
    ens_mean: Price = _of_centrosur(1.533, 2011)
    recloser: Price = _of_centrosur(20_000, 2012)
    switch: Price = _of_centrosur(314, 2012)
    fuse_per_phase: Price = _of_centrosur(280, 2012)
    recloser_move: Price = _of_centrosur(108, 2012)
    trimming_per_km: Price = DatedPrice(usd=294.12, year=2022, source=ELEPCO_STUDY)


class Planning(StrictModel):
    discount_rate: float = Field(default=0.12, ge=0, lt=1)
    life_years: int = Field(default=15, ge=1, le=100)
    upkeep_share: Share = 0
    fuse_phases: int = Field(default=3, ge=1, le=3)


class Maintenance(StrictModel):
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
            raise ValueError("score_worst must be below score_best")
        if not self.rate_best < self.rate_middle < self.rate_worst:
            raise ValueError("rate_best, rate_middle and rate_worst must rise in that order")
        return self
