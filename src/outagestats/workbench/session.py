"""What one workbench remembers between requests. Nothing here is needed after it ends."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from outagestats.common.errors import BusyError
from outagestats.common.launcher import write_launcher
from outagestats.common.workspace import Workspace
from outagestats.language import Message
from outagestats.language.choice import Language
from outagestats.settings import default_language, read_language
from outagestats.warehouse.lock import describe_process, holding_lock
from outagestats.workbench.instances import Claim
from outagestats.workbench.jobs import Jobs

# An edit during one of these could enter a filing unseen, or be written over.
_JOBS_THAT_BAR_EDITS = ("close", "register", "demo")


def is_workspace(root: Path) -> bool:
    """Tell whether a folder has the logs, the settings or the warehouse of a workspace."""
    workspace = Workspace(root)
    paths = (workspace.logs_dir, workspace.warehouse_path)
    return any(path.exists() for path in paths) or workspace.find_settings() is not None


class Session:
    """The open workspace, and the jobs that work on it.

    Attributes:
        offered_dir: The folder that the first screen offers to make a workspace in.
        fallback_language: That of the first screen, and of a workspace that names none.
        screen_memory: What the screens keep between requests: the last plan, the notes on a new
            register, who made the last correction, and the last figures that were read.
        stop: Ends the server.
    """

    def __init__(self, address: str, stop: Callable[[], None]) -> None:
        self.address, self.stop = address, stop
        self.workspace: Workspace | None = None
        self.claim: Claim | None = None
        self.offered_dir: Path | None = None
        self.fallback_language = default_language()
        self.jobs = Jobs()
        self.screen_memory: dict[str, Any] = {}
        self._editing = threading.RLock()

    @property
    def language(self) -> Language:
        """The language of the screens, which is the workspace's own."""
        return (self.workspace and read_language(self.workspace.root)) or self.fallback_language

    def enter(self, workspace: Workspace | None) -> str | None:
        """Serve this workspace from now on. If another workbench does, return its address."""
        with self._editing:
            if self.claim and workspace == self.workspace:
                return None
            self.refuse_if_busy()
            claim = Claim(workspace)
            if other := claim.take(self.address):
                return other
            if self.claim:
                self.claim.give_up()
            self.workspace, self.claim, self.screen_memory = workspace, claim, {}
            self.jobs.failure = None
            if workspace:
                write_launcher(workspace, may_replace=True)
        return None

    def refuse_if_busy(self, kinds: tuple[str, ...] | None = None) -> None:
        """Refuse while a job of these kinds, or of any, is running or waiting."""
        for job in self.jobs.pending:
            if kinds is None or job.kind in kinds:
                cause = Message("is busy: {job:@job}. Nothing was changed.", job=job.kind)
                raise BusyError("outagestats", cause, Message("Wait a moment, and try again."))

    @contextmanager
    def editing(self, workspace: Workspace) -> Iterator[None]:
        """Keep other tabs, and runs of other processes, away while files are changed."""
        with self._editing:
            self.refuse_if_busy(_JOBS_THAT_BAR_EDITS)
            if self.jobs.pending:
                # Our own run has the lock. It notices a change, and another run follows it.
                yield
                return
            holder = Message("the workbench of {process}", process=describe_process())
            with holding_lock(workspace.state_dir / "run.lock", workspace.root, holder):
                yield
