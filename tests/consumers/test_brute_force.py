"""FIC and DIC against a clock that ticks through every minute. CONSUMER_SEEDS plays more logs."""

import os
import random
from collections import defaultdict
from datetime import date, datetime, timedelta

import numpy as np
import pytest
from pytest import approx

import outagestats
from tests.helpers import Site, history
from tests.network.plain import write_model

FIRST, MINUTE = datetime(2021, 1, 1), timedelta(minutes=1)
MONTHS = [date(2021 + number // 12, number % 12 + 1, 1) for number in range(15)]
CLOCK_MINUTES = 500 * 24 * 60
MOVING_DAY = datetime(2021, 7, 1)
SETTINGS = history("2021-01", "2022-03") + (
    "[compliance.consumer_limits]\n"
    "medium = { fic = 22, dic_h = 70 }\nlow = { fic = 26, dic_h = 90 }\n"
)


def random_world(rng):
    """Feeders A and B are trees of eight lines with four transformers. C has no model."""
    parents, sections, loads, consumers = {}, [], [], []
    for feeder in "AB":
        for number in range(12):
            name = f"{feeder}-{'S' if number < 8 else 'T'}{number}"
            parents[name] = f"{feeder}-S{rng.randrange(min(number, 8))}" if number else "source"
            kind = "overhead_line" if number < 8 else "transformer"
            ends = {"from_node": parents[name], "to_node": name, "equipment_class": kind}
            sections.append({"section": name, "feeder": feeder, **ends, "length_km": 1})
            if number >= 8:
                loads.append({"load": f"L{name}", "node": name, "customers": number, "kva": 50})
    for feeder in "ABC":
        for number in range(7):
            transformer = f"{feeder}-T{rng.randrange(8, 12)}"
            places = [{"transformer": transformer}, {}]
            places += [{"load": f"L{transformer}"}] * 2 * (feeder != "C")
            who = {"consumer": f"{feeder}{number}", "feeder": feeder}
            level = rng.choice(["medium", "low"])
            consumers.append({**who, "voltage_level": level, **rng.choice(places)})
    # One consumer is new in mid-March, and one moves to another feeder.
    consumers[0]["valid_from"] = datetime(2021, 3, 15)
    moved = {"feeder": "B", "transformer": "B-T8", "load": None, "valid_from": MOVING_DAY}
    consumers.append(consumers[1] | moved)
    return parents, {"sections": sections, "loads": loads}, consumers


def random_log(rng, consumers):
    rows = []
    for incident in range(150):
        feeder = rng.choice("ABC")
        # Close to a month's end, so that they overlap each other and run into the next month.
        start = datetime.combine(rng.choice(MONTHS[1:]), datetime.min.time())
        start += rng.randrange(-600, 400) * MINUTE
        for _ in range(rng.choice([1, 1, 2, 3])):
            end = start + rng.choice([2, 2, 3, 4, 30, 60, 200, 700]) * MINUTE
            row = {"interruption_id": incident, "feeder": feeder, "started_at": start}
            row |= {"ended_at": end, "kva_out": len(rows) + 1, "installed_kva": 5000}
            row["origin"] = rng.choice(["unplanned"] * 5 + ["planned", "generator"])
            row["force_majeure"] = int(rng.random() < 0.1)
            listed = rng.sample(consumers[2:], rng.randint(1, 3))
            evidence = {
                "consumers": rng.choice(";,|").join(c["consumer"] for c in listed),
                "asset": f"{feeder}-{rng.choice(['T8', 'T9', 'T10', 'T11', 'S3'])}",
                "device": f"{feeder}-S{rng.randrange(8)}",
                "extent": "whole_feeder",
            }
            rows.append(row | {name: cell for name, cell in evidence.items() if rng.random() < 0.3})
            start = rng.choice([start, end, end, end + MINUTE])
    return rows


def reaches(row, who, parents, consumers):
    """True, False, or None where nothing tells. `who` is the consumer as it was on that day."""
    if "consumers" in row:
        return who["consumer"] in row["consumers"].replace("|", ",").replace(";", ",").split(",")
    if row["feeder"] != who["feeder"]:
        return False
    transformer = who.get("transformer") or (who.get("load") or "")[1:]
    above, section = set(), transformer
    while section in parents:
        above.add(section)
        section = parents[section]
    asset, device = row.get("asset", ""), row.get("device")
    if (transformer and asset == transformer) or device in above:
        return True
    is_a_consumers = asset in {c.get("transformer") for c in consumers}
    is_a_transformer = "T" in asset and (is_a_consumers or asset in parents)
    is_large = who["voltage_level"] != "low"
    on_it = {c["voltage_level"] for c in consumers if c.get("transformer") == asset}
    is_elsewhere = transformer or (is_large and "low" in on_it)
    if above if device in parents else is_a_transformer and is_elsewhere:
        return False
    is_head = device in parents and device.endswith("S0")
    if "extent" in row or is_head:
        return True
    return False if is_large and is_a_consumers and device not in parents else None


def minutes_off(rows):
    """Each sustained interruption's month and hours."""
    is_off = np.zeros(CLOCK_MINUTES + 1, dtype=bool)
    for row in rows:
        is_off[(row["started_at"] - FIRST) // MINUTE : (row["ended_at"] - FIRST) // MINUTE] = True
    flips = np.flatnonzero(np.diff(is_off, prepend=False)).tolist()
    return [
        ((FIRST + went * MINUTE).date().replace(day=1), (came - went) / 60)
        for went, came in zip(flips[::2], flips[1::2], strict=True)
        if came - went > 3
    ]


def in_period(day, month, period):
    back = (month.year - day.year) * 12 + month.month - day.month
    return 0 <= back < {"month": 1, "year_to_date": month.month, "rolling_year": 12}[period]


@pytest.fixture(scope="module", params=range(int(os.environ.get("CONSUMER_SEEDS", 2))))
def played(request, tmp_path_factory):
    """The site, and for each consumer the rows that reached it and those that may have."""
    rng, site = random.Random(request.param), Site(tmp_path_factory.mktemp("consumers"))
    parents, model, consumers = random_world(rng)
    log = random_log(rng, consumers)
    write_model(site.root / "network", model)
    site.write("consumers.csv", consumers)
    site.run(log, settings=SETTINGS)
    assert site.result.rows.accepted == len(log)

    outcomes = defaultdict(lambda: {True: [], None: [], False: []})
    for row in log:
        if row["origin"] != "generator" and not row["force_majeure"]:
            then = {
                c["consumer"]: c
                for c in consumers
                if c.get("valid_from", FIRST) <= row["started_at"]
            }
            for name, who in then.items():
                outcomes[name][reaches(row, who, parents, consumers)].append(row)
    return site, outcomes


def test_every_figure_equals_the_clocks(played):
    site, outcomes = played
    spells = {name: minutes_off(rows[True]) for name, rows in outcomes.items()}
    ours = site.rows(
        "select consumer, month, period, fic, dic_h, longest_h, interruptions_not_attributed "
        "from marts.consumer_indices"
    )
    # The new consumer has no January or February.
    assert len(ours) == (21 * 15 - 2) * 3
    for name, month, period, *figures in ours:
        hours = [h for began, h in spells[name] if in_period(began, month, period)]
        unknown = [r for r in outcomes[name][None] if in_period(r["started_at"], month, period)]
        unknown = [r for r in unknown if r["ended_at"] - r["started_at"] > 3 * MINUTE]
        expected = [len(hours), sum(hours), max(hours, default=0), len(unknown)]
        assert figures == approx(expected), (name, month, period)


def test_every_way_of_attribution_is_played(played):
    ways = {
        way for (way,) in played[0].rows("select distinct evidence from core.supply_point_rows")
    }
    assert ways == {"list", "asset", "device", "whole_feeder", "not_attributed", "disputed"}


def test_no_choice_of_the_rows_in_doubt_is_worse_than_the_worst_case(played):
    site, outcomes = played
    verdicts = defaultdict(list)
    for name, *row in site.rows(
        "select consumer, month, period, metric, value, value_at_worst, limit_value, verdict "
        "from marts.consumer_compliance"
    ):
        verdicts[name].append(row)
    for name, rows in outcomes.items():
        rng = random.Random(name)
        choices = [rows[None], *([r for r in rows[None] if rng.random() < 0.7] for _ in range(3))]
        for chosen in choices:
            spells = minutes_off(rows[True] + chosen)
            for month, period, metric, value, worst, limit, verdict in verdicts[name]:
                hours = [h for began, h in spells if in_period(began, month, period)]
                possible = len(hours) if metric == "fic" else sum(hours)
                assert possible <= worst + 1e-9, (name, month, period, metric)
                assert (verdict == "breach") == (value > limit)
                assert verdict != "pass" or possible <= limit


def test_explain_adds_up_to_the_same(played):
    site, outcomes = played
    for name in ("A0", "A1", "C2"):
        rows = outagestats.explain(site.root, name, period="rolling_year").interruptions
        hours = [h for began, h in minutes_off(outcomes[name][True]) if began >= MONTHS[3]]
        assert (rows["fic"].sum(), rows["dic_h"].sum()) == approx((len(hours), sum(hours)))
