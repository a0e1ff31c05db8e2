"""Reads corrections.csv. One row that cannot be understood refuses the file, and so the run.

Passing over that row would publish figures without a correction that its author believes is in.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.common.workspace import find_table
from outagestats.ingest.corrections import cells
from outagestats.ingest.corrections.correction import (
    EXCLUDE,
    MOMENT_FIELDS,
    Cell,
    Correction,
    Locator,
    field_named,
)
from outagestats.ingest.fields import kind_of
from outagestats.ingest.logs.log_rules import MINIMUMS
from outagestats.ingest.rules import LARGEST_QUANTITY, NOT_OF_ITS_KIND, OVERFLOW_RULE, about_field
from outagestats.ingest.side_tables import notes_on, open_side_table, refuse_bad_rows
from outagestats.ingest.tables.table import Table
from outagestats.ingest.values.reader import read_flags
from outagestats.ingest.vocabulary import VALUES_BY_FIELD, Vocabulary
from outagestats.language import Assumption, Message, terms
from outagestats.language.codes import to_type
from outagestats.settings import DateOrder, LayoutEntry

_NAME = "corrections"
_DATE_COLUMNS = ("started_at", "made_on")
# A word that the vocabulary lacks would make these unknown, which nobody means by a correction.
_CATEGORIES = ("origin", "feeder_class", "extent", "subsystem")
_BARE_NUMBER = re.compile(r"[\d.,]+")
_NOT_OF_ITS_KIND = NOT_OF_ITS_KIND | {
    "duration": Message("is not a duration, such as 1:30 or 90 min"),
    "time": Message("is not a time of day, such as 18:52"),
    "moment": Message("is not a local date and time, such as 2021-07-05 18:52"),
}
_REMEDY = Message("Mend those rows, and run again. Nothing was changed.")

Line = dict[Any, Any]


@dataclass(frozen=True)
class CorrectionsFile:
    """The file, read.

    Attributes:
        readings: Its corrections, by date order. There are two if its dates could be in either.
        doubt: With two readings, the refusal to raise unless the logs tell which is meant.
    """

    name: str
    readings: dict[DateOrder, list[Correction]]
    doubt: OutagestatsError | None
    notes: list[Assumption]


NO_CORRECTIONS = CorrectionsFile(_NAME, {"dmy": []}, None, [])


def read_corrections(
    folder: Path | None, entries: Sequence[LayoutEntry], vocabulary: Vocabulary
) -> CorrectionsFile:
    """Read the workspace's corrections, in whichever format they were saved. There may be none."""
    path = folder and find_table(folder, _NAME)
    if not path:
        return NO_CORRECTIONS
    table, entry, other_sheets = open_side_table(path, _NAME, entries)
    lines = _lines(table)
    fields = pd.Series({row: line["our_field"] for row, line in lines.items()}, dtype="str")
    fields = fields.reindex(table.text.index)
    texts = {column: cells.under_fields(table, column, fields) for column in cells.VALUE_COLUMNS}
    for column, spread in texts.items():
        for row, text in spread.stack().dropna().droplevel(1).items():
            lines[int(str(row))][f"filled_{column}"] = text
    problems = [(row, p) for row, line in lines.items() for p in _faults(line, table, vocabulary)]
    refuse_bad_rows(table.grid.place(), problems, _REMEDY)

    amounts, decisions = cells.read_amounts(table, texts, entry)
    orders, doubt = cells.possible_orders(table, list(_dates(lines)), entry)
    readings = {
        order: [_correction(row, line, amounts, order) for row, line in lines.items()]
        for order in orders
    }
    corrections = readings[orders[0]]
    problems = [(c.row, problem) for c in corrections for problem in _unread(c, lines[c.row])]
    refuse_bad_rows(table.grid.place(), problems, _REMEDY)
    return CorrectionsFile(path.name, readings, doubt, notes_on(table, decisions, other_sheets))


def _lines(table: Table) -> dict[int, Line]:
    """Return each row's cells, by its number. A blank one is None."""
    text = table.texts(table.headings.layout.columns)
    # Here a placeholder is not a blank: it says that the log's cell was empty.
    if (at := table.headings.positions.get("old_value")) is not None:
        text["old_value"] = table.cells_at(at)
    text["our_field"] = text["field"].map(field_named, na_action="ignore")
    text["has_overflow"] = table.line_flags()["has_overflow"]
    rows = text.loc[table.data_rows].astype(object)
    return dict(zip(rows.index, rows.where(rows.notna(), None).to_dict("records"), strict=True))


def _faults(line: Line, table: Table, vocabulary: Vocabulary) -> Iterator[Message]:
    """Yield what is wrong with a row, before its values are read."""

    def fault(column: str, reason: Message) -> Message:
        return about_field(table.heading(column), reason, line[column] or "")

    if line["has_overflow"]:
        yield about_field("row", OVERFLOW_RULE.reason)
        return
    if not line["reason"]:
        yield fault("reason", Message("is missing: say why the correction is made"))
    if line["source_row"] and not re.fullmatch(r"[1-9]\d{0,8}(?:[.,]0)?", line["source_row"]):
        yield fault("source_row", Message("is not the number of a row"))
    if line["source_row"] and not line["source_file"]:
        yield fault("source_file", Message("is missing: a row's number needs its file"))
    elif not (
        line["interruption_id"] or line["source_row"] or (line["feeder"] and line["started_at"])
    ):
        yield Message(
            "it does not say which interruption: give its id, or its feeder and start, or its "
            "file and row"
        )

    field, value = line["our_field"], line.get("filled_value")
    if not field:
        names = to_type("correction_field", terms("correction_field"))
        yield fault("field", Message("is not one of: {choices}", choices=names))
    elif field == EXCLUDE:
        if value and read_flags(pd.Series([value]))[0] != 1:
            reason = Message("must be blank to exclude a row; to count it again, delete this one")
            yield fault("value", reason)
    elif "value" not in table.headings.positions:
        yield Message("it needs a value, and no column is headed value or valor")
    elif field == "force_majeure" and not value:
        yield fault("value", Message("is missing: write 1 to claim force majeure, or 0"))
    elif field in _CATEGORIES and value and not _is_known(vocabulary, field, value):
        words = to_type(field, VALUES_BY_FIELD[field])
        yield fault("value", Message("is not one of: {choices}", choices=words))
    for column in cells.VALUE_COLUMNS:
        if field == "duration" and _BARE_NUMBER.fullmatch(line.get(f"filled_{column}", "")):
            yield fault(column, Message("has no unit: write it as 1:30, or as 90 min"))


def _is_known(vocabulary: Vocabulary, field: str, text: str) -> bool:
    return bool(vocabulary.translate(field, pd.Series([text], dtype="str")).notna().all())


def _dates(lines: dict[int, Line]) -> Iterator[tuple[int, str]]:
    """Yield the cells that hold dates, with their rows; those that matter least come last."""
    for column in ("filled_value", "started_at", "filled_old_value", "made_on"):
        for row, line in lines.items():
            if line.get(column) and (column in _DATE_COLUMNS or line["our_field"] in MOMENT_FIELDS):
                yield row, line[column]


def _correction(row: int, line: Line, amounts: cells.Cells, order: DateOrder) -> Correction:
    field = line["our_field"]

    def cell(column: str) -> Cell:
        text: str | None = line.get(f"filled_{column}")
        if field == EXCLUDE or text is None:
            return None
        if field in MOMENT_FIELDS:
            return _as_its_field(cells.read_moment_cell(text, field, order), field)
        return text if kind_of(field) == "text" else amounts.get((column, row))

    def dated(column: str) -> datetime | date | None:
        moment = line[column] and cells.read_moment_cell(line[column], column, order)
        return moment if isinstance(moment, date) else None

    made_on = dated("made_on")
    number = line["source_row"] and int(re.split("[.,]", line["source_row"])[0])
    locator = Locator(
        *(line["interruption_id"], line["feeder"], dated("started_at")),
        *(line["source_file"], line["source_sheet"], number),
    )
    return Correction(
        row=row,
        locator=locator,
        field=field,
        value=cell("value"),
        value_text=line["value"],
        old_value=cell("old_value"),
        old_text=line["old_value"],
        reason=line["reason"],
        reference=line["reference"],
        made_by=line["made_by"],
        made_on=made_on.date() if isinstance(made_on, datetime) else made_on,
    )


def _as_its_field(moment: datetime | date | time | None, field: str) -> Cell:
    """Keep a moment only if it has the parts that its field needs."""
    if field.endswith("_at"):
        return moment if isinstance(moment, datetime) else None
    if field.endswith("_time"):
        return moment if isinstance(moment, time | datetime) else None
    # A spreadsheet's date cell comes with 00:00, which is not a time of day.
    if isinstance(moment, datetime) and moment.time() == time():
        return moment.date()
    return moment if isinstance(moment, date) else None


def _unread(correction: Correction, line: Line) -> Iterator[Message]:
    """Yield the cells that could not be read. An old value may well be unreadable."""
    field, value = correction.field, correction.value
    for column, moment in (
        ("started_at", correction.locator.start),
        ("made_on", correction.made_on),
    ):
        if line[column] and not moment:
            reason = Message("is not a local date, such as 2021-07-05 or 2021-07-05 18:52")
            yield about_field(column, reason, line[column])
    if field == EXCLUDE or "filled_value" not in line:
        return
    kind, least = kind_of(field), MINIMUMS.get(field, 0)
    if value is None or (kind == "count" and isinstance(value, float) and value % 1):
        reason = _NOT_OF_ITS_KIND["moment" if field.endswith("_at") else kind]
        yield about_field(field, reason, line["value"])
    elif isinstance(value, float) and not least <= value <= LARGEST_QUANTITY:
        reason = Message(
            "is not between {least:,.9g} and {most:,.0f}", least=least, most=LARGEST_QUANTITY
        )
        yield about_field(field, reason, line["value"])
    elif isinstance(value, timedelta) and value < timedelta():
        yield about_field(field, Message("is below zero"), line["value"])
