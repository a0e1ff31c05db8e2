"""What the files of all kinds of study have in common."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import AfterValidator, BeforeValidator, Field

from outagestats.common.tomlfile import Key, SettingError, StrictModel, did_you_mean
from outagestats.language.legacy import few
from outagestats.network.warnings import Assumption
from outagestats.studies.common import TooLargeError

_NAMED = 5
_LEAST_AMOUNT = 1e-15


def as_name(value: object) -> object:
    """Components are often just numbered."""
    return str(value) if type(value) is int else value


def _as_number(value: object) -> object:
    if not isinstance(value, str):
        return value
    with suppress(ValueError, ArithmeticError):
        if "/" in value:
            return float(Fraction(value.replace(" ", "")))
    raise ValueError('write a number without quotes, or a fraction such as "1/3"')


def _check_not_tiny(value: float) -> float:
    if 0 < value < _LEAST_AMOUNT:
        raise ValueError("this is too small to compute with: write 0")
    return value


# The limits are far from any real value, and keep every product within a float's range.
Name = Annotated[str, Field(min_length=1), BeforeValidator(as_name)]
Amount = Annotated[float, Field(ge=0, le=1e9), AfterValidator(_check_not_tiny)]
Positive = Annotated[float, Field(ge=1e-9, le=1e9)]
Probability = Annotated[float, Field(ge=0, le=1), BeforeValidator(_as_number)]
Megawatts = Annotated[float, Field(ge=0.001, le=1e6), BeforeValidator(_as_number)]


class StudyFile(StrictModel):
    kind: str
    title: str = ""
    source: str = ""


@dataclass
class Findings:
    """What a study fills in. Every table of its kind is there, with no rows if not asked for."""

    columns: Mapping[str, str]
    assumptions: list[Assumption] = field(default_factory=list)
    _parts: dict[str, list[dict[str, Any]]] = field(default_factory=dict)

    def add(self, table: str, /, **values: Any) -> None:
        """One row; or many, where some values are arrays. A column left out is unknown."""
        self._parts.setdefault(table, []).append(values)

    def assume(self, code: str, message: str) -> None:
        self.assumptions.append((f"study_{code}", False, message))

    def warn(self, code: str, message: str) -> None:
        self.assumptions.append((f"study_{code}", True, message))

    def table(self, name: str) -> pd.DataFrame:
        columns: dict[str, list[Any]] = {column: [] for column in self.columns[name].split()}
        for part in self._parts.get(name, ()):
            arrays = {key: value for key, value in part.items() if np.ndim(value)}
            count = min(map(len, arrays.values()), default=1)
            for key in {*columns, *part}:
                values = np.asarray(part.get(key, np.nan), dtype=object).tolist()
                columns[key] += values if key in arrays else [values] * count
        return pd.DataFrame(columns)


def check_known(key: Key, name: str, known: Collection[str], what: str) -> None:
    """`what` is as in "component"."""
    if name not in known:
        raise SettingError(key, f"no {what} is named '{name}'{did_you_mean(name, known) or ''!s}")


def check_distinct(names: Iterable[tuple[Key, str]]) -> None:
    seen = set()
    for key, name in names:
        if name in seen:
            raise SettingError(key, "this name is already taken")
        seen.add(name)


def check_one_of(model: StrictModel, *keys: str, is_required: bool = True) -> None:
    """In a validator, where pydantic adds the place."""
    count = sum(getattr(model, key) is not None for key in keys)
    if count > 1:
        raise ValueError(f"give only one of: {', '.join(keys)}")
    if is_required and not count:
        raise ValueError(f"give one of: {', '.join(keys)}")


def check_needs(model: StrictModel, key: str, *others: str) -> None:
    """In a validator: `key` is no use without one of `others`."""
    if getattr(model, key) is not None and all(getattr(model, other) is None for other in others):
        raise ValueError(f"{key} needs {'one of: ' * (len(others) > 1)}{', '.join(others)}")


@contextmanager
def refusing_too_large(key: Key, fault: str) -> Iterator[None]:
    try:
        yield
    except TooLargeError as error:
        raise SettingError(key, fault) from error


def some_of(names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    return few(distinct[:_NAMED], len(distinct))


def or_nan(value: float | None) -> float:
    return np.nan if value is None else value
