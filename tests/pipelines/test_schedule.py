"""`outagestats schedule` as a real process, with the real Prefect server that it starts."""

import json
import os
import re
import signal
import socket
import stat
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from types import SimpleNamespace

import httpx
import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from tests.helpers import Site, event

pytestmark = pytest.mark.skipif(os.name != "posix", reason="stops processes with signals")


def wait_for(condition):
    deadline = time.monotonic() + 300
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.5)
    return found


class PatientTransport(httpx.HTTPTransport):
    """The server answers 503 while its SQLite file is locked. Prefect's own client asks again."""

    def handle_request(self, request):
        def answer():
            response = super(PatientTransport, self).handle_request(request)
            response.read()
            return response.status_code != httpx.codes.SERVICE_UNAVAILABLE and response

        return wait_for(answer)


@contextmanager
def scheduling(folder, *arguments, **settings):
    """The process, and what it printed until it was serving or had ended."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PREFECT_")}
    environment |= {"PREFECT_HOME": str(folder / "home"), "PREFECT_RUNNER_POLL_FREQUENCY": "1"}
    with (
        (folder / "errors.log").open("w") as errors,
        subprocess.Popen(
            [sys.executable, "-m", "outagestats", "schedule", *map(str, arguments)],
            env=environment | settings,
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
        ) as process,
    ):
        try:
            printed = ""
            while "Ctrl+C" not in printed and (line := process.stdout.readline()):
                printed += line
            yield process, printed
        finally:
            process.kill()


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("schedule")
    # Two distributors whose folders have one name.
    good, late = Site(folder / "a" / "Eléctrica"), Site(folder / "b" / "Eléctrica")
    name = "```<b>A"
    log = [event(name, f"2021-{month}-25", hours=20, installed_kva=100) for month in ("07", "08")]
    good.write("logs/log.csv", log)
    late.write("logs/log.csv", [event(start="2021-06-25")])
    # As a release with no password, or a `schedule` that was killed, leaves the server's folder.
    home = good.root / ".outagestats/prefect"
    for name in ("prefect.db", "server.log", "password", "url"):
        good.write(home / name, b"").chmod(0o666)
    home.chmod(0o777)
    with scheduling(folder, good.root, late.root) as (process, printed):
        url = re.search(r"http://127\.0\.0\.1:\d+/api", printed)[0]
        password = (home / "password").read_text()
        access = {"PREFECT_API_URL": url, "PREFECT_API_AUTH_STRING": password}
        with httpx.Client(
            base_url=url, auth=tuple(password.split(":")), transport=PatientTransport(), timeout=60
        ) as client:

            def post(path, **body):
                return client.post(path, json=body).raise_for_status().json()

            def deployment(site):
                listed = post("/deployments/filter")
                return next(d for d in listed if d["parameters"]["workspace"] == str(site.root))

            yield SimpleNamespace(**locals())


def test_the_deployment_is_due_on_the_5th_at_6_in_guayaquil(served):
    only_its_own = {"id": {"any_": [served.deployment(served.good)["id"]]}}
    runs = wait_for(lambda: served.post("/flow_runs/filter", deployments=only_its_own))
    assert {run["expected_start_time"][8:16] for run in runs} == {"05T11:00"}


@pytest.mark.parametrize("auth", [None, ("outagestats", "wrong"), ("outagestats", "")])
def test_a_request_without_the_password_is_refused(served, auth):
    before = served.deployment(served.good)
    path = f"/deployments/{before['id']}"
    with httpx.Client(base_url=served.url, auth=auth, trust_env=False, timeout=60) as stranger:
        answers = [
            stranger.get(path),
            stranger.patch(path, json={"description": "changed"}),
            stranger.post(f"{path}/create_flow_run", json={}),
        ]
    assert [answer.status_code for answer in answers] == [401] * 3
    assert served.deployment(served.good)["description"] == before["description"]


@pytest.mark.parametrize(
    "path", ["events/in", "events/out", "logs/out", "task_runs/subscriptions/scheduled"]
)
def test_a_websocket_needs_the_password_too(served, path):
    url = f"{served.url.replace('http', 'ws')}/{path}"

    def answer_to(token):
        with connect(url, subprotocols=["prefect"], proxy=None, open_timeout=60) as websocket:
            websocket.send(json.dumps({"type": "auth", "token": token}))
            return json.loads(websocket.recv(timeout=60))["type"]

    assert answer_to(served.password) == "auth_success"
    for token in (None, "outagestats:wrong"):
        with pytest.raises(ConnectionClosed, match="policy violation"):
            answer_to(token)
    # Older clients send no password at all.
    with pytest.raises(InvalidStatus, match="403"), connect(url, proxy=None, open_timeout=60):
        pass


def test_the_owners_own_prefect_commands_work_as_the_manual_says(served):
    manual = (Path(__file__).parents[2] / "docs/scheduling.md").read_text(encoding="utf-8")
    [lines] = re.findall(r"```sh\n([^`]*prefect flow-run ls\n)```", manual)
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PREFECT_")} | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "PREFECT_HOME": str(served.folder / "home"),
        "DO_NOT_TRACK": "1",
        "COLUMNS": "200",
        "no_proxy": "127.0.0.1",
    }
    wait_for(lambda: served.post("/flow_runs/filter"))
    script = lines.replace("my-utility", str(served.good.root))
    listed = subprocess.check_output(["sh", "-ec", script], env=environment, text=True)
    assert "outagestats-monthly" in listed


def test_a_late_run_reports_its_own_month_though_another_workspace_fails(served):
    # In Guayaquil this is still August, so the month before is July.
    due = {"type": "SCHEDULED", "state_details": {"scheduled_time": "2021-09-01T03:00:00Z"}}
    run_ids = [
        served.post(f"/deployments/{served.deployment(site)['id']}/create_flow_run", state=due)[
            "id"
        ]
        for site in (served.late, served.good)
    ]

    def final_state(run_id):
        state = served.client.get(f"/flow_runs/{run_id}").json()["state"]
        return state["type"] in ("COMPLETED", "FAILED", "CRASHED") and state["name"]

    def artifact(run_id):
        [only] = served.post("/artifacts/filter", flow_runs={"id": {"any_": [run_id]}})
        return only["data"]

    assert [wait_for(lambda at=at: final_state(at)) for at in run_ids] == ["Missing", "Completed"]
    assert served.good.get("core.parameters", "run_month::text") == "2021-07-01"
    assert (served.good.root / "reports/2021-07/indices.csv").exists()
    assert not served.late.warehouse.exists()
    missing, published = map(artifact, run_ids)
    assert "2021-07: its log is missing" in missing
    assert published.startswith("## Published 2021-07\n\n````text\n")
    assert re.search(r"```<b>A +[\d.]+ ", published)
    assert "Traceback" not in (served.folder / "errors.log").read_text()


def test_only_the_owner_can_read_the_password_and_the_database(served):
    assert len(served.password) > 40
    assert stat.S_IMODE(served.home.stat().st_mode) == 0o700
    for name in ("password", "prefect.db", "server.log"):
        assert stat.S_IMODE((served.home / name).stat().st_mode) == 0o600
    secret = served.password.partition(":")[2]
    assert str(served.home / "password") in served.printed
    assert secret not in served.printed
    files = (path for path in served.folder.rglob("*") if path.is_file())
    assert [path.name for path in files if secret.encode() in path.read_bytes()] == ["password"]
    if sys.platform == "linux":
        for pid in (served.process.pid, server_of(served.process)):
            assert secret.encode() not in Path(f"/proc/{pid}/cmdline").read_bytes()


def test_a_second_schedule_leaves_the_password_of_the_first(served, tmp_path):
    with scheduling(tmp_path, served.good.root) as (process, _):
        assert process.wait(timeout=120) == 1
    assert "is locked by `schedule`" in (tmp_path / "errors.log").read_text()
    assert (served.home / "password").read_text() == served.password


def test_it_uses_the_users_own_server_and_leaves_it_running(served, site, tmp_path):
    options = ("--cron", "30 7 3 * *", "--timezone", "Pacific/Galapagos")
    with scheduling(tmp_path, site.root, *options, **served.access) as (process, printed):
        assert f"Using your Prefect server: {served.url}" in printed
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=120) == 0
    [schedule] = served.deployment(site)["schedules"]
    assert (schedule["schedule"]["cron"], schedule["active"]) == ("30 7 3 * *", True)
    assert not (site.root / ".outagestats/prefect").exists()


def test_with_a_work_pool_it_only_makes_the_deployment(served, site, tmp_path):
    served.post("/work_pools/", name="distributors", type="process")
    options = ("--work-pool", "distributors")
    with scheduling(tmp_path, site.root, *options, **served.access) as (process, _):
        assert process.wait(timeout=120) == 0
    assert served.deployment(site)["work_pool_name"] == "distributors"


def test_it_stops_cleanly_and_takes_its_server_with_it(served):
    served.process.terminate()
    assert served.process.wait(timeout=120) == 0
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", httpx.URL(served.url).port))
    assert not (served.home / "password").exists()
    assert "Traceback" not in (served.folder / "errors.log").read_text()


@pytest.mark.skipif(sys.platform != "linux", reason="finds the server's process in /proc")
def test_it_fails_rather_than_outlive_its_server(served, tmp_path):
    # Its server's database is used again, as making one takes long.
    served.process.terminate()
    served.process.wait(timeout=120)
    with scheduling(tmp_path, served.good.root) as (process, _):
        assert (served.home / "password").read_text() != served.password
        os.kill(server_of(process), signal.SIGKILL)
        assert process.wait(timeout=120) == 1
    assert "died, so the schedule has stopped" in (tmp_path / "errors.log").read_text()


def server_of(parent):
    statuses = Path("/proc").glob("[0-9]*/status")
    [pid] = [int(status.parent.name) for status in statuses if is_server_of(parent, status)]
    return pid


def is_server_of(parent, status):
    with suppress(OSError):
        is_child = f"PPid:\t{parent.pid}\n" in status.read_text()
        return is_child and b"pipelines.server" in status.with_name("cmdline").read_bytes()
    return False


def test_a_work_pool_is_refused_without_a_server_of_the_users_own(site, tmp_path):
    with scheduling(tmp_path, site.root, "--work-pool", "distributors") as (process, printed):
        assert (process.wait(timeout=120), printed) == (1, "")
    assert "needs a Prefect server of your own" in (tmp_path / "errors.log").read_text()
