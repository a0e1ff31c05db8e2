"""Reads the numbers that a user types or pastes, with either decimal mark."""

import math
from collections.abc import Sequence

import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.ingest.values.numbers import read_numbers
from outagestats.language import Message
from outagestats.registering.register_text import excel_cell
from outagestats.reporting.csv_text import excel_marks
from outagestats.settings import DecimalMark


class UnclearNumberError(OutagestatsError):
    """A number such as 1.250, which is about one or over a thousand.

    Attributes:
        readings: Its value with each decimal mark.
    """

    def __init__(self, text: str, readings: dict[DecimalMark, float]) -> None:
        low, high = sorted(readings.values())
        cause = Message("could be {low:g} or {high:g}.", low=low, high=high)
        remedy = Message("Write it with no mark for the thousands, or with another decimal.")
        super().__init__(f"'{text}'", cause, remedy)
        self.readings = readings


def as_typed(number: float) -> str:
    """Write a number for a field of a form, so that it reads back the same."""
    return excel_cell(float(number), excel_marks()[1])


def read_typed_numbers(texts: Sequence[str], mark: DecimalMark | None = None) -> list[float | None]:
    """Return each text's number, or None if it is no bare number.

    Only `mark` settles a doubt. The other numbers do not, as people mix the two ways of writing.
    """
    readings = read_numbers(pd.Series(list(texts), dtype="str"))
    if not mark and readings.is_ambiguous.any():
        at = int(readings.is_ambiguous.argmax())
        both: dict[DecimalMark, float] = {
            ",": readings.with_comma[at],
            ".": readings.with_point[at],
        }
        raise UnclearNumberError(texts[at], both)
    return [None if math.isnan(value) else float(value) for value in readings.values(mark or ".")]


def read_typed_number(text: str, label: Message) -> float | None:
    """Return the number in one field, or None if it is empty. `label` names it in a refusal."""
    [number] = read_typed_numbers([text])
    if text and number is None:
        cause = Message("'{text}' is not a number.", text=text)
        raise OutagestatsError(label, cause, Message("Write only its digits."))
    return number
