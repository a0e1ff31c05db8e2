"""Brings to local time the times whose cell, heading or title states a zone."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from outagestats.ingest.fields import END_COLUMNS, HOUR_US, MINUTE_US, START_COLUMNS, TIME_ZONE
from outagestats.ingest.folding import fold_letters, split_camel_case
from outagestats.ingest.tables.suggestions import OpenQuestionError, how_to_set
from outagestats.ingest.tables.table import Table
from outagestats.ingest.values.decisions import Decision
from outagestats.ingest.values.moments import Moments
from outagestats.language import Message
from outagestats.settings import LayoutEntry


def make_local(
    table: Table, columns: dict[str, Moments], entry: LayoutEntry
) -> tuple[dict[str, Moments], list[Decision]]:
    """Move times to the settings' offset from UTC. Without that setting, refuse times in UTC.

    A time with an offset is local as written, but UTC would move events across months.
    """
    local, decisions = _with_stated_zones(table, columns), []
    for name, column in local.items():
        if entry.utc_offset_h is not None and not np.isnan(column.offset).all():
            local[name] = column.at_offset(entry.utc_offset_h)
            decisions.append(Decision(name, "UTC offset", f"{entry.utc_offset_h:g}", "settings"))
        elif (column.offset == 0).any():
            at = int((column.offset == 0).argmax())
            setting = Message(
                "{setting}    # mainland Ecuador; 0 keeps the times as written",
                setting="utc_offset_h = -5",
            )
            cell = table.text[name].iloc[at]
            cause = Message("'{cell}' is in UTC, but months are counted in local time.", cell=cell)
            how = how_to_set(table.grid.file, [setting])
            remedy = Message("Say how local time differs. {how}", how=how)
            where = table.grid.place(int(table.text.index[at]))
            raise OpenQuestionError(where, cause, remedy, ["utc_offset_h = -5", "utc_offset_h = 0"])
    return local, decisions


def _with_stated_zones(table: Table, columns: dict[str, Moments]) -> dict[str, Moments]:
    """Give the times that state no offset that of their heading, or else one from elsewhere."""
    labels = {
        side: " ".join(table.label(name) for name in side if name in columns)
        for side in (START_COLUMNS, END_COLUMNS)
    }
    elsewhere = [*table.titles, *_zone_columns(table)]
    zoned = dict(columns)
    for side, label in labels.items():
        texts = [label] if "local" in fold_letters(label) else [label, *labels.values(), *elsewhere]
        offset_us = next((us for us in map(_offset_us, texts) if us is not None), None)
        if offset_us is None:
            continue
        _, _, time = side
        for name in (name for name in side if name in columns):
            column = columns[name]
            # Beside a column of times, the 00:00 of a date cell is no time of day.
            has_time = column.clock > 0 if name != time and time in columns else column.clock >= 0
            offset = np.where(has_time & np.isnan(column.offset), offset_us, column.offset)
            zoned[name] = replace(column, offset=offset)
    return zoned


def _zone_columns(table: Table) -> Iterator[str]:
    """Yield the one value of each unused column that holds only the name of a zone."""
    for at in table.headings.unused_positions:
        cells = table.first_cells(at).dropna().unique()
        if len(cells) == 1 and TIME_ZONE.fullmatch(fold_letters(cells[0])):
            yield cells[0]


def _offset_us(text: str) -> float | None:
    if not (zone := TIME_ZONE.search(fold_letters(split_camel_case(text)))):
        return None
    size_us = int(zone["hours"] or 0) * HOUR_US + int(zone["minutes"] or 0) * MINUTE_US
    return size_us if zone["sign"] == "+" else -size_us
