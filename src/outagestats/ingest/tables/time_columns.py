"""Corrects, from their contents, which columns are taken for the start and the end."""

from dataclasses import replace

import pandas as pd

from outagestats.ingest.fields import DURATION_COLUMNS, END_COLUMNS, START_COLUMNS
from outagestats.ingest.formats.grid import Grid
from outagestats.ingest.tables.contents import content_of
from outagestats.ingest.tables.headings import Headings
from outagestats.ingest.tables.placeholders import without_placeholders
from outagestats.ingest.values.spellings import Moment, read_moment

_CELLS_SAMPLED = 200


def review_time_columns(grid: Grid, headings: Headings) -> Headings:
    """A column that the settings name is never dropped."""
    body = grid.text.loc[headings.row + 1 :]
    at = headings.positions
    [cells] = grid.rows(pd.Index([headings.row]))
    unnamed = {position for position, cell in enumerate(cells) if not cell} - set(at.values())
    dropped, added = set(), {}
    for (whole, date, time), stand_ins in ((START_COLUMNS, ()), (END_COLUMNS, DURATION_COLUMNS)):
        if whole in at and not at.keys().isdisjoint((date, time, *stand_ins)):
            moments = _sample(without_placeholders(body[at[whole]].head(10_000), whole))
            if moments and not any(moment.has_day or moment.has_clock for moment in moments):
                # "Desde" may be a pole, and "Conexión" a kind of service.
                dropped |= {whole} if time in at or not at.keys().isdisjoint(stand_ins) else set()
            elif date in at and all(moment.has_day for moment in moments):
                # Beside a full start, "Fecha" may be the day of the report.
                is_needed = (body[at[date]].notna() & body[at[whole]].isna()).any()
                dropped |= set() if is_needed else {date}
        # One heading may be merged over a column of dates and the column of times beside it.
        for beside in (at[name] + 1 for name in (whole, date) if name in at and time not in at):
            if beside in unnamed and content_of(body[beside]) == "time":
                added[time] = [beside]
    kept = {
        column: found
        for column, found in headings.matches.items()
        if column not in dropped or column in headings.layout.taught
    }
    return replace(headings, matches=kept | added)


def _sample(cells: pd.Series) -> list[Moment]:
    return list(map(read_moment, cells.dropna().head(_CELLS_SAMPLED)))
