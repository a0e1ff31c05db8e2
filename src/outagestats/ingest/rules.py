"""The rules that follow from a column's kind, for any input table."""

from collections.abc import Iterable

import pandas as pd

from outagestats.ingest.expectations import Rule
from outagestats.ingest.fields import kind_of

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
    return Rule(code, field, reason, "ExpectColumnValuesToBeInSet", arguments, is_fatal)


def kind_rules(column: str, minimum: float = 0) -> list[Rule]:
    """The column must be readable and in range. Needs the flags of `unreadable_flags`."""
    kind = kind_of(column)
    rules = [must_not_be(f"{column}_is_unread", "unreadable", column, _EXPECTED[kind])]
    if kind in ("number", "count"):
        reason = f"is not between {minimum:g} and {LARGEST_QUANTITY:,.0f}"
        bounds = {"column": column, "min_value": minimum, "max_value": LARGEST_QUANTITY}
        rules.append(Rule("out_of_range", column, reason, "ExpectColumnValuesToBeBetween", bounds))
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
