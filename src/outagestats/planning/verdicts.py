"""Judges the year that a plan predicts, as marts.compliance judges the predicted year."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from outagestats.common.categories import JUDGED_METRICS
from outagestats.planning.indices import Standing
from outagestats.statistics.forecast.year_end import exceeds

SCOPE_KEYS = ["scope", "scope_id", "metric"]
_NETWORK = ("network", "network")


@dataclass(frozen=True)
class Rules:
    """The part of a rule set that judges a plan, and the wage that prices its fines.

    Attributes:
        limits: By class and metric.
        basic_wage_usd, year: Of the month of the last run; NaN and None with no run.
    """

    name: str
    limits: Mapping[tuple[str, str], float]
    fine_basic_wages: float | None
    basic_wage_usd: float
    year: int | None


@dataclass(frozen=True)
class Judge:
    """Adds to the faults of a standing what the log shows and no plan changes.

    Attributes:
        logged: The rows of sql/planning/scopes.sql, by SCOPE_KEYS; None with no history.
        unmodelled: By feeder, the losses from classes that its model lacks.
        base_kva: By feeder, before any plan moves load.
    """

    rules: Rules
    logged: pd.DataFrame | None
    unmodelled: pd.DataFrame
    base_kva: pd.Series

    def verdicts(self, standing: Standing) -> pd.DataFrame:
        """`is_whole_year` is false where the value is of the model's faults alone."""
        rows = pd.concat([self._years(standing, metric) for metric in JUDGED_METRICS])
        rows = rows[rows["value"].notna()].sort_values(
            ["scope", "scope_id"], ascending=[False, True], kind="stable", ignore_index=True
        )
        value, strict, lax = rows[["value", "strict_limit", "lax_limit"]].to_numpy(float).T
        is_breach = exceeds(value, lax)
        is_doubtful = exceeds(value, strict) & ~is_breach
        verdict = np.select([is_breach, is_doubtful], ["breach", "class_needed"], "pass")
        wages = self.rules.fine_basic_wages
        # A breach on the model's faults alone is sure, but only a new feeder's is the plan's doing.
        is_new = ~rows["scope_id"].isin(self.base_kva.index) & (self.logged is not None)
        fine_usd = is_breach * (np.nan if wages is None else wages * self.rules.basic_wage_usd)
        return rows[[*SCOPE_KEYS, "value"]].assign(
            limit_value=np.where(is_breach, lax, strict),
            verdict=verdict,
            fine_usd=np.where(~is_doubtful & (rows["is_whole_year"] | is_new), fine_usd, np.nan),
            is_whole_year=rows["is_whole_year"],
        )

    def strict_limit(self, feeder: str, metric: str) -> float:
        return float(self._limits(pd.Index([feeder]), metric)["strict_limit"].iloc[0])

    def _years(self, standing: Standing, metric: str) -> pd.DataFrame:
        faults, logged = standing.feeders[metric], self._logged_feeders(metric)
        others = logged["other_origins"].reindex(faults.index)
        year = faults + self.unmodelled[metric].reindex(faults.index).fillna(0) + others.fillna(0)
        feeders = self._limits(faults.index, metric).assign(
            scope="feeder", scope_id=faults.index, value=year, is_whole_year=others.notna()
        )
        if self.logged is None or (*_NETWORK, metric) not in self.logged.index:
            return feeders.assign(metric=metric)
        network = self.logged.loc[[(*_NETWORK, metric)]].reset_index()
        moved_kva = standing.feeders["kva"].sub(self.base_kva, fill_value=0)
        kva = logged["installed_kva"].add(moved_kva, fill_value=0)
        kva_years = (year.combine_first(logged["history"]) * kva).sum(min_count=1)
        value = kva_years / (network["installed_kva"] + moved_kva.sum())
        # A feeder that the log lacks has no weight in the network, and so none to pass on.
        is_known = not moved_kva[self.base_kva.index.difference(logged.index)].any()
        value = value.where(network["history"].notna() & is_known)
        network = network.assign(value=value, is_whole_year=True)
        return pd.concat([network[feeders.columns], feeders]).assign(metric=metric)

    def _limits(self, feeders: pd.Index, metric: str) -> pd.DataFrame:
        """A feeder of no known class may be held to any limit but the network's."""
        possible = [
            limit
            for (limit_class, its_metric), limit in self.rules.limits.items()
            if limit_class != "network" and its_metric == metric
        ]
        known = self._logged_feeders(metric)[["strict_limit", "lax_limit"]].reindex(feeders)
        return known.fillna({"strict_limit": min(possible), "lax_limit": max(possible)})

    def _logged_feeders(self, metric: str) -> pd.DataFrame:
        columns = ["strict_limit", "lax_limit", "installed_kva", "history", "other_origins"]
        if self.logged is None:
            return pd.DataFrame(columns=columns, dtype=float)
        rows = self.logged.query("scope == 'feeder' and metric == @metric")
        return rows[columns].droplevel(["scope", "metric"])


def fines_avoided_usd(before: pd.DataFrame, after: pd.DataFrame) -> float:
    """Over the verdicts whose fine is known on both sides. A feeder that is gone has none."""
    old, new = (rows.set_index(SCOPE_KEYS)["fine_usd"] for rows in (before, after))
    both = old.index.union(new.index)
    avoided = old.reindex(both, fill_value=0) - new.reindex(both, fill_value=0)
    return float(avoided.sum(min_count=1))
