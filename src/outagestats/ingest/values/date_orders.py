"""Settles whether 03/04/2021 is in April or in March, even after Excel has swapped the two."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from outagestats.common.quantities import Floats, Mask
from outagestats.ingest.fields import DAY_US, START_COLUMNS
from outagestats.ingest.tables.suggestions import Choice, either
from outagestats.ingest.tables.table import Table
from outagestats.ingest.values.decisions import Decision, Grounds, ambiguous_cell
from outagestats.ingest.values.moments import ORDERS, Columns, Moments, to_timestamps
from outagestats.ingest.values.spans import agrees, elapsed_us
from outagestats.language import Message
from outagestats.settings import DateOrder, LayoutEntry

_Evidence = tuple[Grounds, set[DateOrder]]

# An order wins when it fails on under a tenth as many dates as its rival: those are typos.
_EVIDENCE_RATIO = 10
# One date does not outweigh a month of dates that it would scatter over this many months.
_MIN_SCATTERED_MONTHS = 4
_LONGEST_LIKELY_US = 20 * DAY_US
_HEADING_HINTS: dict[DateOrder, str] = {
    "dmy": r"\bdd?\W?mm?\W?[ay]{2}",
    "mdy": r"\bmm?\W?dd?\W?[ay]{2}",
    "ymd": r"\b[ay]{2,4}\W?mm\W?dd",
}


def settle_orders(
    table: Table, own: Columns, sheets: list[Columns], stated_us: list[Floats], entry: LayoutEntry
) -> tuple[dict[str, Moments], list[Decision]]:
    """Put each of a sheet's `own` columns in one order.

    `sheets` has the columns of every sheet, and `stated_us` each reading of a stated duration.
    """
    settled, decisions = {}, []
    for name, column in own.items():
        order: DateOrder = "dmy"
        if _depends_on_order(column):
            grounds: Grounds
            if entry.date_order:
                order, grounds = entry.date_order, "settings"
            else:
                evidence = _evidence(table, name, own, sheets, stated_us)
                order, grounds = _choose_order(table, name, column, evidence)
            decisions.append(Decision(name, "date order", order, grounds))
        settled[name] = column.in_order(order)
    return settled, decisions


def count_months(days_us: Floats) -> int:
    """Count the calendar months in which the days fall."""
    distinct = pd.unique(days_us[~np.isnan(days_us)])
    return len(np.unique(to_timestamps(distinct).astype("datetime64[M]")))


def _depends_on_order(column: Moments) -> bool:
    first, *others = (column.days[order] for order in ORDERS)
    return not all(day is first or np.array_equal(first, day, equal_nan=True) for day in others)


def _choose_order(
    table: Table, name: str, column: Moments, evidence: Iterable[_Evidence]
) -> tuple[DateOrder, Grounds]:
    """Narrow the orders down until those left agree on every cell."""
    left = set(ORDERS)
    for grounds, favoured in evidence:
        left = left & favoured or left
        rivals = np.array([column.days[order] for order in ORDERS if order in left])
        is_ambiguous = np.fmax.reduce(rivals) > np.fmin.reduce(rivals)
        if not is_ambiguous.any():
            orders = [order for order in ORDERS if order in left]
            return min(orders, key=_failures([column]).__getitem__), grounds
    at = int(is_ambiguous.argmax())
    days = np.unique(to_timestamps(rivals[:, at]).astype("datetime64[D]"))
    meanings = either([str(day) for day in days if not np.isnat(day)])
    setting = Choice("date_order = ", ['"dmy"', '"mdy"', '"ymd"'])
    raise ambiguous_cell(table, name, at, meanings, setting)


def _evidence(
    table: Table, name: str, own: Columns, sheets: list[Columns], stated_us: list[Floats]
) -> Iterator[_Evidence]:
    """Yield the orders that each kind of evidence favours, from the strongest to the weakest."""
    column = own[name]
    usual, usual_grounds = _usual_order(table, name)
    yield "dates", _plausible(list(own.values()), usual)
    yield "other_rows", _plausible([column], usual)

    elapsed = {}
    if own.keys() & set(START_COLUMNS):
        elapsed = {o: elapsed_us({n: c.in_order(o) for n, c in own.items()}) for o in ORDERS}
    if elapsed and stated_us:
        agreeing = {o: max(agrees(elapsed[o], us).sum() for us in stated_us) for o in ORDERS}
        yield "stated_durations", {o for o in ORDERS if agreeing[o] == max(agreeing.values())}
    if len(sheets) > 1:
        everything = [other for sheet in sheets for other in sheet.values()]
        yield "other_sheets", _plausible(everything, usual)

    yield "other_months", _within_sure_months(column)

    # What follows is only likely. It counts where it also keeps the dates closest together: a
    # day-first form that was saved again by an English-language Excel would not.
    failures = _failures(list(own.values()))
    fewest = min(failures.values())
    months = {o: count_months(column.days[o]) for o in ORDERS if failures[o] == fewest}
    closest = {order for order, count in months.items() if count == min(months.values())}
    if elapsed:
        is_odd = {o: (us < 0) | (us > _LONGEST_LIKELY_US) for o, us in elapsed.items()}
        likely = {o for o in ORDERS if not is_odd[o].any()}
        if months.keys() - likely and likely & months.keys() <= closest:
            yield "elapsed_time", likely & closest
    if usual in closest and usual:
        yield usual_grounds, {usual}


def _within_sure_months(column: Moments) -> set[DateOrder]:
    """Return the orders that put every date in a month of the unambiguous dates."""
    is_sure = (column.days["dmy"] == column.days["mdy"]) & (
        column.days["dmy"] == column.days["ymd"]
    )
    sure_months = count_months(column.days["dmy"][is_sure])
    return {order for order in ORDERS if count_months(column.days[order]) == sure_months > 0}


def _usual_order(table: Table, name: str) -> tuple[DateOrder | None, Grounds]:
    for order, hint in _HEADING_HINTS.items():
        if re.search(hint, table.label(name), re.IGNORECASE):
            return order, "heading"
    return table.headings.layout.date_order, "layout"


def _failures(columns: Sequence[Moments]) -> dict[DateOrder, int]:
    """Count the dates that each order cannot read, though another can."""
    return {o: sum(int((c.has_day & np.isnan(c.days[o])).sum()) for c in columns) for o in ORDERS}


def _plausible(columns: Sequence[Moments], usual: DateOrder | None) -> set[DateOrder]:
    failures = _failures(columns)
    days = {order: np.concatenate([column.days[order] for column in columns]) for order in ORDERS}
    best = min(ORDERS, key=failures.__getitem__)
    plausible = {order for order in ORDERS if failures[order] <= failures[best] * _EVIDENCE_RATIO}
    # Hardly anyone writes a two-digit year first; that needs the dates to lie closer together.
    if best != "ymd" and usual != "ymd" and not _spread(days["ymd"]) < _spread(days[best]):
        plausible.discard("ymd")
    for order in ("dmy", "mdy"):
        is_against = np.isnan(days[order]) & ~np.isnan(days[best])
        is_one_month = count_months(days[order]) == 1
        is_scattered = is_one_month and count_months(days[best]) >= _MIN_SCATTERED_MONTHS
        # A single typo is too little to turn every other date round.
        is_one_typo = order == usual and is_against.sum() == 1
        if is_one_typo or (is_scattered and len(set(days[best][is_against])) == 1):
            plausible.add(order)
    return plausible


def _spread(days_us: Floats) -> float:
    return float(np.fmax.reduce(days_us, initial=np.nan) - np.fmin.reduce(days_us, initial=np.nan))


def repair_swapped_dates(
    table: Table, columns: Columns, entry: LayoutEntry
) -> tuple[dict[str, Moments], list[Decision]]:
    """Swap back the day and month of date cells, if the settings say so.

    An English-language Excel that is given day-first text makes 05/07/2021 the 7th of May, and
    leaves 25/07/2021 as text. The column then looks like an ordinary mix of date cells and text.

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
            setting = Choice("swap_excel_dates = ", ["true", "false"])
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
