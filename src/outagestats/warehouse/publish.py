"""Builds beside the published files and swaps at the end, so that a failure changes nothing."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from outagestats.errors import OutagestatsError, refusing_os_errors


@contextmanager
def scratch_folder(root: Path) -> Iterator[Path]:
    """A folder inside `root`: a rename is only atomic within one file system."""
    with refusing_os_errors(root, "written"):
        folder = Path(tempfile.mkdtemp(prefix=".run-", dir=root))
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def publish(new_warehouse: Path, warehouse: Path, reports: tuple[Path, Path] | None) -> None:
    """Swap in the warehouse, and the folder of reports given as (new, published), or neither."""
    journal = warehouse.with_name(warehouse.name + ".wal")
    if journal.exists():
        # DuckDB would replay the journal into the new file, which would then not open.
        raise OutagestatsError(
            warehouse,
            f"has changes pending in {journal.name}: a program has it open for writing, or had.",
            "Close that program. If none is running, open and close the file once in DuckDB.",
        )
    with ExitStack() as undo:
        if reports:
            with refusing_os_errors(reports[1], "written"):
                _swap_folder(*reports, undo)
        with refusing_os_errors(warehouse, "written"):
            new_warehouse.replace(warehouse)
        undo.pop_all()


def _swap_folder(new: Path, published: Path, undo: ExitStack) -> None:
    published.parent.mkdir(exist_ok=True)
    if published.exists():
        # What the user saved in the folder, such as a signed copy, stays there.
        own_names = [path.name for path in new.iterdir()]
        shutil.copytree(
            published,
            new,
            ignore=lambda folder, _: own_names if Path(folder) == published else [],
            dirs_exist_ok=True,
        )
        retired = published.rename(new.with_name("retired"))
        undo.callback(retired.rename, published)
    new.rename(published)
    undo.callback(published.rename, new)
