"""The screen, the workbook and the chart."""

from xml.etree import ElementTree

import pytest
from pytest import approx

from outagestats.common.assets import SAMPLE_DATA_DIR
from tests.network.plain import write_model
from tests.planning.exhaustive import uniform_line
from tests.reporting.read_back import sheets

EXAMPLES = [SAMPLE_DATA_DIR / "planning" / name for name in ("base", "devices")]


def test_the_workbook_and_the_chart_hold_the_plan_and_keep_names_as_text(plan, command, tmp_path):
    model, name = uniform_line(12), "=1+$x$<b>\x1b[2J"
    model["sections"] = [section | {"feeder": name} for section in model["sections"]]
    model["sections"][6]["section"] = "@0007"
    asked = (
        "devices",
        write_model(tmp_path / "a", model),
        "--add",
        "recloser:1",
        "--minimise",
        "fmik",
    )
    workbook, chart = tmp_path / "out/plan.xlsx", tmp_path / "out/plan.svg"
    result = plan(*asked, "--workbook", workbook, "--chart", chart, "--language", "es")

    book = sheets(workbook)
    rows = {title: list(sheet.values)[2:] for title, sheet in book.items()}
    assert "pasa de 1,2000 a 0,9000 en FMIK" in book["Resumen"]["A2"].value
    [(section, feeder, *_, usd, gain)] = rows["Equipos"]
    assert (section, feeder[:9], usd, gain) == ("@0007", name[:9], 20_000, approx(0.3))
    assert dict(rows["Rentabilidad"])["Valor actual neto, USD"] == approx(
        result["economics"][0]["npv_usd"]
    )
    assert ("Reconectador, USD", 20_000, "2012", "Zaruma, Blacio (2012)") in rows["Precios"]
    assert not any(
        cell.data_type == "f" for sheet in book.values() for row in sheet for cell in row
    )
    labels = " ".join(ElementTree.parse(chart).getroot().itertext())
    assert "Este plan: 25,0%, USD 20.000" in labels
    assert name[:9] in labels
    screen = command("plan", *asked)[1]
    assert (name[:9] in screen, "\x1b" in screen) == (True, False)


def test_a_plan_that_saves_nothing_has_no_rate_of_return(command, tmp_path):
    asked = ("devices", write_model(tmp_path, uniform_line(2)), "--add", "switch:1")
    asked += ("--switching-h", 9)
    screen = command("plan", *asked, "--minimise", "fmik", "--workbook", tmp_path / "plan.xlsx")[1]
    assert "It does not pay: the net present value is USD -314." in screen
    money = dict(list(sheets(tmp_path / "plan.xlsx")["Money"].values)[2:])
    assert (money["Internal rate of return"], money["Fines avoided, USD a year"]) == ("none", None)


@pytest.mark.parametrize(
    ("option", "name", "words"),
    [
        ("--workbook", "mine.xlsx", "exists already"),
        ("--workbook", "new.csv", "Use one of: .xlsx"),
        ("--chart", "new.jpg", "Use one of: .png, .svg, .pdf"),
        ("--chart", "mine.xlsx/new.png", "could not be written"),
    ],
)
def test_no_file_is_lost_to_a_plan(refusal, tmp_path, option, name, words):
    (tmp_path / "mine.xlsx").write_text("mine")
    assert words in refusal("compare", *EXAMPLES, option, tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_overwrite_replaces_a_chart_but_never_a_model(plan, refusal, tmp_path):
    (chart := tmp_path / "chart.PDF").write_text("old")
    plan("compare", *EXAMPLES, "--chart", chart, "--overwrite")
    assert chart.read_bytes().startswith(b"%PDF")
    saving = ("--within-limits", "--save-network", tmp_path, "--overwrite")
    assert "is not empty" in refusal("devices", EXAMPLES[0], *saving)
