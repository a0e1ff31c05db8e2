import math

import pytest
from pytest import approx

from outagestats.common.assets import SAMPLE_DATA_DIR
from outagestats.planning.economics import appraise
from outagestats.settings import Planning
from tests.network.plain import write_model
from tests.planning.exhaustive import uniform_line, with_devices
from tests.planning.results import assert_equals_predict, verdicts, warnings

EXAMPLES = [SAMPLE_DATA_DIR / "planning" / name for name in ("base", "devices", "transfer")]


def test_centrosurs_recloser_and_five_switches_pay_2_274(plan, tmp_path):
    """Zaruma and Blacio (2012), feeder 0321, on a synthetic feeder with its two ENS figures."""
    model = uniform_line(7, average_kw=0)
    model["loads"][0]["average_kw"] = 1000
    rates = [57.6172, 89.6137 - 57.6172, *[0] * 5]
    for section, rate in zip(model["sections"], rates, strict=True):
        section |= {"failures_per_year": rate, "repair_h": 1}
    devices = {"S2": "recloser"} | {f"S{n}": "switch" for n in range(3, 8)}
    base = write_model(tmp_path / "base", model)
    result = plan("compare", base, write_model(tmp_path / "new", with_devices(model, devices)))
    system = [row["ens_kwh"] for row in result["indices"] if row["scope"] == "system"]
    [money] = result["economics"]
    assert (system, money["investment_usd"]) == (approx([89_613.7, 57_617.2]), 21_570)
    assert money["benefit_usd"] == approx(49_050.63, abs=0.01)
    assert money["benefit_cost_ratio"] == approx(2.274, abs=0.0005)


def test_present_value_and_rate_of_return():
    # From the annuity tables: 3.7908 for 5 years at 10%, and 2.9906 at 20%.
    money = appraise(2990.6, 1000, Planning(discount_rate=0.1, life_years=5))
    assert (money.npv_usd, money.break_even_usd) == approx((800.2, 3790.8), abs=0.05)
    assert (money.irr, money.payback_years) == approx((0.2, 2.9906), abs=1e-5)
    kept_up = appraise(1000, 150, Planning(discount_rate=0, life_years=10, upkeep_share=0.05))
    assert kept_up[3:] == approx((0, 0, 10, 1000), abs=1e-9)
    assert appraise(100, 50, Planning(life_years=1)).irr == approx(-0.5)
    assert appraise(1, 1e6, Planning(life_years=100)).irr == approx(1e6)
    harmful, free = appraise(100, -5, Planning()), appraise(0, 5, Planning())
    assert all(map(math.isnan, (harmful.irr, harmful.payback_years, free.irr, free[2])))


def test_moving_load_helps_one_feeder_and_hurts_its_neighbour(plan):
    result = plan("compare", *EXAMPLES)
    for folder in EXAMPLES:
        assert_equals_predict(result, folder.name, folder)
    assert {(row["plan"], row["feeder"]) for row in result["worse"]} == {("transfer", "SUR")}
    # SUR has no protection but its breaker: 0.4 + 0.5 + 0.6 faults, and now N5's 1.35.
    assert verdicts(result, "transfer")["SUR", "fmik"] == (approx(2.85), "pass")
    judged = [verdicts(result, "base")["NORTE", metric][1] for metric in ("fmik", "ttik_h")]
    assert judged == ["class_needed", "breach"]
    devices, transfer = result["economics"]
    assert (devices["investment_usd"], devices["fines_avoided_usd"]) == (20_000 + 314 + 840, None)
    assert (transfer["investment_usd"], transfer["npv_usd"]) == (None, None)
    assert "The investment in 'transfer' is unknown" in warnings(result)
    priced = plan("compare", *EXAMPLES, "--investment", "auto", "--investment", 500)
    assert [money["investment_usd"] for money in priced["economics"]] == [21_154, 500]


def test_prices_are_settings_and_follow_the_customers_type(plan, site):
    site.write(
        "outagestats.toml",
        """
        [prices]
        ens_industrial = { usd = 5, year = 2025, source = "Own survey" }
        recloser_move = 150
        """,
    )
    model = with_devices(uniform_line(4), {"S4": "recloser"})
    for load, word in zip(model["loads"], ["Industrial", "residencial", "", "hotel"], strict=True):
        load["customer_type"] = word
    moved = with_devices(model, {"S4": "", "S3": "recloser"})
    folders = [write_model(site.root / n / "network", m) for n, m in (("a", model), ("b", moved))]
    result = plan("compare", *folders, "--workspace", site.root)
    # S3's faults, 0.4 h a year, no longer reach the first two loads of 5 kW; S4's reach the third.
    [money] = result["economics"]
    assert money["benefit_usd"] == approx(2 * (5 + 0.646 - 1.533))
    assert (money["plan"], money["investment_usd"]) == ("b/network", 150)
    shown = {row["setting"]: (row["year"], row["source"]) for row in result["settings"]}
    assert shown["prices.ens_industrial"] == (2025, "Own survey")
    assert shown["prices.recloser_move"] == (None, "outagestats.toml")
    assert shown["prices.ens_mean"] == (2011, "Zaruma, Blacio (2012)")


@pytest.mark.parametrize(
    ("table", "change", "words"),
    [
        ("sections", {"repair_h": 2}, "is unknown, as it changes more than devices"),
        ("sections", {"switching_h": 0.1}, "is unknown, as it changes more than devices"),
        ("loads", {"average_kw": 1}, "serves 11.0 kW and the base 15.0 kW"),
    ],
)
def test_a_change_with_no_price_never_passes_for_a_free_one(plan, tmp_path, table, change, words):
    base, model = write_model(tmp_path / "base", uniform_line(3)), uniform_line(3)
    model[table][0] |= change
    assert words in warnings(plan("compare", base, write_model(tmp_path / "other", model)))


def test_refusals(refusal):
    assert "each in a folder of its own" in refusal("compare", EXAMPLES[0], EXAMPLES[0])
    assert "1 time for 2 alternatives" in refusal("compare", *EXAMPLES, "--investment", 5)
