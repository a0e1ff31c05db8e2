"""marts.forecast and `backtest`, from logs."""

import json
import re

import pandas as pd
import pytest
from pytest import approx

import outagestats
from outagestats import OutagestatsError
from scripts.synthetic.climates import Climate, draw_history
from tests.helpers import Site, event, history

FEEDERS = """
    feeder,feeder_class,installed_kva,customers
    F0,high_density,1000,500
    F1,low_density,2000,500
    F2,,1000,500
    quiet,high_density,1000,500
"""
KVA = {0: 1000, 1: 2000, 2: 1000}
ORIGIN = "2019-05"
EVENTS = [
    event(
        f"F{feeder}",
        day.to_pydatetime(),
        hours=round(hours, 2),
        kva=round(share * KVA[feeder], 1),
        customers_out=round(share * 500),
        # One in five is not regulated.
        origin="load_restriction" if number % 5 == 0 else "unplanned",
    )
    for number, feeder, day, share, hours in draw_history(Climate(feeders=3), 2, 4).itertuples()
]
EARLIER = [row for row in EVENTS if f"{row['started_at']:%Y-%m}" <= ORIGIN]


@pytest.fixture(scope="module")
def in_may(module_site):
    return module_site.run(EARLIER, feeders=FEEDERS)


@pytest.fixture(scope="module")
def in_december(tmp_path_factory):
    return Site(tmp_path_factory.mktemp("december")).run(EVENTS, feeders=FEEDERS)


def test_it_starts_from_the_year_to_date_and_is_held_to_the_limits(in_may):
    columns = {"fmik": "fmik_regulated", "ttik_h": "ttik_regulated_h", "saifi": "saifi"}
    rows = in_may.result.forecast.set_index(["scope_id", "metric"])
    assert len(rows) == 5 * 4
    for (scope_id, metric), row in rows.iterrows():
        so_far = in_may.index(columns.get(metric, metric), scope_id, ORIGIN, "year_to_date")
        assert row["value_so_far"] == approx(so_far)
        assert row["value_so_far"] <= row["p05"] <= row["p50"] < row["p95"]
        assert (row["months_simulated"], row["months_of_history"]) == (7, 17)
    limits = rows["limit_value"].xs("fmik", level="metric").to_dict()
    assert limits == {"network": 6, "F0": 7, "F1": 9.5, "F2": 7, "quiet": 7}
    judged = rows.dropna(subset="breach_probability")
    assert set(judged.index.get_level_values("metric")) == {"fmik", "ttik_h"}
    assert (judged.eval("breach_probability > 0.5") == judged.eval("p50 > limit_value")).all()
    assert rows.loc[("quiet", "fmik"), "p95"] < rows.loc[("F0", "fmik"), "p05"]


def test_later_data_changes_no_earlier_forecast(in_may, tmp_path):
    site = in_may.copy_to(tmp_path)
    later = [
        event(feeder, f"{month}-09 10:00", hours=40, kva=900, installed_kva=1000)
        for feeder in ("F0", "quiet", "A new one")
        for month in ("2019-06", "2019-11", "2020-03")
    ]
    site.write("logs/later.csv", later)
    site.run(month=ORIGIN)
    assert site.index("ttik_h", "A new one", "2019-06") == 36
    pd.testing.assert_frame_equal(site.result.forecast, in_may.result.forecast, check_exact=True)


def test_in_december_nothing_is_left_to_chance(in_december):
    for scope_id in ("network", "F0", "F1", "quiet"):
        value, verdict = in_december.verdict("value, verdict", scope_id, "2019-12", "ttik_h")
        assert in_december.forecast("p05, p95, breach_probability", scope_id, "ttik_h") == approx(
            (value, value, float(verdict == "breach"))
        )


def test_the_backtest_replays_what_a_run_would_have_said(in_may, in_december):
    cases = outagestats.backtest(in_december.root, since=ORIGIN).cases
    keys, figures = ["scope_id", "metric"], ["p05", "p50", "p95", "breach_probability"]
    replayed = cases[cases["origin_month"] == ORIGIN].set_index(keys).sort_index()
    published = in_may.result.forecast.set_index(keys).sort_index()
    pd.testing.assert_frame_equal(replayed[figures], published[figures], check_exact=True)

    def regulated(first, last):
        rows = (r for r in EVENTS if r["feeder"] == "F1" and r["origin"] == "unplanned")
        return sum(r["kva_out"] / 2000 for r in rows if first <= f"{r['started_at']:%Y-%m}" <= last)

    so_far = regulated("2019-01", ORIGIN)
    assert replayed.loc[
        ("F1", "fmik"), ["outcome", "scaled_year_to_date", "last_year"]
    ].tolist() == (
        approx([regulated("2019", "2020"), so_far * 12 / 5, so_far + regulated("2018-06", "2019")])
    )


def test_the_backtest_command(in_may, command):
    status, screen, _ = command("backtest", in_may.root, "--since", "2019-03")
    assert status == 0
    assert "Back-test from 2 months, 2019-03 to 2019-04" in screen
    assert "2019 is forecast to 2019-05" in screen
    scores = json.loads(command("backtest", in_may.root, "--json", "--since", "2019-04")[1])[
        "scores"
    ]
    assert {row["method"] for row in scores} == {"forecast", "scaled_year_to_date", "last_year"}
    with pytest.raises(OutagestatsError, match="has no past forecast to score"):
        outagestats.backtest(in_may.root, since=ORIGIN)


def test_one_month_is_too_short_and_the_months_before_it_are_not_taken_for_perfect(site, command):
    log = [event("A", f"2021-07-{day:02} 10:00", installed_kva=1000) for day in range(1, 31, 3)]
    site.run(log)
    so_far, median, months, is_short = site.forecast(
        "value_so_far, p50, months_simulated, is_history_short", "A"
    )
    assert (so_far, months, is_short) == (approx(1), 11, True)
    assert median == approx(12, rel=0.2)
    assert "too short to trust the forecast for December" in site.assumptions["short_forecast"]
    assert "6 earlier months" in site.assumptions["forecast_gaps"]
    # The network has no total, and the log no customers.
    assert site.rows("select distinct scope_id, metric from marts.forecast order by all") == [
        ("A", "fmik"),
        ("A", "ttik_h"),
    ]
    assert "A" in site.result.feeders_at_risk
    screen = " ".join(command("run", site.root, "--no-reports", "--verbose")[1].split())
    assert re.search(r"A FMIK 7 1.00 [\d. ]+ \d+%, unsure", screen)


def test_a_new_feeder_and_a_new_rule_set(site):
    site.write(
        "reference/rule_sets/autumn.toml",
        """
        name = "Autumn"
        applies_from = "2021-10"
        source = "A test"
        sustained_over_s = 180
        counted_origins = ["unplanned"]
        counts_force_majeure = false
        [limits]
        network = { fmik = 1, ttik_h = 1 }
        urban = { fmik = 2, ttik_h = 2 }
        rural = { fmik = 3, ttik_h = 3 }
        """,
    )
    feeders = "feeder,feeder_class,installed_kva,valid_from\nA,,100,\nB,low_density,100,2021-06-01"
    site.run([event()], feeders=feeders, settings=history("2021-01", "2021-07"))
    assert site.forecast("months_simulated, months_of_history, limit_value", "B") == (5, 2, 3)


def test_a_network_total_is_enough_though_no_feeder_has_a_size(site):
    log = [event("A", f"2021-{month:02}-05 10:00") for month in range(1, 7)]
    site.run(log, settings="[network]\ninstalled_kva = 1000")
    assert site.forecast("p50", "network") == approx(1.2, rel=0.2)


def test_the_path_runs_from_the_year_so_far_through_each_quarter_to_december(site):
    # Every day adds 0.01 to FMIK, so each quarter should end near its day of the year.
    days = pd.date_range("2019-01-01", "2021-05-31")
    site.run([event(start=day.to_pydatetime(), kva=1, installed_kva=100) for day in days])
    path = site.rows(
        "select month(month), p05, p50, p95 from marts.forecast_path "
        "where scope_id = 'A' and metric = 'fmik' order by month"
    )
    assert [month for month, *_ in path] == [5, 6, 9, 12]
    assert path[0][1:] == approx([1.51] * 3)
    assert [median for _, _, median, _ in path] == approx([1.51, 1.81, 2.73, 3.65], rel=0.03)
    assert path[-1][1:] == site.forecast("p05, p50, p95", "A")
