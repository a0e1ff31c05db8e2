"""Python and SQL agree on what is over a limit, and on which limit applies.

Each is held to the same values, worked by hand.
"""

from datetime import date

import duckdb
import numpy as np
import pandas as pd
import pytest

from outagestats.common.categories import FEEDER_CLASSES
from outagestats.compliance.limits import choose_limits, exceeds, verdict_of
from outagestats.compliance.rule_sets import limit_rows, read_rule_sets
from outagestats.warehouse.models import models
from outagestats.warehouse.reader import Reader

SHIPPED, _ = read_rule_sets(None, None)
# Strict and lax limits: of the network, a dense feeder, a sparse one, and one with no class.
BY_DENSITY = {
    "fmik": [(6, 6), (7, 7), (9.5, 9.5), (7, 9.5)],
    "ttik_h": [(8, 8), (10, 10), (16, 16), (10, 16)],
}
LIMITS = {
    "CONELEC 004/01": {
        "fmik": [(4, 4), (5, 5), (6, 6), (5, 6)],
        "ttik_h": [(8, 8), (10, 10), (18, 18), (10, 18)],
    },
    "ARCONEL 005/18": BY_DENSITY,
    "ARCERNNR 002/20": BY_DENSITY,
}
POSITIONS = {"network": 0, "urban": 1, "high_density": 1, "rural": 2, "low_density": 2, None: 3}


@pytest.fixture(scope="module")
def sql():
    """Our macros, and a feeder of each class with one month under each shipped rule set."""
    months = pd.DataFrame(
        {"month": date(2000 + n, 1, 1), "rule_set": rule_set.name}
        for n, rule_set in enumerate(SHIPPED)
    )
    feeders = pd.DataFrame(
        {"feeder": str(name), "feeder_class": name, "class_source": "register"}
        for name in (*FEEDER_CLASSES, None)
    )
    tables = {
        "months": months,
        "limits": limit_rows(SHIPPED),
        "feeder_months": feeders.merge(months["month"], how="cross"),
    }
    with duckdb.connect() as connection:
        connection.execute("create schema core")
        for name, rows in tables.items():
            connection.from_df(rows).create(f"core.{name}")
        yield Reader(connection)


def numbers(*values):
    """SQL's NULL is NumPy's NaN."""
    return np.array(values, float)


@pytest.mark.parametrize(
    ("amount", "limit", "is_over"),
    [
        (7, 7, False),
        (6.999999, 7, False),
        (7.000001, 7, True),
        (0.1 + 0.2, 0.3, False),
        # The margin for rounding is 7e-9 here.
        (7.0000000069, 7, False),
        (7.0000000071, 7, True),
        (0, 0, False),
        (1e-300, 0, True),
        (None, 7, False),
        (8, None, False),
        (None, None, False),
    ],
)
def test_over_the_limit(sql, amount, limit, is_over):
    assert exceeds(*numbers(amount, limit)) == is_over
    # SQL answers NULL for an unknown value, which no condition takes for true.
    in_sql = sql.value("select exceeds(?::double, ?::double)", amount, limit)
    assert in_sql is (None if None in (amount, limit) else is_over)


@pytest.mark.parametrize(
    ("amount", "strict", "lax", "final", "so_far"),
    [
        (6.999999, 7, 7, "pass", "open"),
        (7, 7, 7, "pass", "open"),
        (7.000001, 7, 7, "breach", "breach"),
        (6.999999, 7, 9.5, "pass", "open"),
        (7, 7, 9.5, "pass", "open"),
        (7.0000000069, 7, 9.5, "pass", "open"),
        (7.0000000071, 7, 9.5, "class_needed", "class_needed"),
        (9.499999, 7, 9.5, "class_needed", "class_needed"),
        (9.5, 7, 9.5, "class_needed", "class_needed"),
        (9.5000000094, 7, 9.5, "class_needed", "class_needed"),
        (9.5000000096, 7, 9.5, "breach", "breach"),
        # What is unknown is never a breach. Callers leave it out, or do not call it final.
        (None, 7, 9.5, "pass", "open"),
        (8, None, None, "pass", "open"),
    ],
)
def test_the_verdict(sql, amount, strict, lax, final, so_far):
    query = "select verdict_of(?::double, ?::double, ?::double, ?)"
    for is_final, verdict in ((True, final), (False, so_far)):
        assert verdict_of(*numbers(amount, strict, lax), is_final=is_final) == verdict
        assert sql.value(query, amount, strict, lax, is_final) == verdict


def test_the_choice_of_a_limit(sql):
    by_hand = {
        (rule_set.name, metric, str(own_class)): LIMITS[rule_set.name][metric][POSITIONS[own_class]]
        for rule_set in SHIPPED
        for metric in BY_DENSITY
        for own_class in ("network", *FEEDER_CLASSES, None)
    }
    in_python = {
        (rule_set.name, metric, str(own_class)): choose_limits(limits, own_class)
        for rule_set in SHIPPED
        for metric, limits in rule_set.limits_by_metric().items()
        for own_class in ("network", *FEEDER_CLASSES, None)
    }
    rows = sql.execute(
        "select rule_set, metric, scope_id, strict_limit, lax_limit "
        f"from ({models()['intermediate.scope_limits'].select})"
    )
    assert len(rows) == 3 * 2 * 6
    assert in_python == {row[:3]: row[3:] for row in rows} == by_hand
