"""`[[layouts]]` entries, and the ones that a refusal suggests."""

import pytest

from outagestats import OutagestatsError
from outagestats.settings import LayoutEntry
from tests.reading import pasted

EVENT = ("A", "2021-07-15 10:00", 90, 5)


@pytest.mark.parametrize(
    "content",
    [
        """
        Reporte diario
        Cto. primario;F. apertura;F. cierre;Carga "perdida" (kVA);Turno
        A;15/07/2021 10:00;15/07/2021 11:30;5;Noche
        """,
        """
        CKT_ID,DATE_OFF,TIME_OFF,DUR_MINS,KVA_LOST
        A,7/15/2021,10:00,90,5
        """,
        """
        Línea,Apertura,,Cierre,,Pot. perdida
        ,Día,H.,Día,H.,
        A,15/07/2021,10h00,15/07/2021,11h30,5
        """,
        """
        Línea,F,H,F,H,Pot. perdida
        A,15/07/2021,10h00,15/07/2021,11h30,5
        """,
        """
        Línea,T1,T2,kVA
        A,44392.416667,44392.479167,5
        """,
    ],
    ids=["Spanish", "English", "groups", "repeated", "serials"],
)
def test_the_suggested_entry_reads_the_file(read, content):
    with pytest.raises(OutagestatsError, match="is not recognised") as refusal:
        read(content)
    assert read(content, pasted(refusal.value)).events == [EVENT]


def test_columns_joined_ignored_constant_and_filled_down(read):
    log = read(
        """
        SE,Salida,Año,Mes,Día,Hora,Horas,T,Causa,kVA
        Sur,1,2021,julio,15,10:00,0,90,x,5
        ,,2021,7,16,10:00,0,90,x,6
        """,
        columns={
            "feeder": ["SE", "Salida"],
            "start_date": ["Año", "Mes", "Día"],
            "duration_min": "T",
            "kva_out": "kVA",
            "cause": "",
        },
        constants={"origin": "planned"},
        fill_down=["feeder"],
    )
    assert log.events == [("Sur 1", *EVENT[1:]), ("Sur 1", "2021-07-16 10:00", 90, 6)]
    assert (log.column("origin_text"), log.column("cause")) == (["planned"] * 2, [None] * 2)


def test_one_column_can_give_both_cause_and_origin(read):
    content = "feeder,start,minutos,kva_out,Causa\nA,2021-07-15 10:00,90,5,Externa"
    log = read(content, columns={"origin": "Causa", "cause": "Causa"})
    assert log.column("origin_text") == log.column("cause") == ["Externa"]


def test_entries_pasted_at_the_end_amend_an_earlier_one(read):
    content = "Cto:start:Duración:kva_out\nA:03/04/2021 10h00:2:5"
    keys, entries = {"columns": {"feeder": "Cto"}, "delimiter": ":"}, []
    for setting in ("date_order", "columns.duration_h"):
        with pytest.raises(OutagestatsError, match=setting) as refusal:
            read(content, entries, **keys)
        entries += pasted(refusal.value)
    catch_all = LayoutEntry(files="*", date_order="mdy", columns={"cause": "Absent"})
    log = read(content, [*entries, catch_all], **keys)
    assert log.events == [("A", "2021-04-03 10:00", 120, 5)]


def test_an_entry_with_a_heading_that_the_file_lacks(read):
    entry = LayoutEntry(files="log*", columns={"feeder": "Cicuito"})
    with pytest.raises(OutagestatsError, match=r"(?s)lacks headings.*'Cicuito' \(feeder\).*'Cto'"):
        read("Cto,start,minutos,kva_out\nA,2021-07-15 10:00,90,5", [entry])


def test_a_register_gets_suggested_settings_too(site):
    site.write("feeders.csv.txt", "Código,Capacidad (MVA),Media (MW)\nA,2,1.5")
    site.run(
        "feeder,start,minutos,kva_out\nA,2021-07-15 10:00,90,5",
        settings="""
        [[layouts]]
        files = "feeders*"
        [layouts.columns]
        feeder = "Código"
        installed_kva = "Capacidad (MVA)"
        average_kw = "Media (MW)"
        """,
    )
    assert site.get("raw.feeders", "feeder, installed_kva, average_kw") == ("A", 2000, 1500)


@pytest.mark.parametrize(
    ("headings", "cells", "unsure"),
    [
        ("Fin,kVA no afectados", "2021-07-15 11:30,5", "kva_out"),
        ("Fin,Potencia contratada", "2021-07-15 11:30,5", "kva_out"),
        ("Fin,Customers Calling", "2021-07-15 11:30,5", "customers_out"),
        ("Fin,Clientes BT,Clientes MT", "2021-07-15 11:30,5,2", "customers_out"),
        ("Cuadrilla en sitio,kva_out", "2021-07-15 11:30,5", "ended_at"),
        ("Tiempo de respuesta (min),kva_out", "30,5", "duration_min"),
    ],
)
def test_a_guess_that_may_be_wrong_is_a_comment(read, headings, cells, unsure):
    with pytest.raises(OutagestatsError) as refusal:
        read(f"feeder,Inicio,{headings}\nA,2021-07-15 10:00,{cells}")
    heading = headings.removeprefix("Fin,").split(",")[0]
    assert f'# {unsure} = "{heading}"' in refusal.value.remedy
    assert unsure not in pasted(refusal.value)[0].columns


def test_a_total_is_known_by_its_parts(read):
    content = "feeder,start,minutos,Clientes BT,Clientes MT,Clientes\nA,2021-07-15 10:00,90,5,2,7"
    with pytest.raises(OutagestatsError) as refusal:
        read(content)
    assert read(content, pasted(refusal.value)).column("customers_out") == [7]


def test_a_constant_that_is_a_number_has_one_reading(read):
    log = read("feeder;start;horas\nA;2021-07-15 10:00;1,5", constants={"kva_out": 1.125})
    assert log.events == [("A", "2021-07-15 10:00", 90, 1.125)]
