"""What every step of a run is given."""

from concurrent.futures import Future
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path

from outagestats.common.errors import refusing_os_errors
from outagestats.common.workspace import Workspace
from outagestats.history.runs import RunRecord
from outagestats.language import OnProgress
from outagestats.monthly.request import Request
from outagestats.prediction.forecast import Tables, begin_forecast
from outagestats.reporting.edition import Edition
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

    def write_reports(self) -> None:
        """Write the month's folder of reports."""
        # Late, as its libraries take a second to import.
        from outagestats.reporting.month_folder import write_month

        assert self.month
        remarks, logo = self.workspace.find_remarks(self.month), self.workspace.find_logo()
        edition = Edition(self.settings.reports, self.record.input_hashes, None, remarks, logo)
        with refusing_os_errors(self.workspace.reports_dir, is_writing=True):
            write_month(self.warehouse, self.new_reports_dir, edition)
