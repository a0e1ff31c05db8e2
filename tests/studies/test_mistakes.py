"""Each mistake is named with its place. The fixtures check that each has its Spanish."""

import re
from itertools import combinations

import pytest

import outagestats
from tests.studies.files import EXAMPLES, parallel, part, series

ONE, UNIT = part(1, 5), {"capacity_mw": 10, "forced_outage_rate": 0.1}
GRAPH = {
    "components": {"a": ONE, "b": ONE},
    "sources": ["g"],
    "links": {"a": ["g", "x"], "b": ["x", "y"]},
    "loads": {"town": "y"},
}
BLOCKS = {"components": {"a": ONE, "b": ONE}, "loads": {"town": series("a", "b")}}
MOVES = [{"from": a, "to": b, "mean_h": 1} for a, b in ("ab", "ba")]
MODE = {
    "name": "m",
    "failures_per_year": 1,
    "customers_interrupted": 3,
    "steps": [{"duration_h": 1}],
}
DESIGN = {"name": "d", "relative_cost": 1, "modes": [MODE]}
LINE = {"peak_mw": 5, "minimum_share": 0.5}
PERIOD = {"name": "p", "days": 200, **LINE}
CYCLE = {"low_mw": 1, "peak_h": 6, "peaks": [{"peak_mw": 5, "days": 1}]}
EXPANSION = {
    "lole_limit_days": 1,
    "peaks_mw": [9e5],
    "fixed_charge_rate": 0.1,
    "interest_rate": 0.1,
}
SOUND = {
    "graph": ("supply", GRAPH),
    "blocks": ("supply", BLOCKS),
    "chain": ("markov", {"states": ["a", "b"], "transitions": MOVES}),
    "matrix": ("markov", {"states": ["a", "b"], "matrix": [[0, 1], [1, 0]]}),
    "designs": ("designs", {"customers": 3, "designs": [DESIGN]}),
    "plant": ("generation", {"units": {"g": UNIT}}),
    "reserve": (
        "reserve",
        {"lead_time_h": 1, "units": {"g": {"capacity_mw": 1, "failures_per_year": 900}}},
    ),
    "other": ("suply", {}),
}


def component(**keys):
    return {"components": {"a": keys, "b": ONE}}


def chains(count, length, **more):
    names = [[f"{n}.{m}" for m in range(length)] for n in range(count)]
    components = {name: ONE | more for chain in names for name in chain}
    return {"components": components, "loads": {"x": parallel(*(series(*c) for c in names))}}


MISTAKES = [
    (
        "other",
        {},
        "line 1, kind = 'suply': "
        "begin the file with one of: supply, markov, designs, generation, reserve",
    ),
    ("graph", {"max_ordre": 2}, "line 6, max_ordre: unknown key; did you mean max_order?"),
    (
        "graph",
        {"loads": {"the town": "yy"}},
        "line 5, loads.the town = 'yy': no node is named 'yy'; did",
    ),
    ("graph", {"loads": {"t": series("a")}}, "loads.t: give its node in quotes"),
    (
        "graph",
        {"links": {"a": ["g", "x"], "b": ["z", "y"]}},
        "loads.town = 'y': in 'base', no path",
    ),
    ("graph", {"alternatives": [{"name": "n", "without": ["a"]}]}, "in 'n', no path leads"),
    (
        "graph",
        {"alternatives": [{"name": "n", "without": ["c"]}]},
        "1.without.1 = 'c': no link or bus",
    ),
    ("graph", {"alternatives": [{"name": "base"}]}, "alternatives.1.name = 'base': this name is"),
    ("graph", {"links": {"c": ["g", "y"]}}, "links.c = ['g', 'y']: no component is named 'c'"),
    ("graph", {"links": {"a": ["g", "g"]}}, "a link needs two different nodes"),
    ("graph", {"links": {"a": ["g"]}}, "links.a = ['g']: It should have at least 2"),
    ("graph", {"links": {"a": ["g", "x", "y"]}}, "It should have at most 2"),
    ("graph", {"buses": {"a": "x"}}, "buses.a = 'x': this name is already taken"),
    ("graph", {"sources": []}, "name the nodes that feed the links"),
    ("graph", {"sources": ["h"]}, "sources.1 = 'h': no node"),
    ("graph", {"blocks": {"c": "a"}}, "either blocks, or sources and links"),
    ("graph", {"outage_targets_h": {"city": 1}}, "no load is named 'city'"),
    ("graph", {"monte_carlo": {}}, "monte_carlo: give some component failures_sd_per_year"),
    ("graph", {"horizon_years": 600}, "up to 1,000 expected interruptions"),
    ("graph", {"components": {}}, "It should have at least 1"),
    ("graph", component(failures_per_year=1), "components.a: give repair_h"),
    ("graph", component(repair_h=1), "give one of: failures_per_year, failures_per_km_year"),
    ("graph", component(**ONE, availability=0.9), "give only one of"),
    ("graph", component(availability=99.9), "availability = 99.9: Input should be less than or"),
    ("graph", component(availability="0,9"), "write a number without quotes"),
    ("graph", component(**ONE, length_km=3), "length_km needs one of: failures_per_km_year"),
    ("graph", component(**ONE, maintenance_h=8), "maintenance_h needs maintenance_per_year"),
    ("graph", component(**ONE, adverse_share=0.5), "need a [weather] section"),
    ("graph", component(**part(100, 100)), "components.a: it would be down all year"),
    ("graph", component(equipment_class="fuse"), "= 'fuse': a rate by class needs --workspace"),
    ("blocks", {"loads": {"t": series("a", "c")}}, "loads.t.series.2 = 'c': no component or block"),
    ("blocks", {"loads": {"t": parallel("a", "a")}}, "parallel.2 = 'a': this name is already"),
    ("blocks", {"loads": {"t": {"serie": ["a"]}}}, "loads.t: write a name, or series"),
    ("blocks", {"blocks": {"a": series("b")}}, "blocks.a: this name is already taken"),
    ("blocks", {"blocks": {"c": series("d"), "d": parallel("c")}}, "cannot hold itself"),
    ("blocks", {"alternatives": [{"name": "n", "blocks": {"c": "a"}}]}, "no load or block uses"),
    ("blocks", {"blocks": {n: n + 1 for n in range(60)}}, "nested up to 50 deep"),
    (
        "blocks",
        {"blocks": {0: "a"} | {n + 1: series(n, parallel(n)) for n in range(40)}},
        "blocks.13: a block may hold up to 5,000 components",
    ),
    (
        "blocks",
        {"blocks": {0: "a"} | {n + 1: series(parallel(n)) for n in range(30)}},
        "blocks.26.series.1: blocks may be nested",
    ),
    ("graph", component(**part(1e-300, 1)), "too small to compute with"),
    ("blocks", chains(3, 150), "max_order: 'x' is too large to search to order 3"),
    (
        "blocks",
        chains(3, 20, repair_sd_h=1) | {"monte_carlo": {"draws": 99_000}},
        "the limit is 2,000,",
    ),
    ("chain", {"states": ["a", "b", "c"]}, "line 3, transitions: there is no single steady state"),
    ("chain", {"states": ["a", "b", "a"]}, "states.3 = 'a': this name is already taken"),
    ("chain", {"states": ["a", "c"]}, "transitions.1.to = 'b': no state is named 'b'"),
    ("chain", {"transitions": MOVES * 2}, "transitions.3: an earlier transition has the same"),
    ("chain", {"transitions": [MOVES[0] | {"to": "a"}]}, "two different states"),
    ("chain", {"times_h": [1]}, "times_h needs start"),
    ("chain", {"times_h": [1], "start": {"a": 0.5}}, "start: these add up to 0.5, not 1"),
    ("chain", {"sets": {"all": ["a", "b"]}}, "a set must leave out some state"),
    ("chain", {"steady_state": False}, "give sets or a start"),
    (
        "matrix",
        {"matrix": [[0, 1], [0.333, 0.666]]},
        "matrix.2 = [0.333, 0.666]: these add up to 0.999",
    ),
    (
        "matrix",
        {"matrix": [[0, 1], [1]]},
        "matrix.2 = [1]: give one entry for each of the 2 states",
    ),
    ("matrix", {"matrix": [[1, 0], [0, 1]]}, "neither of 'a' and 'b' leads to the other"),
    ("matrix", {"matrix": [[0, "1/0"], [1, 0]]}, "matrix.1.2 = '1/0': write a number"),
    ("designs", {"customers": 2}, "designs.1.modes.1.customers_interrupted = 3: there are only 2"),
    ("designs", {"designs": [DESIGN | {"outage_h_per_year": 1}]}, "designs.1: give only one of"),
    ("plant", {"units": {"g": {"capacity_mw": 1}}}, "units.g: give forced_outage_rate, or"),
    ("plant", {"units": {"g": UNIT | ONE}}, "does not agree with the other two"),
    ("plant", {"units": {"g": UNIT | {"transformer": "t"}}}, "no transformer is named 't'"),
    ("plant", {"units": {n: UNIT | {"count": 600} for n in "ab"}}, "up to 1,000 units"),
    (
        "plant",
        {"units": {n: UNIT | {"capacity_mw": 2**n / 1000} for n in range(25)}},
        "units: a table may have up to 500,000 states",
    ),
    ("plant", {"load": {"peak_mw": 5}}, "peak_mw needs minimum_share"),
    (
        "plant",
        {"load": {"daily_peaks_mw": [7, 5, 8, 1], "days": 2}},
        "4 loads, and days = 2 needs 2",
    ),
    ("plant", {"load": {"daily_peaks_mw": [0], "days": 1}}, "its loads are all 0"),
    ("plant", {"periods": [PERIOD, PERIOD | {"name": "q"}]}, "their days add up to 400"),
    ("plant", {"periods": [PERIOD | {"in_maintenance": {"g": 2}}]}, "'base' has fewer of them"),
    ("plant", {"periods": [PERIOD | {"in_maintenance": {"h": 1}}]}, "no unit is named 'h'"),
    ("plant", {"margins": CYCLE}, "margins: every unit and transformer needs"),
    ("plant", {"margins": CYCLE | {"low_mw": 6}}, "every peak must be over low_mw"),
    (
        "plant",
        {
            "load": LINE,
            "expansion": EXPANSION | {"candidates": {"c": UNIT | {"cost_usd_per_mw": 1}}},
        },
        "expansion.candidates.c: over 200 of these would be needed",
    ),
    ("reserve", {}, "units.g: the method holds for up to 0.1 failures"),
]


@pytest.mark.parametrize(
    ("start", "change", "expected"), MISTAKES, ids=[m[2][-40:] for m in MISTAKES]
)
def test_a_mistake_is_named(solve, start, change, expected):
    kind, keys = SOUND[start]
    with pytest.raises(outagestats.OutagestatsError, match=re.escape(expected)) as refusal:
        solve(kind, **keys | change)
    assert refusal.value.place.endswith("study.toml")


def test_a_search_that_would_take_long_is_refused(solve, monkeypatch):
    monkeypatch.setattr("outagestats.studies.supply.graph.MAX_NODES_SEARCHED", 100)
    links = {f"{a}-{b}": [a, b] for a, b in combinations(range(9), 2)}
    keys = {"components": dict.fromkeys(links, ONE), "sources": [0], "links": links}
    with pytest.raises(outagestats.OutagestatsError, match="max_order = 6: 'x' is too large"):
        solve("supply", **keys, loads={"x": 8}, max_order=6)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"equipment_class": "breaker"}, r"no rate per km or unit for it \(it has: fuse, "),
        ({"equipment_class": "low_voltage"}, "no rate per km or unit"),
        ({"equipment_class": "overhead_line"}, "needs length_km"),
        ({"equipment_class": "fuse", "length_km": 2}, "takes no length_km"),
        ({"equipment_class": "fuse", "feeder": 104}, "no feeder is named '104'; did you mean 0104"),
    ],
)
def test_a_class_that_the_workspace_cannot_serve(solve, demo, given, expected):
    with pytest.raises(outagestats.OutagestatsError, match=expected):
        solve("supply", workspace=demo.root, **BLOCKS | component(**given))


def test_a_workspace_that_has_not_run(solve, tmp_path):
    with pytest.raises(outagestats.OutagestatsError, match="has no history yet"):
        solve("supply", workspace=tmp_path, **BLOCKS | component(equipment_class="fuse"))
    assert "supplies no rate" in solve("supply", workspace=tmp_path, **BLOCKS).notes


@pytest.mark.parametrize(
    ("example", "right", "wrong", "statement"),
    [
        (
            "two_branches",
            "0.02, repair_h",
            "0.02, repair",
            "bus_6 = { failures_per_year = 0.02, repair ",
        ),
        ("bus_layouts", '{ bus_b = "b" }', '{ bus_b = "c" }', "buses = { bus_b"),
        ("open_loop", "count = 1\n", "count = 0\n", "count = 0"),
        ("open_loop", "duration_h = 6 ", "duration_h = -6 ", "steps = ["),
        ("discrete_chain", "0.6]", "0.7]", "matrix = ["),
        ("island", "days = 120\n", "", "[[periods]]"),
    ],
)
def test_the_line_is_where_the_statement_begins(
    command, tmp_path, example, right, wrong, statement
):
    text = (EXAMPLES / f"{example}.toml").read_text(encoding="utf-8")
    changed = text.replace(right, wrong, 1)
    line = 1 + changed.count(
        "\n", 0, changed.rindex(statement, 0, text.index(right) + len(statement))
    )
    (tmp_path / "a.toml").write_text(changed, encoding="utf-16", newline="\r\n")
    status, output, errors = command("study", tmp_path / "a.toml", "--language", "es")
    assert (status, output) == (1, "")
    assert f"a.toml: tiene un parámetro incorrecto:\n  línea {line}, " in errors
