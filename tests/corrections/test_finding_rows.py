"""Which rows a correction changes, before and after a new export. Every feeder has 1,000 kVA."""

import duckdb
import pytest
from pytest import approx

import outagestats
from outagestats import OutagestatsError
from outagestats.cli.intake_screen import intake_lines
from outagestats.cli.terminal import as_text
from outagestats.language import speaking
from tests.helpers import Site, event, snapshot

FEEDERS = "feeder,feeder_class,installed_kva,aliases\n" + "".join(
    f"{name},urban,1000,{'Centro' * (name == 'C')}\n" for name in ["0321", *"ABCDEFGHJKLMN"]
)
HEADINGS = "interruption_id,feeder,started_at,ended_at,kva_out,origin\n"
MARCH = """\
INC 1,A,2023-03-01 10:00,2023-03-01 14:00,1000,unplanned
INC 1,A,2023-03-01 14:00,2023-03-01 22:00,900,unplanned
,0321,2023-03-02 08:10:31,2023-03-02 09:10:31,1250,unplanned
INC 3,B,2023-03-03 10:00,2023-02-03 12:00,100,unplanned
INC 4,C,2023-03-04 10:00,2023-03-04 11:00,100,unplanned
INC 4,C,2023-03-24 10:00,2023-03-24 11:00,200,unplanned
,D,2023-03-05 10:00,2023-03-05 11:00,100,unplanned
,D,2023-03-05 10:00,2023-03-05 11:00,50,unplanned
INC 6,E,2023-03-06 10:00,2023-03-06 11:00,100,unplanned
INC 7,F,2023-03-07 10:00,2023-03-07 11:00,100,unplanned
INC 8,G,2023-03-08 10:00,2023-03-08 11:00,100,unplanned
INC 9,H,2023-03-09 10:00,2023-03-09 11:00,100,unplanned
INC 10,J,2023-03-10 10:00,2023-03-10 11:00,cien,unplanned
INC 10,J,2023-03-10 10:00,2023-03-10 11:00,100,unplanned
INC 11,K,2023-03-11 10:00,2023-03-11 11:00,100,unplanned
INC 12,L,2023-03-12 10:00,2023-03-12 11:00,100,unplanned
INC 13,M,2023-03-13 10:00,2023-03-13 11:00,100,unplanned
INC 13,M,2023-03-13 11:00,2023-03-13 12:00,40,unplanned
,N,2023-03-14 10:00,nunca,-3,unplanned
"""
# Each reason names its case.
CORRECTIONS = """\
interruption_id,feeder,started_at,source_file,source_row,field,old_value,value,reason,reference
inc1,,,,,force_majeure,,1,stages,Oficio 9
,321,2023-03-02 08:10,,,kva_out,,125,feeder and start,
,,,logs/MARZO.csv,5,ended_at,,2023-03-03 12:00,rejected,
INC 4,,,,,exclude,,,id used twice,
INC 4,Centro,2023-03-24,,,kva_out,,20,id and day,
,D,2023-03-05 10:00,,,exclude,,,two alike,
,D,2023-03-05 10:00,,,kva_out,50,75,old value picks,
INC 99,,,,,exclude,,,no such id,
INC 6,,,,,kva_out,,1,overruled,
INC 6,,,,,kva_out,,60,later,
INC 7,,,,,kva_out,90,70,wrong old value,
INC 8,,,,,ended_at,,2023-03-08 09:00,spoils,
INC 9,,,,,exclude,,,excluded,
,,,marzo.csv,14,kva_out,cien,100,typed again below,
INC 11,,,,,kva_out,,10,cell will change,
INC 12,,,,,kva_out,,120,log will agree,
INC 13,,,,,kva_out,,30,spread,
,,,marzo.csv,20,ended_at,,2023-03-14 11:00,half mended,
"""


def outcomes(site):
    rows = site.rows("select reason, status, rows_changed, detail from audit.corrections")
    return {reason: tuple(others) for reason, *others in rows}


def fmik(site, feeder, month="2023-03"):
    return site.index("fmik_regulated", feeder, month)


@pytest.fixture(scope="module")
def march(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("march"))
    site.write("logs/marzo.csv", HEADINGS + MARCH)
    site.write("corrections.csv", CORRECTIONS)
    return site.run(feeders=FEEDERS)


@pytest.fixture(scope="module")
def exported_again(march, tmp_path_factory):
    """The file has a new first row and two other sizes, and April uses three of the ids."""
    site = march.copy_to(tmp_path_factory.mktemp("again"))
    again = MARCH.replace("03-11 11:00,100", "03-11 11:00,110")
    again = again.replace("03-12 11:00,100", "03-12 11:00,120").replace("INC 6,", "INC 60,")
    site.write(
        "logs/marzo.csv", f"{HEADINGS},B,2023-03-01 01:00,2023-03-01 02:00,10,planned\n{again}"
    )
    april = "INC 9,H,2023-04-09 10:00,2023-04-09 11:00,100,\nINC 6,E,2023-04-06 10:00,,100,"
    site.write("logs/abril.csv", f"{HEADINGS}{april}\nINC 99,K,2023-04-11 10:00,,100,")
    with duckdb.connect(site.warehouse) as warehouse:
        warehouse.execute("update audit.seen_corrections set first_seen_on = '2023-04-02'")
    return site.run()


@pytest.mark.parametrize(
    ("case", "status", "rows", "detail", "feeder", "expected_fmik"),
    [
        ("stages", "applied", 2, None, "A", 0),
        ("feeder and start", "applied", 1, None, "0321", 0.125),
        ("rejected", "applied", 1, None, "B", 0.1),
        ("id used twice", "ambiguous", 0, "[marzo.csv, row 6], [marzo.csv, row 7]", "C", 0.12),
        ("id and day", "applied", 1, None, "C", 0.12),
        ("two alike", "ambiguous", 0, "it fits 2 interruptions", "D", 0.175),
        ("old value picks", "applied", 1, None, "D", 0.175),
        ("no such id", "no_match", 0, "no interruption in the logs fits it", "K", 0.01),
        ("overruled", "outdated", 0, "the correction on row 11 changes the same cell", "E", 0.06),
        ("wrong old value", "outdated", 0, "marzo.csv, row 11 now has '100'", "F", 0.1),
        ("spoils", "applied", 1, "row 12 is rejected and counts in no figure: ended_at is", "G", 0),
        ("excluded", "applied", 1, None, "H", 0),
        ("typed again below", "applied", 1, None, "J", 0.1),
        ("spread", "applied", 2, "one value to 2 stages", "M", 0.06),
        ("half mended", "applied", 1, "still rejected: kva_out is not between 0", "N", 0),
    ],
)
def test_each_correction_finds_its_rows_or_none(
    march, case, status, rows, detail, feeder, expected_fmik
):
    *found, said = outcomes(march)[case]
    assert (found, fmik(march, feeder)) == ([status, rows], approx(expected_fmik))
    assert detail in said if detail else said is None


@pytest.mark.parametrize(
    ("case", "status", "detail", "feeder", "expected_fmik"),
    [
        ("stages", "applied", None, "A", 0),
        ("feeder and start", "applied", None, "0321", 0.125),
        ("old value picks", "applied", None, "D", 0.175),
        ("excluded", "applied", None, "H", 0),
        ("rejected", "outdated", "Its own seems to be at marzo.csv, row 6", "B", 0.01),
        ("later", "outdated", "another interruption (INC 6, E, 2023-04-06 10:00)", "E", 0.1),
        ("overruled", "outdated", "another interruption (INC 6, E,", "E", 0.1),
        ("cell will change", "outdated", "marzo.csv, row 17 now has '110'", "K", 0.11),
        ("no such id", "outdated", "another interruption (INC 99, K,", "K", 0.11),
        ("log will agree", "outdated", "the log now has this value", "L", 0.12),
    ],
)
def test_after_a_new_export_it_follows_its_event_or_is_outdated(
    exported_again, case, status, detail, feeder, expected_fmik
):
    found, _, said = outcomes(exported_again)[case]
    assert (found, fmik(exported_again, feeder)) == (status, approx(expected_fmik))
    assert detail in said if detail else said is None
    # Nothing has landed on April's rows, or on the one that now stands in a corrected row's place.
    assert [fmik(exported_again, name, "2023-04") for name in "EHK"] == [0.1] * 3
    assert exported_again.index("ttik_h", "0321", "2023-03") == approx(0.125)


def test_the_logs_stay_as_read_and_every_row_is_accounted_for(march):
    assert march.get("raw.log_rows", "kva_out", source_row=4) == 1250
    assert march.result.rows == outagestats.RowCounts(1, 19, accepted=15, rejected=2, skipped=2)
    skipped = march.rows("select source_row, code from audit.skipped_rows")
    assert skipped == [(13, "excluded"), (14, "repeat")]
    assert march.rows("select source_row, found from audit.rejections") == [
        (12, "2023-03-08 09:00"),
        (20, "-3"),
    ]
    # The slip of 1,250 kVA no longer puts its row in doubt.
    assert march.rows("from audit.findings where feeder = '0321'") == []


def test_what_is_not_applied_is_a_warning_with_its_row(march):
    warnings = march.rows(
        "select code, message from audit.assumptions where code like 'correction_%'"
    )
    places = [(code, text.split(":")[0]) for code, text in warnings if code != "corrections_decide"]
    assert sorted(places) == [
        *(
            ("correction_not_applied", f"corrections.csv, row {n} is not applied")
            for n in (12, 5, 7, 9)
        ),
        ("correction_rejects", "corrections.csv, row 13"),
        ("correction_rejects", "corrections.csv, row 19"),
        ("correction_spreads", "corrections.csv, row 18"),
    ]


def test_it_says_what_each_changed_and_which_verdict_they_decide(march):
    effects = march.rows(
        "select scope_id, sum(fmik_change), sum(ttik_change_h) from audit.correction_effects "
        "where scope_id in ('A', '0321', 'B', 'H') group by all order by all"
    )
    assert effects == [
        ("0321", -1.125, -1.125),
        ("A", approx(-1.9), approx(-11.2)),
        ("B", approx(0.1), approx(0.2)),
        ("H", approx(-0.1), approx(-0.1)),
    ]
    assert march.assumptions["corrections_decide"] == (
        "TTIK of A is 0.00, against a limit of 10. Without the corrections and their claims of "
        "force majeure, it would be 11.20."
    )
    excused = march.rows("select ttik_h, reason, reference from audit.excused_rows")
    assert excused == [(4, "stages", "Oficio 9"), (approx(7.2), "stages", "Oficio 9")]


def test_explain_gives_the_reason_and_the_reference(march):
    rows = outagestats.explain(march.root, "A").interruptions
    assert set(rows["correction_reference"]) == {"Oficio 9"}
    [excluded] = outagestats.explain(march.root, "H").corrections.to_dict("records")
    assert (excluded["field"], excluded["reason"]) == ("exclude", "excluded")


def test_a_bad_line_changes_nothing(march, tmp_path):
    site = march.copy_to(tmp_path)
    site.write("corrections.csv", CORRECTIONS + "INC 7,,,,,kva_out,,mucho,slip,")
    before = snapshot(site.root)
    with pytest.raises(OutagestatsError, match="row 20: kva_out 'mucho' is not a number"):
        site.run()
    assert snapshot(site.root) == before


def test_it_reaches_every_export_that_has_its_event(site):
    """Were one of two exports not corrected, the event would count twice, or come back."""
    rows = (
        "1,A,2023-03-01 10:00,2023-03-01 11:00,100,\n"
        ",B,2023-03-02 10:00,2023-03-02 11:00,100,\n"
        ",C,2023-03-03 10:00,2023-03-02 11:00,100,\n"
        "4,D,2023-03-31 20:00,2023-03-31 23:00,100,\n"
    )
    site.write("logs/1 first.csv", HEADINGS + rows)
    site.write("logs/2 again.csv", HEADINGS + "\n".join(reversed(rows.splitlines())))
    site.write("logs/3 april.csv", HEADINGS + "4,D,2023-04-01 06:00,2023-04-01 08:00,50,")
    corrections = """
        interruption_id,source_file,source_row,field,value,reason
        1,,,started_at,01/03/2023 09:00,Only day first fits
        ,1 first.csv,3,force_majeure,1,Test
        ,1 first.csv,4,ended_at,2023-03-03 13:00,Slip
        4,,,force_majeure,1,Landslide
    """
    site.write("corrections.csv", corrections)
    site.run(feeders=FEEDERS)
    year = {
        name: site.index("ttik_regulated_h", name, "2023-04", "year_to_date") for name in "ABCD"
    }
    assert year == approx({"A": 0.2, "B": 0, "C": 0.3, "D": 0})
    assert site.rows("select status, rows_changed from audit.corrections") == [
        *[("applied", 1)] * 3,
        ("applied", 2),
    ]
    assert site.result.rows.rejected == 0
    effects = "select scope_id, sum(ttik_change_h) from audit.correction_effects where scope = ?"
    assert dict(site.rows(f"{effects} group by all", "feeder")) == approx(
        {"A": 0.1, "B": -0.1, "C": 0.3, "D": -0.4}
    )
    assert "as that fits the logs" in site.assumptions["side_table"]


def test_what_looks_like_a_slip_is_not_applied_or_is_a_warning(site):
    first = """\
1,A,2023-03-01 10:00,2023-03-01 11:00,1OO,
2,B,2023-03-02 10:00,2023-03-02 11:00,100,
2,B,2023-03-02 10:00,2023-03-02 11:00,100,
3,C,2023-03-03 10:00,2023-03-03 11:00,100,
4,D,2023-03-04 08:00,2023-03-04 09:00,100,
4,D,2023-03-04 18:00,2023-03-04 19:00,100,
5,E,2023-03-05 23:00,2023-03-06 01:00,100,
6,F,2023-03-07 10:00,2023-03-07 11:00,1000,
7,G,2023-03-08 10:00,2023-03-08 11:00,9OO,
"""
    again = """\
1,A,2023-03-01 10:00,2023-03-01 11:00,100,
3,C,2023-03-03 10:00,2023-03-03 11:00,100,
7,G,2023-03-08 10:00,2023-03-08 11:00,700,
"""
    corrections = """
        interruption_id,source_file,source_row,field,value,reason
        ,1.csv,2,exclude,,rejected copy
        ,1.csv,3,exclude,,repeat
        ,2.csv,3,exclude,,copy
        4,,,exclude,,break
        5,,,end_time,23:30,a day late
        6,,,kva_out,100,one stage
        ,1.csv,10,kva_out,900,mended since
    """
    site.write("corrections.csv", corrections)
    site.write("logs/1.csv", HEADINGS + first)
    site.write("logs/2.csv", HEADINGS + again)
    site.run(feeders=FEEDERS)
    assert [fmik(site, name) for name in "ABCDEFG"] == approx([0.1, 0.1, 0.1, 0, 0.1, 0.1, 0.7])
    assert [status for status, *_ in outcomes(site).values()] == [
        *("applied", "ambiguous", "applied", "applied", "applied", "applied", "outdated")
    ]
    assert (
        "row 4: the same interruption is at 1.csv, row 5"
        in site.assumptions["correction_leaves_copy"]
    )
    assert "row 5: it changes 2 rows that share an id" in site.assumptions["correction_spreads"]
    assert (
        "row 6: it makes its interruption 22.5 h longer" in site.assumptions["correction_lengthens"]
    )
    assert site.rows("from audit.correction_effects where scope_id in ('A', 'B', 'C')") == []

    site.write("logs/1.csv", f"{HEADINGS}{first}6,F,2023-03-07 11:00,2023-03-07 12:00,1000,")
    assert fmik(site.run(), "F") == approx(0.1 + 1)


def test_a_corrected_start_keeps_a_stated_duration(site):
    corrections = """
        interruption_id,field,value,reason
        1,start_date,2023-04-20,Wrong month
        2,started_at,2023-04-21 10:00,Unreadable
        3,duration_min,30,Too long
    """
    site.write("corrections.csv", corrections)
    log = """
        interruption_id,feeder,started_at,duration_h,kva_out,installed_kva,FMIK
        1,A,2023-03-20 10:00,2,100,1000,0.1
        2,A,ayer,3,100,1000,0.1
        3,A,2023-04-22 10:00,50,100,1000,0.1
    """
    site.run(log)
    assert site.rows("select started_at::varchar, duration_h from core.interruptions") == [
        ("2023-04-20 10:00:00", 2),
        ("2023-04-21 10:00:00", 3),
        ("2023-04-22 10:00:00", 0.5),
    ]


def test_ambatos_own_totals_differ_only_by_the_corrections(site, shared):
    site.write("logs/july.xls", (shared / "real/eeasa_adms_2021-07.xls").read_bytes())
    corrections = """
        interruption_id,field,value,reason
        INC 199280740,exclude,,Synthetic
        INC 199280688,kva_out,400,Synthetic
    """
    site.write("corrections.csv", corrections)
    result = site.run().result
    with speaking("en"):
        assert as_text(intake_lines(result)).count("differ only by") == 1
    outcomes = result.reconciliation.groupby("outcome")["covers"].agg(set).to_dict()
    assert "differs" not in outcomes
    assert outcomes["corrected"] == {"row", "feeder", "network"}
    # The utility's own 0.240144364242, less 1,148 and 4,095 of the network's 448,449 kVA.
    assert site.index("fmik", "network", "2021-07") == approx(0.240144364242 - 5243 / 448449)


def test_a_correction_follows_its_event_into_an_export_that_corrects_its_start(site):
    claim = {"id": "I1", "started_at": "2021-07-05 10:00", "field": "force_majeure", "value": 1}
    site.write("corrections.csv", [claim | {"reason": "Landslide"}])
    site.write("logs/a.csv", [event(start="2021-07-05 10:00", hours=2, interruption_id="I1")])
    site.write("logs/b.csv", [event(start="2021-07-05 10:30", hours=1, interruption_id="I1")])
    assert site.run().get("core.interruptions", "duration_h, is_regulated") == (1, False)
    assert site.get("audit.corrected_rows", "source_file") == "b.csv"
