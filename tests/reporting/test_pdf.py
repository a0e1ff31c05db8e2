"""The compliance report, read back and held to the marts."""

import hashlib
import re

import pytest
from pytest import approx

import outagestats
from tests.helpers import event, first_page, history
from tests.reporting.read_back import (
    VERDICTS,
    body_and_annexes,
    figures,
    names_of_ours,
    page_texts,
    pdf_pages,
    pdf_text,
)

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


def test_page_one_answers_the_questions(demo, pages):
    first = pages[:1]
    assert "✗ No cumplimos: 5 indicadores superan su límite anual en 2023." in first[0]
    assert "Distribuidora de ejemplo (datos sintéticos)" in first[0]
    assert "cierre el año sobre su límite de FMIK y de TTIK." in " ".join(first[0])
    month = demo.index("fmik_regulated", "network", "2023-10")
    (year, _), (rolling, verdict) = (
        demo.verdict("value, verdict", "network", "2023-10", period=period)
        for period in ("year_to_date", "rolling_year")
    )
    network = row(first, "¿Cumplimos?", "FMIK")
    assert figures(network) == [month, year, 6, rolling]
    assert network.endswith(VERDICTS[verdict])
    for feeder in ("0104", "0302", "0402"):
        month = demo.index("fmik_regulated", feeder, "2023-10")
        year = demo.verdict("value, limit_value, value_without_external", feeder, "2023-10")
        assert figures(row(first, "¿Qué alimentadores", f"{feeder} FMIK"))[:4] == [month, *year]
    fine = demo.get("marts.fines", "fine_usd", month="2023-10-01", period="year_to_date")
    assert figures(row(first, "¿Qué alimentadores", "USD")) == [fine]
    columns = "value, limit_value, headroom, left_for_planned"
    margin = demo.get("marts.limit_margins", columns, scope_id="0201", metric="ttik_h")
    chance = demo.forecast("100 * breach_probability", "0201", "ttik_h")
    assert figures(row(first, "¿Qué margen", "0201 TTIK h"))[1:] == [*margin, chance]
    assert "1 corrección al registro y 1 evento excluido" in " ".join(first[0])


def test_the_body_names_nothing_of_ours_and_no_prediction_is_a_verdict(demo):
    body, annexes = body_and_annexes(page_texts(demo.report("informe")))
    assert names_of_ours(body) == []
    assert {"feeders.csv", "SHA-256"} < set(names_of_ours(annexes))
    predictions = annexes.partition("Pronóstico a diciembre")[2].partition("Tasas de falla")[0]
    assert {"sobre el límite", "dentro del límite"} == set(
        re.findall(r"\w+ d?el límite", predictions)
    )
    page = demo.report("tablero").read_text(encoding="utf-8")
    forecasts = re.findall('data-name="forecast".*?</table>', page, re.DOTALL)
    typical_years = re.findall('data-name="verdicts".*?</table>', page, re.DOTALL)
    last_cells = [line.rpartition("<td")[2] for t in typical_years for line in t.split("<tr>")[2:]]
    assert len(last_cells) == 2 * len(forecasts) == 26
    assert not re.search(r"cumpl(e|ir)|[✓✗]", " ".join([predictions, *forecasts, *last_cells]))


def test_the_tables_equal_the_marts(demo, pages):
    columns = "limit_value, value_so_far, p05, p50, p95, 100 * breach_probability"
    shown = figures(row(pages, "Pronóstico a diciembre", "0201 TTIK h"))
    assert shown == list(demo.forecast(columns, "0201", "ttik_h"))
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


def test_the_signatures_come_before_the_method_and_every_hash(demo):
    text = pdf_text(demo.report("informe"))
    titles = ["Por qué se superan", "Mayores eventos del mes", "Tendencias", "Causas", "Firma"]
    titles += ["Anexo A. Correcciones", "Filas rechazadas", "Método Regulación ARCERNNR 002/20"]
    titles += ["Índices previstos", "Tasas de falla", "Archivos de entrada"]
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
    assert any("Chief" in page for page in pages)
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
    site.write("logs/log.csv", [event(start="2021-06-10")])
    site.write("feeders.csv", REGISTER)
    outagestats.close(site.root, "2021-06")
    corrected = [event(start="2021-06-10", kva=50), event(start="2021-07-10")]
    kinds = ("informe", "tablero", "cal060", "analisis")
    site.run(corrected, reports=True)
    first = [site.report(kind).read_bytes() for kind in kinds]
    assert site.run(reports=True).result.restatements.empty
    assert [site.report(kind).read_bytes() for kind in kinds] == first
    assert "filed for earlier months have changed" in first_page(site)
    restated = row(pdf_pages(site.report("informe")), "Annex B.", "A Jun 2021, month FMIK reg.")
    assert [float(word) for word in restated.split()[:2]] == approx([1, 0.5])

    # July's filing has told of them, so August's report does not.
    outagestats.close(site.root, "2021-07")
    site.run([*corrected, event(start="2021-08-10")], reports=True)
    assert not re.search("Restatements|earlier months have c", pdf_text(site.report("informe")))
