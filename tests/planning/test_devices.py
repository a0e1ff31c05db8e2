import pytest
from pytest import approx

import outagestats
from tests.network.plain import write_model
from tests.planning.exhaustive import indices, small_model, uniform_line, with_devices
from tests.planning.results import assert_equals_predict, verdicts, warnings


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    """FMIK and SAIFI are 1.2, TTIK 4.8 h."""
    return write_model(tmp_path_factory.mktemp("line"), uniform_line(12))


def test_reclosers_on_a_uniform_line_cut_saifi_by_a_quarter_a_third_and_three_eighths(plan, line):
    result = plan("devices", line, "--add", "recloser:3", "--minimise", "saifi")
    assert [point["gain_share"] for point in result["curve"]] == approx([0, 1 / 4, 1 / 3, 3 / 8])
    # The best pair does not hold the best single.
    assert [point["sections"] for point in result["curve"][1:3]] == [["S7"], ["S5", "S9"]]
    assert (result["sections"], result["is_proven_optimal"]) == (["S4", "S7", "S10"], True)
    assert (result["before"], result["after"], result["cost_usd"]) == approx((1.2, 0.75, 60_000))
    # Without S7, its zone's 3 sections of faults reach 3 of the 12 customers more.
    assert [device["gain"] for device in result["devices"]] == approx([0.3 * 3 / 12] * 3)


@pytest.mark.parametrize(("seed", "metric"), [(1, "ens"), (5, "TTIK")])
def test_the_stated_result_is_what_predict_gives(plan, tmp_path, seed, metric):
    model, terms = small_model(seed), ("--switching-h", 0.1, "--momentary-minutes", 6)
    base = write_model(tmp_path / "base", model)
    adding = ("--add", "switch:2", "--add", "fusible:1", "--save-network", tmp_path / "saved")
    result = plan("devices", base, *adding, "--minimise", metric, *terms)
    chosen = {device["section"]: device["device"] for device in result["devices"]}
    assert sorted(chosen.values()) == ["fuse", "switch", "switch"]
    assert result["cost_usd"] == 3 * 280 + 2 * 314
    edited = write_model(tmp_path / "edited", with_devices(model, chosen, 0.1))
    for name, folder in (("before", base), ("after", edited), ("after", tmp_path / "saved")):
        assert_equals_predict(result, name, folder, momentary_minutes=6)
    system = outagestats.predict(edited, momentary_minutes=6).system
    assert [result["after"], result["curve"][-1]["value"]] == approx([system[result["metric"]]] * 2)


def test_a_feeders_own_index_and_sections_ruled_out(plan, tmp_path):
    model = uniform_line(12)
    other = {"section": "B1", "feeder": "B", "from_node": "n0", "to_node": "b"}
    model["sections"].append(model["sections"][1] | other)
    model["loads"].append({"load": "B", "node": "b", "kva": 500})
    options = ("--minimise", "fmik", "--feeder", "A", "--exclude", "S7", "--exclude", "S2, S8*")
    result = plan("devices", write_model(tmp_path, model), "--add", "fuse:1", *options)
    assert (result["sections"], result["after"]) == (["S6"], approx(1.2 - 0.7 * 5 / 12))


def test_a_budget_buys_no_more_than_helps(plan, line):
    result = plan("devices", line, "--budget", 59_999, "--minimise", "saifi")
    assert (result["sections"], result["cost_usd"]) == (["S5", "S9"], 40_000)
    useless = ("--add", "switch", "--budget", 5000, "--minimise", "saifi")
    assert plan("devices", line, *useless)["sections"] == []
    forced = plan("devices", line, "--add", "switch:1", "--minimise", "saifi")
    assert "would be no higher without" in warnings(forced)


def test_the_cheapest_plan_within_limits(plan, line):
    # A switch at the middle saves 0.6 faults x 3 h for half the load: TTIK 3.9, just the limit.
    result = plan("devices", line, "--limit", "ttik:3.9")
    assert (result["sections"], result["cost_usd"], result["after"]) == (["S7"], 314, approx(3.9))
    assert (result["is_proven_optimal"], result["limits"]) == (True, {"fmik": 7, "ttik_h": 3.9})

    result = plan("devices", line, "--limit", "fmik:0.95", "--limit", "ttik:3.3")
    chosen = {device["section"]: device["device"] for device in result["devices"]}
    after = indices(with_devices(uniform_line(12), chosen))
    assert (result["cost_usd"], after["fmik"] <= 0.95, after["ttik_h"] <= 3.3) == (
        20_628,
        True,
        True,
    )
    assert plan("devices", line, "--within-limits")["sections"] == []


def test_the_demos_breach_is_the_reports_and_two_reclosers_end_it(plan, demo):
    options = ("--workspace", demo.root, "--feeder", "104", "--within-limits")
    result = plan("devices", demo.root / "network", *options)
    reported = demo.rows(
        "select scope_id, metric, value, verdict from marts.compliance "
        "where period = 'predicted_year'"
    )
    assert verdicts(result, "before") == {row[:2]: (approx(row[2]), row[3]) for row in reported}
    after = verdicts(result, "after")
    assert [after["0104", metric][1] for metric in ("fmik", "ttik_h")] == ["pass", "pass"]
    [money] = result["economics"]
    assert (money["investment_usd"], money["fines_avoided_usd"]) == (40_000, 2 * 20 * 450)
    assert money["benefit_usd"] == approx(18_000 + 1.533 * money["ens_avoided_kwh"])
    assert warnings(result) == ""


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--add switch:12 --minimise ens", "than the 11 sections that have none"),
        ("--add switch:9 --add fuse:2 --minimise ens --exclude S2", "Ask for 10 or fewer"),
        ("--add fuse:1 --minimise ens --exclude S*", "has nowhere to put one"),
        ("--add fuse:1 --minimise ens --exclude s2", "is not in the model. The nearest are: S2"),
        ("--add fuse:1 --minimise ens --feeder Z", "feeder 'Z': is not in the model"),
        ("--budget 19999 --minimise fmik", "the cheapest costs USD 20,000.00"),
        ("--budget nan --minimise fmik", "is no amount"),
        (
            "--limit fmik:0.7 --add recloser:2",
            "No plan brings it within FMIK 0.7 and TTIK 10 h, with the most that is allowed "
            "(recloser: 2). It "
            "stands at FMIK 1.20 and TTIK 4.80 h. The nearest plan found gives 0.80 and 3.20 h, "
            "with 2 devices for USD 40,000. A recloser on every free section would give 0.65",
        ),
    ],
)
def test_an_impossible_request_says_why_and_how_near(refusal, line, options, words):
    assert words in refusal("devices", line, *options.split())


@pytest.mark.parametrize(
    "options",
    [
        "--add recloser:1",
        "--add recloser --minimise fmik",
        "--add breaker:1 --minimise fmik",
        "--add fuse:1.5 --minimise fmik",
        "--add fuse:1 --add fuse:2 --minimise fmik",
        "--add fuse:1 --minimise caidi",
        "--budget 40.000 --minimise fmik",
        "--limit fmik",
    ],
)
def test_wrong_usage(refusal, line, options):
    assert "Invalid value" in refusal("devices", line, *options.split(), status=2)


def test_an_index_that_the_loads_cannot_give_is_refused(refusal, tmp_path):
    folder = write_model(tmp_path, uniform_line(3, kva=""))
    for options in (["--add", "fuse:1", "--minimise", "ttik"], ["--within-limits"]):
        assert "no load there has kva" in refusal("devices", folder, *options)
