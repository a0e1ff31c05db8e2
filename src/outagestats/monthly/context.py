"""What every step of a run is given."""

from concurrent.futures import Future
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path

from outagestats.common.workspace import Workspace
from outagestats.history.runs import RunRecord
from outagestats.language import OnProgress
from outagestats.monthly.request import Request
from outagestats.prediction.forecast import Tables, begin_forecast
from outagestats.settings import Settings, read_settings
from outagestats.warehouse.builder import Warehouse


@dataclass(frozen=True)
class Run:
    """One run, while its steps are being taken.

    Attributes:
        warehouse: The draft, not yet published.
        record: For audit.runs. Steps fill it in as they go, so that a failed run has some too.
        new_reports_dir: Where to write reports. Its parent is scratch space.
    """

    run_id: int
    request: Request
    workspace: Workspace
    warehouse: Warehouse
    record: RunRecord
    new_reports_dir: Path
    on_progress: OnProgress

    @cached_property
    def settings(self) -> Settings:
        """The workspace's settings, read once."""
        return read_settings(self.workspace)

    @property
    def month(self) -> date | None:
        """The month to report, once it is chosen. None if the last log has been forgotten."""
        return self.record.run_month

    @cached_property
    def forecast(self) -> Future[Tables] | None:
        """December's forecast. The first use of this starts it, in another thread."""
        return begin_forecast(self.warehouse, self.month) if self.month else None
