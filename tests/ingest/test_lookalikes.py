"""Which registered feeder a logged name may be."""

import csv

import pytest

from outagestats.ingest.logs.lookalikes import find_lookalikes
from tests.helpers import read_csv


@pytest.mark.parametrize(
    ("logged", "registered", "is_alike"),
    [
        ("09_01_Loma Alta", "0900010T01 (LOMA ALTA)", True),
        ("0900010T01", "0900010T01 (LOMA ALTA)", True),
        ("Alim. El Vado", "Vado", True),
        ("Camino Rael", "Camino Real", True),
        ("A-1", "A01", True),
        ("Norte 1", "Norte 2", False),
        ("F12", "F13", False),
        ("0104", "0105", False),
        ("A", "B", False),
        ("Loma Alta", "El Vado", False),
    ],
)
def test_a_pair(logged, registered, is_alike):
    assert len(find_lookalikes([logged], [registered])) == is_alike


def test_ambatos_log_against_its_form(shared):
    """69 names are equal but for their codes, four are near, and 01_06_Sur has no counterpart."""
    logged = [
        row["feeder"] for row in read_csv(shared / "real/eeasa_adms_2021-07_feeder_totals.csv")
    ]
    with (shared / "real/eeasa_cal060_form_2022-08.csv").open(encoding="utf-8-sig") as form:
        registered = [
            cell for row in csv.reader(form) for cell in row if "T" in cell and "(" in cell
        ]
    pairs = find_lookalikes(logged, registered)
    assert set(logged) - set(pairs["feeder"]) == {"01_06_Sur"}
    assert pairs["feeder"].is_unique
