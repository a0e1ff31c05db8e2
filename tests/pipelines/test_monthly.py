"""The flow, under a temporary Prefect server on loopback."""

import logging
import threading
import time

import httpx
import pytest
from filelock import FileLock

from outagestats import OutagestatsError
from outagestats.common.workspace import Workspace
from outagestats.monthly.steps import STEPS
from tests.helpers import Site, event

LOG = [event(installed_kva=1000), event("B", kva="x")]


@pytest.fixture(scope="module")
def monthly_run(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PREFECT_HOME", str(tmp_path_factory.mktemp("prefect")))
        patch.setenv("PREFECT_SERVER_LOGGING_LEVEL", "CRITICAL")
        # Ours first: it turns telemetry off before Prefect is imported.
        from outagestats.pipelines.monthly import monthly_run
        from prefect.testing.utilities import prefect_test_harness

        with prefect_test_harness(server_startup_timeout=120):
            yield monthly_run


def tasks_that_logged(caplog, words):
    return [
        record.task_name
        for record in caplog.records
        if record.name == "prefect.task_runs" and words in record.getMessage()
    ]


def test_flow_runs_each_step_as_a_task_and_gives_the_same_marts(
    monthly_run, site, tmp_path, caplog
):
    site.write("logs/log.csv", LOG)
    with caplog.at_level(logging.INFO):
        summary = monthly_run(str(site.root), close=True)
    assert (site.root / "reports/2021-07/filed-1").is_dir()
    assert (summary["month"], summary["accepted"], summary["rejected"]) == ("2021-07", 1, 1)
    assert tasks_that_logged(caplog, "Completed") == [*(step.__name__ for step in STEPS), "run"]
    direct = Site(tmp_path / "direct").run(LOG)
    for mart in ("indices", "failure_rates", "predicted_indices", "compliance"):
        assert site.rows(f"from marts.{mart}") == direct.rows(f"from marts.{mart}") != []


def attempts(site):
    return len(list(site.root.glob(".outagestats/runs/*.json")))


def test_bad_input_fails_the_flow_at_once_and_without_a_traceback(monthly_run, site, caplog):
    site.write("logs/log.csv", LOG)
    with pytest.raises(OutagestatsError, match="--strict"):
        monthly_run(site.root, strict=True, retry_delays_s=[0, 0])
    assert (site.warehouse.exists(), attempts(site)) == (False, 1)
    assert "Traceback" not in caplog.text


def test_a_run_that_published_without_its_reports_does_not_say_that_nothing_was(
    monthly_run, site, monkeypatch
):
    from prefect.artifacts import Artifact

    def refuse(*_):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr("outagestats.warehouse.publish.move_folder", refuse)
    site.write("logs/log.csv", LOG)
    state = monthly_run(site.root, retry_delays_s=[0], return_state=True)
    assert (state.name, state.is_failed()) == ("ReportsPending", True)
    assert site.rows("select outcome from audit.runs") == [("published",)]
    summary = Artifact.get(Workspace(site.root).slug).data
    assert summary.startswith("## Published, but without its reports")


def test_a_summary_that_cannot_be_saved_does_not_fail_a_run_that_published(
    monthly_run, site, monkeypatch, caplog
):
    def refuse(*_, **__):
        raise httpx.ConnectError("no answer")

    monkeypatch.setattr("outagestats.pipelines.monthly.create_markdown_artifact", refuse)
    site.write("logs/log.csv", LOG)
    assert monthly_run(site.root, reports=False)["month"] == "2021-07"
    assert "The summary could not be saved" in caplog.text


def test_a_lock_is_waited_out(monthly_run, site):
    site.write("logs/log.csv", LOG)
    lock = FileLock(site.write(".outagestats/run.lock", b""), thread_local=False)
    lock.acquire()
    state = monthly_run(site.root, retry_delays_s=[0], return_state=True)
    assert (state.name, attempts(site)) == ("Blocked", 2)

    def release_after_one_more_attempt():
        while attempts(site) < 3:
            time.sleep(0.05)
        lock.release()

    threading.Thread(target=release_after_one_more_attempt, daemon=True).start()
    assert monthly_run(site.root, reports=False, retry_delays_s=[0, 0])["month"] == "2021-07"
    assert site.rows("select outcome from audit.runs") == [("blocked",)] * 3 + [("published",)]


@pytest.mark.usefixtures("monthly_run")
@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--cron", "monthly"], "is not a schedule"),
        (["--cron", "0 0 6 5 * *"], "has more than five fields"),
        (["--timezone", "America/Quito"], "is not a time zone"),
        (["absent"], "is not a folder"),
    ],
)
def test_a_wrong_schedule_is_refused_before_it_connects(
    command, site, monkeypatch, options, message
):
    """It is in this file because Prefect, which takes seconds to import, is loaded here already."""
    monkeypatch.setattr(
        "outagestats.pipelines.schedule._connected", lambda *_: pytest.fail("It connected.")
    )
    status, output, errors = command("schedule", site.root, *options)
    assert (status, output) == (1, "")
    assert message in errors


def test_telemetry_is_off(monthly_run):
    from prefect.settings import get_current_settings

    settings = get_current_settings()
    assert not settings.server.analytics_enabled
    assert not settings.cloud.enable_orchestration_telemetry
    assert settings.api.url.startswith("http://127.0.0.1:")
