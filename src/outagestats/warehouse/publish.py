"""Builds on a copy of the warehouse and swaps it in, so that a failure changes nothing.

The swap of the warehouse is the one moment that decides. The month's old reports are taken away
before it and the new ones put in after it, so the folder never shows figures that the warehouse
does not have. Whatever stops a run in between, `_settle_reports` puts the right ones in place.

The month's folder is moved whole. Once it holds a filing, it stays, and its reports are moved one
by one, so that the filed documents are never out of their place.
"""

import os
import shutil
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from io import BufferedReader
from pathlib import Path
from typing import BinaryIO

from outagestats.common.errors import (
    BusyError,
    FailureError,
    ReportsPendingError,
    refusing_os_errors,
    system_reason,
)
from outagestats.common.threads import alongside, read_parts
from outagestats.common.workspace import WAREHOUSE_NAME, Workspace
from outagestats.language import Message
from outagestats.warehouse import published
from outagestats.warehouse.folders import (
    copy_what_is_lacking,
    filed_folders,
    move_entries,
    move_folder,
    remove_folder,
)
from outagestats.warehouse.open_reports import refuse_if_held_open, refuse_if_marked_open

# Its size, and when it was last written.
FileState = tuple[int, int]

# A virus scanner or an indexer holds a file for a moment.
_SWAP_WAITS_S = (0.0, 0.1, 0.4, 1.5)
_LEFTOVER = "leftover"


class Draft:
    """The next warehouse and reports, inside the workspace: a rename cannot cross disks."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._target = workspace.warehouse_path
        if self._target.is_symlink():
            self._target = self._target.resolve()
        self._folder = workspace.state_dir / "draft"
        self.warehouse_path = self._folder / WAREHOUSE_NAME
        self.reports_dir = self._folder / "reports"
        self._outgoing_dir = self._folder / "outgoing"
        self._incoming_dir = self._folder / "incoming"
        self._hold = ExitStack()
        self._has_pending_reports = False
        self.copied_state: FileState | None = None

    @classmethod
    @contextmanager
    def begin(cls, workspace: Workspace, while_copying: Callable[[], None]) -> Iterator["Draft"]:
        """Make a draft from a copy of the warehouse, and remove it afterwards.

        The caller holds the workspace's lock, so any draft found is a dead run's.
        """
        draft = cls(workspace)
        with refusing_os_errors(workspace.reports_dir, is_writing=True):
            draft._settle_reports()
        with refusing_os_errors(draft._folder, is_writing=True):
            draft._remove()
            draft._folder.mkdir()
        try:
            with draft._hold:
                draft._copy_warehouse(while_copying)
                yield draft
        finally:
            # Pending reports are left for the next run, as the user is told.
            if not draft._has_pending_reports:
                with suppress(OSError):
                    draft._settle_reports()
                    draft._remove()

    def publish(self, reports_dir: Path | None, own_reports: Collection[str] = ()) -> None:
        """Swap in the warehouse and, if `reports_dir` is given, the reports; or neither.

        An old file named in `own_reports` goes even if there is no new one, such as a form that
        this run held back.

        Raises:
            ReportsPendingError: The one exception to that: only the warehouse was swapped in.
        """
        if file_state(self._target) != self.copied_state or self._pending_changes.exists():
            raise BusyError(
                self._target,
                Message("was changed by another program during the run. Its changes are kept."),
                Message("Close that program, and try again."),
            )
        if reports_dir:
            with refusing_os_errors(reports_dir, is_writing=True):
                self._retire_reports(reports_dir, own_reports)
        with refusing_os_errors(self._target, is_writing=True):
            self._swap_warehouse()
        _flush_folder(self._target.parent)
        self._bring_in_reports()

    @property
    def _pending_changes(self) -> Path:
        return published.pending_changes_path(self._target)

    def _copy_warehouse(self, meanwhile: Callable[[], None]) -> None:
        """Copy the file, with whatever analysts made in it. The hold stops them adding more."""
        with refusing_os_errors(self._target, is_writing=True):
            has_content = self._target.exists() and self._target.stat().st_size > 0
            if has_content and self._pending_changes.exists():
                published.recover_pending_changes(self._target)
            if has_content:
                self._hold.enter_context(published.open_published(self._target))
            if self._pending_changes.exists():
                self._set_pending_changes_aside()
            self.copied_state = file_state(self._target)
            if has_content:
                # Left open: closing any handle of a file drops the process's POSIX lock on it.
                source = self._hold.enter_context(self._target.open("rb"))
                with self.warehouse_path.open("wb") as copy:
                    alongside(lambda: _copy_to_disk(source, copy), meanwhile)

    def _set_pending_changes_aside(self) -> None:
        """Move away a write-ahead log that is unreadable, or a deleted file's."""
        name = f"{self._pending_changes.name}.{datetime.now(UTC):%Y%m%dT%H%M%S}"
        self._pending_changes.rename(self._workspace.state_dir / name)

    def _retire_reports(self, reports_dir: Path, own_reports: Collection[str]) -> None:
        reports_dir.parent.mkdir(exist_ok=True)
        self._incoming_dir.mkdir()
        self._outgoing_dir.mkdir()
        incoming = self.reports_dir.rename(self._incoming_dir / reports_dir.name)
        if not reports_dir.exists():
            # Fails now, if at all, and not once the warehouse is published.
            reports_dir.mkdir()
            reports_dir.rmdir()
            return
        refuse_if_marked_open(reports_dir)
        outgoing = self._outgoing_dir / reports_dir.name
        has_filings = bool(filed_folders(reports_dir))
        if not has_filings:
            _carry_over(reports_dir, incoming, own_reports)
        try:
            if has_filings:
                replaced = {*own_reports, *(path.name for path in incoming.glob("*.*"))}
                outgoing.mkdir()
                move_entries([p for p in reports_dir.iterdir() if p.name in replaced], outgoing)
            else:
                move_folder(reports_dir, outgoing)
        except PermissionError as error:
            refuse_if_held_open(reports_dir)
            raise BusyError(
                reports_dir,
                Message("could not be replaced ({why}).", why=system_reason(error)),
                Message(
                    "Close any program (such as Excel) that has one of its files open, check its "
                    "permissions, and try again."
                ),
            ) from error

    def _swap_warehouse(self) -> None:
        if self.copied_state:
            _copy_permissions(self._target, self.warehouse_path)
        for wait_s in _SWAP_WAITS_S:
            time.sleep(wait_s)
            try:
                self.warehouse_path.replace(self._target)
            except PermissionError:
                # Windows replaces no file that is open, and we have it open too.
                self._hold.close()
            else:
                return
        raise BusyError(
            self._target,
            Message(
                "could not be replaced: it is open in {holder}.",
                holder=published.find_holder(self._target),
            ),
            Message(
                "Close it there, and try again. On Windows, even a read-only connection is in the "
                "way."
            ),
        )

    def _bring_in_reports(self) -> None:
        for wait_s in _SWAP_WAITS_S:
            time.sleep(wait_s)
            try:
                self._settle_reports()
            except OSError as error:
                failure = error
            else:
                return
        self._has_pending_reports = True
        raise ReportsPendingError(
            self._workspace.reports_dir,
            Message(
                "could not be written ({why}), though the warehouse was published.",
                why=system_reason(failure),
            ),
            Message("Check the folder's permissions. The next run puts the reports in place."),
        ) from failure

    def _settle_reports(self) -> None:
        """Put in place the reports that go with whichever warehouse is published."""
        is_swapped = not self.warehouse_path.exists()
        for folder in (self._incoming_dir if is_swapped else self._outgoing_dir).glob("*"):
            target = self._workspace.reports_dir / folder.name
            if filed_folders(target):
                # A new filing first, as it is what the warehouse now vouches for.
                move_entries([*filed_folders(folder), *folder.glob("*.*")], target)
            elif target.exists():
                copy_what_is_lacking(folder, target)
            else:
                target.parent.mkdir(exist_ok=True)
                move_folder(folder, target)

    def _remove(self) -> None:
        """Remove the draft, once its reports are settled. What will not go is set aside."""
        for leftover in self._folder.parent.glob(f"{_LEFTOVER}-*"):
            with suppress(OSError):
                remove_folder(leftover)
        if not self._folder.exists():
            return
        try:
            # First, or a kill now could leave them with no draft, which would read as a swap.
            if self._incoming_dir.exists():
                remove_folder(self._incoming_dir)
            remove_folder(self._folder)
        except OSError:
            # Such as another user's folder among the old reports. It must not block later runs.
            name = f"{_LEFTOVER}-{datetime.now(UTC):%Y%m%dT%H%M%S%f}"
            self._folder.rename(self._folder.with_name(name))


def _carry_over(reports_dir: Path, incoming: Path, own_reports: Collection[str]) -> None:
    """Copy what the user saved in the month's folder, such as a signed copy, to the new one."""
    try:
        copy_what_is_lacking(reports_dir, incoming, but=own_reports)
    except OSError as error:
        cause = Message(
            "could not be copied to the month's new folder ({why}).", why=system_reason(error)
        )
        remedy = Message(
            "Check its permissions and the free disk space, or move it out of that folder."
        )
        raise FailureError(error.filename or reports_dir, cause, remedy) from error


def file_state(path: Path) -> FileState | None:
    """Return a file's size and the time it was written, or None if it does not exist."""
    if not path.exists():
        return None
    status = path.stat()
    return status.st_size, status.st_mtime_ns


def _copy_to_disk(source: BufferedReader, target: BinaryIO) -> None:
    """Copy and flush, as DuckDB's first write would otherwise wait for all of it."""
    # The kernel's own copy is quicker where there is one. Whatever it leaves is copied below.
    with suppress(OSError):
        while hasattr(os, "copy_file_range"):
            if not os.copy_file_range(source.fileno(), target.fileno(), 2**30):
                break
    for part in read_parts(source):
        target.write(part)
    target.flush()
    os.fsync(target.fileno())


def _copy_permissions(source: Path, target: Path) -> None:
    """Let the analysts who could open the old file open the new one."""
    with suppress(OSError):
        if hasattr(os, "chown"):
            os.chown(target, -1, source.stat().st_gid)
    with suppress(OSError):
        shutil.copymode(source, target)


def _flush_folder(folder: Path) -> None:
    """Makes a rename outlast a power cut. Windows cannot open a folder."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
