"""Indices against figures worked by hand."""

import pytest
from pytest import approx

from tests.helpers import event, history

FEEDERS = """
    feeder,substation,installed_kva,customers,average_kw
    A,North,1000,500,400
    B,North,3000,1500,
    Quiet,South,6000,2000,
"""


@pytest.fixture(scope="module")
def worked(module_site):
    log = [
        event("A", "2021-01-31 23:00", 2, 500, customers_out=100, cause="Climáticas"),
        event("A", "2021-01-10 08:00", 1, 100, "planned", customers_out=50, cause="Mantenimiento"),
        event("A", "2021-01-11 08:00", 3 / 60, 1000, customers_out=500),
        event("B", "2021-01-12 08:00", 4, 300, "generator", customers_out=150, cause="Externa"),
        event("B", "2021-03-01 08:00", 1, 600, customers_out=300, force_majeure="sí"),
        event("B", "2021-03-02 08:00", None, 1500, customers_out=750),
        event("A", "2022-01-05 08:00", 1, 400, installed_kva=2000, customers_out=5),
    ]
    return module_site.run(log, feeders=FEEDERS)


def test_feeder_month(worked):
    columns = "fmik, ttik_h, saifi, saidi_h, caidi_h, asai, maifi, ens_kwh"
    assert worked.index(columns, "A", "2021-01") == approx(
        (0.6, 1.1, 0.3, 0.5, 0.5 / 0.3, 1 - 0.5 / 744, 1, 1.1 * 400)
    )


def test_network_and_substation_divide_by_their_own_totals(worked):
    assert worked.index("fmik, ttik_h, saifi", "network", "2021-01") == approx((0.09, 0.23, 0.075))
    assert worked.index("fmik, ttik_h", "North", "2021-01") == approx((900 / 4000, 2300 / 4000))


def test_energy_says_which_basis_it_used(worked):
    assert worked.index("ens_basis", "A", "2021-01") == "average_kw"
    assert worked.index("ens_kwh, ens_basis", "B", "2021-01") == (approx(1140), "kva_factor")
    assert worked.index("ens_kwh, ens_basis", "network", "2021-01") == (approx(1580), "mixed")


def test_regulated_leaves_out_generators_and_force_majeure(worked):
    assert worked.index("fmik, fmik_regulated", "B", "2021-01") == approx((0.1, 0))
    assert worked.index("fmik, fmik_regulated", "B", "2021-03") == approx((0.7, 0.5))


def test_open_interruption_counts_in_frequency_only(worked):
    assert worked.index("ttik_h, open_interruptions", "B", "2021-03") == approx((0.2, 1))
    assert worked.verdict("rows_left_out", "B", "2021-03", "ttik_h") == 1
    assert "open_interruptions" in worked.assumptions


def test_quiet_feeder_is_zero_but_an_unobserved_month_is_missing(worked):
    assert worked.index("fmik, saifi, caidi_h, asai", "Quiet", "2021-01") == (0, 0, None, 1)
    assert worked.get("marts.indices", "count(*)", month="2021-02-01") == 0
    assert "2021-02" in worked.assumptions["missing_months"]


def test_periods_are_sums_of_observed_months(worked):
    columns = "months_observed, fmik, asai"
    assert worked.index(columns, "network", "2021-03", "year_to_date") == approx(
        (2, 0.09 + 0.21, 1 - (850 + 300) / 4000 / (62 * 24))
    )
    assert worked.index("months_observed, fmik", "network", "2022-01", "year_to_date") == approx(
        (1, 0.04)
    )
    assert worked.index("months_observed, fmik", "network", "2022-01", "rolling_year") == approx(
        (2, 0.25)
    )


def test_the_rows_own_kva_comes_before_the_registers(worked):
    assert worked.index("fmik", "A", "2022-01") == approx(0.2)


def test_causes_are_ranked_by_each_index(worked):
    rows = worked.rows(
        "select cause_group, ttik_rank, fmik_cumulative_share from marts.causes where "
        "scope = 'network' and month = '2021-01-01' and period = 'month' order by fmik_rank"
    )
    assert rows == [
        ("weather", 2, approx(5 / 9)),
        ("external", 1, approx(8 / 9)),
        ("maintenance", 3, 1),
    ]


def test_history_makes_empty_months_zero_and_leaves_other_rows_out(site):
    log = [event(start="2021-01-05"), event(start="2020-06-05")]
    site.run(log, feeders=FEEDERS, settings=history("2021-01", "2021-03"))
    assert site.index("fmik", "network", "2021-02") == 0
    assert site.index("months_observed, fmik", "A", "2021-03", "rolling_year") == approx((3, 0.1))
    assert site.get("audit.findings", "source_row", code="outside_history") == 3


def test_register_follows_valid_from_and_keeps_blank_cells(site):
    feeders = """
        feeder,installed_kva,customers,valid_from
        A,1000,500,
        A,2000,,2021-02-15
        New,3000,100,2021-02-01
    """
    days = ("2021-01-20", "2021-02-14 23:00", "2021-02-15")
    site.run([event(start=day, customers_out=50) for day in days], feeders=feeders)
    assert site.index("fmik, saifi", "A", "2021-02") == approx((0.1 + 0.05, 0.2))
    assert site.index("fmik", "network", "2021-01") == approx(100 / 1000)
    assert site.index("fmik", "network", "2021-02") == approx(200 / 5000)
    assert site.get("marts.indices", "count(*)", scope_id="New", month="2021-01-01") == 0


@pytest.mark.parametrize(
    ("feeders", "setting_kva", "fmik", "warning"),
    [
        (None, None, None, "no_network_kva"),
        (None, 5000, 100 / 5000, None),
        (None, 500, 100 / 500, "network_kva_too_small"),
        ("feeder,installed_kva\nA,1000\nB,", None, None, "no_network_kva"),
        ("feeder,installed_kva\nA,1000\nB,3000", 5000, 100 / 4000, "network_kva_disagrees"),
        ("feeder,installed_kva\nB,3000", 5000, 100 / 5000, "unregistered_feeders"),
    ],
)
def test_network_total_is_never_built_from_log_rows(site, feeders, setting_kva, fmik, warning):
    settings = f"[network]\ninstalled_kva = {setting_kva}" if setting_kva else None
    site.run([event(installed_kva=1000)], feeders=feeders, settings=settings)
    assert site.index("fmik", "network", "2021-07") == approx(fmik)
    assert site.index("fmik", "A", "2021-07") == approx(0.1)
    assert (warning or "network_kva") in site.assumptions


def test_a_measure_that_the_log_lacks_is_unknown_not_zero(site):
    site.write("logs/june.csv", [event(start="2021-06-05", kva=None, customers_out=50)])
    site.run([event(kva=8000)], feeders=FEEDERS)
    assert site.index("fmik, saifi", "Quiet", "2021-06") == (None, 0)
    assert site.index("fmik, saifi", "A", "2021-07") == (8, None)
    assert site.index("fmik, saifi", "A", "2021-07", "year_to_date") == (None, None)
    # July alone is over both limits or between them, whatever June was.
    assert site.verdict("value, verdict", "A", "2021-07") == (None, "class_needed")


@pytest.mark.parametrize(("is_once", "fmik"), [("false", 1.5), ("true", 1.0)])
def test_load_that_stayed_off_can_count_once(site, is_once, fmik):
    log = [
        event(start="2021-07-05 10:00:00", kva=600, interruption_id="1"),
        # 500 of the 600 kVA stay off, in two parts.
        event(start="2021-07-05 11:00:03", kva=400, interruption_id="1"),
        event(start="2021-07-05 11:00:03", hours=2, kva=100, interruption_id="1"),
        # Off again after a real restoration.
        event(start="2021-07-05 15:00:00", kva=400, interruption_id="1"),
    ]
    site.run(log, feeders=FEEDERS, settings=f"[indices]\ncount_stages_once = {is_once}")
    assert site.index("fmik, ttik_h", "A", "2021-07") == approx((fmik, 1.6))
    assert site.index("fmik", "network", "2021-07") == approx(fmik / 10)
