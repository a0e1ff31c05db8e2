"""Reads a TOML file into a typed model, and words its mistakes for the user."""

import difflib
import re
import reprlib
import tomllib
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from outagestats.common.encoding import open_text
from outagestats.common.errors import OutagestatsError
from outagestats.language.legacy import MAX_LISTED_FAULTS, list_faults

if TYPE_CHECKING:
    from pydantic_core import ErrorDetails

# What a word processor or an e-mail makes of quotes and spaces.
_PASTED_SPACES = str.maketrans("\u00a0", " ", "\u200b\ufeff")
_PASTED_QUOTES = str.maketrans("\u201c\u201d\u2018\u2019", "\"\"''")
_MAY_BEGIN_A_STATEMENT = re.compile(r"""^[ \t]*(?:\[(?![^\n#]*,)|[\w"'-][^\n]*=)""", re.MULTILINE)
_SHORT = reprlib.Repr()
_SHORT.maxstring = 200

# The way to a value: the keys of tables, and places in lists, from 0.
Key = tuple[str | int, ...]


class StrictModel(BaseModel):
    """Refuses unknown keys, so that a misspelt setting is never silently ignored."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


Model = TypeVar("Model", bound=StrictModel)


class SettingError(Exception):
    """A mistake that no single value shows. `TomlFile.refusal` gives it its line."""

    def __init__(self, key: Key, fault: str, *, is_of_value: bool = True) -> None:
        super().__init__(key, fault)
        self.key, self.fault, self.is_of_value = key, fault, is_of_value


class TomlFile:
    """`manual` is the page that lists its keys."""

    def __init__(self, path: Path, manual: str = "docs/settings.md") -> None:
        self._path, self._manual = path, manual
        with open_text(path, str(path)) as stream:
            self._text = stream.read().translate(_PASTED_SPACES)
        try:
            self.values = _parse(self._text)
        except (ValueError, RecursionError) as error:
            raise OutagestatsError(
                path,
                f"is not valid TOML: {error}.",
                'Correct that line. Text needs quotes ("2021-07"), numbers a decimal point, and '
                "paths forward slashes.",
            ) from error

    def read_as(self, model: type[Model]) -> Model:
        try:
            return model.model_validate(self.values)
        except ValidationError as error:
            known_keys = _keys(model.model_json_schema())
            raise self.refusal([_describe(f, known_keys) for f in error.errors()]) from error

    def refusal(self, errors: Sequence[SettingError]) -> OutagestatsError:
        listed = [self._with_its_place(error) for error in errors[:MAX_LISTED_FAULTS]]
        faults = listed + [error.fault for error in errors[MAX_LISTED_FAULTS:]]
        return OutagestatsError(
            self._path,
            f"has a wrong setting:{list_faults(faults)}",
            f"Correct or remove it. {self._manual} lists the settings.",
        )

    def _with_its_place(self, error: SettingError) -> str:
        place = ".".join(str(part + 1) if isinstance(part, int) else part for part in error.key)
        depth, value = _follow(self.values, error.key)
        if error.is_of_value and depth == len(error.key) and not isinstance(value, dict):
            place += f" = {_SHORT.repr(value)}"
        line = f"line {self._line_of(error.key[:depth])}, " if depth else ""
        return f"{line}{place}: {error.fault}" if place else error.fault

    def _line_of(self, key: Key) -> int:
        """Where its statement begins. tomllib keeps no places, so this finds the shortest
        beginning of the file that has the key.
        """
        starts = [match.start() for match in _MAY_BEGIN_A_STATEMENT.finditer(self._text)] or [0]

        def is_known_by(statement: int) -> bool:
            for end in starts[statement + 1 :]:
                with suppress(tomllib.TOMLDecodeError):
                    return _follow(_parse(self._text[:end]), key)[0] == len(key)
            return True

        first = bisect_left(range(len(starts)), True, key=is_known_by)
        return 1 + self._text.count("\n", 0, starts[first])


def read_toml(path: Path, model: type[Model]) -> Model:
    return TomlFile(path).read_as(model)


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """To end a fault with; empty if nothing is near."""
    nearest = difflib.get_close_matches(name, list(known), n=1)
    return f"; did you mean {nearest[0]}?" if nearest else ""


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return tomllib.loads(text.translate(_PASTED_QUOTES))


def _follow(values: Any, key: Key) -> tuple[int, Any]:
    """How many parts of the key exist, and what the last of those holds."""
    for depth, part in enumerate(key):
        places = range(len(values)) if isinstance(values, list) else values
        if not (isinstance(values, list | dict) and part in places):
            return depth, values
        values = values[part]  # type: ignore[index]
    return len(key), values


def _keys(schema: dict[str, Any]) -> list[str]:
    sections = [schema, *schema.get("$defs", {}).values()]
    return [key for section in sections for key in section.get("properties", {})]


def _describe(fault: "ErrorDetails", known_keys: list[str]) -> SettingError:
    key = fault["loc"]
    if fault["type"] != "extra_forbidden":
        return SettingError(key, fault["msg"].removeprefix("Value error, "))
    if key[-1] in known_keys:
        return SettingError(key, "this key belongs under another [section]", is_of_value=False)
    hint = did_you_mean(str(key[-1]), known_keys)
    return SettingError(key, f"unknown key{hint}", is_of_value=False)
