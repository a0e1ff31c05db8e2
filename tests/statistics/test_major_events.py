"""Major event days, by IEEE 1366."""

from datetime import datetime

import pandas as pd
from pytest import approx

from outagestats.statistics.major_events import major_event_threshold, yearly_thresholds
from tests.helpers import event

# The standard's example: daily SAIDI in minutes. It rounds on the way, and so prints 66.69.
DECEMBER = [
    *(26.974, 0.956, 0.131, 1.292, 4.250, 0.119, 0.130, 12.883, 0.226, 13.864, 0.015, 1.788),
    *(0.410, 0.007, 1.124, 1.951, 0.329, 0, 0.281, 1.810, 0.250, 0.021, 1.233, 0.996, 0.162),
    *(0.288, 0.535, 0.291, 0.600, 1.750, 3.622),
]
THRESHOLD = 67.103952


def test_the_threshold_of_the_standards_example():
    threshold = major_event_threshold(DECEMBER)
    assert (threshold.days_used, threshold.threshold_h) == (30, approx(THRESHOLD, abs=5e-7))
    assert major_event_threshold(DECEMBER[1:]) is None


def test_a_year_looks_back_five_years_and_takes_ttik_where_it_lacks_saidi():
    days = pd.DataFrame({"day": pd.date_range("2010-12-01", periods=31), "saidi_h": DECEMBER})
    days["ttik_h"] = 2 * days["saidi_h"]
    later = {"day": pd.to_datetime(["2011", "2015", "2016"]), "saidi_h": [None, 0, 0], "ttik_h": 0}
    found = yearly_thresholds(pd.concat([days, pd.DataFrame(later)], ignore_index=True))
    assert found[["year", "daily_metric", "threshold_h"]].to_numpy().tolist() == [
        [2011, "ttik_h", approx(2 * THRESHOLD)],
        [2015, "saidi_h", approx(THRESHOLD)],
    ]


def test_indices_with_and_without_major_event_days(site):
    def outage(feeder, day, minutes):
        """Each feeder is half of the network, so this adds `minutes` to its SAIDI."""
        return event(feeder, day, hours=2, kva=500, customers_out=round(minutes / 120 * 240_000))

    log = [outage("A", datetime(2020, 12, day), m) for day, m in enumerate(DECEMBER, start=1) if m]
    log += [outage("A", "2021-01-10 23:00", 40), outage("B", "2021-01-10 08:00", 27.2)]
    log += [outage("A", "2021-01-20 08:00", 30), outage("A", "2021-01-20 18:00", 37)]
    site.run(log, feeders="feeder,installed_kva,customers\nA,1000,120000\nB,1000,120000")

    assert site.get("marts.med_thresholds", "year, 60 * threshold_h") == (2021, approx(THRESHOLD))
    assert site.get("marts.network_days", "day::text", is_major=True) == "2021-01-10"

    def figures(columns, scope_id, period="month"):
        where = {"scope_id": scope_id, "month": "2021-01-01", "period": period}
        return site.get("marts.indices_without_med", columns, **where)

    columns = "major_event_days, 60 * saidi_h, 60 * saidi_without_med_h, fmik, fmik_without_med"
    assert figures(columns, "network") == approx((1, 134.2, 67, 1, 0.5))
    assert figures("ttik_h, ttik_without_med_h", "A") == (3, 2)
    assert figures("fmik_without_med, saifi_without_med", "B") == (0, 0)
    # December has no earlier year to be judged by; and verdicts leave no day out.
    assert figures("major_event_days, fmik_without_med", "A", "rolling_year") == (None, None)
    assert site.verdict("value", "A", "2021-01") == 1.5
