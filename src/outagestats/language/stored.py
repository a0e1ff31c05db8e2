"""Keeps messages in tables: the English text, with its template and its arguments beside it.

A column `reason` has the columns `reason_template` and `reason_arguments`. The arguments are a
JSON object, in which a nested message is an object with the keys `template` and `arguments`,
and a date one with the key `iso_date`. SQL makes the same with the macro `message`.
"""

import json
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from typing import Any

import numpy as np
import pandas as pd

from outagestats.language.messages import Assumption, Message, joined


def assumption_rows(assumptions: Iterable[Assumption]) -> pd.DataFrame:
    """Return assumptions in the columns of audit.assumptions."""
    return with_stored_messages(
        pd.DataFrame(list(assumptions), columns=Assumption._fields), "message"
    )


def with_stored_messages(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    """Replace a column of Message objects by their English text, templates and arguments."""
    # Many rows share one object, which is written out only once.
    by_identity = {id(message): message for message in rows[column]}
    stored = pd.DataFrame(
        [(str(m), m.template, to_json(m.arguments)) for m in by_identity.values()],
        index=list(by_identity),
        columns=[column, *stored_columns(column)],
        dtype="str",
    )
    parts = stored.reindex(list(map(id, rows[column])))
    return rows.assign(**{name: parts[name].array for name in parts.columns})


def stored_columns(column: str) -> list[str]:
    """Return the names of the two columns that stand beside a message's English text."""
    return [f"{column}_template", f"{column}_arguments"]


def stored_message(row: "Mapping[Any, Any] | pd.Series", column: str) -> Message:
    """Return the message in a row's column. One stored by an older format is plain English."""
    template, arguments = map(row.get, stored_columns(column))
    if not (isinstance(template, str) and isinstance(arguments, str)):
        return joined([row[column]])
    return Message(template, **from_json(arguments))


def translated_column(rows: pd.DataFrame, column: str) -> list[str]:
    """Return the stored message of each row, in the current language."""
    return [stored_message(row, column).translated() for row in rows.to_dict("records")]


def from_json(text: str) -> Any:
    """Read JSON in which messages may be nested."""

    def revive(fields: dict[str, Any]) -> object:
        if fields.keys() == {"iso_date"}:
            written = fields["iso_date"]
            has_time = "T" in written
            return datetime.fromisoformat(written) if has_time else date.fromisoformat(written)
        is_message = fields.keys() == {"template", "arguments"}
        return Message(fields["template"], **fields["arguments"]) if is_message else fields

    return json.loads(text, object_hook=revive)


def to_json(content: object) -> str:
    """Write JSON in which messages may be nested."""

    def plain(value: object) -> object:
        if isinstance(value, Message):
            return vars(value)
        if isinstance(value, date):
            return {"iso_date": value.isoformat()}
        return value.item() if isinstance(value, np.number) else str(value)

    return json.dumps(content, default=plain, ensure_ascii=False, separators=(",", ":"))
