"""Numbers, whose decimal mark may be a point or a comma."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from outagestats.settings import DecimalMark

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

_SPACES = " \u00a0\u202f"


@dataclass(frozen=True)
class NumberReadings:
    """A column read both ways; NaN where a cell is no number when read that way."""

    with_point: Floats
    with_comma: Floats

    def whole_numbers_first(self) -> "NumberReadings":
        """For counts: 1,013 customers cannot be a fraction, which leaves it one reading."""
        point, comma = (
            np.where(self.is_ambiguous & (values % 1 > 0), np.nan, values)
            for values in (self.with_point, self.with_comma)
        )
        return NumberReadings(point, comma)

    @property
    def is_ambiguous(self) -> Mask:
        """Cells such as `1.013`, whose two readings differ by a factor of 1,000."""
        return np.asarray(np.abs(self.with_point - self.with_comma) > 0)

    @property
    def proven_marks(self) -> set[DecimalMark]:
        """The marks without which some cell could not be read."""
        has_point, has_comma = ~np.isnan(self.with_point), ~np.isnan(self.with_comma)
        proofs: dict[DecimalMark, Mask] = {".": has_point & ~has_comma, ",": has_comma & ~has_point}
        return {mark for mark, is_proof in proofs.items() if is_proof.any()}

    def values(self, mark: DecimalMark) -> Floats:
        """Each cell's only reading, or the one with `mark` where it has two."""
        readings = self.with_point, self.with_comma
        first, second = readings if mark == "." else reversed(readings)
        return np.where(np.isnan(first), second, first)


def read_numbers(text: pd.Series, is_typed: Mask) -> NumberReadings:
    codes, distinct = text.factorize(use_na_sentinel=False)
    spellings = pa.array(distinct, pa.large_string())
    with_point = _read(spellings, decimal=".", thousands=",")[codes]
    with_comma = _read(spellings, decimal=",", thousands=".")[codes]
    return NumberReadings(with_point, np.where(is_typed, with_point, with_comma))


def to_floats(digits: pa.Array) -> Floats:
    """Plain digits to numbers; NaN for an empty or missing cell."""
    present = pc.if_else(pc.equal(digits, ""), None, digits)
    return np.asarray(present.cast(pa.float64()).to_numpy(zero_copy_only=False))


def _read(spellings: pa.Array, decimal: str, thousands: str) -> Floats:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{thousands}{_SPACES}]\d{{3}})+)"
    mark = re.escape(decimal)
    pattern = rf"^[+-]?({whole}({mark}\d*)?|{mark}\d+)([eE][+-]?\d{{1,2}})?$"
    numbers = pc.if_else(pc.match_substring_regex(spellings, pattern), spellings, None)
    ungrouped = pc.replace_substring_regex(numbers, f"[+{thousands}{_SPACES}]", "")
    values = to_floats(pc.replace_substring(ungrouped, decimal, "."))
    return np.where(np.isfinite(values), values, np.nan)
