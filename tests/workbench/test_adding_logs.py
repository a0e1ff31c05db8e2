"""Dropping, mapping, replacing and withdrawing logs."""

import tomllib

import pytest

from outagestats.workbench.files.layout_entries import pattern_for
from tests.helpers import snapshot
from tests.workbench.conftest import SETTINGS
from tests.workbench.harness import words

JUNE = b"feeder,started_at,ended_at,kva_out\nA,2021-06-20 10:00,2021-06-20 11:00,500\n"
STRANGE = "Ramal;Cuando;Lapso;Potencia;Otra\nA;{day} 10:00;90;250;7\n"


def logs_of(site):
    return sorted(path.name for path in (site.root / "logs").iterdir())


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"%PDF-1.7\n", "This file cannot be read"),
        (b"", "is empty"),
        (b"Alimentador,FMIk,TTIk,Mes\nA,1,2,7\n", "This is a monthly form"),
    ],
)
def test_a_file_that_is_no_log_never_enters_logs(clerk, site, content, said):
    before = snapshot(site.root)
    page = clerk.post("/logs", files={"files": ("x.csv", content)})
    assert said in words(page)
    clerk.settled(clerk.post(f"{page.url.path}/add"))
    clerk.submit(page, f"{page.url.path}/discard")
    assert snapshot(site.root) == before
    assert not any((site.root / ".outagestats/uploads").iterdir())


def test_a_log_goes_back_to_waiting_if_the_run_is_refused(clerk, site):
    site.write("corrections.csv", "id,field,reason\nI1,colour,Why not")
    before = snapshot(site.root)
    clerk.add("log.csv", JUNE, clash=f"replace {site.get('audit.loads', 'sha256')}")
    assert {
        path: digest
        for path, digest in snapshot(site.root).items()
        if "set-aside" not in path.parts
    } == before
    page = clerk.get("/logs")
    assert "row 2: field 'colour' is not one of" in words(page)
    assert 'href="/review/corrections"' in page.text
    assert "Waiting" in words(page)


def test_a_log_of_the_same_name_is_replaced_only_if_asked(clerk, site):
    july = (site.root / "logs/log.csv").read_bytes()
    for clash in ("", "replace", "replace another-version"):
        assert "is the name of another log" in words(clerk.add("LOG.csv", JUNE, clash=clash))
    assert (logs_of(site), (site.root / "logs/log.csv").read_bytes()) == (["log.csv"], july)

    clerk.add("log.csv", JUNE.replace(b"06-20", b"05-20"), clash="both")
    assert logs_of(site) == ["log (2).csv", "log.csv"]
    sha256 = site.get("audit.loads", "sha256", source_file="log.csv")
    clerk.add("log.csv", JUNE, clash=f"replace {sha256}")
    assert site.rows("select month(month) from core.months order by 1") == [(5,), (6,)]
    assert [path.read_bytes() for path in site.root.glob("set-aside/*/log.csv")] == [july]


def test_a_log_that_has_left_the_folder_is_not_replaced_unasked_either(clerk, site):
    july = (site.root / "logs/log.csv").read_bytes()
    (site.root / "logs/log.csv").unlink()
    assert "is the name of another log" in words(clerk.add("log.csv", JUNE))
    assert "an exact copy of log.csv" in words(clerk.drop("again.csv", july)[1])


def test_a_mapping_serves_next_months_file_and_the_command_line(clerk, site, command):
    address, _ = clerk.drop("scada_junio_2021.csv", STRANGE.format(day="20/06/2021").encode())
    picks = {"feeder": "Ramal", "started_at": "Cuando", "duration": "Lapso", "kva_out": "Otra"}
    outdated = clerk.preview(address, **picks)
    assert "Duration in minutes: Lapso" in words(outdated)
    clerk.post(f"{address}/answer", data={"answer": 'columns.duration_min = "Lapso"'})
    outdated = clerk.preview(address)
    preview = clerk.preview(address, kva_out="Potencia")
    assert "changed after that preview" in words(clerk.submit(outdated, f"{address}/add"))
    assert 'value="scada_*.csv"' in preview.text
    clerk.submit(preview, f"{address}/add", pattern="scada_*.csv")

    settings = (site.root / "outagestats.toml").read_text(encoding="utf-8")
    assert settings.startswith(SETTINGS)
    site.write("logs/scada_mayo_2021.csv", STRANGE.format(day="20/05/2021"))
    assert command("run", site.root, "--no-reports")[0] == 0
    assert [site.index("ttik_h", "A", month) for month in ("2021-05", "2021-06")] == [0.375] * 2

    # Under another name, the earlier choice is offered; its pattern may not reach other logs.
    address, preview = clerk.drop("abril.csv", STRANGE.format(day="20/04/2021").encode())
    refused = clerk.submit(preview, f"{address}/add", pattern="*.csv")
    assert "would also change how these are read: log.csv" in words(refused)
    clerk.submit(preview, f"{address}/add")
    assert site.index("ttik_h", "A", "2021-04") == 0.375

    # A wrong choice can be mended afterwards.
    address = clerk.post("/logs/read-again", data={"file": "scada_mayo_2021.csv"}).url.path
    clerk.submit(clerk.preview(address, kva_out="Otra"), f"{address}/add")
    assert [site.index("fmik", "A", month) for month in ("2021-05", "2021-06")] == [0.007, 0.25]
    assert len(tomllib.loads((site.root / "outagestats.toml").read_text("utf-8"))["layouts"]) == 3


@pytest.mark.parametrize(
    ("name", "others", "pattern"),
    [
        ("Reporte Julio 2021.xls", [], "Reporte *.xls"),
        ("marzo_mayor_03.csv", [], "*_mayor_*.csv"),
        ("2024-01.csv", [], "????-??.csv"),
        ("julio.csv", [], "julio.csv"),
        ("export_2024.csv", ["2023/export_old.csv"], "export_2024.csv"),
    ],
)
def test_the_pattern_offered_fits_later_months_and_no_other_log(name, others, pattern):
    assert pattern_for(name, others, []) == pattern


def test_a_withdrawn_log_is_set_aside_and_can_be_added_again(clerk, site):
    clerk.add("june.csv", JUNE)
    clerk.submit("/logs", "/logs/withdraw", file="june.csv")
    assert (logs_of(site), site.get("core.months", "count(*)")) == (["log.csv"], 1)
    assert [path.read_bytes() for path in site.root.glob("set-aside/*/june.csv")] == [JUNE]
    clerk.add("june.csv", JUNE)
    assert site.index("fmik", "A", "2021-06") == 0.5
