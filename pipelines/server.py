"""A Prefect server on loopback that lives exactly as long as the process that started it.

Run as a module, this is the server's own process.
"""

import os
import runpy
import signal
import socket
import subprocess
import sys
import threading
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from outagestats.errors import OutagestatsError, refusing_os_errors
from outagestats.warehouse.lock import describe_process, holding_lock

_HOST = "127.0.0.1"
_START_S = 180
_STOP_S = 20


@contextmanager
def loopback_server(home: Path, port: int) -> Iterator[str]:
    """Yields the URL of its API. Its database is kept in `home`. Port 0 takes a free one."""
    lock_path, log_path = home / "server.lock", home / "server.log"
    process = None
    try:
        with holding_lock(lock_path, home, f"`schedule` of {describe_process()}"):
            port = _claim_port(port)
            process = _start(home, lock_path, log_path, port)
            url = f"http://{_HOST}:{port}/api"
            _wait_until_healthy(url, process, log_path)
            with _stopping_if_it_dies(process, log_path):
                yield url
    finally:
        if process:
            with suppress(subprocess.TimeoutExpired):
                process.wait(_STOP_S)
            process.kill()


def _claim_port(port: int) -> int:
    try:
        with socket.create_server((_HOST, port)) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        raise OutagestatsError(
            f"--port {port}",
            f"cannot be used ({os.strerror(error.errno or 0)}).",
            "Give another, or none. To use a Prefect server that is there, set PREFECT_API_URL.",
        ) from error


def _start(home: Path, lock_path: Path, log_path: Path, port: int) -> subprocess.Popen[bytes]:
    settings = {
        "PREFECT_HOME": str(home),
        # By default, any page open in a browser on this machine could call the API.
        "PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS": f"http://{_HOST}:{port}",
    }
    with refusing_os_errors(log_path, "written"), log_path.open("wb") as log:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(lock_path), str(port)],
            env=os.environ | settings,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            # Ctrl+C must not stop the server before the runs have told it how they ended.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )


def _wait_until_healthy(url: str, process: subprocess.Popen[bytes], log_path: Path) -> None:
    without_proxy = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + _START_S
    while process.poll() is None and time.monotonic() < deadline:
        with suppress(OSError), without_proxy.open(f"{url}/health", timeout=5):
            return
        time.sleep(0.25)
    raise OutagestatsError("The Prefect server", "did not start.", f"Its log says why: {log_path}")


@contextmanager
def _stopping_if_it_dies(process: subprocess.Popen[bytes], log_path: Path) -> Iterator[None]:
    """A schedule that stayed up without its server would look well and never run."""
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
            raise OutagestatsError(
                "The Prefect server",
                "died, so the schedule has stopped.",
                f"Start it again. The server's log may say why: {log_path}",
            )


def _stop_with_parent(lock_path: str) -> None:
    """The parent holds the lock until it ends, in whatever way."""
    with FileLock(lock_path, poll_interval=0.2):
        pass
    signal.raise_signal(signal.SIGTERM)


if __name__ == "__main__":
    threading.Thread(target=_stop_with_parent, args=[sys.argv[1]], daemon=True).start()
    sys.argv[1:] = ["server", "start", "--host", _HOST, "--port", sys.argv[2], "--no-ui"]
    runpy.run_module("prefect", run_name="__main__")
