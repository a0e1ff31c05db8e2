"""Checks and writes the files that a user asks for, such as a plan's workbook and chart."""

import os
import shutil
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, suppress
from pathlib import Path

from outagestats.common.errors import BusyError, OutagestatsError, refusing_os_errors
from outagestats.language import Message, speaking, spoken
from outagestats.settings import read_language


def check_asked_files(workbook: Path | None, chart: Path | None, *, may_overwrite: bool) -> None:
    """Refuse a path with the wrong ending, or one that may not be replaced."""
    for path, suffixes in ((workbook, [".xlsx"]), (chart, [".png", ".svg", ".pdf"])):
        if path:
            check_new_file(path, suffixes, may_overwrite=may_overwrite)


def check_new_file(path: Path, suffixes: Sequence[str], *, may_overwrite: bool) -> None:
    """Refuse a path that has none of these endings, or that may not be replaced."""
    if path.suffix.lower() not in suffixes:
        remedy = Message("Use one of: {endings}.", endings=suffixes)
        raise OutagestatsError(path, Message("has the wrong ending."), remedy)
    with refusing_os_errors(path, is_writing=True):
        if path.is_dir() or (path.exists() and not may_overwrite):
            remedy = Message("Give another name, or add --overwrite.")
            raise OutagestatsError(path, Message("exists already."), remedy)
        refuse_if_open(path)


def refuse_if_open(path: Path) -> None:
    """Refuse a file that a spreadsheet has open, whose next save would undo our writing."""
    if not path.is_file():
        return
    cause = Message("is open in Excel or another program. Nothing was changed.")
    # On a shared drive, Office's or LibreOffice's mark beside the file is the only sign.
    for mark in (f"~${path.name}", f".~lock.{path.name}#"):
        if path.with_name(mark).exists():
            remedy = Message(
                "Close it, and try again. If nobody has it open, delete the hidden file "
                "{name} beside it.",
                name=mark,
            )
            raise BusyError(path, cause, remedy)
    try:
        if os.access(path, os.W_OK):
            path.open("r+b").close()
    except PermissionError as error:
        raise BusyError(path, cause, Message("Close it, and try again.")) from error


def speaking_as_in(root: Path | None) -> AbstractContextManager[None]:
    """Use the language of a workspace inside a `with` block, if it has one."""
    return speaking((root and read_language(root)) or spoken())


def write_together(contents: Mapping[Path, bytes]) -> None:
    """Write each file under a temporary name first, so that a full disk spoils none."""
    drafts = {path: path.with_name(f".{path.name}.tmp") for path in contents}
    with ExitStack() as cleaning:
        for path, content in contents.items():
            with refusing_os_errors(path, is_writing=True):
                path.parent.mkdir(parents=True, exist_ok=True)
                drafts[path].touch()
                cleaning.callback(drafts[path].unlink, missing_ok=True)
                with drafts[path].open("wb") as file:
                    file.write(content)
                    file.flush()
                    os.fsync(file.fileno())
            with suppress(OSError):
                shutil.copymode(path, drafts[path])
        for path, draft in drafts.items():
            with refusing_os_errors(path, is_writing=True):
                draft.replace(path)
