"""The types and the checks of keys that the files of all kinds of study share."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from typing import Annotated

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field

from outagestats.common.tomlfile import Key, SettingError, StrictModel, did_you_mean
from outagestats.language import Message, few
from outagestats.studies.formulas import TooLargeError

_MAX_NAMED = 5
_LEAST_AMOUNT = 1e-15


def as_name(value: object) -> object:
    """Read a whole number as a name, since components are often just numbered."""
    return str(value) if type(value) is int else value


def _as_number(value: object) -> object:
    if not isinstance(value, str):
        return value
    with suppress(ValueError, ArithmeticError):
        if "/" in value:
            return float(Fraction(value.replace(" ", "")))
    raise ValueError(Message('write a number without quotes, or a fraction such as "1/3"'))


def _check_not_tiny(value: float) -> float:
    if 0 < value < _LEAST_AMOUNT:
        raise ValueError(Message("this is too small to compute with: write 0"))
    return value


# The limits are far from any real value, and keep every product within a float's range.
Name = Annotated[str, Field(min_length=1), BeforeValidator(as_name)]
Amount = Annotated[float, Field(ge=0, le=1e9), AfterValidator(_check_not_tiny)]
Positive = Annotated[float, Field(ge=1e-9, le=1e9)]
Probability = Annotated[float, Field(ge=0, le=1), BeforeValidator(_as_number)]
Megawatts = Annotated[float, Field(ge=0.001, le=1e6), BeforeValidator(_as_number)]


class StudyFile(StrictModel):
    """The keys that every study's file has."""

    kind: str
    title: str = ""
    source: str = ""


def check_known(key: Key, name: str, known: Collection[str], what: str) -> None:
    """Refuse a name that is not known. `what` is a code of the [study_named] terms."""
    if name not in known:
        problem = Message(
            "no {what:@study_named} is named '{name}'{hint}",
            what=what,
            name=name,
            hint=did_you_mean(name, known),
        )
        raise SettingError(key, problem)


def check_distinct(names: Iterable[tuple[Key, str]]) -> None:
    """Refuse a repeated name. Each comes with its key."""
    seen = set()
    for key, name in names:
        if name in seen:
            raise SettingError(key, Message("this name is already taken"))
        seen.add(name)


def check_one_of(model: StrictModel, *keys: str, is_required: bool = True) -> None:
    """Refuse, in a validator, unless just one of the keys is given, or none is needed."""
    count = sum(getattr(model, key) is not None for key in keys)
    if count > 1:
        raise ValueError(Message("give only one of: {keys}", keys=keys))
    if is_required and not count:
        raise ValueError(Message("give one of: {keys}", keys=keys))


def check_needs(model: StrictModel, key: str, *others: str) -> None:
    """Refuse, in a validator, a `key` that is given without any of `others`."""
    if getattr(model, key) is not None and all(getattr(model, other) is None for other in others):
        if len(others) > 1:
            raise ValueError(Message("{key} needs one of: {others}", key=key, others=others))
        raise ValueError(Message("{key} needs {other}", key=key, other=others[0]))


@contextmanager
def refusing_too_large(key: Key, problem: Message) -> Iterator[None]:
    """Turn a TooLargeError into a problem with the setting at `key`."""
    try:
        yield
    except TooLargeError as error:
        raise SettingError(key, problem) from error


def few_names(names: Iterable[str]) -> Message | None:
    """Name the first few distinct names, for a message. None if there are none."""
    distinct = list(dict.fromkeys(names))
    return few(distinct, _MAX_NAMED) if distinct else None


def or_nan(value: float | None) -> float:
    """Return the value, or NaN for None."""
    return np.nan if value is None else value
