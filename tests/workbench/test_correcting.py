"""Corrections made on the screens, and the figures worked by hand from conftest's log."""

import io
import re

import openpyxl
import pytest
from pytest import approx

from tests.helpers import event, read_csv, snapshot
from tests.workbench.conftest import LOG
from tests.workbench.harness import words

JULY = "2021-07"


def regulated(site, feeder):
    return site.index("fmik_regulated, ttik_regulated_h", feeder, JULY)


def test_force_majeure_changes_the_verdict_and_undo_brings_it_back(clerk, site):
    clerk.correct("log.csv", 2, action="excuse", reason='=Storm; "big"', reference="0456")
    assert "A, TTIK reg. h: 11.00 (breach) → 2.00 (open)" in words(clerk.get("/"))
    assert site.get("audit.corrections", "reason, reference, status") == (
        '=Storm; "big"',
        "0456",
        "applied",
    )
    [row] = read_csv(site.root / "corrections.csv")
    assert (row["interruption_id"], row["source_row"], row["reason"][:2]) == ("I1", "", "'=")

    clerk.submit("/review/corrections", "/review/undo")
    assert site.verdict("value, verdict", "A", JULY, "ttik_h") == (11, "breach")


def test_a_correction_finds_its_row_alone_among_those_that_start_together(clerk, site):
    clerk.correct("log.csv", 5, action="exclude")
    assert regulated(site, "B") == approx((0.5 + 0.2 + 0.1, 0.5 + 0.4 + 0.1))


def test_the_ticked_stages_are_excused_too(clerk, site):
    page = clerk.get("/correct", params={"file": "log.csv", "row": 7})
    [stage] = re.findall(r'name="stage" value="(\d+)" checked', page.text)
    clerk.correct("log.csv", 7, action="excuse", stage=stage)
    assert regulated(site, "B") == approx((0.6, 0.8))


def test_a_rejected_row_is_mended_and_classified(clerk, site):
    assert "3x25" in words(clerk.get("/review"))
    clerk.correct("log.csv", 6, action="change", kva_out="75,5", cause="weather", origin="planned")
    row = site.get("core.interruptions", "kva_out, cause_group, origin", interruption_id="I5")
    assert row == (75.5, "weather", "planned")
    assert "No row was rejected" in words(clerk.get("/review"))


def test_a_new_start_leaves_the_end_where_the_form_shows_it(clerk, site):
    clerk.add("more.csv", b"feeder,started_at,duration_h,kva_out\nB,2021-07-30 10:00,2,10\n")
    clerk.correct("more.csv", 2, action="change", started_at="30/07/2021 11:30")
    assert site.get("core.interruptions", "duration_h", source_file="more.csv") == 0.5


def test_a_row_moved_to_another_feeder_is_divided_by_that_ones_kva(clerk, site):
    clerk.add(
        "more.csv",
        b"feeder,started_at,duration_h,kva_out,installed_kva\nC,2021-07-30 10:00,2,100,200\n",
    )
    asked = clerk.correct("more.csv", 2, action="change", feeder="a")
    assert "has another size than the row says" in words(asked)
    shown = dict(re.findall(r'id="cell-\w+" name="(\w+)" value="([^"]*)"', asked.text))
    clerk.submit(asked, "/correct", shown, action="change", reason="Misnamed")
    assert site.get("core.interruptions", "feeder, fmik", source_file="more.csv") == ("A", 0.1)


def test_an_excluded_event_does_not_come_back_from_another_export(clerk, site):
    headings = "interruption_id,feeder,started_at,ended_at,kva_out\n"
    site.write("logs/may.csv", headings + "I9,B,2021-05-31 22:00,2021-06-01 02:00,100")
    site.write(
        "logs/next.csv",
        headings
        + "I9,B,2021-06-01 00:00,2021-06-01 02:00,100\nI10,B,2021-06-20 10:00,2021-06-20 11:00,5",
    )
    clerk.add("later.csv", (headings + "I2,A,2021-07-12 11:00,2021-07-12 11:30,1000").encode())
    assert (regulated(site, "A"), site.get("core.superseded_rows", "count(*)")) == ((2, 9.5), 2)
    for file in ("later.csv", "may.csv"):
        clerk.correct(file, 2, action="exclude")
    assert site.rows("from core.interruptions where interruption_id in ('I2', 'I9')") == []


def test_a_second_thought_replaces_the_first_and_outlasts_a_new_export(clerk, site):
    for kva in ("70", "75"):
        clerk.correct("log.csv", 6, action="change", kva_out=kva, ended_at="2021-07-25 09:00:00")
    site.run([event("A", "2021-07-01 10:00"), *LOG])
    assert site.get("audit.corrections", "value, status") == ("75", "applied")
    assert site.get("core.interruptions", "kva_out", interruption_id="I5") == 75


@pytest.mark.parametrize(
    ("typed", "complaint"),
    [
        ({"kva_out": "1.250"}, "could be 1.25 or 1250"),
        ({"kva_out": "many"}, "'many' is not a number"),
        ({"kva_out": "-5"}, "is not between 0 and"),
        ({"ended_at": "03/04/2021 18:00"}, "in only one way"),
        ({"ended_at": "2021-07-05"}, "in only one way"),
        ({}, "changes nothing"),
        ({"kva_out": "5", "reason": " "}, "The reason : is missing"),
    ],
)
def test_a_doubtful_correction_is_refused_in_its_form(clerk, site, typed, complaint):
    before = snapshot(site.root)
    page = clerk.correct("log.csv", 2, action="change", reference="Kept", **typed)
    assert (page.status_code, snapshot(site.root)) == (422, before)
    assert complaint in words(page)
    assert 'value="Kept"' in page.text


def test_a_text_is_classified_for_every_row_and_undone(clerk, site):
    chosen = {"field": ["origin", "cause_group"], "text": ["Del vecino", "Duendes"]}
    clerk.submit(
        "/review/texts", "/review/texts", chosen, value=["other_distributor", ""], reason="So it is"
    )
    assert regulated(site, "B") == approx((0.6, 0.8))
    assert site.rows("select text from audit.unmatched_text") == [("Duendes",)]
    assert "vocabulary" not in str(
        site.rows("select message from audit.assumptions where code = 'side_table'")
    )
    clerk.submit("/review/texts", "/review/undo")
    assert regulated(site, "B") == approx((0.9, 1.3))


def test_a_selection_has_its_sums_and_its_workbook(clerk):
    selection = {"feeder": "B", "origin": "planned", "sort": "-duration_h"}
    page = clerk.get("/interruptions", params=selection)
    totals = dict(re.findall(r'data-total="(\w+)">([^<]*)', page.text))
    assert [totals[name] for name in ("rows", "feeder_ttik_h", "network_fmik")] == [
        "2",
        "0.8000",
        "0.3000",
    ]
    assert words(page).index("0.1000 0.3000") < words(page).index("0.5000 0.5000")
    assert "Rows 1 to 1 of 1" in words(clerk.get("/interruptions", params={"text": "CLIMATICAS"}))

    book = openpyxl.load_workbook(
        io.BytesIO(clerk.get("/interruptions/workbook", params=selection).content)
    )
    headings, *rows = book.worksheets[0].values
    assert [row[headings.index("Adds to the feeder's TTIK (h)")] for row in rows] == approx(
        [0.5, 0.3]
    )
    assert ("Origin: planned",) in book.worksheets[1].values


def test_long_tables_are_paged(clerk, monkeypatch):
    monkeypatch.setattr("outagestats.workbench.listing.ROWS_PER_PAGE", 4)
    pages = [clerk.get("/interruptions", params={"sort": "feeder", "page": n}) for n in (1, 9)]
    rows = [re.findall(r"row=(\d)&amp;back", page.text) for page in pages]
    assert rows == [["2", "3", "4", "5"], ["7", "8"]]
    assert "Rows 5 to 6 of 6" in words(pages[1])
