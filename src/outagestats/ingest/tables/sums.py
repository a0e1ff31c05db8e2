"""Finds the totals that have no label."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from outagestats.ingest.values.numbers import read_numbers
from outagestats.settings import DecimalMark

_MARKS: tuple[DecimalMark, ...] = (".", ",")


def find_sums(cells: pd.DataFrame, suspects: Sequence[int], labelled: Sequence[int]) -> list[int]:
    """Return the `suspects` with a cell that is the sum of two or more rows above it.

    Those are all the rows of `cells`, or the ones since the last suspect or `labelled` total.
    """
    breaks = np.searchsorted(cells.index, sorted([0, *suspects, *labelled]))
    places = np.searchsorted(cells.index, suspects)
    starts = breaks[np.maximum(np.searchsorted(breaks, places) - 1, 0)]
    is_sum = np.zeros(len(suspects), dtype=bool)
    for _, column in cells.items():
        readings = read_numbers(column)
        for numbers in map(readings.values, _MARKS):
            terms = np.where(cells.index.isin(suspects), np.nan, numbers)
            sums = np.cumsum(np.append(0, np.nan_to_num(terms)))
            counts = np.cumsum(np.append(0, terms >= 0))
            for first in (0, starts):
                is_equal = np.isclose(sums[places] - sums[first], numbers[places], rtol=1e-9)
                is_sum |= is_equal & (counts[places] - counts[first] > 1)
    return [row for row, is_found in zip(suspects, is_sum, strict=True) if is_found]
