"""A month's PDF from its first filing to its second: state, corrections and differences."""

import re
from datetime import date
from types import SimpleNamespace

import pytest

import outagestats
from tests.helpers import event
from tests.reporting.read_back import body_and_annexes, names_of_ours, page_texts

REGISTER = "feeder,feeder_class,installed_kva\nA,high_density,1000\nB,high_density,9000"
SETTINGS = '[reports]\npreparer_name = "Luis Mora"\nsigner_name = "Ana Paz"'
LOG = [
    event("A", "2019-01-05 08:00", 1, 100, interruption_id="old"),
    event("A", "2021-01-05 08:00", 6, 1000, "planned", interruption_id="works"),
    event("A", "2021-01-09 08:00", 5, 1000, interruption_id="slide"),
    event("A", "2021-01-12 08:00", 2, 500, interruption_id="typo"),
    event("B", "2021-01-15 08:00", 1, 900, interruption_id="trial"),
    event("B", "2021-01-16 08:00", 2, 4500, interruption_id="storm", force_majeure=1),
    event("B", "2021-01-17 08:00", 1, "x", interruption_id="bad"),
]
# Rows 2 to 8 of the file.
CORRECTIONS = """
    interruption_id,field,value,reason,reference,made_by
    slide,force_majeure,1,Landslide,Letter 456,Mora
    typo,kva_out,250,#panic() *typed*,,
    typo,ended_at,2021-01-12 09:00,Logbook,,
    trial,exclude,,A test record,,
    bad,kva_out,1800,Unreadable,,
    old,kva_out,50,Long ago,,
    nowhere,kva_out,1,Lost,,
"""


@pytest.fixture(scope="module")
def editions(module_site):
    """The pages of each edition. TTIK of A is 6.25 h, and then 10.25 h, over its limit of 10."""
    site = module_site
    site.write("corrections.csv", CORRECTIONS)
    site.write("observaciones_2021-01.txt", "Señal #set *x*\r\n\r\nSecond".encode("utf-16"))
    site.write("logo.svg", '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="3"/>')
    site.write("logs/log.csv", LOG)
    site.write("feeders.csv", REGISTER)
    site.write("outagestats.toml", SETTINGS)
    outagestats.close(site.root, "2021-01")
    site.run(reports=True)
    copy, page = page_texts(site.report("informe")), site.report("tablero").read_text("utf-8")
    site.write("corrections.csv", CORRECTIONS + "    works,ended_at,2021-01-05 18:00,Overran,,")
    outagestats.close(site.root, "2021-01")
    first, second = (page_texts(path) for path in sorted(site.root.glob("reports/*/filed-*/*.pdf")))
    return SimpleNamespace(first=first, copy=copy, second=second, page=page)


def test_each_page_says_which_edition_it_is(editions):
    today = date.today()
    copy = f"This is not the filed document. No figure has changed since filing no. 1, of {today}."
    for pages, label in (
        (editions.first, f"FILED Filing no. 1, of {today}."),
        (editions.copy, f"WORKING COPY {copy}"),
        (editions.second, f"FILED Filing no. 2, of {today}."),
    ):
        assert all(label in page for page in pages)
        assert "DRAFT" not in " ".join(pages)
    assert f"<span>WORKING COPY</span> {copy}" in editions.page


def test_page_one_counts_the_corrections_and_says_that_they_decide(editions):
    page = editions.first[0]
    assert "rest on 4 corrections of the logs and 2 events excused as force majeure" in page
    assert "force majeure decide at least one verdict" in page
    assert re.search(r"TTIK of A is 6\.25, against a limit of 10\. Without .*? be 12\.00", page)
    assert "Some corrections could not be applied" in page


def test_the_annex_has_each_correction_with_its_effect_once(editions):
    _, annexes = body_and_annexes(editions.first)
    for words in (
        "Landslide Reference: Letter 456 Mora A: FMIK +1.0000; TTIK +5.0000 h",
        "Marked so in the log itself No reference B: FMIK +0.5000; TTIK +1.0000 h",
        # From half the feeder for two hours, to a quarter for one.
        "kVA out: 500 → 250 #panic() *typed* No reference A: FMIK -0.2500; TTIK -0.7500 h",
        "Logbook No reference Together with no. 3",
        "Excluded from every figure A test record No reference B: FMIK -0.1000; TTIK -0.1000 h",
        "The row was rejected, and now counts. Unreadable No reference B: FMIK +0.2000",
        "8 nowhere kVA out: 1 Lost",
        "1 more correction is of other periods",
    ):
        assert annexes.count(words) == 1, words
    assert "Long ago" not in annexes
    assert "Landslide<small>Reference: Letter 456</small>" in editions.page


def test_only_a_second_filing_has_restatements(editions):
    for pages in (editions.first, editions.copy):
        assert not re.search("Restatements|replaces", " ".join(pages))
    assert f"replaces filing no. 1, of {date.today()}. Annex B lists" in editions.second[0]
    _, annexes = body_and_annexes(editions.second)
    assert "A Jan 2021, month TTIK reg. h 6.2500 10.2500" in annexes
    # Twenty basic wages of USD 400.
    assert "6.2500 open Fine: USD 0 10.2500 breach Fine: USD 8,000" in annexes
    assert "FMIK reg." not in annexes
    assert "Overran" in annexes.partition("Annex B. Restatements")[2]


def test_the_body_ends_with_the_remarks_and_two_signatures_and_names_no_file(editions):
    body, annexes = body_and_annexes(editions.second)
    assert re.search(r"Remarks Señal #set \*x\* Second Statement and signatures", body)
    assert re.search("Prepared by Signature Luis Mora .* Approved by Signature Ana Paz", body)
    assert names_of_ours(body) == []
    assert "corrections.csv" in annexes
