"""One row of corrections.csv, and the fields that it can change."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cache

from outagestats.ingest.fields import DURATION_COLUMNS, END_COLUMNS, START_COLUMNS
from outagestats.ingest.folding import fold
from outagestats.ingest.logs.log_rules import MINIMUMS
from outagestats.ingest.logs.sheet import TEXT_COLUMNS
from outagestats.ingest.tables.layouts import shipped_layout
from outagestats.language import terms
from outagestats.language.codes import spellings

Cell = str | float | bool | datetime | date | time | timedelta | None

EXCLUDE = "exclude"
MOMENT_FIELDS = (*START_COLUMNS, *END_COLUMNS)
# The stages of an incident differ in these, so one value seldom fits them all.
STAGE_FIELDS = (*MOMENT_FIELDS, *DURATION_COLUMNS, "kva_out", "customers_out")
_WORDS_FOR_EXCLUDE = ("excluded", "discard", "excluida", "exclusión", "descartar", "anular")


@dataclass(frozen=True)
class Locator:
    """How a correction finds its rows. A row must agree with every part that is given.

    Attributes:
        start: A date alone stands for the whole day.
    """

    interruption_id: str | None
    feeder: str | None
    start: datetime | date | None
    source_file: str | None
    source_sheet: str | None
    source_row: int | None


@dataclass(frozen=True)
class Correction:
    """One row of corrections.csv, read.

    Attributes:
        row: Its number in that file.
        value, old_value: As a log's cell would be read. None is an empty cell.
        value_text, old_text: As they were typed. `old_text` is None if it was left blank.
    """

    row: int
    locator: Locator
    field: str
    value: Cell
    value_text: str | None
    old_value: Cell
    old_text: str | None
    reason: str
    reference: str | None
    made_by: str | None
    made_on: date | None

    @property
    def key(self) -> str:
        """What the warehouse remembers it by. Its reason and its place in the file may change.

        A new value makes a new correction, which starts afresh. But not one by file and row:
        mending a slip in its value must not move it to whichever row now stands there.
        """
        found_by = self.locator
        parts = [
            *(found_by.interruption_id, found_by.feeder, as_text(found_by.start)),
            *(found_by.source_file, found_by.source_sheet, found_by.source_row),
            self.field,
            self.old_text and (as_text(self.old_value) or self.old_text),
            None if found_by.source_row else as_text(self.value),
        ]
        # Excel drops a code's leading zeros and a time's seconds when it saves the file.
        return "|".join(without_seconds(str(part or "")).casefold().lstrip("0") for part in parts)


def as_text(cell: Cell) -> str | None:
    """Write a cell's value in one way for each kind, whatever the language."""
    if cell is None or isinstance(cell, str):
        return cell
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, datetime | time):
        written = cell.isoformat(timespec="seconds" if cell.second else "minutes")
        return written.replace("T", " ")
    return cell.isoformat() if isinstance(cell, date) else f"{cell:.15g}"


def without_seconds(text: str) -> str:
    """Cut the seconds off a time or a duration that `as_text` wrote."""
    return re.sub(r"(?<=\d:\d\d):\d\d$", "", text)


def field_named(text: str) -> str | None:
    """Return the field that a text names: as a plain log's heading, or in our own words."""
    return _fields_by_name().get(fold(text))


def column_of(field: str) -> str:
    """Return the column of raw.log_rows that holds a field."""
    if field in MINIMUMS:
        return field
    return TEXT_COLUMNS.get(field) or ("started_at" if field in START_COLUMNS else "ended_at")


@cache
def _fields_by_name() -> dict[str, str]:
    headings = shipped_layout("plain").columns | {EXCLUDE: [EXCLUDE, *_WORDS_FOR_EXCLUDE]}
    names = {fold(name): field for field in terms("correction_field") for name in headings[field]}
    return names | {fold(word): field for word, field in spellings("correction_field").items()}
