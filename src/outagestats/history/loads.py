"""Brings the stored logs up to date with logs/ and with the `[[layouts]]` settings."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import pandas as pd
import pyarrow as pa

from outagestats.common.errors import OutagestatsError
from outagestats.common.version import VERSION
from outagestats.common.workspace import Workspace
from outagestats.history import originals
from outagestats.history.load_lookup import choose_load
from outagestats.history.load_plan import plan_loads, read_loads
from outagestats.ingest.logs.intake import ReadLog, take_in_logs
from outagestats.ingest.logs.sheet import read_log
from outagestats.ingest.tables.layouts import keys_for
from outagestats.language import Assumption, Message, OnProgress, Progress
from outagestats.language.stored import assumption_rows
from outagestats.settings import LayoutEntry
from outagestats.warehouse import catalogue
from outagestats.warehouse.builder import Warehouse


@dataclass(frozen=True)
class Loader:
    """The changes that one run makes to audit.loads and to the `raw` tables."""

    warehouse: Warehouse
    run_id: int
    entries: Sequence[LayoutEntry]
    on_progress: OnProgress

    def load_folder(
        self, files: Mapping[str, Path], hashes: Mapping[str, str], scratch_dir: Path
    ) -> None:
        """Load what is new or changed among `files`, which are all that logs/ holds."""
        plan = plan_loads(read_loads(self.warehouse), hashes)
        self.warehouse.execute("update audit.loads set is_in_logs = false")
        self.warehouse.execute(
            "update audit.loads set is_in_logs = true, source_file = found.name "
            "from (select unnest(?::integer[]) as id, unnest(?::varchar[]) as name) as found "
            "where load_id = found.id",
            list(plan.found),
            list(plan.found.values()),
        )
        self._end(plan.replaced, "replaced")
        for copy, original in plan.copies.items():
            message = Message(
                "{copy} is a copy of {original}, and was passed over.", copy=copy, original=original
            )
            self._note(Assumption("copied_log", False, message))
        logs = self._read_outdated(scratch_dir)
        for name in plan.new:
            logs |= self._read_new(files[name], name, hashes[name])
            originals.confirm(files[name], name, hashes[name])
        self._take_in(logs)

    def load_alone(self, path: Path, name: str) -> None:
        """Load one file for `check`, without keeping its bytes."""
        self._take_in(self._read_new(path, name, sha256=None))

    def forget(self, given: Path, workspace: Workspace, scratch_dir: Path) -> None:
        """Withdraw the load that the user named."""
        in_force = [load for load in read_loads(self.warehouse) if load.status == "in_force"]
        load = choose_load(given, workspace, in_force)
        self._end([load.load_id], "forgotten")
        hashes = (originals.hash_file(path, name) for name, path in workspace.log_files().items())
        self.warehouse.execute(
            "update audit.loads set is_in_logs = ? where load_id = ?",
            any(sha256 == load.sha256 for sha256 in hashes),
            load.load_id,
        )
        self._take_in(self._read_outdated(scratch_dir))

    def _end(self, load_ids: list[int], status: str) -> None:
        self.warehouse.execute(
            "update audit.loads set status = ?, ended_run_id = ? "
            "where list_contains(?::integer[], load_id)",
            status,
            self.run_id,
            load_ids,
        )

    def _read_new(self, path: Path, name: str, sha256: str | None) -> dict[int, ReadLog]:
        self.on_progress(Progress("Reading {file}", file=name))
        today = date.today()
        log = read_log(path, name, self.entries, today)
        load_id = self.warehouse.value("select coalesce(max(load_id), 0) + 1 from audit.loads")
        load = {
            "load_id": load_id,
            "source_file": name,
            "loaded_as": name,
            "sha256": sha256,
            "size_bytes": path.stat().st_size,
            "status": "in_force",
            "is_in_logs": True,
            "run_id": self.run_id,
            "read_run_id": self.run_id,
            "layout_settings": self._layout_settings(name),
            "outagestats_version": VERSION,
            "loaded_on": today,
        }
        self.warehouse.add("audit.loads", pd.DataFrame([load]))
        return {load_id: log}

    def _read_outdated(self, scratch_dir: Path) -> dict[int, ReadLog]:
        """Read from their stored bytes the loads last read with other settings or release."""
        logs = {}
        loads = self.warehouse.execute(
            "select load_id, source_file, sha256, layout_settings, outagestats_version, loaded_on, "
            "is_in_logs and source_file = loaded_as from audit.loads "
            "where status = 'in_force' and sha256 is not null order by load_id"
        )
        for load_id, name, sha256, settings, version, loaded_on, is_in_place in loads:
            if (settings, version) == (self._layout_settings(name), VERSION):
                continue
            self.on_progress(Progress("Reading {file}", file=name))
            copy = scratch_dir / f"load-{load_id}"
            originals.restore(self.warehouse, sha256, copy)
            try:
                logs[load_id] = read_log(copy, name, self.entries, loaded_on)
            except OutagestatsError as error:
                if is_in_place:
                    raise
                # Its entry went when the file did, or does not fit its new name.
                message = Message(
                    "{file} stays as it was read before; with today's settings it "
                    "{cause:first_line}",
                    file=name,
                    cause=error.message.arguments["cause"],
                )
                self._note(Assumption("not_read_again", True, message))
            else:
                self._clear_for_new_reading(load_id, name)
            copy.unlink()
        return logs

    def _clear_for_new_reading(self, load_id: int, name: str) -> None:
        for table in catalogue.tables().values():
            if table.name.startswith("raw.") and any(c.name == "load_id" for c in table.columns):
                self.warehouse.execute(f"delete from {table.name} where load_id = ?", load_id)
        self.warehouse.execute(
            "update audit.loads set read_run_id = ?, layout_settings = ?, outagestats_version = ? "
            "where load_id = ?",
            self.run_id,
            self._layout_settings(name),
            VERSION,
            load_id,
        )

    def _layout_settings(self, name: str) -> str:
        return json.dumps(keys_for(name, self.entries), ensure_ascii=False, sort_keys=True)

    def _take_in(self, logs: dict[int, ReadLog]) -> None:
        tables = take_in_logs(logs) if logs else {}
        logs.clear()
        while tables:
            self.warehouse.add(*tables.popitem())
        # Arrow keeps freed memory for itself, and DuckDB is about to need it.
        pa.default_memory_pool().release_unused()

    def _note(self, assumption: Assumption) -> None:
        self.warehouse.add("audit.assumptions", assumption_rows([assumption]))
