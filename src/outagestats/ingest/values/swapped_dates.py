"""Finds the dates whose day and month Excel swapped.

An English-language Excel that is given day-first text makes 05/07/2021 the 7th of May, and leaves
25/07/2021 as text. The column then looks like an ordinary mix of date cells and text.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from outagestats.common.quantities import Floats, Mask
from outagestats.ingest.tables.suggestions import with_alternatives
from outagestats.ingest.tables.table import Table
from outagestats.ingest.values.date_orders import count_months
from outagestats.ingest.values.decisions import Decision, ambiguous_cell
from outagestats.ingest.values.moments import ORDERS, Moments, to_timestamps
from outagestats.language import Message
from outagestats.settings import LayoutEntry


def repair_swapped_dates(
    table: Table, columns: Mapping[str, Moments], entry: LayoutEntry
) -> tuple[dict[str, Moments], list[Decision]]:
    """Swap back the date cells, if the settings say so.

    `columns` are in one order. Without the setting, the signs of a swap refuse the file.
    """
    repaired, decisions = dict(columns), []
    for name, column in columns.items():
        days = column.settled_day
        is_typed = table.is_typed(name) & ~np.isnan(days)
        is_text = ~is_typed & ~np.isnan(days)
        # With no setting, only a mix of date cells and text can show a swap.
        may_be_swapped = is_text.any() if entry.swap_excel_dates is None else entry.swap_excel_dates
        if not (may_be_swapped and is_typed.any()):
            continue
        swapped = np.where(is_typed, _swap(days), days)
        if entry.swap_excel_dates:
            days = np.where(np.isnan(swapped), days, swapped)
            repaired[name] = replace(column, days=dict.fromkeys(ORDERS, days))
            decisions.append(Decision(name, "date cells", "swapped", "settings"))
        elif _looks_swapped(days, swapped, is_typed, is_text):
            at = int((is_typed & (days != swapped)).argmax())
            meant = to_timestamps(swapped[[at]]).astype("datetime64[D]")[0]
            meanings = Message(
                "that, or {day} if Excel swapped its day and month, as it seems", day=str(meant)
            )
            setting = with_alternatives("swap_excel_dates = true", ["false"])
            raise ambiguous_cell(table, name, at, meanings, setting)
    return repaired, decisions


def _swap(days_us: Floats) -> Floats:
    """Exchange day and month; NaN where the day is past the 12th."""
    dates = pd.DatetimeIndex(to_timestamps(days_us))
    parts = pd.DataFrame({"year": dates.year, "month": dates.day, "day": dates.month})
    swapped = pd.to_datetime(parts, errors="coerce").to_numpy("datetime64[us]")
    return np.where(np.isnat(swapped), np.nan, swapped.astype("int64"))


def _looks_swapped(days_us: Floats, swapped_us: Floats, is_typed: Mask, is_text: Mask) -> bool:
    return bool(
        np.isnan(_swap(days_us[is_text])).all()
        and not np.isnan(swapped_us[is_typed]).any()
        and count_months(swapped_us) < count_months(days_us)
    )
