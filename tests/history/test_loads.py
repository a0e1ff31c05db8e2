"""History accumulates: what becomes of a log that is renamed, changed, moved out or forgotten."""

import hashlib
import os
import shutil

import pytest

import outagestats
from outagestats import OutagestatsError
from outagestats.history import loads
from tests.helpers import event

JUNE = [event("a-1", "2021-06-05 10:00", origin="Avería propia"), event(kva="x")]
JULY = "feeder,started_at,duration_h,kva_out\nB,04/07/2021 10:00,2,50"
DAY_FIRST = '[[layouts]]\nfiles = "july.csv"\ndate_order = "dmy"'


@pytest.fixture(scope="module")
def loaded(module_site):
    module_site.write("logs/2021/june.csv", JUNE)
    module_site.write("logs/july.csv", JULY)
    return module_site.run(settings=DAY_FIRST)


@pytest.fixture
def site(loaded, tmp_path):
    return loaded.copy_to(tmp_path)


def files_read(site, **options):
    progress = []
    site.run(on_progress=progress.append, **options)
    return [text.removeprefix("Reading ") for text in progress if text.startswith("Reading")]


def rows(site):
    return site.rows("select source_file, month::text, kva_out from core.interruptions")


def test_an_unchanged_renamed_or_copied_log_is_not_loaded_again(site):
    (site.root / "logs/2021/june.csv").rename(site.root / "logs/junio.csv")
    shutil.copy(site.root / "logs/july.csv", site.root / "logs/copia.csv")
    assert files_read(site) == []
    assert rows(site) == [("junio.csv", "2021-06-01", 100), ("july.csv", "2021-07-01", 50)]
    assert site.get("audit.rejections", "source_file") == "junio.csv"
    assert site.get("audit.loads", "loaded_as", source_file="junio.csv") == "2021/june.csv"
    assert "copia.csv is a copy of july.csv" in site.assumptions["copied_log"]


def test_a_changed_log_replaces_its_earlier_version_which_stays_on_record(site, command):
    earlier = (site.root / "logs/july.csv").read_bytes()
    site.write("logs/july.csv", JULY.replace("/07/", "/08/").replace("50", "70"))
    assert files_read(site) == ["july.csv"]
    assert rows(site)[1:] == [("july.csv", "2021-08-01", 70)]
    on_record = "raw.log_rows inner join audit.loads using (load_id)"
    assert site.get(on_record, "kva_out, ended_run_id", status="replaced") == (50, 2)

    # The name was used again for another month: the warning leads back to the lost one.
    digits = hashlib.sha256(earlier).hexdigest()[:12]
    assert "rows of 2021-07" in site.assumptions["months_replaced"]
    assert digits in site.assumptions["months_replaced"]
    target = site.root / "earlier.csv"
    assert command("extract", site.root, digits, target)[0] == 0
    assert command("extract", site.root, digits, target)[0] == 1
    assert target.read_bytes() == earlier
    assert "does not name one stored file" in command("extract", site.root, "", target)[2]


def test_history_is_reclassified_with_no_need_for_the_files(site):
    shutil.rmtree(site.root / "logs")
    site.write("reference/vocabulary.csv", "field,text,value\norigin,Avería propia,planned")
    site.run(
        feeders="feeder,installed_kva,aliases\nNorte,400,a-1\nB,200,",
        settings=DAY_FIRST.replace("dmy", "mdy") + "\n[indices]\nens_kw_per_kva = 0.5",
        strict=True,
    )
    assert site.rows(
        "select feeder, month::text, origin, fmik, ens_kwh from core.interruptions"
    ) == [
        ("Norte", "2021-06-01", "planned", 0.25, 50),
        ("B", "2021-04-01", "unknown", 0.25, 50),
    ]
    assert "2021/june.csv, july.csv" in site.assumptions["kept_logs"]
    reasons = site.result.restated_rows[["source_file", "why_changed"]].drop_duplicates()
    assert dict(reasons.to_numpy()) == {"2021/june.csv": "recalculated", "july.csv": "read_again"}


def test_a_log_that_needs_a_deleted_entry_is_refused_in_logs_and_kept_outside(site):
    with pytest.raises(OutagestatsError, match="date_order"):
        site.run(settings="")
    (site.root / "logs/july.csv").unlink()
    assert rows(site.run())[1] == ("july.csv", "2021-07-01", 50)
    assert "july.csv stays as it was read before" in site.assumptions["not_read_again"]


def test_a_new_release_reads_every_log_again_from_its_stored_bytes(site, monkeypatch):
    before = site.rows("from core.interruptions")
    shutil.rmtree(site.root / "logs")
    monkeypatch.setattr(loads, "VERSION", "99")
    assert files_read(site) == ["2021/june.csv", "july.csv"]
    assert site.rows("from core.interruptions") == before
    assert site.result.restatements.empty


def test_a_forgotten_log_stays_out_until_it_has_left_and_come_back(site, command):
    site.write("logs/waiting.csv", "not a log")
    status, out, _ = command("forget", site.root, site.root / "logs/2021/june.csv")
    assert (status, rows(site)) == (0, [("july.csv", "2021-07-01", 50)])
    assert "Forgot 2021/june.csv" in out
    assert "still in logs/" in out
    assert site.rows("from audit.rejections") == []
    (site.root / "logs/waiting.csv").unlink()
    assert len(rows(site.run())) == 1
    (site.root / "logs/2021/june.csv").unlink()
    assert "forgotten_logs" not in site.run().assumptions
    site.write("logs/2021/june.csv", JUNE)
    assert len(rows(site.run())) == 2


def test_a_log_is_named_by_its_bytes_too_and_never_by_a_name_that_two_have(site):
    site.write("logs/2022/june.csv", [event(start="2022-06-05")])
    with pytest.raises(OutagestatsError, match=r"any of 2021/june\.csv, 2022/june\.csv"):
        site.run().forget("june.csv")
    archived = (site.root / "logs/2022/june.csv").rename(site.root / "archived.csv")
    assert site.forget(archived).result.source_file == "2022/june.csv"
    assert "forgotten_logs" not in site.assumptions


def test_forgetting_every_log_leaves_no_figure(site):
    with pytest.raises(OutagestatsError, match=r"Did you mean july\.csv"):
        site.forget("julio.csv")
    site.write("outagestats.toml", DAY_FIRST + '\n[history]\nfirst_month = "2021-01"')
    site.forget("JUNE.csv").forget("logs\\july.csv")
    for table in ("core.interruptions", "marts.indices", "marts.compliance", "marts.failure_rates"):
        assert site.rows(f"from {table}") == []
    with pytest.raises(OutagestatsError, match="holds no figures"):
        outagestats.explain(site.root, "B")
    with pytest.raises(OutagestatsError, match="holds no usable interruption"):
        site.run()


def test_a_log_that_is_still_being_copied_is_not_loaded(site):
    path = site.write("logs/august.csv", [event(start="2021-08-05")])

    def append(text):
        if text == "Reading august.csv":
            site.write(path, [event(start="2021-08-05"), event(start="2021-08-06")])

    with pytest.raises(OutagestatsError, match="changed while it was being read") as refusal:
        site.run(on_progress=append)
    assert refusal.value.outcome == "blocked"


def test_a_file_stored_in_many_parts_comes_back_whole(site, monkeypatch):
    monkeypatch.setattr("outagestats.common.threads._PART_BYTES", 1000)
    path = site.write("feeders.csv", [{"feeder": os.urandom(20).hex()} for _ in range(100)])
    sha256 = hashlib.sha256(path.read_bytes()).hexdigest()
    assert site.run().get("raw.file_parts", "count(*)", sha256=sha256) == 5
    copy = outagestats.extract(site.root, sha256, site.root / "copy.csv")
    assert copy.read_bytes() == path.read_bytes()
