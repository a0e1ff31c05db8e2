"""Names and causes that look like formulas, HTML or Typst stay text in every report."""

import re
import zipfile

import pytest

from tests.helpers import event
from tests.network.plain import write_model
from tests.reporting.read_back import pdf_pages, pdf_text, sheets

NAMES = [
    '=HYPERLINK("x")',
    "{=1+1}",
    "<img src=x onerror=alert(1)>",
    "</template></script>'\"&lt;",
    "#panic() *a* _b_ @c <d>",
    "$x^2$ \\alpha // no",
    "{{7*7}} {0} %s",
    "<r>a&b</r>",
    "http://a.b",
    "network",
]


@pytest.fixture(scope="module")
def site(module_site):
    log = [
        event(name, f"2021-07-{day:02}", 20, cause=name, substation=name, equipment_class=name)
        for day, name in enumerate(NAMES, start=1)
    ]
    log += [
        event("W" * 300 + "\x1b\uffff", kva=90, equipment_class="a\uffff\x1b"),
        *(event(name, kva=name) for name in NAMES),
    ]
    log += [
        event(f"Un nombre de alimentador bastante largo {n}", hours=20, kva=95) for n in range(30)
    ]
    line = {"feeder": NAMES[2], "failures_per_year": 1, "repair_h": 2, "device": "fuse"}
    sections = [
        {**line, "section": name, "from_node": n, "to_node": n + 1, "x": 7e5 + n, "y": n % 2}
        for n, name in enumerate(["<b>", "</svg>"])
    ]
    write_model(
        module_site.root / "network", {"sections": sections, "loads": [{"load": 1, "node": 2}]}
    )
    settings = f"[network]\ninstalled_kva = 9000\n[reports]\ndistributor = '{NAMES[4]}'"
    return module_site.run(
        [row | {"installed_kva": 100} for row in log], settings=settings, reports=True
    )


def test_in_the_pdf(site):
    text = pdf_text(site.report("informe")).replace(" ", "")
    for name in NAMES:
        assert name.replace(" ", "") in text
    # In the chart of rates, which Matplotlib would have set as mathematics.
    assert "$x^2$\\alpha//no(perfeeder-year)" in text


def test_the_answers_keep_to_page_one_however_many_feeders_breach(site):
    first, second, *_ = pdf_pages(site.report("informe"))
    assert "40 of 41" in " ".join(first)
    # The last line, above the footer, is whole: no other is printed over it.
    assert re.fullmatch(r"• Annex B has the warnings on the data in full \(\d+\)\.", first[-2])
    assert "Why these limits are exceeded or at risk" in second[:2]


@pytest.mark.parametrize("kind", ["cal060", "analisis"])
def test_in_the_workbooks(site, kind):
    cells = [c for sheet in sheets(site.report(kind)).values() for row in sheet.rows for c in row]
    assert set(NAMES) < {cell.value for cell in cells if cell.data_type == "s"}
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    assert all(cell.quotePrefix for cell in cells if cell.value == NAMES[0])
    with zipfile.ZipFile(site.report(kind)) as package:
        assert not [name for name in package.namelist() if b"<f>" in package.read(name)]


def test_on_the_page(site, browser):
    browser.open(site.report("tablero"))
    assert browser.one("header strong").text == NAMES[4]
    for name in NAMES:
        browser.open_feeder(name)
        assert browser.one("#view h2").text == f"Feeder {name}"
        assert browser.table("largest")[0][5] == name
        if name == NAMES[2]:
            assert "<b> (fuse)" in browser.one("[data-shape=diagram] > svg").text
            assert browser.panels("map")[0]["spans"][0][:4] in ([0, 0, 0, 0], [0, 0, 1, 1])
            assert len(browser.all("#view .spans path")) == 2
        assert browser.all("img, b, d, r") == []
        browser.one("#feeder a").click()
        browser.wait_for("#feeders")
    assert browser.get_log("browser") == []
    assert browser.requests() == {site.report("tablero").as_uri()}
