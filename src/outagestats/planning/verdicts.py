"""Judges the year that a plan predicts, as marts.compliance judges the predicted year."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from outagestats.common.categories import JUDGED_METRICS
from outagestats.compliance.limits import choose_limits, verdict_of
from outagestats.planning.indices import PlanIndices

SCOPE_KEYS = ["scope", "scope_id", "metric"]
_NETWORK = ("network", "network")


@dataclass(frozen=True)
class Rules:
    """The part of a rule set that judges a plan, and the wage that prices its fines.

    Attributes:
        limits: By metric, and then by class.
        basic_wage_usd, year: Of the month of the last run; NaN and None with no run.
    """

    name: str
    limits: Mapping[str, Mapping[str, float]]
    fine_basic_wages: float | None
    basic_wage_usd: float
    year: int | None


@dataclass(frozen=True)
class Judge:
    """Gives a plan's verdicts, from its faults and from what the log shows that no plan changes.

    Attributes:
        logged: The rows of sql/planning/scopes.sql, by SCOPE_KEYS; None with no history.
        unmodelled: By feeder, the losses from classes that its model lacks.
        base_kva: By feeder, before any plan moves load.
    """

    rules: Rules
    logged: pd.DataFrame | None
    unmodelled: pd.DataFrame
    base_kva: pd.Series

    def verdicts(self, indices: PlanIndices) -> pd.DataFrame:
        """Return the value, limit, verdict and fine of each scope's typical year, by metric.

        `is_whole_year` is false where the value is of the model's faults alone.
        """
        rows = pd.concat([self._years(indices, metric) for metric in JUDGED_METRICS])
        rows = rows[rows["value"].notna()].sort_values(
            ["scope", "scope_id"], ascending=[False, True], kind="stable", ignore_index=True
        )
        limits = list(map(self.limits_of, rows["scope"], rows["scope_id"], rows["metric"]))
        strict, lax = np.array(limits, float).reshape(-1, 2).T
        verdict = verdict_of(rows["value"].to_numpy(float), strict, lax, is_final=True)
        is_breach, needs_class = verdict == "breach", verdict == "class_needed"
        wages = self.rules.fine_basic_wages
        # A breach on the model's faults alone is sure, but only a new feeder's is the plan's doing.
        is_new = ~rows["scope_id"].isin(self.base_kva.index) & (self.logged is not None)
        fine_usd = is_breach * (np.nan if wages is None else wages * self.rules.basic_wage_usd)
        return rows[[*SCOPE_KEYS, "value"]].assign(
            limit_value=np.where(is_breach, lax, strict),
            verdict=verdict,
            fine_usd=np.where(~needs_class & (rows["is_whole_year"] | is_new), fine_usd, np.nan),
            is_whole_year=rows["is_whole_year"],
        )

    def limits_of(self, scope: str, scope_id: str, metric: str) -> tuple[float, float]:
        """Return the strict and the lax limit of a feeder, or of the network."""
        own_class = self._classes.get((scope, scope_id, metric))
        return choose_limits(self.rules.limits[metric], own_class)

    @cached_property
    def _classes(self) -> dict[Hashable, str]:
        return {} if self.logged is None else self.logged["own_class"].dropna().to_dict()

    def _years(self, indices: PlanIndices, metric: str) -> pd.DataFrame:
        """Return each feeder's typical year, and their mean by kVA as the network's."""
        faults, logged = indices.feeders[metric], self._logged_feeders(metric)
        others = logged["other_origins"].reindex(faults.index)
        year = faults + self.unmodelled[metric].reindex(faults.index).fillna(0) + others.fillna(0)
        feeders = pd.DataFrame(index=faults.index).assign(
            scope="feeder", scope_id=faults.index, value=year, is_whole_year=others.notna()
        )
        if self.logged is None or (*_NETWORK, metric) not in self.logged.index:
            return feeders.assign(metric=metric)
        network = self.logged.loc[[(*_NETWORK, metric)]].reset_index()
        moved_kva = indices.feeders["kva"].sub(self.base_kva, fill_value=0)
        kva = logged["installed_kva"].add(moved_kva, fill_value=0)
        kva_years = (year.combine_first(logged["history_value"]) * kva).sum(min_count=1)
        value = kva_years / (network["installed_kva"] + moved_kva.sum())
        # A feeder that the log lacks has no weight in the network, and so none to pass on.
        is_known = not moved_kva[self.base_kva.index.difference(logged.index)].any()
        value = value.where(network["history_value"].notna() & is_known)
        network = network.assign(value=value, is_whole_year=True)
        return pd.concat([network[feeders.columns], feeders]).assign(metric=metric)

    def _logged_feeders(self, metric: str) -> pd.DataFrame:
        columns = ["installed_kva", "history_value", "other_origins"]
        if self.logged is None:
            return pd.DataFrame(columns=columns, dtype=float)
        rows = self.logged.query("scope == 'feeder' and metric == @metric")
        return rows[columns].droplevel(["scope", "metric"])


def fines_avoided_usd(before: pd.DataFrame, after: pd.DataFrame) -> float:
    """Sum the fall in the fines that are known on both sides. A feeder that is gone has none."""
    old, new = (rows.set_index(SCOPE_KEYS)["fine_usd"] for rows in (before, after))
    both = old.index.union(new.index)
    avoided = old.reindex(both, fill_value=0) - new.reindex(both, fill_value=0)
    return float(avoided.sum(min_count=1))
