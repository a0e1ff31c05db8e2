"""The types of value, and the keys, that the files of all kinds of study share."""

from contextlib import suppress
from fractions import Fraction
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from outagestats.common.tomlfile import StrictModel
from outagestats.language import Message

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
