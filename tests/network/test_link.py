"""A model in a workspace: rates from the log, predicted verdicts and calibration."""

import pandas as pd
import pytest
from pytest import approx

import outagestats
from outagestats import OutagestatsError
from tests.helpers import event, history, snapshot
from tests.network.plain import write_model

FEEDERS = """
    feeder,substation,feeder_class,installed_kva,customers,length_km,aliases
    0101,North,high_density,1000,100,10,Centro
    0202,South,high_density,3000,300,30,
"""
YEARS = 731 / 365.25
SETTINGS = history("2020-01", "2021-12")


def failure(month, kind, feeder="0101", **others):
    return event(feeder, f"2021-{month:02}-05 10:00", equipment_class=kind, **others)


LOG = [
    *(failure(month, "overhead_line", kva=500, hours=2) for month in range(1, 7)),
    *(failure(month, "transformer", kva=100, hours=6) for month in (7, 8)),
    failure(9, "low_voltage", kva=10, hours=3),
    event("0101", "2021-10-05 10:00", kva=200, hours=4, origin="planned"),
    failure(3, "overhead_line", "0202", kva=300),
]


def model(feeder="centro", **head):
    """A trunk of 4 km; a lateral of 6 km behind a fuse; and a transformer on each."""

    def section(name, above, kind, **others):
        ends = {"from_node": above, "to_node": name}
        return {"section": name, "feeder": feeder, **ends, "equipment_class": kind, **others}

    return {
        "sections": [
            section("trunk", "bus", "Línea", length_km=4, device="breaker", **head),
            section("lateral", "trunk", "overhead_line", length_km=6, device="fuse"),
            section("T1", "trunk", "transformer", device="fuse"),
            section("T2", "lateral", "transformer", device="fuse"),
            section("B", "T2", "breaker", device="breaker", repair_h=1),
        ],
        "loads": [
            {"load": "near", "node": "T1", "kva": 750, "customers": 50},
            {"load": "far", "node": "T2", "kva": 250, "customers": 50},
        ],
    }


@pytest.fixture(scope="module")
def linked(module_site):
    write_model(module_site.root / "network", model())
    return module_site.run(LOG, feeders=FEEDERS, settings=SETTINGS)


@pytest.mark.parametrize("scenario", ["expected", "conservative"])
def test_empty_rates_come_from_the_log_and_the_rest_of_the_year_is_added(linked, scenario):
    per_km, line_h = linked.rate(f"rate_{scenario}, mttr_expected_h", "0101", "overhead_line")
    # With no inventory this is the whole feeder's rate, which its two transformers share.
    both, unit, transformer_h = linked.rate(
        f"rate_{scenario}, exposure_unit, mttr_expected_h", "0101", "transformer"
    )
    assert unit == "feeder_years"

    def used(section):
        columns = "failures_per_year, rate_from, repair_h, repair_from"
        return linked.get("core.model_sections", columns, section=section, scenario=scenario)

    assert used("lateral") == (approx(6 * per_km), "log", line_h, "log")
    assert used("T1") == (approx(both / 2), "log", transformer_h, "log")
    assert used("B") == (0.003, "typical", 1, "model")

    lines, transformers = per_km * (4 + 6 * 0.25), both / 2
    fmik = lines + transformers + (0.01 + 0.2) / YEARS
    ttik_h = lines * line_h + transformers * transformer_h + (0.03 + 0.8) / YEARS
    columns = "fmik, ttik_h, fmik_planned, saifi"
    # The log has no customers for its planned work, so a whole year's SAIFI is not known.
    assert linked.predicted(columns, "0101", scenario, "network") == (
        *map(approx, (fmik, ttik_h, 0.2 / YEARS)),
        None,
    )
    assert linked.predicted("fmik", "North", scenario, "network") == approx(fmik)
    far = linked.get(
        "marts.predicted_loads", "interruptions_per_year", load="far", scenario=scenario
    )
    assert far == approx(10 * per_km + both / 2)


def test_each_predicted_verdict_says_its_method(linked, tmp_path):
    def verdicts(site):
        names = ("0101", "0202", "network")
        found = [
            site.verdict("method, value", n, "2021-12", period="predicted_year") for n in names
        ]
        for name, (method, value) in zip(names, found, strict=True):
            assert value == site.predicted("fmik", name, method=method)
        return [method for method, _ in found]

    assert verdicts(linked) == ["network", "history", "history"]
    assert linked.verdict("method", "0101", "2021-12") is None
    assert "The model lacks 0202" in linked.assumptions["model_partial"]
    by_history = SETTINGS + '[compliance]\npredicted_by = "history"'
    assert verdicts(linked.copy_to(tmp_path).run(settings=by_history)) == ["history"] * 3


def test_the_factors_make_the_model_equal_the_log(linked, tmp_path):
    [row] = linked.result.calibration.to_dict("records")
    assert (row["fmik_observed"], row["ttik_observed_h"]) == approx((3.21 / YEARS, 7.23 / YEARS))
    assert row["fmik_unmodelled"] == approx(0.01 / YEARS)

    result = outagestats.predict(linked.root / "network", workspace=linked.root)
    pd.testing.assert_frame_equal(result.calibration, linked.result.calibration)
    scaled, used = model(), result.sections.set_index("section")
    for section in scaled["sections"]:
        rate, repair_h = used.loc[section["section"], ["failures_per_year", "repair_h"]]
        section["failures_per_year"] = rate * row["rate_factor"]
        section["repair_h"] = repair_h * row["time_factor"]
    system = outagestats.predict(write_model(tmp_path, scaled)).system
    assert (system["fmik"], system["ttik_h"]) == approx((3.2 / YEARS, 7.2 / YEARS))


def test_a_whole_model_predicts_the_network_and_warns_where_it_is_far_off(linked, tmp_path):
    site, tables = linked.copy_to(tmp_path), model("101")
    given = {"from_node": "bus", "failures_per_year": 8, "repair_h": 1}
    for feeder in ("0202", "0909"):
        tables["sections"].append({"section": feeder, "feeder": feeder, "to_node": feeder, **given})
        tables["loads"].append({"load": feeder, "node": feeder, "kva": 2000})
    write_model(site.root / "network", tables)
    site.run()
    # Its rates are all given, so nothing of the log's failures is added.
    assert site.predicted("fmik", "0202", method="network") == 8
    whole = (1000 * site.predicted("fmik", "0101", method="network") + 3000 * 8) / 4000
    assert site.predicted("fmik, saifi", "network", method="network") == (approx(whole), None)
    for code, feeder in (
        ("model_size", "0202"),
        ("model_calibration", "0202"),
        ("methods_differ", "0202, network"),
        ("model_unknown_feeders", "0909"),
    ):
        assert feeder in site.assumptions[code]
    files = site.rows("select unnest(input_hashes).file from audit.runs where run_id = 2")
    assert ("network/sections.csv",) in files


def test_a_broken_model_refuses_the_run_and_changes_nothing(linked, tmp_path):
    site = linked.copy_to(tmp_path)
    write_model(site.root / "network", model(failures_per_year=-1))
    before = snapshot(site.root)
    with pytest.raises(OutagestatsError, match=r"sections.csv, row 2: failures_per_year '-1'"):
        site.run()
    assert snapshot(site.root) == before


def test_a_log_with_no_failure_supplies_no_rate_and_can_be_forgotten(site):
    folder = write_model(site.root / "network", model("A"))
    site.write("logs/log.csv", [event(origin="planned", installed_kva=1000)])
    unrun = outagestats.predict(folder, workspace=site.root)
    assert "run it first" in "".join(unrun.assumptions["message"])
    # Typical rates: 4 km take the whole feeder, 6 km a quarter, and each transformer its own load.
    failures = site.run().predicted("fmik_failures", "A", method="network")
    assert [failures, unrun.system["fmik"]] == approx([0.056 * 5.5 + 0.004] * 2)
    assert site.forget("log.csv").rows("from marts.predicted_indices") == []
