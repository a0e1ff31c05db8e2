"""Moves, copies and removes folders of reports, in which users may have made things read-only."""

import errno
import re
import shutil
import stat
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path


def move_folder(source: Path, target: Path) -> None:
    """Rename a folder. reports/ may be a link to another disk, and only then is it copied."""
    mode = stat.S_IMODE(source.stat().st_mode)
    # POSIX moves a folder to another parent only if the folder itself can be written.
    with suppress(OSError):
        source.chmod(mode | stat.S_IWUSR)
    try:
        source.rename(target)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        _copy_whole_or_not_at_all(source, target)
        remove_folder(source)
    finally:
        with suppress(OSError):
            (source if source.exists() else target).chmod(mode)


def filed_folders(month_dir: Path) -> list[Path]:
    """List the folders of a month's filings, which no run may move or change."""
    entries = month_dir.iterdir() if month_dir.is_dir() else []
    return [path for path in entries if re.fullmatch(r"filed-[0-9]{1,6}", path.name, re.IGNORECASE)]


def move_entries(entries: Iterable[Path], target: Path) -> None:
    """Move files and folders into `target`, each whole or not at all. Its own namesakes stay."""
    for source in entries:
        moved = target / source.name
        if moved.exists():
            continue
        try:
            source.rename(moved)
        except OSError as error:
            if error.errno != errno.EXDEV:
                raise
            unfinished = target / f".{source.name}.tmp"
            if source.is_dir():
                shutil.copytree(source, unfinished, dirs_exist_ok=True)
                unfinished.rename(moved)
                remove_folder(source)
            else:
                shutil.copy2(source, unfinished)
                unfinished.rename(moved)
                source.unlink()


def copy_what_is_lacking(source: Path, target: Path, but: Collection[str] = ()) -> None:
    """Copy the entries that `target` has no namesake of, and give it the source's permissions.

    The entries named in `but` are never copied.
    """
    present = [*but, *(path.name for path in target.iterdir())]
    try:
        shutil.copytree(
            source,
            target,
            ignore=lambda folder, _: present if Path(folder) == source else [],
            dirs_exist_ok=True,
        )
    except shutil.Error as error:
        # It lists every failure, and has no reason of its own.
        [(path, _, reason), *_] = error.args[0]
        raise OSError(None, reason, path) from error


def remove_folder(folder: Path) -> None:
    """Remove a folder with all that it holds, read-only or not."""
    if folder.is_symlink():
        folder.unlink()
        return
    try:
        shutil.rmtree(folder)
    except PermissionError:
        _allow_removal(folder)
        shutil.rmtree(folder)


def _copy_whole_or_not_at_all(source: Path, target: Path) -> None:
    """A file that a full disk cut short would later be taken for a whole report."""
    target.mkdir()
    try:
        copy_what_is_lacking(source, target)
    except OSError:
        remove_folder(target)
        raise


def _allow_removal(path: Path) -> None:
    """Windows keeps a read-only file, and POSIX whatever is in a read-only folder."""
    status = path.lstat()
    windows_attributes = getattr(status, "st_file_attributes", 0)
    # What a link or a junction leads to is not ours to change.
    if path.is_symlink() or windows_attributes & stat.FILE_ATTRIBUTE_REPARSE_POINT:
        return
    if path.is_dir() or windows_attributes & stat.FILE_ATTRIBUTE_READONLY:
        with suppress(OSError):
            path.chmod(status.st_mode | stat.S_IRWXU)
    if path.is_dir():
        for entry in path.iterdir():
            _allow_removal(entry)
