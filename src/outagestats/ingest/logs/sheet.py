"""Reads each sheet of a log into typed rows, ready for validation."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from outagestats.ingest.fields import (
    CUSTOMER_MINUTES,
    DURATION_COLUMNS,
    END_COLUMNS,
    HOUR_US,
    ORIGIN_FLAG_PREFIX,
    SIZE_COLUMNS,
    START_COLUMNS,
)
from outagestats.ingest.formats.grid import Grid, take_rows
from outagestats.ingest.logs import unused_columns
from outagestats.ingest.logs.excluded_rows import find_excluded_rows, signs_of_cancelling
from outagestats.ingest.logs.log_rules import MINIMUMS
from outagestats.ingest.logs.repeats import find_repeats
from outagestats.ingest.rules import unreadable_flags
from outagestats.ingest.tables.layouts import LOG_LAYOUT_NAMES, PART_SEPARATOR, entry_for
from outagestats.ingest.tables.row_labels import TOTAL_ALONE
from outagestats.ingest.tables.sheets import read_tables
from outagestats.ingest.tables.table import Table, join_cells
from outagestats.ingest.values.decisions import Decision
from outagestats.ingest.values.durations import do_durations_differ, stated_durations
from outagestats.ingest.values.numbers import unknown
from outagestats.ingest.values.open_ends import reopen_placeholder_ends
from outagestats.ingest.values.reader import Values, read_values
from outagestats.ingest.values.spans import are_far_dates, are_times_lost, read_spans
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
    "asset": "asset_text",
    "device": "device_text",
    "location": "location",
    "consumers": "consumers_text",
}
_SOURCE_COLUMNS = {
    "started_at": START_COLUMNS,
    "ended_at": END_COLUMNS,
    "duration": (*DURATION_COLUMNS, CUSTOMER_MINUTES),
}


@dataclass(frozen=True)
class LogSheet:
    """A table that is a log.

    Attributes:
        rows: One per data row that is to count, with the flags that the rules test.
        set_aside: The other data rows, with the `code` of why each is skipped.
        suspect_headings: The unused headings that perhaps should have been read.
        signs_of_cancelling: For each row that may have been cancelled, the cell that says so.
        has_running_ids: Its ids only number its rows.
    """

    table: Table
    numbers: pd.DataFrame
    decisions: list[Decision]
    rows: pd.DataFrame
    set_aside: pd.DataFrame
    suspect_headings: list[unused_columns.SuspectHeading]
    signs_of_cancelling: pd.Series
    has_running_ids: bool

    def found(self, field: str, rows: pd.Index) -> pd.Series:
        """Return what the file has in `field` on `rows`, placeholders included."""
        cells = take_rows(self.table.grid.text, rows)
        if field == "row":
            return _join(cells, " | ")
        if field == "status":
            return self.signs_of_cancelling.loc[rows]
        positions = self.table.headings.positions

        def under(columns: Sequence[str]) -> pd.Series:
            read = [at for name, at in positions.items() if name.rstrip(PART_SEPARATOR) in columns]
            return _join(cells[sorted(read)], " ")

        if field == "origin":
            return under([name for name in positions if name.startswith(ORIGIN_FLAG_PREFIX)])
        own = under(_SOURCE_COLUMNS.get(field, [field]))
        return own.fillna(under(_SOURCE_COLUMNS["duration"])) if field == "ended_at" else own


def read_log(
    path: Path, file: str, entries: Sequence[LayoutEntry], loaded_on: date | None = None
) -> tuple[list[LogSheet], list[Grid]]:
    """Return the sheets that are logs, and those that are not. Refuse a file with no log.

    No interruption can have ended after `loaded_on`, which by default is today.
    """
    entry = entry_for(file, entries)
    tables, others = read_tables(path, file, LOG_LAYOUT_NAMES, entry)
    today = loaded_on or date.today()
    read = zip(tables, read_values(tables, entry), strict=True)
    return [_make_sheet(table, values, entry, today) for table, values in read], others


def _make_sheet(table: Table, values: Values, entry: LayoutEntry, loaded_on: date) -> LogSheet:
    unused_columns.refuse_unused_qualifiers(table)
    unused_columns.refuse_unused_times(table, values)
    rows = take_rows(_typed_rows(table, values, loaded_on), table.data_rows)
    # In a long log, these take as much memory as all the steps that follow.
    values.moments.clear()
    unused_columns.refuse_unused_dates(table, rows)

    codes = find_excluded_rows(table, entry)
    # The cells of a row that has shifted are not under their own headings.
    codes = codes[codes.index.isin(rows.index[~rows["has_overflow"]])] if len(codes) else codes
    compared = [*TEXT_COLUMNS.values(), "started_at", "ended_at", *MINIMUMS]
    repeats = find_repeats(table, _without(rows, codes.index), compared)
    skipped = {"repeat": repeats.copies, "closed_later": repeats.closed_later}
    codes = pd.concat([codes, *(pd.Series(c, at, "str") for c, at in skipped.items())]).sort_index()

    signs = signs_of_cancelling(table)
    flags = {
        "is_lookalike": repeats.lookalikes,
        "is_same_id": repeats.same_id,
        "is_perhaps_cancelled": signs.index,
        "is_holding_rows": table.grid.lines.rows_holding_rows if table.grid.lines else (),
    }
    kept = _without(rows, codes.index)
    return LogSheet(
        table,
        values.numbers,
        values.decisions,
        rows=kept.assign(**{flag: kept.index.isin(at) for flag, at in flags.items()}),
        set_aside=take_rows(rows, codes.index).assign(code=codes),
        suspect_headings=list(unused_columns.find_suspect_headings(table)),
        signs_of_cancelling=signs,
        has_running_ids=repeats.has_running_ids,
    )


def _without(rows: pd.DataFrame, labels: pd.Index) -> pd.DataFrame:
    return take_rows(rows, rows.index.difference(labels))


def _typed_rows(table: Table, values: Values, loaded_on: date) -> pd.DataFrame:
    """Return the rows of `table.text` under our names, with the flags that need no other row."""
    text = table.text
    words = _decode(table)
    flags = values.numbers.filter(like=ORIGIN_FLAG_PREFIX).fillna(0)
    is_origin_unclear = pd.Series(False, index=text.index)
    if not flags.empty:
        is_origin_unclear = ((flags != 0).sum(axis=1) != 1) | (flags.sum(axis=1) != 1)
        marked = flags.idxmax(axis=1).astype("str").str.removeprefix(ORIGIN_FLAG_PREFIX)
        words["origin"] = marked.mask(is_origin_unclear)

    stated_us, is_stated = stated_durations(table, values.durations_us, values.numbers)
    spans = read_spans(values.moments, stated_us, is_stated)
    spans = reopen_placeholder_ends(spans, table, values.moments, loaded_on)
    spans["is_end_without_time"] |= are_times_lost(spans)
    has_several = len(values.durations_us) > 1
    spans["is_durations_differ"] = has_several and do_durations_differ(values.durations_us)
    spans["is_far_date"] = are_far_dates(spans["start_epoch_s"].to_numpy())
    spans["stated_duration_h"] = stated_us / HOUR_US if is_stated.any() else np.float32("nan")
    others = {
        **{name: values.numbers.get(name, unknown(len(text))) for name in MINIMUMS},
        **unreadable_flags(text, values.numbers, MINIMUMS),
        "has_no_size": text.filter(SIZE_COLUMNS).isna().all(axis=1),
        **table.line_flags(),
        "is_named_total": words["feeder"].str.fullmatch(TOTAL_ALONE, case=False),
        "is_origin_unclear": is_origin_unclear,
    }
    parts = [words.rename(columns=TEXT_COLUMNS), spans.set_axis(text.index)]
    return pd.concat([*parts, pd.DataFrame(others, text.index, copy=False)], axis=1)


def _decode(table: Table) -> pd.DataFrame:
    """Return the text columns, with the blanks filled that the layout's codes can fill."""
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


def _join(cells: pd.DataFrame, separator: str) -> pd.Series:
    blank = pd.Series(index=cells.index, dtype="str")
    return join_cells([blank, *(column for _, column in cells.items())], separator)
