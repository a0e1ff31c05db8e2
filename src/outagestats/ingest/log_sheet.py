"""One sheet of a log, as typed rows that await validation."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from outagestats.errors import OutagestatsError
from outagestats.ingest.fields import (
    DURATION_COLUMNS,
    END_COLUMNS,
    ORIGIN_FLAG_PREFIX,
    SIZE_COLUMNS,
    START_COLUMNS,
)
from outagestats.ingest.formats.grid import Grid, take_rows
from outagestats.ingest.log_rules import MINIMUMS
from outagestats.ingest.rules import unreadable_flags
from outagestats.ingest.tables.contents import content_of
from outagestats.ingest.tables.layouts import (
    LOG_LAYOUT_NAMES,
    PART_SEPARATOR,
    entry_for,
    how_to_set,
    toml_text,
)
from outagestats.ingest.tables.sheets import read_tables
from outagestats.ingest.tables.table import Table, join_cells
from outagestats.ingest.tables.wording import TOTAL_ALONE
from outagestats.ingest.values.decisions import Decision
from outagestats.ingest.values.durations import first_given
from outagestats.ingest.values.numbers import unknown
from outagestats.ingest.values.reader import Values, read_values
from outagestats.ingest.values.spans import read_spans
from outagestats.settings import LayoutEntry

# The file's own words, under the names that they have in raw.log_rows.
TEXT_COLUMNS = {
    "interruption_id": "interruption_id",
    "feeder": "feeder_text",
    "substation": "substation_text",
    "origin": "origin_text",
    "cause": "cause",
    "cause_detail": "cause_detail",
    "cause_code": "cause_code",
    "description": "description",
    "subsystem": "subsystem_text",
    "equipment_class": "equipment_text",
    "feeder_class": "feeder_class_text",
    "extent": "extent_text",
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
    numbers: pd.DataFrame
    decisions: list[Decision]
    rows: pd.DataFrame
    repeats: pd.Index

    def found(self, field: str, rows: pd.Index) -> pd.Series:
        """What the file has in `field` on `rows`, placeholders included."""
        in_file_order = sorted(self.table.headings.positions.items(), key=lambda pair: pair[1])
        positions = dict(in_file_order)
        cells = take_rows(self.table.grid.text, rows)
        if field == "row":
            return _join(cells, " | ")
        sources = [
            [name for name in positions if name.startswith(ORIGIN_FLAG_PREFIX)]
            if field == "origin"
            else _SOURCE_COLUMNS.get(field, [field]),
            DURATION_COLUMNS if field == "ended_at" else [],
        ]
        own, stand_in = (
            _join(
                cells[[at for n, at in positions.items() if n.rstrip(PART_SEPARATOR) in names]], " "
            )
            for names in sources
        )
        return own.fillna(stand_in)


def read_log(
    path: Path, file: str, entries: Sequence[LayoutEntry]
) -> tuple[list[LogSheet], list[Grid]]:
    """The sheets that are logs, and those that are not. A file with no log is refused."""
    entry = entry_for(file, entries)
    tables, others = read_tables(path, file, LOG_LAYOUT_NAMES, entry)
    return list(map(_make_sheet, tables, read_values(tables, entry))), others


def _make_sheet(table: Table, values: Values) -> LogSheet:
    _refuse_unused_times(table, values)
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
            read_spans(values.moments, *first_given(table, values.durations_us)).set_axis(
                text.index
            ),
            pd.DataFrame(
                {name: values.numbers.get(name, unknown(len(text))) for name in MINIMUMS},
                text.index,
                copy=False,
            ),
            pd.DataFrame(
                {
                    **unreadable_flags(text, values.numbers, MINIMUMS),
                    "has_no_size": text.filter(SIZE_COLUMNS).isna().all(axis=1),
                    **table.line_flags(),
                    "is_named_total": words["feeder"].str.fullmatch(TOTAL_ALONE, case=False),
                    "is_origin_unclear": is_origin_unclear,
                },
                copy=False,
            ),
        ],
        axis=1,
    )
    rows = take_rows(rows, table.data_rows)
    # Of a long log, they take as much memory as is still to come.
    values.moments.clear()

    is_repeat = _find_repeats(table, rows)
    has_id = rows["interruption_id"].notna()
    rows["is_lookalike"] = is_repeat & ~has_id
    repeats = rows.index[is_repeat & has_id]
    kept = take_rows(rows, rows.index.difference(repeats))
    return LogSheet(table, values.numbers, values.decisions, kept, repeats)


def _refuse_unused_times(table: Table, values: Values) -> None:
    """Dates read without the times beside them would make every interruption momentary."""
    for columns in (START_COLUMNS, END_COLUMNS):
        own = [values.moments[name] for name in columns if name in values.moments]
        if values.durations_us or columns[-1] in values.moments:
            continue
        if not any(m.has_day.any() for m in own) or any((m.clock > 0).any() for m in own):
            continue
        for at in table.headings.unused_positions:
            if content_of(table.grid.text[at].loc[table.data_rows[:500]]) in ("time", "timestamp"):
                heading = table.headings.index.names[at] or "its heading"
                setting = f"columns.{columns[-1]} = {toml_text(heading)}"
                raise OutagestatsError(
                    table.grid.place(table.headings.row),
                    f"{columns[0]} has no times of day, while column {at + 1} has some, under no "
                    "heading that is known.",
                    f"Name the columns of times. {how_to_set(table.grid.file, [setting])}",
                )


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
    # Sorting one number a row is far quicker than hashing two columns. A chance match does no harm.
    keys = rows["feeder_text"].factorize()[0].astype("int64", copy=False)
    keys += rows["started_at"].to_numpy("datetime64[us]").view("int64")
    ordered = np.sort(keys)
    suspects = rows.index[pd.Index(keys).isin(ordered[1:][ordered[1:] == ordered[:-1]])]
    cells = take_rows(table.grid.text, suspects)
    filled = take_rows(table.text, suspects)
    for column, at in table.headings.positions.items():
        if column in filled:
            cells[at] = cells[at].fillna(filled[column])
    return pd.Series(rows.index.isin(suspects[cells.duplicated()]), rows.index)


def _join(cells: pd.DataFrame, separator: str) -> pd.Series:
    blank = pd.Series(index=cells.index, dtype="str")
    return join_cells([blank, *(column for _, column in cells.items())], separator)
