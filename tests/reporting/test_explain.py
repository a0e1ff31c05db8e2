"""From a verdict down to the rows, which must add up to it."""

import csv
import io
import re

import duckdb
import pytest
from pytest import approx

import outagestats
from outagestats import OutagestatsError
from tests.helpers import event

REGISTER = """
    feeder,feeder_class,installed_kva,aliases,valid_from
    0321,high_density,1000,La Y,
    [b]Sur,,3000,,
    Nuevo,,0,,2021-07
"""
LOG = [
    event("321", "2021-05-05 10:00", hours=24, kva=500, interruption_id="=1"),
    event("321", "2021-05-06 10:00", hours=0.01),
    event("321", "2021-07-05 10:00", origin="generator"),
    event("321", "2021-07-06 10:00", force_majeure=1),
    event("321", "2021-07-07 10:00", hours=None, kva=250),
    event("321", "2021-07-08 10:00", kva=None, customers_out=3),
    event("321", "2021-07-09 10:00", kva="x"),
    event("321", "2020-12-09 10:00", kva=1000),
    event("[b]Sur", "2021-07-09 10:00", hours=2, kva=300),
]


@pytest.fixture(scope="module")
def site(module_site):
    return module_site.run(LOG, feeders=REGISTER)


def test_each_row_with_its_contribution_or_why_it_has_none(site):
    found = outagestats.explain(site.root, "la y")
    assert (found.scope_id, found.rule_set["rule_set"]) == ("0321", "ARCERNNR 002/20")
    rows = found.interruptions[["source_row", "fmik", "ttik_h", "note"]].fillna("")
    assert rows.to_numpy().tolist() == [
        [2, 0.5, 12, ""],
        [3, 0, 0, "momentary"],
        [4, 0, 0, "origin not counted"],
        [5, 0, 0, "force majeure"],
        [6, 0.25, 0, "no end yet"],
        [7, 0, 0, "no kVA out"],
    ]
    assert found.months["is_observed"].tolist() == [False] * 4 + [True, False, True]
    assert found.rejections["source_row"].tolist() == [8]
    rolling = outagestats.explain(site.root, "321", period="rolling_year")
    assert rolling.interruptions["fmik"].sum() == 1.75
    assert outagestats.explain(site.root, "Nuevo").months["fmik"].dropna().tolist() == [0, 0]
    network = outagestats.explain(site.root, "network")
    assert network.interruptions["ttik_h"].sum() == approx((500 * 24 + 300 * 2) / 4000)


def test_the_screen_and_its_csv(site, command):
    status, out, _ = command("explain", site.root, "321")
    assert status == 0
    for line in (
        r"TTIK h +12\.000000 breach +10 +-2\.000000",
        r"ARCERNNR 002/20: the limits for high density feeders, a class from the register",
        r"2021-06 +missing",
        r"log\.csv\n2021-05-05 10:00 +24\.000 +500 +0\.500000 +12\.000000 +unplanned +2\n",
        r"generator, not counted +4\n",
        r"Total +0\.750000 +12\.000000",
        r"log\.csv, row 8: kva_out is not a number",
    ):
        assert re.search(line, out), line
    assert "Feeder [b]Sur" in command("explain", site.root, "[B]sur")[1]
    assert "No interruption" in command("explain", site.root, "[b]Sur", "--month", "2021-05")[1]
    rows = list(csv.DictReader(io.StringIO(command("explain", site.root, "321", "--csv")[1])))
    assert (rows[0]["interruption_id"], sum(float(row["fmik"]) for row in rows)) == ("'=1", 0.75)


@pytest.mark.parametrize(
    ("feeder", "month", "message"),
    [
        ("0312", None, "Did you mean '0321'"),
        ("' or 1=1 --", None, "is in none of the observed months"),
        ("321", "2021-06", "was not observed"),
        ("Nuevo", "2021-05", "has no verdict for 2021-05"),
    ],
)
def test_what_has_no_verdict(site, feeder, month, message):
    with pytest.raises(OutagestatsError, match=message):
        outagestats.explain(site.root, feeder, month=month)


@pytest.mark.parametrize(("month", "period"), [(None, "year_to_date"), ("2019-06", "rolling_year")])
def test_the_rows_of_every_verdict_in_the_demo_add_up(demo, month, period):
    for (name,) in demo.rows("select distinct scope_id from marts.compliance"):
        found = outagestats.explain(demo.root, name, month=month, period=period)
        for metric in ("fmik", "ttik_h"):
            value = demo.verdict("value", name, month or "2023-10", metric, period)
            assert found.interruptions[metric].sum() == approx(value, rel=1e-12)
            assert found.months[metric].sum() == approx(value, rel=1e-12)


def test_rows_that_do_not_add_up_are_not_shown(site, tmp_path):
    copy = site.copy_to(tmp_path)
    duckdb.connect(copy.warehouse).execute("update core.interruptions set duration_h = 1").close()
    with pytest.raises(OutagestatsError, match=r"add up to 0\.75, but its ttik_h is 12"):
        outagestats.explain(copy.root, "321")
