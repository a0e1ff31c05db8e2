import os
import sys
from pathlib import Path

import pytest
from hypothesis import settings

import outagestats
from outagestats.cli.app import main
from tests.helpers import Site
from tests.reading import Reader

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """Real files and published cases, which may not be copied into the project."""
    if not SHARED.is_dir():
        reason = "the utilities' real files are not beside the checkout, in ../shared"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    return SHARED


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
    """The sample data, run once. Tests only read it."""
    root = tmp_path_factory.mktemp("demo")
    result = outagestats.demo(root)
    site = Site(root)
    site.result = result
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
