"""How a model's tables are read, completed and refused."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import outagestats
from outagestats import OutagestatsError
from outagestats.ingest.expectations import find_violations, find_violations_directly
from outagestats.ingest.rules import kind_rules, must_be_given, must_be_one_of

SECTIONS = """
    section,feeder,from_node,to_node,length_km,failures_per_year,repair_h,device,switching_h
    M1,F,S,N1,2,0.2,3,breaker,0.5
    M2,F,N1,N2,3,0.3,3,switch,0.5
    LA,F,N1,A,3,0.75,1,fuse,0.5
    LB,F,N2,B,2,0.5,1,fuse,0.5
"""
LOADS = """
    load,node,customers
    A,A,300
    B,B,100
"""


@pytest.fixture
def model(site):
    def write(sections=SECTIONS, loads=LOADS, ties=None):
        for name, text in {"sections": sections, "loads": loads, "ties": ties}.items():
            if text:
                site.write(f"network/{name}.csv", text)
        return site.root / "network"

    return write


def refusal(folder, **options):
    with pytest.raises(OutagestatsError) as caught:
        outagestats.predict(folder, **options)
    return str(caught.value)


def test_the_screen_the_json_and_the_csv_agree_with_a_worked_example(model, command):
    # A: 0.2 x 3 + 0.3 x 0.5 + 0.75 x 1 = 1.5 h. B: 0.5 x 3 + 0.5 x 1 = 2 h.
    status, screen, _ = command("predict", model(ties="tie,node_a,node_b"))
    lines = [" ".join(line.split()) for line in screen.splitlines()]
    assert status == 0
    assert {"System 1.1875 1.6250", "A F 1.2500 1.5000 1.20 0.000"} <= set(lines)

    result = json.loads(command("predict", model(), "--json")[1])
    # 5 km interrupt all 400 customers; the laterals 3 x 300 and 2 x 100.
    assert result["system"]["load_exposure_customer_km"] == 3100
    assert result["feeders"][0]["caidi_h"] == approx(1.625 / 1.1875)
    assert result["system"]["fmik"] is result["system"]["ens_kwh"] is None
    assert command("predict", model(), "--csv", "loads")[1].splitlines()[2].startswith("B,F,B,100")


def test_a_loads_cut_sets_and_a_sections_zone(model, command):
    folder = model(SECTIONS + "    M3,F,N2,N3,1,0.1,3,,")
    result = outagestats.predict(folder, load="A", section="M3")
    assert result.cut_sets[["section", "is_on_path"]].to_numpy().tolist() == [
        ["LA", True],
        ["M1", True],
        ["M2", False],
        ["M3", False],
    ]
    assert result.zone == {
        **{"section": "M3", "zone": "M2", "device": "switch", "cleared_at": "M1"},
        **{"sections": ["M2", "M3"], "boundaries": ["LB"]},
        **{"loads": [], "loads_interrupted": ["A", "B"]},
    }
    screen = command("predict", folder, "--load", "A", "--section", "M3")[1]
    assert "on its path" in screen
    assert "Loads interrupted: A, B" in screen
    assert "The nearest are: LA" in refusal(folder, section="la")


def test_a_spanish_workbook_in_minutes_and_percent(site):
    headings = ["Tramo", "Alimentador", "Nodo inicial", "Nodo final", "Longitud (m)", "Equipo"]
    rows = [
        [*headings, "Dispositivo", "Tiempo de maniobra (min)", "Probabilidad de no operar (%)"],
        [1, "0321", 0, 1, 2000, "Línea aérea", "Interruptor", None, None],
        [2, "0321", 1, 2, None, "Trafo", "Seccionador fusible", 30, 10],
    ]
    site.write_workbook("network/sections.xlsx", {"Red": rows})
    site.write("network/loads.csv", b"Carga;Nodo;kVA\nTotal;1;37,5\nTotal general;;37,5")
    result = outagestats.predict(site.root / "network")
    # Typical values: 0.056 a km and 4 h for the line, and 0.004 for the transformer.
    assert result.system["fmik"] == approx(2 * 0.056 + 0.004 * 0.1)
    assert result.system["ttik_h"] == approx(2 * 0.056 * 4 + 0.004 * 0.1 * 0.5)
    assert result.feeders["feeder"].tolist() == ["0321"]
    assert "2 rates and 2 repair times from typical" in "".join(result.assumptions["message"])


def test_every_problem_of_every_file_is_named_at_once(model, command):
    folder = model(
        SECTIONS
        + """\
    M1,F,N2,N3,1,0.1,3,,
    X1,F,N1,B,1,0.1,3,,
    X2,F,P,Q,1,0.1,3,,
    X3,F,Q,P,1,0.1,3,,
    X4,F,N9,N10,1,0.1,3,,
    X5,G,N2,N5,1,0.1,3,,
    X6,F,N2,N6,1,-0.1,soon,relay,
    X7,F,N2,,1,,3,,
    X8,F,N2,N8,1,,3,,
    X9,F,R,R,1,0.1,,,
    """,
        LOADS + "    C,nowhere,1.5",
        "tie,node_a,node_b,success_probability\nT1,N2,N2,\nT2,N1,N99,70",
    )
    status, output, errors = command("predict", folder, "--json")
    assert (status, output) == (1, "")
    expected = [
        "sections.csv, row 6: section 'M1' is a duplicate of the id on row 2",
        "sections.csv, row 7: node 'B' is fed twice, by 'X1' and by 'LB' (row 5)",
        "sections.csv, row 8: a loop runs through 'X2' (row 8), 'X3' (row 9)",
        "sections.csv, row 10: feeder 'F' is in pieces: section 'X4' starts at node 'N9'",
        "sections.csv, row 11: section 'X5' of feeder 'G' hangs from node 'N2' of feeder 'F'",
        "sections.csv, row 12: device 'relay' is not one of",
        "sections.csv, row 12: failures_per_year '-0.1' is not between 0 and",
        "sections.csv, row 12: repair_h 'soon' is not a number",
        "sections.csv, row 13: to_node is missing",
        "sections.csv, row 14: section 'X8' has no failures_per_year, and no equipment_class",
        "sections.csv, row 15: a loop runs through 'X9' (row 15)",
        "sections.csv, row 15: section 'X9' has no repair_h",
        "loads.csv, row 4: customers '1.5' is not a whole number",
        "loads.csv, row 4: load 'C' has an unknown node, 'nowhere'",
        "ties.csv, row 2: tie 'T1' joins node 'N2' to itself",
        "ties.csv, row 3: success_probability '70' is not between 0 and 1",
        "ties.csv, row 3: tie 'T2' has an unknown node_b, 'N99'",
    ]
    listed = [line.strip() for line in errors.splitlines() if line.startswith("  ")]
    assert [line[: len(start)] for line, start in zip(listed, expected, strict=True)] == expected


@pytest.mark.parametrize(
    ("tables", "options", "words"),
    [
        ({"loads": None}, {}, "holds no loads.csv"),
        ({"sections": "section,feeder,from_node,to_node"}, {}, "has no rows in sections.csv"),
        ({"sections": "section,feeder,from_node\nM1,F,S"}, {}, "to_node"),
        ({}, {"momentary_minutes": float("nan")}, "is no time"),
        ({}, {"fuse_scheme": "blowing"}, "'saving' or 'clearing'"),
        (
            {"sections": "section,feeder,from_node,to_node,equipment_class\n1,F,A,B,Línea"},
            {},
            "row 2: section '1' has no failures_per_year, and no length_km",
        ),
    ],
)
def test_other_refusals(model, tables, options, words):
    assert words in refusal(model(**tables), **options)


def test_what_is_left_out_is_said(model):
    sections = SECTIONS.replace("switching_h", "swiching_h") + "    G1,G,S,Z,1,0,,,"
    folder = model(sections, LOADS + "    C,N1,\n    D,S,400", "tie,node_a,node_b\nT,N2,")
    result = outagestats.predict(folder)
    assert result.assumptions.query("code == 'model_defaults'")["message"].tolist() == [
        "With no switching_h, these take 1 hour: LA, LB, M2 and 1 more.",
        "With no success_probability, these ties never fail: T.",
    ]
    assert result.assumptions.query("is_warning")["message"].tolist() == [
        "sections.csv: columns not used: swiching_h",
        "SAIFI and SAIDI leave out loads with no customers: C.",
        "Loads at a source are never off, and count in no feeder: D.",
        "Feeders with no load have no indices: G.",
    ]
    assert result.feeders["saifi"].tolist() == approx([1.1875, np.nan], nan_ok=True)
    assert result.system["saifi"] == approx(1.1875 / 2)


def test_the_direct_checks_find_what_great_expectations_finds():
    rows = pd.DataFrame(
        {
            "success_probability": [-0.1, 0, 1, 1.1, np.nan],
            "success_probability_is_unread": [False, False, False, False, True],
            "device": pd.array(["fuse", None, "relay", "fuse", None], dtype="str"),
        }
    )
    rules = [
        *kind_rules("success_probability"),
        must_be_given("device", "is missing"),
        must_be_one_of("device", ["fuse"]),
    ]
    for find in (find_violations, find_violations_directly):
        found = [labels.tolist() for labels in find(rows, rules, "ties.csv").values()]
        assert found == [[4], [0, 3], [1, 4], [2]]
