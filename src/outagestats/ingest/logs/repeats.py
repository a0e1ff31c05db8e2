"""Finds the rows of one sheet that tell of the same event. overlaps.py does so across sheets."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from outagestats.ingest.folding import fold_words
from outagestats.ingest.formats.grid import take_rows
from outagestats.ingest.names import name_key
from outagestats.ingest.tables.table import Table

_EVENT = ["feeder_key", "interruption_id", "started_at"]
_SIZES = ["kva_out", "customers_out"]
_END = ["ended_at", "end_is_unread"]
_NUMBERS_THE_ROWS = re.compile(
    r"(?:(?:n|no|nr|nro|num|numero|number|id)(?: de| of)? ?)?"
    r"(?:item|fila|row|line|linea|renglon|registro|record|index|indice|ord|ordinal|correlativo"
    r"|consecutivo|secuencial|s no|s n|sr no|unnamed \d+)? ?(?:no|num|number|id)?"
)
# Two rows that differ in one of these may be two things that were off together.
_NAMES_A_PART = re.compile(
    r"\b(?:tra[nf]|td\b|pos?te|pole|fase|phase|etapa|stage|paso|step|medidor|meter|cuenta|account"
    r"|nod[oe]|equip|element|asset|device|client|custom|sec[ct]|tramo|zon|ramal)"
)
_MIN_NUMBERED_ROWS = 3


@dataclass(frozen=True)
class Repeats:
    """Row numbers, by what makes each like another row.

    Attributes:
        copies: Alike in every cell to an earlier row, id included. They are skipped.
        closed_later: Still open, and otherwise a copy of a row that has its end. They are skipped.
        lookalikes: Alike in every cell to an earlier row, with no id to prove it. They count.
        same_id: Of another row's id, start and size, or the total of such rows. They count.
        has_running_ids: The ids only number the rows, and so tell no two apart.
    """

    copies: pd.Index
    closed_later: pd.Index
    lookalikes: pd.Index
    same_id: pd.Index
    has_running_ids: bool


def find_repeats(table: Table, rows: pd.DataFrame, read_columns: list[str]) -> Repeats:
    """Compare rows by the values of `read_columns`, and by the text of the columns not read."""
    id_at = table.headings.positions.get("interruption_id")
    has_running_ids = id_at is not None and _counts_from_one(table, id_at)
    suspects = _rows_that_start_together(rows)
    if suspects.empty:
        return Repeats(suspects, suspects, suspects, suspects, has_running_ids)
    cells = take_rows(rows[[*read_columns, "end_is_unread", "has_overflow"]], suspects)
    cells = cells.assign(feeder_key=cells["feeder_text"].map(name_key, na_action="ignore"))
    cells = cells.drop(columns="feeder_text")
    for at in table.headings.unused_positions:
        if not _only_numbers_the_rows(table, at):
            cells[f"unread {at}"] = take_rows(table.cells_at(at), suspects)

    is_copy, has_id = cells.duplicated(), cells["interruption_id"].notna()
    is_lookalike = is_copy & ~has_id
    if has_running_ids:
        is_lookalike |= cells.drop(columns="interruption_id").duplicated()

    events = cells[has_id & ~is_copy]
    is_open = events["ended_at"].isna() & ~events["end_is_unread"]
    is_closed = events["ended_at"] >= events["started_at"]
    closed_later, open_same_id = _match_open_rows(events[is_open], events[is_closed])
    events = events.drop(closed_later)
    is_same_id = events.duplicated([*_EVENT, *_SIZES]) | _is_sum_of_its_stages(events)
    same_id = is_same_id.index[is_same_id].union(open_same_id)
    copies, lookalikes = suspects[is_copy & has_id], suspects[is_lookalike]
    return Repeats(copies, closed_later, lookalikes, same_id, has_running_ids)


def _rows_that_start_together(rows: pd.DataFrame) -> pd.Index:
    """Return the rows that share their feeder and start with another, and perhaps a few more."""
    # Sorting one number a row is far quicker than hashing two columns. A chance match does no harm.
    codes, names = rows["feeder_text"].factorize()
    feeders = np.append(pd.Index(map(name_key, names)).factorize()[0], -1)
    keys = feeders[codes] + rows["started_at"].to_numpy("datetime64[us]").view("int64")
    ordered = np.sort(keys)
    is_shared = pd.Index(keys).isin(ordered[1:][ordered[1:] == ordered[:-1]])
    suspects: pd.Index = rows.index[is_shared & rows["started_at"].notna()]
    return suspects


def _is_sum_of_its_stages(events: pd.DataFrame) -> pd.Series:
    """Flag the rows that give an incident's total, whose parts are on two or more others."""
    size = events["kva_out"].fillna(events["customers_out"])
    together = size.groupby([events[name] for name in _EVENT])
    is_half = np.isclose(2 * size, together.transform("sum"))
    return (together.transform("count") > 2) & (size > 0) & is_half


def _match_open_rows(opened: pd.DataFrame, closed: pd.DataFrame) -> tuple[pd.Index, pd.Index]:
    """Return the open rows that a closed row repeats, and those that only share id and start.

    A cell that is blank in the open row agrees with anything: the cause often comes with the end.
    """
    pairs = opened.reset_index(names="row").merge(closed, on=_EVENT, suffixes=("", " closed"))
    agrees = pd.Series(True, pairs.index)
    for name in opened.columns.difference([*_EVENT, *_END]):
        agrees &= pairs[name].isna() | (pairs[name] == pairs[f"{name} closed"])
    repeated = pd.Index(np.unique(pairs["row"][agrees]), dtype="int64")
    return repeated, pd.Index(np.unique(pairs["row"]), dtype="int64").difference(repeated)


def _only_numbers_the_rows(table: Table, at: int) -> bool:
    """Whether a column holds nothing but a running number, which tells no two rows apart."""
    cells = take_rows(table.grid.text[at], table.data_rows).dropna()
    heading = fold_words(re.sub("[º°]", " ", table.headings.texts[at]))
    if _NAMES_A_PART.search(heading) and not heading.startswith("secuenc"):
        return False
    if not cells.str.fullmatch(r"\d{1,9}(?:[.,]0?)?").all():
        return False
    # Two pages that were pasted together may each count from 1.
    is_a_count = cells.nunique() >= len(cells) / 2
    is_named = bool(_NUMBERS_THE_ROWS.fullmatch(heading)) and is_a_count
    return is_named or _counts_from_one(table, at)


def _counts_from_one(table: Table, at: int) -> bool:
    """Whether a column's cells are 1, 2, 3 and so on, in any order; or the same from 0."""
    cells = take_rows(table.grid.text[at], table.data_rows)
    if len(cells) < _MIN_NUMBERED_ROWS or not cells.str.fullmatch(r"[0-9]{1,9}").all():
        return False
    numbers = np.sort(cells.astype("int64"))
    return bool(numbers[0] <= 1 and (np.diff(numbers) == 1).all())
