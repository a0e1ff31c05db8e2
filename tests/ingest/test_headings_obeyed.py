"""What a heading says of its values (unit, scale, time zone) is obeyed, or asked about."""

import pytest
from pytest import approx

from outagestats import OutagestatsError
from tests.reading import pasted


def sized(heading, cell):
    return f"feeder;start;minutos;{heading}\nA;2021-07-15 10:00;90;{cell}"


def timed(heading, *cells):
    return "\n".join([f"feeder;start;kva_out;{heading}", *(f"A;2021-07-15;5;{c}" for c in cells)])


@pytest.mark.parametrize(
    ("heading", "cell", "keys", "kva"),
    [
        ("Carga (kW)", "190", {}, 200),
        ("CargaMW", "1,9", {}, 2000),
        ("load_mw", "2", {"power_factor": 0.8}, 2500),
        ("Carga", "1,9 MW", {}, 2000),
        ("Carga (W)", "1900", {}, 2),
        ("Miles de kVA", "1,5", {}, 1500),
        ("kVA (x1000)", "1,5", {}, 1500),
        ("kVA a 13.8 kV", "75", {}, 75),
        ("Carga (MW)", "75", {"units": {"kva_out": "kVA"}}, 75),
    ],
)
def test_a_unit_or_a_scale_of_power(read, heading, cell, keys, kva):
    log = read(sized(heading, cell), columns={"kva_out": heading}, **keys)
    assert log.column("kva_out") == [approx(kva)]
    says_kw = "W" in heading + cell or "mw" in heading
    assert (("kva_out", "power factor") in log.decisions) is (says_kw and "units" not in keys)


@pytest.mark.parametrize("unit", [" (MW)", "\uff08MW\uff09"])
def test_a_known_heading_with_a_unit_or_a_scale(read, unit):
    log = read(
        sized(f"Clientes afectados (miles);Potencia instalada{unit};kVA fuera", "1,25;9,5;7")
    )
    assert log.rows[["customers_out", "installed_kva", "kva_out"]].to_numpy().tolist() == [
        [1250, 10_000, 7]
    ]


@pytest.mark.parametrize(
    ("column", "heading"),
    [
        ("kva_out", "Energía (kWh)"),
        ("kva_out", "% kVA afectados"),
        ("kva_out", "kVA x horas"),
        ("kva_out", "kVA fuera (p.u.)"),
        ("kva_out", "Corriente (A)"),
        ("kva_out", "kVA (x100)"),
        ("kva_out", "Carga kVA o MW"),
        ("customers_out", "Customer Hours"),
        ("customers_out", "Clientes (%)"),
    ],
)
def test_another_quantity_is_asked_about(read, column, heading):
    with pytest.raises(OutagestatsError, match=f"units.{column} = "):
        read(sized(heading, "5"), columns={column: heading})


@pytest.mark.parametrize(
    ("heading", "cells", "column", "minutes"),
    [
        ("Minutos sin luz", ["90"], "duration_h", [90]),
        ("T (hh:mm)", ["1.30", "2.45"], "duration_h", [90, 165]),
        ("T (hh:mm)", ["0,25", "0,5"], "duration_h", [360, 720]),
        ("Duración (horas.minutos)", ["9.45", "0.30"], "duration", [585, 30]),
        ("Tiempo", ["0,0625", "0,020833"], "duration", [90, 30]),
    ],
)
def test_an_ambiguous_duration_is_asked_about_with_the_likeliest_first(
    read, heading, cells, column, minutes
):
    keys = {"columns": {column: heading}}
    with pytest.raises(OutagestatsError) as refusal:
        read(timed(heading, *cells), **keys)
    log = read(timed(heading, *cells), pasted(refusal.value), **keys)
    assert [event[2] for event in log.events] == approx(minutes, abs=0.01)


@pytest.mark.parametrize(
    "content",
    [
        "feeder,Inicio (UTC),Fin (UTC),kva_out\nA,2021-08-01 03:00,2021-08-01 06:00,5",
        "feeder,Inicio (GMT),Fin,kva_out\nA,2021-08-01 03:00,2021-08-01 06:00,5",
        "feeder,Fecha,Hora (UTC),Hora de fin,kva_out\nA,2021-08-01,03:00,06:00,5",
        "feeder,Fecha,Hora,horas,kva_out\nA,2021-08-01,03:00Z,3,5",
        "feeder,start,end,kva_out,Zone\nA,2021-08-01 03:00,2021-08-01 06:00,5,UTC",
        "All times in UTC\nfeeder,start,end,kva_out\nA,2021-08-01 03:00,2021-08-01 06:00,5",
        "feeder,start (UTC),end (local),kva_out\nA,2021-08-01 03:00,2021-08-01 01:00,5",
    ],
)
def test_times_in_utc_belong_to_the_local_month(read, content):
    with pytest.raises(OutagestatsError, match="is in UTC") as refusal:
        read(content)
    assert read(content, pasted(refusal.value)).events == [("A", "2021-07-31 22:00", 180, 5)]


def test_a_heading_with_the_local_offset_needs_no_setting(read):
    log = read("feeder,Inicio (UTC-5),horas,kva_out\nA,2021-07-31 22:00,3,5")
    assert log.events == [("A", "2021-07-31 22:00", 180, 5)]


def test_customer_hours_stand_in_for_the_duration(read):
    content = "feeder,start,Customer hours,customers_out\nA,2021-07-15 10:00,15,10"
    assert read(content, columns={"customer_minutes": "Customer hours"}).events[0][2] == 90


def test_a_length_in_another_unit(site):
    entry = '[[layouts]]\nfiles = "feeders.csv"\ncolumns.length_km = "Line miles"'
    site.run(sized("kva_out", 5), feeders="feeder,Line miles\nA,10", settings=entry)
    assert site.get("raw.feeders", "length_km") == approx(16.09344)


@pytest.mark.parametrize(
    ("heading", "cell", "column"),
    [
        ("Fuerza mayro", "sí", "force_majeure"),
        ("Caso fortuito", "sí", "force_majeure"),
        ("Inicio real", "2021-07-15 11:00", "started_at"),
    ],
)
def test_a_heading_that_should_perhaps_be_read_is_a_finding(read, heading, cell, column):
    [sheet] = read(sized(f"kva_out;{heading}", f"5;{cell}")).sheets
    assert [suspect[1:] for suspect in sheet.suspect_headings] == [(column, heading)]


def test_an_actual_end_beside_a_planned_one(read):
    content = (
        "feeder,Fecha inicio,Fecha fin,kva_out,Fecha fin real\nA,{0} 08:00,{0} 10:00,5,{0} 20:00"
    )
    [sheet] = read(content.format("2021-07-15")).sheets
    assert [suspect.heading for suspect in sheet.suspect_headings] == ["Fecha fin real"]


@pytest.mark.parametrize(
    ("headings", "cells", "minutes"),
    [
        ("Horas;Minutos", ["9;50", "0;45", ";5"], [590, 45, 5]),
        ("Días;Duración (hh:mm)", ["1;02:00"], [26 * 60]),
        ("Horas;Minutos", ["1,5;90", "2;120"], [90, 120]),
        ("Duración (dd:hh:mm)", ["00:11:30", "01:00:05"], [690, 1445]),
        ("Duración (dd:hh)", ["01:02"], [26 * 60]),
    ],
)
def test_a_duration_in_parts(read, headings, cells, minutes):
    assert [event[2] for event in read(timed(headings, *cells)).events] == minutes


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        ("feeder,start,horas,kva_out,Unidad\nA,2021-07-15 08:00,13,1.5,MVA", {}),
        ("feeder,start,horas,Unidad,kva_out\nA,2021-07-15 08:00,780,min,1500", {}),
        ("feeder,Date,Time,AM/PM,End Time,AM/PM,kva_out\nA,2021-07-15,8:00,AM,9:00,PM,1500", {}),
        (
            "Potencias en MVA\nfeeder,start,horas,Carga\nA,2021-07-15 08:00,13,1.5",
            {"columns": {"kva_out": "Carga"}},
        ),
    ],
)
def test_a_unit_outside_the_heading_is_asked_about(read, content, keys):
    with pytest.raises(OutagestatsError) as refusal:
        read(content, **keys)
    assert read(content, pasted(refusal.value), **keys).events == [
        ("A", "2021-07-15 08:00", 780, 1500)
    ]


def test_an_interruption_keeps_its_length_when_the_clocks_change(read):
    content = "feeder,start,end,kva_out\nA,2023-11-05 00:30 EDT,2023-11-05 10:00 EST,5"
    assert read(content).events == [("A", "2023-11-05 00:30", 630, 5)]
