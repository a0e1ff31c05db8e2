"""The kinds of rule, and those that follow from a column's kind, for any input table."""

from collections.abc import Iterable, Sequence

import pandas as pd

from outagestats.ingest.expectations import Rule
from outagestats.ingest.fields import COORDINATE_COLUMNS, PROBABILITY_COLUMNS, kind_of

# Far above any real value; keeps an absurd one from overflowing a sum.
LARGEST_QUANTITY = 1e8
_EXPECTED = {
    "number": "is not a number",
    "count": "is not a whole number",
    "flag": "is neither yes nor no (1/0, sí/no, true/false)",
    "date": "is not a date",
}


def must_be_given(column: str, reason: str) -> Rule:
    return Rule("missing", column, reason, "ExpectColumnValuesToNotBeNull", {"column": column})


def must_not_be(flag: str, code: str, field: str, reason: str, *, is_fatal: bool = True) -> Rule:
    """A rule that the rows where the boolean column `flag` is true break."""
    arguments = {"column": flag, "value_set": [False]}
    return Rule(code, field, reason, "ExpectColumnValuesToBeInSet", arguments, is_fatal, flag)


def must_be_between(
    column: str, code: str, field: str, reason: str, *, is_fatal: bool = True, **bounds: float
) -> Rule:
    """`bounds` are those of the expectation: `min_value`, `max_value`, `strict_min`."""
    arguments = {"column": column, **bounds}
    return Rule(code, field, reason, "ExpectColumnValuesToBeBetween", arguments, is_fatal)


def must_be_unique(*columns: str) -> Rule:
    return Rule(
        "duplicate",
        columns[0],
        f"has two rows with the same {' and '.join(columns[1:])}: merge them, or date one",
        "ExpectCompoundColumnsToBeUnique",
        {"column_list": list(columns), "ignore_row_if": "never"},
    )


def must_be_one_of(column: str, choices: Sequence[str]) -> Rule:
    arguments = {"column": column, "value_set": list(choices)}
    reason = f"is not one of: {', '.join(choices)}"
    return Rule("unknown_value", column, reason, "ExpectColumnValuesToBeInSet", arguments)


def kind_rules(column: str, minimum: float = 0) -> list[Rule]:
    """The column must be readable and in range. Needs the flags of `unreadable_flags`."""
    kind = kind_of(column)
    rules = [must_not_be(f"{column}_is_unread", "unreadable", column, _EXPECTED[kind])]
    if kind in ("number", "count"):
        maximum = 1 if column in PROBABILITY_COLUMNS else LARGEST_QUANTITY
        minimum = -maximum if column in COORDINATE_COLUMNS else minimum
        reason = f"is not between {minimum:,.9g} and {maximum:,.0f}"
        rules.append(
            must_be_between(
                column, "out_of_range", column, reason, min_value=minimum, max_value=maximum
            )
        )
    return rules


def unreadable_flags(
    text: pd.DataFrame, numbers: pd.DataFrame, columns: Iterable[str]
) -> dict[str, pd.Series | bool]:
    """Marks the cells that hold something other than a value of their column's kind."""
    flags: dict[str, pd.Series | bool] = {}
    for column in columns:
        if column not in text:
            flags[f"{column}_is_unread"] = False
            continue
        is_unread = text[column].notna() & numbers[column].isna()
        if kind_of(column) == "count":
            is_unread |= numbers[column] % 1 > 0
        flags[f"{column}_is_unread"] = is_unread
    return flags


OVERFLOW_RULE = must_not_be(
    "has_overflow",
    "extra_cells",
    "row",
    "has more cells than there are headings, so its values may be shifted: "
    "put quotes round any cell that holds the delimiter",
)
