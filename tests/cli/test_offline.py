"""The product opens no connection."""

import shutil
import socket
import subprocess
import sys

import pytest

from tests.conftest import skip_unless_in_ci
from tests.processes import connections_in, tracer


@pytest.fixture(autouse=True)
def strace():
    if not shutil.which("strace"):
        skip_unless_in_ci("strace is not installed: run `make test-tools`")


def test_the_demo_opens_no_connection(demo):
    assert connections_in(demo.root.parent) == []


def test_a_connection_would_be_seen(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        script = f"import socket; socket.create_connection({server.getsockname()})"
        subprocess.run([*tracer(tmp_path), sys.executable, "-c", script], check=True)
    assert len(connections_in(tmp_path)) == 1
