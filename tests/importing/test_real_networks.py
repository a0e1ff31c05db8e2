"""Real and published networks, against the figures in expected.json, which were found otherwise."""

import json

import pytest
from pytest import approx

import outagestats
from tests.importing.drawing import Model, read_table, redraw

INDICES = ["saifi", "saidi_h", "fmik", "ttik_h", "ens_kwh"]


@pytest.fixture(scope="module")
def networks(shared):
    return shared / "real/networks"


@pytest.fixture(scope="module")
def expected(networks):
    return json.loads((networks / "expected.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def mux(networks, tmp_path_factory):
    return Model(networks / "mux_energia_2024.gdb.zip", tmp_path_factory.mktemp("mux"))


def ends_of_ties(model):
    return {row.tie: {row.node_a, row.node_b} for row in model.table("ties").itertuples()}


def as_sets(ends_by_tie):
    return {tie: set(ends.split()) for tie, ends in ends_by_tie.items()}


def devices_on_lines(model):
    sections = model.table("sections").query("equipment_class != 'transformer'")
    return sections["device"].value_counts().to_dict()


def test_mux_energia_gives_its_counts(mux, expected):
    wanted = expected["bdgd"]["mux_energia_2024"]
    sections, loads = mux.table("sections"), mux.table("loads")
    assert sections["equipment_class"].value_counts().to_dict() == {
        "overhead_line": wanted["mv_spans"],
        "transformer": wanted["transformers"],
    }
    assert devices_on_lines(mux) == wanted["closed_devices"]
    assert ends_of_ties(mux) == as_sets(wanted["ties_by_place_nodes"])
    sizes = [wanted[name] for name in ("mv_line_km", "installed_kva", "customers")]
    assert mux.totals.loc["imported"].tolist() == approx(sizes, rel=1e-8)
    assert (loads["customers"] == 0).sum() == wanted["transformers_without_customers"]
    assert loads["average_kw"].sum() * 8784 == approx(wanted["energy_kwh"], rel=1e-8)
    assert (mux.faults, mux.warnings) == ([], "")
    assert sections[["x", "y"]].notna().all(axis=None)


def test_mux_energia_gives_its_indices_and_no_row_for_its_devices(mux, expected):
    wanted = expected["bdgd"]["mux_energia_2024"]["predicted"]["with_ties_found_by_place"]
    result = mux.predict()
    assert result.system[INDICES].tolist() == approx([wanted[name] for name in INDICES], rel=1e-8)
    by_feeder = result.feeders.set_index("feeder")[["saifi", "saidi_h"]].to_dict("index")
    assert by_feeder == {name: approx(its, rel=1e-8) for name, its in wanted["feeders"].items()}
    assert not result.assumptions["is_warning"].any()
    for table in (result.classes, result.sensitivities):
        assert set(table["equipment_class"]) == {"overhead_line", "transformer"}


def test_mux_energia_gives_its_inventory(mux, expected):
    wanted = expected["bdgd"]["mux_energia_2024"]
    feeders = mux.table("feeders").set_index("feeder")
    quantities = mux.table("equipment").set_index(["feeder", "equipment_class"])["quantity"]
    for name, its in wanted["by_feeder"].items():
        sizes = feeders.loc[name, ["length_km", "installed_kva", "customers"]].tolist()
        assert sizes == approx([its["mv_line_km"], its["installed_kva"], its["customers"]])
        assert quantities[name, "overhead_line"] == approx(its["mv_line_km"])
        assert quantities[name, "transformer"] == its["transformers"]
    fuses = wanted["closed_devices"]["fuse"] + wanted["open_devices"]["fuse"]
    assert quantities[:, "fuse_cutout"].sum() == fuses
    consumers = mux.table("consumers")
    levels = {"low": wanted["customers_lv"], "medium": wanted["customers_mv"]}
    assert consumers["voltage_level"].value_counts().to_dict() == levels
    counted = consumers["load"].value_counts()
    assert counted.to_dict() == dict(
        mux.table("loads").query("customers > 0")[["load", "customers"]].to_numpy()
    )


def test_two_reclosers_on_mux_energia_are_proven_best_with_little_work(mux, expected):
    wanted = expected["bdgd"]["mux_energia_2024"]["two_reclosers_for_saidi"]
    plan = outagestats.plan_devices(mux.folder, add={"recloser": 2}, minimise="saidi_h")
    assert (plan.sections, plan.is_proven_optimal) == (wanted["sections"], True)
    assert plan.after == approx(wanted["saidi_h_with_ties"], abs=1e-7)


@pytest.mark.parametrize("name", ["mux.gdb", "shapefiles"])
def test_mux_energia_redrawn_in_ecuadors_schema_gives_the_same(networks, expected, tmp_path, name):
    tables = (networks / f"mux_energia_tables/{each}.csv" for each in ("sections", "loads", "ties"))
    model = Model(redraw(*map(read_table, tables)).write(tmp_path / name), tmp_path / "model")
    wanted = expected["bdgd"]["mux_energia_2024"]
    indices = wanted["predicted"]["with_ties_found_by_place"]
    # A geodatabase rounds coordinates to a tenth of a millimetre. The schema has no energy.
    found = model.predict().system[INDICES[:4]].tolist()
    assert found == approx([indices[name] for name in INDICES[:4]], rel=1e-6)
    assert devices_on_lines(model) == wanted["closed_devices"]
    assert set(ends_of_ties(model)) == set(wanted["ties_by_place_nodes"])
    assert model.faults == []


@pytest.mark.parametrize("name", ["ieee8500", "ieee123", "ieee123_switches", "epri_k1"])
def test_an_opendss_circuit_gives_its_counts_and_opendsss_saifi(networks, expected, tmp_path, name):
    wanted = expected["opendss"][name]
    model = Model(networks / wanted["with_protection"], tmp_path)
    sections, loads = model.table("sections"), model.table("loads")
    lines = sections["section"][sections["equipment_class"] == "overhead_line"]
    assert len(lines) + model.table("merged")["section"].isin(lines).sum() == wanted["mv_lines"]
    assert model.table("merged")["section"].nunique() == wanted["parallel_groups"]
    assert (sections["equipment_class"] == "transformer").sum() == wanted["transformer_banks"]
    switches = {"switch": wanted["closed_switches"]}
    assert devices_on_lines(model) == switches | wanted["protection_added"]
    assert ends_of_ties(model) == as_sets(wanted["tie_buses"])
    sizes = [wanted[name] for name in ("mv_line_km", "installed_kva", "customers")]
    assert model.totals.loc["imported"].tolist() == approx(sizes, rel=1e-8)
    assert loads["average_kw"].sum() == approx(wanted["load_kw"], rel=1e-8)
    outside = model.totals.reindex(["outside"]).fillna(0).iloc[0]
    its = wanted["outside_feeder"]
    assert (outside["customers"], outside["length_km"]) == approx(
        (its["customers"], its["live_line_km"])
    )
    assert ("with no unit" in model.warnings) == bool(wanted["mv_lines_without_units"])
    assert sections[["x", "y"]].notna().all(axis=None)

    result, set_up = model.predict(), "typical_lines_and_transformers"
    by_kw = result.loads["interruptions_per_year"] @ result.loads["average_kw"] / wanted["load_kw"]
    relcalc = wanted["relcalc"][set_up]
    assert (result.system["saifi"], by_kw) == approx(
        (relcalc["saifi"], relcalc["saifi_kw"]), rel=1e-8
    )
    assert result.system["saidi_h"] == approx(wanted["with_switching"][set_up]["saidi_h"], rel=1e-8)
    assert "model_implausible" not in set(result.assumptions["code"])


def test_a_master_with_no_meter_starts_at_the_substation_or_where_it_is_told(
    networks, expected, tmp_path
):
    wanted = expected["opendss"]["ieee8500"]
    whole = Model(networks / wanted["master"], tmp_path / "whole")
    length_km = wanted["mv_line_km"] + wanted["outside_feeder"]["live_line_km"]
    assert whole.totals["length_km"]["imported"] == approx(length_km, rel=1e-8)
    assert "No EnergyMeter" in whole.warnings
    assert "no fuse or recloser" in whole.warnings
    told = Model(networks / wanted["master"], tmp_path / "told", heads=["LN5815900-1"])
    assert told.totals["length_km"]["imported"] == approx(wanted["mv_line_km"], rel=1e-8)


@pytest.mark.parametrize("name", ["ieee123", "ieee13", "breakers", "switches"])
def test_a_cyme_export_gives_its_counts(networks, expected, tmp_path, name):
    wanted = expected["cyme"][name]
    model = Model(networks / wanted["folder"], tmp_path)
    sections, loads = model.table("sections"), model.table("loads")
    assert model.status == {wanted["feeder"]: "imported"}
    assert set(sections["from_node"]) - set(sections["to_node"]) == {wanted["head_node"]}
    assert (sections["equipment_class"] == "overhead_line").sum() == wanted["lines"]
    assert devices_on_lines(model) == wanted["closed_devices"]
    assert ends_of_ties(model) == as_sets(wanted["tie_nodes"])
    assert [code for code, _ in model.faults] == ["partly_open"] * len(
        wanted["closed_on_some_phases"]
    )
    sizes = [wanted[name] for name in ("mv_line_km", "installed_kva", "customers")]
    assert model.totals.loc["imported"].tolist() == approx(sizes, rel=1e-8)
    assert loads["average_kw"].sum() == approx(wanted["load_kw"])
    if "typical_lines" not in wanted:
        assert "`predict` will refuse it" in model.warnings
        return
    # Its figures are for a network in which only lines fail.
    sections.loc[sections["equipment_class"] == "transformer", "failures_per_year"] = 0
    sections.to_csv(tmp_path / "sections.csv", index=False)
    result, figures = model.predict(), wanted["typical_lines"]
    every_load = [figures["interruptions_per_year_of_every_load"]] * len(loads)
    assert result.loads["interruptions_per_year"].tolist() == approx(every_load, rel=1e-8)
    assert result.system["ens_kwh"] == approx(figures["ens_kwh"], rel=1e-8)
