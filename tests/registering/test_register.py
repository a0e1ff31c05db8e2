"""The register's file: what it holds, what it says of the total, and what it may replace."""

import re
from pathlib import Path

import pandas as pd
import pytest

import outagestats
from outagestats import OutagestatsError
from outagestats.ingest.names import Names
from outagestats.ingest.reference import read_reference
from outagestats.ingest.registers import read_feeders
from outagestats.registering.replacing import replace_register
from outagestats.registering.totals import total_notes
from tests.helpers import event, read_csv, snapshot
from tests.language.coverage import translated
from tests.writers import to_xlsx

TYPED = b"feeder,installed_kva\nMine,5\n"


def register(site, **options):
    result = translated(outagestats.register(site.root, **options))
    return result, dict(result.assumptions[["code", "message"]].to_numpy().tolist())


def test_the_logs_give_the_latest_values_and_the_warehouse_is_left_alone(site):
    facts = {"substation": "Norte", "feeder_class": "Rural", "customers_served": 30}
    site.write("logs/old.csv", [event("Gone", "2020-06-05", installed_kva=100, customers_served=5)])
    site.run(settings="[network]\ninstalled_kva = 1000\ncustomers = 70")
    (site.root / "logs/old.csv").unlink()
    days_and_kva = (("2021-07-20", 700), ("2021-07-05", 600))
    site.write("logs/new.csv", [event("A", d, installed_kva=k, **facts) for d, k in days_and_kva])
    before = snapshot(site.root)
    result, notes = register(site)
    assert snapshot(site.root).items() - before.items() == {
        (result.path, snapshot(site.root)[result.path])
    }
    assert [list(filter(None, row.values())) for row in read_csv(result.path)] == [
        ["A", "Norte", "rural", "700", "30"],
        ["Gone", "100", "5", "Last logged in June 2020. Is it still in service?"],
    ]
    assert "800 kVA, only 80.0% of the 1,000 that outagestats.toml" in notes["register_short"]
    assert "July 2021 change by +25.0%" in notes["network_kva_moves"]
    assert "35 customers in place of 70" in notes["network_customers_move"]


def test_a_total_that_nothing_checks_is_doubted_and_a_register_can_be_extended(site):
    site.write(
        "logs/log.csv", [event(name, installed_kva=200) for name in ("01_Sur, 2", "S-7", "New")]
    )
    assert "no total to check the register's 600 kVA" in register(site)[1]["register_unchecked"]

    typed = """
        feeder,type,installed_kva,aliases,valid_from
        "T01 (SUR, 2)",aéreo,,,
        La Y,U,100,S-7,
        La Y,,400,,2021-06-01
    """
    result, notes = register(site, source=site.write("feeders.csv", typed), overwrite=True)
    assert result.copy_path.read_text().startswith("feeder,type")
    assert [list(filter(None, row.values()))[:4] for row in read_csv(result.path)] == [
        ["T01 (SUR, 2)", "200", "01_Sur, 2 |"],
        ["La Y", "urban", "100", "S-7"],
        ["La Y", "400", "2021-06-01"],
        ["New", "200", "In the logs, but not in feeders.csv."],
    ]
    assert (result.register_kva, result.network_kva_after) == (800, 800)
    assert notes["unknown_classes"].endswith("aéreo.")


@pytest.mark.parametrize(("language", "delimiter"), [("es", ";"), ("en", ",")])
def test_the_file_reads_back_the_same_and_excel_changes_no_name(site, language, delimiter):
    guarded = ["0321", "=1+1", "-Sur", "@A", "1E5", "13.8", "1-2", "12 de Noviembre", "1" * 17]
    names = [*guarded, "321", "Baños", 'a;=b,+c "d"', "0100180T03 (CELEC)"]
    listed = pd.DataFrame({"feeder": names, "substation": "007", "feeder_class": "high_density"})
    listed = listed.assign(
        installed_kva=945.379, customers=1013.0, length_km=1.013, average_kw=1e-5
    )
    source = site.write_workbook("list.xlsx", {"a": [list(listed), *listed.to_numpy().tolist()]})
    site.write("outagestats.toml", f'[reports]\nlanguage = "{language}"')
    result, _ = register(site, source=source)
    read = read_feeders(site.root, [], read_reference(None, []).vocabulary, Names(), Names())
    assert read.rows[list(listed)].to_numpy().tolist() == listed.to_numpy().tolist()
    assert not [note for note in read.notes if note.is_warning]
    cells = [next(iter(row.values())) for row in read_csv(result.path, delimiter=delimiter)]
    assert [cell[1:] for cell in cells if cell.startswith("'")] == guarded
    assert not re.search(r'[,;\n]"*[=+\-@]', result.path.read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("feeder,installed_kva\nA,5\nB,many", "row 3: .*many"),
        ("feeder,installed_kva\nA,5\na,6", "row 3"),
        ("feeder,installed_kva", "lists no feeder"),
        ("colour,size\nred,5", "feeder"),
    ],
)
def test_a_bad_list_is_refused_and_nothing_written(site, content, words):
    with pytest.raises(OutagestatsError, match=f"(?s)list.csv.*{words}"):
        outagestats.register(site.root, source=site.write("list.csv", content))
    assert not list(site.root.glob("feeders*"))


def files(root):
    return {path.name: path.read_bytes() for path in root.iterdir()}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("feeders.csv", b""),
        ("feeders.csv", "Alimentador;Subestación\r\n;\r\n".encode("cp1252")),
        ("feeders.xlsx", to_xlsx({"Hoja1": [["Alimentador", "Tipo"]]})),
    ],
    ids=["empty", "spanish", "workbook"],
)
def test_a_blank_table_is_replaced_unasked(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    assert replace_register(tmp_path, b"new", may_overwrite=False) is None
    assert files(tmp_path) == {"feeders.csv": b"new"}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("feeders.csv", TYPED),
        ("feeders.csv", b"0321,Norte,500\n"),
        ("feeders.xlsx", b"PK\x03\x04 damaged"),
        ("feeders.xlsx", to_xlsx({"Hoja1": [["Alimentador"]], "Notas": [["Llamar a Ana"]]})),
    ],
    ids=["rows", "no headings", "unreadable", "a sheet of notes"],
)
def test_anything_else_is_replaced_only_when_asked_and_every_copy_is_kept(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(OutagestatsError, match="add --overwrite"):
        replace_register(tmp_path, b"new", may_overwrite=False)
    assert files(tmp_path) == {name: content}
    first, second = (replace_register(tmp_path, new, may_overwrite=True) for new in (b"1", b"2"))
    assert files(tmp_path) == {first.name: content, second.name: b"1", "feeders.csv": b"2"}


def test_a_register_that_excel_holds_is_left_alone(tmp_path, monkeypatch):
    def open_as_on_windows(path, mode="r", *arguments, real=Path.open, **options):
        if "+" in mode:
            raise PermissionError
        return real(path, mode, *arguments, **options)

    (tmp_path / "feeders.csv").write_bytes(TYPED)
    monkeypatch.setattr(Path, "open", open_as_on_windows)
    with pytest.raises(OutagestatsError, match="is open in Excel"):
        replace_register(tmp_path, b"new", may_overwrite=True)
    assert files(tmp_path) == {"feeders.csv": TYPED}


def test_a_register_that_drops_the_customers_says_so():
    rows = pd.DataFrame({"feeder": ["A"], "installed_kva": 100.0, "valid_from": pd.NaT})
    before = pd.DataFrame({"month": [7], "installed_kva": 100.0, "file_kva": 100.0, "customers": 9})
    [note] = total_notes(rows, None, before, before.assign(customers=float("nan")))
    assert "SAIFI and SAIDI will no longer be known" in str(note.message)
