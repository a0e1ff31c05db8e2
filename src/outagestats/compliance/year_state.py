"""Decides whether the whole distributor complies this year, for the screen and the reports."""

from typing import Literal

YearState = Literal["breach", "months_missing", "not_judged", "pass", "open"]


def year_state(
    *, indicators_in_breach: int, indicators_not_judged: int, months_observed: int, months_due: int
) -> YearState:
    """Return the state of the year to date.

    A breach stands whatever is lacking, as more rows can only add to an index. Any other answer
    needs every month so far, and every indicator.

    Args:
        months_due: The number of months from January to the reported one, both included.
    """
    if indicators_in_breach:
        return "breach"
    if months_observed < months_due:
        return "months_missing"
    if indicators_not_judged:
        return "not_judged"
    return "pass" if months_observed == 12 else "open"
