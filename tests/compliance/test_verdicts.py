import pytest
from pytest import approx

from outagestats import OutagestatsError
from outagestats.common.assets import REFERENCE_DIR
from tests.helpers import event, history

FEEDERS = """
    feeder,feeder_class,installed_kva,length_km
    OnLimit,Alta densidad,1000,
    Over,Alta densidad,1000,
    External,Urbano,1000,
    Dense,,1000,20
    Sparse,,1000,20.1
    Low,,1000,
    Between,,1000,
    High,,1000,
"""


def blackouts(feeder, count, kva=1000, hours=0.1, origin="unplanned"):
    return [
        event(feeder, f"2021-{1 + n % 6:02d}-{1 + n // 6:02d}", hours, kva, origin)
        for n in range(count)
    ]


@pytest.fixture(scope="module")
def year(module_site):
    log = [
        # Seventy tenths, which plain floating-point addition does not make 7.
        *blackouts("OnLimit", 70, kva=100, hours=10 / 7),
        *blackouts("Over", 7),
        event("Over", "2021-12-31 23:00", 2, 0.01),
        *blackouts("External", 6),
        *blackouts("External", 2, origin="transmitter"),
        *(
            row
            for name, n in (("Low", 7), ("Between", 8), ("High", 10))
            for row in blackouts(name, n)
        ),
    ]
    settings = history("2021-01", "2021-12") + "[compliance]\nbasic_wage_usd = 470"
    return module_site.run(log, feeders=FEEDERS, settings=settings)


def test_a_value_on_the_limit_passes(year):
    for metric, limit in (("fmik", 7), ("ttik_h", 10)):
        value, headroom, verdict = year.verdict(
            "value, headroom, verdict", "OnLimit", "2021-12", metric
        )
        assert (value, verdict) == (approx(limit), "pass")
        assert 0 <= headroom < 1e-8


def test_the_comparison_comes_before_rounding(year):
    assert year.verdict("verdict", "Over", "2021-11") == "open"
    assert year.verdict("verdict, headroom", "Over", "2021-12") == ("breach", approx(-1e-5))


def test_breach_does_not_wait_for_december_and_shows_the_external_part(year):
    columns = "value, verdict, value_without_external, verdict_without_external"
    assert year.verdict(columns, "External", "2021-06") == (8, "breach", 6, "open")
    assert year.verdict(columns, "External", "2021-12", period="rolling_year") == (
        8,
        "breach",
        6,
        "pass",
    )


@pytest.mark.parametrize(
    ("feeder", "expected"),
    [
        ("Over", ("high_density", "register", False)),
        ("External", ("high_density", "register", True)),
        ("Dense", ("high_density", "kva_per_km", True)),
        ("Sparse", ("low_density", "kva_per_km", True)),
        ("Low", (None, None, None)),
    ],
)
def test_where_the_class_comes_from(year, feeder, expected):
    assert (
        year.verdict("feeder_class, class_source, is_class_inferred", feeder, "2021-12") == expected
    )


@pytest.mark.parametrize(
    ("feeder", "expected"),
    [
        ("Low", ("pass", 7, 0)),
        ("Between", ("class_needed", 7, None)),
        ("High", ("breach", 9.5, 9400)),
    ],
)
def test_feeder_with_no_class(year, feeder, expected):
    assert year.verdict("verdict, limit_value, fine_usd", feeder, "2021-12") == expected


def test_fines_add_up_the_breached_indicators(year):
    columns = "feeders_in_breach, indicators_not_judged, fine_usd"
    fines = year.get("marts.fines", columns, month="2021-12-01", period="year_to_date")
    assert fines == (3, 1, 3 * 20 * 470)


def test_predicted_year_is_never_open(year):
    assert year.verdict("verdict", "Dense", "2021-12", period="predicted_year") == "pass"
    assert year.verdict("verdict", "External", "2021-12", period="predicted_year") == "breach"
    assert year.get("marts.compliance", "count(*)", period="predicted_year", verdict="open") == 0


def own_rule_set(*changes):
    text = (REFERENCE_DIR / "rule_sets" / "arcernnr_002_20.toml").read_text(encoding="utf-8")
    for old, new in changes:
        text = text.replace(old, new)
    return text


def test_from_2024_a_later_regulation_is_named(site):
    site.run([event(start="2024-01-05")], feeders="feeder,installed_kva\nA,1000")
    assert "009/24" in site.assumptions["later_regulation"]


def test_a_workspace_adds_a_rule_set(site):
    text = own_rule_set(
        ("ARCERNNR 002/20", "Own"),
        ('"2020-01"', '"2022-01"'),
        ("180", "60"),
        ('"unknown"', '"generator"'),
        ("fmik = 6", "fmik = 0.05"),
    )
    site.write("reference/rule_sets/own.toml", text)
    log = [event(start=f"{year}-01-05", hours=2 / 60, origin="generator") for year in (2021, 2022)]
    site.run(log, feeders="feeder,installed_kva\nA,1000")
    columns = "rule_set, value, verdict"
    assert site.verdict(columns, "network", "2021-01") == ("ARCERNNR 002/20", 0, "open")
    assert site.verdict(columns, "network", "2022-01") == ("Own", approx(0.1), "breach")


def test_a_workspace_corrects_a_rule_set_and_applies_it_to_every_month(site):
    site.write("reference/rule_sets/own.toml", own_rule_set(("fmik = 6", "fmik = 5")))
    settings = '[compliance]\nrule_set = "ARCERNNR 002/20"'
    site.run([event(start="2010-01-05")], feeders="feeder,installed_kva\nA,1000", settings=settings)
    assert site.verdict("rule_set, limit_value", "network", "2010-01") == ("ARCERNNR 002/20", 5)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (("ARCERNNR 002/20", "Twin"), "both apply from 2020-01"),
        (("low_density", "rural"), "either urban and rural or"),
        (('"planned"', '"prevista"'), "counted_origins.1 = 'prevista'"),
    ],
)
def test_a_wrong_rule_set_is_refused(site, change, message):
    site.write("reference/rule_sets/own.toml", own_rule_set(change))
    with pytest.raises(OutagestatsError, match=message):
        site.run([event()])
