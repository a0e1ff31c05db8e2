"""A failure rate as a study's file gives it: outright, by the km, or by class from a workspace."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Literal, NamedTuple, Self

import pandas as pd
from pydantic import model_validator

from outagestats.common.errors import OutagestatsError
from outagestats.common.tomlfile import Key, SettingError, StrictModel, in_any_language
from outagestats.language import Message, few
from outagestats.language.codes import code_of, to_type
from outagestats.studies.checks import check_known, check_needs, check_one_of
from outagestats.studies.context import StudyContext
from outagestats.studies.formulas import or_nan
from outagestats.studies.keys import Amount, Name, Positive, StudyFile

RATE_KEYS = ("failures_per_year", "failures_per_km_year", "equipment_class")
LOGGED_COLUMNS = "name equipment_class scope_id failures_logged failures_per_year repair_h"

Scenario = Literal["expected", "conservative"]


class ScenarioFile(StudyFile):
    """A study's file that may take the expected or the conservative rates of a workspace."""

    scenario: Annotated[Scenario, in_any_language("scenario")] = "expected"


class RateKeys(StrictModel):
    """The keys that give a failure rate."""

    failures_per_year: Amount | None = None
    failures_per_km_year: Amount | None = None
    length_km: Positive | None = None
    equipment_class: Name | None = None
    feeder: Name | None = None
    substation: Name | None = None

    @model_validator(mode="after")
    def _check_rate(self) -> Self:
        check_needs(self, "failures_per_km_year", "length_km")
        check_needs(self, "length_km", "failures_per_km_year", "equipment_class")
        check_needs(self, "feeder", "equipment_class")
        check_needs(self, "substation", "equipment_class")
        check_one_of(self, "feeder", "substation", is_required=False)
        return self


class Rate(NamedTuple):
    """A failure rate and a repair time; NaN where not known."""

    failures_per_year: float
    repair_h: float


@dataclass
class RateLookup:
    """Works out rates from their keys, and lists in `logged_rates` those from the workspace."""

    context: StudyContext
    scenario: Scenario

    def rate(self, key: Key, name: str, given: RateKeys, repair_h: float | None = None) -> Rate:
        """Return the rate that `given` describes. A `repair_h` overrides the workspace's."""
        if given.equipment_class is None:
            per_year = or_nan(given.failures_per_year)
            if given.failures_per_km_year is not None:
                per_year = given.failures_per_km_year * or_nan(given.length_km)
            return Rate(per_year, or_nan(repair_h))
        row = self._row(key, given.equipment_class, given)
        per_year = row[f"rate_{self.scenario}"] * (given.length_km or 1)
        rate = Rate(per_year, repair_h or row["mttr_expected_h"])
        source = {"equipment_class": row.name, "scope_id": row["scope_id"]}
        figures = {"failures_logged": int(row["failures"]), **rate._asdict()}
        self.context.add("logged_rates", name=name, **source, **figures)
        return rate

    def _row(self, key: Key, equipment_class: str, given: RateKeys) -> pd.Series:
        class_key = (*key, "equipment_class")
        if not self.context.workspace:
            raise SettingError(class_key, Message("a rate by class needs --workspace"))
        scope = "feeder" if given.feeder else "substation" if given.substation else "network"
        scope_id = given.feeder or given.substation or "network"
        rows = self._logged[self._logged["scope"] == scope]
        if scope != "network":
            check_known((*key, scope), scope_id, set(rows["scope_id"]), scope)
        rows = rows[(rows["scope_id"] == scope_id) & rows["rate_expected"].notna()]
        # A rate per feeder-year is of all of a feeder's equipment together.
        usable = rows[rows["exposure_unit"] != "feeder_years"].set_index("equipment_class")
        if equipment_class not in usable.index:
            equipment_class = code_of("equipment_class", equipment_class) or equipment_class.lower()
        if equipment_class not in usable.index:
            names = few(to_type("equipment_class", usable.index)) if len(usable) else None
            problem = Message(
                "the workspace has no rate per km or unit for it{others}; list it in "
                "equipment.csv and run again, or give its own rate",
                others=names and Message(" (it has: {names})", names=names),
            )
            raise SettingError(class_key, problem)
        row = usable.iloc[list(usable.index).index(equipment_class)]
        if row["exposure_unit"] == "km_years" and not given.length_km:
            raise SettingError(class_key, Message("its rate is per km, and so needs length_km"))
        if row["exposure_unit"] != "km_years" and given.length_km:
            problem = Message("its rate is per unit, and so takes no length_km")
            raise SettingError(class_key, problem)
        return row

    @cached_property
    def _logged(self) -> pd.DataFrame:
        # Imported here, as most studies need no workspace.
        from outagestats.prediction.context import last_run

        workspace = self.context.workspace
        assert workspace
        with last_run(workspace) as warehouse:
            if not warehouse:
                remedy = Message("Run it first.")
                raise OutagestatsError(workspace.root, Message("has no history yet."), remedy)
            month = warehouse.value("select run_month from core.parameters")
            message = Message(
                "Rates by class are the workspace's {scenario:@scenario} ones, up to {month}.",
                scenario=self.scenario,
                month=f"{month:%Y-%m}",
            )
            self.context.assume("logged_rates", message)
            return warehouse.table("marts.failure_rates")
