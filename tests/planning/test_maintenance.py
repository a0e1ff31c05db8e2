"""Risk reductions from a workspace. Feeder M has a model, and H only its history."""

import pytest
from pytest import approx

from tests.helpers import event, history
from tests.network.plain import write_model
from tests.planning.results import assert_equals_predict, verdicts, warnings

LINE = {"feeder": "M", "equipment_class": "overhead_line", "repair_h": 2}
MODEL = {
    "sections": [
        {"section": "M1", "from_node": "bus", "to_node": "n1", "device": "breaker"}
        | {"length_km": 4, "failures_per_year": 2, **LINE},
        {"section": "M2", "from_node": "n1", "to_node": "n2", "device": "recloser"}
        | {"length_km": 6, "failures_per_year": 3, "device_failure_probability": 0.05, **LINE},
    ],
    "loads": [
        {"load": "L1", "node": "n1", "kva": 400, "average_kw": 100},
        {"load": "L2", "node": "n2", "kva": 600, "average_kw": 200},
    ],
}
TRIM = {"work": "desbroce", "feeder": "M"}
REPLACE = {"work": "reemplazo", "component": "M2", "condition_score": 0.31, "cost_usd": 1}


@pytest.fixture(scope="module")
def distributor(module_site):
    causes = {"M": ["Árboles", "Ramal caído", "Rayo", "Rayo"], "H": ["Ramas en la red", "Aves"] * 4}
    log = [
        event(feeder, f"2021-{month:02}-05", kva=1000, cause=cause, equipment_class="overhead_line")
        for feeder, texts in causes.items()
        for month, cause in enumerate(texts, start=1)
    ]
    log.append(
        event("M", "2021-12-01", hours=2.5, kva=1000, origin="planned", cause="Poda de árboles")
    )
    sizes = {
        "installed_kva": 1000,
        "average_kw": 300,
        "length_km": 10,
        "feeder_class": "high_density",
    }
    write_model(module_site.root / "network", MODEL)
    return module_site.run(
        log,
        feeders=[{"feeder": feeder, **sizes} for feeder in causes],
        equipment=[{"feeder": "H", "equipment_class": "recloser", "quantity": 2}],
        settings=history("2021-01", "2021-12"),
    )


@pytest.fixture
def arguments(distributor, site):
    def of_tasks(*tasks):
        rows = [{"task": f"T{n}", "labour_h": 1} | task for n, task in enumerate(tasks)]
        path = site.write("tasks.csv", rows)
        return "maintenance", path, "--budget", 99_000, "--workspace", distributor.root

    return of_tasks


def test_trimming_a_modelled_feeder_worked_by_hand(plan, arguments):
    options = [TRIM | {"failure_cost_usd": 100}, TRIM | {"length_km": 5}, TRIM | {"section": "M2"}]
    result = plan(*arguments(*(option | {"component": "trees"} for option in options)))
    whole, half, far = result["options"]
    # One fault in four is a tree's, so 15% go: of FMIK 3.86, TTIK 7.66 h, 2,415 kWh and 5 faults.
    effects = ["fmik_avoided", "ttik_avoided_h", "ens_avoided_kwh", "failures_avoided"]
    assert [whole[name] for name in effects] == approx([0.579, 1.149, 362.25, 0.75])
    assert [half[name] for name in effects] == approx([whole[name] / 2 for name in effects])
    assert (far["fmik_avoided"], far["cost_usd"]) == approx((0.15 * 1.86, 6 * 294.12))
    # With 2.5 h of planned work TTIK was 10.16, over its limit, and took the network's over 8.
    before, after = verdicts(result, "before"), verdicts(result, "after")
    assert before["M", "ttik_h"] == (approx(10.16, abs=0.01), "breach")
    assert after["M", "ttik_h"] == (approx(10.16 - 1.149, abs=0.01), "pass")
    assert [side["network", "ttik_h"][1] for side in (before, after)] == ["breach", "pass"]
    assert "the last run's report has another verdict for network" in warnings(result)
    assert whole["risk_reduction"] == approx(100 * 1.728 + 10 * 362.25 + 75 + 0.01 * 2 * 8000)
    assert (result["tasks"], result["cost_usd"]) == (["T0"], approx(2941.2))


def test_recloser_work_worked_by_hand_and_the_saved_model(plan, arguments, tmp_path):
    minor = REPLACE | {"work": "recloser_minor", "score_after": 0.63}
    lower = {"section": "M1", "rate_reduction": 0.5, "cost_usd": 1}
    result = plan(*arguments(REPLACE, minor, lower, TRIM), "--save-network", tmp_path / "after")
    # Its own rate falls from 0.06 to 0.0025 or 0.015, and its sticking from 5% to 2.5% or 4.5%.
    before = 3.06 * (0.6 + 0.05 * 0.4)
    expected = [before - 3.0025 * 0.61, before - 3.015 * 0.618, 0.5, 0.579]
    assert [task["fmik_avoided"] for task in result["options"]] == approx(expected)
    assert result["tasks"] == ["T0", "T2", "T3"]
    [after] = [r for r in result["indices"] if (r["plan"], r["scope_id"]) == ("after", "M")]
    assert after["fmik"] == approx(2 * 0.85 - 0.5 + (3 * 0.85 + 0.0025) * 0.61)
    assert_equals_predict(result, "after", tmp_path / "after")


def test_a_feeder_with_no_model_takes_its_effects_from_the_history(plan, arguments, distributor):
    def predicted(equipment_class):
        where = {"feeder": "H", "scenario": "expected", "equipment_class": equipment_class}
        return distributor.get("marts.predicted_by_class", "fmik, failures_per_year", **where)

    given = {"risk_reduction": 5, "cost_usd": 1}
    result = plan(*arguments(TRIM | {"feeder": "h"}, REPLACE | {"feeder": "H"}, given))
    trim, replace, _ = result["options"]
    (of_lines, _), (of_reclosers, failures) = predicted("overhead_line"), predicted("recloser")
    assert (trim["vegetation_share"], trim["fmik_avoided"]) == approx((0.5, 0.3 * of_lines))
    assert replace["fmik_avoided"] == approx(0.0575 * of_reclosers / failures)
    # One of its two reclosers now has the rate of its condition.
    before = distributor.predicted("fmik", "H") + of_reclosers * (0.06 / failures - 1 / 2)
    after = before - trim["fmik_avoided"] - replace["fmik_avoided"]
    years = [verdicts(result, name)["H", "fmik"][0] for name in ("before", "after")]
    assert years == approx([before, after])
    assert "leave out tasks with no known effect: T2" in warnings(result)


def test_every_task_that_cannot_be_worked_out_is_named(refusal, arguments):
    lower = {"rate_reduction": 9, "cost_usd": 1}
    tasks = [
        (TRIM | {"feeder": "Z"}, "feeder 'Z' is in neither the log nor the model"),
        (TRIM | {"length_km": 11}, "length_km is more than the 10.00 km of line there"),
        (TRIM | {"feeder": "H", "section": "M2"}, "feeder 'H' has no model"),
        (REPLACE | {"component": "M1"}, "section 'M1' has no recloser"),
        (REPLACE | {"component": "M9"}, "section 'M9' is not in the model"),
        (REPLACE | {"condition_score": ""}, "the recloser has no score"),
        (REPLACE | {"score_after": 0.2}, "score_after is below the recloser's score"),
        (lower | {"section": "M1"}, "rate_reduction is more than the 2 failures a year there"),
        (lower | {"feeder": "H"}, "rate_reduction needs an equipment_class"),
    ]
    complaint = refusal(*arguments(*(task for task, _ in tasks)))
    for row, (_, words) in enumerate(tasks, start=2):
        assert f"row {row}: {words}" in complaint
    twice = refusal(*arguments(TRIM | {"length_km": 6}, TRIM | {"section": "M2"}))
    assert "row 3: the task overlaps an earlier one" in twice
    without_workspace = refusal(*arguments(TRIM)[:-2])
    assert "risk_reduction is missing: give it, or a --workspace that has run" in without_workspace


def test_the_logs_own_reclosers_set_the_middle_rate(plan, distributor, tmp_path):
    site = distributor.copy_to(tmp_path)
    sections = [section | {"device_failure_probability": ""} for section in MODEL["sections"]]
    write_model(site.root / "network", MODEL | {"sections": sections})
    site.write("logs/more.csv", [event("H", equipment_class="recloser")])
    site.run(equipment=[{"feeder": "H", "equipment_class": "recloser", "quantity": 25}])
    task = {"task": "T", "labour_h": 1, **REPLACE, "condition_score": 0.63}
    result = plan(
        "maintenance", site.write("t.csv", [task]), "--budget", 1, "--workspace", site.root
    )
    assert result["options"][0]["failures_avoided"] == approx(365.25 / 365 / 25 - 0.0025)
    assert "work cannot make these stick less: M2" in warnings(result)


def test_moved_load_takes_its_weight_in_the_networks_year_along(plan, distributor, tmp_path):
    first, second = MODEL["sections"]
    split = MODEL | {"sections": [first, second | {"feeder": "NEW", "from_node": "bus"}]}
    folders = distributor.root / "network", write_model(tmp_path / "split", split)
    result = plan("compare", *folders, "--workspace", distributor.root)
    planned, of_h = distributor.predicted("fmik_planned", "M"), distributor.predicted("fmik", "H")
    expected = (400 * (2 + planned) + 600 * 3 + 1000 * of_h) / 2000
    assert verdicts(result, "split")["network", "fmik"][0] == approx(expected)
    from_unlogged = plan("compare", *folders[::-1], "--workspace", distributor.root)
    assert ("network", "fmik") not in verdicts(from_unlogged, "network")
