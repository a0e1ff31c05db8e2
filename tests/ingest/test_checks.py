"""audit.checks, against counts that were worked out from the rows below."""

from datetime import date, timedelta

import pandas as pd

from outagestats.ingest.logs.intake import take_in_logs
from tests.writers import to_xlsx

JULY = """
    feeder,started_at,ended_at,kva_out,installed_kva
    A,2021-07-01 10:00,2021-07-01 11:00,5,100
    A,2021-07-02 10:00,,5,
    A,2021-07-03 10:00,2021-07-03 09:00,500,100
    ,2021-07-04 10:00,2021-07-04 11:00,x,100
    A,2021-07-05 10:00,2021-07-25 11:00,200,100
    Total,,,710,
"""
AUGUST = """
    interruption_id,feeder,started_at,ended_at,duration_h,customers_out
    71,A,2021-08-01 10:00,2021-08-01 11:00,2,10
    85,A,2021-08-02 10:00,,1,-1
    93,A,2021-08-03 10:00,2021-08-03 11:00,,10
"""
# Rows tested and rows failed: in July, then in August.
EXPECTED = {
    ("missing", "feeder"): [(5, 1), (3, 0)],
    ("total", "feeder"): [(4, 0), (3, 0)],
    ("ends_before_start", "ended_at"): [(4, 1), (3, 0)],
    ("unreadable", "kva_out"): [(5, 1), (0, 0)],
    ("out_of_range", "kva_out"): [(4, 0), (0, 0)],
    ("out_of_range", "customers_out"): [(0, 0), (3, 1)],
    ("unreadable", "force_majeure"): [(0, 0), (0, 0)],
    # These make findings, and so leave out the rejected rows: two in July, and one in August.
    ("open", "ended_at"): [(3, 1), (2, 0)],
    ("very_long", "ended_at"): [(2, 1), (2, 0)],
    ("kva_above_installed", "kva_out"): [(2, 1), (0, 0)],
    ("duration_different", "duration"): [(0, 0), (1, 1)],
    ("durations_differ", "duration"): [(0, 0), (0, 0)],
    ("lookalike", "row"): [(3, 0), (0, 0)],
    ("same_id", "row"): [(0, 0), (2, 0)],
    ("long_overnight", "ended_at"): [(0, 0), (0, 0)],
    ("origin_unclear", "origin"): [(0, 0), (0, 0)],
    ("perhaps_cancelled", "status"): [(0, 0), (0, 0)],
    ("far_date", "started_at"): [(0, 0), (0, 0)],
}


def test_each_log_has_its_own_counts_while_it_is_in_force(site):
    site.write("logs/07.csv", JULY)
    site.write("logs/08.csv", AUGUST)
    site.run()
    counts = "select rows_tested, rows_failed from audit.checks where code = ? and field = ? "
    assert {key: site.rows(f"{counts} order by source_file", *key) for key in EXPECTED} == EXPECTED
    assert site.rows(
        "select source_file, code, field, rows_failed from audit.checks "
        "where is_rejecting and rows_failed > 0 order by all"
    ) == site.rows(
        "select source_file, code, field, count(*) from audit.rejections group by all order by all"
    )

    site.write("logs/08.csv", AUGUST.replace("-1", "1"))
    site.run()
    by_log = site.rows(f"{counts} order by source_file", "out_of_range", "customers_out")
    assert by_log == [(0, 0), (3, 0)]
    assert site.rows("select count(distinct load_id) from raw.checks") == [(3,)]


def test_a_workbooks_sheets_are_added_up(read):
    headings = ["feeder", "start_date", "start_time", "end_time", "kva_out", "status"]
    days = [str(date(2021, 7, 1) + timedelta(days)) for days in range(12)]
    july = [["A", day, "10:00", "11:00", 5, "done"] for day in days]
    august = [["A", "2021-08-01", "10:05", "10:00", 5, "postponed"]]
    log = read(to_xlsx({"07": [headings, *july], "08": [headings, *august], "09": [headings]}))
    checks = take_in_logs({1: (log.sheets, log.other_sheets)})["raw.checks"].set_index("code")
    expected = {
        "long_overnight": [13, 1],
        "perhaps_cancelled": [13, 1],
        # One row is too few to tell a far date, and a workbook has no delimiter to go wrong.
        "far_date": [12, 0],
        "extra_cells": [0, 0],
        "uneven": [0, 0],
    }
    counts = checks.loc[pd.Index(expected), ["rows_tested", "rows_failed"]]
    assert counts.to_numpy().tolist() == list(expected.values())
