import json

import pytest

from outagestats.planning.output.files import PlanFiles
from tests.language.coverage import translated


@pytest.fixture(autouse=True)
def every_assumption_has_its_template(monkeypatch):
    """JSON has only the English, so each result is checked on its way to the files."""
    write = PlanFiles.write
    monkeypatch.setattr(
        PlanFiles, "write", lambda files, result, network: write(files, translated(result), network)
    )


@pytest.fixture
def plan(command):
    """Runs `plan ... --json`, and gives the result."""

    def run(*arguments):
        status, output, errors = command("plan", *arguments, "--json")
        assert status == 0, errors
        return json.loads(output, parse_constant=pytest.fail)

    return run


@pytest.fixture
def refusal(command):
    """Runs `plan ...`, and gives its complaint on one line."""

    def run(*arguments, status=1):
        ending, output, errors = command("plan", *arguments)
        assert (ending, output) == (status, "")
        return " ".join(errors.split())

    return run
