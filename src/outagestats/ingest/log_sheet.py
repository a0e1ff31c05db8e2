"""One sheet of a log, as typed rows that await validation."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from outagestats.ingest.fields import ORIGIN_FLAG_PREFIX
from outagestats.ingest.formats.files import read_grids
from outagestats.ingest.formats.grid import Grid
from outagestats.ingest.log_rules import MINIMUMS
from outagestats.ingest.rules import unreadable_flags
from outagestats.ingest.tables.headings import find_headings, unrecognised
from outagestats.ingest.tables.layouts import LOG_LAYOUT_NAMES, candidate_layouts, entry_for
from outagestats.ingest.tables.table import Table, make_table
from outagestats.ingest.values.reader import Values, read_values
from outagestats.ingest.values.spans import DURATION_COLUMNS, END_COLUMNS, START_COLUMNS, read_spans
from outagestats.settings import LayoutEntry

# The file's own words, under the names that they have in raw.log_rows.
TEXT_COLUMNS = {
    "interruption_id": "interruption_id",
    "feeder": "feeder",
    "substation": "substation",
    "origin": "origin_text",
    "cause": "cause",
    "cause_detail": "cause_detail",
    "cause_code": "cause_code",
    "description": "description",
    "subsystem": "subsystem_text",
    "equipment_class": "equipment_text",
    "feeder_class": "feeder_class_text",
}
_SOURCE_COLUMNS = {
    "started_at": START_COLUMNS,
    "ended_at": END_COLUMNS,
    "duration": DURATION_COLUMNS,
}


@dataclass(frozen=True)
class LogSheet:
    """A table that is a log.

    Attributes:
        rows: One per data row, with the flags that the rules test.
        repeats: Rows left out of `rows` because they repeat an earlier one, id included.
    """

    table: Table
    values: Values
    rows: pd.DataFrame
    repeats: pd.Index

    def found(self, field: str, rows: pd.Index) -> pd.Series:
        """What the file has in `field` on `rows`, placeholders included."""
        positions = self.table.headings.positions
        cells = self.table.grid.text.loc[rows]
        if field == "row":
            return _join(cells, " | ")
        sources = [
            [name for name in positions if name.startswith(ORIGIN_FLAG_PREFIX)]
            if field == "origin"
            else _SOURCE_COLUMNS.get(field, [field]),
            DURATION_COLUMNS if field == "ended_at" else [],
        ]
        own, stand_in = (
            _join(cells[[positions[name] for name in names if name in positions]], " ")
            for names in sources
        )
        return own.fillna(stand_in)


def read_log(
    path: Path, file: str, entries: Sequence[LayoutEntry]
) -> tuple[list[LogSheet], list[Grid]]:
    """The sheets that are logs, and those that are not. A file with no log is refused."""
    entry = entry_for(file, entries)
    layouts = candidate_layouts(LOG_LAYOUT_NAMES, entry)
    found = [(grid, find_headings(grid, layouts)) for grid in read_grids(path, file)]
    tables = [make_table(grid, headings) for grid, headings in found if not headings.missing]
    others = [(grid, headings) for grid, headings in found if headings.missing]
    if not tables:
        grid, nearest = max(others, key=lambda other: len(other[1].matches))
        raise unrecognised(grid, nearest, "an interruption log")
    return [_make_sheet(table, entry) for table in tables], [grid for grid, _ in others]


def _make_sheet(table: Table, entry: LayoutEntry) -> LogSheet:
    values = read_values(table, entry)
    text = table.text
    words = _decode(table)
    flags = values.numbers.filter(like=ORIGIN_FLAG_PREFIX).fillna(0)
    is_origin_unclear = pd.Series(False, index=text.index)
    if not flags.empty:
        is_origin_unclear = ((flags != 0).sum(axis=1) != 1) | (flags.sum(axis=1) != 1)
        marked = flags.idxmax(axis=1).astype("str").str.removeprefix(ORIGIN_FLAG_PREFIX)
        words["origin"] = marked.mask(is_origin_unclear)

    rows = pd.concat(
        [
            words.rename(columns=TEXT_COLUMNS),
            read_spans(text, values),
            values.numbers.reindex(columns=list(MINIMUMS)),
            pd.DataFrame(
                {
                    **unreadable_flags(text, values.numbers, MINIMUMS),
                    "has_no_size": text.filter(["kva_out", "customers_out"]).isna().all(axis=1),
                    "has_overflow": table.has_overflow,
                    "is_origin_unclear": is_origin_unclear,
                }
            ),
        ],
        axis=1,
    ).loc[table.data_rows]

    is_repeat = _find_repeats(table, rows)
    has_id = rows["interruption_id"].notna()
    rows["is_lookalike"] = is_repeat & ~has_id
    return LogSheet(table, values, rows[~(is_repeat & has_id)], rows.index[is_repeat & has_id])


def _decode(table: Table) -> pd.DataFrame:
    """The text columns, with the blanks that the layout's codes can fill."""
    layout = table.headings.layout
    sources = [decoding.source for decoding in layout.decodings]
    words = table.texts([*TEXT_COLUMNS, *sources])
    for column, width in layout.zero_padded.items():
        words[column] = words[column].str.zfill(width)
    for decoding in layout.decodings:
        for value, pattern in decoding.patterns.items():
            is_match = words[decoding.source].str.contains(pattern, case=False)
            is_filled = is_match & words[decoding.column].isna()
            words[decoding.column] = words[decoding.column].mask(is_filled, value)
    return words[list(TEXT_COLUMNS)]


def _find_repeats(table: Table, rows: pd.DataFrame) -> pd.Series:
    """Rows alike in every cell to an earlier one, whether or not we use the cell."""
    suspects = rows.index[rows.duplicated(["started_at", "feeder"], keep=False)]
    cells = table.grid.text.loc[suspects]
    for column in table.headings.layout.merged_until.keys() & set(table.text.columns):
        cells[table.headings.positions[column]] = table.text.loc[suspects, column]
    return cells.duplicated().reindex(rows.index, fill_value=False)


def _join(cells: pd.DataFrame, separator: str) -> pd.Series:
    joined = pd.Series(index=cells.index, dtype="str")
    for _, column in cells.items():
        joined = (joined + separator + column).fillna(joined).fillna(column)
    return joined
