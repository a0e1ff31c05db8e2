"""Verdicts and fines for consumers, on logs that can be added up by hand."""

import re

import pytest
from pytest import approx

import outagestats
from outagestats import OutagestatsError
from outagestats.cli.run_screen import run_screen
from outagestats.cli.terminal import as_text
from outagestats.common.assets import REFERENCE_DIR
from outagestats.language import speaking
from tests.helpers import Site, event, first_page, history, read_csv
from tests.network.plain import write_model
from tests.reporting.read_back import pdf_text, sheets

YEAR = history("2021-01", "2021-12")
LIMITS = "[compliance.consumer_limits]\nmedium = { fic = 8, dic_h = 12 }\n"
ENGLISH = '[reports]\nlanguage = "en"\n'
DECEMBER = {"month": "2021-12-01", "period": "year_to_date"}


def feeders(names):
    return [{"feeder": name, "installed_kva": 1000, "feeder_class": "urban"} for name in names]


def consumer(id_, feeder="A", level="medium", **others):
    return {"consumer": id_, "feeder": feeder, "voltage_level": level, **others}


def screen_of(site):
    with speaking("en"):
        return " ".join(as_text(run_screen(site.result)).split())


def verdict(site, name, metric, columns="value, verdict"):
    return site.get("marts.consumer_compliance", columns, consumer=name, metric=metric, **DECEMBER)


@pytest.fixture(scope="module")
def elepco(tmp_path_factory):
    """A synthetic 2021 with the counts of Chancusig and Culqui (2022).

    Of 58 consumers, 8 are over FIC and 6 over DIC. Feeders break 13 limits, and the network none.
    """
    site = Site(tmp_path_factory.mktemp("elepco"))
    log = [event(f"F{n}", "2021-02-01 00:00", hours=11, kva=1000) for n in range(13)]
    for day in range(1, 10):
        listed = ";".join(f"MV{n}" for n in range(8))
        log.append(event("F20", f"2021-03-0{day} 10:00", hours=0.5, kva=10, consumers=listed))
    log += [
        event("F20", f"2021-04-0{n - 4} 10:00", 13, 10, consumers=f"MV{n}") for n in range(5, 11)
    ]
    log.append(event("F20", "2021-05-01 10:00", kva=10, consumers="Hacienda Zuleta"))
    log.append(event("F19", "2021-05-02 10:00", 3, 900, asset="MOLINOS SUR", location="Zuleta"))
    cell = {"feeder": "F19", "started_at": "2021-05-02 10:00", "reason": "Privacy"}
    changes = [{"field": "location", "value": "Km 3"}, {"field": "asset", "old_value": "x"}]
    site.write("corrections.csv", [cell | change for change in changes])
    site.write(
        "consumers.csv",
        [consumer(f"MV{n}", "F20", name=f"Molinos {n or 'Sur'}") for n in range(58)],
    )
    names = [f"F{n}" for n in range(21)]
    return site.run(log, feeders=feeders(names), settings=YEAR + LIMITS + ENGLISH, reports=True)


def test_elepcos_counts_give_its_fine(elepco):
    columns = "indicators_in_breach, consumer_indicators_in_breach, consumers_in_breach, "
    columns += "fine_usd, consumer_fine_usd, total_fine_usd, fine_leaves_out"
    expected = (13, 14, 11, 104_000, 112_000, 216_000, None)
    assert elepco.get("marts.fines", columns, **DECEMBER) == expected
    assert elepco.get("marts.consumer_compliance", "sum(fine_usd)", **DECEMBER) == 112_000
    for text in (first_page(elepco), screen_of(elepco)):
        assert "USD 216,000" in text
        assert "USD 112,000 is for consumers" in text
        assert "leaves out the fines" not in text
    assert "No: 27 indicators are over" in first_page(elepco)
    assert "Consumers: 11 of 58 are over a limit" in first_page(elepco)


def test_names_are_in_the_workbook_and_in_nothing_that_is_mailed(elepco):
    page = elepco.report("tablero").read_text(encoding="utf-8")
    exports = " ".join(p.read_text("utf-8") for p in elepco.root.glob("reports/*/consumer_*.csv"))
    for text in (page, pdf_text(elepco.report("informe")), exports):
        assert "MV5" in text
        assert not re.search("(?i)Molinos|Zuleta", text)
    rows = list(sheets(elepco.report("analisis"))["Consumers"].values)
    assert len(rows) == 1 + 58
    assert rows[1][:12] == (
        *("MV5", "Molinos 5", "F20", "medium", 10, 8, "breach", 17.5, 12, "breach", 1, 16_000),
    )


def test_a_correction_restates_a_filed_consumer_with_its_reason(elepco, tmp_path, command):
    site = elepco.copy_to(tmp_path)
    outagestats.close(site.root, "2021-12")
    cells = {"feeder": "F20", "started_at": "2021-04-06 10:00", "field": "consumidores"}
    earlier = read_csv(site.root / "corrections.csv")
    site.write("corrections.csv", [*earlier, cells | {"value": "mv 11", "reason": "Wrong meter"}])
    site.run()
    changes = site.rows(
        "select scope, scope_id, old_value, new_value, old_verdict, new_verdict, old_fine_usd, "
        "grounds from audit.changes_since_filing where metric = 'dic_h' and period = 'year_to_date'"
    )
    assert changes == [
        ("consumer", "MV10", 13, 0, "breach", "pass", 8000, "correction: Wrong meter"),
        ("consumer", "MV11", 0, 13, "pass", "breach", 0, "correction: Wrong meter"),
    ]
    assert "corrections_sway_consumers" in site.assumptions
    _, screen, _ = command("explain", site.root, "MV11")
    assert "DIC h from 0.0000 pass to 13.0000 breach" in " ".join(screen.split())

    # Without limits, only the breaches are restated, and not every verdict that goes.
    restated = site.run(settings=YEAR + ENGLISH).result.restatements
    assert len(restated[restated["period"] == "year_to_date"]) == 14
    assert set(restated["grounds"]) == {f"limit went from {n} to none" for n in (8, 12)}
    assert verdict(site, "MV11", "dic_h", "value, verdict, fine_usd") == (13, "limit_needed", None)
    columns = "consumer_fine_usd, total_fine_usd, fine_leaves_out"
    assert site.get("marts.fines", columns, **DECEMBER) == (None, 104_000, "no_limits")


def test_with_no_consumers_every_estimate_says_that_it_leaves_them_out(site):
    site.run([event(hours=20, kva=1000)], feeders=feeders("A"), settings=ENGLISH, reports=True)
    fines = list(sheets(site.report("analisis"))["Fines"].values)
    texts = [
        first_page(site),
        site.report("tablero").read_text(encoding="utf-8"),
        *map(str, fines[1:]),
    ]
    texts += [screen_of(site), site.assumptions["consumers_left_out"]]
    assert all("leaves out the fines for consumers" in text for text in texts)


@pytest.fixture(scope="module")
def doubts(tmp_path_factory):
    """Each feeder has one consumer, who is listed as off for 11 h. The limit is 12."""
    site, names = Site(tmp_path_factory.mktemp("doubts")), "ABCDEFGHIJKL"
    log = [event(name, "2021-03-01 00:00", hours=11, consumers=f"c{name}") for name in names]
    log += [
        event("A", "2021-06-01 00:00", hours=1),
        event("B", "2021-06-01 00:00", hours=1.5),
        event("C", "2021-03-01 02:00", hours=9.5),
        event("D", "2021-06-01 00:00", hours=None, consumers="cD"),
        event("E", "2021-06-01 00:00", hours=2, kva="3x25"),
        event("F", "2021-06-01 00:00", hours=2, extent="Cabecera", consumers="cA0"),
        event("G", "2021-06-02 00:00", hours=2, consumers="cA0; cGG"),
        event("H", "2021-06-01 00:00", hours=2, kva=1000),
        event("I", "2021-06-01 00:00", hours=2, kva=200, asset="T1", device="R9"),
        event("I", "2021-07-01 00:00", hours=3, kva=50, asset="T1", device="F1"),
        event("J", "2021-03-01 11:00", hours=1 / 30, consumers="cJ"),
        event("J", "2021-03-01 11:02", hours=59 / 60, consumers="cJ"),
        event("J", "2021-04-01 11:00", hours=1 / 30, consumers="cJ"),
        event("Z", "2021-06-01 00:00", hours=2, kva="3x25", consumers="ck"),
        event("L", "2021-06-01 00:00", hours=2, asset="T1"),
    ]
    others = [
        consumer("cA0", level="Alta tensión"),
        consumer("lost", "AA"),
        consumer("home", "H", "BT"),
    ]
    others += [consumer(f"on{name}", name, "high", transformer="T1") for name in "IL"]
    others.append(consumer("slip", "L", "low", transformer="T-1", valid_from="2021-09-01"))
    own = [consumer(f"c{name}", name, transformer="T2" * (name == "I")) for name in names]
    site.write("consumers.csv", own + others)
    rules = (REFERENCE_DIR / "rule_sets/arcernnr_002_20.toml").read_text(encoding="utf-8")
    own = "\n[consumer_limits]\nmedio = { fic = 8, dic_h = 1 }\nalto = { fic = 1 }\n"
    site.write("reference/rule_sets/ours.toml", (rules + own).encode())
    settings = YEAR + "[compliance.consumer_limits]\nmedium = { dic_h = 12 }\n"
    return site.run(log, feeders=feeders(names), settings=settings)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        pytest.param("cA", (11, 12, "pass"), id="it would pass with the unattributed row too"),
        pytest.param("cB", (11, 12.5, "open"), id="it would not"),
        pytest.param("cC", (11, 11.5, "pass"), id="the row mostly overlaps its own"),
        pytest.param("cE", (11, 13, "open"), id="a rejected row"),
        pytest.param("cF", (11, 13, "open"), id="a whole feeder, whose list leaves it out"),
        pytest.param("cG", (11, 13, "open"), id="a list with a mistyped id"),
        pytest.param("cH", (13, 13, "breach"), id="all the feeder's kVA was out"),
        pytest.param("cI", (11, 13, "open"), id="a transformer, but much more was out"),
        pytest.param("cJ", approx((12 + 1 / 60, 12 + 1 / 60, "breach")), id="a short stage"),
        pytest.param("cK", (11, 13, "open"), id="a rejected row of another feeder lists it"),
        pytest.param("cL", (11, 13, "open"), id="it may share another's transformer"),
        pytest.param("lost", (None, None, "open"), id="nothing names its feeder"),
        pytest.param("home", (2, None, "limit_needed"), id="low voltage has no limit"),
    ],
)
def test_a_pass_must_hold_with_the_rows_in_doubt(doubts, name, expected):
    assert verdict(doubts, name, "dic_h", "value, value_at_worst, verdict") == expected


def test_an_open_row_counts_once_and_withholds_the_pass_on_hours(doubts):
    assert verdict(doubts, "cD", "fic") == (2, "pass")
    assert verdict(doubts, "cJ", "fic") == (1, "pass")
    assert verdict(doubts, "cD", "dic_h", "value, verdict, fine_usd") == (11, "open", None)


def test_a_limit_in_the_settings_beats_the_rule_sets_and_leaves_its_others(doubts):
    assert [verdict(doubts, "cA", metric, "limit_value") for metric in ("fic", "dic_h")] == [8, 12]
    assert [verdict(doubts, "cA0", metric) for metric in ("fic", "dic_h")] == [
        (2, "breach"),
        (4, "limit_needed"),
    ]
    columns = "consumer_fine_usd, consumer_indicators_not_judged, fine_leaves_out"
    assert doubts.get("marts.fines", columns, **DECEMBER) == (4 * 8000, 10, "some_limits")
    assert {"consumers_not_judged", "unknown_ids"} <= doubts.assumptions.keys()


def test_an_id_that_matches_nothing_is_a_finding_with_the_nearest(doubts):
    findings = doubts.rows(
        "select code, source_file, source_row, found, regexp_extract(reason, 'nearest is (.*)', 1) "
        "from audit.findings where code like 'unknown%' or code like 'narrower%' order by all"
    )
    assert findings == [
        ("narrower_than_extent", "log.csv", 19, None, ""),
        ("narrower_than_extent", "log.csv", 22, None, ""),
        ("unknown_consumer", "log.csv", 20, "cGG", "'cG'"),
        ("unknown_feeder", "consumers.csv", 15, "AA", "'A'"),
        ("unknown_transformer", "consumers.csv", 19, "T-1", "'T1'"),
    ]


def test_bad_rows_of_the_list_are_refused_by_file_and_row(site):
    rows = [consumer("C1"), consumer("c 1"), consumer("C3", level="13.8"), consumer("C4", "")]
    rows += [consumer("1,7E+12"), consumer("C6", valid_from="soon"), consumer("C7;C8")]
    site.write("consumers.csv", rows)
    with pytest.raises(OutagestatsError) as refusal:
        site.run([event()])
    assert refusal.value.place == "consumers.csv"
    expected = [
        "two rows",
        "two rows",
        "high, medium, low",
        "missing",
        "rounded",
        "date",
        "separates",
    ]
    lines = refusal.value.cause.splitlines()[1:]
    assert [line.split(":")[0].strip() for line in lines] == [f"row {n}" for n in range(2, 9)]
    assert all(words in line for words, line in zip(expected, lines, strict=True))


@pytest.fixture(scope="module")
def modelled(tmp_path_factory):
    """A trunk of 0.2 faults a year feeds L1; a fused lateral of 0.5 feeds L2. Repairs take 5 h."""
    site, line = Site(tmp_path_factory.mktemp("modelled")), {"feeder": "A", "repair_h": 5}
    sections = [
        {
            "section": "S1",
            "from_node": 0,
            "to_node": 1,
            "failures_per_year": 0.2,
            "device": "breaker",
        },
        {"section": "S2", "from_node": 1, "to_node": 2, "failures_per_year": 0.5, "device": "fuse"},
        {"section": "S3", "from_node": 1, "to_node": 3, "failures_per_year": 0, "device": "fuse"},
    ]
    sizes = {1: 50, 2: 30, 3: 20}
    loads = [{"load": f"L{n}", "node": n, "customers": size, "kva": 9} for n, size in sizes.items()]
    write_model(site.root / "network", {"sections": [line | s for s in sections], "loads": loads})
    log = [event("A", f"2021-03-0{day} 10:00", device="s2") for day in range(1, 5)]
    log.append(event("A", "2021-04-01 10:00", hours=4, device="S3"))
    log.append(event("A", "2020-12-01 10:00", device="S22"))
    listed = [consumer("C1", load="L1"), consumer("C2", load="l2"), consumer("C9", load="L11")]
    site.write("consumers.csv", listed)
    return site.run(log, feeders=feeders("A"), settings=history("2020-12", "2021-11"))


def test_a_model_predicts_each_consumers_year(modelled):
    rows = modelled.rows(
        "select consumer, fic, dic_h from marts.predicted_consumers "
        "where scenario = 'expected' order by 1"
    )
    assert rows == [("C1", approx(0.2), approx(1)), ("C2", approx(0.7), approx(3.5))]
    unknown = modelled.rows("select field, id, nearest_id from audit.unknown_ids order by 1")
    assert unknown == [("device", "S22", "S2"), ("load", "L11", "L1")]


def test_caifi_cemi_and_celid_are_given_only_if_every_row_is_attributed(modelled):
    def observed(period):
        columns = "caifi, cemi, celid, interruptions_not_attributed"
        return modelled.get("marts.customer_experience", columns, scope_id="A", period=period)

    # 30 customers were off four times, and 20 once, for 4 h.
    assert observed("year_to_date") == approx(((30 * 4 + 20) / 50, 0.3, 0.2, 0))
    assert observed("rolling_year") == (None, None, None, 1)
    predicted = outagestats.predict(modelled.root / "network").system
    columns = "cemi_predicted, celid_predicted"
    ours = modelled.get(
        "marts.customer_experience", columns, scope="network", period="rolling_year"
    )
    assert ours == approx((predicted["cemi"], predicted["celid"]))


def test_consumers_on_one_transformer_are_stored_once(site):
    homes = [consumer(f"H{n}", level="low", transformer=f"T{n % 3}") for n in range(90)]
    site.write("consumers.csv", [*homes[:-1], homes[-1] | {"consumer": "Ana Paz"}])
    log = [event(asset="t1", hours=5), event(start="2021-07-09 10:00", consumers="H1, H2")]
    log.append(event(start="2021-07-10 10:00", asset="T22", origin="generator"))
    site.run(log, feeders=[feeders("A")[0] | {"customers": 95}])
    assert site.rows("select field, id, nearest_id from audit.unknown_ids") == [
        ("asset", "T22", "T2")
    ]
    assert "first in row 91" in site.assumptions["names_for_ids"]
    assert site.get("core.supply_points", "count(*)") == 3 + 2
    counts = site.rows(
        "select fic, count(*) from marts.consumer_indices "
        "where period = 'month' group by 1 order by 1"
    )
    assert counts == [(0, 59), (1, 30), (2, 1)]
    # The list has nearly all the feeder's customers, so it stands for them.
    ours = site.get(
        "marts.customer_experience", "caifi, celid", scope_id="A", period="year_to_date"
    )
    assert ours == approx((32 / 31, 30 / 90))
    assert site.get("marts.fines", "fine_leaves_out", period="year_to_date") == "no_consumers"
