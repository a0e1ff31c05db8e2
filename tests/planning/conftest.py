import json

import pytest

from tests.language.coverage import assert_is_translated


@pytest.fixture
def plan(command):
    """Runs `plan ... --json`, and gives the result."""

    def run(*arguments):
        status, output, errors = command("plan", *arguments, "--json")
        assert status == 0, errors
        result = json.loads(output, parse_constant=pytest.fail)
        for assumption in result["assumptions"]:
            assert_is_translated(assumption["message"])
        return result

    return run


@pytest.fixture
def refusal(command):
    """Runs `plan ...`, and gives its complaint on one line."""

    def run(*arguments, status=1):
        ending, output, errors = command("plan", *arguments)
        assert (ending, output) == (status, "")
        return " ".join(errors.split())

    return run
