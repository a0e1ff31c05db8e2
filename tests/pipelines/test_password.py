"""The guards around the Prefect servers' passwords. test_schedule.py tries a real schedule's."""

import os
import stat
import subprocess
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
from outagestats.pipelines.private_folder import make_private

from outagestats import OutagestatsError
from tests.helpers import event

posix_only = pytest.mark.skipif(os.name != "posix", reason="uses modes and user ids")

CALL_THE_FLOW = """
import sys, threading, httpx
from outagestats.pipelines.monthly import monthly_run
from prefect import get_client

summary = monthly_run.with_options(name="mine")(sys.argv[1], reports=False)
print(summary["month"])

def ask():
    with get_client(sync_client=True) as client:
        url = f"{client.api_url}hello"
        print(client.hello().status_code)
    for auth in (None, ("outagestats", "wrong")):
        print(httpx.get(url, auth=auth, trust_env=False).status_code)

thread = threading.Thread(target=ask)
thread.start()
thread.join()
"""
PRINT_THE_PASSWORD = """
import outagestats.pipelines.monthly
from prefect.settings import PREFECT_API_AUTH_STRING
print(PREFECT_API_AUTH_STRING.value())
"""


def output_of(script, home, *arguments, **settings):
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PREFECT_")}
    environment |= {"PREFECT_HOME": str(home), "no_proxy": "127.0.0.1", **settings}
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return subprocess.check_output(command, env=environment, text=True).split()


def test_the_temporary_server_of_a_direct_call_needs_a_password(site, tmp_path):
    site.write("logs/log.csv", [event()])
    answers = output_of(CALL_THE_FLOW, tmp_path / "home", site.root)
    assert answers == ["2021-07", "200", "401", "401"]


def test_no_password_is_made_for_the_users_own_server(tmp_path):
    """Prefect would send it in place of the user's key. Nothing connects to this address."""
    profile = 'active = "mine"\n[profiles.mine]\nPREFECT_API_URL = "http://127.0.0.1:1/api"\n'
    (tmp_path / "profiles.toml").write_text(profile, encoding="utf-8")
    assert output_of(PRINT_THE_PASSWORD, tmp_path) == ["None"]


@contextmanager
def answering_everyone(port):
    """A web server that says 200 to anything. Yields its port, and the paths that were asked."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(200)
            self.end_headers()

    with HTTPServer(("127.0.0.1", port), Handler) as other:
        threading.Thread(target=other.serve_forever, daemon=True).start()
        try:
            yield other.server_port, asked
        finally:
            other.shutdown()


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path / "home"))
    from outagestats.pipelines import server

    return server


def test_a_program_that_takes_the_port_first_is_not_taken_for_the_server(
    server, tmp_path, monkeypatch
):
    # As if it had begun to listen just after the port was found to be free.
    monkeypatch.setattr(server, "_claim_port", lambda port: port)
    with (
        answering_everyone(0) as (port, asked),
        pytest.raises(OutagestatsError, match="did not start"),
        server.loopback_server(tmp_path / "prefect", port),
    ):
        pass
    assert asked == []


def test_a_server_that_asks_for_no_password_is_refused(server):
    with answering_everyone(0) as (port, _), pytest.raises(OutagestatsError, match="does not ask"):
        server._refuse_if_open(f"http://127.0.0.1:{port}/api")


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


@posix_only
def test_an_open_folder_is_closed_but_not_its_parent_nor_what_it_links_to(site):
    database = site.write("state/prefect/storage/old.db", b"runs")
    outside, home = site.write("feeders.csv", b""), site.root / "state/prefect"
    (home / "link").symlink_to(outside)
    paths = (database, database.parent, home, home.parent, outside)
    for path in paths:
        path.chmod(0o777)
    make_private(home)
    assert list(map(mode, paths)) == [0o600, 0o700, 0o700, 0o777, 0o777]
    assert database.read_bytes() == b"runs"


@posix_only
def test_another_users_folder_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: tmp_path.stat().st_uid + 1)
    with pytest.raises(OutagestatsError, match="belongs to another user"):
        make_private(tmp_path)


@posix_only
def test_a_disk_that_ignores_modes_is_refused(tmp_path, monkeypatch):
    tmp_path.chmod(0o755)
    monkeypatch.setattr(Path, "chmod", lambda *_: None)
    with pytest.raises(OutagestatsError, match="keeps no permissions"):
        make_private(tmp_path)


@pytest.mark.skipif(os.name != "nt", reason="reads Windows' access lists")
def test_on_windows_no_group_of_users_keeps_access(site):
    import win32security

    database = site.write("prefect/prefect.db", b"runs")
    make_private(database.parent)
    groups = [
        win32security.CreateWellKnownSid(getattr(win32security, f"Win{name}Sid"))
        for name in ("World", "BuiltinUsers", "AuthenticatedUser")
    ]
    for path in (database.parent, database):
        access_list = win32security.GetNamedSecurityInfo(
            str(path), win32security.SE_FILE_OBJECT, win32security.DACL_SECURITY_INFORMATION
        ).GetSecurityDescriptorDacl()
        named = [access_list.GetAce(n)[-1] for n in range(access_list.GetAceCount())]
        assert named
        assert not any(group in named for group in groups)
    assert database.read_bytes() == b"runs"
