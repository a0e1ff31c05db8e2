"""A pass must hold whatever the rows that were left out turn out to be."""

import os
import random
from datetime import date, datetime, timedelta

import pytest
from pytest import approx

from tests.helpers import Site, event, first_page, history

YEAR = history("2021-01", "2021-12")
SIZES_KVA = {"A": 1000, "B": 2000, "C": 500, "D": 4000, "E": 1000, "F": 250}
SPOILERS = [
    {"kva_out": None},
    {"kva_out": None, "customers_out": None},
    {"kva_out": "3x25"},
    {"kva_out": -1},
    {"ended_at": None},
    {"ended_at": "9999-12-31 00:00"},
    {"ended_at": "mañana"},
    {"ended_at": "2020-01-01 08:00"},
    {"started_at": None},
    {"started_at": "2021-02-30 10:00", "ended_at": None},
    {"feeder": None},
    {"feeder": None, "kva_out": None},
    {"customers_out": "varios"},
]


def register(sizes_kva):
    return [
        {"feeder": feeder, "feeder_class": "high_density", "installed_kva": kva}
        for feeder, kva in sizes_kva.items()
    ]


def verdicts(site):
    rows = site.rows(
        "select scope_id, month, period, metric, verdict from marts.compliance "
        "where period != 'predicted_year'"
    )
    return {row[:-1]: row[-1] for row in rows}


@pytest.mark.parametrize("seed", range(int(os.environ.get("SPOILING_SEEDS", "3"))))
def test_spoiling_rows_never_turns_a_breach_into_a_pass(tmp_path, seed):
    draw = random.Random(seed)
    # About as much as the limits allow, over two years, so that a few rows decide each verdict.
    log = [
        event(
            feeder,
            datetime(2021, 1, 1) + timedelta(hours=draw.randrange(2 * 365 * 24)),
            hours=draw.choice([0.5, 1, 1.5, 4]),
            kva=size_kva * draw.choice([0.25, 0.5, 1, 1]),
            customers_out=10,
        )
        for feeder, size_kva in SIZES_KVA.items()
        for _ in range(20)
    ]
    inputs = {"feeders": register(SIZES_KVA), "settings": history("2021-01", "2022-12")}
    site = Site(tmp_path).run(log, **inputs)
    whole = verdicts(site)
    breaches = [key for key, verdict in whole.items() if verdict == "breach"]

    lost = 0
    for _ in range(3):
        spoiled = [row | draw.choice(SPOILERS) if draw.random() < 0.08 else row for row in log]
        now = verdicts(site.run(spoiled))
        assert [key for key in breaches if now[key] == "pass"] == []
        assert "pass" in now.values()
        lost += sum(now[key] == "open" for key in breaches)
    # The rows that were spoiled did decide some verdicts.
    assert lost > 0


@pytest.fixture(scope="module")
def year(module_site):
    """Each feeder has 6.5 of its 7 interruptions and 6.5 of its 10 hours, and one odd row."""
    odd_rows = {
        "no size": event(start="2021-03-20", kva=None, customers_out=5),
        "zero": event(start="2021-03-20", kva=0, customers_out=500),
        "only no size": event(kva=None, customers_out=5),
        "small and rejected": event(kva=100, customers_out="x"),
        "no date": event(kva=1000) | {"started_at": "ayer", "ended_at": None},
        "momentary": event(hours=0.01, kva="x"),
        "excused": event(kva="x", force_majeure=1),
        "not regulated": event(kva="x", origin="generator"),
        "no time": event(kva=1000) | {"ended_at": "2021-07-06", "started_at": "2021-07-05 23:00"},
        "mended elsewhere": event(kva="x"),
        "external": event(hours=0.01, origin="generator"),
    }
    log = [
        row | {"feeder": feeder}
        for feeder, odd_row in odd_rows.items()
        for row in (*(event(start=f"2021-03-{1 + n:02}", kva=500) for n in range(13)), odd_row)
    ]
    module_site.write("logs/mended.csv", [event("mended elsewhere", kva=100)])
    return module_site.run(log, feeders=register(dict.fromkeys(odd_rows, 1000)), settings=YEAR)


@pytest.mark.parametrize(
    ("feeder", "fmik", "ttik_h"),
    [
        ("no size", ("open", 7.5), ("pass", 7.5)),
        ("zero", ("open", 7.5), ("pass", 7.5)),
        ("small and rejected", ("pass", approx(6.6)), ("pass", approx(6.6))),
        ("momentary", ("pass", None), ("pass", None)),
        ("excused", ("pass", None), ("pass", None)),
        ("not regulated", ("pass", None), ("pass", None)),
        # It ends at some time of the next day, and not surely at its first minute.
        ("no time", ("breach", None), ("open", 31.5)),
        ("mended elsewhere", ("pass", None), ("pass", None)),
    ],
)
def test_only_a_row_that_could_break_the_limit_withholds_a_pass(year, feeder, fmik, ttik_h):
    for metric, expected in (("fmik", fmik), ("ttik_h", ttik_h)):
        assert year.verdict("verdict, value_at_worst", feeder, "2021-12", metric) == expected


def test_a_month_with_no_size_at_all_is_unknown_and_its_rows_are_named(year):
    assert year.verdict("value, verdict", "only no size", "2021-12", "ttik_h") == (None, "open")
    assert "only no size" in year.assumptions["unknown_values"]


def test_a_row_with_no_date_may_have_lasted_until_its_log_was_loaded(year):
    hours = 24 * ((date.today() - date(2021, 1, 1)).days + 1)
    columns = "verdict, is_judged, fine_usd, value_at_worst"
    assert year.verdict(columns, "no date", "2021-12", "ttik_h") == (
        "open",
        False,
        None,
        approx(6.5 + hours, abs=24),
    )


def test_a_row_with_no_feeder_may_be_any_feeders(site):
    log = [*(event("A", f"2021-03-{1 + n:02}", kva=500) for n in range(13)), event("", kva=600)]
    site.run(log, feeders=register({"A": 1000, "B": 1000}), settings=YEAR, reports=True)
    columns = "verdict, value_at_worst"
    assert site.verdict(columns, "A", "2021-12") == ("open", approx(7.1))
    assert site.verdict(columns, "B", "2021-12") == ("pass", approx(0.6))
    assert site.verdict(columns, "network", "2021-12") == ("pass", approx(3.55))
    assert site.get("marts.form_rows", "is_fmik_within_limit", scope_id="A") is None
    assert "FMIK of A is not judged" in first_page(site)

    # Correcting the row settles it, and that is a restatement.
    site.run([*log[:-1], event("B", kva=600)])
    restated = site.result.restatements.query("scope_id == 'A' and period == 'year_to_date'")
    assert restated[["old_verdict", "new_verdict"]].to_numpy().tolist() == [["open", "pass"]]


def test_a_log_whose_every_size_is_zero_passes_nothing(site):
    log = [event(start=f"2021-03-{1 + n:02}", kva=0) for n in range(8)]
    site.run(log, feeders=register({"A": 1000}), settings=YEAR)
    assert site.verdict("value, verdict", "A", "2021-12") == (0, "open")
    assert "Every kva_out is 0 in log.csv" in site.assumptions["zero_sizes"]


@pytest.mark.parametrize("december_days", [1, 8])
def test_a_december_that_is_missing_or_cut_short_does_not_make_a_year_whole(site, december_days):
    days = [date(2021, 1, 1) + timedelta(days=n) for n in range(334 + december_days)]
    site.run([event(start=f"{day}", kva=1) for day in days], feeders=register({"A": 1000}))
    assert site.verdict("months_observed, verdict, is_judged", "A", "2021-12") == (
        12,
        "open",
        False,
    )
    assert "2021-12" in site.assumptions["log_missing"]
    assert site.run(settings=YEAR).verdict("verdict", "A", "2021-12") == "pass"


def test_rows_under_a_misspelt_name_may_be_the_feeders_own(site):
    log = [event("Loma Alta", hours=6, kva=1000), event("Loma Atla", "2021-07-09", 6, kva=1000)]
    site.run(log, feeders=register({"Loma Alta": 1000, "Loma Baja": 1000}), settings=YEAR)
    assert site.verdict("verdict, value_at_worst", "Loma Alta", "2021-12", "ttik_h") == ("open", 12)
    assert site.verdict("verdict", "Loma Baja", "2021-12", "ttik_h") == "pass"
    # The registered feeder has rows of its own, so the form does not show it as faultless.
    assert site.result.aliases_to_add is None


def test_an_area_whose_log_stops_is_a_warning(site):
    days = [date(2021, 1, 1) + timedelta(days=n) for n in range(365)]
    log = [
        event(f, f"{day} 10:00", kva=10) for day in days for f in "AB" if f == "A" or day.month < 7
    ]
    site.run(log, feeders=register({"A": 1000, "B": 1000}))
    # 181 rows of a hundredth in half of the months.
    assert "them: B from 2021-07 (FMIK 3.62 and TTIK 3.62" in site.assumptions["silent_scopes"]
