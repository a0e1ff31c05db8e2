"""Turns the form of a correction into the fields and the values of corrections.csv."""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

import pandas as pd

from outagestats.common.categories import CAUSE_GROUPS, EXTENTS, ORIGINS
from outagestats.common.errors import OutagestatsError
from outagestats.ingest.corrections.correction import EXCLUDE
from outagestats.ingest.fields import kind_of
from outagestats.ingest.vocabulary import Vocabulary
from outagestats.language import Message, term
from outagestats.workbench.files.edits import Value
from outagestats.workbench.files.typed_numbers import as_typed, read_typed_number
from outagestats.workbench.logged_rows import LoggedRow, feeder_named, sizes_of
from outagestats.workbench.visit import Visit

Change = tuple[str, Value]

TYPED_FIELDS = (
    *("feeder", "started_at", "ended_at"),
    *("kva_out", "installed_kva", "customers_out", "customers_served"),
    *("asset", "device", "consumers"),
)
# Each with its section of the vocabulary. A cause of "other" would leave it to the row's detail.
CHOSEN_FIELDS = {
    "origin": ("origin", ORIGINS),
    "cause": ("cause_group", [group for group in CAUSE_GROUPS if group != "other"]),
    "extent": ("extent", EXTENTS),
}
_MOMENT = re.compile(r"(\d+)[-/.](\d\d?)[-/.](\d+)[ T]+(\d\d?)[:h](\d\d)(?::(\d\d))?")
# Of two readings of a date, one this near the logged start is the one that is meant.
_NEAR = timedelta(days=10)


class OtherFeederError(OutagestatsError):
    """The row is moved to another feeder, but still has the first one's size.

    Attributes:
        sizes: The new feeder's, as the form is to show them.
    """

    def __init__(self, feeder: str, sizes: dict[str, str]) -> None:
        cause = Message("has another size than the row says, and the indices are divided by it.")
        remedy = Message("Its size is now filled in above. Check it, and save again.")
        super().__init__(feeder, cause, remedy)
        self.sizes = sizes


def as_shown(cell: Any) -> str:
    """Write a log's cell for a field of the form."""
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "seconds")
    return as_typed(cell) if isinstance(cell, int | float) else cell or ""


def read_changes(visit: Visit, row: LoggedRow, vocabulary: Vocabulary) -> list[Change]:
    """Return what the form asks for, or refuse it."""
    action = visit.text("action")
    if action == "exclude":
        return [(EXCLUDE, "")]
    if action in ("excuse", "count"):
        return [("force_majeure", term("value", "yes" if action == "excuse" else "no"))]
    fields = [field for field in TYPED_FIELDS if visit.text(field) != visit.text(f"was.{field}")]
    if "feeder" in fields and visit.text("sized_for") != visit.text("feeder"):
        _refuse_the_old_feeders_size(visit, row, fields)
    if "started_at" in fields and "ended_at" not in fields and row["end_basis"]:
        # Such an end would move with the start, and the form shows it staying.
        fields += ["ended_at"] if visit.text("ended_at") else []
    changes = [(field, _typed_value(field, visit.text(field), row)) for field in fields]
    for field, (section, codes) in CHOSEN_FIELDS.items():
        if (code := visit.text(field)) in codes:
            # The user's own vocabulary may give our word another meaning, but never our code.
            word = term(section, code)
            [meaning] = vocabulary.translate(section, pd.Series([word], dtype="str"))
            changes.append((field, word if meaning == code else code))
    if not changes:
        remedy = Message("Change a cell, or choose force majeure or exclusion.")
        raise OutagestatsError(Message("The correction"), Message("changes nothing."), remedy)
    return changes


def _refuse_the_old_feeders_size(visit: Visit, row: LoggedRow, changed: list[str]) -> None:
    old, new = (
        feeder_named(visit.warehouse, visit.text(name)) for name in ("was.feeder", "feeder")
    )
    if not (visit.text("was.feeder") and new) or old == new:
        return
    moment = row["started_at"] or datetime.fromordinal(visit.month.toordinal())
    sizes = {
        field: as_shown(size)
        for field, size in sizes_of(visit.warehouse, new, moment).items()
        if field not in changed and visit.text(field) not in ("", as_shown(size))
    }
    if sizes:
        raise OtherFeederError(new, sizes)


def _typed_value(field: str, text: str, row: LoggedRow) -> Value:
    label = Message("{field:@role}", field=field)
    if not text or kind_of(field) == "text":
        return text
    if kind_of(field) != "date":
        return read_typed_number(text, label) or 0.0
    moments = _readings(text)
    if len(moments) > 1 and row["started_at"]:
        moments = {moment for moment in moments if abs(moment - row["started_at"]) <= _NEAR}
    if len(moments) == 1:
        return moments.pop()
    cause = Message("'{text}' is not a date and time that can be read in only one way.", text=text)
    raise OutagestatsError(label, cause, Message("Write it as in 2021-07-05 18:52."))


def _readings(text: str) -> set[datetime]:
    """Return what a date and time may be, with its year first, or last after either order."""
    parts, moments = _MOMENT.fullmatch(text), set()
    if parts:
        first, middle, last, hour, minute, second = (int(part or 0) for part in parts.groups())
        for year, month, day in (
            (first, middle, last),
            (last, middle, first),
            (last, first, middle),
        ):
            with suppress(ValueError, OverflowError):
                moments.add(datetime(year, month, day, hour, minute, second))
    return {moment for moment in moments if moment.year >= 1000}
