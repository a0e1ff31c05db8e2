"""Which rows load, which are rejected, and which get a finding."""

import pandas as pd
import pytest
from pytest import approx

from outagestats import OutagestatsError
from outagestats.ingest.expectations import Rule, find_violations
from outagestats.ingest.logs import intake
from outagestats.ingest.rules import must_be_given
from outagestats.language.messages import Message
from tests.helpers import event

BAD_CELLS = [
    ("feeder", "", "missing"),
    ("feeder", "S/D", "missing"),
    ("started_at", "2021-02-30 10:00", "missing"),
    ("ended_at", "ayer", "unreadable"),
    ("ended_at", "2021-07-05 09:59", "ends_before_start"),
    ("started_at", "1921-07-05 10:00", "out_of_range"),
    ("kva_out", "3x25", "unreadable"),
    ("kva_out", "-5", "out_of_range"),
    ("kva_out", "#DIV/0!", "missing"),
    ("installed_kva", "0", "out_of_range"),
    ("customers_out", "2.5", "unreadable"),
    ("force_majeure", "quizá", "unreadable"),
]


def test_each_bad_cell_is_rejected_by_file_row_field_and_value(site):
    bad_rows = [event(f"F{n}") | {field: found} for n, (field, found, _) in enumerate(BAD_CELLS)]
    site.run([event("Good"), *bad_rows])
    rejections = site.rows(
        "select source_file, source_row, field, found, code from audit.rejections"
    )
    assert rejections == [
        ("log.csv", row, field, found or None, code)
        for row, (field, found, code) in enumerate(BAD_CELLS, start=3)
    ]
    assert site.rows("select feeder from core.interruptions") == [("Good",)]
    assert site.get("audit.findings", "count(*)") == 0


def test_more_bad_rows_than_great_expectations_lists_by_default(site):
    result = site.check([event(f"F{n}", kva=-1 if n % 2 else 1) for n in range(600)])
    assert (result.rows.accepted, result.rows.rejected) == (300, 300)


def test_a_row_with_two_problems_is_one_rejected_row(site):
    result = site.check([event(), event("", kva="x")])
    assert (result.rows.rejected, len(result.rejections)) == (1, 2)


def test_an_unquoted_comma_cannot_shift_values_silently(site):
    result = site.check("feeder,started_at,duration_h,kva_out\nA,2021-07-05 10:00,1,5,250")
    assert result.rejections["code"].tolist() == ["extra_cells"]


def test_a_note_is_skipped_but_a_row_in_one_cell_is_rejected(site):
    result = site.check("""
        feeder,started_at,ended_at,kva_out
        A,2021-07-05 10:00,2021-07-05 11:00,5
        feeder,started_at,ended_at,kva_out
        B;2021-07-05 10:00;2021-07-05 11:00;5
        Generado el 01/08/2021 a las 10:00
    """)
    assert result.skipped_rows["reason"].tolist() == ["headings repeated", "note"]
    assert set(result.rejections["source_row"]) == {4}


def test_strict_refuses_the_run(site):
    with pytest.raises(OutagestatsError, match=r"log\.csv, row 3: kva_out is not a number"):
        site.run([event(), event(kva="x")], strict=True)
    assert not site.warehouse.exists()


def test_a_run_with_no_usable_row_is_refused(site):
    with pytest.raises(OutagestatsError, match="no usable interruption"):
        site.run([event(kva="x")])


def test_the_suite_decides_which_rows_load(site, monkeypatch):
    only_b = {"column": "feeder", "value_set": ["B"]}
    rules = [
        Rule("test", "feeder", Message("feeder must be B"), "ExpectColumnValuesToBeInSet", only_b)
    ]
    monkeypatch.setattr(intake, "log_rules", lambda now: rules)
    result = site.check([event("A"), event("B", kva=-1)])
    assert result.interruptions["feeder"].tolist() == ["B"]


@pytest.mark.parametrize(
    "rule",
    [
        must_be_given("absent", Message("is missing")),
        Rule(
            "range",
            "text",
            Message(""),
            "ExpectColumnValuesToBeBetween",
            {"column": "text", "min_value": 0},
        ),
    ],
)
def test_an_expectation_that_could_not_run_is_a_failure(rule):
    with pytest.raises(OutagestatsError, match="could not run"):
        find_violations(pd.DataFrame({"text": ["a"]}), [rule], "log.csv")


def test_suspect_rows_load_with_a_finding(site):
    log = [
        event("open", hours=None),
        event("duration_different", duration_h=2),
        event("kva_above_installed", installed_kva=50),
        event("customers_above_served", customers_out=9, customers_served=5),
        event("very_long", hours=200),
        event("in_the_future", start="2099-01-01 10:00"),
        event("start_without_time") | {"started_at": "2021-07-05"},
        *[event("lookalike")] * 2,
    ]
    result = site.check(log)
    findings = result.findings[result.findings["code"] != "no_customers_out"]
    assert findings["code"].tolist() == findings["feeder"].tolist()
    assert (len(findings), result.rows.accepted) == (8, 9)
    assert result.interruptions["duration_h"][1] == 1


def test_ends_from_times_and_durations(site):
    result = site.check("""
        feeder,start_date,start_time,end_date,end_time,duration_h,kva_out
        A,2021-07-05,22:00,,00:30,,1
        B,2021-07-05,22:00,2021-07-05,00:00,,1
        C,2021-07-05,22:00,2021-07-05,24:00,,1
        D,2021-07-05,22:00,,,26:10:00,1
        E,2021-07-05,22:00,,23:00,25,1
        F,2021-07-05,22:00,2021-07-05,21:00,,1
        G,2021-07-05,,2021-07-05,21:00,,1
    """)
    assert result.interruptions["duration_h"].tolist() == approx([2.5, 2, 2, 26 + 1 / 6, 25])
    assert result.rejections["field"].tolist() == ["ended_at", "started_at"]


def test_a_stated_figure_that_differs_is_reported(site):
    result = site.check("""
        feeder,started_at,duration_h,kva_out,installed_kva,FMIK
        A,2021-07-05 10:00,1,100,3000,0.0333
        B,2021-07-05 10:00,1,100,3000,0.0334
        Total,,,250,,
    """)
    columns = ["source_row", "metric", "outcome"]
    assert result.reconciliation[columns].to_numpy().tolist() == [
        [2, "fmik", "agrees"],
        [3, "fmik", "differs"],
        [4, "kva_out", "differs"],
    ]
    assert result.reconciliation["difference"][2] == -50


def test_what_may_mislead_is_a_warning_of_the_run(site):
    log = [
        event("0321", f"2021-0{month}-{day} 10:00") for month in (1, 2, 3) for day in range(10, 28)
    ]
    log += [
        event("0321", f"2021-0{month}-{day} 15:00") for month in (1, 2, 3) for day in range(10, 28)
    ]
    # A mistyped month, a look-alike name, a bad row, and a figure of the utility's own.
    site.run(
        [
            *log,
            event("03-21", "2021-04-10", hours=300, installed_kva=1000, FMIK=0.2),
            event(kva="x"),
        ]
    )
    warnings = dict(site.rows("select code, message from audit.assumptions where is_warning"))
    assert "2021-04" in warnings["thin_months"]
    assert "03-21 and 0321" in warnings["similar_feeders"]
    assert "lasts over a week" in warnings["doubtful_rows"]
    assert {"rejected_rows", "figures_differ", "no_feeder_kva"} < set(warnings)
