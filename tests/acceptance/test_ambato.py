"""Empresa Eléctrica Ambato's unedited ADMS report of July 2021, with no settings."""

import shutil

import pytest
from pytest import approx

from tests.helpers import read_csv

REPORT = "eeasa_adms_2021-07.xls"


@pytest.fixture(scope="module")
def ambato(shared, module_site):
    shutil.copyfile(shared / "real" / REPORT, module_site.root / "logs" / REPORT)
    return module_site.run()


def test_network_indices_are_the_utilitys_own(ambato):
    assert ambato.get("core.interruptions", "count(*)") == 304
    figures = ambato.index("fmik, ttik_h", "network", "2021-07")
    assert figures == approx((0.240144364242, 0.334341728689), abs=1e-11)


def test_split_by_origin(ambato):
    rows = ambato.rows(
        "select origin, interruptions, fmik, ttik_h from marts.indices_by_origin "
        "where scope = 'network' and period = 'month'"
    )
    assert {origin: tuple(figures) for origin, *figures in rows} == {
        "unplanned": approx((191, 0.173339666272, 0.167053422525), abs=1e-11),
        "planned": approx((92, 0.056512557727, 0.158823891407), abs=1e-11),
        "other_external": approx((21, 0.010292140243, 0.008464414757), abs=1e-11),
    }
    regulated = ambato.index("fmik_regulated", "network", "2021-07")
    assert regulated == approx(0.173339666272 + 0.056512557727, abs=1e-11)


def test_all_74_feeder_totals(ambato, shared):
    totals = read_csv(shared / "real" / "eeasa_adms_2021-07_feeder_totals.csv")
    ours = ambato.rows(
        "select scope_id, fmik, ttik_h from marts.indices "
        "where scope = 'feeder' and period = 'month'"
    )
    assert len(totals) == 74
    assert {feeder: (fmik, ttik_h) for feeder, fmik, ttik_h in ours} == {
        row["feeder"]: approx((float(row["fmik"]), float(row["ttik_h"])), abs=1e-8)
        for row in totals
    }


def test_totals_are_reconciled_not_rejected(ambato):
    rows = ambato.result.rows
    assert (rows.read, rows.accepted, rows.rejected, rows.skipped) == (411, 304, 0, 107)
    compared = ambato.rows(
        "select covers, outcome, count(distinct source_row) from audit.reconciliation group by all"
    )
    assert set(compared) == {
        ("row", "agrees", 304),
        ("feeder", "agrees", 80),
        ("network", "agrees", 1),
    }


def test_stages_are_one_failure(ambato):
    # Of the 191 unplanned rows, 7 are the second or third stage of an incident.
    assert ambato.get("marts.failure_rates", "sum(failures)", scope="network") == 184
    hours = ambato.get(
        "core.failures", "duration_h", feeder="01_07_Manuelita Sáenz", stages=3
    )  # 03:49:06 to 14:43:33
    assert hours == approx(10 + 54 / 60 + 27 / 3600)


def test_rates_predictions_and_verdicts_rest_on_one_month(ambato):
    for table in ("marts.failure_rates", "marts.predicted_indices"):
        assert ambato.rows(f"select distinct months_of_history from {table}") == [(1,)]
    assert ambato.rows("select distinct months_observed from marts.compliance") == [(1,)]
    assert "1 month of history" in ambato.assumptions["short_history"]
    july_for_a_year = (0.173339666272 + 0.056512557727) * 365.25 / 31
    assert ambato.predicted("fmik", "network") == approx(july_for_a_year, rel=0.1)
    assert ambato.verdict("verdict", "network", "2021-07") == "open"
    # 16.024 h is over even the low-density limit, so no class is needed.
    assert ambato.verdict("verdict", "01_13_Simón Bolívar", "2021-07", "ttik_h") == "breach"


def test_what_the_file_cannot_give_is_unknown(ambato):
    assert ambato.get("marts.indices", "count(saifi) + count(asai) + count(maifi)") == 0
    assert ambato.get("marts.indices", "count(fmik)", scope="substation") == 0
    assert {"no_customers", "no_substation_kva", "no_class"} <= set(ambato.assumptions)
