"""Checks and writes the workbook and the chart that a user asks of a plan or a study."""

from collections.abc import Mapping
from contextlib import AbstractContextManager, ExitStack
from pathlib import Path

from outagestats.common.errors import OutagestatsError, refusing_os_errors
from outagestats.language import Message, speaking, spoken
from outagestats.settings import read_language


def check_asked_files(workbook: Path | None, chart: Path | None, *, may_overwrite: bool) -> None:
    """Refuse a path with the wrong ending, or one that may not be replaced."""
    for path, suffixes in ((workbook, [".xlsx"]), (chart, [".png", ".svg", ".pdf"])):
        if path and path.suffix.lower() not in suffixes:
            remedy = Message("Use one of: {endings}.", endings=suffixes)
            raise OutagestatsError(path, Message("has the wrong ending."), remedy)
        if path and (path.is_dir() or (path.exists() and not may_overwrite)):
            remedy = Message("Give another name, or add --overwrite.")
            raise OutagestatsError(path, Message("exists already."), remedy)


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
                drafts[path].write_bytes(content)
        for path, draft in drafts.items():
            with refusing_os_errors(path, is_writing=True):
                draft.replace(path)
