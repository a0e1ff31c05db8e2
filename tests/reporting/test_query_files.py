"""The files that `query` writes, read back with other libraries."""

import csv
import io
from datetime import datetime, timedelta

import pytest
from python_calamine import CalamineWorkbook

import outagestats
from outagestats import OutagestatsError
from tests.reporting.read_back import sheets

CELLS = {
    "'0321'": "0321",
    "'Baños & <Sur>'": "Baños & <Sur>",
    "' =1+1'": " =1+1",
    "1.5": 1.5,
    "1e-7::double": 1e-7,
    "sum(7)": 7,
    "true": True,
    "null": None,
    "date '2021-07-05'": datetime(2021, 7, 5),
    "timestamp '2021-07-05 10:20:30'": datetime(2021, 7, 5, 10, 20, 30),
    "timestamp_ns '2021-07-05 10:20:30'": datetime(2021, 7, 5, 10, 20, 30),
    "time '10:20'": timedelta(hours=10, minutes=20),
    "interval 26 hours": timedelta(hours=26),
    "interval 1 month": "1 month",
    "date '0001-01-01'": "0001-01-01",
    "timestamp 'infinity'": "infinity",
    "[1, 2]": "[1, 2]",
    "{'a': 'ñ'}": "{'a': ñ}",
    "999999999999999": 999_999_999_999_999,
    "9007199254740993": "9007199254740993",
    "170141183460469231731687303715884105727": "170141183460469231731687303715884105727",
    "'nan'::double": "#NUM!",
    "'-inf'::double": "#NUM!",
    "'a'::enum('a')": "a",
}


@pytest.fixture(scope="module")
def root(demo):
    return demo.root


def test_a_workbook_has_each_value_in_a_cell_of_its_own_type(root, tmp_path):
    sql = "select " + ", ".join(f"{value} as same_name" for value in CELLS)
    outagestats.query(root, sql, output=tmp_path / "out.xlsx")
    sheet = sheets(tmp_path / "out.xlsx")["Query"]
    headings, row = sheet.values
    assert set(headings) == {"same_name"}
    assert dict(zip(CELLS, row, strict=True)) == CELLS
    assert (sheet["C2"].data_type, sheet["C2"].quotePrefix) == ("s", True)


def test_odd_characters_and_every_row_of_a_long_result_are_kept(root, tmp_path):
    sql = "select range, random(), 'a' || chr(1) || chr(13) || '_x0041_' from range(25000)"
    frame = outagestats.query(root, sql, output=tmp_path / "out.XLSX")
    _, *rows = CalamineWorkbook.from_path(tmp_path / "out.XLSX").get_sheet_by_index(0).to_python()
    assert rows == frame.to_numpy().tolist()
    assert rows[-1][::2] == [24_999, "a\x01\r_x0041_"]


@pytest.mark.parametrize(
    "sql",
    [
        "select 1 as one where false",
        "pivot (select period from marts.fines) on period",
        "describe marts.fines",
    ],
)
def test_the_rows_returned_are_the_same_with_a_file(root, tmp_path, sql):
    frame = outagestats.query(root, sql, output=tmp_path / "out.xlsx")
    assert str(frame) == str(outagestats.query(root, sql))
    assert sheets(tmp_path / "out.xlsx")["Query"].max_row == len(frame) + 1


@pytest.mark.parametrize(
    ("language", "delimiter", "kva"), [("es", ";", "1234,5"), ("en", ",", "1234.5")]
)
def test_a_csv_has_the_marks_of_the_languages_excel(
    root, tmp_path, monkeypatch, language, delimiter, kva
):
    monkeypatch.setenv("OUTAGESTATS_LANGUAGE", language)
    sql = (
        "select 'Baños; 13.8' as año, 1234.5 as kva, '=1+1' as text, interval 1590 minutes as span"
    )
    outagestats.query(root, sql, output=tmp_path / "out.csv")
    text = (tmp_path / "out.csv").read_bytes().decode()
    assert list(csv.reader(io.StringIO(text), delimiter=delimiter)) == [
        ["\ufeffaño", "kva", "text", "span"],
        ["Baños; 13.8", kva, "'=1+1", "26:30:00"],
    ]


@pytest.mark.parametrize(
    ("name", "sql", "words"),
    [
        ("out.xls", "select 1", "Use one of: .csv, .xlsx"),
        ("out.xlsx", "from range(1048576)", "1,048,576 rows of 1 column, too much"),
        ("out.xlsx", "select repeat('😀', 16384) as long", "row 1 of column 'long'"),
        ("out.csv", "select nonsense", "nonsense"),
    ],
)
def test_what_cannot_be_written_whole_is_refused(root, tmp_path, name, sql, words):
    with pytest.raises(OutagestatsError, match=words):
        outagestats.query(root, sql, output=tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_file_is_replaced_only_when_asked_and_not_open(root, tmp_path):
    path, mark = tmp_path / "out.csv", tmp_path / ".~lock.out.csv#"
    path.write_text("mine")
    mark.touch()
    for overwrite, words in ((False, "add --overwrite"), (True, "is open in Excel")):
        with pytest.raises(OutagestatsError, match=words):
            outagestats.query(root, "select 1 as one", output=path, overwrite=overwrite)
    assert path.read_text() == "mine"
    mark.unlink()
    outagestats.query(root, "select 1 as one", output=path, overwrite=True)
    assert path.read_text(encoding="utf-8-sig") == "one\n1\n"
