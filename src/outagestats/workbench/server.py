"""Serves the workbench on loopback, until its user quits."""

import mimetypes
import secrets
import socket
from pathlib import Path

import uvicorn

from outagestats.common.errors import OutagestatsError, refusing_os_errors, system_reason
from outagestats.common.workspace import Workspace
from outagestats.ingest.expectations import import_validator
from outagestats.language import Message
from outagestats.workbench.app import make_app
from outagestats.workbench.guard import HOST
from outagestats.workbench.instances import Claim
from outagestats.workbench.session import Session, is_workspace

_SHUTDOWN_S = 5


class Workbench:
    """A server that has its port and its token, or knows the one that already serves its folder.

    Attributes:
        address: What to open, token included.
        entry_page: A private local page that leads there.
        is_second: Another workbench has the workspace, and `address` is that one's.
    """

    def __init__(self, directory: Path | None, port: int = 0) -> None:
        """With no `directory`, it is the current one. If that is no workspace, one is offered."""
        with refusing_os_errors(directory or "."):
            root = (directory or Path.cwd()).resolve()
            workspace = Workspace(root) if is_workspace(root) else None
        claim = Claim(workspace)
        self.entry_page = claim.entry_page
        running = claim.running_address()
        self.is_second = running is not None
        if running:
            self.address = running
            return
        self._socket = _listen(port)
        port, token = self._socket.getsockname()[1], secrets.token_urlsafe(32)
        self.address = f"http://{HOST}:{port}/?token={token}"
        self.session = Session(self.address, self.stop)
        self.session.offered_dir = root if directory and not workspace else None
        config = uvicorn.Config(
            make_app(self.session, port, token),
            # No line of a log may hold the token.
            access_log=False,
            log_config=None,
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=_SHUTDOWN_S,
        )
        self._server = uvicorn.Server(config)
        if other := self.session.enter(workspace):
            self._socket.close()
            self.address, self.is_second = other, True

    def serve(self) -> None:
        """Answer requests until `stop` or Ctrl+C, and then let the running job finish."""
        # Windows' registry may call these plain text, which the browser would then refuse.
        mimetypes.add_type("text/javascript", ".js")
        mimetypes.add_type("text/css", ".css")
        jobs = self.session.jobs
        jobs.prepare(import_validator)
        was_asked_to_stop = False
        try:
            self._server.run([self._socket])
            was_asked_to_stop = True
        finally:
            claim = self.session.claim
            assert claim
            claim.withdraw_address()
            jobs.finish(drops_waiting=not was_asked_to_stop)
            claim.give_up()

    def stop(self) -> None:
        """End `serve`, from any thread."""
        self._server.should_exit = True


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        cause = Message("cannot be used ({why}).", why=system_reason(error))
        remedy = Message("Give another, or leave it out to take a free one.")
        raise OutagestatsError(f"--port {port}", cause, remedy) from error
