"""Exposure, rates and predictions against figures worked by hand."""

import math

import pytest
from pytest import approx

from tests.helpers import event, history

YEARS = 1461 / 365.25
FOUR_YEARS = history("2017-01", "2020-12")
LINE = {"equipment_class": "overhead_line"}


@pytest.fixture(scope="module")
def worked(module_site):
    log = [
        *(event("A", f"2018-0{n}-10", n, 200, customers_out=50, **LINE) for n in range(1, 6)),
        # Two stages of one failure, and the same id for another failure months later.
        event("A", "2019-01-10 10:00", 1, 100, interruption_id="7", customers_out=25, **LINE),
        event("A", "2019-01-10 11:00", 2, 100, interruption_id="7", customers_out=25, **LINE),
        event("A", "2019-06-10 10:00", 3, 200, interruption_id="7", customers_out=50, **LINE),
        event("A", "2019-07-10", 2, 200, force_majeure=1, customers_out=50, **LINE),
        event("A", "2019-08-10", 4, 400, "planned", customers_out=100, **LINE),
        event("A", "2019-09-10", 1, 1000, "transmitter", customers_out=250),
        event("A", "2019-10-10", 1, 1000, "generator", customers_out=250),
    ]
    return module_site.run(
        log,
        feeders="feeder,installed_kva,customers\nA,1000,250\nB,3000,750",
        equipment="feeder,equipment_class,quantity\nA,overhead_line,20\nB,recloser,2",
        settings=FOUR_YEARS,
    )


def test_rate_and_repair_times(worked):
    columns = "failures, exposure, rate_per_year, mttr_h, mttr_median_h, mttr_p90_h"
    # The durations are 1, 2, 2, 3, 3, 3, 4 and 5 h.
    assert worked.rate(columns, "A", "overhead_line") == approx((8, 80, 0.1, 23 / 8, 3, 4.3))
    columns = "exposure_unit, rate_against_typical, interruption_rate_per_year, fleet_mttf_years"
    assert worked.rate(columns, "A", "overhead_line") == (
        "km_years",
        "within",
        approx(9 / 80),
        approx(0.5),
    )


def test_repair_interval_of_a_narrow_sample(worked):
    # Twice the 23 h, over the chi-square table's 28.845 and 6.908 for 16 degrees of freedom.
    interval = worked.rate("mttr_ci_low_h, mttr_ci_high_h", "A", "overhead_line")
    assert interval == approx((46 / 28.845, 46 / 6.908), rel=1e-4)


def test_repair_time_leans_on_the_network_then_on_the_typical(worked):
    network_h = (23 + 3 * 4) / 11
    assert worked.rate("mttr_expected_h", "network", "overhead_line") == approx(network_h)
    assert worked.rate("mttr_expected_h", "A", "overhead_line") == approx((23 + 3 * network_h) / 11)
    assert worked.rate("mttr_h, mttr_expected_h", "B", "recloser") == (None, 3)


def test_class_that_never_failed(worked):
    bound, expected = -math.log(0.05) / 8, 0.5 / (0.5 / 0.015 + 8)
    columns = "rate_upper_bound, rate_conservative, rate_expected"
    assert worked.rate(columns, "B", "recloser") == approx((bound, bound, expected))
    # Two reclosers, each failure taking the default half of the feeder for the typical 3 h.
    assert worked.predicted("fmik, ttik_h", "B") == approx((expected, 3 * expected))
    assert worked.predicted("fmik", "B", "conservative") == approx(bound)
    assert worked.get("marts.failure_rates", "count(*)", scope="feeder") == 2


def test_prediction_is_the_regulated_yearly_mean_in_parts(worked):
    columns = "fmik_failures, fmik_planned, fmik_external, fmik, saifi"
    assert worked.predicted(columns, "A") == approx((1.4 / 4, 0.1, 0.25, 0.7, 0.7))
    ttik_h = (0.2 * 15 + 0.3 + 0.6 + 1.6 + 1) / 4
    assert worked.predicted("ttik_h, saidi_h, ens_kwh", "A") == approx(
        (ttik_h, ttik_h, 950 * ttik_h)
    )
    by_kva = (1000 * 0.7 + 3000 * 0.5 / (0.5 / 0.015 + 8)) / 4000
    assert worked.predicted("fmik", "network") == approx(by_kva)


def test_exposure_follows_valid_from_and_prediction_uses_todays_quantity(site):
    equipment = """
        feeder,equipment_class,quantity,valid_from
        A,transformer,100,2018-01-01
        A,transformer,300,2020-07-01
        A,switch,4,2025-01-01
    """
    days = ("2017-05-01", "2018-05-01", "2019-05-01", "2020-08-01")
    log = [event(start=day, installed_kva=1000, equipment_class="Trafo") for day in days]
    site.run(log, equipment=equipment, settings=FOUR_YEARS)
    exposure = (100 * 912 + 300 * 184) / 365.25
    columns = "exposure, failures, failures_left_out, quantity"
    assert site.rate(columns, "A", "transformer") == approx((exposure, 3, 1, 300))
    assert site.rate("exposure, rate_per_year, rate_expected", "A", "switch") == (0, None, 0.004)
    assert site.predicted("fmik", "A") == approx(3 / exposure * 300 * 0.1)
    assert "failures_left_out" in site.assumptions


def test_without_inventory_lines_use_length_and_the_rest_feeder_years(site):
    log = [event("A", "2018-01-01", **LINE), event("A", "2018-02-01", equipment_class="Capacitor")]
    feeders = "feeder,installed_kva,length_km\nA,1000,10\nB,1000,30"
    site.run(log, feeders=feeders, settings=FOUR_YEARS + "[rates]\nconfidence = 0.9")
    assert site.rate("exposure, exposure_unit", "network", "overhead_line") == (160, "km_years")
    columns = "exposure, exposure_unit, rate_source"
    assert site.rate(columns, "network", "capacitor") == (8, "feeder_years", "network_mean")
    assert site.rate("rate_upper_bound", "B", "capacitor") == approx(-math.log(0.1) / YEARS)
    # B has had no failure, so it borrows A's tenth of a feeder.
    share = site.get(
        "marts.predicted_by_class",
        "fmik / failures_per_year, loss_basis",
        feeder="B",
        scenario="expected",
        equipment_class="capacitor",
    )
    assert share == (approx(0.1), "borrowed")


def test_kilometres_and_feeders_are_never_added(site):
    log = [event(feeder, "2018-01-01", **LINE) for feeder in "AB"]
    site.run(
        log, equipment="feeder,equipment_class,quantity\nA,overhead_line,50", settings=FOUR_YEARS
    )
    columns = "failures, exposure, exposure_unit"
    assert site.rate(columns, "A", "overhead_line") == (1, 200, "km_years")
    assert site.rate(columns, "network", "overhead_line") == (2, 8, "feeder_years")


def test_an_earlier_month_uses_no_later_history(site):
    log = [event(start=f"2021-0{month}-05", installed_kva=1000, **LINE) for month in (1, 2, 3)]
    site.run(log, month="2021-02")
    assert site.rate("failures, exposure", "A", "overhead_line") == approx((2, 59 / 365.25))
    assert site.index("fmik", "A", "2021-03") == approx(0.1)


def test_network_is_predicted_where_feeder_sizes_are_unknown(site):
    log = [event(start=f"2018-0{n}-05", kva=None, customers_out=60) for n in range(1, 9)]
    site.run(log, settings=FOUR_YEARS + "[network]\ncustomers = 1000")
    assert site.predicted("saifi, fmik", "network") == (approx(8 * 60 / 1000 / 4), None)
    assert site.predicted("saifi", "A") is None


def test_log_with_no_failure_at_all(site):
    site.run([event(origin="planned", installed_kva=1000)])
    assert site.get("marts.failure_rates", "count(*)") == 0
    assert site.predicted("fmik, fmik_failures", "A") == approx((0.1 * 365.25 / 31, 0))
