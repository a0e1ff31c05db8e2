"""A table keeps its format, its comments and its other columns when it is edited."""

import io
from datetime import datetime

import openpyxl
import pytest
import xlsxwriter
from openpyxl.comments import Comment

from outagestats import OutagestatsError
from outagestats.language import speaking
from outagestats.workbench.files.tables import EditableTable
from tests.writers import to_xlsx

TEXT = (
    'Catastro de 2021\n\nAlimentador;kVA instalados;Notas\nÑ;1.000,5;"a\nb"\n'
    "B;2.000;x\nTotal;3000,5;\n"
)
EDITED = (
    'Catastro de 2021\n\nAlimentador;kVA instalados;Notas;aliases\nÑ;1.000,5;"a\nb"\n'
    "B;945,3790;x\n'0321;7,5;;'=C\nTotal;3000,5;\n"
)


def edit(path):
    table = EditableTable(path.parent, "feeders", [])
    table.change(max(table.rows), table.placed({"installed_kva": 945.379}))
    table.add(table.placed({"feeder": "0321", "installed_kva": 7.5, "aliases": "=C"}))
    table.save(table.version, lambda _: None)
    return EditableTable(path.parent, "feeders", [])


@pytest.fixture(autouse=True)
def in_english():
    with speaking("en"):
        yield


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_a_csv_keeps_every_other_byte(tmp_path, encoding, line_end):
    path = tmp_path / "Feeders.CSV"
    path.write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    edit(path)
    assert path.read_bytes() == EDITED.replace("\n", line_end).encode(encoding)


def test_a_letter_that_the_code_page_lacks_turns_the_file_into_utf8(tmp_path):
    path = tmp_path / "feeders.csv"
    path.write_bytes("feeder,substation\nA,Baños".encode("cp1252"))
    table = EditableTable(tmp_path, "feeders", [])
    table.add({0: "Ω"})
    table.save(table.version, lambda _: None)
    assert path.read_bytes() == "feeder,substation\nA,Baños\nΩ,\n".encode("utf-8-sig")


def test_a_workbook_keeps_its_other_sheets_and_its_comments(tmp_path):
    rows = [["feeder", "installed_kva", "valid_from"], ["A", 5, datetime(2021, 3, 4)], ["B", 6]]
    book = openpyxl.load_workbook(io.BytesIO(to_xlsx({"Notes": [["Mine"]], "Feeders": rows})))
    book["Feeders"]["A2"].comment = Comment("Ask about it", "")
    book.save(path := tmp_path / "feeders.xlsx")
    table = edit(path)
    assert list(table.rows.values())[1:] == [["B", "945.379", "", ""], ["0321", "7.5", "", "=C"]]
    book = openpyxl.load_workbook(path)
    assert (book["Notes"]["A1"].value, book["Feeders"]["A2"].comment.text) == (
        "Mine",
        "Ask about it",
    )
    assert (book["Feeders"]["C2"].value, book["Feeders"]["D4"].data_type) == (rows[1][2], "s")


def with_a_formula():
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["feeder", "installed_kva"])
        sheet.write(1, 0, "A")
        sheet.write_formula(1, 1, "=2+3", None, 5)
    return content.getvalue()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("feeders.xlsx", with_a_formula()),
        ("feeders.csv", b'"feeder,installed_kva"\n"A,5"\n"B,6"\n'),
    ],
    ids=["a formula", "lines left whole in column A"],
)
def test_a_file_that_would_lose_something_is_left_alone(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(OutagestatsError, match="cannot be changed from here"):
        edit(tmp_path / name)
    assert (tmp_path / name).read_bytes() == content
