"""Encodings, delimiters and file formats."""

import unicodedata
from datetime import date, datetime, time, timedelta

import pytest

import outagestats
from outagestats import OutagestatsError
from tests import writers
from tests.helpers import event
from tests.reading import PLAIN

SPANISH = (
    "Alimentador;Fecha de inicio;Fecha de fin;kVA fuera de servicio;Descripción\r\n"
    "0321;05/07/2021 18:52;05/07/2021 19:00;1,013;Línea caída\r\n"
    "Baños;15/07/2021 0:00;15/07/2021 0:03;2.500,0;Árbol\r\n"
)
EVENTS = [("0321", "2021-07-05 18:52", 8, 1.013), ("Baños", "2021-07-15 00:00", 3, 2500)]
SPAN = "2021-07-05 10:00,2021-07-05 11:00"
FIRST_LINES, _, LAST_LINE = SPANISH.partition("Baños")

SAVED_AS = {
    **{
        encoding: SPANISH.encode(encoding)
        for encoding in ("utf-8", "utf-8-sig", "cp1252", "cp850", "utf-16", "utf-16-be", "utf-32")
    },
    "Macintosh": SPANISH.replace("\n", "").encode("mac-roman"),
    "two encodings": FIRST_LINES.encode() + f"Baños{LAST_LINE}".encode("cp1252"),
    "two files joined": FIRST_LINES.encode("utf-8-sig") + f"Baños{LAST_LINE}".encode("utf-8-sig"),
    "separate accents": unicodedata.normalize("NFD", SPANISH).encode(),
    "mixed line ends": SPANISH.replace("\r\n", "\n", 1).encode(),
    "DOS end mark": SPANISH.encode() + b"\x1a",
    "padded with NUL": SPANISH.replace("0321", "0321\0\0").encode(),
    "tabs": SPANISH.replace(";", "\t").encode(),
    "bars": SPANISH.replace(";", " | ").encode(),
    "separator hint": ("sep=^\r\n" + SPANISH.replace(";", "^")).encode(),
    "text formula": SPANISH.replace("0321", '="0321"').encode(),
    "quoted text formula": SPANISH.replace("0321", '"=""0321"""').encode(),
    "apostrophe": SPANISH.replace("0321", "'0321").encode(),
    "trailing delimiters": SPANISH.replace("\r\n", ";" * 16_000 + "\r\n").encode(),
    "code fence": f"```csv\n{SPANISH}```".encode(),
    "lines quoted whole": writers.to_csv([[line] for line in SPANISH.splitlines()]).encode(),
    "lines in column A": writers.to_xlsx({"Hoja1": [[line] for line in SPANISH.splitlines()]}),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_one_text_log_saved_in_many_ways(read, form):
    log = read(SAVED_AS[form])
    assert log.events == EVENTS
    assert log.column("description") == ["Línea caída", "Árbol"]


def test_headings_whose_accents_excel_garbled(read):
    garbled = "Alimentador,Inicio,Duración (h),kVA afectados".encode("utf-8-sig").decode("cp1252")
    assert read(f"{garbled}\nA,2021-07-05 10:00,2,5").events == [("A", "2021-07-05 10:00", 120, 5)]


def test_another_script_needs_its_encoding(read):
    content = f"{PLAIN}Фидер,{SPAN},5\n".encode("cp1251")
    with pytest.raises(OutagestatsError, match=r"(?s)line 2: is in neither.*encoding ="):
        read(content)
    assert read(content, encoding="cp1251").column("feeder_text") == ["Фидер"]


def test_commas_in_a_title_and_in_prose_do_not_make_the_delimiter(read):
    log = read("""
        Empresa Eléctrica, Dirección de Operación, Calidad, Quito, Ecuador, julio
        feeder;started_at;duration_h;kva_out;description
        A;2021-07-05 10:00;1,5;2,5;rama, viento, lluvia, poste, cable, lodo, noche
    """)
    assert log.events == [("A", "2021-07-05 10:00", 90, 2.5)]


def test_a_comma_file_saved_again_by_a_decimal_comma_excel(read):
    log = read(f'{PLAIN[:-1]};;\nA,{SPAN},5;;\n"""B,sur"",{SPAN},6";;')
    assert [event[::3] for event in log.events] == [("A", 5), ("B,sur", 6)]


def test_quotes_as_people_type_them(read):
    log = read(f"""
        feeder, started_at, ended_at, kva_out, description
        A, {SPAN}, 5, "poste, cruceta
        y cable, 10:30"
        B, {SPAN}, 6, tubo de 2"
        C, {SPAN}, 7, "La Y" sector alto
    """)
    assert log.column("description") == [
        "poste, cruceta\ny cable, 10:30",
        'tubo de 2"',
        "La Y sector alto",
    ]
    assert log.rows.index.tolist() == [2, 3, 4]


def test_a_quoted_line_break_at_any_place_in_a_long_file(read, monkeypatch):
    rows = "".join(f'F{n},{SPAN},{n},"a\nb"\nG{n},{SPAN},{n},c\n' for n in range(3))
    for size in range(1, 200, 7):
        monkeypatch.setattr("outagestats.ingest.formats.delimited._FIRST_BLOCK_CHARACTERS", size)
        log = read(f"{PLAIN[:-1]},description\n{rows}".encode())
        assert log.column("description") == ["a\nb", "c"] * 3


def test_a_quoted_cell_whose_halves_would_each_pass_for_a_row(read, monkeypatch):
    content = f'{PLAIN[:-1]},description\nF,{SPAN},1,"a\nb,,,,d"\n'
    for size in range(len(content) // 2, len(content), 5):
        monkeypatch.setattr("outagestats.ingest.formats.delimited._PIECE_BYTES", size)
        assert read(content.encode()).column("description") == ["a\nb,,,,d"]


@pytest.mark.parametrize("write", writers.WORKBOOK_WRITERS)
def test_typed_cells_in_each_kind_of_workbook(read, write):
    rows = [
        [],
        [None, "Alimentador", "Fecha", "Inicio", "Fin", "Duración", "kVA afectados"],
        [None, "0321", date(2021, 7, 5), time(22), time(0, 30), None, 1.013],
        [None, 321, datetime(2021, 7, 6), time(0), None, timedelta(hours=26, minutes=10), 2500],
    ]
    assert read(write({"Julio": rows})).events == [
        ("0321", "2021-07-05 22:00", 150, 1.013),
        ("321", "2021-07-06 00:00", 1570, 2500),
    ]


def test_lock_and_hidden_files_are_no_logs(site):
    clutter = ["~$log.xlsx", ".~lock.log.csv#", ".DS_Store", "._log.csv", "Thumbs.db", "log.csv~"]
    for name in (*clutter, "desktop.ini", "~WRL0001.tmp", "__MACOSX/log.csv", "Icon\r"):
        site.write(f"logs/2021/{name}", b"\0junk")
    assert site.run([event()]).result.rows.files == 1


@pytest.mark.parametrize(
    ("name", "encoding", "quotes"),
    [
        ("outagestats.toml", "utf-8-sig", '""'),
        ("outagestats.toml.txt", "utf-16", '""'),
        ("Outagestats.TOML", "cp1252", "“”"),
    ],
)
def test_settings_saved_by_notepad(site, name, encoding, quotes):
    settings = "[[layouts]]\r\nfiles = {0}*{1}\r\ncolumns.feeder = {0}Línea{1}\r\n".format(*quotes)
    site.write(name, settings.encode(encoding))
    outagestats.init(site.root)
    assert site.check(f"Línea{PLAIN[6:]}A,{SPAN},5").rows.accepted == 1
