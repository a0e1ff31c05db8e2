from types import SimpleNamespace

import pytest

import outagestats
from tests.language.coverage import assert_is_translated, translated
from tests.studies.files import toml


def check_progress(progress):
    assert_is_translated(progress.message)


@pytest.fixture
def solve(tmp_path):
    """Solves a study of that kind and those keys. Its tables and `notes` are attributes."""

    def run(kind, workspace=None, **keys):
        file = tmp_path / "study.toml"
        file.write_text(toml({"kind": kind, **keys}), encoding="utf-8")
        result = translated(
            outagestats.study(file, workspace=workspace, on_progress=check_progress)
        )
        return SimpleNamespace(**result.tables, notes=" ".join(result.assumptions["message"]))

    return run
