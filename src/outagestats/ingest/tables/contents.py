"""Judges what a column holds from its cells alone."""

from collections import Counter
from typing import Literal, get_args

import pandas as pd

from outagestats.ingest.tables.placeholders import is_placeholder
from outagestats.ingest.values.numbers import read_numbers
from outagestats.ingest.values.time_formats import read_duration, read_moment

Content = Literal["timestamp", "date", "time", "number", "text"]
# This many cells of a column are enough to tell what it holds.
SAMPLE_SIZE = 500


def content_of(column: pd.Series) -> Content | None:
    """Return the commonest kind of cell; None for an empty column."""
    filled = column.dropna().head(SAMPLE_SIZE)
    cells = filled[~filled.map(is_placeholder).astype(bool)]
    # With so many decimals, a number in this range is one of Excel's dates.
    is_serial = cells.str.fullmatch(r"[345]\d{4}[.,]\d{4,}").to_numpy(dtype=bool)
    is_number = read_numbers(cells).is_number & ~is_serial
    contents = Counter(map(_content, cells[~is_number]))
    contents["number"] += int(is_number.sum())
    # A timestamp at midnight looks like a date.
    if contents["timestamp"]:
        contents["timestamp"] += contents.pop("date", 0)
    commonest: Content = max(get_args(Content), key=contents.__getitem__)
    return commonest if len(cells) else None


def _content(cell: str) -> Content:
    moment = read_moment(cell)
    if moment.has_day:
        return "timestamp" if moment.clock > 0 else "date"
    if moment.has_clock:
        return "time"
    return "number" if read_duration(cell) >= 0 else "text"
