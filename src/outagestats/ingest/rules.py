"""Builds the validation rules that any input table can use."""

from collections.abc import Iterable, Sequence

import pandas as pd

from outagestats.ingest.expectations import Rule
from outagestats.ingest.fields import COORDINATE_COLUMNS, PROBABILITY_COLUMNS, kind_of
from outagestats.ingest.vocabulary import VALUES_BY_FIELD
from outagestats.language import Message, joined, terms
from outagestats.language.codes import to_type

# Far above any real value; keeps an absurd one from overflowing a sum.
LARGEST_QUANTITY = 1e8
NOT_OF_ITS_KIND = {
    "number": Message("is not a number"),
    "count": Message("is not a whole number"),
    "flag": Message("is neither yes nor no (1/0, sí/no, true/false)"),
    "date": Message("is not a date"),
}


def about_field(field: str, reason: Message, found: str = "") -> Message:
    """Make a sentence of a field's name, the text that was found there, and what is wrong."""
    subject = Message("{field:@field_in_sentence}", field=field)
    return joined([subject, f"'{found}'" if found else None, reason])


def must_be_given(column: str, reason: Message) -> Rule:
    """Return a rule that no cell of `column` is blank."""
    return Rule("missing", column, reason, "ExpectColumnValuesToNotBeNull", {"column": column})


def must_not_be(flag: str, code: str, field: str, reason: Message) -> Rule:
    """Return a rule that is broken by the rows whose boolean column `flag` is true."""
    arguments = {"column": flag, "value_set": [False]}
    return Rule(code, field, reason, "ExpectColumnValuesToBeInSet", arguments, flag=flag)


def must_be_between(column: str, code: str, field: str, reason: Message, **bounds: float) -> Rule:
    """Return a rule of range. `bounds` are `min_value`, `max_value` and `strict_min`."""
    arguments = {"column": column, **bounds}
    return Rule(code, field, reason, "ExpectColumnValuesToBeBetween", arguments)


def must_be_in_range(column: str, reason: Message, **bounds: float) -> Rule:
    """Return a rule that an input column's own values are within `bounds`."""
    return must_be_between(column, "out_of_range", column, reason, **bounds)


def must_be_unique(*columns: str) -> Rule:
    """Return a rule that no two rows are equal in all of `columns`."""
    shared: str | Message = columns[1]
    for column in columns[2:]:
        shared = Message("{one} and {other}", one=shared, other=column)
    reason = Message(
        "has two rows with the same {columns}: merge them, or date one", columns=shared
    )
    arguments = {"column_list": list(columns), "ignore_row_if": "never"}
    return Rule("duplicate", columns[0], reason, "ExpectCompoundColumnsToBeUnique", arguments)


def must_be_one_of(column: str, choices: Sequence[str]) -> Rule:
    """Return a rule that each filled cell of `column` is among `choices`.

    Its reason lists them in the reader's language, if they are values that the vocabulary reads.
    """
    arguments = {"column": column, "value_set": list(choices)}
    sections = (s for s in (*VALUES_BY_FIELD, "vocabulary_field") if set(choices) <= set(terms(s)))
    section = column if column in VALUES_BY_FIELD else next(sections, None)
    listed = to_type(section, choices) if section else list(choices)
    reason = Message("is not one of: {choices}", choices=listed)
    return Rule("unknown_value", column, reason, "ExpectColumnValuesToBeInSet", arguments)


def kind_rules(column: str, minimum: float = 0) -> list[Rule]:
    """Return the rules that a column is readable and in range. They need `unreadable_flags`."""
    kind = kind_of(column)
    rules = [must_not_be(f"{column}_is_unread", "unreadable", column, NOT_OF_ITS_KIND[kind])]
    if kind in ("number", "count"):
        maximum = 1 if column in PROBABILITY_COLUMNS else LARGEST_QUANTITY
        minimum = -maximum if column in COORDINATE_COLUMNS else minimum
        reason = Message("is not between {least:,.9g} and {most:,.0f}", least=minimum, most=maximum)
        rules.append(must_be_in_range(column, reason, min_value=minimum, max_value=maximum))
    return rules


def unreadable_flags(
    text: pd.DataFrame, numbers: pd.DataFrame, columns: Iterable[str]
) -> dict[str, pd.Series | bool]:
    """Flag the cells that hold something other than a value of their column's kind."""

    def is_unread(column: str) -> pd.Series:
        is_fraction = kind_of(column) == "count" and numbers[column] % 1 > 0
        return (text[column].notna() & numbers[column].isna()) | is_fraction

    return {f"{column}_is_unread": column in text and is_unread(column) for column in columns}


_OVERFLOW = Message(
    "has more cells than there are headings, so its values may be shifted: put quotes round any "
    "cell that holds the delimiter"
)
OVERFLOW_RULE = must_not_be("has_overflow", "extra_cells", "row", _OVERFLOW)
