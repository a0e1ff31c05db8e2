import gc
import os
import shutil
import sys
from functools import wraps
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings

import outagestats
from outagestats.cli.app import main
from outagestats.ingest import expectations
from outagestats.warehouse import schema
from tests.helpers import Site
from tests.language.coverage import assert_refusal_is_translated
from tests.processes import output_of
from tests.reading import Reader

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

# As the command does: collecting at Python's own pace would take a tenth of the time.
gc.set_threshold(100_000)

# The tests' messages are English, unless they ask for Spanish.
os.environ["OUTAGESTATS_LANGUAGE"] = "en"

# Importing readline sets this for pytest's workers, and screens would take their width from it.
os.environ.pop("COLUMNS", None)

SLOWEST = (
    "tests/statistics/test_forecast",
    "tests/pipelines",
    "tests/workbench/test_in_the_browser",
    "tests/history/test_any_sequence",
    "tests/warehouse/test_incremental",
    "tests/warehouse/test_publishing",
    "tests/acceptance/test_faults",
    "tests/history/test_closing",
    "tests/warehouse/test_crashes",
    "tests/warehouse/test_permissions",
    "tests/reporting/test_first_page",
    "tests/manual",
)
SHARED = Path(__file__).resolve().parents[2] / "shared"


def pytest_collection_modifyitems(items):
    """A long file that starts last would keep one core busy alone."""
    items.sort(key=lambda item: not item.nodeid.startswith(SLOWEST))


def skip_unless_in_ci(reason):
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(autouse=True)
def every_refusal_has_a_translation(monkeypatch):
    made, make = [], outagestats.OutagestatsError.__init__

    @wraps(make)
    def note(error, *arguments):
        make(error, *arguments)
        made.append(error)

    monkeypatch.setattr(outagestats.OutagestatsError, "__init__", note)
    yield
    for error in made:
        assert_refusal_is_translated(error)


@pytest.fixture(scope="session", autouse=True)
def describe_tables():
    """Runs in this process write no comments on tables, which takes a tenth of a small run.

    The demo, and every other child process, does. This gives the real function.
    """
    real = schema.describe_tables
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(schema, "describe_tables", lambda *_, **__: None)
        yield real


@pytest.fixture(scope="session", autouse=True)
def home_of_the_tests_own(tmp_path_factory):
    """The workbench keeps its records, and offers new workspaces, in the user's own folders."""
    home = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_STATE_HOME", str(home / "state"))
        patch.setenv("XDG_DOCUMENTS_DIR", str(home))
        yield home


@pytest.fixture(scope="session")
def validator_answers():
    return {}


@pytest.fixture(autouse=True)
def validator_is_asked_once(request, monkeypatch, validator_answers):
    """Great Expectations takes a sixth of a small run, and most tests give it the same cells."""
    run_suite = expectations._run_suite

    def question(rule, rows):
        # The bound on future dates moves with the clock.
        bounds = None if rule.code == "in_the_future" else rule.arguments
        cells = [(str(rows[name].dtype), rows[name].to_dict()) for name in rule.columns]
        return repr((rule.expectation, bounds, cells))

    def remembering(rows, rules, place):
        if len(rows) > 50:
            return run_suite(rows, rules, place)
        keys = {rule: question(rule, rows) for rule in rules}
        if new := [rule for rule in rules if keys[rule] not in validator_answers]:
            answers = run_suite(rows, new, place)
            validator_answers.update({keys[rule]: answers[rule] for rule in new})
        return {rule: validator_answers[keys[rule]].copy() for rule in rules}

    if not request.node.nodeid.startswith("tests/ingest"):
        monkeypatch.setattr(expectations, "_run_suite", remembering)


@pytest.fixture(scope="session")
def shared():
    """Real files and published cases, which may not be copied into the project."""
    if not SHARED.is_dir():
        skip_unless_in_ci("the utilities' real files are not beside the checkout, in ../shared")
    return SHARED


@pytest.fixture(scope="module")
def browser():
    from tests.reporting.browser import Browser

    if not (shutil.which("chromium") and shutil.which("chromedriver")):
        skip_unless_in_ci("Chromium is not installed: run `make test-tools`")
    with Browser() as opened:
        yield opened


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path / "workspace")


@pytest.fixture
def read(tmp_path):
    return Reader(tmp_path)


@pytest.fixture(scope="module")
def module_site(tmp_path_factory):
    return Site(tmp_path_factory.mktemp("workspace"))


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The sample data, run once, with reports in the default language. Tests only read it."""
    # The processes of one run have their folders side by side, and share the work.
    base = tmp_path_factory.getbasetemp()
    folder = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    screen = folder / "demo.txt"
    with FileLock(folder / "demo.lock"):
        if not screen.exists():
            screen.write_text(output_of(folder, "demo"), encoding="utf-8")
    site = Site(folder / "outagestats-demo")
    site.screen = screen.read_text(encoding="utf-8")
    return site


@pytest.fixture
def command(capsys, monkeypatch):
    """Runs `outagestats` in this process, and gives its exit status, output and errors."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["outagestats", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        return ending.value.code, *capsys.readouterr()

    return run
