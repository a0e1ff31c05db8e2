"""Logs made to add up to published tables give the published rates and verdicts.

CENTROSUR: Zaruma and Blacio (2012). ELEPCO: Chancusig and Culqui (2022).
"""

import math
from datetime import datetime, timedelta

from pytest import approx

from tests.helpers import event, history, read_csv


def as_printed(value, printed):
    return f"{value:.{len(printed.partition('.')[2])}f}"


def events_adding_up_to(feeder, year, fmik, ttik_h, installed_kva):
    count = math.ceil(fmik)
    return [
        event(feeder, datetime(year, 1 + number, 10), ttik_h / fmik, installed_kva * fmik / count)
        for number in range(count)
    ]


def test_centrosur_rates_repair_times_and_bounds(site, shared):
    cases = read_csv(shared / "cases" / "centrosur_failures_2005_2011.csv")
    log, start = [], datetime(2005, 2, 1)
    for case in cases:
        own = {"feeder": case["feeder"], "equipment_class": case["equipment_class"]}
        for _ in range(int(case["failures"])):
            start += timedelta(days=5)
            log.append(
                event(start=start, hours=float(case["outage_h"]) / int(case["failures"]), **own)
            )
        # None of these is a failure.
        log += [
            event(start=start, hours=9, origin="planned", **own),
            event(start=start, hours=9, origin="transmitter", **own),
            event(start=start, hours=3 / 60, **own),
        ]
    inventory = [
        {key: case[key] for key in ("feeder", "equipment_class", "quantity")} for case in cases
    ]
    site.run(log, equipment=inventory, settings=history("2005-01", "2011-04"))

    mismatches = {}
    for case in cases:
        key = case["feeder"], case["equipment_class"]
        assert site.rate("failures", *key) == int(case["failures"])
        for column in filter(case.get, ("rate_per_year", "rate_upper_bound", "mttr_h")):
            ours = as_printed(site.rate(column, *key), case[column])
            if ours != case[column]:
                mismatches[(*key, column)] = ours
        if case["failures"] == "0":
            assert site.rate("rate_per_year, rate_ci_low, mttr_h", *key) == (0, 0, None)
    # The study counts 76/12 years and we count 2,311 days, 0.1% less. It shows in one figure.
    assert mismatches == {("0521", "fuse_cutout", "rate_per_year"): "0.000633"}
    assert site.rate("rate_per_year", "0521", "fuse_cutout") == approx(4 / 999 / (2311 / 365.25))


def test_centrosur_verdicts_of_2011(site, shared):
    cases = [c for c in read_csv(shared / "cases" / "centrosur_feeders_2011.csv") if c["fmik"]]
    log = [
        row
        for c in cases
        for row in events_adding_up_to(
            c["feeder"], 2011, float(c["fmik"]), float(c["ttik"]), float(c["installed_kva"])
        )
    ]
    # No class is given: it must follow from kVA per km.
    feeders = [{key: c[key] for key in ("feeder", "installed_kva", "length_km")} for c in cases]
    site.run(log, feeders=feeders, settings=history("2011-01", "2011-12"))

    rows = site.rows(
        "select scope_id, metric, verdict, feeder_class, rule_set from marts.compliance "
        "where scope = 'feeder' and month = '2011-12-01' and period = 'year_to_date'"
    )
    words = {"Cumple": "pass", "No cumple": "breach", "Urbano": "urban", "Rural": "rural"}
    assert set(rows) == {
        (c["feeder"], metric, words[c[column]], words[c["type"]], "CONELEC 004/01")
        for c in cases
        for metric, column in (("fmik", "fmik_verdict"), ("ttik_h", "ttik_verdict"))
    }
    breaches = [feeder for feeder, _, verdict, *_ in rows if verdict == "breach"]
    assert (len(set(breaches)), len(breaches)) == (5, 6)
    assert site.get("marts.fines", "count(fine_usd)") == 0


def test_elepco_breaches_and_fine_of_2021(site, shared):
    cases = read_csv(shared / "cases" / "elepco_feeders_2021.csv")
    log = [
        row
        for c in cases
        for row in events_adding_up_to(
            c["feeder"], 2021, float(c["fmik"]), float(c["ttik_h"]), 5000
        )
    ]
    feeders = [
        {"feeder": c["feeder"], "feeder_class": c["feeder_class"], "installed_kva": 5000}
        for c in cases
    ]
    site.run(log, feeders=feeders, settings=history("2021-01", "2021-12"))

    breaches = site.rows(
        "select metric, count(*) from marts.compliance where verdict = 'breach' "
        "and month = '2021-12-01' and period = 'year_to_date' group by metric"
    )
    assert dict(breaches) == {"fmik": 8, "ttik_h": 5}
    assert site.get("marts.fines", "fine_usd", month="2021-12-01", period="year_to_date") == 104_000
    assert site.verdict("value, verdict", "01CV13B1S5", "2021-12") == (0, "pass")
