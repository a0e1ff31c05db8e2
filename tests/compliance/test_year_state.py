"""The one answer to "do we comply this year?"."""

import pytest

from outagestats.compliance.year_state import year_state


@pytest.mark.parametrize(
    ("in_breach", "not_judged", "observed", "due", "expected"),
    [
        (1, 2, 1, 6, "breach"),
        (0, 2, 5, 6, "months_missing"),
        (0, 0, 11, 12, "months_missing"),
        (0, 2, 12, 12, "not_judged"),
        (0, 0, 11, 11, "open"),
        (0, 0, 12, 12, "pass"),
    ],
)
def test_only_a_breach_is_certain_while_something_lacks(
    in_breach, not_judged, observed, due, expected
):
    state = year_state(
        indicators_in_breach=in_breach,
        indicators_not_judged=not_judged,
        months_observed=observed,
        months_due=due,
    )
    assert state == expected
