"""Finds the log rows that a correction means. Where there is doubt, it finds none."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime, timedelta
from itertools import accumulate
from pathlib import PurePosixPath

from outagestats.ingest.corrections.correction import Locator
from outagestats.ingest.corrections.log_row import Identity, LogRow, id_key, to_the_minute
from outagestats.ingest.folding import fold_letters

# The rows of one interruption: its stages, in every export that has them.
Event = list[LogRow]

# As in stages.sql, a day's silence starts a new incident.
_SILENCE = timedelta(hours=24)
# The stages of one incident follow each other more closely than this.
_BREAK = timedelta(hours=3)
# An end later than this may be the very slip that is being corrected.
_LONGEST_BELIEVED = timedelta(days=7)
# No incident has so many stages, and grouping them would take minutes.
_MOST_STAGES = 1000


class Finder:
    """The rows that the corrections may mean, indexed by each way of naming them."""

    def __init__(self, rows: Iterable[LogRow], feeder_of: Callable[[str], str]) -> None:
        """`feeder_of` gives the feeder that a spelling stands for."""
        self._feeder_of = feeder_of
        self._by_id: dict[str | None, list[LogRow]] = defaultdict(list)
        self._by_day: dict[date | None, list[LogRow]] = defaultdict(list)
        self._by_number: dict[int, list[LogRow]] = defaultdict(list)
        for row in sorted(rows, key=lambda row: row.row_id):
            self._by_id[row.identity.interruption_id].append(row)
            self._by_day[row.started_at and row.started_at.date()].append(row)
            self._by_number[row.cells["source_row"]].append(row)

    def events(self, locator: Locator) -> list[Event]:
        """Return each event that fits all that the locator says."""
        rows = [row for row in self._candidates(locator) if self._fits_but_for_start(row, locator)]
        if not locator.interruption_id or locator.source_row or isinstance(locator.start, datetime):
            rows = [row for row in rows if _starts_at(row, locator.start)]
        if locator.source_row or len(rows) > _MOST_STAGES:
            return [[row] for row in rows]
        # A date beside an id picks the incident, with its stages of other days.
        return [e for e in _group(rows) if any(_starts_at(row, locator.start) for row in e)]

    def at_place(self, locator: Locator) -> list[LogRow]:
        """Return the rows at a locator's file and row, whatever else it says."""
        rows = self._by_number[locator.source_row or 0]
        return [row for row in rows if _is_in_file(row, locator)]

    def like(self, identity: Identity) -> list[LogRow]:
        """Return, from each sheet, the one row that is this interruption, if there is just one."""
        day = identity.started_at and identity.started_at.date()
        with_its_id = self._by_id[identity.interruption_id] if identity.interruption_id else []
        by_sheet = defaultdict(list)
        for row in dict.fromkeys([*self._by_day[day], *with_its_id]):
            if row.identity.is_like(identity):
                by_sheet[row.sheet].append(row)
        closest = (
            [row for row in rows if row.identity == identity] or rows for rows in by_sheet.values()
        )
        return [rows[0] for rows in closest if len(rows) == 1]

    def copies_of(self, row: LogRow) -> list[LogRow]:
        """Return the same interruption of the same feeder, in each other sheet that has it."""
        others = self.like(row.identity)
        return [
            other for other in others if other.sheet != row.sheet and other.feeder == row.feeder
        ]

    def with_copies_of_another_start(self, event: Event) -> Event:
        """Add the rows that other exports have for this event, with its id but another start.

        As in ingest/logs/overlaps.py, they count once, so they must be corrected together.
        """
        sheets, copies = {row.sheet for row in event}, {}
        for row in event:
            alike = self._by_id[own_id] if (own_id := row.identity.interruption_id) else []
            for other in alike:
                # A row that is another stage's very copy stands for that stage.
                is_of_another_stage = any(
                    own.sheet == row.sheet and own.repeats(other) for own in alike if own is not row
                )
                is_copy = other.sheet not in sheets and is_copy_with_another_start(row, other)
                if is_copy and not is_of_another_stage:
                    copies[other.row_id] = other
        return [*event, *copies.values()]

    def _candidates(self, locator: Locator) -> list[LogRow]:
        if locator.source_row:
            return self._by_number[locator.source_row]
        if locator.interruption_id:
            return self._by_id[id_key(locator.interruption_id)]
        start = locator.start
        return self._by_day[start.date() if isinstance(start, datetime) else start]

    def _fits_but_for_start(self, row: LogRow, locator: Locator) -> bool:
        wanted_id = locator.interruption_id and id_key(locator.interruption_id)
        return (
            _is_in_file(row, locator)
            and wanted_id in (None, row.identity.interruption_id)
            and (not locator.feeder or self._feeder_of(locator.feeder) == row.feeder)
        )


def names_file(given: str, source_file: str) -> bool:
    """Tell whether a text names a log: by its path below logs/, or by its name alone."""
    name = fold_letters(given).replace("\\", "/").rpartition("logs/")[2]
    path = PurePosixPath(fold_letters(source_file))
    return name in (str(path), path.name, path.stem) or fold_letters(given) == str(path)


def has_a_break(rows: Sequence[LogRow]) -> bool:
    """Tell whether supply was back for a while between two of these rows."""
    spans = sorted(_span(row) for row in rows if row.started_at)
    ends = accumulate((end for _, end in spans), max)
    return any(start > end + _BREAK for (start, _), end in zip(spans[1:], ends, strict=False))


def _is_in_file(row: LogRow, locator: Locator) -> bool:
    sheet = fold_letters(row.cells["source_sheet"] or "").strip()
    is_in_sheet = not locator.source_sheet or fold_letters(locator.source_sheet) == sheet
    names = (row.source_file, row.cells["loaded_as"])
    return is_in_sheet and (
        not locator.source_file or any(names_file(locator.source_file, name) for name in names)
    )


def _starts_at(row: LogRow, start: datetime | date | None) -> bool:
    if start is None or row.started_at is None:
        return start is None
    if not isinstance(start, datetime):
        return row.started_at.date() == start
    # Either file may have lost its seconds in Excel.
    if start.second and row.started_at.second:
        return abs(row.started_at - start) < timedelta(seconds=1)
    return to_the_minute(row.started_at) == to_the_minute(start)


def _group(rows: Sequence[LogRow]) -> list[Event]:
    """Put rows that share an id, or a feeder and a start, into events."""
    events: list[Event] = []
    for row in (row for row in rows if row.started_at):
        linked = [event for event in events if any(_are_one_event(row, r) for r in event)]
        events = [event for event in events if event not in linked]
        events.append([*(other for event in linked for other in event), row])
    # A row with no readable start can only be placed if its id has one event.
    undated = [row for row in rows if not row.started_at]
    if len(events) == 1 and {row.sheet for row in undated} <= {row.sheet for row in events[0]}:
        return [events[0] + undated]
    for row in undated:
        if twins := [event for event in events if any(row.repeats(other) for other in event)]:
            twins[0].append(row)
        else:
            events.append([row])
    return events


def _are_one_event(row: LogRow, other: LogRow) -> bool:
    own_id = row.identity.interruption_id
    if not own_id or own_id != other.identity.interruption_id:
        return row.repeats(other)
    (start, end), (other_start, other_end) = _span(row), _span(other)
    is_near = max(start, other_start) <= min(end, other_end) + _SILENCE
    if row.sheet == other.sheet:
        return is_near
    # An export may number its rows anew, so the same id is a later stage only where one export
    # takes up from the other.
    takes_up = not (_covers(row, other_start) and _covers(other, start))
    return row.repeats(other) or (is_near and takes_up and row.feeder == other.feeder)


def is_copy_with_another_start(row: LogRow, other: LogRow) -> bool:
    """Tell whether two rows of one id are one interruption, whose start another export changed."""
    if not (row.started_at and other.started_at):
        return False
    if row.feeder != other.feeder or row.sheet == other.sheet:
        return False
    own, theirs = row.identity, other.identity
    is_alike = own.ended_at == theirs.ended_at or own.size == theirs.size
    end, other_end = (each.cells["ended_at"] or datetime.max for each in (row, other))
    were_off_together = row.started_at < other_end and other.started_at < end
    return is_alike and were_off_together and row.started_at.date() == other.started_at.date()


def _span(row: LogRow) -> tuple[datetime, datetime]:
    start: datetime = row.cells["started_at"]
    lasted = (row.cells["ended_at"] or start) - start
    return start, start + (lasted if timedelta() < lasted <= _LONGEST_BELIEVED else timedelta())


def _covers(row: LogRow, moment: datetime) -> bool:
    return bool(row.sheet_span and row.sheet_span[0] <= moment <= row.sheet_span[1])
