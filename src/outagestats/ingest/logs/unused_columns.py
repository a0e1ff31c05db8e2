"""Looks among the columns that were not read for one that should have been."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.ingest.fields import (
    DAY_US,
    DURATION_COLUMNS,
    END_COLUMNS,
    OWN_DURATION_UNITS,
    SIZE_COLUMNS,
    START_COLUMNS,
    units_of,
)
from outagestats.ingest.folding import fold
from outagestats.ingest.tables.contents import content_of
from outagestats.ingest.tables.guesses import Evidence
from outagestats.ingest.tables.headings import Headings, misspelt_headings
from outagestats.ingest.tables.suggestions import (
    OpenQuestionError,
    how_to_set,
    toml_text,
    toml_value,
)
from outagestats.ingest.tables.table import Table
from outagestats.ingest.values.moments import ORDERS, read_moments
from outagestats.ingest.values.reader import Values
from outagestats.ingest.values.units import stated_unit
from outagestats.language import Message

# The optional columns of a log whose absence can change a verdict.
_DECISIVE_COLUMNS = (
    *("kva_out", "installed_kva", "origin", "force_majeure", "feeder_class", "status"),
    "interruption_id",
)
_SAYS_ACTUAL = re.compile(r"(?i)real|actual|efectiv")
_OWN_UNITS = {"kva_out": "kva", **OWN_DURATION_UNITS}


class SuspectHeading(NamedTuple):
    """A heading that was not read, the column that it may be, and the finding's code."""

    code: str
    column: str
    heading: str


def refuse_unused_times(table: Table, values: Values) -> None:
    """Refuse a log whose dates have no times, while an unused column holds times.

    Dates read without the times beside them would make every interruption momentary.
    """
    for columns in (START_COLUMNS, END_COLUMNS):
        own = [values.moments[name] for name in columns if name in values.moments]
        if values.durations_us or columns[-1] in values.moments:
            continue
        if not any(m.has_day.any() for m in own) or any((m.clock > 0).any() for m in own):
            continue
        for at, _ in _unused_holding(table, "time", "timestamp"):
            how = how_to_set(table.grid.file, [_column_setting(table, columns[-1], at)])
            cause = Message(
                "{column} has no times of day, while column {number} has some, under no heading "
                "that is known.",
                column=columns[0],
                number=at + 1,
            )
            remedy = Message("Name the columns of times. {how}", how=how)
            raise OutagestatsError(table.grid.place(table.headings.row), cause, remedy)


def refuse_unused_qualifiers(table: Table) -> None:
    """Refuse a log with an unused column of units, or of AM and PM, beside one that is read."""
    headings = table.headings
    joins = {}
    for at in headings.unused_positions:
        words = set(map(fold, table.first_cells(at).dropna().unique()))
        if column := words and _qualified_column(table, at, words):
            names = [headings.index.names[headings.positions[column]], headings.index.names[at]]
            joins[column] = at, f"columns.{column} = {toml_value(names)}"
    lines = [line for _, line in joins.values()]
    for column, (at, _) in joins.items():
        cause = Message(
            "column {number} seems to say how to read '{heading}', but is not read.",
            number=at + 1,
            heading=table.heading(column),
        )
        remedy = Message(
            "Read the two together. If it has no heading, give it one first. {how}",
            how=how_to_set(table.grid.file, lines),
        )
        raise OpenQuestionError(table.grid.place(headings.row), cause, remedy, ["\n".join(lines)])


def _qualified_column(table: Table, at: int, words: set[str]) -> str | None:
    """Return the nearest of our columns whose meaning `words` would change, if any."""
    positions = table.headings.positions
    for column in sorted(positions, key=lambda name: (abs(positions[name] - at), positions[name])):
        if column in (*START_COLUMNS, *END_COLUMNS):
            is_half_of_day = words <= {"am", "pm"} and positions[column] == at - 1
            if is_half_of_day and not table.text[column].str.contains(r"(?i)[ap]\.? ?m").any():
                return column
        elif column in ("kva_out", *DURATION_COLUMNS) and words <= units_of(column).keys():
            units = units_of(column)
            # Under another heading, S is more likely a yes, and Día a shift.
            is_headed_unit = fold(table.headings.texts[at]).startswith("uni")
            is_unit = is_headed_unit or any(len(word) > 1 for word in words - {"dia", "day"})
            own = stated_unit(table, column) or _OWN_UNITS.get(column, "")
            is_settled = column in table.headings.layout.units
            if is_unit and not is_settled and {units[word] for word in words} != {units.get(own)}:
                return column
    return None


def refuse_unused_dates(table: Table, rows: pd.DataFrame) -> None:
    """Refuse a log whose rows all start on one day, while an unused column has other dates.

    A time cell hides a day, such as 2000-01-01, which must not pass for the interruption's.
    """
    first, last = rows["started_at"].min(), rows["started_at"].max()
    is_settled = "start_date" in table.headings.layout.ignored
    if pd.isna(first) or first.date() != last.date() or is_settled:
        return
    day = np.datetime64(first, "D").astype(float)
    days_open = (rows["ended_at"].max() - first).days if rows["ended_at"].notna().any() else 0
    for at, cells in _unused_holding(table, "date", "timestamp"):
        dates = read_moments(cells, "start_date")
        readings = (dates.days[order] / DAY_US - day for order in ORDERS)
        days_after = [np.unique(days[~np.isnan(days)]) for days in readings]
        if not any(_may_go_with_one_day(days, days_open) for days in days_after if len(days)):
            cause = Message(
                "every row starts on {day}, while column {number} has other dates, which are not "
                "read.",
                day=f"{first:%Y-%m-%d}",
                number=at + 1,
            )
            lines = _date_settings(table, at)
            remedy = Message(
                'Name the column of dates. If that day is right, set columns.start_date = "". '
                "{how}",
                how=how_to_set(table.grid.file, lines),
            )
            answers = ["\n".join(map(str, lines))] if table.headings.index.names[at] else []
            answers.append('columns.start_date = ""')
            raise OpenQuestionError(table.grid.place(table.headings.row), cause, remedy, answers)


def find_suspect_headings(table: Table) -> Iterator[SuspectHeading]:
    """Yield the unused headings that may be ours: misspelt, or better than the one read."""
    headings, layout = table.headings, table.headings.layout
    if not headings.unused:
        return
    lacks_end_date = not headings.matches.keys() & {"ended_at", "end_date"}
    decisive = [*_DECISIVE_COLUMNS, *(["ended_at", "end_date"] if lacks_end_date else [])]
    misspelt = misspelt_headings(headings, decisive)
    yield from (SuspectHeading("misspelt_heading", *pair) for pair in misspelt.items())
    evidence = Evidence(table.grid, headings)
    rivals = dict(_rival_time_columns(headings, evidence))
    lacking = ["end_date"] if lacks_end_date and "end_time" in headings.matches else []
    if "force_majeure" not in headings.matches:
        lacking.append("force_majeure")
    for column in lacking:
        if fitting := evidence.fitting(column, headings.unused_positions):
            rivals[column] = fitting[0]
    for column in (column for column in SIZE_COLUMNS if column in headings.positions):
        total, parts = evidence.total_and_parts(column)
        if total is not None and headings.positions[column] in parts:
            rivals[column] = total
    for column, at in rivals.items():
        if column not in layout.ignored and column not in misspelt:
            yield SuspectHeading("rival_heading", column, headings.texts[at])


def _rival_time_columns(headings: Headings, evidence: Evidence) -> Iterator[tuple[str, int]]:
    """Yield better columns of times, as "Inicio real" is beside "Inicio"."""
    for side in (START_COLUMNS, END_COLUMNS):
        # Any of a side's columns may hold a date, a time or both.
        fitting = [at for name in side for at in evidence.fitting(name, headings.unused_positions)]
        for column in (name for name in side if name in headings.matches):
            at = headings.positions[column]
            if not fitting or column in headings.layout.configured:
                continue
            is_vague = not any(evidence.fitting(name, [at]) for name in side)
            for rival in (other for other in fitting if not evidence.is_misleading(other)):
                is_alike = evidence.contents[rival] == evidence.contents[at]
                if _SAYS_ACTUAL.search(headings.texts[rival]) or (is_vague and is_alike):
                    yield column, rival


def _may_go_with_one_day(days_after: np.ndarray, days_open: int) -> bool:
    """Whether these are the days on which such rows were closed, or the one day of the export."""
    if len(days_after) == 1:
        return bool(abs(days_after[0]) <= 366)
    return bool(days_after.min() >= 0 and days_after.max() <= days_open + 1)


def _date_settings(table: Table, at: int) -> list[str | Message]:
    """Return the settings that read days from column `at`, and only times from the others."""
    lines = [_column_setting(table, "start_date", at)]
    for whole, _, time in (START_COLUMNS, END_COLUMNS):
        if whole in table.headings.positions and time not in table.headings.positions:
            own = _column_setting(table, time, table.headings.positions[whole])
            lines += [f'columns.{whole} = ""', own]
    return lines


def _unused_holding(table: Table, *contents: str) -> Iterator[tuple[int, pd.Series]]:
    """Yield the position and the first cells of each unused column with such contents."""
    for at in table.headings.unused_positions:
        cells = table.first_cells(at)
        if content_of(cells) in contents:
            yield at, cells


def _column_setting(table: Table, column: str, at: int) -> str | Message:
    """Return the line of settings that reads `column` from position `at`."""
    if name := table.headings.index.names[at]:
        return f"columns.{column} = {toml_text(name)}"
    return Message('columns.{column} = "its heading"', column=column)
