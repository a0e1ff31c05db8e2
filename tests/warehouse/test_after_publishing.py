"""A failure that follows the swap of the warehouse must not be told as "nothing changed"."""

import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from outagestats import OutagestatsError
from tests.helpers import event


@pytest.fixture(scope="module")
def before_the_run(module_site):
    module_site.run([event()], reports=True)
    module_site.write("logs/more.csv", [event("B")])
    return module_site


@pytest.fixture
def site(before_the_run, tmp_path, monkeypatch):
    monkeypatch.setattr("outagestats.warehouse.publish._SWAP_WAITS_S", (0, 0, 0))
    return before_the_run.copy_to(tmp_path)


def fail_to_bring_in_reports(monkeypatch, *numbers):
    """Each attempt fails with the next of these error numbers, while there are any."""
    rename, failures = Path.rename, list(numbers)

    def rename_or_fail(source, target):
        if source.parent.name == "incoming" and failures:
            number = failures.pop(0)
            raise OSError(number, os.strerror(number))
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", rename_or_fail)


def has_new_reports(site):
    indices = site.root / "reports/2021-07/indices.csv"
    return indices.exists() and ",B," in indices.read_text(encoding="utf-8")


def test_reports_that_cannot_be_put_in_place_end_with_status_3(site, command, monkeypatch):
    fail_to_bring_in_reports(monkeypatch, *[errno.EACCES] * 3)
    status, _, errors = command("run", site.root)
    assert (status, "though the warehouse was published" in errors) == (3, True)
    assert site.get("core.interruptions", "count(*)") == 2
    assert not (site.root / "reports/2021-07").exists()

    assert has_new_reports(site.run(reports=False))
    runs = site.rows("select outcome, error from audit.runs order by run_id")
    assert [outcome for outcome, _ in runs] == ["published"] * 3
    assert (runs[0][1], "Permission denied" in runs[1][1], runs[2][1]) == (None, True, None)


def test_reports_that_are_held_for_a_moment_are_tried_again(site, monkeypatch):
    fail_to_bring_in_reports(monkeypatch, errno.EACCES, errno.EACCES)
    assert has_new_reports(site.run(reports=True))


def test_a_full_disk_for_the_reports_leaves_no_half_of_one(site, monkeypatch):
    def copy_a_little(_, target, **__):
        Path(target).write_bytes(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        fail_to_bring_in_reports(patch, *[errno.EXDEV] * 3)
        patch.setattr(shutil, "copyfile", copy_a_little)
        with pytest.raises(OutagestatsError, match="No space left") as failure:
            site.run(reports=True)
    assert failure.value.outcome == "published"
    assert not (site.root / "reports/2021-07").exists()
    assert has_new_reports(site.run(reports=False))


@pytest.mark.skipif(sys.platform != "linux", reason="uses /dev/full")
@pytest.mark.parametrize("output", ["closed pipe", "full disk"])
def test_a_screen_that_cannot_be_printed_ends_with_status_3(site, output):
    if output == "closed pipe":
        reading_end, descriptor = os.pipe()
        os.close(reading_end)
    else:
        descriptor = os.open("/dev/full", os.O_WRONLY)
    arguments = [sys.executable, "-m", "outagestats", "run", site.root, "--no-reports"]
    done = subprocess.run(arguments, stdout=descriptor, stderr=subprocess.DEVNULL)
    os.close(descriptor)
    assert (done.returncode, site.get("core.interruptions", "count(*)")) == (3, 2)
