"""Which spellings are one feeder, and which are not."""

import pandas as pd
import pytest
from pytest import approx

from outagestats import OutagestatsError
from outagestats.ingest.names import Names
from tests.helpers import event


def resolved(spellings, register=()):
    names = Names()
    names.register(pd.Series(register, dtype="str"))
    return names.resolve(pd.Series(spellings, dtype="str")).tolist()


@pytest.mark.parametrize(
    ("spelling", "registered"),
    [
        ("CAMINO  REAL", "Camino Real"),
        ("AGOYAN", "Agoyán"),
        ("BaÃ±os", "BAÑOS"),
        ("al 01", "AL01"),
        ("321", "0321"),
        ("0321", "321"),
    ],
)
def test_one_feeder(spelling, registered):
    assert resolved([spelling], [registered]) == [registered]


@pytest.mark.parametrize(
    ("spelling", "register"),
    [
        ("Norte 2", ["Norte 1"]),
        ("Camino Rael", ["Camino Real"]),
        ("Pena", ["Peña"]),
        ("1.1", ["11"]),
        ("1 11", ["11 1"]),
        ("A1", ["A01"]),
        ("001", ["01"]),
        ("1", ["01", "001"]),
        ("321", ["0321", "321"]),
    ],
)
def test_never_merged_on_similarity(spelling, register):
    assert resolved([spelling], register) == [spelling]


def test_with_no_register_the_commonest_spelling_and_the_zeros_are_kept():
    spellings = ["321", "321", "0321", "NORTE", "Norte", "Norte"]
    assert resolved(spellings) == ["0321"] * 3 + ["Norte"] * 3


def test_logs_and_inventory_meet_the_register(site):
    site.write("logs/a.csv", [event("321", interruption_id="1"), event("la  y"), event("S-7")])
    site.write("logs/b.csv", [event("0321", interruption_id="1"), event("Camino Rael")])
    site.run(
        feeders="""
        feeder,substation,installed_kva,aliases
        0321,Norte,1000,"La Y; S-7"
        Camino Real,NORTE,3000,
        """,
        equipment="feeder,equipment_class,quantity\n321,fuse,40",
    )
    # The event that both files hold counts once.
    assert site.index("fmik", "0321", "2021-07") == approx(0.3)
    assert site.rate("quantity", "0321", "fuse") == 40
    assert site.rows("select distinct substation from raw.feeders") == [("Norte",)]
    assert site.rows(
        "select feeder_text, matched_by from core.feeder_names where feeder = '0321'"
    ) == [("0321", "same"), ("321", "leading zeros"), ("S-7", "alias"), ("la  y", "alias")]
    feeder, reason = site.get("audit.findings", "feeder, reason", code="unregistered_feeder")
    assert feeder == "Camino Rael"
    assert "nearest name is 'Camino Real'" in reason
    assert site.index("interruptions", "Camino Real", "2021-07") == 0


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,x\nB,X", "row 3: aliases 'X' holds another feeder's"),
        ("A,b\nB,", "row 2: aliases 'b' holds another feeder's"),
        ("Norte,\nNORTE,", "row 3: feeder 'NORTE' has two rows"),
        ("Norte,\nNorte;01_Norte", "row 3: feeder 'Norte;01_Norte' seems to be a whole row"),
    ],
)
def test_a_name_that_could_be_two_feeders_is_refused(site, rows, message):
    with pytest.raises(OutagestatsError, match=message):
        site.run([event()], feeders=f"feeder,aliases\n{rows}")
