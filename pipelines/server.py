"""A Prefect server on loopback, with a password, that lives as long as the process that started it.

Run as a module, this is the server's own process.
"""

import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

import httpx
from filelock import FileLock

from outagestats.common.errors import OutagestatsError, refusing_os_errors, system_reason
from outagestats.language import Message
from outagestats.warehouse.lock import describe_process, holding_lock

from .password import new_password
from .private_folder import make_private

THE_SERVER = Message("The Prefect server")

_HOST = "127.0.0.1"
_START_S = 180
_STOP_S = 20
_PASSWORD_NAME = "password"
_URL_NAME = "url"


@dataclass(frozen=True)
class Server:
    """The address of a running server's API, its password, and the file that holds that."""

    url: str
    password: str = field(repr=False)
    password_path: Path


@contextmanager
def loopback_server(home: Path, port: int) -> Iterator[Server]:
    """Start a server whose database, address and password are in `home`. Port 0 is a free one."""
    make_private(home)
    lock_path, log_path = home / "server.lock", home / "server.log"
    holder = Message("`{command}` of {process}", command="schedule", process=describe_process())
    process = None
    try:
        with holding_lock(lock_path, home, holder), _without_stale_files(home):
            port = _claim_port(port)
            server = Server(_url_at(port), new_password(), home / _PASSWORD_NAME)
            _write_private(server.password_path, server.password)
            process = _start(home, lock_path, log_path, port, server.password)
            _wait_until_healthy(server.url, home / _URL_NAME, process, log_path)
            _refuse_if_open(server.url)
            with _stopping_if_it_dies(process, log_path):
                yield server
    finally:
        if process:
            with suppress(subprocess.TimeoutExpired):
                process.wait(_STOP_S)
            process.kill()


def _url_at(port: int) -> str:
    return f"http://{_HOST}:{port}/api"


@contextmanager
def _without_stale_files(home: Path) -> Iterator[None]:
    """Remove the address and the password before and after, as a kill leaves old ones behind."""

    def remove() -> None:
        for name in (_URL_NAME, _PASSWORD_NAME):
            (home / name).unlink(missing_ok=True)

    with refusing_os_errors(home, is_writing=True):
        remove()
    try:
        yield
    finally:
        with suppress(OSError):
            remove()


def _write_private(path: Path, text: str) -> None:
    """Write a new file that only its owner can read, and that nobody can have open already."""
    with refusing_os_errors(path, is_writing=True):
        path.touch(mode=0o600, exist_ok=False)
        path.write_text(text, encoding="ascii")


def _claim_port(port: int) -> int:
    try:
        with socket.create_server((_HOST, port)) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        cause = Message("cannot be used ({why}).", why=system_reason(error))
        remedy = Message(
            "Give another, or none. To use a Prefect server that is there, set PREFECT_API_URL."
        )
        raise OutagestatsError(f"--port {port}", cause, remedy) from error


def _start(
    home: Path, lock_path: Path, log_path: Path, port: int, password: str
) -> subprocess.Popen[bytes]:
    settings = {
        "PREFECT_HOME": str(home),
        # Every user can read a process's arguments, but only its owner its environment.
        "PREFECT_SERVER_API_AUTH_STRING": password,
        # By default, any page open in a browser on this machine could call the API.
        "PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS": f"http://{_HOST}:{port}",
    }
    with refusing_os_errors(log_path, is_writing=True), log_path.open("wb") as log:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(lock_path), str(port)],
            env=os.environ | settings,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            umask=0o077,
            # Ctrl+C must not stop the server before the runs have told it how they ended.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )


def _wait_until_healthy(
    url: str, url_path: Path, process: subprocess.Popen[bytes], log_path: Path
) -> None:
    """Wait for our server. Until it has written its address, what answers is another program."""
    deadline = time.monotonic() + _START_S
    while process.poll() is None and time.monotonic() < deadline:
        if url_path.exists() and _status_of(f"{url}/health") == httpx.codes.OK:
            return
        time.sleep(0.25)
    remedy = Message("Its log says why: {path}", path=log_path)
    raise OutagestatsError(THE_SERVER, Message("did not start."), remedy)


def _refuse_if_open(url: str) -> None:
    """Refuse a server that asks for no password, as a later Prefect might ignore the setting."""
    if _status_of(f"{url}/hello", timeout_s=_START_S) != httpx.codes.UNAUTHORIZED:
        cause = Message("does not ask for its password, so it was stopped.")
        remedy = Message("Install the version of Prefect that constraints.txt names.")
        raise OutagestatsError(THE_SERVER, cause, remedy)


def _status_of(url: str, timeout_s: float = 5) -> int | None:
    """Ask with no password, and past any proxy. None if nothing answers."""
    with suppress(httpx.TransportError):
        return httpx.get(url, timeout=timeout_s, trust_env=False).status_code
    return None


@contextmanager
def _stopping_if_it_dies(process: subprocess.Popen[bytes], log_path: Path) -> Iterator[None]:
    """Stop this process if the server dies, or the schedule would look well and never run."""
    is_over = threading.Event()

    def watch() -> None:
        while not is_over.wait(1):
            if process.poll() is not None:
                signal.raise_signal(signal.SIGTERM)
                return

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        is_over.set()
        # A service manager's SIGTERM reaches the server too, and is no failure.
        if process.poll() not in (None, 0, -signal.SIGTERM):
            cause = Message("died, so the schedule has stopped.")
            remedy = Message("Start it again. The server's log may say why: {path}", path=log_path)
            raise OutagestatsError(THE_SERVER, cause, remedy)


def _stop_with_parent(lock_path: str) -> None:
    """Stop the server when the parent's lock is freed, however the parent ended."""
    with FileLock(lock_path, poll_interval=0.2):
        pass
    signal.raise_signal(signal.SIGTERM)


def _serve(home: Path, port: int) -> None:
    """Do what `prefect server start` does, but take the port first.

    That command leaves it free for the seconds that its start takes. Another user could listen
    there meanwhile, be taken for the server, and hand out commands to run.
    """
    with socket.create_server((_HOST, port)) as listener:
        _write_private(home / _URL_NAME, _url_at(port))
        # Late, as only the server's own process needs them.
        import uvicorn
        from prefect.server.api.server import create_app
        from prefect.settings import get_current_settings

        settings = get_current_settings().server
        config = uvicorn.Config(
            create_app(final=True),
            timeout_keep_alive=settings.api.keepalive_timeout,
            log_level=settings.logging_level.lower(),
        )
        uvicorn.Server(config).run([listener])


if __name__ == "__main__":
    threading.Thread(target=_stop_with_parent, args=[sys.argv[1]], daemon=True).start()
    _serve(Path(sys.argv[1]).parent, int(sys.argv[2]))
