"""Real exports from Brazil and Australia, each taught with one `[[layouts]]` entry."""

import pytest
from pytest import approx

import outagestats
from outagestats import OutagestatsError
from tests.helpers import read_csv
from tests.reading import pasted

ANEEL = "aneel_2024-01.csv"
AUSGRID = "ausgrid_2020-10_2021-06.csv"
TOTALS = "count(*), sum(customers_out), sum(customers_out * duration_h * 60)"


def test_aneel(site, shared):
    site.write(f"logs/{ANEEL}", (shared / "real" / ANEEL).read_bytes())
    site.run(
        settings="""
        [[layouts]]
        files = "aneel*.csv"
        [layouts.columns]
        feeder = "DscConjuntoUnidadeConsumidora"
        interruption_id = "NumOrdemInterrupcao"
        started_at = "DatInicioInterrupcao"
        ended_at = "DatFimInterrupcao"
        customers_out = "NumUnidadeConsumidora"
        customers_served = "NumConsumidorConjunto"
        origin = "DscTipoInterrupcao"
        """
    )
    assert site.get("core.interruptions", TOTALS) == (
        10_000,
        512_680,
        approx(79_163_590.78, abs=0.005),
    )
    assert site.get("core.interruptions", "is_sustained", duration_h=0.05) is False
    assert set(site.rows("select origin from core.interruptions")) == {("planned",), ("unplanned",)}


def test_ausgrid(site, shared):
    site.write(f"logs/{AUSGRID}", (shared / "real" / AUSGRID).read_bytes())
    # The file gives no customers served, so the sizes are assumed.
    areas = sorted({row["LGA"] for row in read_csv(shared / "real" / AUSGRID)})
    site.run(
        feeders=[{"feeder": area, "customers": 40_000} for area in areas],
        settings="""
        [[layouts]]
        files = "ausgrid*.csv"
        date_order = "ymd"
        [layouts.columns]
        feeder = "LGA"
        started_at = "Start Time"
        duration_min = "Ave Dur. (min)"
        customers_out = "Customers Interrupted"
        """,
    )
    assert site.get("core.interruptions", TOTALS) == (
        1504,
        764_549,
        approx(91_934_860.56, abs=0.005),
    )
    assert site.get("core.months", "count(*)") == 9
    scores = outagestats.backtest(site.root).scores
    losses = scores.pivot(index=["scope", "metric"], columns="method", values="pinball_loss")
    assert (losses["forecast"] < losses["scaled_year_to_date"]).tolist() == [True] * 4


@pytest.mark.parametrize(
    ("name", "customer_minutes"), [(ANEEL, 79_163_590.78), (AUSGRID, 91_934_860.56)]
)
def test_the_suggested_entry_gives_the_same_totals(read, shared, name, customer_minutes):
    content = (shared / "real" / name).read_bytes()
    with pytest.raises(OutagestatsError, match="Headings found on row 1") as refusal:
        read(content)
    refusal.value.remedy = refusal.value.remedy.replace("# feeder", "feeder")
    rows = read(content, pasted(refusal.value)).rows
    total = (rows["customers_out"] * rows["duration_s"] / 60).sum()
    assert total == approx(customer_minutes, abs=0.005)
