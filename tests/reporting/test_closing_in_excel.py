"""The form and the workbook of a worked month: as a draft, filed, and corrected after that."""

from datetime import datetime

import pytest
from pytest import approx

import outagestats
from tests.helpers import event
from tests.reporting.read_back import sheets

LOG = [
    event("A", "2020-12-05", 1, 100),
    event("A", "2021-06-05", 11, 100, interruption_id="long"),
    event("A", "2021-07-01", 0.01, 100),
    event("A", "2021-07-02", 1, 100, "generator"),
    event("B", "2021-07-03", 2, 300, interruption_id="storm"),
    event("B", "2021-07-04", 2, 30, "planned", interruption_id="typo"),
    event("B", "2021-07-05", None, 150),
    event("B", "2021-07-06", 1, None, customers_out=3),
    event("A", "2021-08-05", 1, 100),
]
CORRECTIONS = """
    interruption_id,field,value,reason,reference
    storm,force_majeure,1,Landslide,Letter 7
    typo,kva_out,60,Typing slip,
    nothing,exclude,,Test row,
"""


def both(site):
    return sheets(site.report("cal060")), sheets(site.report("analisis"))


def records(sheet):
    headings, *rows = sheet.values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def notes_of(form):
    return " ".join(filter(None, (cell for row in form["Notes"].values for cell in row)))


@pytest.fixture(scope="module")
def filed(module_site):
    module_site.write("logs/log.csv", LOG)
    module_site.write("corrections.csv", CORRECTIONS)
    module_site.write(
        "feeders.csv", "feeder,installed_kva,class\nA,100,urban\nB,300,rural\nC,600,U"
    )
    outagestats.close(module_site.root, "2021-07")
    return both(module_site)


@pytest.fixture(scope="module")
def changed(module_site, filed):
    module_site.write("corrections.csv", CORRECTIONS + "long,kva_out,50,Half the feeder,")
    return both(module_site.run(month="2021-07", reports=True))


def test_each_interruption_has_what_it_adds_or_why_it_does_not(filed):
    sheet = filed[1]["Interruptions"]
    rows = records(sheet)
    adds = [heading for heading in rows[0] if heading.startswith("Adds to")]
    shown = ["Counts in the regulated indices", "Why not, or not in full", *adds]
    assert [[row[heading] for heading in shown] for row in rows] == [
        ["yes", None, 1, 11, 0.1, approx(1.1)],
        ["no", "momentary", 0, 0, 0, 0],
        ["no", "its origin does not count", 0, 0, 0, 0],
        ["no", "force majeure", 0, 0, 0, 0],
        ["yes", None, 0.2, 0.4, 0.06, 0.12],
        ["yes", "no end yet", 0.5, None, 0.15, None],
        ["yes", "no kVA out", None, None, None, None],
    ]
    about = ("Start", "Month", "Reason for the correction", "Reference of the correction", "Row")
    assert [rows[3][heading] for heading in about] == [
        *(datetime(2021, 7, 3), datetime(2021, 7, 1), "Landslide", "Letter 7", 6)
    ]
    table = sheet.tables["Interruptions"]
    assert table.ref == table.autoFilter.ref == sheet.dimensions
    assert table.column_names == list(rows[0])


def test_corrections_and_force_majeure_have_their_sheets(filed):
    corrections = records(filed[1]["Corrections"])
    assert [(row["Column"], row["Reason"], row["Status"]) for row in corrections] == [
        ("force majeure", "Landslide", "applied"),
        ("kVA out", "Typing slip", "applied"),
        ("exclude", "Test row", "no row found"),
    ]
    [excused] = records(filed[1]["Force majeure"])
    assert (excused["Would add to the feeder's TTIK (h)"], excused["Reason"]) == (2, "Landslide")


def test_restatements_are_against_what_was_filed(filed, changed):
    assert records(filed[1]["Restatements"]) == []
    ttik = {
        (row["Value filed"], row["Value now"], row["Verdict filed"], row["Filing"])
        for row in records(changed[1]["Restatements"])
        if (row["Code"], row["Period"], row["Index"]) == ("A", "Year to date", "TTIK reg. h")
    }
    assert ttik == {(11, 5.5, "breach", 1)}


def test_only_a_breach_is_marked(filed, changed):
    def marked(form):
        cells = (cell for row in form["CAL-060"]["A17:AI19"] for cell in row)
        return [(c.coordinate, c.font.b, c.border.top.style) for c in cells if c.fill.patternType]

    # A's 11 h are over the 10 h of an urban feeder.
    assert marked(filed[0]) == [(cell, True, "medium") for cell in ("C17", "L17", "N17")]
    assert "marks a breach: its name, its N and its percentage. Rows: 17." in notes_of(filed[0])
    assert marked(changed[0]) == []
    assert "marks a breach" not in notes_of(changed[0])


def test_the_form_says_whether_it_is_filed_and_counts_its_corrections(filed, changed):
    final, draft = filed[0], changed[0]
    assert "Presentación n.º 1, del " in final["CAL-060"].oddHeader.center.text
    assert notes_of(final).startswith("Filing 1, of 20")
    assert "2 in this month, and 2 in the year" in notes_of(final)
    assert "BORRADOR" in draft["CAL-060"].oddHeader.center.text
    assert notes_of(draft).startswith(
        "DRAFT: not for filing The month's filed form is in the folder filed-1"
    )
    assert "2 in this month, and 3 in the year" in notes_of(draft)
