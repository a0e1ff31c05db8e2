"""Writes numbers as the spoken language does. Ecuador writes 1.234,5."""

import math
from decimal import ROUND_HALF_UP, Decimal, localcontext

from outagestats.language.choice import spoken

_SWAPPED_MARKS = str.maketrans(",.", ".,")


def write_number(value: float, spec: str) -> str:
    """`spec` is Python's. It rounds as Excel does, so 0.125 is 0.13 in every report."""
    if not spec.endswith(("f", "%")) or not math.isfinite(value):
        return with_local_marks(format(value, spec))
    with localcontext(rounding=ROUND_HALF_UP):
        return with_local_marks(format(Decimal(f"{value:.15g}"), spec))


def with_local_marks(english: str) -> str:
    return english.translate(_SWAPPED_MARKS) if spoken() == "es" else english
