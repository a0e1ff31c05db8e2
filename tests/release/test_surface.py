"""What a release offered is still offered. Each .txt file here is the record of one release."""

from pathlib import Path

import pytest

from tests.release.surface import surface

RELEASES = sorted(Path(__file__).parent.glob("*.txt"))


@pytest.mark.parametrize("record", RELEASES, ids=lambda record: record.stem)
def test_nothing_that_was_released_is_lost(record, demo):
    released = set(record.read_text(encoding="utf-8").splitlines())
    assert {fact.split()[0] for fact in released} == {
        "command",
        "python",
        "setting",
        "column",
        "file",
    }
    assert sorted(released.difference(surface(demo.root))) == []
