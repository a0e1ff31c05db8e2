"""Runs among read-only files and folders, by a user whom permissions bind."""

import ctypes
import errno
import os
import stat
import sys
from pathlib import Path

import pytest

import outagestats
from tests import processes
from tests.helpers import read_csv, snapshot
from tests.warehouse.conftest import SIGNED

MONTH = "reports/2021-07"
posix_only = pytest.mark.skipif(os.name != "posix", reason="uses the modes of folders")


def give_up_privileges(folder):
    """Root without its capabilities is bound like any owner, and can still read our Python."""
    if sys.platform == "linux":
        version_3, this_thread = 0x20080522, 0
        header, none = (ctypes.c_uint32 * 2)(version_3, this_thread), (ctypes.c_uint32 * 6)()
        assert ctypes.CDLL(None).capset(header, none) == 0
    probe = folder / f"probe-{os.getpid()}"
    probe.touch()
    probe.chmod(0o444)
    with pytest.raises(PermissionError):
        probe.open("wb")
    probe.chmod(0o644)
    probe.unlink()


def run_and_answer(root, answer, is_on_another_disk):
    give_up_privileges(root.parent)
    if is_on_another_disk:
        rename = Path.rename

        def rename_within_a_disk(source, target):
            if root / "reports" in (source.parent, target.parent):
                raise OSError(errno.EXDEV, "Invalid cross-device link")
            return rename(source, target)

        Path.rename = rename_within_a_disk
    try:
        outagestats.run(root)
    except outagestats.OutagestatsError as error:
        answer.send(str(error))
    else:
        answer.send("done")


def run_as_a_user(site, is_on_another_disk=False):
    answer, child_end = processes.context.Pipe()
    child = processes.start(run_and_answer, site.root, child_end, is_on_another_disk)
    assert processes.exit_code(child) == 0
    return answer.recv()


@pytest.fixture
def site(before_the_run, tmp_path):
    return before_the_run.copy_to(tmp_path)


def make_read_only(top):
    for path in (top, *top.rglob("*")):
        path.chmod(path.stat().st_mode & ~0o222)


def assert_is_published(site):
    rows = read_csv(site.root / MONTH / "indices.csv")
    # 250 and 500 of 1,000 kVA.
    assert float(next(row["fmik"] for row in rows if row["scope_id"] == "A")) == 0.75
    assert (site.root / SIGNED).read_bytes() == b"signed"
    assert not (site.root / ".outagestats/draft").exists()


@pytest.mark.parametrize(
    ("protected", "is_on_another_disk"),
    [(SIGNED, False), (f"{MONTH}/firmado", False), (MONTH, False), (MONTH, True)],
)
def test_what_is_read_only_stays_so_and_blocks_no_run(site, protected, is_on_another_disk):
    make_read_only(site.root / protected)
    assert [run_as_a_user(site, is_on_another_disk) for _ in range(2)] == ["done", "done"]
    assert_is_published(site)
    # Windows gives the attribute no meaning on a folder.
    for name in (SIGNED, protected) if os.name == "posix" else [SIGNED]:
        assert not (site.root / name).stat().st_mode & stat.S_IWUSR
    assert list(site.root.glob(".outagestats/leftover-*")) == []


def test_a_read_only_draft_that_an_earlier_run_left_is_removed(site):
    site.write(".outagestats/draft/outgoing/2021-07/firmado/informe.pdf", b"signed")
    make_read_only(site.root / ".outagestats/draft/outgoing/2021-07")
    assert run_as_a_user(site) == "done"
    assert_is_published(site)


@posix_only
def test_what_a_link_leads_to_is_left_read_only(site):
    archived = site.write("archive/old.pdf", b"old")
    (site.root / MONTH / "firmado/archive").symlink_to(archived.parent)
    for top in (archived.parent, site.root / MONTH / "firmado"):
        make_read_only(top)
    assert run_as_a_user(site) == "done"
    assert archived.read_bytes() == b"old"
    assert not archived.parent.stat().st_mode & stat.S_IWUSR


@pytest.mark.skipif(os.name != "posix" or os.geteuid(), reason="only root can give a folder away")
def test_another_users_folder_is_set_aside_and_blocks_no_run(site):
    os.chown((site.root / SIGNED).parent, 65534, 65534)
    assert [run_as_a_user(site) for _ in range(2)] == ["done", "done"]
    assert_is_published(site)
    assert len(list(site.root.glob(".outagestats/leftover-*"))) == 1
    site.run()
    assert list(site.root.glob(".outagestats/leftover-*")) == []


@posix_only
def test_a_file_that_cannot_be_read_is_named_and_nothing_changes(site):
    before = snapshot(site.root)
    (site.root / SIGNED).chmod(0)
    assert run_as_a_user(site).startswith(f"{site.root / SIGNED}: could not be copied")
    (site.root / SIGNED).chmod(0o644)
    assert snapshot(site.root) == before
    assert run_as_a_user(site) == "done"
