"""audit.runs, and months whose log has not arrived."""

import hashlib
import json
from datetime import date, datetime, timedelta

import pytest

import outagestats
from outagestats import OutagestatsError
from outagestats.monthly.request import Request
from outagestats.monthly.runner import run_workspace
from outagestats.monthly.steps import STEPS
from outagestats.reporting.summary import summarise_run
from tests.helpers import event, history


def test_each_run_is_on_record_whatever_its_outcome(site):
    log = [event(), event(kva="x")]
    with pytest.raises(OutagestatsError):
        site.run(log, strict=True, settings="[rates]\nconfidence = 0.9")
    site.write(".outagestats/runs/0-cut-short.json", '{"comm')
    site.run(month="2021-07")

    columns = "run_id, command, outcome, outagestats_version"
    assert site.rows(f"select {columns} from audit.runs") == [
        (1, "run --no-reports --strict", "refused", outagestats.__version__),
        (2, "run --month 2021-07 --no-reports", "published", outagestats.__version__),
    ]
    assert "row 3: kva_out is not a number" in site.get("audit.runs", "error", run_id=1)
    counts = "files_loaded, files_in_force, rows_read, rows_accepted, rows_rejected, rows_skipped"
    assert site.get("audit.runs", counts, run_id=2) == (1, 1, 2, 1, 1, 0)
    for settings, hashes in site.rows("select settings, input_hashes from audit.runs"):
        assert json.loads(settings)["rates"] == {"confidence": 0.9}
        assert hashes == [
            {"file": name, "sha256": hashlib.sha256((site.root / name).read_bytes()).hexdigest()}
            for name in ("outagestats.toml", "logs/log.csv")
        ]
    steps, duration_s = site.get("audit.runs", "step_times, run_duration_s", run_id=2)
    assert [step["step"] for step in steps] == [step.__name__ for step in STEPS]
    assert 0 < sum(step["duration_s"] for step in steps) <= duration_s
    assert list((site.root / ".outagestats/runs").iterdir()) == []


@pytest.mark.parametrize(
    ("today", "month"), [("2022-01-05", "2021-12-01"), ("2024-03-31", "2024-02-01")]
)
def test_the_previous_month(today, month):
    request = Request.to_run("previous", date.fromisoformat(today), reports=True, strict=False)
    assert request.month == date.fromisoformat(month)


def daily(first, days):
    return [event(start=datetime.fromisoformat(first) + timedelta(day)) for day in range(days)]


@pytest.fixture(scope="module")
def until_july(module_site):
    return module_site.run(daily("2021-05-01 10:00", 92))


def run_in_september(site):
    request = Request.to_run("previous", date(2021, 9, 5), reports=True, strict=False)
    return run_workspace(site.root, request, summarise_run, lambda _: None)


@pytest.mark.parametrize(
    ("august_days", "settings", "outcome", "message"),
    [
        (0, "", "missing", "2021-08: its log is missing.*no rows"),
        (0, history("2021-05", "2021-12"), "missing", "2021-08: its log is missing.*no rows"),
        (1, "", "missing", "only 1 row"),
        (15, "", "missing", "no rows after 2021-08-15"),
        (31, history("2021-05", "2021-07"), "refused", r"\[history\] leaves out 2021-08"),
    ],
)
def test_a_due_month_without_its_log_is_never_a_perfect_one(
    until_july, tmp_path, august_days, settings, outcome, message
):
    site = until_july.copy_to(tmp_path)
    site.write("outagestats.toml", settings)
    if august_days:
        site.write("logs/august.csv", daily("2021-08-01 10:00", august_days))
    with pytest.raises(OutagestatsError, match=message) as refusal:
        run_in_september(site)
    assert refusal.value.outcome == outcome
    assert site.rows("from marts.indices where month = '2021-08-01'") == []
    assert not (site.root / "reports").exists()


def test_a_few_quiet_days_are_no_gap_and_a_month_chosen_by_hand_is_only_warned_of(
    until_july, tmp_path
):
    site = until_july.copy_to(tmp_path)
    site.write("logs/august.csv", daily("2021-08-01 10:00", 15))
    assert "no rows after 2021-08-15" in site.run().assumptions["incomplete_month"]
    site.write("logs/august.csv", daily("2021-08-01 10:00", 27))
    assert run_in_september(site).month == date(2021, 8, 1)
    assert "incomplete_month" not in site.assumptions
