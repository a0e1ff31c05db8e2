"""The compliance report, read back and held to the marts."""

import hashlib

import pytest
from pytest import approx

from tests.helpers import event, history
from tests.reporting.read_back import VERDICTS, figures, pdf_pages, pdf_text

THIS_MONTH = "month = '2023-10-01'"
REGISTER = "feeder,installed_kva,feeder_class\nA,100,high_density\nB,900,low_density"


@pytest.fixture(scope="module")
def pages(demo):
    return pdf_pages(demo.report("informe"))


def row(pages, after, start):
    """What follows `start` on the first line with it, below the line `after`."""
    lines = [line for page in pages for line in page]
    below = lines[next(at for at, line in enumerate(lines) if line.startswith(after)) + 1 :]
    return next(line for line in below if line.startswith(start + " ")).removeprefix(start)


def test_page_one_answers_the_four_questions(demo, pages):
    first = pages[:1]
    assert "✗ No cumplimos: 5 indicadores superan su límite anual en 2023." in first[0]
    assert "Distribuidora de ejemplo (datos sintéticos)" in first[0]
    assert "cierre el año sobre su límite de FMIK y de TTIK." in " ".join(first[0])
    periods = ("year_to_date", "rolling_year", "predicted_year")
    judged = [demo.verdict("value, verdict", "network", "2023-10", period=p) for p in periods]
    network = row(first, "¿Cumplimos?", "FMIK")
    assert figures(network) == [6, *(value for value, _ in judged)]
    assert network.endswith(VERDICTS[judged[-1][1]])
    for feeder in ("0104", "0302", "0402"):
        fmik, ttik = (
            demo.verdict("value, limit_value, value_without_external", feeder, "2023-10", metric)
            for metric in ("fmik", "ttik_h")
        )
        shown = figures(row(first, "¿Qué alimentadores", feeder))
        assert shown == [*fmik[:2], *ttik[:2], fmik[2], ttik[2]]
    fine = demo.get("marts.fines", "fine_usd", month="2023-10-01", period="year_to_date")
    assert figures(row(first, "¿Cuál es la exposición", "USD")) == [fine]
    columns = "limit_value, value_so_far, p05, p50, p95, 100 * breach_probability"
    shown = figures(row(first, "¿Quién está en riesgo", "0201 TTIK h"))
    assert shown == list(demo.forecast(columns, "0201", "ttik_h"))


def test_the_tables_equal_the_marts(demo, pages):
    columns = "months_observed, interruptions, fmik_regulated, ttik_regulated_h, fmik, ttik_h, "
    indices = demo.index(columns + "saifi, saidi_h, ens_kwh", "network", "2023-10")
    assert figures(row(pages, "Tendencias", "Mes")) == list(indices)
    for (feeder,) in demo.rows("select distinct feeder from raw.feeders"):
        year = demo.index("fmik_regulated, ttik_regulated_h", feeder, "2023-10", "year_to_date")
        assert figures(row(pages, "Todos los alimentadores", feeder))[:2] == list(year)
        expected, conservative = (
            demo.predicted("fmik", feeder, scenario, "network")
            for scenario in ("expected", "conservative")
        )
        assert figures(row(pages, "Índices previstos", feeder))[:2] == [expected, conservative]
    [weather] = demo.rows(
        "select interruptions, fmik, 100 * fmik_share, ttik_h, 100 * ttik_share from marts.causes "
        f"where {THIS_MONTH} and period = 'year_to_date' and scope = 'network' "
        "and cause_group = 'weather'"
    )
    assert figures(row(pages, "Causa Interrupciones", "Climáticas")) == list(weather)
    bounds = "rate_per_year, rate_ci_low, rate_ci_high, rate_upper_bound, rate_expected"
    line = demo.rate(f"failures, {bounds}, mttr_h", "network", "overhead_line")
    assert figures(row(pages, "Equipo Fallas", "línea aérea")) == list(line)
    recloser = row(pages, "Equipo Fallas", "reconectador")
    assert figures(recloser) == list(demo.rate(bounds, "network", "recloser"))
    assert recloser.startswith(" ▽ ninguna")
    assert recloser.endswith("sin dato")


def test_it_ends_with_the_method_every_hash_and_the_signature(demo):
    text = pdf_text(demo.report("informe"))
    titles = ["Tendencias", "Causas", "Tasas de falla", "Índices previstos", "Rectificaciones"]
    titles += [
        "Filas rechazadas",
        "Método Regulación ARCERNNR 002/20",
        "Archivos de entrada",
        "Firma",
    ]
    assert sorted(titles, key=text.index) == titles
    assert "no los del texto de la regulación" in text
    for path in [demo.root / "feeders.csv", *demo.root.glob("logs/*/*")]:
        assert hashlib.sha256(path.read_bytes()).hexdigest() in text


def test_a_whole_clean_year_in_english(site):
    settings = history("2024-01", "2024-12") + '[reports]\nlanguage = "en"\nsigner_title = "Chief"'
    site.run(
        [event(start="2024-03-01", hours=0.125)], feeders=REGISTER, settings=settings, reports=True
    )
    pages = pdf_pages(site.report("informe"))
    first = " ".join(pages[0])
    assert "✓ Yes. The network and every feeder kept their limits in 2024." in first
    assert "USD 0 An estimate" in first
    assert "nothing to forecast" in first
    assert "ARCONEL 009/24, may apply" in first
    assert "Chief" in pages[-1]
    # 0.125 rounds up, as it does in the workbooks.
    assert row(pages, "Every feeder", "A").startswith(" ✓ pass 1.00 0.13 7; 10")


def test_what_is_unknown_is_neither_0_nor_a_pass(site):
    site.run(
        [event(kva=None, customers_out=5)], settings='[reports]\nlanguage = "es"', reports=True
    )
    pages = pdf_pages(site.report("informe"))
    first = " ".join(pages[0])
    assert "No se puede afirmar" in first
    assert "Faltan 6 meses anteriores" in first
    assert "multas? sin dato" in first
    assert row(pages, "Tendencias", "Mes") == " 1 1" + " sin dato" * 7


def test_a_rerun_writes_the_same_files_and_keeps_the_months_restatements(site):
    site.run([event(start="2021-06-10")], feeders=REGISTER)
    corrected = [event(start="2021-06-10", kva=50), event(start="2021-07-10")]
    kinds = ("informe", "tablero", "cal060", "analisis")
    site.run(corrected, reports=True)
    first = [site.report(kind).read_bytes() for kind in kinds]
    assert site.run(reports=True).result.restatements.empty
    assert [site.report(kind).read_bytes() for kind in kinds] == first
    restated = row(pdf_pages(site.report("informe")), "Restatements", "A Jun 2021, month FMIK reg.")
    assert [float(word) for word in restated.split()[:2]] == approx([1, 0.5])

    site.run([*corrected, event(start="2021-08-10")])
    site.run([*corrected, event(start="2021-08-10"), event(start="2021-09-10")], reports=True)
    assert "No figure that was published before has changed." in pdf_text(site.report("informe"))
