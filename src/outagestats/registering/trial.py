"""Takes the first steps of a run in a scratch folder, to see the logs just as a run would.

So a log that is stored but has left logs/ counts, a forgotten one does not, and corrections apply.
"""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from outagestats.common.errors import refusing_os_errors
from outagestats.common.workspace import Workspace, find_table
from outagestats.history.runs import Journal
from outagestats.language import OnProgress
from outagestats.monthly.context import Run
from outagestats.monthly.request import Request
from outagestats.monthly.steps import build_core_tables, read_and_validate
from outagestats.warehouse.builder import Warehouse
from outagestats.warehouse.connection import refusing_database_errors
from outagestats.warehouse.published import open_published

_FEEDERS = """
with logged as (
    select feeder, list(distinct month order by month) as months
    from core.interruptions
    group by feeder
)
select
    feeder, substation, feeder_class, installed_kva, customers::double as customers,
    coalesce(months, []) as months
from core.feeder_months
left join logged using (feeder)
where month = (select run_month from core.parameters)
order by substation, feeder
"""
_TOTALS = """
select month, installed_kva, kva_source, file_kva, setting_kva, customers::double as customers
from intermediate.network_totals
order by month
"""


class Seen(NamedTuple):
    """What a run would see.

    Attributes:
        feeders: Each as it last was, with the `months` in which the logs name it.
        totals: By month, the network's totals that its indices are divided by.
    """

    feeders: pd.DataFrame
    totals: pd.DataFrame


@dataclass(frozen=True)
class _Scratch(Workspace):
    """Copies of a workspace's small files, with its own logs."""

    original: Workspace

    @property
    def logs_dir(self) -> Path:
        return self.original.logs_dir


@dataclass(frozen=True)
class Trial:
    """A scratch workspace, in which registers can be tried. The logs are read only once."""

    workspace: Workspace
    on_progress: OnProgress

    def with_register(self, name: str, content: bytes) -> Seen:
        """Return what a run would see with a register of this file name and content."""
        path = self.workspace.root / name
        with refusing_os_errors(path, is_writing=True):
            path.write_bytes(content)
        try:
            return self.without_register()
        finally:
            path.unlink()

    def without_register(self) -> Seen:
        """Return what a run would see with the logs alone."""
        workspace, path = self.workspace, self.workspace.warehouse_path
        journal = Journal(workspace.state_dir, "register")
        with refusing_database_errors(path), closing(Warehouse(path)) as warehouse:
            warehouse.begin(path)
            journal.save()
            run_id = journal.enter_earlier_runs(warehouse)
            warehouse.stage("intermediate.run", pd.DataFrame({"run_id": [run_id]}))
            request, unused = Request(has_reports=False), workspace.reports_dir
            run = Run(
                run_id, request, workspace, warehouse, journal.record, unused, self.on_progress
            )
            read_and_validate(run)
            build_core_tables(run)
            return Seen(warehouse.frame(_FEEDERS), warehouse.frame(_TOTALS))


@contextmanager
def trial_of(workspace: Workspace, on_progress: OnProgress) -> Iterator[Trial]:
    """Copy the workspace's warehouse, and its inputs but the register, for a `with` block."""
    with tempfile.TemporaryDirectory() as folder:
        scratch = _Scratch(Path(folder), workspace)
        register = find_table(workspace.root, "feeders")
        for name, path in workspace.side_files().items():
            if path != register:
                with refusing_os_errors(path):
                    (scratch.root / name).parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(path, scratch.root / name)
        if workspace.warehouse_path.exists():
            # While it is open, no analyst's program can be writing to it.
            with (
                open_published(workspace.warehouse_path),
                refusing_os_errors(folder, is_writing=True),
            ):
                shutil.copyfile(workspace.warehouse_path, scratch.warehouse_path)
        yield Trial(scratch, on_progress)
