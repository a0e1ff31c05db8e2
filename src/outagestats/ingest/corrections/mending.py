"""Changes the cells of log rows, and validates those rows again by the rules of any log."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Any, Literal

import pandas as pd

from outagestats.ingest.corrections.cells import EPOCH
from outagestats.ingest.corrections.correction import EXCLUDE, Cell, Correction, as_text, column_of
from outagestats.ingest.corrections.log_row import LogRow
from outagestats.ingest.corrections.outcomes import Outcome
from outagestats.ingest.expectations import Rule, find_violations
from outagestats.ingest.fields import DURATION_COLUMNS, END_COLUMNS, SIZE_COLUMNS, START_COLUMNS
from outagestats.ingest.logs.log_rules import MINIMUMS, log_rules
from outagestats.ingest.logs.sheet import TEXT_COLUMNS
from outagestats.ingest.names import name_key
from outagestats.language import Message

Fate = Literal["accepted", "rejected", "excluded", "repeat"]

_DAY = timedelta(days=1)
_COMPARED = [
    *(TEXT_COLUMNS[name] for name in TEXT_COLUMNS if name != "feeder"),
    "ended_at",
    *MINIMUMS,
]


@dataclass
class CorrectedRow:
    """A log row with all its corrections.

    Attributes:
        cells: Its values now, under the same names as in `logged`.
        new_flags: Those of the rules' flags that its corrections raise by making it like another.
        broken_rules: What rejects it; or, if nothing does, its findings.
    """

    logged: LogRow
    corrections: list[Correction]
    cells: dict[str, Any]
    fate: Fate
    new_flags: set[str] = field(default_factory=set)
    broken_rules: list[Rule] = field(default_factory=list)

    @property
    def changed_columns(self) -> set[str]:
        """The columns of raw.log_rows that a correction names."""
        return {column_of(c.field) for c in self.corrections if c.field != EXCLUDE}

    def found(self, rule: Rule) -> str | None:
        """Return what the row has in a rule's field: the corrected value, or else the file's."""
        logged = self.logged.problems.get((rule.code, rule.field))
        column = f"{rule.field}_text" if rule.field in ("feeder", "origin") else rule.field
        if logged and column not in self.changed_columns:
            return logged
        return as_text(self.cells.get(column))


def correct_rows(outcomes: Iterable[Outcome]) -> list[CorrectedRow]:
    """Apply to each row its corrections, in the order of their file. Nothing is validated yet."""
    corrections = defaultdict(list)
    for outcome in outcomes:
        for row in (*outcome.rows, *outcome.older_rows):
            corrections[row].append(outcome.correction)
    rows = []
    for row, own in sorted(corrections.items(), key=lambda item: item[0].row_id):
        is_excluded = any(correction.field == EXCLUDE for correction in own)
        fate: Fate = "excluded" if is_excluded else "accepted"
        rows.append(CorrectedRow(row, own, _corrected_cells(row, own), fate))
    return rows


def mark_repeats(rows: Sequence[CorrectedRow], neighbours: Iterable[LogRow]) -> None:
    """Skip or flag each row that its corrections have made like another of its sheet.

    A clerk who mistypes a row often types it again below. `neighbours` are the stored rows that
    start when one of `rows` now does.
    """

    def sameness(cells: dict[str, Any]) -> tuple[object, ...]:
        event = (cells[name] for name in ("load_id", "source_sheet", "started_at", *SIZE_COLUMNS))
        return (*event, cells["interruption_id"], name_key(cells["feeder_text"] or ""))

    def is_moved(row: CorrectedRow) -> bool:
        return row.logged.is_rejected or sameness(row.cells) != sameness(row.logged.cells)

    corrected_ids = {row.logged.row_id for row in rows}
    seen = defaultdict(list)
    for other in neighbours:
        if not other.is_rejected and other.row_id not in corrected_ids:
            seen[sameness(other.cells)].append(other.cells)
    for row in sorted((row for row in rows if row.fate == "accepted"), key=is_moved):
        twins = seen[sameness(row.cells)]
        is_copy = any(all(row.cells[name] == t[name] for name in _COMPARED) for t in twins)
        if twins and is_moved(row) and row.cells["interruption_id"]:
            # A column that is not read may tell the two apart.
            if is_copy and not row.cells["unused_headings"]:
                row.fate = "repeat"
            row.new_flags.add("is_same_id")
        elif is_copy and is_moved(row):
            row.new_flags.add("is_lookalike")
        twins.append(row.cells)


def validate(rows: Sequence[CorrectedRow]) -> None:
    """Give each row that is not excluded the rules that it breaks, and reject it if they say so."""
    tested = [row for row in rows if row.fate == "accepted"]
    if not tested:
        return
    rules = log_rules(datetime.now())
    frame = pd.DataFrame([_tested_values(row, rules) for row in tested])
    numbers = [*MINIMUMS, "start_year", "end_year", "duration_s", "start_epoch_s"]
    frame = frame.astype(dict.fromkeys(numbers, float) | {"feeder": "str"})
    for rule, labels in find_violations(frame, rules, Message("the corrected rows")).items():
        for label in labels:
            tested[label].broken_rules.append(rule)
    for row in tested:
        if fatal := [rule for rule in row.broken_rules if rule.is_fatal]:
            row.fate, row.broken_rules = "rejected", fatal


def _corrected_cells(row: LogRow, corrections: Sequence[Correction]) -> dict[str, Any]:
    cells = dict(row.cells)
    for correction in corrections:
        if correction.field in START_COLUMNS:
            cells["started_at"] = _with_part(cells["started_at"], correction.value)
        elif correction.field != EXCLUDE and column_of(correction.field) != "ended_at":
            cells[column_of(correction.field)] = correction.value
    # The end comes last, as it may be reckoned from the start.
    start = cells["started_at"]
    if cells["end_basis"] and start != row.started_at:
        cells["ended_at"] = _moved_end(row, start)
    for correction in corrections:
        name, value = correction.field, correction.value
        if name in END_COLUMNS or name in DURATION_COLUMNS:
            cells["is_open"] = value is None
        if isinstance(value, timedelta):
            cells["ended_at"] = _after(start, value)
        elif isinstance(value, time) and name in END_COLUMNS:
            cells["ended_at"] = _end_at(value, start, cells)
        elif name in END_COLUMNS or name in DURATION_COLUMNS:
            cells["ended_at"] = _with_part(cells["ended_at"], value)
    return cells


def _with_part(moment: datetime | None, value: Cell) -> datetime | None:
    """Return a moment with another date, another time of day, or both."""
    if isinstance(value, datetime):
        return value
    if moment and isinstance(value, date):
        return datetime.combine(value, moment.time())
    return datetime.combine(moment, value) if moment and isinstance(value, time) else None


def _end_at(clock: time, start: datetime | None, cells: dict[str, Any]) -> datetime | None:
    """Return the end at a time of day: on its own day if the log gives one, as a log is read."""
    if cells["ended_at"] and not cells["end_basis"]:
        return datetime.combine(cells["ended_at"], clock)
    return _next_time(start, clock)


def _next_time(start: datetime | None, clock: time) -> datetime | None:
    if start is None:
        return None
    end = datetime.combine(start, clock)
    return _after(end, _DAY) if end < start else end


def _moved_end(row: LogRow, start: datetime | None) -> datetime | None:
    """Return the end that the log's duration, or its time of day, gives from another start."""
    cells = row.cells
    if row.started_at and cells["ended_at"]:
        lasted, clock = cells["ended_at"] - row.started_at, cells["ended_at"].time()
        if cells["end_basis"] == "duration":
            return _after(start, lasted)
        return _after(_next_time(start, clock), lasted.days * _DAY)
    if cells["end_basis"] == "duration":
        seconds = cells["stated_duration_s"]
        return None if seconds is None else _after(start, timedelta(seconds=seconds))
    if (seconds := cells["end_clock_s"]) is None:
        return None
    return _next_time(start, (EPOCH + timedelta(seconds=seconds)).time())


def _after(start: datetime | None, duration: timedelta) -> datetime | None:
    with suppress(OverflowError):
        return start + duration if start else None
    return None


def _tested_values(row: CorrectedRow, rules: Sequence[Rule]) -> dict[str, Any]:
    """Return the columns that the rules test, as the reader of a log would make them."""
    cells, changed = row.cells, row.changed_columns
    changed |= {name.removesuffix("_text") for name in changed}
    if changed & {"started_at", "ended_at"}:
        changed.add("duration")
    # What was wrong with a cell that no correction names is still wrong.
    standing = {problem for problem in row.logged.problems if problem[1] not in changed}
    values: dict[str, Any] = {
        rule.flag: (rule.code, rule.field) in standing or rule.flag in row.new_flags
        for rule in rules
        if rule.flag
    }
    for name in MINIMUMS:
        # A number that was out of range is not stored, so another one takes its place.
        values[name] = -1 if ("out_of_range", name) in standing else cells[name]
    start, end = cells["started_at"], cells["ended_at"]
    return values | {
        "feeder": cells["feeder_text"],
        "started_at": start,
        "start_year": start and start.year,
        "end_year": end and end.year,
        "start_epoch_s": start and (start - EPOCH).total_seconds(),
        "duration_s": start and end and (end - start).total_seconds(),
        "end_is_unread": bool(start) and not end and not cells["is_open"],
        "is_open": cells["is_open"] and not values["is_placeholder_end"],
        "has_no_size": all(
            values[name] is None and not values[f"{name}_is_unread"] for name in SIZE_COLUMNS
        ),
    }
