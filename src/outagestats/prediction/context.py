"""What a workspace supplies to a command that evaluates models: its settings and its rates."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from outagestats.common.errors import OutagestatsError
from outagestats.common.workspace import Workspace
from outagestats.ingest.reference import Reference, read_reference
from outagestats.language import Assumption, Message
from outagestats.network.model import Network
from outagestats.prediction.model import LogStatistics, read_model
from outagestats.settings import Settings, read_settings

if TYPE_CHECKING:
    from outagestats.warehouse.reader import Reader

_MOMENTARY_MINUTES = 3.0


@dataclass
class ModelContext:
    """What a command needs to read and evaluate models. It gathers the assumptions made.

    Attributes:
        log_statistics: None with no workspace, or with one that has not run.
        momentary_minutes: An outage up to this long is not sustained.
    """

    workspace: Workspace | None
    settings: Settings
    log_statistics: LogStatistics | None
    momentary_minutes: float
    assumptions: list[Assumption]

    @property
    def reference_dir(self) -> Path | None:
        """The workspace's folder of reference files, if there is a workspace."""
        return self.workspace.reference_dir if self.workspace else None

    @cached_property
    def reference(self) -> Reference:
        """The vocabulary and the typical rates."""
        return read_reference(self.reference_dir, self.settings.layouts)

    def read_network(self, folder: Path) -> Network:
        """Read a model, and fill its empty rates with each class's expected failure rate."""
        scenarios, notes = read_model(folder, self.settings, self.reference, self.log_statistics)
        self.assumptions += notes
        network = scenarios["expected"]
        if self.workspace and not self.log_statistics:
            message = Message(
                "The workspace has no history yet, so it supplies only its settings: run it first."
            )
            self.warn("model_no_history", message)
        if not self.workspace and (network.sections["rate_from"] == "typical").any():
            self.assume("model_no_history", Message("With --workspace, rates come from its log."))
        return network

    def assume(self, code: str, message: Message) -> None:
        """Record an assumption."""
        self.assumptions.append(Assumption(code, False, message))

    def warn(self, code: str, message: Message) -> None:
        """Record an assumption that may make a figure mislead."""
        self.assumptions.append(Assumption(code, True, message))


@contextmanager
def open_context(
    root: Path | None, momentary_minutes: float | None
) -> Iterator[tuple[ModelContext, "Reader | None"]]:
    """Open the context of a workspace, or of none.

    It also yields the warehouse, if that has run, for whatever else must be of the same run.
    """
    workspace = Workspace.at(root) if root else None
    settings = read_settings(workspace)
    with last_run(workspace) as warehouse:
        log_statistics = LogStatistics.read(warehouse) if warehouse else None
        minutes = momentary_minutes
        if minutes is None:
            minutes = log_statistics.momentary_minutes if log_statistics else _MOMENTARY_MINUTES
        if not 0 <= minutes < np.inf:
            remedy = Message("Give 0 or more.")
            raise OutagestatsError(f"momentary_minutes {minutes}", Message("is no time."), remedy)
        yield ModelContext(workspace, settings, log_statistics, minutes, []), warehouse


@contextmanager
def last_run(workspace: Workspace | None) -> Iterator["Reader | None"]:
    """Open the published warehouse. Yield None if there is no workspace, or it has not run."""
    if not (workspace and workspace.warehouse_path.exists()):
        yield None
        return
    # Imported here, so that a model on its own need not wait for DuckDB.
    from outagestats.warehouse.published import read_published

    with read_published(workspace.warehouse_path) as warehouse:
        yield warehouse if warehouse.value("select count(run_month) from core.parameters") else None
