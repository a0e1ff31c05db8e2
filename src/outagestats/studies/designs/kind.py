"""The keys and the tables of a ranking of designs."""

from typing import Self

from pydantic import Field, model_validator

from outagestats.common.tomlfile import Key, SettingError, StrictModel
from outagestats.language import Message
from outagestats.studies.checks import check_distinct, check_needs, check_one_of
from outagestats.studies.context import StudyContext
from outagestats.studies.designs.ranking import Mode, Outcome, Step, outcome_of
from outagestats.studies.formulas import merit, or_nan
from outagestats.studies.keys import Amount, Name, Positive
from outagestats.studies.kinds import Kind
from outagestats.studies.rates import LOGGED_COLUMNS, RATE_KEYS, RateKeys, RateLookup, ScenarioFile

_OUTCOME = " ".join(Outcome._fields)
_COLUMNS = {
    "designs": f"rank design relative_cost {_OUTCOME} merit",
    "modes": f"design mode faults_per_year {_OUTCOME}",
    "logged_rates": LOGGED_COLUMNS,
}


class RestorationStep(StrictModel):
    """The keys of a step. By default, all who were interrupted are still off."""

    task: str = ""
    duration_h: Amount
    customers_out: int | None = Field(default=None, ge=0)


class FailureMode(RateKeys):
    """The keys of a failure mode, of `count` like parts."""

    name: Name
    count: int = Field(default=1, ge=1, le=10**9)
    customers_interrupted: int = Field(ge=0)
    steps: list[RestorationStep] = Field(min_length=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_one_of(self, *RATE_KEYS)
        return self


class Design(StrictModel):
    """The keys of a design, which is known by its modes or only by its results."""

    name: Name
    relative_cost: Positive
    modes: list[FailureMode] | None = Field(default=None, min_length=1)
    interruptions_per_year: Amount | None = None
    outage_h_per_year: Amount | None = None
    restoration_h: Amount | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_one_of(self, "modes", "outage_h_per_year")
        for key in ("interruptions_per_year", "restoration_h"):
            check_needs(self, key, "outage_h_per_year")
        return self


class DesignsFile(ScenarioFile):
    """The keys of a ranking of designs."""

    customers: int | None = Field(default=None, ge=1)
    designs: list[Design] = Field(min_length=1)


def _solve(study: DesignsFile, context: StudyContext) -> None:
    rates, outcomes = RateLookup(context, study.scenario), []
    check_distinct((("designs", n, "name"), design.name) for n, design in enumerate(study.designs))
    for position, design in enumerate(study.designs):
        modes = []
        for number, given in enumerate(design.modes or ()):
            mode = _read_mode(("designs", position, "modes", number), given, study, rates)
            own = {"faults_per_year": mode.faults_per_year, **outcome_of([mode])._asdict()}
            context.add("modes", design=design.name, mode=given.name, **own)
            modes.append(mode)
        stated = Outcome(*(or_nan(getattr(design, key)) for key in Outcome._fields))
        outcome = outcome_of(modes) if modes else stated
        outcomes.append((merit(design.relative_cost, outcome.outage_h_per_year), design, outcome))
    for value, design, outcome in sorted(outcomes, key=lambda found: -found[0]):
        rank = 1 + sum(other > value * (1 + 1e-12) for other, _, _ in outcomes)
        figures = {"relative_cost": design.relative_cost, **outcome._asdict(), "merit": value}
        context.add("designs", rank=rank, design=design.name, **figures)


def _read_mode(key: Key, given: FailureMode, study: DesignsFile, rates: RateLookup) -> Mode:
    def share(place: Key, count: int | None) -> float:
        count = given.customers_interrupted if count is None else count
        if not study.customers:
            raise SettingError(("customers",), Message("give how many customers a design serves"))
        if count > study.customers:
            problem = Message("there are only {count:,} customers", count=study.customers)
            raise SettingError((*key, *place), problem)
        return count / study.customers

    faults_per_year = given.count * rates.rate(key, given.name, given).failures_per_year
    share_interrupted = share(("customers_interrupted",), None)
    steps = [
        Step(step.duration_h, share(("steps", n, "customers_out"), step.customers_out))
        for n, step in enumerate(given.steps)
    ]
    return Mode(faults_per_year, share_interrupted, steps)


KIND = Kind(DesignsFile, _solve, _COLUMNS, position=3)
