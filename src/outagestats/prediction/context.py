"""What a workspace lends to a command that evaluates models: settings, rates and history."""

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
from outagestats.network.model import Network
from outagestats.network.warnings import Assumption
from outagestats.prediction.model import History, load_model
from outagestats.settings import Settings, read_settings

if TYPE_CHECKING:
    from outagestats.warehouse.reader import Reader

_MOMENTARY_MINUTES = 3.0


@dataclass(frozen=True)
class ModelContext:
    workspace: Workspace | None
    settings: Settings
    history: History | None
    momentary_minutes: float

    @property
    def reference_dir(self) -> Path | None:
        return self.workspace.reference_dir if self.workspace else None

    @cached_property
    def reference(self) -> Reference:
        return read_reference(self.reference_dir, self.settings.layouts)

    def load(self, folder: Path) -> tuple[Network, list[Assumption]]:
        """With the expected rates."""
        model = load_model(folder, self.settings, self.reference, self.history)
        network, assumptions = model.scenarios["expected"], model.assumptions
        if self.workspace and not self.history:
            message = (
                "The workspace has no history yet, so it lends only its settings: run it first."
            )
            assumptions.append(("model_no_history", True, message))
        if not self.workspace and (network.sections["rate_from"] == "typical").any():
            message = "With --workspace, rates come from its log."
            assumptions.append(("model_no_history", False, message))
        return network, assumptions


@contextmanager
def open_context(
    root: Path | None, momentary_minutes: float | None
) -> Iterator[tuple[ModelContext, "Reader | None"]]:
    """Also gives the warehouse, if it has run, for whatever else must be of the same run."""
    workspace = Workspace.at(root) if root else None
    settings = read_settings(workspace)
    with last_run(workspace) as warehouse:
        history = History.read(warehouse) if warehouse else None
        minutes = momentary_minutes
        if minutes is None:
            minutes = history.momentary_minutes if history else _MOMENTARY_MINUTES
        if not 0 <= minutes < np.inf:
            raise OutagestatsError(f"momentary_minutes {minutes}", "is no time.", "Give 0 or more.")
        yield ModelContext(workspace, settings, history, minutes), warehouse


@contextmanager
def last_run(workspace: Workspace | None) -> Iterator["Reader | None"]:
    if not (workspace and workspace.warehouse_path.exists()):
        yield None
        return
    # Imported here, so that a model on its own need not wait for DuckDB.
    from outagestats.warehouse.published import read_published

    with read_published(workspace.warehouse_path) as warehouse:
        yield warehouse if warehouse.value("select count(run_month) from core.parameters") else None
