"""Reads a TOML file into a typed model, and tells the user the line of each problem."""

import difflib
import re
import reprlib
import tomllib
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

from outagestats.common.encoding import open_text
from outagestats.common.errors import OutagestatsError
from outagestats.common.toml_problems import syntax_problem, validation_problem
from outagestats.language import Message, joined, listed, terms
from outagestats.language.codes import code_of, to_type
from outagestats.language.messages import MAX_LISTED

if TYPE_CHECKING:
    from pydantic_core import ErrorDetails

# What a word processor or an e-mail makes of quotes and spaces.
_PASTED_SPACES = str.maketrans("\u00a0", " ", "\u200b\ufeff")
_PASTED_QUOTES = str.maketrans("\u201c\u201d\u2018\u2019", "\"\"''")
_MAY_BEGIN_A_STATEMENT = re.compile(r"""^[ \t]*(?:\[(?![^\n#]*,)|[\w"'-][^\n]*=)""", re.MULTILINE)
_SHORT = reprlib.Repr()
_SHORT.maxstring = 200

# The path to a value: the keys of tables, and positions in lists, from 0.
Key = tuple[str | int, ...]


class StrictModel(BaseModel):
    """A model that refuses unknown keys, so that a misspelt setting is never ignored.

    A validator reports a problem with `raise ValueError(Message(...))`.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


Model = TypeVar("Model", bound=StrictModel)


def in_any_language(section: str) -> BeforeValidator:
    """Annotate a key whose values are the codes of a section of terms, to take their words too."""

    def read(given: object) -> str:
        if isinstance(given, str) and (code := code_of(section, given)):
            return code
        *some, last = (Message("'{word}'", word=word) for word in to_type(section, terms(section)))
        raise ValueError(Message("Input should be {some} or {last}", some=some, last=last))

    return BeforeValidator(read)


class SettingError(Exception):
    """A problem with the setting at `key`. `TomlFile.refusal` adds its line and its value."""

    def __init__(self, key: Key, problem: Message, *, shows_value: bool = True) -> None:
        super().__init__(key, problem)
        self.key, self.problem, self.shows_value = key, problem, shows_value


class TomlFile:
    """A parsed TOML file. Its refusals send the user to `manual`, the page that lists its keys."""

    def __init__(self, path: Path, manual: str = "docs/settings.md") -> None:
        self._path, self._manual = path, manual
        with open_text(path, str(path)) as stream:
            self._text = stream.read().translate(_PASTED_SPACES)
        try:
            self.values = _parse(self._text)
        except (ValueError, RecursionError) as error:
            cause = Message("is not valid TOML: {why}.", why=syntax_problem(str(error)))
            remedy = Message(
                'Correct that line. Text needs quotes ("2021-07"), numbers a decimal point, and '
                "paths forward slashes."
            )
            raise OutagestatsError(path, cause, remedy) from error

    def read_as(self, model: type[Model]) -> Model:
        """Validate the values against a model, or refuse with every problem found."""
        try:
            return model.model_validate(self.values)
        except ValidationError as error:
            known_keys = _keys(model.model_json_schema())
            raise self.refusal([_describe(e, known_keys) for e in error.errors()]) from error

    def refusal(self, errors: Sequence[SettingError]) -> OutagestatsError:
        """Return the refusal that lists these errors, each with its line."""
        # Finding a line is slow, so it is done only for the errors that will be shown.
        problems = [*map(self._with_its_place, errors[:MAX_LISTED]), *errors[MAX_LISTED:]]
        cause = Message("has a wrong setting:{problems}", problems=listed(problems))
        remedy = Message("Correct or remove it. {manual} lists the settings.", manual=self._manual)
        return OutagestatsError(self._path, cause, remedy)

    def _with_its_place(self, error: SettingError) -> Message:
        setting = ".".join(str(part + 1) if isinstance(part, int) else part for part in error.key)
        depth, value = _follow(self.values, error.key)
        if error.shows_value and depth == len(error.key) and not isinstance(value, dict):
            setting += f" = {_SHORT.repr(value)}"
        problem = joined([setting or None, error.problem], ": ")
        if not depth:
            return problem
        line = self._line_of(error.key[:depth])
        return Message("line {line}, {problem}", line=line, problem=problem)

    def _line_of(self, key: Key) -> int:
        """Return the line on which a key's statement begins.

        tomllib keeps no lines, so this finds the shortest beginning of the file that has the key.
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
    """Read a TOML file into a model, or refuse it."""
    return TomlFile(path).read_as(model)


def did_you_mean(name: str, known: Iterable[str]) -> Message | None:
    """Suggest the nearest known name, as the end of a message. None if no name is near."""
    nearest = difflib.get_close_matches(name, list(known), n=1)
    return Message("; did you mean {name}?", name=nearest[0]) if nearest else None


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return tomllib.loads(text.translate(_PASTED_QUOTES))


def _follow(values: Any, key: Key) -> tuple[int, Any]:
    """Return how many parts of the key exist, and what the last of those holds."""
    for depth, part in enumerate(key):
        places = range(len(values)) if isinstance(values, list) else values
        if not (isinstance(values, list | dict) and part in places):
            return depth, values
        values = values[part]  # type: ignore[index]
    return len(key), values


def _keys(schema: dict[str, Any]) -> list[str]:
    sections = [schema, *schema.get("$defs", {}).values()]
    return [key for section in sections for key in section.get("properties", {})]


def _describe(error: "ErrorDetails", known_keys: list[str]) -> SettingError:
    key = error["loc"]
    if error["type"] != "extra_forbidden":
        return SettingError(key, validation_problem(error))
    problem = Message("unknown key{hint}", hint=did_you_mean(str(key[-1]), known_keys))
    if key[-1] in known_keys:
        problem = Message("this key belongs under another [section]")
    return SettingError(key, problem, shows_value=False)
