"""ELEPCO's CAL-060 form of January 2019, transcribed by Chancusig and Culqui (2022)."""

import shutil

import pytest

from tests.helpers import read_csv

FORM = "elepco_cal060_events_2019-01.csv"


@pytest.fixture(scope="module")
def elepco(shared, module_site):
    shutil.copyfile(shared / "real" / FORM, module_site.root / "logs" / FORM)
    return module_site.run()


def test_12_rows_match_their_own_indices(elepco, shared):
    printed = read_csv(shared / "real" / FORM, delimiter=";")[:12]
    ours = elepco.rows("select fmik, ttik_h from core.interruptions order by source_row")
    assert [tuple(f"{figure:.6f}".replace(".", ",") for figure in row) for row in ours] == [
        (row["FMIk"], row["TTIk"]) for row in printed
    ]
    outcomes = elepco.rows("select outcome, count(*) from audit.reconciliation group by outcome")
    assert dict(outcomes) == {"agrees": 24, "not_compared": 6}


def test_rows_without_a_feeder_are_rejected_not_filled_down(elepco):
    rejections = elepco.rows("select source_file, source_row, field from audit.rejections")
    assert rejections == [(FORM, row, "feeder") for row in (14, 15, 16)]


def test_network_index_is_unknown_without_a_total(elepco):
    assert elepco.index("fmik", "network", "2019-01") is None
    assert "installed_kva" in elepco.assumptions["no_network_kva"]
    assert elepco.verdict("value, verdict", "network", "2019-01") == (None, "open")


def test_rural_stands_in_for_low_density(elepco):
    columns = "rule_set, feeder_class, class_source, is_class_inferred, limit_value"
    assert elepco.verdict(columns, "01CV13B1S1", "2019-01") == (
        ("ARCONEL 005/18", "low_density", "log", True, 9.5)
    )
