"""Random, very dirty networks: whatever is imported must be a valid model, and add up.

IMPORT_SEEDS=500 tries more.
"""

import os
import random

import networkx as nx
import pytest
from pytest import approx

from outagestats import OutagestatsError
from outagestats.prediction.importers.circuit import AttachedDevice, Branch, Circuit, Head, Load
from outagestats.prediction.importers.conversion import convert
from outagestats.prediction.importers.request import ImportRequest
from tests.importing.drawing import DEVICES, Drawing, Model

SEEDS = range(int(os.environ.get("IMPORT_SEEDS", "8")))


@pytest.mark.parametrize("seed", SEEDS)
def test_any_drawing_gives_a_valid_model_or_lists_its_faults(seed, tmp_path):
    rng, drawing, places = random.Random(seed), Drawing(), [(0, 0), (900, 900)]
    for feeder, place in zip("AB", places, strict=True):
        drawing.head(feeder, place)
    for _ in range(14):
        x, y = rng.choice(places)
        dx, dy = rng.choice([(100, 0), (0, 100), (-200, 0), (0, -200), (0.05, 0), (70, 70)])
        start = (x + rng.choice([0] * 9 + [0.5]), y)
        drawing.span(
            str(rng.randrange(30)), start, (x + dx, y + dy), ALIMENTADORID=rng.choice("AAB")
        )
        places += [(x + dx, y + dy), (x + dx / 2, y + dy / 2)]
    for number in range(6):
        kind, place = rng.choice(list(DEVICES)), rng.choice(places)
        drawing.device(
            str(number), kind, place, is_open=rng.random() < 0.3, TIPO=rng.choice([1, 2])
        )
        drawing.transformer(str(rng.randrange(8)), rng.choice(places), 10, 1)
    try:
        model = Model(drawing.write(tmp_path / "a.gpkg"), tmp_path / "model")
    except OutagestatsError:
        assert len((tmp_path / "model/faults.csv").read_bytes().splitlines()) > 1
        return
    assert model.totals.loc["read", ["kva", "customers"]].tolist() == [60, 6]
    if len(model.table("loads")):
        assert model.predict().system["kva"] == model.totals["kva"]["imported"]


@pytest.mark.parametrize("seed", range(20 * len(SEEDS)))
def test_a_feeder_is_imported_if_and_only_if_its_closed_graph_is_a_tree(seed):
    rng, branches = random.Random(seed), []
    for number in range(2, 14):
        for _ in range(rng.choice([1] * 7 + [0, 2])):
            ends = rng.sample([str(number), str(rng.randrange(number))], 2)
            attached_devices = (AttachedDevice(str(rng.randrange(9)), "fuse"),) * (
                rng.random() < 0.2
            )
            line = Branch(str(rng.randrange(20)), "line", *ends, rng.random(), "overhead_line")
            line.is_open, line.attached_devices = rng.random() < 0.1, attached_devices
            branches.append(line)
    loads = [Load(f"L{node}", str(node), 1) for node in range(2, 14)]
    graph = nx.Graph([(b.node_a, b.node_b) for b in branches if not b.is_open])
    graph.add_nodes_from("01")
    parts = {name: nx.node_connected_component(graph, name) for name in "01"}
    sound = {
        name: part - {name}
        for name, part in parts.items()
        if len(part) > 1 and not {"0", "1"} <= part and nx.is_tree(graph.subgraph(part))
    }
    reached = set().union(*sound.values())
    length_km = sum(
        b.length_km for b in branches if not b.is_open and {b.node_a, b.node_b} & reached
    )

    found = convert(Circuit(branches, loads, [Head(name, name) for name in "01"]), ImportRequest())
    assert {row.feeder for row in found.sections} == set(sound)
    assert {row.node for row in found.loads} == reached
    assert found.totals.imported.length_km == approx(length_km)
    assert len({row.section for row in found.sections}) == len(found.sections)
