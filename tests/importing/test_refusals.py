"""Files that cannot be imported, and folders that must not be written over."""

import shutil
import zipfile

import pytest

import outagestats
from outagestats import OutagestatsError
from outagestats.prediction.importers import sources
from tests.helpers import snapshot
from tests.importing.drawing import Model, two_feeders
from tests.processes import output_of


def refusal(source, **options):
    target = source.parent / "model"
    with pytest.raises(OutagestatsError) as caught:
        outagestats.import_network(source, target, **options)
    assert not target.exists()
    return str(caught.value)


def cut_in_half(path):
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])


@pytest.mark.parametrize(
    ("name", "part"),
    [
        ("a.gpkg", ""),
        ("a.gdb", "a00000001.gdbtable"),
        ("a.gdb", "a0000000c.gdbtable"),
        ("a", "TramoDistribucionAereo.shp"),
        ("a", "TramoDistribucionAereo.dbf"),
        ("a", "PuestoTransfDistribucion.shp"),
    ],
)
def test_a_file_that_is_cut_off_is_refused(tmp_path, name, part):
    source = two_feeders().write(tmp_path / name)
    cut_in_half(source / part)
    assert "is damaged or cut off" in refusal(source)


def test_a_damaged_zip_and_a_file_of_another_kind_are_refused(tmp_path):
    folder = two_feeders().write(tmp_path / "a")
    archive = tmp_path / shutil.make_archive(tmp_path / "a", "zip", folder)
    assert Model(archive, tmp_path / "whole").status == {"A": "imported", "B": "imported"}
    cut_in_half(archive)
    assert "a.zip: is damaged or cut off" in refusal(archive)
    # GDAL would follow this format's links.
    (posing := tmp_path / "b.gpkg").write_text("<OGRVRTDataSource/>", encoding="utf-8")
    assert "it is not a .gpkg file" in refusal(posing)
    (other := tmp_path / "b.pdf").write_bytes(b"%PDF")
    assert "holds no network that can be imported" in refusal(other)
    assert "No such file" in refusal(tmp_path / "lost.gpkg")


def test_a_missing_layer_or_field_is_named(tmp_path):
    drawing = two_feeders()
    del drawing.layers["PuestoSeccionadorFusible"]
    assert (
        "PuestoSeccionadorFusible"
        in Model(drawing.write(tmp_path / "a.gpkg"), tmp_path / "a").warnings
    )
    for row in drawing.layers["PuestoTransfDistribucion"]:
        del row["POTENCIAKVA"]
    text = refusal(drawing.write(tmp_path / "b.gpkg"))
    assert "b.gpkg, layer PuestoTransfDistribucion: has no field POTENCIAKVA" in text
    del drawing.layers["PuestoTransfDistribucion"]
    assert "lacks PuestoTransfDistribucion" in refusal(drawing.write(tmp_path / "c.gpkg"))


def test_a_zip_that_would_unpack_past_the_limit_is_refused_before_it_is_unpacked(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "large.zip", "w") as archive:
        archive.writestr("a.gpkg", b"0")
        # Only the directory says so: unpacking it would fail in another way.
        archive.getinfo("a.gpkg").file_size = 3 * 2**30
    assert "unpacks to 3.00 GiB, over the limit of 2 GiB" in refusal(path)


def test_a_zip_neither_writes_nor_reads_outside_its_folder(tmp_path):
    (outside := tmp_path / "outside.dss").write_text("New Circuit.c", encoding="utf-8")
    with zipfile.ZipFile(path := tmp_path / "a.zip", "w") as archive:
        archive.writestr(f"../../..{tmp_path}/escaped.dss", f'Redirect "{outside}"')
    assert "escaped.dss, line 1: names a file that is not there" in refusal(path)
    assert not (tmp_path / "escaped.dss").exists()


def test_without_the_libraries_it_says_what_to_install(tmp_path, monkeypatch):
    source = two_feeders().write(tmp_path / "a.gpkg")
    monkeypatch.setattr(sources, "find_spec", lambda name: name != "pyogrio")
    assert 'pyogrio.\nInstall them with: pip install "outagestats[import]"' in refusal(source)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"length_unit": "m"}, "--length-unit: is only for OpenDSS"),
        ({"tolerance_m": 0}, "is out of range"),
        ({"open_points": ["TIEE"]}, "did you mean TIE?"),
        ({"mapping": "bdgd"}, "lacks CTMT, SSDMT"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(tmp_path, options, cause):
    assert cause in refusal(two_feeders().write(tmp_path / "a.gpkg"), **options)


def test_nothing_is_overwritten_unless_told(tmp_path):
    source, folder = two_feeders().write(tmp_path / "a.gpkg"), tmp_path / "model"
    folder.mkdir()
    (folder / "feeders.csv").write_text("typed by hand", encoding="utf-8")
    before = snapshot(folder)
    with pytest.raises(OutagestatsError, match=r"feeders\.csv: exists already"):
        outagestats.import_network(source, folder)
    assert snapshot(folder) == before
    assert len(Model(source, folder, overwrite=True).table("feeders")) == 2
    (folder / "sections.csv").rename(folder / "sections.xlsx")
    with pytest.raises(OutagestatsError, match="would clash"):
        outagestats.import_network(source, folder, overwrite=True)


def test_the_command_tells_the_answer_the_faults_and_the_totals_in_spanish(tmp_path):
    drawing = two_feeders()
    drawing.transformer("LEJOS", (9000, 9000), 15, 2)
    drawing.write(tmp_path / "red.gpkg")
    screen = output_of(tmp_path, "import-network", "red.gpkg", "modelo", "--language", "es")
    words = " ".join(screen.split())
    assert "Isla, LEJOS (629000, 9769000)" in words
    assert "En el archivo 4,800 190,0 47 En el modelo 4,800 175,0 45" in words
