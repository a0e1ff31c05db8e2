import json
import os
import random
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import outagestats
from tests.network.plain import amounts, random_model, tangled_model, write_model

SEEDS = range(int(os.environ.get("NETWORK_SEEDS", "24")))
SIZES = {"saifi": "customers", "saidi_h": "customers", "maifi": "customers", "fmik": "kva"}
SIZES |= {"ttik_h": "kva", "ens_kwh": "average_kw"}
AMOUNTS = {"saifi": "sustained", "fmik": "sustained", "maifi": "momentary"}
PER_LOAD = {
    "interruptions_per_year": "sustained",
    "outage_h_per_year": "hours",
    "momentary_per_year": "momentary",
}


def by_hand(model, pairs, metric, section=None):
    sizes = {load["load"]: load[SIZES[metric]] for load in model["loads"]}
    total = sum(
        sizes[load] * amount[AMOUNTS.get(metric, "hours")]
        for (faulted, load), amount in pairs.items()
        if section in (None, faulted)
    )
    return total if metric == "ens_kwh" else total / sum(sizes.values())


def per_load(model, pairs):
    totals = {load["load"]: Counter() for load in model["loads"]}
    for (_, load), amount in pairs.items():
        totals[load].update(amount)
    return totals


def test_every_published_and_computed_case(shared, command):
    folders = sorted((shared / "cases/networks").iterdir())
    assert len(folders) >= 16
    for folder in folders:
        expected = json.loads((folder / "expected.json").read_text())
        status, output, _ = command("predict", folder, "--json")
        result = json.loads(output)
        assert status == 0
        system, loads = result["system"], {load["load"]: load for load in result["loads"]}
        for name, value in expected["computed"]["system"].items():
            assert system[name] == approx(value, abs=1e-8), (folder.name, name)
        assert len(loads) == len(expected["computed"]["loads"])
        for load in expected["computed"]["loads"]:
            assert {name: loads[load["load"]][name] for name in load} == approx(load, abs=1e-8)
        for name, printed in expected["published"].items():
            ours = system["ens_kwh"] / 1000 if name == "ens_mwh" else system[name]
            last_digit = 10.0 ** -len(printed.partition(".")[2])
            assert ours == approx(float(printed), abs=last_digit), (folder.name, name)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("draw", [random_model, tangled_model])
def test_it_equals_the_plain_version(draw, seed, tmp_path):
    model = draw(seed)
    scheme, minutes = ("saving", "clearing")[seed // 2 % 2], (3, 0, 30)[seed % 3]
    pairs = amounts(model, scheme, minutes)
    folder = write_model(tmp_path, model)
    result = outagestats.predict(folder, fuse_scheme=scheme, momentary_minutes=minutes, load="L0")

    loads = per_load(model, pairs)
    for column, amount in PER_LOAD.items():
        ours = result.loads.set_index("load")[column].to_dict()
        assert ours == approx({load: loads[load][amount] for load in loads}, abs=1e-10)
        cuts = result.cut_sets.set_index("section")[column]
        plain = {s["section"]: pairs[s["section"], "L0"][amount] for s in model["sections"]}
        assert {name: cuts.get(name, 0) for name in plain} == approx(plain, abs=1e-10)
    never_off = [load for load in loads if loads[load]["sustained"] == 0]
    assert result.loads.set_index("load")["mean_duration_h"][never_off].isna().all()

    for metric in SIZES:
        assert result.system[metric] == approx(by_hand(model, pairs, metric), abs=1e-9)
        ours = result.sections.set_index("section")[metric].to_dict()
        assert ours == approx({s: by_hand(model, pairs, metric, s) for s in ours}, abs=1e-9)
        for parts in (result.sections, result.zones, result.classes):
            assert parts[metric].sum() == approx(result.system[metric], abs=1e-9)

    customers = [load["customers"] for load in model["loads"]]
    for index, amount, count in (("cemi", "sustained", 4), ("celid", "long", 1)):
        chances = [stats.poisson.sf(count - 1, totals[amount]) for totals in loads.values()]
        assert result.system[index] == approx(np.average(chances, weights=customers), abs=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_row_order_changes_no_digit(seed, tmp_path, command):
    model = random_model(seed)
    shuffled = {name: random.Random(seed).sample(rows, len(rows)) for name, rows in model.items()}
    first, second = (
        command("predict", write_model(tmp_path / name, tables), "--json", "--contributions")
        for name, tables in (("first", model), ("second", shuffled))
    )
    assert first == second
    assert len(json.loads(first[1])["sections"]) == len(model["sections"])


@pytest.mark.parametrize("seed", [0, 2, 6])
def test_sensitivities_are_the_slopes_of_the_plain_version(seed, tmp_path):
    model, step = random_model(seed), 1e-7
    ours = outagestats.predict(write_model(tmp_path, model)).sensitivities

    def indices(columns):
        sections = [
            section | {name: section[name] * (1 + step) for name in columns}
            if section["equipment_class"] == "transformer"
            else section
            for section in model["sections"]
        ]
        pairs = amounts(model | {"sections": sections})
        found = pd.Series({metric: by_hand(model, pairs, metric) for metric in SIZES})
        found["caidi_h"], found["aens_kwh"] = found["saidi_h"] / found["saifi"], found["ens_kwh"]
        found["asai"] = 1 - found["saidi_h"] / 8760
        return found

    ours = ours.query("equipment_class == 'transformer'").set_index("metric")
    for name, columns in (
        ("rate_elasticity", ["failures_per_year", "temporary_per_year"]),
        ("repair_elasticity", ["repair_h"]),
    ):
        slopes = (indices(columns) / indices([]) - 1) / step
        assert ours[name].to_dict() == approx(slopes.to_dict(), abs=1e-6, nan_ok=True)


def test_a_feeder_twenty_thousand_switches_deep(tmp_path):
    count = 20_000
    line = {"feeder": "F", "failures_per_year": 0.001, "repair_h": 4, "device": "switch"}
    model = {
        "sections": [
            {"section": n, "from_node": n, "to_node": n + 1, **line} for n in range(count)
        ],
        "loads": [{"load": n, "node": n + 1} for n in range(count)],
        "ties": [{"tie": "T", "node_a": count, "switching_h": 2}],
    }
    loads = outagestats.predict(write_model(tmp_path, model)).loads
    # Its own section takes 4 h to repair; those above the tie's 2 h, those below a switch's 1 h.
    above = np.arange(count)
    assert loads["outage_h_per_year"].to_numpy() == approx(0.001 * (4 + 2 * above + above[::-1]))
    assert loads["interruptions_per_year"].to_numpy() == approx(20)
