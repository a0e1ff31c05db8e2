"""One log in each layout."""

from datetime import date, datetime, time

import pandas as pd
from pytest import approx

from tests.helpers import event

HEADINGS = ["feeder", "started_at", "ended_at", "kva_out"]
ROWS = [
    ["0321", datetime(2021, 7, 5, 18, 52), datetime(2021, 7, 6), 1.013],
    ["Baños", datetime(2021, 7, 15), datetime(2021, 7, 15, 0, 3, 1), 2500.0],
]


def read_back(result, columns=HEADINGS):
    return result.interruptions[columns].to_numpy().tolist()


def test_workbook_with_titles_and_a_summary_sheet(site):
    sheets = {"Resumen": [["FMIK", 0.2]], "Julio": [["Registro"], [], HEADINGS, *ROWS]}
    result = site.check(site.write_workbook("logs/saved_as.csv", sheets))
    assert read_back(result) == ROWS
    assert (result.rows.read, result.rows.skipped) == (5, 3)


def test_parquet(site):
    pd.DataFrame(ROWS, columns=HEADINGS).to_parquet(site.root / "log.parquet")
    assert read_back(site.check(site.root / "log.parquet")) == ROWS


def test_cal060_workbook(site):
    columns = {
        "Fila": 1,
        "Código de Interrupción": "X.1",
        "Alimentador primario": "Where the fault was",
        "Alimentador  primario": "Where supply was lost",
        "Potencia Nominal Instalada del Alimentador (kVA)": 5000,
        "Potencia Nominal Fuera de Servicio (MW)": 0.095,
        "Potencia Nominal Fuera de Servicio  (kVA)": 100,
        "Carga Fuera de Servicio (kVA)": 70,
        "Fecha Inicio de Interrupción (dd:mm:ay)": date(2019, 1, 2),
        "Hora Inicio de Interrupción (hh:mm)": time(22),
        "Fecha Fin de Interrupción (dd:mm:ay)": date(2019, 1, 3),
        "Hora Fin de Interrupción (hh:mm)": time(0, 30),
    }
    titles = [[None, None, None, value] for value in ("ELEPCO", "Enero", 200_000)]
    numbers = [f"({number})" for number in range(len(columns))]
    sheet = [
        [],
        [],
        [],
        *titles,
        [],
        [],
        list(columns),
        [],
        [],
        numbers,
        [],
        list(columns.values()),
    ]
    site.write_workbook("logs/form.xlsx", {"CAL-060": sheet})
    site.run()
    row = site.get("core.interruptions", "feeder, kva_out, duration_h, source_row")
    assert row == ("Where supply was lost", 100, 2.5, 14)
    assert site.index("fmik", "network", "2019-01") == approx(100 / 200_000)


def test_conelec_codes_fill_what_the_words_leave_blank(site):
    site.run("""
        Alimentador;Fecha de desconexión;Fecha de conexión;KVA desconectados;Falla origen;Código de Causa;Origen
        0321;03/04/2011 10:00;03/04/2011 11:00;15;T-P-IN;20101;
        0321;04/04/2011 10:00;04/04/2011 11:00;15;;30101;
        0321;05/04/2011 10:00;05/04/2011 11:00;15;B-P-IN;;Externa
    """)  # noqa: E501
    rows = site.rows(
        "select started_at::date, origin, equipment_class, cause_code from core.interruptions"
    )
    assert rows == [
        (date(2011, 4, 3), "unplanned", "transformer", "020101"),
        (date(2011, 4, 4), "planned", "unclassified", "030101"),
        (date(2011, 4, 5), "external", "low_voltage", None),
    ]


def test_a_layout_given_in_the_settings(site):
    site.write(
        "outagestats.toml",
        """
        [[layouts]]
        files = "LOG*.csv"
        date_order = "mdy"
        decimal_mark = ","
        [layouts.columns]
        feeder = "Area"
        started_at = "Start Time"
        duration_min = "Dur."
        """,
    )
    result = site.check("Area,Start Date,Start Time,Dur.,kva_out\nX,x,03/04/2021 10:00,90,1.013")
    assert read_back(result) == [
        ["X", datetime(2021, 3, 4, 10), datetime(2021, 3, 4, 11, 30), 1013]
    ]


def test_a_count_cannot_be_a_fraction(site):
    result = site.check([event(kva="1.013", customers_out="1.200")])
    assert read_back(result, ["kva_out", "customers_out"]) == [[1013, 1200]]


def test_adms_with_two_subregions_a_wrong_total_and_unclear_flags(site):
    headings = ["Subregión", "Alimentador", "ID Incidente", "Fecha Desconexión", "Fecha Conexión"]
    headings += ["KVA Instalados", "KVA Interrumpidos", "FMIK", "No Programadas", "Programadas"]
    span = ["15/07/2021 10:00:00", "15/07/2021 11:00:00"]
    sheet = [
        headings,
        ["Norte", "A", "INC 1", *span, 1000, 100, 0.1, 1, 0],
        [None, None, None, *span, 1000, 200, 0.2, 1, 1],
        [None, None, "Total Alimentador", None, None, 1000, 300, 0.3],
        # A merged name ends at its total, so this row has no feeder.
        [None, None, "INC 2", *span, 1000, 50, 0.05, 1, 0],
        [None, "Total Subregión", None, None, None, 4000, 300, 0.075],
        ["Sur", "B", "INC 3", *span, 2000, 500, 0.25, 0, 1],
        [None, "Total Subregión", None, None, None, 6000, 500, 0.09],
    ]
    site.write_workbook("logs/adms.xlsx", {"FMIK": sheet})
    site.run()
    assert site.rows("select feeder, interruption_id, origin from core.interruptions") == [
        ("A", "INC 1", "unplanned"),
        ("A", "INC 1", "unknown"),
        ("B", "INC 3", "planned"),
    ]
    assert site.get("audit.rejections", "source_row, field") == (5, "feeder")
    assert site.get("audit.findings", "source_row, code, found") == (3, "origin_unclear", "1 1")
    assert site.index("fmik", "network", "2021-07") == approx(800 / 10_000)
    difference = site.get("audit.reconciliation", "source_row, ours", outcome="differs")
    assert difference == (8, approx(500 / 6000))
