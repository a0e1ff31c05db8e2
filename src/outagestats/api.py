"""The public functions, one for each command. Each raises OutagestatsError to refuse.

Heavy modules are imported inside the functions, so that importing the package is quick.
"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from outagestats.results import CheckResult, RunResult
from outagestats.workspace import Workspace, create_blank, create_demo

if TYPE_CHECKING:
    import pandas as pd

DEMO_DIR = "outagestats-demo"


def init(directory: str | Path) -> Path:
    """Make an empty workspace, or add what an existing one lacks. Overwrites nothing."""
    return create_blank(Path(directory)).root


def demo(
    directory: str | Path = DEMO_DIR, *, on_progress: Callable[[str], None] | None = None
) -> RunResult:
    """Make a workspace from the synthetic sample data, and run it."""
    return run(create_demo(Path(directory)).root, on_progress=on_progress)


def run(
    workspace: str | Path,
    *,
    month: str | None = None,
    reports: bool = True,
    strict: bool = False,
    on_progress: Callable[[str], None] | None = None,
) -> RunResult:
    """Read the workspace's logs, and write its warehouse and reports.

    Args:
        workspace: The folder that holds logs/.
        month: The month to report, as "YYYY-MM". By default, the last one observed.
        reports: Whether to write reports/YYYY-MM/.
        strict: Refuse the run if any row is rejected.
        on_progress: Called with a few words as each step or file begins.
    """
    from outagestats.job.runner import run_workspace

    return run_workspace(
        Path(workspace),
        month=month,
        reports=reports,
        strict=strict,
        on_progress=on_progress or (lambda _: None),
    )


def check(file: str | Path, *, workspace: str | Path | None = None) -> CheckResult:
    """Read and validate one log, storing nothing. A workspace lends its settings and register."""
    from outagestats.job.runner import check_log

    return check_log(Path(file), None if workspace is None else Path(workspace))


def query(workspace: str | Path, sql: str) -> "pd.DataFrame":
    """Run read-only SQL on the workspace's warehouse."""
    from outagestats.warehouse.query import open_query

    with open_query(Workspace.at(Path(workspace)).warehouse_path, sql) as result:
        frame: pd.DataFrame = result.df()
    return frame
