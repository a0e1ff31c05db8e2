"""Published figures are kept, and a change of one is listed with its cause."""

import pytest
from pytest import approx

import outagestats
from tests.helpers import event, read_csv

REGISTER = "feeder,feeder_class,installed_kva\nA,high_density,1000\nB,low_density,3000"
JUNE = [event("A", "2021-06-05 10:00", hours=8, kva=1000), event("B", "2021-06-09", kva=300)]
JULY = [event("A", "2021-07-05 10:00", hours=1, kva=500)]


@pytest.fixture(scope="module")
def published(module_site):
    module_site.write("logs/june.csv", JUNE)
    module_site.write("logs/july.csv", JULY)
    return module_site.run(feeders=REGISTER)


@pytest.fixture
def site(published, tmp_path):
    return published.copy_to(tmp_path)


def restated(site, columns, scope_id, month, period="year_to_date", metric="ttik_regulated_h"):
    where = {"scope_id": scope_id, "month": f"{month}-01", "period": period, "metric": metric}
    return site.get("audit.restatements", columns, **where)


def test_a_new_month_a_new_feeder_and_reordered_rows_restate_nothing(site):
    site.write("logs/june.csv", JUNE[::-1])
    site.write("logs/august.csv", [event("C", "2021-08-05", installed_kva=100)])
    site.run()
    assert site.rows("from audit.restatements") == site.rows("from audit.restated_rows") == []
    assert site.rows("from audit.published_indices where ended_run_id is not null") == []


def test_a_correction_lists_old_value_new_value_and_its_rows(site, command):
    site.write("logs/june.csv", [JUNE[1], event("A", "2021-06-05 10:00", hours=9.75, kva=1000)])
    status, out, _ = command("run", site.root, "--verbose")
    assert status == 0
    columns = "old_value, new_value, old_verdict, new_verdict, rows_changed, grounds"
    rows = "june.csv, row 2 (removed); june.csv, row 3 (added)"
    assert restated(site, columns, "A", "2021-07") == (8.5, 10.25, "open", "breach", 2, rows)
    assert restated(site, "old_value, new_value", "network", "2021-06", "month") == approx(
        (8300 / 4000, 10050 / 4000)
    )
    assert site.rows("select distinct scope_id from audit.restatements order by all") == [
        ("A",),
        ("network",),
    ]
    assert site.rows("from audit.restatements where metric like 'fmik%'") == []
    assert site.rows("select change, why_changed, ttik_h from audit.restated_rows") == [
        ("added", "loaded", 9.75),
        ("removed", "replaced", 8),
    ]
    assert "Logs: 1 changed, 1 already loaded" in out
    assert "with 2 verdicts" in out
    assert "8.5000 open  10.2500 breach" in out
    assert "Removed (replaced): june.csv, row 2" in out
    assert rows in {r["grounds"] for r in read_csv(site.root / "reports/2021-07/restatements.csv")}

    # What each run published can be had back, and `explain` tells the figure's history.
    assert site.rows(
        "select run_id, ended_run_id, value, verdict from audit.published_compliance where "
        "(scope_id, month, period, metric) = ('A', date '2021-07-01', 'year_to_date', 'ttik_h')"
    ) == [(1, 2, 8.5, "open"), (2, None, 10.25, "breach")]
    assert "from 8.5000 open to 10.2500 breach" in command("explain", site.root, "A")[1]
    changed = outagestats.query(site.root, "first_published.sql").query("scope_id == 'A'")
    assert changed[["first_value", "value_today"]].to_numpy().tolist() == [[8, 9.75], [8.5, 10.25]]


def test_a_late_month_restates_the_sums_after_it_but_not_itself(site):
    site.write("logs/may.csv", [event("A", "2021-05-05", kva=250)])
    site.run()
    assert site.rows(
        "select distinct month::text, period from audit.restatements order by all"
    ) == [
        (month, period)
        for month in ("2021-06-01", "2021-07-01")
        for period in ("rolling_year", "year_to_date")
    ]
    assert restated(site, "old_value, new_value, grounds", "A", "2021-06") == (
        8,
        8.25,
        "may.csv, row 2 (added). months observed went from 1 to 2",
    )


def test_a_total_or_a_limit_can_restate_without_any_row(site):
    site.write("logs/july.csv", [event("A", "2021-07-05 10:00", hours=4, kva=1000)])
    site.run()
    site.run(feeders=REGISTER.replace("high", "low") + "\nC,low_density,1000")
    assert site.result.restated_rows.empty
    last = site.result.restatements.query("month >= '2021-07-01' and period == 'year_to_date'")
    last = last[last["metric"] == "ttik_regulated_h"]
    columns = ["scope_id", "old_verdict", "new_verdict", "grounds"]
    assert last[columns].to_numpy().tolist() == [
        ["A", "breach", "open", "limit went from 10 to 16"],
        ["network", "open", "open", "installed kVA went from 4000 to 5000"],
    ]


def test_a_forgotten_month_is_restated_as_unknown(site):
    site.forget("july.csv")
    assert restated(site, "old_value, new_value", "A", "2021-07", "month") == (0.5, None)
    assert site.get("audit.restated_rows", "change, why_changed") == ("removed", "forgotten")
