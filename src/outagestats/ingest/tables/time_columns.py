"""Corrects, from their contents, which columns are taken for the start and the end."""

from dataclasses import replace

import pandas as pd

from outagestats.ingest.fields import DURATION_COLUMNS, END_COLUMNS, START_COLUMNS
from outagestats.ingest.formats.grid import Grid
from outagestats.ingest.tables.contents import content_of
from outagestats.ingest.tables.headings import Headings
from outagestats.ingest.tables.placeholders import without_placeholders
from outagestats.ingest.values.time_formats import Moment, read_moment

_CELLS_SAMPLED = 200


def review_time_columns(grid: Grid, headings: Headings) -> Headings:
    """Drop the columns of times whose cells deny their heading, and add unheaded ones.

    A column that the settings name is never dropped.
    """
    body = grid.text.loc[headings.row + 1 :]
    at = headings.positions
    [cells] = grid.rows(pd.Index([headings.row]))
    unnamed = {position for position, cell in enumerate(cells) if not cell} - set(at.values())
    dropped, added = set(), {}
    for (whole, date, time), substitutes in ((START_COLUMNS, ()), (END_COLUMNS, DURATION_COLUMNS)):
        moments = _sample(body[at[whole]], whole) if whole in at else []
        is_something_else = moments and not any(m.has_day or m.has_clock for m in moments)
        # "Desde" may be a pole, and "Conexión" a kind of service.
        if is_something_else and not at.keys().isdisjoint((time, *substitutes)):
            dropped.add(whole)
        # Beside a full start, "Fecha" may be the day of the report.
        is_full = moments and all(moment.has_day for moment in moments)
        if is_full and date in at and (body[at[whole]].notna() | body[at[date]].isna()).all():
            dropped.add(date)
        # One heading may be merged over a column of dates and the column of times beside it.
        for beside in (at[name] + 1 for name in (whole, date) if name in at and time not in at):
            if beside in unnamed and content_of(body[beside]) == "time":
                added[time] = [beside]
    # Beside an end, "Días" may be the days that a ticket was open.
    if not at.keys().isdisjoint(END_COLUMNS[:2]):
        dropped.add("duration_days")
    dropped -= set(headings.layout.configured)
    kept = {column: found for column, found in headings.matches.items() if column not in dropped}
    return replace(headings, matches=kept | added)


def _sample(cells: pd.Series, column: str) -> list[Moment]:
    filled = without_placeholders(cells.dropna().head(_CELLS_SAMPLED), column).dropna()
    return list(map(read_moment, filled))
