"""Writes an import's files: the model, the drafts of the inventory, the faults and the totals."""

import csv
import io
import json
from collections.abc import Iterable, Sequence
from pathlib import Path

from outagestats.common.errors import OutagestatsError, refusing_os_errors
from outagestats.common.workspace import NETWORK_TABLES, find_table
from outagestats.language import Message
from outagestats.prediction.importers.circuit import Amounts, Fault, Place
from outagestats.prediction.importers.conversion import Conversion
from outagestats.prediction.importers.inventory import ConsumerRow, EquipmentRow, FeederRow
from outagestats.prediction.importers.model_rows import LoadRow, SectionRow
from outagestats.prediction.importers.ties import Tie
from outagestats.reporting.asked_files import refuse_if_open
from outagestats.reporting.csv_cells import number_cell, text_cell

DRAFT_TABLES = ("equipment", "feeders", "consumers")
FAULTS_LAYER = "faults.geojson"
FAULT_COLUMNS = ("code", "id", "feeder", "x", "y", *Amounts._fields, "message", "related")
TOTAL_COLUMNS = ("part", *Amounts._fields)
_TABLES = (*NETWORK_TABLES, *DRAFT_TABLES, "merged", "totals", "faults")
# A cell of Excel holds 32,767 characters.
_MOST_RELATED_CHARACTERS = 30_000
# More would show only the noise of adding floats.
_DIGITS = 13

Row = Sequence[str | float | None]


def check_target(folder: Path, *, may_overwrite: bool) -> None:
    """Refuse a folder in which an import would replace a file unasked, or leave a table twice."""
    with refusing_os_errors(folder, is_writing=True):
        if folder.exists() and not folder.is_dir():
            remedy = Message("Give a new or empty folder.")
            raise OutagestatsError(folder, Message("is not a folder."), remedy)
        for stem in (*NETWORK_TABLES, *DRAFT_TABLES):
            if (found := find_table(folder, stem)) and found.name != f"{stem}.csv":
                cause = Message("would clash with the new {name}.csv.", name=stem)
                raise OutagestatsError(found, cause, Message("Move it, or give another folder."))
        for path in (*(folder / f"{stem}.csv" for stem in _TABLES), folder / FAULTS_LAYER):
            if path.is_dir() or (path.exists() and not may_overwrite):
                remedy = Message("Give another folder, or add --overwrite.")
                raise OutagestatsError(path, Message("exists already."), remedy)
            refuse_if_open(path)


def import_files(conversion: Conversion) -> dict[str, bytes]:
    """Return the files by name. With no sound feeder, there are only the faults and the totals."""
    faults = [fault_row(fault, fault.message.translated()) for fault in conversion.faults]
    files = {
        "totals.csv": _csv(TOTAL_COLUMNS, total_rows(conversion)),
        "faults.csv": _csv(FAULT_COLUMNS, faults),
        FAULTS_LAYER: _geojson(faults, conversion),
    }
    if not conversion.sections:
        return files
    inventory = conversion.inventory
    return files | {
        "sections.csv": _csv(SectionRow._fields, conversion.sections),
        "loads.csv": _csv(LoadRow._fields, conversion.loads),
        "ties.csv": _csv(Tie._fields, conversion.ties),
        "equipment.csv": _csv(EquipmentRow._fields, inventory.equipment),
        "feeders.csv": _csv(FeederRow._fields, inventory.feeders),
        "consumers.csv": _csv(ConsumerRow._fields, inventory.consumers),
        "merged.csv": _csv(("id", "section"), conversion.merged_into.items()),
    }


def total_rows(conversion: Conversion) -> list[Row]:
    """Return the totals, in the order of `TOTAL_COLUMNS`."""
    return [(name, *amounts) for name, amounts in conversion.totals.rows()]


def fault_row(fault: Fault, message: str) -> Row:
    """Return a fault's values, in the order of `FAULT_COLUMNS`."""
    x, y = fault.place or (None, None)
    related = " | ".join(fault.related)[:_MOST_RELATED_CHARACTERS] or None
    return fault.code, fault.id, fault.feeder, x, y, *fault.dropped, message, related


def _csv(columns: Sequence[str], rows: Iterable[Row]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(map(_cell, row) for row in rows)
    content = text.getvalue()
    # Without the byte-order mark, Excel garbles accents.
    return content.encode("ascii" if content.isascii() else "utf-8-sig", errors="replace")


def _cell(value: str | float | None) -> str:
    if value is None:
        return ""
    return text_cell(value) if isinstance(value, str) else number_cell(value, _DIGITS)


def _geojson(rows: list[Row], conversion: Conversion) -> bytes:
    """Return the faults as points: in longitude and latitude, if the file's system is known."""
    places = [fault.place for fault in conversion.faults]
    if crs := conversion.circuit.crs:
        from outagestats.prediction.importers.gis.coordinates import to_degrees

        places = to_degrees(places, crs)
    features = [
        {
            "type": "Feature",
            "geometry": _point(place),
            "properties": dict(zip(FAULT_COLUMNS, row, strict=True)),
        }
        for row, place in zip(rows, places, strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def _point(place: Place | None) -> dict[str, object] | None:
    return {"type": "Point", "coordinates": place} if place else None
