"""Reads regulations as data: the shipped rule sets, and a workspace's own."""

from collections.abc import Iterator
from datetime import date
from itertools import combinations, pairwise
from pathlib import Path
from typing import Annotated, Self

import pandas as pd
from pydantic import Field, field_validator, model_validator

from outagestats.common.assets import REFERENCE_DIR
from outagestats.common.categories import JUDGED_METRICS, Origin
from outagestats.common.errors import OutagestatsError
from outagestats.common.tomlfile import StrictModel, in_any_language, read_toml
from outagestats.common.workspace import SETTINGS_NAME, rule_set_files
from outagestats.language import Assumption, Message
from outagestats.language.codes import code_of
from outagestats.settings import LimitsByVoltage, Month

_CLASS_PAIRS = ({"urban", "rural"}, {"high_density", "low_density"})


class YearlyLimits(StrictModel):
    """The most FMIK (interruptions a year) and TTIK (hours a year) that a class is allowed."""

    fmik: float = Field(gt=0)
    ttik_h: float = Field(gt=0)


class RuleSet(StrictModel):
    """A regulation, from a file of reference/rule_sets/. It applies until the next one begins."""

    name: str = Field(min_length=1)
    applies_from: Month
    source: str
    sustained_over_s: int = Field(ge=0, le=86_400)
    counted_origins: list[Annotated[Origin, in_any_language("origin")]]
    counts_force_majeure: bool
    fine_basic_wages: float | None = Field(default=None, ge=0)
    caveat: str | None = None
    caveat_from: Month | None = None
    limits: dict[str, YearlyLimits]
    consumer_limits: LimitsByVoltage = {}

    @field_validator("limits")
    @classmethod
    def _name_classes(cls, given: dict[str, YearlyLimits]) -> dict[str, YearlyLimits]:
        by_class = {}
        for name, limits in given.items():
            code = code_of("feeder_class", name) or code_of("scope", name) or name
            if code in by_class:
                raise ValueError(Message("[limits] names {name} twice", name=name))
            by_class[code] = limits
        return by_class

    @model_validator(mode="after")
    def _check_classes(self) -> Self:
        if not any(set(self.limits) == {"network", *pair} for pair in _CLASS_PAIRS):
            problem = Message(
                "[limits] needs network, and either urban and rural or high_density and low_density"
            )
            raise ValueError(problem)
        return self

    def limits_by_metric(self) -> dict[str, dict[str, float]]:
        """Return the yearly limits on each index, by class."""
        return {
            metric: {name: getattr(limits, metric) for name, limits in self.limits.items()}
            for metric in JUDGED_METRICS
        }


def read_rule_sets(
    reference_dir: Path | None, chosen: str | None
) -> tuple[list[RuleSet], list[Assumption]]:
    """Return the rule sets in order of date, and a warning of each departure from the shipped law.

    Args:
        reference_dir: The workspace's. Its rule sets replace the shipped ones of the same name.
        chosen: The name of the one rule set to apply to every month, if the settings give it.
    """
    shipped = _read_folder(REFERENCE_DIR)
    own = _read_folder(reference_dir) if reference_dir else {}
    by_name = {rule_set.name: rule_set for rule_set in (shipped | own).values()}
    warnings = list(_find_warnings(own, chosen))
    if chosen is not None:
        if chosen not in by_name:
            names = list(by_name)
            cause = Message("compliance.rule_set = '{name}' is not a known rule set.", name=chosen)
            remedy = Message("Use one of: {names}; or add it in reference/rule_sets/.", names=names)
            raise OutagestatsError(SETTINGS_NAME, cause, remedy)
        return [by_name[chosen]], warnings
    rule_sets = sorted(by_name.values(), key=lambda rule_set: rule_set.applies_from)
    for earlier, later in pairwise(rule_sets):
        if earlier.applies_from == later.applies_from:
            cause = Message(
                "'{one}' and '{other}' both apply from {month}.",
                one=earlier.name,
                other=later.name,
                month=f"{later.applies_from:%Y-%m}",
            )
            remedy = Message(
                "Change one applies_from, or give yours the same name as the one it replaces."
            )
            raise OutagestatsError((reference_dir or REFERENCE_DIR) / "rule_sets", cause, remedy)
    return rule_sets, warnings


def _find_warnings(own: dict[Path, RuleSet], chosen: str | None) -> Iterator[Assumption]:
    for path, rule_set in own.items():
        if chosen in (None, rule_set.name):
            message = Message(
                "Rule set {name} is this workspace's own, in reference/rule_sets/{file}. From "
                "{month}, the verdicts, the form and the fines follow it, and not the regulation "
                "as shipped.",
                name=rule_set.name,
                file=path.name,
                month=f"{rule_set.applies_from:%Y-%m}",
            )
            yield Assumption("own_rule_set", True, message)
    if chosen is not None:
        message = Message(
            "The settings apply rule set {name} to every month, whichever was in force then.",
            name=chosen,
        )
        yield Assumption("rule_set_chosen", True, message)


def _read_folder(reference_dir: Path) -> dict[Path, RuleSet]:
    by_path = {path: read_toml(path, RuleSet) for path in rule_set_files(reference_dir)}
    for one, other in combinations(by_path, 2):
        if by_path[one].name == by_path[other].name:
            cause = Message("holds both {one} and {other}.", one=one.name, other=other.name)
            remedy = Message("Keep the current one, and move the other out of the folder.")
            raise OutagestatsError(one.parent, cause, remedy)
    return by_path


def rule_set_rows(rule_sets: list[RuleSet]) -> pd.DataFrame:
    """Return the rows of core.rule_sets.

    The first rule set reaches back without end, so that every month has one.
    """
    changes = [rule_set.applies_from for rule_set in rule_sets[1:]]
    rows = pd.DataFrame(
        rule_set.model_dump(exclude={"limits", "consumer_limits", "applies_from"})
        for rule_set in rule_sets
    )
    return rows.rename(columns={"name": "rule_set"}).assign(
        valid_from=[date.min, *changes], valid_until=[*changes, date.max]
    )


def limit_rows(rule_sets: list[RuleSet]) -> pd.DataFrame:
    """Return the rows of core.limits."""
    return pd.DataFrame(
        {"rule_set": rule_set.name, "limit_class": name, "metric": metric, "limit_value": value}
        for rule_set in rule_sets
        for name, limits in rule_set.limits.items()
        for metric, value in limits.model_dump().items()
    )
