"""Finding the headings, and the rows of data among all else that a sheet holds."""

from datetime import datetime

import pytest

from outagestats import OutagestatsError
from tests import writers
from tests.reading import PLAIN, pasted

SPAN = "2021-07-05 10:00,2021-07-05 11:00"
EVENT = ("A", "2021-07-05 10:00", 60, 5)


def test_each_skipped_row_has_its_reason(site):
    result = site.check(f"""
        Empresa Eléctrica,,,Página 1
        ,,,
        Registro,,,
        Alimentador,Inicio,Fin,kVA afectados
        ,(dd/mm/aaaa),(dd/mm/aaaa),kVA
        (1),(2),(3),(4)
        JULIO
        A,{SPAN},5
        A Total,,,5
        -----,-----,-----,-----
        Empresa Eléctrica,,,Página 2

        ALIMENTADOR,INICIO,FIN,KVA AFECTADOS
        B,{SPAN},7
        ,,,12
        Promedio,,,6

        Fecha de impresión:,01/08/2021
        Elaborado por,,Revisado por,
        Causa,Eventos,Horas,kVA
        Rayo,2,2,12
    """)
    assert result.skipped_rows.set_index("source_row")["reason"].to_dict() == {
        **dict.fromkeys((1, 2, 3), "above the headings"),
        **{5: "units", 6: "column numbers", 10: "ruled line", 11: "title repeated"},
        **dict.fromkeys((7, 16, 18, 19), "note"),
        **dict.fromkeys((9, 15), "total"),
        **dict.fromkeys((12, 17), "blank"),
        13: "headings repeated",
        **dict.fromkeys((20, 21), "below the table"),
    }
    assert (result.rows.read, result.rows.accepted, result.rows.rejected) == (20, 2, 0)


def test_a_broken_row_is_rejected_and_never_passed_over(site):
    result = site.check(f"""
        {PLAIN[:-1]},Alcance
        A,{SPAN},5,Total
        B,,,6,Parcial
        C,2021-07-05 10:00,,,Total
        0321
        Total,{SPAN},5,

        Nota: faltan por revisar
        Mayo Norte,2021-13-45 10:00,,8,
    """)
    assert result.interruptions["feeder"].tolist() == ["A"]
    assert sorted(set(result.rejections["source_row"])) == [3, 4, 5, 6, 9]


@pytest.mark.parametrize(
    "headings",
    [
        "ALIMENTADOR *,FECHA  INICIO,hora_inicio,FechaFin,Hora de Fin,KVA Fuera De Servicio",
        "Alimentador,Inicio,,Fin,,kVA\n,Fecha,Hora,Fecha,Hora,Afectados",
        ",Fecha,Hora,Fecha,Hora,kVA\nAlimentador,Inicio,Inicio,Fin,Fin,Afectados",
        ",Interrupción,,,,\n,Desconexión,,Conexión,,Potencia afectada\nAlimentador,Fecha,Hora,Fecha,Hora,(kVA)",  # noqa: E501
        'Alimentador,"Fecha de\ninicio",Hora inicial [hh:mm],Fecha final (dd/mm/aa),Hora final,kVA FS',  # noqa: E501
        "Alimentador,Inicio,,Fin,,kVA afectados",
        "Del,2021-07-01,al,2021-07-31,,2021-08-02\nAlimentador,Inicio,,Fin,,kVA afectados",
        "Feeder ID,Date,Start,End Date,End,kVA interrupted",
    ],
)
def test_headings_in_many_shapes(read, headings):
    assert read(f"{headings}\nA,2021-07-05,10:00,2021-07-05,11:00,5").events == [EVENT]


@pytest.mark.parametrize(
    "content",
    [
        "feeder,Fecha,Hora inicio,Hora fin,Desde,Hasta,kva_out\nA,2021-07-05,10:00,11:00,12,15,5",
        "feeder,start,horas,Conexión,kva_out\nA,2021-07-05 10:00,1,Trifásica,5",
        f"Fecha,{PLAIN}01/08/2021,A,{SPAN},5",
    ],
)
def test_a_known_heading_over_something_else_is_not_used(read, content):
    assert read(content).events == [EVENT]


def test_sums_and_sections_with_no_label(read):
    block = f"A,{SPAN},5\nA,{SPAN},6\n"
    log = read(f"{PLAIN}Zona norte\n{block},,,11\n{block},,,11\n,,,22\n{block},,,12")
    assert log.skipped == {2: "note", 5: "total", 8: "total", 9: "total"}


@pytest.mark.parametrize(
    "register",
    [
        "feeder\nFeeder 1\nMedia",
        "substation,feeder,installed_kva\nN,Feeder 1,1\nN,Media,2\nN,TOTAL,3",
    ],
)
def test_names_that_look_like_headings_or_labels_are_feeders_but_a_total_is_not(site, register):
    site.run(f"{PLAIN}Feeder 1,{SPAN},5", feeders=register)
    assert site.rows("select feeder from raw.feeders") == [("Feeder 1",), ("Media",)]


def test_a_share_is_not_taken_for_the_amount(read):
    log = read(f"feeder,start,end,% kVA afectados,kVA afectados,kVA instalados (%)\nA,{SPAN},1,5,9")
    assert (log.events, log.column("installed_kva")) == ([EVENT], [None])


@pytest.mark.parametrize(
    ("headings", "values"),
    [
        ("Duración (min),Potencia afectada (kVA)", "60,5"),
        ("Tiempo de interrupción [seg],kVA afectados (MVA)", "3600,0.005"),
        ("Duración,kva_out\n,,horas,MVA", "1,0.005"),
        ("duration_h,kva_out\n,,(min),", "60,5"),
        ("Duración (mm:ss),kva_out", "60:00,5"),
        ("duration_min,kva_out", "1 h,5 kVA"),
    ],
)
def test_units_in_headings_rows_and_cells(read, headings, values):
    assert read(f"feeder,start,{headings}\nA,2021-07-05 10:00,{values}").events == [EVENT]


@pytest.mark.parametrize("write", [*writers.WORKBOOK_WRITERS, writers.to_html])
def test_a_merged_name_or_date_covers_its_rows_but_a_merged_amount_counts_once(read, write):
    rows = [
        ["Alimentador", "Inicio", None, "Minutos", "kVA afectados"],
        [None, "Fecha", "Hora", None, None],
        ["A", datetime(2021, 7, 5), "10:00", 60, 5],
        [None, None, "12:00", 30, None],
        [None, "2021-07-06", "13:00", 10, 7],
        [None, "2021-07-07", "14:00", 20, 8],
    ]
    merges = [(0, 0, 1, 0), (0, 1, 0, 2), (2, 0, 4, 0), (2, 1, 3, 1), (2, 4, 3, 4)]
    assert read(write({"Julio": rows}, merges)).events == [
        EVENT,
        ("A", "2021-07-05 12:00", 30, None),
        ("A", "2021-07-06 13:00", 10, 7),
        (None, "2021-07-07 14:00", 20, 8),
    ]


def test_a_comment_beside_the_table_is_no_overflow_but_an_uneven_line_gets_a_finding(site):
    rows = "".join(f"F{n},{SPAN},5,x,\n" for n in range(20))
    result = site.check(f"{PLAIN[:-1]},cause,\n{rows}A,{SPAN},5,x,revisar\nB,{SPAN},5")
    assert result.rows.accepted == 22
    assert result.findings[["feeder", "code"]].to_numpy().tolist() == [["B", "uneven"]]


def test_codes_that_a_program_took_for_numbers(read):
    log = read(f"id,{PLAIN}1.0,321.0,{SPAN},5\n1.1,322.0,{SPAN},5")
    assert (log.column("feeder_text"), log.column("interruption_id")) == (
        ["321", "322"],
        ["1.0", "1.1"],
    )


@pytest.mark.parametrize(
    "headings",
    [[["feeder", "started_at", "ended_at", "kVA sin tensión"]], []],
    ids=["renamed", "none"],
)
def test_a_month_whose_sheet_has_other_headings_is_not_skipped(read, headings):
    row = ["A", *SPAN.split(","), 5]
    content = writers.to_xlsx({"Julio": [PLAIN[:-1].split(","), row], "Agosto": [*headings, row]})
    with pytest.raises(OutagestatsError, match="sheet 'Agosto': looks like the log") as refusal:
        read(content)
    log = read(content, pasted(refusal.value))
    assert (log.events, [grid.sheet for grid in log.other_sheets]) == ([EVENT], ["Agosto"])


def test_a_register_with_titles_units_a_sum_and_notes(site):
    site.write("logs/log.csv", f"{PLAIN}Norte,{SPAN},5")
    site.run(
        feeders="""
        ```
        Catastro de alimentadores
        Alimentador;Potencia instalada;Longitud;Desde
        ;(MVA);(m);
        Norte;1,5;12500;julio 2021
        Fuente del Río Verde;2,25;-;
        ;3,75;;

        Actualizado al cierre del mes
        ```
        """
    )
    assert site.rows(
        "select feeder, installed_kva, length_km, valid_from::text from raw.feeders"
    ) == [("Norte", 1500, 12.5, "2021-07-01"), ("Fuente del Río Verde", 2250, None, None)]
