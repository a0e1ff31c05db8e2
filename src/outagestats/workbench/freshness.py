"""Tells whether the warehouse and the draft documents still answer for the workspace's files."""

from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from pathlib import Path

from outagestats.common.errors import refusing_os_errors
from outagestats.common.version import VERSION
from outagestats.common.workspace import REMARKS_PREFIX, Workspace
from outagestats.history.load_plan import plan_loads, read_loads
from outagestats.history.originals import hash_file
from outagestats.warehouse.reader import Reader

Hashes = dict[str, str | None]

_LAST_RUN = """
    select run_id, run_month, input_hashes, outagestats_version
    from audit.runs where outcome = 'published' order by run_id desc limit 1
"""
# A filing since then has changed what the reports say of restatements.
_LAST_REPORTS = """
    select input_hashes from audit.runs
    where outcome = 'published' and run_month = ? and outagestats_version = ?
        and not contains(command, '--no-reports')
        and run_id >= (select coalesce(max(run_id), 0) from audit.filings)
    order by run_id desc limit 1
"""
# A run records these only when it writes reports, and no figure rests on them.
_ONLY_IN_REPORTS = (REMARKS_PREFIX, "logo.")


@dataclass(frozen=True)
class Freshness:
    """The last published run, set against the files as they are now.

    Attributes:
        month: The one that the marts answer for. None if there are no figures to show.
        changed_files: The inputs that are new, changed or gone since the run.
        new_logs: Those among them that are logs, by their names below logs/.
        has_drafts: The month's folder was written from today's files.
    """

    run_id: int
    month: date | None
    changed_files: list[str]
    new_logs: list[str]
    has_drafts: bool = False


def read_freshness(workspace: Workspace, warehouse: Reader | None) -> Freshness:
    """Compare the files with those of the last run. `warehouse` is None before the first."""
    runs = warehouse.execute(_LAST_RUN) if warehouse else []
    new_logs = plan_loads(read_loads(warehouse) if warehouse else [], log_hashes(workspace)).new
    if not (warehouse and runs):
        return Freshness(0, None, new_logs, new_logs)
    run_id, month, input_hashes, version = runs[0]
    if version != VERSION:
        # An earlier release did not fill all of today's marts.
        return Freshness(run_id, None, [workspace.warehouse_path.name], new_logs)
    used = {n: h for n, h in _by_file(input_hashes).items() if not n.startswith(_ONLY_IN_REPORTS)}
    now = {name: known_hash(path) for name, path in workspace.side_files().items()}
    side_names = {*now, *(name for name in used if not name.startswith("logs/"))}
    changed = [*sorted(name for name in side_names if now.get(name) != used.get(name)), *new_logs]
    has_drafts = False
    if month and not changed:
        extras = (workspace.find_remarks(month), workspace.find_logo())
        wanted = used | {path.name: known_hash(path) for path in extras if path}
        reports = warehouse.execute(_LAST_REPORTS, month, VERSION)
        has_drafts = bool(reports) and _by_file(reports[0][0]) == wanted
    return Freshness(run_id, month, changed, new_logs, has_drafts)


def log_hashes(workspace: Workspace) -> dict[str, str]:
    """Return the SHA-256 of each file in logs/, by its name there."""
    return {name: known_hash(path) for name, path in workspace.log_files().items()}


def known_hash(path: Path) -> str:
    """Return a file's SHA-256. Every page asks, so a file is read again only if it has changed."""
    with refusing_os_errors(path):
        status = path.stat()
    return _hash(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


@lru_cache(maxsize=16_384)
def _hash(path: Path, *_state: int) -> str:
    return hash_file(path, path.name)


def _by_file(input_hashes: list[dict[str, str]] | None) -> Hashes:
    return {row["file"]: row["sha256"] for row in input_hashes or []}
