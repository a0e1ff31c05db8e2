"""The record of each run, for audit.runs.

A run that fails must not touch the warehouse, and one that is killed cannot. So each keeps its
record in a small file, and the next run to publish enters those that it finds.
"""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, date, datetime
from pathlib import Path

import pandas as pd
from pydantic import BaseModel, ValidationError

from outagestats.common.errors import OutagestatsError, refusing_os_errors
from outagestats.common.version import VERSION
from outagestats.common.workspace import printable
from outagestats.language import Message
from outagestats.results import PublishedResult
from outagestats.warehouse.builder import Warehouse
from outagestats.warehouse.lock import describe_process


class RunRecord(BaseModel):
    """A row of audit.runs. Its outcome is that of a killed run until it is known."""

    command: str
    run_started_at: datetime
    run_by: str
    outagestats_version: str
    outcome: str = "interrupted"
    run_duration_s: float = 0
    error: str | None = None
    run_month: date | None = None
    settings: str | None = None
    input_hashes: list[dict[str, str | None]] = []
    step_times: list[dict[str, str | float]] = []
    files_loaded: int | None = None
    files_in_force: int | None = None
    rows_read: int | None = None
    rows_accepted: int | None = None
    rows_rejected: int | None = None
    rows_skipped: int | None = None
    figures_restated: int | None = None

    def count(self, result: PublishedResult) -> None:
        """Copy the counts of files, rows and restatements from a run's result."""
        rows = result.rows
        self.files_loaded = int((result.loads["run_id"] == result.run_id).sum())
        self.files_in_force = rows.files
        self.rows_read, self.rows_accepted = rows.read, rows.accepted
        self.rows_rejected, self.rows_skipped = rows.rejected, rows.skipped
        self.figures_restated = len(result.restatements)


class Journal:
    """One run's record, and the folder of those that are not yet in the warehouse."""

    def __init__(self, folder: Path, command: str) -> None:
        self.record = RunRecord(
            command=printable(command),
            run_started_at=datetime.now(UTC).replace(tzinfo=None),
            run_by=str(describe_process()),
            outagestats_version=VERSION,
        )
        self._path = folder / f"{self.record.run_started_at:%Y%m%dT%H%M%S%f}-{os.getpid()}.json"
        self._entered: list[Path] = []
        self._started_s = time.monotonic()

    def describe_run(self) -> Message:
        """Say which run this is, for another process that finds the workspace locked."""
        return Message(
            "`{command}` of {process}, since {time} UTC",
            command=self.record.command,
            process=describe_process(),
            time=f"{self.record.run_started_at:%F %T}",
        )

    @contextmanager
    def noting_failure(self) -> Iterator[None]:
        """Save the record if the run fails. If it succeeds, remove the files that it entered."""
        try:
            yield
        except BaseException as error:
            if isinstance(error, OutagestatsError):
                self.record.outcome, self.record.error = error.outcome, printable(str(error))
            else:
                self.record.outcome = "failed" if isinstance(error, Exception) else "interrupted"
                self.record.error = printable(repr(error))
            # On a full disk, the run's own error is the one to show.
            with suppress(OutagestatsError):
                self.save()
            raise
        for path in (*self._entered, self._path):
            with suppress(OSError):
                path.unlink()

    @contextmanager
    def timing(self, step: str) -> Iterator[None]:
        """Record how long a step takes."""
        self.save()
        started_s = time.monotonic()
        yield
        self.record.step_times.append({"step": step, "duration_s": _seconds_since(started_s)})

    def save(self) -> None:
        """Write the record to its file."""
        self.record.run_duration_s = _seconds_since(self._started_s)
        unfinished = self._path.with_suffix(".tmp")
        with refusing_os_errors(self._path.parent, is_writing=True):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            unfinished.write_text(self.record.model_dump_json(), encoding="utf-8")
            unfinished.replace(self._path)

    def enter_earlier_runs(self, warehouse: Warehouse) -> int:
        """Enter the runs that published nothing. Returns the run_id that this one will have."""
        for path in sorted(self._path.parent.iterdir()):
            # What cannot be read was cut short by a kill or a power cut, and is only removed.
            with suppress(OSError, ValidationError):
                if path != self._path:
                    content = path.read_bytes()
                    self._entered.append(path)
                    _enter(warehouse, RunRecord.model_validate_json(content))
        return _next_run_id(warehouse)

    def enter_as_published(self, warehouse: Warehouse) -> None:
        """Enter this run into the draft as published, which it will be if the draft is."""
        self.save()
        _enter(warehouse, self.record.model_copy(update={"outcome": "published"}))


def _enter(warehouse: Warehouse, record: RunRecord) -> None:
    same_run, key = "run_started_at = ? and run_by = ?", (record.run_started_at, record.run_by)
    # A run that was killed or failed just after publishing has its row, and has left its file too.
    if not warehouse.execute(f"from audit.runs where {same_run}", *key):
        row = {"run_id": _next_run_id(warehouse), **record.model_dump()}
        warehouse.add("audit.runs", pd.DataFrame([row]))
    elif record.error:
        warehouse.execute(f"update audit.runs set error = ? where {same_run}", record.error, *key)


def _next_run_id(warehouse: Warehouse) -> int:
    return int(warehouse.value("select coalesce(max(run_id), 0) + 1 from audit.runs"))


def _seconds_since(started_s: float) -> float:
    return round(time.monotonic() - started_s, 3)
