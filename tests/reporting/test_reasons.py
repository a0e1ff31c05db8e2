"""Why a limit is exceeded or at risk, and what is left of it."""

import re
import shutil

import pytest

from tests.helpers import event, history
from tests.reporting.read_back import body_and_annexes, names_of_ours, page_texts

REGISTER = "feeder,feeder_class,installed_kva\n" + "".join(
    f"{name},high_density,1000\n" for name in "ABCDEFGHIJK"
)


def test_ambato(site, shared):
    shutil.copy(shared / "real/eeasa_adms_2021-07.xls", site.root / "logs")
    site.run(settings='[reports]\nlanguage = "es"', reports=True)
    pages = page_texts(site.report("informe"))
    body, _ = body_and_annexes(pages)
    assert "El 79% del TTIK de 01_13_Simón Bolívar se debe a trabajos programados" in body
    assert names_of_ours(body) == []
    # One month is no ground for a forecast, nor for calling a margin safe.
    assert pages[0].count("pronóstico") == 1
    assert "Prob." not in body
    assert "01_13_Simón Bolívar FMIK 4,28 4,28 7 ≤ 2,72 veces ≤ " in pages[0]
    assert "no márgenes seguros: no descuentan nada por 6 meses sin registro" in pages[0]


@pytest.fixture(scope="module")
def pages(module_site):
    """January. A has used 9 of its 10 hours, B 1, and the nine others 11."""
    works = {"origin": "planned", "cause": "Mantenimiento", "kva": 1000}
    log = [
        event("A", "2021-01-05", 6, **works),
        event("A", "2021-01-07", 4, 500, "transmitter"),
        event("A", "2021-01-09", 4, 250, cause="Aves"),
        event("A", "2021-01-20", 20, 1000, "generator"),
        event("B", "2021-01-05", 1, **works),
        *(event(name, "2021-01-11", 11, **works) for name in "CDEFGHIJK"),
    ]
    settings = history("2021-01", "2021-01")
    module_site.run(log, feeders=REGISTER, settings=settings, reports=True)
    return page_texts(module_site.report("informe")), module_site.report("tablero").read_text(
        "utf-8"
    )


def test_each_page_of_a_draft_says_so(pages):
    assert all("DRAFT Not filed, and not for signing." in page for page in pages[0])
    assert "<span>DRAFT</span> Not filed" in pages[1]


def test_what_is_left_of_a_limit_that_is_near(pages):
    first = pages[0][0]
    assert "A TTIK h 9.00 9.00 10 1.00 h nothing" in first
    assert "B TTIK h" not in first
    assert "from as little as 1 month of history" in first


def test_every_feeder_in_trouble_has_its_reasons_and_the_last_are_brief(pages):
    body, _ = body_and_annexes(pages[0])
    full, brief = body.split("The other feeders in breach or at risk")
    # Of 109 feeder-hours, 106 are planned.
    assert "97% of the TTIK of the network comes from planned work" in full
    assert len(re.findall("100% of the TTIK of [C-K] comes from planned work", full)) == 7
    assert re.search("[C-K] TTIK h ✗ 11.00 10 Planned: 100% Maintenance: 100% 2021-01-11", brief)
    assert "A TTIK h 9.00 10 Planned: 67% Maintenance: 67% 2021-01-05: 67%" in brief


def test_a_feeders_view_leaves_out_what_is_not_regulated(pages):
    [view] = [view for view in pages[1].split("<template")[1:] if ">Feeder A<" in view]
    words = " ".join(re.sub("<[^>]*>", " ", view).split())
    assert "67% of the TTIK of A comes from planned work; its main cause (maintenance)" in words
    # Of 1.75 interruptions and 9 hours.
    assert "Planned 57% 67% Transmitter 29% 22% Unplanned 14% 11% Cause" in words
    assert "Animals 14% 11%" in words


def test_the_months_events_are_of_every_origin(pages):
    body, _ = body_and_annexes(pages[0])
    assert re.search(r"TTIK h 2021-01-20 00:00 A Generator, not regulated \w+ 20.00 1,000", body)
