"""Finds the rows of a log that are not meant to count: cancelled ones, and those filtered out."""

import re
from collections.abc import Callable, Sequence
from functools import cache

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from outagestats.common.assets import REFERENCE_DIR
from outagestats.common.errors import OutagestatsError
from outagestats.common.tomlfile import StrictModel, read_toml
from outagestats.common.workspace import SETTINGS_NAME
from outagestats.ingest.fields import PLACE_COLUMNS
from outagestats.ingest.folding import fold_words, split_camel_case, word_beginnings
from outagestats.ingest.tables.heading_index import TIERS
from outagestats.ingest.tables.layouts import fits_pattern
from outagestats.ingest.tables.table import Table
from outagestats.ingest.values.reader import read_flags
from outagestats.language import Message
from outagestats.settings import LayoutEntry

# Besides the columns that are not read, those in which a clerk may say that work was cancelled.
_REMARK_COLUMNS = ("origin", "cause", "cause_detail", "description", *PLACE_COLUMNS)


class _Statuses(StrictModel):
    """reference/statuses.toml."""

    cancelled: list[str]
    in_part: list[str]
    suspect: list[str]
    not_yet: list[str]
    done: list[str]
    in_remarks: list[str]


def find_excluded_rows(table: Table, entry: LayoutEntry) -> pd.Series:
    """Return a code for each row of `table.text` that is to be skipped, saying why."""
    codes = []
    for heading, wanted in entry.keep_where.items():
        cells = _cells_under(table, heading, "keep_where")
        others = cells[~_is_one_of(cells, wanted)]
        codes.append(others.notna().map({True: "not_kept", False: "blank_in_filter"}))
    for heading, unwanted in entry.skip_where.items():
        cells = _cells_under(table, heading, "skip_where")
        codes.append(pd.Series("filtered", cells.index[_is_one_of(cells, unwanted)]))
    if "status" in table.text:
        is_cancelled = _where(table.text["status"], _is_cancelled)
        codes.append(pd.Series("cancelled", table.text.index[is_cancelled]))
    return _first_for_each_row(codes)


def signs_of_cancelling(table: Table) -> pd.Series:
    """Return, for each row that may have been cancelled, the cell that says so. It still counts."""
    words = _statuses()
    cancelled = word_beginnings(*words.cancelled, *words.in_remarks)
    done = word_beginnings(*words.done)
    signs = [_suspect_statuses(table.text["status"])] if "status" in table.text else []
    for at in [*table.headings.unused_positions, *table.headings.positions_of(_REMARK_COLUMNS)]:
        cells, heading = table.cells_at(at), table.headings.texts[at]
        heading_words = fold_words(split_camel_case(heading))
        # A yes under "Anulada" is a sign, and so is a no under "Ejecutada".
        if cancelled.search(heading_words):
            signs.append(f"{heading}: " + cells[read_flags(cells) == 1])
        elif done.search(heading_words):
            signs.append(f"{heading}: " + cells[read_flags(cells) == 0])
        signs.append(_cells_that_match(cells, cancelled))

    # A section's title holds until the next, and the sheet's name for all its rows.
    title_rows = table.skipped.index[table.skipped == "note"].sort_values()
    titles = [" ".join(filter(None, cells)) for cells in table.grid.rows(title_rows)]
    sections = pd.Series(titles, title_rows, "str")
    if _has_word(sections, cancelled).any():
        above = sections.reindex(table.text.index, method="ffill")
        signs.append(above[_has_word(above, cancelled)])
    if cancelled.search(fold_words(table.grid.sheet or "")):
        signs.append(pd.Series(table.grid.sheet, table.text.index))
    return _first_for_each_row(signs)


def can_show_cancelling(table: Table) -> bool:
    """Tell whether a table has any of the texts that `signs_of_cancelling` searches."""
    has_columns = table.headings.unused or {"status", *_REMARK_COLUMNS} & set(table.text.columns)
    return bool(has_columns or table.grid.sheet or (table.skipped == "note").any())


def _suspect_statuses(statuses: pd.Series) -> pd.Series:
    words = _statuses()
    suspect = [*words.cancelled, *words.suspect]
    if _has_word(statuses, word_beginnings(*words.done)).any():
        suspect += words.not_yet
    return statuses[_has_word(statuses, word_beginnings(*suspect))]


def _cells_that_match(cells: pd.Series, words: re.Pattern[str]) -> pd.Series:
    """Return the cells that hold one of `words`, with their accents as written.

    It searches in Arrow, as a column of remarks can have millions of distinct texts.
    """
    texts = pa.array(cells.unique(), pa.large_string())
    found = texts.filter(pc.match_substring_regex(texts, words.pattern, ignore_case=True))
    return cells[cells.isin(found.to_pylist())] if len(found) else cells.iloc[:0]


def _has_word(cells: pd.Series, words: re.Pattern[str]) -> pd.Series:
    return _where(cells, lambda cell: bool(words.search(fold_words(cell))))


def _first_for_each_row(parts: list[pd.Series]) -> pd.Series:
    found = pd.concat([pd.Series(index=pd.Index([], dtype="int64"), dtype="str"), *parts])
    return pd.Series(found[~found.index.duplicated()].sort_index(), dtype="str")


@cache
def _statuses() -> _Statuses:
    return read_toml(REFERENCE_DIR / "statuses.toml", _Statuses)


def _is_cancelled(status: str) -> bool:
    words, text = _statuses(), fold_words(status)
    # As in "05 - Cancelada" or "Orden anulada".
    text = re.sub(r"^(?:\d+|orden|trabajo|evento|work|event|outage) ", "", text)
    is_in_part = word_beginnings(*words.in_part).search(text)
    return bool(word_beginnings(*words.cancelled).match(text)) and not is_in_part


def _where(cells: pd.Series, test: Callable[[str], bool]) -> pd.Series:
    """Flag the cells that pass `test`, which is run once for each distinct text. Blanks fail."""
    return cells.isin([cell for cell in cells.dropna().unique() if test(cell)])


def _is_one_of(cells: pd.Series, patterns: Sequence[str]) -> pd.Series:
    def fits(cell: str) -> bool:
        return any(fits_pattern(" ".join(p.split()), " ".join(cell.split())) for p in patterns)

    return _where(cells, fits) | (cells.isna() & ("" in patterns))


def _cells_under(table: Table, heading: str, key: str) -> pd.Series:
    """Return the column that a filter names, by the file's heading or by our name for it."""
    found = next(filter(None, (table.headings.index.find(heading, tier) for tier in TIERS)), [])
    ours = [name for name, at in table.headings.positions.items() if [at] == found]
    if column := next((name for name in ours or [heading] if name in table.text), None):
        return table.text[column]
    if len(found) != 1:
        cause = Message(
            "has no single column headed '{heading}', which {key} names.", heading=heading, key=key
        )
        remedy = Message(
            "Correct the entry in {settings}, or narrow its `files` pattern. Name some of: "
            "{names}.",
            settings=SETTINGS_NAME,
            names=[f"'{name}'" for name in table.headings.index.names if name],
        )
        raise OutagestatsError(table.grid.place(table.headings.row), cause, remedy)
    return table.cells_at(found[0])
