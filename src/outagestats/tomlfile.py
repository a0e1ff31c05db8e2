"""Reads a TOML file into a typed model, and words its mistakes for the user."""

import difflib
import tomllib
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from outagestats.encoding import open_text
from outagestats.errors import OutagestatsError, list_faults

if TYPE_CHECKING:
    from pydantic_core import ErrorDetails

# What a word processor or an e-mail makes of quotes and spaces.
_PASTED_SPACES = str.maketrans("\u00a0", " ", "\u200b\ufeff")
_PASTED_QUOTES = str.maketrans("\u201c\u201d\u2018\u2019", "\"\"''")


class StrictModel(BaseModel):
    """Refuses unknown keys, so that a misspelt setting is never silently ignored."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


Model = TypeVar("Model", bound=StrictModel)


def read_toml(path: Path, model: type[Model]) -> Model:
    with open_text(path, str(path)) as stream:
        text = stream.read().translate(_PASTED_SPACES)
    try:
        return model.model_validate(_parse(text))
    except tomllib.TOMLDecodeError as error:
        raise OutagestatsError(
            path,
            f"is not valid TOML: {error}.",
            'Correct that line. Text needs quotes ("2021-07"), numbers a decimal point, and paths '
            "forward slashes.",
        ) from error
    except ValidationError as error:
        known_keys = _keys(model.model_json_schema())
        faults = [_describe(fault, known_keys) for fault in error.errors()]
        raise OutagestatsError(
            path,
            f"has a wrong setting:{list_faults(faults)}",
            "Correct or remove it. docs/settings.md lists the settings.",
        ) from error


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return tomllib.loads(text.translate(_PASTED_QUOTES))


def _keys(schema: dict[str, Any]) -> list[str]:
    sections = [schema, *schema.get("$defs", {}).values()]
    return [key for section in sections for key in section.get("properties", {})]


def _describe(fault: "ErrorDetails", known_keys: list[str]) -> str:
    key = ".".join(str(part + 1) if isinstance(part, int) else part for part in fault["loc"])
    if fault["type"] == "extra_forbidden":
        name = str(fault["loc"][-1])
        if name in known_keys:
            return f"{key}: this key belongs under another [section]"
        nearest = difflib.get_close_matches(name, known_keys, n=1)
        return f"{key}: unknown key" + (f"; did you mean {nearest[0]}?" if nearest else "")
    message = fault["msg"].removeprefix("Value error, ")
    if isinstance(fault["input"], dict):
        return f"{key}: {message}"
    return f"{key} = {fault['input']!r}: {message}"
