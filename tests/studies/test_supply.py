import os
import random
from itertools import combinations

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import outagestats
from outagestats.studies.supply import frontier
from tests.studies import plain
from tests.studies.files import parallel, part, series

SEEDS = range(int(os.environ.get("STUDY_SEEDS", "40")))
BRIDGE = {"a": ["in", "x"], "b": ["in", "y"], "c": ["x", "y"], "d": ["x", "out"], "e": ["y", "out"]}


def random_components(rng, count):
    rates = (rng.choice([0, 0.1, 1, 3, 20, 40]) for _ in range(count))
    return {f"c{n}": part(rate, rng.uniform(1, 200)) for n, rate in enumerate(rates)}


def random_mesh(rng):
    """With parallel and one-way links, buses, several sources, and loads with several feeds."""
    components = random_components(rng, rng.randint(4, 11))
    nodes = "uvwxyz"[: rng.randint(2, 6)]
    wiring, linked = {"links": {}, "one_way_links": {}, "buses": {}}, []
    for name in components:
        section = rng.choices(list(wiring), [6, 2, 2 * bool(linked)])[0]
        wiring[section][name] = rng.choice(linked) if section == "buses" else rng.sample(nodes, 2)
        linked += [] if section == "buses" else wiring[section][name]
    wiring["sources"] = sorted(set(rng.choices(linked, k=rng.choice([1, 1, 2]))))
    loads = {node: [node] for node in sorted(set(linked))} | {"dual": rng.sample(linked, 2)}
    return components, wiring, {n: at for n, at in loads.items() if plain.is_fed(wiring, at, ())}


def random_block(rng, names, depth=3):
    if not depth or rng.random() < 0.2:
        return rng.choice(names)
    parts = {str(p): p for p in (random_block(rng, names, depth - 1) for _ in range(3))}
    return rng.choice([series, parallel, parallel])(*parts.values())


def assert_equals_enumeration(found, load, order, components, is_supplied):
    cuts, off, failures = plain.enumerate_states(components, is_supplied)
    listed = list(map(frozenset, found.cuts["components"][found.cuts["load"] == load]))
    assert set(listed) == {cut for cut in cuts if len(cut) <= order}
    assert len(set(listed)) == len(listed)
    exact = found.exact.set_index("load").loc[load]
    assert [exact["outage_h"], exact["failures_per_year"], exact["availability"]] == approx(
        [8760 * off, failures, 1 - off], rel=1e-9, abs=0
    )
    return off


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_graph_equals_enumeration_and_lies_within_its_bounds(seed, solve, monkeypatch):
    rng = random.Random(seed)
    components, wiring, loads = random_mesh(rng)
    keys = {"components": components, "loads": loads, "max_order": rng.choice([1, 2, 3, 6, 6])}
    found = solve("supply", **keys, **wiring)
    monkeypatch.setattr(frontier, "MAX_PROBLEMS", 0)
    bounds = solve("supply", **keys, **wiring).bounds.set_index("load")
    for load, at in loads.items():
        off = assert_equals_enumeration(
            found, load, keys["max_order"], components, lambda d, at=at: plain.is_fed(wiring, at, d)
        )
        if off:
            least_h, most_h = bounds.loc[load, ["least_outage_h", "most_outage_h"]]
            assert least_h * (1 - 1e-12) <= 8760 * off <= most_h * (1 + 1e-12)


@pytest.mark.parametrize("seed", SEEDS)
def test_random_blocks_that_repeat_components_equal_enumeration(seed, solve):
    rng = random.Random(seed)
    components, order = random_components(rng, 8), rng.choice([2, 3, 6])
    block = random_block(rng, list(components))
    found = solve("supply", components=components, loads={"x": block}, max_order=order)
    assert_equals_enumeration(found, "x", order, components, lambda down: plain.works(block, down))


def test_a_long_feeder_written_section_by_section(solve):
    components = {f"s{n}": part(0.001, 4) for n in range(200)}
    blocks = {0: "s0"} | {n: series(n - 1, f"s{n}") for n in range(1, 200)}
    found = solve("supply", components=components, blocks=blocks, loads={"end": 199})
    assert found.exact["availability"].item() == approx((8760 / 8760.004) ** 200, rel=1e-12)


def test_the_bridge(solve):
    components = {name: {"availability": 0.9} for name in BRIDGE}
    found = solve("supply", components=components, sources=["in"], links=BRIDGE, loads={"x": "out"})
    assert found.exact["availability"].item() == approx(0.97848)
    assert list(map("".join, found.cuts["components"])) == ["ab", "de", "ace", "bcd"]
    assert found.loads["failures_per_year"].isna().all()
    assert "over 1% from the exact ones" in found.notes


def test_a_network_too_meshed_to_solve_is_answered_with_close_bounds(solve):
    links = {f"{a}-{b}": [a, b] for a, b in combinations(range(40), 2)} | {"tail": [39, "end"]}
    components = {name: part(0.01, 2) for name in links}
    found = solve("supply", components=components, sources=[0], links=links, loads={"x": "end"})
    assert found.exact.empty
    assert "Too meshed to solve exactly" in found.notes
    # Beside the tail, 39 links would have to be down together.
    [(least_h, most_h)] = found.bounds[["least_outage_h", "most_outage_h"]].to_numpy()
    assert 0.0199 < least_h < 0.02 / (1 + 0.02 / 8760) < most_h < 0.0201


def test_no_cut_within_the_order_is_unknown_and_not_zero(solve):
    components = {name: part(1, 10) for name in "abcd"}
    found = solve("supply", components=components, loads={"x": parallel(*"abcd")})
    assert found.loads["outage_h"].isna().all()
    assert found.exact["outage_h"].item() == approx(8760 * (10 / 8770) ** 4)
    assert "no cut up to max_order" in found.notes


def test_a_failure_during_the_others_maintenance(solve):
    components = {
        "a": part(0.5, 10, maintenance_per_year=1, maintenance_h=8),
        "b": part(0.2, 40, maintenance_per_year=2, maintenance_h=24),
        "bus": part(0, 1, maintenance_per_year=0.25, maintenance_h=4),
    }
    found = solve("supply", components=components, loads={"x": series("bus", parallel("a", "b"))})
    one, other, both = 1 * 0.2 * 8 / 8760, 2 * 0.5 * 24 / 8760, 0.5 * 0.2 * 50 / 8760
    hours = one * 8 * 40 / 48 + other * 24 * 10 / 34
    assert found.causes.set_index("cause")[["failures_per_year", "outage_h"]].T.to_dict("list") == {
        "forced": approx([both, both * 8]),
        "during_maintenance": approx([one + other, hours]),
        "planned": [0.25, 1],
    }
    assert found.loads["outage_h"].item() == approx(both * 8 + hours)


def test_maintenance_in_a_cut_of_three_agrees_with_its_markov_chain(solve):
    """Maintenance begins only when all are up."""
    rates, hours = {"a": 0.05, "b": 0.02, "c": 0.03}, {"a": 10, "b": 40, "c": 5}
    chain = {(frozenset(), frozenset("M")): 0.1}
    for down in plain.subsets("abcM"):
        if not {"a", "M"} <= down:
            chain |= {(down, down - {n}): 8760 / (hours | {"M": 24})[n] for n in down}
            chain |= {
                (down, down | {n}): rates[n] for n in set("bc" if "M" in down else "abc") - down
            }
    off, per_year = plain.chance_and_frequency(chain, lambda down: len(down) == 3)
    components = {name: part(rates[name], hours[name]) for name in rates}
    components["a"] |= {"maintenance_per_year": 0.1, "maintenance_h": 24}
    [row] = solve("supply", components=components, loads={"x": parallel(*"abc")}).loads.itertuples()
    assert [row.failures_per_year, row.outage_h] == approx([per_year, 8760 * off], rel=1e-3, abs=0)


@pytest.mark.parametrize("repairs_in_adverse", [False, True])
def test_three_in_two_weathers_equal_their_markov_chain(solve, repairs_in_adverse):
    rates = {"a": (0.4, 20), "b": (0.5, 0), "c": (0.1, 300)}
    chain = {}
    for down in plain.subsets(rates):
        for is_adverse, spell_h in enumerate([200, 1.5]):
            state = (down, is_adverse)
            chain[state, (down, 1 - is_adverse)] = 8760 / spell_h
            repair = 8760 / 7 * (repairs_in_adverse or not is_adverse)
            for name, own in rates.items():
                chain[state, (down ^ {name}, is_adverse)] = (
                    repair if name in down else own[is_adverse]
                )
    off, per_year = plain.chance_and_frequency(chain, lambda state: len(state[0]) == 3)
    components = {
        name: {
            "normal_failures_per_year": normal,
            "adverse_failures_per_year": adverse,
            "repair_h": 7,
        }
        for name, (normal, adverse) in rates.items()
    }
    yearly = (200 * 0.4 + 1.5 * 20) / 201.5
    components["a"] = part(yearly, 7, adverse_share=1.5 * 20 / (200 * 0.4 + 1.5 * 20))
    weather = {"normal_h": 200, "adverse_h": 1.5, "repairs_in_adverse": repairs_in_adverse}
    loads = {"x": parallel(*rates), "alone": "c"}
    three, alone = solve(
        "supply", components=components, loads=loads, weather=weather
    ).loads.itertuples()
    assert three.failures_per_year == approx(per_year / (1 - off), rel=1e-9, abs=0)
    assert three.duration_h == approx(8760 * off / per_year)
    assert alone.failures_per_year == approx((200 * 0.1 + 1.5 * 300) / 201.5)
    assert (alone.duration_h == approx(7)) == repairs_in_adverse


def test_the_budget_is_the_repair_time_that_meets_the_target(solve):
    components = {"a": part(0.5, 8), "b": part(2, 5), "c": part(2, 5)}
    loads = {"one": "a", "two": parallel("b", "c")}
    rows = solve(
        "supply", components=components, loads=loads, outage_targets_h={"one": 10, "two": 1}
    )
    # Two alike: 1 h = (2 r)^2 / 8760.
    repair_h = 8760**0.5 / 2
    assert rows.budgets[["repair_factor", "allowed_duration_h"]].to_numpy() == approx(
        np.array([[20 / 8, 20], [repair_h / 5, repair_h / 2]])
    )


def test_no_repair_time_makes_up_for_waiting_out_a_storm(solve):
    found = solve(
        "supply",
        components={"a": part(1, 2, adverse_share=0.9)},
        loads={"x": "a"},
        weather={"normal_h": 200, "adverse_h": 6, "repairs_in_adverse": False},
        outage_targets_h={"x": 5},
    )
    assert found.budgets["repair_factor"].isna().all()
    assert "no repair time gives 'x' its target" in found.notes


def test_monte_carlo_is_seeded_and_follows_its_distribution(solve):
    components = {"a": part(2, 5, failures_sd_per_year=1), "b": part(1, 3)}

    def drawn(seed):
        loads = {"x": series("a", "b")}
        return solve("supply", components=components, loads=loads, monte_carlo={"seed": seed})

    found, hours = drawn(7), stats.gamma(4, loc=3, scale=2.5)
    row = found.monte_carlo.set_index("figure").loc["outage_h", "mean":]
    assert list(row) == approx([13, 5, *hours.ppf([0.05, 0.5, 0.95])], rel=0.025)
    assert found.histogram["share"].cumsum().to_numpy() == approx(
        hours.cdf(found.histogram["to_h"]), abs=0.015
    )
    assert found.monte_carlo.equals(drawn(7).monte_carlo)
    assert not found.monte_carlo.equals(drawn(8).monte_carlo)
    assert "these do not vary: b." in found.notes


def test_an_alternative_changes_only_what_it_names(solve):
    components = {"a": part(1, 10), "b": part(2, 10), "bus": part(0.1, 5), "spare": part(1, 1)}
    found = solve(
        "supply",
        components=components,
        sources=["g", "h"],
        links={"a": ["g", "x"], "b": ["h", "x"]},
        buses={"bus": "x"},
        loads={"x": "x"},
        alternatives=[{"name": "one", "without": ["b"]}, {"name": "moved", "buses": {"bus": "g"}}],
    )
    assert list(found.loads["outage_h"]) == approx([0.5 + 200 / 8760, 10.5, 10.5 * 20 / 8760])
    assert "these count for nothing: spare." in found.notes


def test_a_misspelt_node_in_one_layout_is_pointed_out(solve):
    components, links = {"a": part(1, 10), "b": part(2, 10)}, {"a": ["g", "x"], "b": ["g", "x"]}
    keys = {"components": components, "sources": ["g"], "links": links, "loads": {"x": "x"}}
    found = solve("supply", **keys, alternatives=[{"name": "new", "links": {"b": ["g", "X"]}}])
    assert "In 'new', these are on the way to no load: b." in found.notes
    assert "In 'base'" not in found.notes


def test_a_warning_names_five_components(solve):
    found = solve("supply", components={name: part(1, 10) for name in "abcdefgh"}, loads={"x": "a"})
    assert "count for nothing: b, c, d, e, f and 2 more." in found.notes


def test_what_is_given_but_does_nothing_is_said(solve):
    found = solve(
        "supply",
        components={"a": part(1, 10, repair_sd_h=2)},
        loads={"x": "a"},
        weather={"normal_h": 200, "adverse_h": 6, "repairs_in_adverse": True},
    )
    assert found.loads["outage_h"].item() == approx(10)
    assert "No component fails more in adverse weather" in found.notes
    assert "the deviations are not used" in found.notes


@pytest.mark.parametrize("scenario", ["expected", "conservative"])
def test_rates_by_class_are_those_of_the_warehouse(solve, demo, scenario):
    sql = f"select scope_id, equipment_class, rate_{scenario} as rate, mttr_expected_h as hours"
    logged = outagestats.query(demo.root, f"{sql} from marts.failure_rates")
    logged = logged.set_index(["scope_id", "equipment_class"]).sort_index()
    line, recloser = logged.loc["0104", "overhead_line"], logged.loc["network", "recloser"]
    components = {
        "line": {"equipment_class": "overhead_line", "length_km": 4, "feeder": "0104"},
        "recloser": {"equipment_class": "recloser", "repair_h": 50},
    }
    keys = {"workspace": demo.root, "scenario": scenario}
    found = solve("supply", components=components, loads={"x": series(*components)}, **keys)
    expected_h = 4 * line["rate"] * line["hours"] + 50 * recloser["rate"]
    assert found.loads["outage_h"].item() == approx(expected_h)

    mode = {"name": "m", "customers_interrupted": 1, "steps": [{"duration_h": 2}], "count": 3}
    design = {"name": "d", "relative_cost": 1, "modes": [mode | components["line"]]}
    found = solve("designs", customers=2, designs=[design], **keys)
    assert found.designs["outage_h_per_year"].item() == approx(3 * 4 * line["rate"])
