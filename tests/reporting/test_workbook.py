"""The analysts' workbook, read back and held to the marts."""

import math
from collections import defaultdict
from datetime import date, datetime

import pytest
from pytest import approx

from outagestats.reporting import interruptions_sheet
from tests.helpers import event
from tests.reporting.read_back import sheets

OF_THE_MONTH = ("marts.causes", "marts.indices_by_origin")


@pytest.fixture(scope="module")
def book(demo):
    return sheets(demo.report("analisis"))


def comparable(rows):
    """Names of feeders, dates and numbers; the other text is translated."""

    def cell(value):
        if isinstance(value, date):
            return str(value)[:10]
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        is_kept = value is None or str(value).isdigit()
        # Excel keeps 16 digits. The factor moves round figures away from ties.
        return f"{value * math.pi:.9g}" if is_number else value if is_kept else "text"

    return sorted(str(list(map(cell, row))) for row in rows)


def test_every_sheet_equals_its_table(demo, book):
    columns = defaultdict(dict)
    for sheet, heading, name in list(book["Columnas"].values)[1:]:
        table, _, column = name.rpartition(".")
        columns[sheet, table][heading] = column
    assert len(columns) == len(book) - 2
    for (title, table), named in columns.items():
        # These have more columns than their tables, and tests of their own.
        if table in ("core.interruptions", "core.consumers"):
            continue
        sheet = book[title]
        headings, *rows = (row[: len(named)] for row in sheet.values)
        where = "month = '2023-10-01'" if table in OF_THE_MONTH else "true"
        stored = demo.rows(f"select {', '.join(named.values())} from {table} where {where}")
        assert list(headings) == list(named)
        assert comparable(rows) == comparable(stored), title
        assert sheet.freeze_panes.endswith("2")
        assert sheet.auto_filter.ref == sheet.dimensions


def test_a_pivot_table_of_the_interruptions_gives_the_regulated_indices(demo, book):
    headings, *rows = book["Interrupciones"].values
    sums = defaultdict(float)
    for row in (dict(zip(headings, row, strict=True)) for row in rows):
        for scope_id, of in ((row["Alimentador"], "del alimentador"), ("network", "de la red")):
            for period in (row["Mes"].month, "year"):
                sums[scope_id, period, "fmik"] += row[f"Aporte al FMIK {of}"] or 0
                sums[scope_id, period, "ttik"] += row[f"Aporte al TTIK {of} (h)"] or 0
    assert [(len(rows),)] == demo.rows(
        "select count(*) from core.interruptions where month between '2023-01-01' and '2023-10-01'"
    )
    indices = demo.rows(
        "select scope_id, period, month(month), fmik_regulated, ttik_regulated_h "
        "from marts.indices where scope != 'substation' and year(month) = 2023 "
        "and (period = 'month' or period = 'year_to_date' and month(month) = 10)"
    )
    assert len(indices) == 13 * 11
    for scope_id, period, month, *expected in indices:
        key = scope_id, month if period == "month" else "year"
        assert [sums[*key, "fmik"], sums[*key, "ttik"]] == approx(expected, rel=1e-12)


def test_it_has_units_real_dates_and_spanish_words(demo, book):
    headings, first, *_ = book["Índices"].values
    row = dict(zip(headings, first, strict=True))
    assert (row["Ámbito"], row["Mes"], row["Período"]) == ("red", datetime(2023, 10, 1), "Mes")
    assert row["TTIK (h)"] == approx(demo.index("ttik_h", "network", "2023-10"), rel=1e-14)
    assert {row[8] for row in book["Cumplimiento"].values} == {
        "Evaluación",
        "cumple",
        "incumple",
        "en curso",
    }
    assert "ARCERNNR 002/20. Los límites son los citados" in str(list(book["Léame"].values))


def test_a_clerk_can_work_through_the_rejected_rows(book):
    sheet = book["Filas rechazadas"]
    row = dict(zip(*list(sheet.values)[:2], strict=True))
    assert (row["Archivo"], row["Fila"], row["Campo"]) == ("2018/conelec_2018-05.csv", 12, "fin")
    assert row["Problema"] == "el fin es anterior al inicio"
    assert row["Contenido de la celda"] in row["La fila completa"]
    assert row["¿Corregida?"] is None
    assert sheet.data_validations.dataValidation[0].formula1 == '"sí,no"'


def test_a_long_history_is_cut_at_a_whole_month_and_says_so(site, monkeypatch):
    monkeypatch.setattr("outagestats.reporting.sheets.MOST_ROWS", 15)
    monkeypatch.setattr(interruptions_sheet, "MOST_INTERRUPTIONS", 2)
    log = [event(start=f"2021-{month:02}-20") for month in range(1, 7)]
    site.run([*log, *(event(kva=f"bad {n}") for n in range(16))], month="2021-05", reports=True)
    book = sheets(site.report("analisis"))
    guide = {row[0]: row[1] for row in book["Read me"].values}
    assert [row[2].month for row in list(book["Indices"].values)[1:]] == [5] * 6 + [4] * 6
    assert guide["Indices"].endswith("Only from April 2021; all is in indices.csv.")
    assert guide["Rejected rows"].endswith("The first 15 of 16. The rest are in rejections.csv.")
    assert [row[1].month for row in list(book["Interruptions (incomplete)"].values)[1:]] == [4, 5]
    assert "has 5 interruptions" in guide["Interruptions (incomplete)"]
    assert guide["Findings"].endswith("No row is in doubt.")
