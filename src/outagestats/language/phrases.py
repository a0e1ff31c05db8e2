"""The words of the screens and the reports, by key, and values written out for people."""

import re
import string
import tomllib
from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache
from numbers import Real
from typing import Any

from outagestats.common.assets import TRANSLATIONS_DIR
from outagestats.language.choice import Language, spoken
from outagestats.language.numbers import write_number

_FILES = ("terms", "columns", "screens", "reports", "plans", "studies")
_POSITION = {"en": 0, "es": 1}
_LEAST_CHANCE = 0.01
# Escape codes and direction overrides in a cell could redraw or reorder what is around it.
# The last two are not allowed in XML, and so in a chart.
_CONTROL_CHARACTERS = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]"
)


class _Formatter(string.Formatter):
    """Python's specs, and two more: `{count:row|rows}`, and `{month:month}` or `{day:time}`."""

    def format_field(self, value: Any, format_spec: str) -> str:
        if "|" in format_spec:
            return format_spec.split("|")[value not in (1, "1")]
        if isinstance(value, date) and format_spec in phrases("date"):
            name = term("month", str(value.month))
            short = term("short_month", str(value.month))
            return value.strftime(phrases("date")[format_spec].format(name=name, short=short))
        if isinstance(value, Real):
            return write_number(value, format_spec)  # type: ignore[arg-type]
        return format(value, format_spec)


def say(key: str, /, **values: object) -> str:
    """The phrase `section.name`, with `values` in its braces. They are never read as a template."""
    section, _, name = key.partition(".")
    return fill(phrases(section)[name], values)


def fill(template: str, values: Mapping[str, object]) -> str:
    return _Formatter().vformat(template, (), values)


def term(section: str, value: str) -> str:
    """The word for one of our names. A user's own, such as an equipment class, stays as it is."""
    return phrases(section).get(value, value)


def headings(*names: str) -> list[str]:
    """Each name is the key of a heading, an index or a period, or else the heading itself."""
    known = {**phrases("table"), **phrases("period"), **phrases("metric"), **phrases("heading")}
    return [known.get(name, name) for name in names]


def first_of(names: Sequence[str], most: int) -> str:
    """As in "a, b, c and 4 more"."""
    more = f" {say('value.more', count=len(names) - most)}" if names[most:] else ""
    return ", ".join(names[:most]) + more


def harmless(text: str) -> str:
    return _CONTROL_CHARACTERS.sub("\ufffd", text)


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def written(value: Any, spec: str = "", blank: str | None = None) -> str:
    """What is not known is written as `blank`, by default "unknown"."""
    if is_missing(value):
        return say("value.unknown") if blank is None else blank
    return _Formatter().format_field(value, spec)


def is_missing(value: object) -> bool:
    """None, or NaN, NaT or NA, none of which equals itself."""
    return value is None or str(value == value) != "True"


def written_against(value: float, limit: float, is_breach: bool, decimals: int) -> str:
    return written(value, spec_against(value, limit, is_breach, decimals))


def spec_against(value: float, limit: float, is_breach: bool, decimals: int) -> str:
    """With more digits where "7.00, over a limit of 7" would look like a mistake."""
    spec = f",.{decimals}f"
    looks_equal = is_breach and written(value, spec) == written(limit, spec)
    return ".10g" if looks_equal else spec


def written_apart(old: float, new: float) -> list[str]:
    """With as many digits as it takes to tell the two apart."""
    spec = ".10g" if old != new and written(old, ".4f") == written(new, ".4f") else ",.4f"
    return [written(old, spec), written(new, spec)]


def written_chance(chance: float) -> str:
    """A simulation never proves that something is impossible, or certain."""
    if chance < _LEAST_CHANCE:
        return f"<{_LEAST_CHANCE:.0%}"
    return f">{1 - _LEAST_CHANCE:.0%}" if chance > 1 - _LEAST_CHANCE else written(chance, ".0%")


def phrases(section: str) -> Mapping[str, str]:
    return _read(spoken())[section]


@cache
def _read(language: Language) -> dict[str, dict[str, str]]:
    files = ((TRANSLATIONS_DIR / f"{name}.toml").read_text(encoding="utf-8") for name in _FILES)
    return {
        section: {key: texts[_POSITION[language]] for key, texts in entries.items()}
        for file in files
        for section, entries in tomllib.loads(file).items()
    }
