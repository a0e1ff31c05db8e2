"""Opens a file, and finds the sheets that hold the table wanted."""

from collections.abc import Sequence
from pathlib import Path

from outagestats.common.errors import OutagestatsError
from outagestats.ingest.fields import END_COLUMNS, START_COLUMNS
from outagestats.ingest.formats.files import read_grids
from outagestats.ingest.formats.grid import Grid
from outagestats.ingest.tables.contents import content_of
from outagestats.ingest.tables.headings import Headings, find_headings
from outagestats.ingest.tables.layouts import candidate_layouts, fits_pattern
from outagestats.ingest.tables.suggestions import (
    OpenQuestionError,
    how_to_set,
    toml_text,
    toml_value,
)
from outagestats.ingest.tables.table import Table, make_table
from outagestats.ingest.tables.unrecognised import unrecognised
from outagestats.language import Message
from outagestats.settings import LayoutEntry


def read_tables(
    path: Path, file: str, layout_names: Sequence[str], entry: LayoutEntry
) -> tuple[list[Table], list[Grid]]:
    """Return the sheets that fit one of the layouts, and the others. Refuse a file with none."""
    layouts = candidate_layouts(layout_names, entry)
    grids = read_grids(path, file, entry)
    found = [(grid, find_headings(grid, layouts)) for grid in _chosen(grids, entry)]
    tables = [make_table(grid, headings) for grid, headings in found if not headings.missing]
    misses = [(grid, headings) for grid, headings in found if headings.missing]
    if not tables:
        raise unrecognised(misses, entry)
    for grid, nearest in misses:
        if tables[0].headings.layout.is_log and _is_a_broken_log(grid, nearest, tables[0]):
            setting = f"sheets = {toml_value([table.grid.sheet or '' for table in tables])}"
            cause = Message(
                "looks like the log on sheet '{sheet}', but lacks some of its headings. Skipping "
                "it could lose a month.",
                sheet=tables[0].grid.sheet,
            )
            remedy = Message(
                "Give it the same headings. If it is no log, name the sheets that are. {how}",
                how=how_to_set(file, [setting]),
            )
            raise OpenQuestionError(grid.place(), cause, remedy, [setting])
    read = {table.grid.sheet for table in tables}
    return tables, [grid for grid in grids if grid.sheet not in read]


def _chosen(grids: list[Grid], entry: LayoutEntry) -> list[Grid]:
    """Return the sheets that the entry names; all, if it names none."""

    def is_named(sheet: str) -> bool:
        return entry.sheets is None or any(fits_pattern(pattern, sheet) for pattern in entry.sheets)

    if chosen := [grid for grid in grids if grid.sheet is None or is_named(grid.sheet)]:
        return chosen
    cause = Message("has none of the sheets that its [[layouts]] entry names.")
    names = [toml_text(grid.sheet or "") for grid in grids]
    raise OutagestatsError(grids[0].file, cause, Message("Name some of: {names}.", names=names))


def _is_a_broken_log(grid: Grid, nearest: Headings, log: Table) -> bool:
    """Tell whether a sheet has a log's start and end, by their headings or their contents."""
    own = nearest.matches.keys()
    if not own.isdisjoint(START_COLUMNS) and len(nearest.missing) == 1:
        is_as_wide = sum(map(bool, nearest.texts)) >= sum(map(bool, log.headings.texts))
        return is_as_wide or not own.isdisjoint(END_COLUMNS)
    places = log.headings.positions_of(START_COLUMNS + END_COLUMNS)
    return len(grid.text.columns) > max(log.headings.positions.values()) and all(
        content_of(grid.text[at]) in ("timestamp", "date", "time") for at in places
    )
