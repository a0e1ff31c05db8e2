"""Regulations as data: the shipped rule sets, and a workspace's own."""

from collections.abc import Iterator
from datetime import date
from itertools import combinations, pairwise
from pathlib import Path
from typing import Self

import pandas as pd
from pydantic import Field, model_validator

from outagestats.common.assets import REFERENCE_DIR
from outagestats.common.categories import Origin
from outagestats.common.errors import OutagestatsError
from outagestats.common.tomlfile import StrictModel, read_toml
from outagestats.common.workspace import SETTINGS_NAME, rule_set_files
from outagestats.settings import Month

_CLASS_PAIRS = ({"urban", "rural"}, {"high_density", "low_density"})


class YearlyLimits(StrictModel):
    fmik: float = Field(gt=0)
    ttik_h: float = Field(gt=0)


class RuleSet(StrictModel):
    """One file of reference/rule_sets/. It applies until the next one begins."""

    name: str = Field(min_length=1)
    applies_from: Month
    source: str
    sustained_over_s: int = Field(ge=0, le=86_400)
    counted_origins: list[Origin]
    counts_force_majeure: bool
    fine_basic_wages: float | None = Field(default=None, ge=0)
    caveat: str | None = None
    caveat_from: Month | None = None
    limits: dict[str, YearlyLimits]

    @model_validator(mode="after")
    def _check_classes(self) -> Self:
        if not any(set(self.limits) == {"network", *pair} for pair in _CLASS_PAIRS):
            raise ValueError(
                "[limits] needs network, and either urban and rural or high_density and low_density"
            )
        return self


def read_rule_sets(reference_dir: Path | None, chosen: str | None) -> list[RuleSet]:
    """In order of date. A workspace's rule set replaces a shipped one of the same name."""
    folders = [folder for folder in (REFERENCE_DIR, reference_dir) if folder]
    by_name = {r.name: r for folder in folders for r in _read_folder(folder).values()}
    if chosen is not None:
        if chosen not in by_name:
            raise OutagestatsError(
                SETTINGS_NAME,
                f"compliance.rule_set = '{chosen}' is not a known rule set.",
                f"Use one of: {', '.join(by_name)}; or add it in reference/rule_sets/.",
            )
        return [by_name[chosen]]
    rule_sets = sorted(by_name.values(), key=lambda rule_set: rule_set.applies_from)
    for earlier, later in pairwise(rule_sets):
        if earlier.applies_from == later.applies_from:
            raise OutagestatsError(
                folders[-1] / "rule_sets",
                f"'{earlier.name}' and '{later.name}' both apply from {later.applies_from:%Y-%m}.",
                "Change one applies_from, or give yours the same name as the one it replaces.",
            )
    return rule_sets


def rule_set_warnings(reference_dir: Path | None, chosen: str | None) -> Iterator[tuple[str, str]]:
    """A code and a message for each way in which the workspace departs from the shipped law."""
    for path, own in _read_folder(reference_dir).items() if reference_dir else ():
        if chosen in (None, own.name):
            yield (
                "own_rule_set",
                f"Rule set {own.name} is this workspace's own, in reference/rule_sets/{path.name}. "
                f"From {own.applies_from:%Y-%m}, the verdicts, the form and the fines follow it, "
                "and not the regulation as shipped.",
            )
    if chosen is not None:
        yield (
            "rule_set_chosen",
            f"The settings apply rule set {chosen} to every month, whichever was in force then.",
        )


def _read_folder(reference_dir: Path) -> dict[Path, RuleSet]:
    by_path = {path: read_toml(path, RuleSet) for path in rule_set_files(reference_dir)}
    for one, other in combinations(by_path, 2):
        if by_path[one].name == by_path[other].name:
            raise OutagestatsError(
                one.parent,
                f"holds both {one.name} and {other.name}.",
                "Keep the current one, and move the other out of the folder.",
            )
    return by_path


def rule_set_rows(rule_sets: list[RuleSet]) -> pd.DataFrame:
    """For core.rule_sets. The first reaches back without end, so that every month has one."""
    changes = [rule_set.applies_from for rule_set in rule_sets[1:]]
    rows = pd.DataFrame(
        rule_set.model_dump(exclude={"limits", "applies_from"}) for rule_set in rule_sets
    )
    return rows.rename(columns={"name": "rule_set"}).assign(
        valid_from=[date.min, *changes], valid_until=[*changes, date.max]
    )


def limit_rows(rule_sets: list[RuleSet]) -> pd.DataFrame:
    """For core.limits."""
    return pd.DataFrame(
        {"rule_set": rule_set.name, "limit_class": name, "metric": metric, "limit_value": value}
        for rule_set in rule_sets
        for name, limits in rule_set.limits.items()
        for metric, value in limits.model_dump().items()
    )
