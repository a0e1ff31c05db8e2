"""The keys of a Markov study, and its chain."""

import math
from collections.abc import Iterable
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from outagestats.common.quantities import HOURS_PER_DAY, HOURS_PER_YEAR, Floats, Mask
from outagestats.common.tomlfile import Key, SettingError, StrictModel
from outagestats.language import Message
from outagestats.studies.checks import check_distinct, check_known, check_needs, check_one_of
from outagestats.studies.keys import Amount, Name, Positive, Probability, StudyFile, as_name

_MAX_STATES = 200
_MAX_TIMES = 50
_MAX_SETS = 20
_SUM_TOLERANCE = 1e-6


def _as_chances(value: Any) -> Any:
    return value if isinstance(value, dict) else {str(as_name(value)): 1}


class Transition(StrictModel):
    """The keys of a transition between two states, with its rate or its mean time."""

    origin: Name = Field(alias="from")
    to: Name
    rate_per_hour: Amount | None = None
    rate_per_day: Amount | None = None
    rate_per_year: Amount | None = None
    mean_h: Positive | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_one_of(self, "rate_per_hour", "rate_per_day", "rate_per_year", "mean_h")
        if self.origin == self.to:
            raise ValueError(Message("a transition needs two different states"))
        return self

    @property
    def per_h(self) -> float:
        """The rate per hour."""
        if self.mean_h:
            return 1 / self.mean_h
        per_day, per_year = self.rate_per_day or 0, self.rate_per_year or 0
        return self.rate_per_hour or per_day / HOURS_PER_DAY or per_year / HOURS_PER_YEAR


class MarkovFile(StudyFile):
    """The keys of a Markov study."""

    states: list[Name] = Field(min_length=2, max_length=_MAX_STATES)
    transitions: list[Transition] | None = None
    matrix: list[list[Probability]] | None = None
    step_h: Positive | None = None
    steady_state: bool = True
    start: Annotated[dict[str, Probability], BeforeValidator(_as_chances)] | None = None
    times_h: list[Amount] | None = Field(default=None, max_length=_MAX_TIMES)
    steps: list[Annotated[int, Field(ge=0, le=10**9)]] | None = Field(None, max_length=_MAX_TIMES)
    sets: dict[str, Annotated[list[Name], Field(min_length=1)]] = Field({}, max_length=_MAX_SETS)

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_one_of(self, "transitions", "matrix")
        for key, other in (("times_h", "transitions"), ("steps", "matrix"), ("step_h", "matrix")):
            check_needs(self, key, other)
        for key in ("times_h", "steps"):
            check_needs(self, key, "start")
        check_needs(self, "start", "times_h", "steps")
        if not (self.steady_state or self.sets or self.start):
            raise ValueError(Message("with no steady state, give sets or a start"))
        return self


def read_rates(study: MarkovFile) -> Floats:
    """Return the rates per hour between the states; or, of a discrete chain, its matrix."""
    states = study.states
    check_distinct((("states", n), state) for n, state in enumerate(states))
    if study.matrix is not None:
        wrong_size = Message("give one entry for each of the {count} states", count=len(states))
        if len(study.matrix) != len(states):
            raise SettingError(("matrix",), wrong_size, shows_value=False)
        for position, chances in enumerate(study.matrix):
            if len(chances) != len(states):
                raise SettingError(("matrix", position), wrong_size)
            _check_sum(("matrix", position), chances)
        return np.array([np.divide(row, sum(row)) for row in study.matrix])
    rates, seen = np.zeros((len(states), len(states))), set()
    for position, transition in enumerate(study.transitions or ()):
        key = ("transitions", position)
        check_known((*key, "from"), transition.origin, states, "state")
        check_known((*key, "to"), transition.to, states, "state")
        cell = states.index(transition.origin), states.index(transition.to)
        if cell in seen:
            raise SettingError(key, Message("an earlier transition has the same from and to"))
        seen.add(cell)
        rates[cell] = transition.per_h
    return rates


def read_start(study: MarkovFile) -> Floats:
    """Return the chance of each state at the start."""
    start = study.start or {}
    for state in start:
        check_known(("start", state), state, study.states, "state")
    _check_sum(("start",), start.values())
    return np.array([start.get(state, 0) for state in study.states]) / sum(start.values())


def read_sets(study: MarkovFile) -> dict[str, Mask]:
    """Return, for each set, whether each state is in it."""
    for name, members in study.sets.items():
        for position, state in enumerate(members):
            check_known(("sets", name, position), state, study.states, "state")
        if set(members) == set(study.states):
            raise SettingError(("sets", name), Message("a set must leave out some state"))
    return {name: np.isin(study.states, members) for name, members in study.sets.items()}


def _check_sum(key: Key, chances: Iterable[float]) -> None:
    if abs((total := math.fsum(chances)) - 1) > _SUM_TOLERANCE:
        problem = Message(
            'these add up to {total:.10g}, not 1; a third may be written as "1/3"', total=total
        )
        raise SettingError(key, problem)
