"""Cells that a file holds in a way that could be taken for another value."""

import csv
import io
import re
import uuid
import zipfile
from datetime import datetime

import openpyxl
import pyarrow as pa
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st
from pyarrow import parquet

from outagestats import OutagestatsError
from outagestats.ingest.formats.delimited import read_delimited
from outagestats.ingest.values.time_formats import read_duration, read_moment
from tests.helpers import event
from tests.writers import to_ods

HEADINGS = ["feeder", "start", "horas", "kva_out", "Notas"]
ROW = ["A", "2021-07-15 10:00", 1.5, 5, "x"]
EVENT = ("A", "2021-07-15 10:00", 90, 5)
MINUTE_US = 60e6

pieces = st.sampled_from(
    [*'",;|\t\n', "\n\n", '""', "rama", "poste 12", "10:30", "2021-07-15", "ñ"]
)
remarks = st.lists(pieces, max_size=9).map("".join)


@settings(max_examples=300)
@given(
    st.lists(st.tuples(remarks, remarks), min_size=1, max_size=5),
    st.sampled_from(",;\t|"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_quoted_text_is_read_as_by_pythons_strict_reader(pairs, delimiter, quoting):
    rows = [["A", first, "2021-07-15 10:00", "5", last] for first, last in pairs]
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=delimiter, quoting=quoting, lineterminator="\n")
    writer.writerows([["Alimentador", "Causa", "Inicio", "kVA", "Notas"], *rows])
    text = stream.getvalue()
    strict = csv.reader(io.StringIO(text), delimiter=delimiter, strict=True)

    grid = read_delimited(io.StringIO(text), "log.csv", len(text))
    assert grid.rows(grid.text.index) == [[cell.strip() for cell in row] for row in strict]


def test_a_row_inside_a_quoted_cell_is_a_finding(read):
    row = "A,2021-07-15 10:00,1.5,5"
    found = read(f'{",".join(HEADINGS)}\n{row},"Rayo\n{row},cable de 2"\n{row},x')
    assert found.column("is_holding_rows") == [True, False]


@pytest.mark.parametrize(
    ("lines", "shifted"),
    [
        (["1,250,300,", "2,500,12,", "75,20,"], [True, True, False]),
        (["1,250,300,"], [True]),
        # An export that ends every row with a delimiter.
        (["75,20,poste,", "50,12,,"], [False, False]),
    ],
)
def test_a_comma_in_a_number_shifts_the_row(read, lines, shifted):
    rows = (f"A,2021-07-15 10:00,1,{line}" for line in lines)
    found = read("\n".join(["feeder,start,horas,kva_out,customers_out,Notas", *rows]))
    assert found.column("has_overflow") == shifted


def written_by_a_program(*rows):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEADINGS, *rows]):
            for at, cell in enumerate(row):
                if isinstance(cell, tuple):
                    sheet.write_formula(number, at, cell[0], None, cell[1])
                else:
                    sheet.write(number, at, cell)
    return stream.getvalue()


def test_a_formula_matters_only_where_it_is_read_and_has_no_result(read):
    row, total = [*ROW[:3], ("=2+3", 5), "=A2"], ["Total", None, None, "=SUM(D2:D2)"]
    assert read(written_by_a_program(row, total)).events == [EVENT]
    with pytest.raises(OutagestatsError, match="row 3: the formula under 'feeder'"):
        read(written_by_a_program(ROW, ["=A2", "=B2", "=C2", "=D2"]))


def test_a_formula_with_no_result_in_other_formats(read):
    cells = "".join(f'<Cell><Data ss:Type="String">{cell}</Data></Cell>' for cell in HEADINGS[:4])
    row = "".join(f'<Cell><Data ss:Type="String">{cell}</Data></Cell>' for cell in ROW[:3])
    xml = (
        '<?xml version="1.0"?><Workbook><Worksheet ss:Name="a"><Table>'
        f'<Row>{cells}</Row><Row>{row}<Cell ss:Formula="=2+3"/></Row>'
        "</Table></Worksheet></Workbook>"
    )
    for content in (xml.encode(), ods_with_a_formula()):
        with pytest.raises(OutagestatsError, match="row 2: the formula under 'kva_out'"):
            read(content)


def ods_with_a_formula():
    source = zipfile.ZipFile(io.BytesIO(to_ods({"log": [HEADINGS, [*ROW[:3], "FORMULA", "x"]]})))
    cell = rb"<table:table-cell[^>]*><text:p>FORMULA</text:p></table:table-cell>"
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as target:
        for name in source.namelist():
            formula = b'<table:table-cell table:formula="of:=2+3"/>'
            target.writestr(name, re.sub(cell, formula, source.read(name)))
    return stream.getvalue()


def test_a_long_duration_in_a_1904_workbook(read):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.epoch = datetime(1904, 1, 1)
    book.active.append(["feeder", "start", "Duración", "kva_out"])
    book.active.append(["A", datetime(2021, 7, 15, 10), 26.5 / 24, 5])
    book.active["C2"].number_format = "hh:mm"
    book.save(stream)
    assert read(stream.getvalue()).events == [("A", "2021-07-15 10:00", 26.5 * 60, 5)]


def test_a_parquet_file_with_ids_that_are_not_text(read):
    key, stream = uuid.UUID(int=2**127 + 255), io.BytesIO()
    columns = {name: [cell] for name, cell in zip(HEADINGS, ROW, strict=True)}
    columns |= {"id": pa.array([key.bytes], pa.uuid()), "geometry": [b"\xff\x01"]}
    parquet.write_table(pa.table(columns | {"hash": pa.array([b"\xff"], pa.binary(1))}), stream)
    found = read(stream.getvalue())
    assert (found.events, found.column("interruption_id")) == ([EVENT], [str(key)])


def test_a_garbled_i_is_repaired(site):
    garbled = "Píllaro".encode().decode("cp1252")
    names = ("Píllaro", garbled, garbled.replace("\u00ad", ""))
    site.run([event(name, f"2021-07-0{day}") for day, name in enumerate(names, start=1)])
    assert site.rows("select distinct feeder from core.interruptions") == [("Píllaro",)]


@pytest.mark.parametrize(
    "cell", ["2h;5m", "2 hrs., 5 mins.", "0d,2h,5m,0s", "2 horas con 5 minutos", "0 días,02:05:00"]
)
def test_a_duration_in_words(cell):
    assert read_duration(cell) == 125 * MINUTE_US


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [("12:00 noon", 720), ("Noon", 720), ("Midnight", 0), ("12:00 midnight", 0), ("mediodía", 720)],
)
def test_a_time_in_words(cell, minutes):
    assert read_moment(cell).clock == read_moment(f"2021-07-15 {cell}").clock == minutes * MINUTE_US


@pytest.mark.parametrize("cell", [". .", "..", "/  /", ": :", "__:__"])
def test_an_empty_input_mask_is_a_blank(read, cell):
    assert read(f"feeder,start,end,kva_out\nA,2021-07-15 10:00,{cell},5").column("is_open") == [
        True
    ]
