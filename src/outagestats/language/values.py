"""Writes numbers, dates and users' text for people. Ecuador writes 1.234,5."""

import math
import re
from datetime import date
from decimal import ROUND_HALF_UP, Decimal, localcontext
from numbers import Real
from typing import Any

from outagestats.language.catalogue import term, terms
from outagestats.language.choice import spoken

_SWAPPED_MARKS = str.maketrans(",.", ".,")
_LEAST_CHANCE = 0.01
# Escape codes and direction overrides in a cell could redraw or reorder what is around it.
# The last two are not allowed in XML, and so in a chart.
_CONTROL_CHARACTERS = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]"
)


def format_value(value: Any, spec: str) -> str:
    """Format a value in the current language. `spec` is Python's, or a code of the [date] terms."""
    if isinstance(value, date) and spec in terms("date"):
        name, short = term("month", str(value.month)), term("short_month", str(value.month))
        return value.strftime(term("date", spec).format(name=name, short=short))
    if not isinstance(value, Real):
        return format(value, spec)
    if spec.endswith(("f", "%")) and math.isfinite(value):
        # Round as Excel does, so that 0.125 is 0.13 in every report.
        with localcontext(rounding=ROUND_HALF_UP):
            english = format(Decimal(f"{value:.15g}"), spec)
    else:
        english = format(value, spec)
    return english.translate(_SWAPPED_MARKS) if spoken() == "es" else english


def written(value: Any, spec: str = "", blank: str | None = None) -> str:
    """Format a value that may be missing. A missing one is `blank`, by default "unknown"."""
    if is_missing(value):
        return term("value", "unknown") if blank is None else blank
    return format_value(value, spec)


def is_missing(value: object) -> bool:
    """Tell whether a value is None, NaN, NaT or NA. The last three do not equal themselves."""
    return value is None or str(value == value) != "True"


def spec_against(value: float, limit: float, is_breach: bool, decimals: int) -> str:
    """Choose a figure's format: more digits where "7.00, over a limit of 7" would look wrong."""
    spec = f",.{decimals}f"
    looks_equal = is_breach and written(value, spec) == written(limit, spec)
    return ".10g" if looks_equal else spec


def written_against(value: float, limit: float, is_breach: bool, decimals: int) -> str:
    """Format a figure that stands beside its limit."""
    return written(value, spec_against(value, limit, is_breach, decimals))


def written_apart(old: float, new: float) -> list[str]:
    """Format two figures with enough digits to tell them apart."""
    spec = ".10g" if old != new and written(old, ".4f") == written(new, ".4f") else ",.4f"
    return [written(old, spec), written(new, spec)]


def written_chance(chance: float) -> str:
    """Format a simulated probability, which is never shown as impossible or as certain."""
    if chance < _LEAST_CHANCE:
        return f"<{_LEAST_CHANCE:.0%}"
    return f">{1 - _LEAST_CHANCE:.0%}" if chance > 1 - _LEAST_CHANCE else written(chance, ".0%")


def headings(*names: str) -> list[str]:
    """Return the headings of a table. Each name is a code among the terms, or else the heading."""
    known = {**terms("table"), **terms("period"), **terms("metric"), **terms("heading")}
    return [known.get(name, name) for name in names]


def harmless(text: str) -> str:
    """Replace the control characters in users' text, so that it can be shown safely."""
    return _CONTROL_CHARACTERS.sub("\ufffd", text)


def capital(text: str) -> str:
    """Capitalise the first letter, and leave the rest as it is."""
    return text[:1].upper() + text[1:]
