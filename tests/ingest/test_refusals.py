"""A file that cannot be read is named for what it is, with what to do."""

import csv
import gzip

import pytest

from outagestats import OutagestatsError
from tests import writers
from tests.reading import PLAIN

ROW = "A,2021-07-05 10:00,2021-07-05 11:00,1250"
LOG = f"{PLAIN[:-1]},cause\n{ROW},Rayo\n{ROW},Viento\n"
SHEETS = {"Julio": [line.split(",") for line in LOG.splitlines()]}
OLD_OFFICE = b"\xd0\xcf\x11\xe0"

REFUSALS = {
    "no bytes": (b"", "is empty"),
    "only a mark": ("".encode("utf-16"), "is empty"),
    "only delimiters": (b";;;\r\n \r\n", "is empty"),
    "blank workbook": (writers.to_xlsx({"Hoja1": []}), "is empty"),
    "encrypted xlsx": (OLD_OFFICE + "EncryptedPackage".encode("utf-16-le"), "encrypted.*password"),
    "encrypted ods": (
        writers.ods_package("", "<manifest:encryption-data/>"),
        "encrypted.*password",
    ),
    "encrypted xls": (
        # FILEPASS takes the place of the INTERFACEHDR record.
        writers.to_xls(SHEETS).replace(b"\xe1\0\x02\0\xb0\x04", b"\x2f\0\x02\0\x01\0"),
        "encrypted.*password",
    ),
    "cut in a line": (LOG[:-10].encode(), "row 3: is cut off: its last line has 4 of 5"),
    "cut in quotes": (f'{LOG}{ROW},"Ra'.encode(), "row 4: is cut off"),
    "cut in a letter": (LOG.encode("utf-16")[:-1], "is cut off"),
    "zeros of a crash": (LOG.encode() + bytes(4096), "is cut off"),
    "only zeros": (bytes(4096), "is cut off"),
    "cut xlsx": (writers.to_xlsx(SHEETS)[:-500], "workbook, but is cut off"),
    "cut ods": (writers.to_ods(SHEETS)[:-100], "workbook, but is cut off"),
    "cut web page": (writers.to_html(SHEETS)[:-60], "is cut off"),
    "cut XML": (writers.to_xml_2003(SHEETS)[:-30], "is cut off"),
    "cut Parquet": (b"PAR1 cut", "Parquet file, but is cut off"),
    "open quote": (f'{LOG}{ROW},"Rayo\n{ROW},x\n'.encode(), "row 4: has a quotation mark"),
    "ditto marks": (f'{LOG}{ROW},"\n{ROW},"\n'.encode(), "row 4: has a quotation mark"),
    "PDF": (b"%PDF-1.7", "is a PDF"),
    "picture": (b"\x89PNG\0\0", "is a picture"),
    "zip": (writers.to_zip({"log.csv": LOG}), "(?s)is a compressed archive.*Unpack"),
    "gzip": (gzip.compress(LOG.encode()), "is a compressed archive"),
    "Word": (writers.to_zip({"[Content_Types].xml": "", "word/document.xml": ""}), "text document"),
    "JSON": (b'[{"feeder": "A"}]', "is JSON"),
    "login page": (b"<!DOCTYPE html><html><body>Sesi\xf3n caducada</body>", "is a web page"),
    "program": (bytes(range(256)), "is not text"),
    "no log": (b"Nombre,Sueldo\nx,400\n", "is not an interruption log.*\n.*'Nombre', 'Sueldo'"),
    "register": (b"feeder,installed_kva,desde\nA,1,2021-01-01\n", "If it is the feeder register"),
    "inventory": (b"feeder,equipo,cantidad\nA,fuse,3\n", "If it is the equipment inventory"),
    "no size": (b"feeder,start,end\nA,2021-04-03,\n", "also needs: 'kva_out' or 'customers_out'"),
    "two alike": (f"{PLAIN[:-1]},kva_out\n{ROW},2\n".encode(), "'kva_out' occurs 2 times"),
    "two tables": (f"{LOG}Zona,{LOG}".encode(), "row 4: starts a new table"),
    "sorted with its headings": (
        f"{ROW}\n{PLAIN}{ROW}\n".encode(),
        "row 1: looks like a row of data",
    ),
    "a share": (f"{PLAIN},,,(%)\n{ROW}\n".encode(), "holds something other than kva_out"),
    "times unread": (
        b"feeder,start,H1,end,H2,kva_out\nA,2021-07-05,10:00,2021-07-05,11:00,5\n",
        'columns.start_time = "H1"',
    ),
}


@pytest.mark.parametrize("name", REFUSALS)
def test_a_refusal_names_the_file_and_what_it_is(read, name):
    content, message = REFUSALS[name]
    with pytest.raises(OutagestatsError, match=message) as refusal:
        read(content)
    assert refusal.value.place.startswith("log.csv")


@pytest.mark.parametrize(
    "ending",
    [f"{ROW},Rayo", "Total,,,2500", "Fin", f"{ROW}\n{ROW}"],
    ids=["row", "total", "note", "typed"],
)
def test_a_whole_file_with_no_last_line_end_is_not_cut_off(read, ending):
    assert read((LOG + ending).encode()).events[0] == ("A", "2021-07-05 10:00", 60, 1250)


@pytest.mark.parametrize("share_kept", [0.02, 0.5, 0.9])
def test_a_cut_off_xls_is_refused(read, shared, share_kept):
    content = (shared / "real" / "eeasa_adms_2021-07.xls").read_bytes()
    with pytest.raises(OutagestatsError, match="cut off"):
        read(content[: int(len(content) * share_kept)])


@pytest.mark.parametrize("as_workbook", [False, True])
def test_the_regulators_summary_form_is_named(read, shared, as_workbook):
    path = shared / "real" / "eeasa_cal060_form_2022-08.csv"
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file))
    with pytest.raises(OutagestatsError, match=r"(?s)monthly summary.*CAL-060.*ADMS report"):
        read(writers.to_xlsx({"CAL-060": rows}) if as_workbook else path.read_bytes())
