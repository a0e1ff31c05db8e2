"""What has gone wrong for others who read such logs, each with its right result."""

from datetime import date, datetime, time, timedelta

import pytest
from pytest import approx

from outagestats import OutagestatsError
from tests.helpers import event
from tests.reading import PLAIN, pasted
from tests.writers import to_xlsx

HEADINGS = PLAIN[:-1].split(",")
SPAN = "2021-07-05 10:00,2021-07-05 11:00"


def test_an_end_at_or_past_midnight_is_on_the_next_day(read):
    log = read("""
        feeder,fecha,hora inicio,hora fin,kva_out
        A,2021-07-31,22:00,00:30,1
        A,2021-07-31,22:00,00:00,1
        A,2021-07-31,22:00,24:00,1
    """)
    assert log.column("ended_at") == [datetime(2021, 8, 1, 0, minute) for minute in (30, 0, 0)]


@pytest.mark.parametrize(("start", "minutes"), [("0.9166666667", 120), ("22", 180)])
def test_an_end_of_1_is_read_in_the_style_of_the_start(read, start, minutes):
    log = read(f"feeder,fecha,hora inicio,hora fin,kva_out\nA,2021-07-31,{start},1,1")
    assert log.events == [("A", "2021-07-31 22:00", minutes, 1)]


def test_a_night_of_over_twelve_hours_gets_a_finding(site):
    result = site.check("feeder,fecha,hora inicio,hora fin,kva_out\nA,2021-07-31,11:30,1:15,1")
    assert result.findings["code"].tolist() == ["long_overnight"]


def test_full_timestamps_with_the_end_before_the_start_are_rejected(site):
    result = site.check(f"{PLAIN}A,2021-07-05 22:00,2021-07-05 00:30,1\nB,{SPAN},1")
    assert result.rejections[["feeder", "code"]].to_numpy().tolist() == [["A", "ends_before_start"]]


def test_no_end_yet_counts_in_frequency_and_durations_say_so(site):
    rows = [event(hours=2), event(hours=None), event(hours=None) | {"ended_at": "En curso"}]
    site.run(rows, feeders="feeder,installed_kva\nA,1000")
    assert site.index("fmik, ttik_h, open_interruptions", "A", "2021-07") == approx((0.3, 0.2, 2))
    assert site.rows("select source_row from audit.findings where code = 'open'") == [(3,), (4,)]
    assert "duration figures leave them out" in site.assumptions["open_interruptions"]


def test_only_181_seconds_is_sustained_in_any_spelling(site):
    start = datetime(2021, 7, 5, 23, 58, 7)
    serial = (start - datetime(1899, 12, 30)) / timedelta(days=1)
    rows = [[*HEADINGS, "duration_h", "duration_min"]]
    for seconds in (179, 180, 181):
        span = timedelta(seconds=seconds)
        rows += [
            [f"F{seconds}", start, start + span, 1],
            [f"F{seconds}", serial, serial + seconds / 86_400, 2],
            [f"F{seconds}", start, None, 3, seconds / 3600],
            [f"F{seconds}", start, None, 4, None, seconds / 60],
            [f"F{seconds}", start, None, 5, span],
            [f"F{seconds}", start, (start + span).time(), 6],
        ]
    site.write_workbook("logs/log.xlsx", {"Julio": rows})
    site.run()
    counts = (
        "select feeder, is_sustained, count(*) from core.interruptions group by all order by all"
    )
    assert site.rows(counts) == [("F179", False, 6), ("F180", False, 6), ("F181", True, 6)]


def test_the_timestamps_win_over_a_stated_duration(site):
    result = site.check([event(hours=1, duration_h=2)])
    assert result.interruptions["duration_h"].tolist() == [1]
    assert result.findings["code"].tolist() == ["duration_different"]


@pytest.mark.parametrize(
    ("content", "start", "grounds"),
    [
        (PLAIN + "A,03/04/2021 10:00,,1\nA,25/04/2021 10:00,,1", "04-03", "the file's dates"),
        (PLAIN + "A,03/04/2021 10:00,,1\nA,03/25/2021 10:00,,1", "03-04", "the file's dates"),
        (PLAIN + "A,03/04/21 10:00,,1\nA,25/04/21 10:00,,1", "04-03", "the file's dates"),
        (PLAIN + "A,12/04/2021 23:00,13/04/2021 01:00,1", "04-12", "the file's dates"),
        (
            "feeder,start,end,horas,kva_out\nA,03/04/2021 23:00,04/04/2021 01:00,2,1",
            "04-03",
            "the stated durations",
        ),
        (
            "feeder,start,end,horas,kva_out\nA,03/04/2021 23:00,04/04/2021 01:00,722,1",
            "03-04",
            "the stated durations",
        ),
        (PLAIN + "A,03/04/2021 23:00,03/05/2021 01:00,1", "03-04", "the time from start to end"),
        (
            PLAIN + "A,03/04/2021 10:00,,1\nA,2021-03-20 10:00,,1",
            "03-04",
            "the months of the column's other rows",
        ),
        ("feeder,Inicio (mm/dd/aaaa),end,kva_out\nA,03/04/2021 10:00,,1", "03-04", "the heading"),
        (
            "Alimentador,Fecha de desconexión,Fecha de conexión,KVA desconectados,Falla origen\n"
            "A,03/04/2021 10:00,,1,T-P-IN",
            "04-03",
            "the layout",
        ),
        (
            to_xlsx(
                {
                    "Abril": [HEADINGS, ["A", "03/04/2021 10:00", None, 1]],
                    "Mayo": [HEADINGS, ["A", "25/05/2021 10:00", None, 1]],
                }
            ),
            "04-03",
            "the workbook's other sheets",
        ),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "workbook",
)
def test_the_order_of_day_and_month_is_settled_from_evidence(read, content, start, grounds):
    sheet = read(content).sheets[0]
    assert f"{sheet.rows['started_at'].iloc[0]:%Y-%m-%d}" == f"2021-{start}"
    assert str(sheet.decisions[0].grounds) == grounds


def test_each_column_may_have_its_own_order(read):
    log = read(
        PLAIN + "A,25/04/2021 10:00,04/25/2021 11:00,1\nA,03/04/2021 10:00,04/03/2021 11:00,1"
    )
    assert log.events[1] == ("A", "2021-04-03 10:00", 60, 1)


@pytest.mark.parametrize(
    "rows",
    [
        "A,03/04/2021 10:00,03/04/2021 11:00,1",
        "A,03/04/2021 10:00,,1\nA,13/04/2021 10:00,,1\nA,04/13/2021 10:00,,1",
        # One slip must not scatter a month's rows over the year.
        "".join(f"A,0{day}/04/2021 10:00,,1\n" for day in range(3, 9)) + "A,04/13/2021 10:00,,1",
    ],
)
def test_an_order_that_nothing_settles_names_the_setting(read, rows):
    with pytest.raises(OutagestatsError, match=r"row 2: '03/04/2021 10:00'.*2021-04-03") as refusal:
        read(PLAIN + rows)
    assert read(PLAIN + rows, pasted(refusal.value)).events[0][1] == "2021-04-03 10:00"


def test_a_two_digit_year_in_front_is_not_taken_for_a_day(read):
    rows = "A,21-07-05 10:00,,1\nA,21-07-15 10:00,,1"
    with pytest.raises(OutagestatsError, match="2005-07-21 or 2021-07-05"):
        read(PLAIN + rows)
    assert read(PLAIN + rows, date_order="ymd").events[0][1] == "2021-07-05 10:00"


def test_a_day_first_form_saved_month_first_is_not_read_by_its_layout(read):
    with pytest.raises(OutagestatsError, match="date_order"):
        read("""
            Alimentador,Fecha de desconexión,Fecha de conexión,KVA desconectados,Falla origen
            A,04/01/2011 10:00,,5,
            A,04/02/2011 10:00,,5,
        """)


def test_dates_that_excel_turned_round_are_noticed(read):
    starts = [datetime(2021, 5, 7, 10), datetime(2021, 9, 7, 10), "25/07/2021 10:00"]
    content = to_xlsx({"Julio": [HEADINGS, *(["A", start, None, 1] for start in starts)]})
    with pytest.raises(OutagestatsError, match="2021-07-05 if Excel swapped") as refusal:
        read(content)
    assert [start.day for start in read(content, pasted(refusal.value)).column("started_at")] == [
        5,
        9,
        25,
    ]
    assert read(content, swap_excel_dates=False).events[0][1] == "2021-05-07 10:00"


@pytest.mark.parametrize(
    ("rows", "kva", "grounds"),
    [
        ("1.013;;\nB;{};12,5;;", 1013, "the column's other rows"),
        ("1.013;;\nB;{};12.5;;", 1.013, "the column's other rows"),
        ("1,013;;\nB;{};12,5;;", 1.013, "the column's other rows"),
        ("1,013;;\nB;{};1,250,000;;", 1013, "the column's other rows"),
        ("1.013;7772,5;", 1013, "the file's other columns"),
        ("1,013;7772.5;", 1013, "the file's other columns"),
        ("1.013;;13,8", 1013, "the file's other columns"),
    ],
)
def test_the_decimal_mark_is_settled_from_evidence(read, rows, kva, grounds):
    rows = ("A;{};" + rows).replace("{}", SPAN.replace(",", ";"))
    log = read(f"feeder;start;end;kva_out;installed_kva;kV\n{rows}")
    assert (log.column("kva_out")[0], log.decisions["kva_out", "decimal mark"][1]) == (kva, grounds)


@pytest.mark.parametrize("rows", ["1.013;", "1,013;", "1.013;13.8", "1.013;\nB;{};1,5;\nC;{};1.5;"])
def test_never_a_silent_factor_of_a_thousand(read, rows):
    content = "feeder;start;end;kva_out;kV\n" + ("A;{};" + rows).replace(
        "{}", SPAN.replace(",", ";")
    )
    with pytest.raises(OutagestatsError, match=r"(?s)row 2.*1.013 or 1013.*decimal_mark"):
        read(content)
    assert {read(content, decimal_mark=mark).column("kva_out")[0] for mark in ".,"} == {1.013, 1013}


@pytest.mark.parametrize(
    ("heading", "cell", "end", "subject", "choice", "setting"),
    [
        ("Duración", "90", "11:30", "unit", "minutes", "columns.duration_h"),
        ("Minutos", "1:30", "11:30", "clock", "hh:mm", "duration_clock"),
        ("Horas", "1.500", "11:30", "decimal mark", ".", "decimal_mark"),
    ],
)
def test_a_duration_is_settled_by_the_rows_that_also_have_an_end(
    read, heading, cell, end, subject, choice, setting
):
    headings, row = f"feeder,start,end_time,{heading},kva_out", f"A,2021-07-05 10:00,{{}},{cell},1"
    log = read(f"{headings}\n{row.format('')}\n{row.format(end)}")
    assert log.column("duration_s") == [5400, 5400]
    assert [(key[1], value[0]) for key, value in log.decisions.items()] == [(subject, choice)]
    with pytest.raises(OutagestatsError, match=f"(?s)row 2.*could be.*{setting} = "):
        read(f"{headings}\n{row.format('')}")


@pytest.mark.parametrize(
    ("heading", "cell", "keys", "duration_s", "decided"),
    [
        ("Minutos", "1:30", {"duration_clock": "mm:ss"}, 90, ("clock", "mm:ss", "the settings")),
        ("Duración (mm:ss)", "1:30", {}, 90, ("clock", "mm:ss", "the heading")),
        ("Duración (días)", "2", {}, 172_800, ("unit", "days", "the heading")),
    ],
)
def test_a_duration_settled_by_its_heading_or_a_setting_is_recorded(
    read, heading, cell, keys, duration_s, decided
):
    log = read(f"feeder,start,{heading},kva_out\nA,2021-07-05 10:00,{cell},1", **keys)
    assert log.column("duration_s") == [duration_s]
    assert [(key[1], *value) for key, value in log.decisions.items()] == [decided]


@pytest.mark.parametrize(
    ("cell_s", "duration_s"), [(0.125, 0.125), (179.996, 179.996), (59.999, 60)]
)
def test_a_duration_cell_keeps_its_milliseconds(read, cell_s, duration_s):
    row = ["A", datetime(2021, 7, 5, 10), timedelta(seconds=cell_s), 1]
    log = read(to_xlsx({"Julio": [["feeder", "start", "duration", "kva_out"], row]}))
    assert log.column("duration_s") == [approx(duration_s, abs=1e-6)]


def test_a_duration_that_alone_tells_the_day_of_the_end_is_not_a_thousandth(read):
    log = read("feeder;start;end_time;minutos;kva_out\nA;2023-01-15 21:50;18:28;2.678;1")
    assert log.column("ended_at") == [datetime(2023, 1, 17, 18, 28)]


def test_excel_dates_serials_text_day_fractions_and_long_durations_together(read):
    rows = [
        ["feeder", "start_date", "start_time", "duration_h", "kva_out"],
        ["A", date(2021, 7, 5), time(18), timedelta(hours=26, minutes=10), 1],
        ["A", 44382, 0.75, "26:10:00", 1],
        ["A", "05/07/2021", "18:00", 26 + 1 / 6, 1],
        ["A", "2021-07-05", "0,75", "1 día 2:10", 1],
        ["A", "15/07/2021", "6 pm", "26 h 10 min", 1],
    ]
    log = read(to_xlsx({"Julio": rows}))
    assert log.events == [("A", f"2021-07-{day:02} 18:00", 1570, 1) for day in (5, 5, 5, 5, 15)]


def test_times_with_a_date_of_their_own(read):
    real = "feeder,fecha,hora,hora fin,kva_out\nA,2021-07-05,2021-07-05 10:00,2021-07-07 10:00,1"
    assert read(real).events == [("A", "2021-07-05 10:00", 2880, 1)]
    stand_in = real.replace("2021-07-05 ", "2021-08-01 ").replace("07-07 10", "08-01 11")
    assert read(stand_in).events == [("A", "2021-07-05 10:00", 60, 1)]


def test_offsets_from_utc(read):
    across_a_change = PLAIN + "A,2021-11-07T01:30:00-04:00,2021-11-07T01:15:00-05:00,1"
    assert read(across_a_change).events == [("A", "2021-11-07 01:30", 45, 1)]
    # 1627786800 is 03:00 UTC on the same day.
    in_utc = PLAIN + "A,2021-08-01T02:00:00Z,1627786800,1"
    with pytest.raises(OutagestatsError, match="is in UTC") as refusal:
        read(in_utc)
    for mark in ("Z", " UTC", " GMT", "+00:00"):
        log = read(in_utc.replace("Z", mark), pasted(refusal.value))
        assert log.events == [("A", "2021-07-31 21:00", 60, 1)]


def test_placeholders_are_missing_and_not_zero(site):
    marks = ["Unknown", "N/A", "-", "S/D", "#DIV/0!", "#¡DIV/0!", "n.d."]
    result = site.check([event(f"F{n}", customers_out=mark) for n, mark in enumerate(marks)])
    assert result.interruptions["customers_out"].isna().tolist() == [True] * len(marks)


def test_rows_alike_in_every_cell(site):
    with_id, without = event("A", interruption_id="1", crew="north"), event("B", crew="north")
    result = site.check([with_id, with_id, with_id | {"crew": "south"}, without, without])
    assert result.interruptions["feeder"].tolist() == ["A", "A", "B", "B"]
    assert result.findings[["source_row", "code"]].to_numpy().tolist() == [
        [3, "repeat"],
        [4, "same_id"],
        [6, "lookalike"],
    ]


def test_an_id_used_again_and_an_inserted_column(site):
    site.write("logs/a.csv", [event(interruption_id="7")])
    site.write(
        "logs/b.csv", [{"Zona": "Sur"} | event(start="2021-10-05 10:00", interruption_id="7")]
    )
    site.run(feeders="feeder,installed_kva\nA,1000")
    assert site.get("core.failures", "count(*)") == 2
    assert site.index("fmik", "A", "2021-07") == site.index("fmik", "A", "2021-10") == 0.1


def test_more_kva_out_than_installed_is_kept_with_a_finding(site):
    result = site.check([event(kva=120, installed_kva=100)])
    assert (result.rows.accepted, result.findings["code"].tolist()) == (1, ["kva_above_installed"])


def test_one_sheet_per_month_beside_a_summary(site):
    def month(number):
        return [
            HEADINGS,
            ["A", datetime(2021, number, 5, 10), datetime(2021, number, 5, 11), number],
        ]

    summary = [["Mes", "Alimentador", "FMIK", "TTIK"], [date(2021, 7, 1), "A", 0.1, 0.1]]
    sheets = {"Resumen": summary, "Julio": month(7), "Agosto": month(8), "Septiembre": [HEADINGS]}
    site.write_workbook("logs/2021.xlsx", sheets)
    site.run()
    stored = site.rows("select source_sheet, kva_out from core.interruptions")
    assert stored == [("Julio", 7), ("Agosto", 8)]
    assert "'Resumen' in 2021.xlsx" in site.assumptions["other_sheets"]
    assert site.assumptions["empty_logs"].endswith("in: 2021.xlsx (sheet 'Septiembre').")
