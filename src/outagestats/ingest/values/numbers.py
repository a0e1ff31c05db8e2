"""Reads numbers, whose decimal mark may be a point or a comma."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from outagestats.common.quantities import Floats, Mask
from outagestats.settings import DecimalMark

# Ecuador writes the millions with an apostrophe: 1'234.567,5.
_GROUP_MARKS = " '\u2019\u00b4`"
_WITH_UNIT = r"^(?P<number>.*?[\d.,]) ?(?P<unit>[a-zí%]+)\.?$"


@dataclass(frozen=True)
class NumberReadings:
    """A column read both ways; NaN where a cell is no number when read that way.

    Attributes:
        own_units: The size of the unit that a cell names itself; NaN where it names none.
    """

    with_point: Floats
    with_comma: Floats
    own_units: Floats

    def whole_numbers_first(self) -> "NumberReadings":
        """Keep only the whole reading of an ambiguous count, such as 1,013 customers."""
        if not self.is_ambiguous.any():
            return self
        point, comma = (
            np.where(self.is_ambiguous & (values % 1 > 0), np.nan, values)
            for values in (self.with_point, self.with_comma)
        )
        return replace(self, with_point=point, with_comma=comma)

    @property
    def is_number(self) -> Mask:
        """The cells that are a number with either mark."""
        return np.asarray(~np.isnan(self.with_point) | ~np.isnan(self.with_comma))

    @cached_property
    def is_ambiguous(self) -> Mask:
        """Cells such as `1.013`, whose two readings differ by a factor of 1,000."""
        return np.asarray((self.with_point < self.with_comma) | (self.with_point > self.with_comma))

    @property
    def proven_marks(self) -> set[DecimalMark]:
        """The marks without which some cell could not be read."""
        has_point, has_comma = ~np.isnan(self.with_point), ~np.isnan(self.with_comma)
        proofs: dict[DecimalMark, Mask] = {".": has_point & ~has_comma, ",": has_comma & ~has_point}
        return {mark for mark, is_proof in proofs.items() if is_proof.any()}

    def values(self, mark: DecimalMark, column_unit: float = 1) -> Floats:
        """Return each cell's number in our unit, read with `mark` where it is ambiguous."""
        readings = self.with_point, self.with_comma
        first, second = readings if mark == "." else reversed(readings)
        numbers = np.where(np.isnan(first), second, first)
        if column_unit == 1 and np.isnan(self.own_units).all():
            return numbers
        units = np.where(np.isnan(self.own_units), column_unit, self.own_units)
        # 1.1 MVA times 1,000 is not quite 1,100 in floating point.
        return np.where(units == 1, numbers, np.round(numbers * units, 6))


def unknown(count: int) -> Floats:
    """Return a read-only column of NaN, which takes no memory."""
    return np.broadcast_to(np.nan, count)


def read_numbers(
    text: pd.Series, is_typed: Mask | bool = False, units: Mapping[str, float] | None = None
) -> NumberReadings:
    """Read a column with both decimal marks. `units` may follow a number, and have these sizes."""
    codes, distinct = text.factorize(use_na_sentinel=False)
    spellings = pc.utf8_lower(pa.array(distinct, pa.large_string()))
    if not pc.all(pc.string_is_ascii(spellings), min_count=0).as_py():
        spellings = _narrow(spellings)
    parts = pc.extract_regex(spellings, _WITH_UNIT)
    words = pc.replace_substring(pc.struct_field(parts, "unit"), "í", "i")
    own_units = pd.Series(words, dtype="str").map(dict(units or {})).to_numpy(dtype=float)
    spellings = pc.if_else(np.isnan(own_units), spellings, pc.struct_field(parts, "number"))
    with_point, with_comma, own_units = (
        unknown(len(codes)) if np.isnan(of_each).all() else of_each[codes]
        for of_each in (_read(spellings, ".", ","), _read(spellings, ",", "."), own_units)
    )
    if np.any(is_typed):
        with_comma = np.where(is_typed, with_point, with_comma)
    return NumberReadings(with_point, with_comma, own_units)


def _narrow(spellings: pa.Array) -> pa.Array:
    """Replace full-width digits and the typeset minus. NFKC would make 102 of ten squared."""
    marks = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)} | {0x2212: ord("-")}
    narrowed = [text and text.translate(marks) for text in spellings.to_pylist()]
    return pa.array(narrowed, spellings.type)


def _read(spellings: pa.Array, decimal: str, thousands: str) -> Floats:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{thousands}{_GROUP_MARKS}]\d{{3}})+)"
    mark = re.escape(decimal)
    pattern = rf"^[+-]?({whole}({mark}\d*)?|{mark}\d+)(e[+-]?\d{{1,3}})?$"
    # An exponent's mantissa is never grouped: 1.013e3 has one reading.
    is_grouped_power = pc.match_substring_regex(spellings, rf"[{thousands}].*e")
    is_number = pc.and_not(pc.match_substring_regex(spellings, pattern), is_grouped_power)
    numbers = pc.if_else(is_number, spellings, None)
    ungrouped = pc.replace_substring_regex(numbers, f"[+{thousands}{_GROUP_MARKS}]", "")
    digits = pc.replace_substring(ungrouped, decimal, ".")
    values = digits.cast(pa.float64()).to_numpy(zero_copy_only=False)
    return np.where(np.abs(values) < 1e100, values, np.nan)
