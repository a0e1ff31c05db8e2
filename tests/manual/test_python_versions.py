"""The versions of Python that the package and the manual state."""

import tomllib
from importlib.metadata import metadata
from pathlib import Path

from packaging.specifiers import SpecifierSet

ROOT = Path(__file__).resolve().parents[2]


def test_the_manual_states_the_pythons_that_we_and_great_expectations_support():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    ours = list(SpecifierSet(project["requires-python"]).filter(f"3.{n}" for n in range(40)))
    theirs = SpecifierSet(metadata("great-expectations")["Requires-Python"])
    assert list(theirs.filter(ours)) == ours
    for page in ("README.md", "docs/installing.md"):
        assert f"Python {ours[0]} to {ours[-1]}" in (ROOT / page).read_text(encoding="utf-8")
