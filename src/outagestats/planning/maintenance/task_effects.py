"""Works out what each maintenance task changes, from its row of the table of tasks.

The effects of tree trimming and of recloser work follow Chancusig and Culqui (2022).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from outagestats.compliance.limits import exceeds
from outagestats.language import Message
from outagestats.network.forest import NONE, Positions
from outagestats.planning.maintenance.condition import failure_rate, wear_of
from outagestats.planning.maintenance.system import Change, MaintainedSystem, recloser_section
from outagestats.settings import Maintenance

# Lengths are often rounded.
_LENGTH_MARGIN = 1.01


class UnknownEffectError(Exception):
    """A task's effect cannot be computed. `reason` completes "row N: "."""

    def __init__(self, reason: Message) -> None:
        super().__init__(reason)
        self.reason = reason


@dataclass(frozen=True)
class LoggedFacts:
    """What the log and the registers know that a task's effect depends on.

    Attributes:
        vegetation: By feeder and class: `failures`, and how many of them were `by_vegetation`.
        line_km: By feeder.
        reclosers: The feeders' rows of marts.failure_rates for that class, by feeder.
        recloser_repair_h: For a feeder with no such row.
    """

    vegetation: pd.DataFrame
    line_km: pd.Series
    reclosers: pd.DataFrame
    recloser_repair_h: float


class TaskEffects:
    """Works out the effect of each task, which is a row of `read_tasks`.

    Call `apply_condition` for every task on a recloser before any `change`.
    """

    def __init__(self, system: MaintainedSystem, facts: LoggedFacts, settings: Maintenance) -> None:
        self.system, self._facts, self.settings = system, facts, settings
        self._scores: dict[tuple[str, str], float] = {}

    def apply_condition(self, task: Any) -> None:
        """Give the task's recloser the failure rate of its condition."""
        feeder, name = self._recloser_of(task)
        if np.isnan(task.condition_score):
            reason = Message("the recloser has no score: give condition_score, or --conditions")
            raise UnknownEffectError(reason)
        if (feeder, name) in self._scores:
            if self._scores[feeder, name] != task.condition_score:
                reason = Message("an earlier row gives that recloser another score")
                raise UnknownEffectError(reason)
            return
        rate = failure_rate(wear_of(task.condition_score, self.settings), self.settings)
        logged = self._facts.reclosers.reindex([feeder]).iloc[0]
        if self.system.model_of(feeder):
            repair_h = np.nan_to_num(logged["mttr_expected_h"], nan=self._facts.recloser_repair_h)
            self.system = self.system.with_modelled_recloser(name, rate, float(repair_h))
        elif logged["rate_expected"] > 0:
            unit_rate = logged["rate_expected"] * (logged["exposure_unit"] == "unit_years")
            self.system = self.system.with_logged_recloser(feeder, name, rate, unit_rate)
        else:
            reason = Message(
                "feeder '{feeder}' has no recloser: list it in equipment.csv", feeder=feeder
            )
            raise UnknownEffectError(reason)
        self._scores[feeder, name] = task.condition_score

    def change(self, task: Any) -> Change:
        """Return what a task changes, or raise UnknownEffectError."""
        if task.work == "tree_trimming":
            return self._trim(task)
        return self._lower_rate(task) if pd.isna(task.work) else self._service(task)

    def trimmed_km(self, task: Any) -> float:
        """Return the length that a task trims: as given, or else all the line that it covers."""
        return float(self._line_km(task) if np.isnan(task.length_km) else task.length_km)

    def vegetation_share(self, feeder: str) -> float:
        """Return the share of a feeder's logged failures that vegetation caused."""
        counts = self._facts.vegetation.query("feeder == @feeder").sum()
        return float(counts["by_vegetation"] / counts["failures"]) if counts["failures"] else 0.0

    def _trim(self, task: Any) -> Change:
        feeder, parts = self._parts_to_trim(task)
        whole_km = self._line_km(task)
        if task.length_km > whole_km * _LENGTH_MARGIN:
            reason = Message(
                "length_km is more than the {whole_km:,.2f} km of line there", whole_km=whole_km
            )
            raise UnknownEffectError(reason)
        if np.isnan(whole_km) and not np.isnan(task.length_km):
            reason = Message(
                "the length of feeder '{feeder}' is unknown: give it in feeders.csv, or leave "
                "length_km empty to trim it all",
                feeder=feeder,
            )
            raise UnknownEffectError(reason)
        extent = 1.0 if np.isnan(task.length_km) else min(task.length_km / whole_km, 1)
        counts = self._facts.vegetation.query("feeder == @feeder").droplevel("feeder")
        classes = self.system.parts["equipment_class"].take(parts)
        by_class = classes.map(counts["by_vegetation"] / counts["failures"]).fillna(0)
        shares = by_class.mask(classes.isna(), self.vegetation_share(feeder)).to_numpy(float)
        return Change(feeder, parts, shares * self.settings.trimming_share * extent, extent)

    def _lower_rate(self, task: Any) -> Change:
        feeder = self._feeder_of(task, task.section)
        parts = self.system.parts
        is_its = parts["feeder"] == feeder
        if self.system.model_of(feeder) and pd.notna(task.section):
            is_its &= parts["section"] == task.section
        elif pd.notna(task.equipment_class):
            is_its &= parts["equipment_class"] == task.equipment_class
        else:
            reason = Message("rate_reduction needs an equipment_class, or a model's section")
            raise UnknownEffectError(reason)
        rate = parts["failures_per_year"][is_its].sum()
        if exceeds(task.rate_reduction, rate) or not rate:
            reason = Message(
                "rate_reduction is more than the {rate:.6g} failures a year there", rate=rate
            )
            raise UnknownEffectError(reason)
        share = task.rate_reduction / rate
        return Change(feeder, np.flatnonzero(is_its), np.full(is_its.sum(), share), share)

    def _service(self, task: Any) -> Change:
        feeder, name = self._recloser_of(task)
        settings, level = self.settings, task.work.removeprefix("recloser_")
        if task.score_after < task.condition_score:
            raise UnknownEffectError(Message("score_after is below the recloser's score"))
        wear = wear_of(task.condition_score, settings)
        wear_after = wear * (1 - getattr(settings, f"{level}_wear_removed"))
        if not np.isnan(task.score_after):
            wear_after = wear_of(task.score_after, settings)
        share = 1 - failure_rate(wear_after, settings) / failure_rate(wear, settings)
        parts = self.system.parts.query("feeder == @feeder")
        reclosers = parts.query("equipment_class == 'recloser'")["section"]
        own = reclosers.isin([name, recloser_section(name)])
        device = self._position(name) if self.system.model_of(feeder) else NONE
        gain = getattr(settings, f"{level}_operating_gain")
        return Change(feeder, own.index[own].to_numpy(), np.array([share]), 1, device, gain)

    def _recloser_of(self, task: Any) -> tuple[str, str]:
        name = task.component if pd.isna(task.section) else task.section
        if pd.isna(name):
            reason = Message("the recloser is not named: give component or section")
            raise UnknownEffectError(reason)
        feeder = self._feeder_of(task, name)
        network = self.system.model_of(feeder)
        if network and network.sections["device"][self._position(name)] != "recloser":
            raise UnknownEffectError(Message("section '{section}' has no recloser", section=name))
        return feeder, name

    def _feeder_of(self, task: Any, section: Any) -> str:
        """Return the feeder given, or else that of `section`, which a modelled feeder must have."""
        if pd.notna(task.feeder) and not (self.system.parts["feeder"] == task.feeder).any():
            raise UnknownEffectError(
                Message("feeder '{feeder}' is in neither the log nor the model", feeder=task.feeder)
            )
        if pd.notna(task.feeder) and (pd.isna(section) or not self.system.model_of(task.feeder)):
            return str(task.feeder)
        if pd.isna(section):
            raise UnknownEffectError(Message("feeder is missing: name the feeder"))
        feeder = str(self.system.parts["feeder"][self._position(section)])
        if pd.notna(task.feeder) and feeder != task.feeder:
            reason = Message(
                "section '{section}' is on feeder '{feeder}'", section=section, feeder=feeder
            )
            raise UnknownEffectError(reason)
        return feeder

    def _position(self, section: str) -> int:
        network = self.system.network
        if not (network and (is_it := network.sections["section"] == section).any()):
            reason = Message(
                "section '{section}' is not in the model: correct it, or give feeder",
                section=section,
            )
            raise UnknownEffectError(reason)
        return int(is_it.argmax())

    def _parts_to_trim(self, task: Any) -> tuple[str, Positions]:
        """Return a task's feeder and its parts: all of them, or a section and all that it feeds."""
        feeder = self._feeder_of(task, task.section)
        parts = np.flatnonzero(self.system.parts["feeder"] == feeder)
        if pd.isna(task.section):
            return feeder, parts
        if not (network := self.system.model_of(feeder)):
            reason = Message(
                "feeder '{feeder}' has no model: give length_km, not section", feeder=feeder
            )
            raise UnknownEffectError(reason)
        return feeder, parts[network.forest.contains(np.array(self._position(task.section)), parts)]

    def _line_km(self, task: Any) -> float:
        feeder, parts = self._parts_to_trim(task)
        if not (network := self.system.model_of(feeder)):
            return float(self._facts.line_km.get(feeder, np.nan)) or np.nan
        sections = network.sections.take(parts)
        overhead = sections["equipment_class"] != "underground_cable"
        return float(sections["length_km"][overhead].sum()) or np.nan


def find_overlaps(tasks: pd.DataFrame, changes: dict[int, Change]) -> Iterator[tuple[int, Message]]:
    """Find the rows that, with earlier ones that could be chosen too, would count work twice."""
    taken: dict[tuple[str, str], dict[object, pd.Series]] = {}
    for row, change in changes.items():
        work, component = str(tasks.loc[row, "work"]), tasks.loc[row, "component"]
        rivals = taken.setdefault((change.feeder, work.partition("_")[0]), {})
        key = row if pd.isna(component) else component
        extents = pd.Series(change.extent, change.parts)
        rivals[key] = pd.concat([rivals.get(key), extents]).groupby(level=0).max()
        together = pd.concat(rivals.values()).groupby(level=0).sum()
        if (together[change.parts] > _LENGTH_MARGIN).any():
            yield row, Message("the task overlaps an earlier one: give the two the same component")
