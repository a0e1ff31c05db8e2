"""A stored row of a log, accepted or rejected, and how it is known again in another export."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any

from outagestats.ingest.corrections.correction import EXCLUDE, Cell, as_text, column_of
from outagestats.ingest.fields import DURATION_COLUMNS
from outagestats.ingest.names import name_key, unpadded
from outagestats.language import Message, place

# Each rejection or finding, by its code and field, with what the file has there.
Problems = dict[tuple[str, str], str | None]


@dataclass(frozen=True)
class Identity:
    """What tells a row from the others, wherever it stands. Times are cut to the minute."""

    interruption_id: str | None
    feeder: str | None
    started_at: datetime | None
    ended_at: datetime | None
    size: float | None

    def is_like(self, other: "Identity") -> bool:
        """Tell whether two rows are the same interruption, though one cell may have been edited."""

        def same(name: str) -> bool:
            return getattr(self, name) is not None and getattr(self, name) == getattr(other, name)

        if self == other:
            return True
        has_no_start = not (self.started_at and other.started_at)
        if self.interruption_id and other.interruption_id:
            agreeing = sum(map(same, ("feeder", "started_at", "ended_at"))) + has_no_start
            return same("interruption_id") and agreeing >= 2
        return same("feeder") and sum(map(same, ("started_at", "ended_at", "size"))) >= 2


@dataclass(frozen=True, eq=False)
class LogRow:
    """One row, as its log has it.

    Attributes:
        cells: Its values, under the names of sql/corrections/stored_rows.sql.
        feeder: The feeder that its own spelling stands for.
        sheet_span: The first and the last start among its sheet's accepted rows.
    """

    row_id: int
    source_file: str
    cells: dict[str, Any]
    feeder: str | None
    problems: Problems
    is_rejected: bool
    sheet_span: tuple[datetime, datetime] | None

    @property
    def sheet(self) -> tuple[int, str | None]:
        """Its load, and its sheet there."""
        return self.cells["load_id"], self.cells["source_sheet"]

    @property
    def place(self) -> Message:
        """Its file, sheet and row, for a message."""
        return place(self.source_file, self.cells["source_sheet"], self.cells["source_row"])

    @property
    def started_at(self) -> datetime | None:
        """Its start, if that could be read."""
        start: datetime | None = self.cells["started_at"]
        return start

    @property
    def known_by(self) -> date:
        """The first day on which anyone can have known of it."""
        loaded_on: date = self.cells["loaded_on"]
        return min(loaded_on, self.started_at.date()) if self.started_at else loaded_on

    @cached_property
    def identity(self) -> Identity:
        """What it is known by."""
        return identity_of(self.cells, self.feeder)

    def repeats(self, other: "LogRow") -> bool:
        """Tell whether it is the same row as one of another export or sheet."""
        return self.sheet != other.sheet and self.identity.is_like(other.identity)

    def cell(self, field: str) -> Cell:
        """Return what the row has in a field that a correction can change."""
        if field == EXCLUDE:
            return None
        value: Cell = self.cells[column_of(field)]
        if not isinstance(value, datetime):
            return value
        if field in DURATION_COLUMNS:
            return value - self.started_at if self.started_at else None
        if field.endswith("_date"):
            return value.date()
        return value.time() if field.endswith("_time") else value

    def found(self, field: str) -> str | None:
        """Return the file's own text in a field, if it was kept for a rejection or a finding."""
        own = (field, column_of(field))
        return next((text for (_, at), text in self.problems.items() if at in own and text), None)

    def written(self, field: str) -> str | None:
        """Return a field's value as text, or the file's own text if it could not be read."""
        return as_text(self.cell(field)) or (None if field == EXCLUDE else self.found(field))


def identity_of(cells: dict[str, Any], feeder: str | None) -> Identity:
    """Return the identity of a row with these cells."""
    size = cells["customers_out"] if cells["kva_out"] is None else round(cells["kva_out"], 2)
    return Identity(
        cells["interruption_id"] and id_key(cells["interruption_id"]),
        feeder,
        cells["started_at"] and to_the_minute(cells["started_at"]),
        cells["ended_at"] and to_the_minute(cells["ended_at"]),
        size,
    )


def id_key(interruption_id: str) -> str:
    """Return the form in which ids are compared: without case, spaces or leading zeros."""
    return unpadded(name_key(interruption_id).replace(" ", ""))


def to_the_minute(moment: datetime) -> datetime:
    """Cut off the seconds, as Excel does when it saves a CSV file."""
    return moment - timedelta(seconds=moment.second, microseconds=moment.microsecond)
