"""The page, in a real browser."""

import re
from datetime import datetime, timedelta

import pytest
from pytest import approx

from outagestats.reporting.content import outline
from tests.helpers import event
from tests.reporting.read_back import VERDICTS, figures

STICKS_OUT = """
    const outside = (inner, outer) => inner.width && (
        inner.left < outer.left - 1 || inner.right > outer.right + 1
        || inner.top < outer.top - 1 || inner.bottom > outer.bottom + 1);
    const box = (element) => element.getBoundingClientRect();
    const main = document.querySelector("main:not([hidden])");
    return [
        ...[...main.querySelectorAll("figure > svg text")]
            .filter((text) => outside(box(text), box(text.ownerSVGElement))),
        ...[document.documentElement, ...main.querySelectorAll("section:not(#feeders) .scroll")]
            .filter((frame) => frame.scrollWidth > frame.clientWidth),
    ].map((element) => element.textContent.slice(0, 60));
"""


@pytest.fixture
def opened(browser, demo):
    """Whatever a test does, the page must ask for nothing and complain of nothing."""
    browser.open(demo.report("tablero"))
    yield browser
    assert browser.get_log("browser") == []
    assert browser.requests() == {demo.report("tablero").as_uri()}


def feeders(browser):
    return [row[0] for row in browser.table("feeders")]


def test_the_table_of_feeders_equals_the_marts(opened, demo):
    rows = opened.table("feeders")
    assert len(rows) == 12
    assert [row[0] for row in rows[:3]] == ["0104", "0302", "0402"]
    for feeder, verdict, fmik, ttik, limits, *_ in rows:
        values, limit_values, verdicts = zip(
            *(
                demo.verdict("value, limit_value, verdict", feeder, "2023-10", metric)
                for metric in ("fmik", "ttik_h")
            ),
            strict=True,
        )
        assert figures([fmik, ttik, limits]) == [*values, *limit_values]
        assert verdict == VERDICTS["breach" if "breach" in verdicts else "open"]
    assert opened.one(".amount").text == "USD 45.000"


def test_the_networks_largest_interruptions_are_shares_of_the_network(opened, demo):
    largest = demo.rows(
        "select feeder, kva_out * duration_h / 84200 as ttik_h from core.interruptions "
        "where year(month) = 2023 order by ttik_h desc limit 10"
    )
    assert [(row[0], *figures(row[4])) for row in opened.table("largest")] == largest
    opened.one("[data-name=largest] a").click()
    opened.wait_for("#view h2")
    assert opened.one("#view h2").text == f"Alimentador {largest[0][0]}"


def test_sorting_is_by_value_and_turns_round(opened, demo):
    by_ttik = demo.rows(
        "select scope_id from marts.indices where scope = 'feeder' and month = '2023-10-01' "
        "and period = 'year_to_date' order by ttik_regulated_h desc"
    )
    name, _, _, ttik, *_ = opened.all("#feeders th button")
    ttik.click()
    assert feeders(opened) == [feeder for (feeder,) in by_ttik]
    ttik.click()
    assert feeders(opened) == [feeder for (feeder,) in reversed(by_ttik)]
    name.send_keys("\n")
    assert feeders(opened) == sorted(feeder for (feeder,) in by_ttik)
    assert [th.text for th in opened.all("th[aria-sort=ascending]")] == ["Alimentador"]


@pytest.mark.parametrize(
    ("typed", "found", "count"),
    [
        ("paramo", ["0302", "0301"], "2 de 12 alimentadores"),
        ("RÍO incumple", ["0402"], "1 de 12 alimentadores"),
        ("12,91", [], "Ningún alimentador coincide con la búsqueda."),
    ],
)
def test_search(opened, typed, found, count):
    opened.one("#search").send_keys(typed)
    assert (feeders(opened), opened.one("#count").text) == (found, count)


def test_a_feeders_view_equals_the_marts(opened, demo):
    opened.open_feeder("0302")
    assert opened.one("#view h2").text == "Alimentador 0302"
    assert not opened.one("#overview").is_displayed()

    year = opened.panels("year")[1]
    so_far = [demo.verdict("value", "0302", f"2023-{month:02}", "ttik_h") for month in range(1, 11)]
    december = demo.forecast("p05, p50, p95", "0302", "ttik_h")
    assert (year["now"][:10], year["now"][10:]) == (approx(so_far, rel=1e-5), [None, None])
    assert year["fan"] == [
        approx([10, *so_far[-1:] * 3], rel=1e-5),
        approx([12, *december], rel=1e-5),
    ]
    assert year["limits"] == [16]
    assert figures(opened.table("forecast")[1][4:7]) == list(december)
    drawn = {part: len(opened.all(f"#view .{part} > *")) for part in ("so-far", "fan", "limit")}
    assert drawn == {"so-far": 20, "fan": 2, "limit": 2}

    largest = demo.rows(
        "select ttik_h, source_file, source_row from core.interruptions where feeder = '0302' "
        "and year(month) = 2023 order by ttik_h desc limit 10"
    )
    for shown, (ttik_h, file, row) in zip(opened.table("largest"), largest, strict=True):
        assert figures(shown[3]) == [ttik_h]
        assert re.fullmatch(rf"{file}, hoja .*, fila {row}", shown[-1])

    bars = opened.panels("pareto")[0]["bars"]
    shares = demo.rows(
        "select fmik_share from marts.causes where scope_id = '0302' and month = '2023-10-01' "
        "and period = 'year_to_date' order by fmik desc"
    )
    assert [bar["share"] for bar in bars] == approx([share for (share,) in shares], rel=1e-5)
    unfailed = demo.rows("from marts.failure_rates where scope_id = '0302' and failures = 0")
    marked = [row for row in opened.table("rates") if row[1] == "▽ ninguna"]
    assert len(opened.all("#view .no-failure > *")) == len(marked) == len(unfailed) > 0

    opened.back()
    opened.wait_for("#feeders")
    assert not opened.one("#feeder").is_displayed()


def test_the_diagram_colours_the_zones_that_add_most(opened, demo):
    opened.open_feeder("0302")
    largest = demo.rows(
        "select part, ttik_h from marts.predicted_contributions where feeder = '0302' "
        "and level = 'zone' and scenario = 'expected' order by ttik_h desc limit 25"
    )
    zones = opened.panels("diagram")[0]["zones"]
    assert {zone["label"]: zone["amount"] for zone in zones} == approx(dict(largest), rel=1e-5)
    # The sample's main line has a switch on every twenty-first section or so, in this order.
    trunk = [int(z["label"][6:]) for z in zones if z["column"] == 0]
    assert trunk == sorted(trunk)
    lines = [
        (
            float(line.get_attribute("stroke-width")),
            sum(map(int, re.findall(r"\d+", line.get_attribute("stroke")))),
        )
        for line in opened.all("#view .zones path")
    ]
    assert len(lines) == len(largest)
    assert max(lines)[1] == min(lightness for _, lightness in lines)


@pytest.mark.parametrize("width", [360, 1100])
def test_nothing_is_cut_off(opened, demo, width):
    opened.open(demo.report("tablero"), width)
    assert opened.execute_script(STICKS_OUT) == []
    opened.open_feeder("0302")
    assert opened.execute_script(STICKS_OUT) == []
    assert len(opened.all("#view figure > svg")) == len(opened.all("#view figure")) == 6


def test_its_size_does_not_follow_the_history_and_only_the_worst_are_in_full(site, monkeypatch):
    monkeypatch.setattr(outline, "FEEDERS_IN_FULL", 2)
    end = datetime(2021, 12, 31)
    sizes = []
    for days in (3 * 366, 12 * 366):
        log = [event("ABC"[n % 3], end - timedelta(days=n), kva=1 + n % 3) for n in range(days)]
        site.run(log, feeders="feeder,installed_kva\nA,1000\nB,1000\nC,1000", reports=True)
        sizes.append(site.report("tablero").stat().st_size)
        # Without the record of the first run, which the second would restate.
        site.warehouse.unlink()
    assert sizes[1] == approx(sizes[0], abs=500)
    views = site.report("tablero").read_text(encoding="utf-8").split("<template")[1:]
    assert ["only the 2 worst" in view for view in views] == [False, False, True]
    assert "Feeder A" in views[2]
