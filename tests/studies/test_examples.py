"""The shipped examples, through the command."""

import json
import tomllib
from collections import Counter
from xml.etree import ElementTree

import pytest
from pytest import approx

from outagestats.common.assets import PACKAGE_ROOT
from outagestats.language.catalogue import terms
from outagestats.studies.kinds import find_kind, kind_names
from tests.reporting.read_back import sheets
from tests.studies.files import EXAMPLES, parallel, part, toml

# For each: a table, a row, a column, and its published or hand-worked figure as it was printed.
FIGURES = {
    "two_branches": [
        ("loads", 0, "failures_per_year", "0.0306986"),
        ("loads", 0, "duration_h", "3.0656"),
        ("loads", 0, "outage_h", "0.09411"),
    ],
    "el_chota": [
        *(("loads", row, "outage_h", "1.5538") for row in (1, 3, 4)),
        ("loads", 2, "outage_h", "2.1038"),
        ("exact", 5, "availability", "0.999928876961"),
    ],
    "stormy_lines": [
        ("loads", 0, "failures_per_year", "0.00188"),
        ("causes", 1, "failures_per_year", "0.00062"),
    ],
    # 18 x 0.02 x 6 + 0.015 x 120 + 0.02 x 12
    "bus_layouts": [("loads", 0, "outage_h", "4.200000")],
    # 215 failures in 17,924 transformer-years
    "ring_from_history": [("logged_rates", 3, "failures_per_year", "0.0120")],
    "line_in_two_weathers": [
        ("sets", 0, "probability", "0.40625"),
        ("times_to_sets", 0, "mean_h", "57.8947"),
    ],
    "discrete_chain": [("states", 0, "probability", "0.545454545")],
    "open_loop": [
        ("designs", 3, "merit", "2.051"),
        ("designs", 3, "outage_h_per_year", "0.3180582"),
    ],
    "loss_of_load": [("plants", 0, "lole_days", "0.6092759")],
    # (8760 / 9000)^4 (8760 / 8880)^2 (8760 / 8770)
    "island": [("outages", 0, "probability", "0.872435")],
    "spinning_reserve": [("risks", 4, "risk", "0.0020532")],
}


@pytest.mark.parametrize("file", sorted(EXAMPLES.glob("*.toml")), ids=lambda file: file.stem)
def test_an_example_gives_its_figures(file, command, request, tmp_path):
    asked = ["study", file]
    if "history" in file.stem:
        demo = request.getfixturevalue("demo")
        asked = ["study", demo.root / "studies" / file.name, "--workspace", demo.root]
    status, output, _ = command(*asked, "--json")
    result = json.loads(output, parse_constant=pytest.fail)
    assert (status, bool(result["source"])) == (0, True)
    for table, row, column, printed in FIGURES[file.stem]:
        assert f"{result[table][row][column]:.{len(printed.partition('.')[2])}f}" == printed
    for assumption in result["assumptions"]:
        assert list(assumption) == ["code", "is_warning", "message"]
        assert not assumption["is_warning"]

    status, screen, _ = command(*asked, "--language", "es", "--chart", tmp_path / "a.svg")
    table, row, column, _ = FIGURES[file.stem][0]
    assert f"{result[table][row][column]:.6g}".replace(".", ",") in screen
    assert result["title"][:30] in (tmp_path / "a.svg").read_text(encoding="utf-8")


def test_every_kind_has_an_example_and_every_table_its_words_and_its_line_in_the_manual():
    manual = (EXAMPLES.parents[1] / "docs/studies.md").read_text(encoding="utf-8")
    assert {read(file)["kind"] for file in EXAMPLES.glob("*.toml")} == set(kind_names())
    for kind in map(find_kind, kind_names()):
        for name, columns in kind.columns.items():
            assert name in terms("study_table").keys() & terms("study_sheet").keys()
            assert set(columns.split()) <= set(terms("study_column"))
            assert f"`{name}`" in manual


def test_no_kind_replaces_the_words_of_another():
    files = (PACKAGE_ROOT / "studies").rglob("terms.toml")
    codes = Counter(
        (section, code) for file in files for section, words in read(file).items() for code in words
    )
    assert [code for code, count in codes.items() if count > 1] == []


def read(file):
    return tomllib.loads(file.read_text(encoding="utf-8"))


def test_names_stay_text_and_small_chances_keep_their_digits(command, tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "120")
    name = "=1+$x$<b>[red]\x1b[2J"
    components = {name: part(0.001, 1), "007": part(0.001, 1)}
    keys = {"title": name, "components": components, "loads": {name: parallel(*components)}}
    file, book, chart = (tmp_path / f"a.{suffix}" for suffix in ("toml", "xlsx", "svg"))
    file.write_text(toml({"kind": "supply", **keys}))
    _, screen, _ = command("study", file, "--workbook", book, "--chart", chart)
    shown = name.replace("\x1b", "\ufffd")
    assert f"{shown} + 007" in screen
    assert shown in "".join(ElementTree.parse(chart).getroot().itertext())
    load, _, _, hours, *_ = sheets(book)["Loads"][3]
    assert (load.data_type, load.value[:14]) == ("s", name[:14])
    assert hours.value == approx(1e-6 / 8760, rel=1e-12, abs=0)
    assert hours.number_format == "0.00000E+00"
    [row] = json.loads(command("study", file, "--json")[1])["loads"]
    assert row["outage_h"] == approx(1e-6 / 8760, rel=1e-14, abs=0)

    status, _, errors = command("study", file, "--chart", chart)
    assert (status, "exists already" in errors) == (1, True)
    assert "is not a file" in command("study", tmp_path)[2]


def test_an_infinite_merit_is_a_word_or_null(command, tmp_path):
    designs = [
        {"name": n, "relative_cost": 1, "outage_h_per_year": d} for n, d in enumerate([2, 0, 2])
    ]
    (file := tmp_path / "a.toml").write_text(toml({"kind": "designs", "designs": designs}))
    assert "infinite" in command("study", file, "--workbook", tmp_path / "a.xlsx")[1]
    ranked = json.loads(command("study", file, "--json")[1], parse_constant=pytest.fail)["designs"]
    assert [(row["rank"], row["merit"]) for row in ranked] == [(1, None), (2, 0.5), (2, 0.5)]
