"""corrections.csv as people type and save it, and the rows that refuse it."""

from datetime import date, datetime, time, timedelta

import pytest

from outagestats import OutagestatsError
from outagestats.ingest.corrections.correction import Locator
from outagestats.ingest.corrections.reader import read_corrections
from outagestats.ingest.reference import read_reference
from outagestats.settings import LayoutEntry

HEADINGS = "interruption_id,feeder,started_at,source_file,source_row,field,old_value,value,reason"


@pytest.fixture(scope="module")
def vocabulary():
    return read_reference(None, []).vocabulary


@pytest.fixture
def read(site, vocabulary):
    def read_file(content=None, **settings):
        if content is not None:
            site.write("corrections.csv", content)
        entries = [LayoutEntry(files="corrections.csv", **settings)]
        return read_corrections(site.root, entries, vocabulary)

    return read_file


@pytest.mark.parametrize(
    ("typed", "field", "value"),
    [
        ("Fuerza Mayor,,Sí", "force_majeure", True),
        ("force_majeure,,0", "force_majeure", False),
        ("excluir,,", "exclude", None),
        ("EXCLUDE,,1", "exclude", None),
        ('kVA fuera de servicio,,"37,5"', "kva_out", 37.5),
        ("kva_out,,1.2 MVA", "kva_out", 1200),
        ("kva_out,,N/A", "kva_out", None),
        ("consumidores afectados,,1.250", "customers_out", 1250),
        ("fin,,15/03/2023 9:05", "ended_at", datetime(2023, 3, 15, 9, 5)),
        ("ended_at,,3/15/2023 1:05 PM", "ended_at", datetime(2023, 3, 15, 13, 5)),
        ("ended_at,,abierta", "ended_at", None),
        ("Hora de fin,,9:05", "end_time", time(9, 5)),
        ("fecha de inicio,,2023-03-15", "start_date", date(2023, 3, 15)),
        ("duración,,1:30", "duration", timedelta(minutes=90)),
        ("duration_min,,90", "duration_min", timedelta(minutes=90)),
        ("Origen,,Interna Programada", "origin", "Interna Programada"),
        ("alimentador,,0321", "feeder", "0321"),
    ],
)
def test_values_are_read_as_in_a_log(read, typed, field, value):
    [[correction]] = read(f"{HEADINGS}\n7,,,,,{typed},Motivo").readings.values()
    assert (correction.field, correction.value) == (field, value)


def test_a_file_saved_by_a_spanish_excel_reads_as_a_clean_one(read):
    saved = (
        "Correcciones de marzo;;;;;;;;\r\n"
        "ID de interrupción;Alimentador;Inicio;Archivo;Fila;"
        "Campo;Valor;Motivo;Fecha de corrección\r\n"
        ";321;14/3/2023 8:10;;;kVA fuera de servicio;112,5;Error de digitación;2/4/2023\r\n"
        ";;;;;;;;\r\n"
        ";;;marzo.csv;12;excluir;;Total;\r\n"
    )
    file = read(saved.encode("cp1252"))
    [[first, second]] = file.readings.values()
    assert first.locator == Locator(None, "321", datetime(2023, 3, 14, 8, 10), None, None, None)
    assert (first.row, first.value, first.reason) == (3, 112.5, "Error de digitación")
    assert first.made_on == date(2023, 4, 2)
    assert (second.row, second.locator.source_row, second.reason) == (5, 12, "Total")
    assert not any(note.is_warning for note in file.notes)


def test_a_correction_is_still_itself_once_excel_has_saved_it(read):
    typed = "007,0321,2023-03-14 08:10:31,,,ended_at,2023-03-15 09:00:12,2023-03-14 09:00:12,A"
    saved = "7,321,14/03/2023 8:10,,,Fin,15/03/2023 9:00,14/03/2023 9:00,Another reason"
    other = "7,321,14/03/2023 8:10,,,Fin,15/03/2023 9:00,14/03/2023 9:30,A"
    keys = [c.key for c in read("\n".join([HEADINGS, typed, saved, other])).readings["dmy"]]
    assert keys[0] == keys[1] != keys[2]


def test_a_workbook_keeps_its_own_numbers_and_dates(site, read):
    rows = [
        ["id", "field", "value", "reason"],
        [7, "kva_out", 1.013, "A"],
        [7, "ended_at", datetime(2023, 4, 3, 9), "B"],
    ]
    site.write_workbook("corrections.xlsx", {"Hoja1": rows})
    [corrections] = read().readings.values()
    assert [c.value for c in corrections] == [1.013, datetime(2023, 4, 3, 9)]
    assert corrections[0].locator.interruption_id == "7"


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("7,,,,,kva_out,,5,", "reason is missing"),
        ("7,,,,,potencia,,5,M", "field 'potencia' is not one of: exclude, force_majeure, feeder"),
        ("7,,,,,,,5,M", "field is not one of"),
        (",A,,,,kva_out,,5,M", "it does not say which interruption"),
        (",,,marzo.csv,,exclude,,,M", "it does not say which interruption"),
        (",,,,12,exclude,,,M", "source_file is missing"),
        (",,,marzo.csv,doce,exclude,,,M", "source_row 'doce' is not the number of a row"),
        ("7,,ayer,,,exclude,,,M", "started_at 'ayer' is not a local date"),
        ("7,,,,,exclude,,no,M", "value 'no' must be blank"),
        ("7,,,,,force_majeure,,,M", "write 1 to claim force majeure"),
        ("7,,,,,force_majeure,,quizá,M", "'quizá' is neither yes nor no"),
        ("7,,,,,kva_out,,cien,M", "kva_out 'cien' is not a number"),
        ("7,,,,,kva_out,,-5,M", "kva_out '-5' is not between 0 and"),
        ("7,,,,,customers_out,,2.5,M", "'2.5' is not a whole number"),
        ("7,,,,,ended_at,,2023-03-15,M", "is not a local date and time"),
        ("7,,,,,ended_at,,09:00,M", "is not a local date and time"),
        ("7,,,,,ended_at,,2023-02-30 09:00,M", "is not a local date and time"),
        ("7,,,,,ended_at,,2023-03-15T09:00Z,M", "is not a local date and time"),
        ("7,,,,,duration,,90,M", "has no unit"),
        ("7,,,,,origin,,marciano,M", "'marciano' is not one of: .*planned"),
        ("7,,,,,kva_out,,37,5,Mal digitado", "more cells than there are headings"),
    ],
)
def test_a_bad_line_is_refused_with_its_row(read, line, problem):
    with pytest.raises(OutagestatsError, match=f"(?s)corrections.csv.*row 3: .*{problem}"):
        read(f"{HEADINGS}\n1,,,,,exclude,,,Fine\n{line}")


def test_a_misspelt_heading_empties_no_cell(read):
    with pytest.raises(OutagestatsError, match="no column is headed value"):
        read("id,field,vlaor,reason\n7,kva_out,5,M")
    [note] = read("id,alimentdor,field,reason\n7,A,exclude,M").notes
    assert (note.is_warning, "alimentdor" in str(note.message)) == (True, True)


def test_what_could_be_read_two_ways_is_not_guessed(read):
    with pytest.raises(OutagestatsError, match=r"(?s)row 2.*1\.25 or 1250.*decimal_mark"):
        read(f"{HEADINGS}\n7,,,,,kva_out,,1.250,M")
    assert read(decimal_mark=",").readings["dmy"][0].value == 1250

    # A log's other dates would settle this; those of corrections may be months apart.
    file = read(f"{HEADINGS}\n7,,2023-03-20,,,ended_at,,03/04/2023 9:00,M")
    assert {order: c.value.month for order, [c] in file.readings.items()} == {"dmy": 4, "mdy": 3}
    assert "2023-04-03 or 2023-03-04" in str(file.doubt)
    assert list(read(date_order="mdy").readings) == ["mdy"]
