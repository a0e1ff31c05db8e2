"""Works out from a workspace what each maintenance task does, and the risk that it takes away."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from outagestats.ingest.folding import fold_words
from outagestats.network.calibration import MEASURES
from outagestats.network.forest import NONE
from outagestats.network.structure import records
from outagestats.network.warnings import name_few
from outagestats.planning.context import Desk
from outagestats.planning.indices import Standing
from outagestats.planning.maintenance.fleet import Change, Fleet
from outagestats.planning.maintenance.task_effects import (
    Evidence,
    UnworkableError,
    Works,
    find_overlaps,
)
from outagestats.planning.verdicts import Judge, fines_avoided_usd
from outagestats.settings import Maintenance
from outagestats.warehouse.reader import Reader, read_sql

EFFECTS = [
    *("vegetation_share", "failures_avoided", "fmik_avoided", "ttik_avoided_h"),
    *("ens_avoided_kwh", "fines_avoided_usd"),
]
_WEIGHTS = ("index_weight", "ens_weight", "failure_cost_weight", "fine_weight")
_SCALE = ("score_best", "score_worst", "rate_best", "rate_middle", "rate_worst")


@dataclass(frozen=True)
class Assessment:
    """Of the tasks whose effect is known.

    Attributes:
        fleet, base: Before any work, but with the reclosers' rates from their condition.
        changes: By row.
        tasks: With the columns EFFECTS, and their costs and risk reductions filled in.
        faults: Of the rows that needed an effect, and have none.
    """

    fleet: Fleet
    base: Standing
    judge: Judge
    changes: dict[int, Change]
    tasks: pd.DataFrame
    faults: list[tuple[int, str]]


def read_works(desk: Desk, warehouse: Reader) -> Works:
    """Uses the workspace's model, if it has one."""
    workspace, settings = desk.context.workspace, desk.context.settings
    network = desk.load(workspace.network_dir) if workspace and workspace.has_network else None
    logged = warehouse.table("marts.predicted_by_class", "scenario = 'expected'")
    if network:
        logged = logged[~logged["feeder"].isin(network.sections["feeder"].unique())]
    desk.used += ["prices.ens_mean"] * (not logged.empty)
    feeders = warehouse.table(
        "core.feeder_months", "month = (select run_month from core.parameters)"
    )
    feeders = feeders.set_index("feeder").rename(columns={"installed_kva": "kva"})
    logged = logged.assign(section=pd.Series(dtype="str")).reset_index(drop=True)
    sizes = feeders[["kva", "customers"]].astype(float)
    fleet = Fleet(network, logged, sizes, desk.stand, settings.prices.ens_mean.usd)

    def rates_of(scope: str, equipment_class: str) -> pd.DataFrame:
        where = "scope = ? and equipment_class = ?"
        rows = warehouse.table("marts.failure_rates", where, scope, equipment_class)
        return rows.set_index("scope_id")

    evidence = Evidence(
        _count_vegetation(warehouse, settings.maintenance),
        rates_of("feeder", "overhead_line")["quantity"].combine_first(feeders["length_km"]),
        rates_of("feeder", "recloser")[["rate_expected", "exposure_unit", "mttr_expected_h"]],
        warehouse.value(
            "select repair_typical_h from core.typical_rates where equipment_class = 'recloser'"
        ),
    )
    scale = _with_own_rate(settings.maintenance, rates_of("network", "recloser"))
    return Works(fleet, evidence, scale)


def work_out(
    tasks: pd.DataFrame, works: Works, desk: Desk, on_progress: Callable[[str], None]
) -> Assessment:
    """A task whose risk and cost are given does without an effect that cannot be computed."""
    problems: dict[int, str] = {}
    is_on_recloser = tasks["work"].str.startswith("recloser")
    for task in records(tasks[is_on_recloser]):
        try:
            works.inspect(task)
        except UnworkableError as error:
            problems[task.Index] = str(error)
    fleet, base = works.fleet, works.fleet.standing()
    judge = desk.judge_from(base, fleet.network)
    verdicts, changes = judge.verdicts(base), {}
    tasks = tasks.assign(**dict.fromkeys(EFFECTS, np.nan))
    has_effect = tasks["work"].notna() | tasks["rate_reduction"].notna()
    for done, task in enumerate(records(tasks[has_effect].drop(index=list(problems))), start=1):
        on_progress(f"Task {done:,} of {has_effect.sum():,}")
        try:
            changes[task.Index] = change = works.change(task)
        except UnworkableError as error:
            problems[task.Index] = str(error)
            continue
        feeders = base.feeders.copy()
        feeders.update(fleet.after([change]).only(change.feeder).standing().feeders)
        avoided = (base.feeders - feeders).loc[change.feeder, MEASURES].round(12)
        tasks.loc[task.Index, ["feeder", *EFFECTS]] = [
            change.feeder,
            works.vegetation_share(change.feeder) if task.work == "tree_trimming" else np.nan,
            fleet.parts["failures_per_year"].to_numpy()[change.parts] @ change.shares,
            *avoided[["fmik", "ttik_h", "ens_kwh"]],
            fines_avoided_usd(verdicts, judge.verdicts(replace(base, feeders=feeders))),
        ]
        if task.work == "tree_trimming":
            tasks.loc[task.Index, "length_km"] = works.trimmed_km(task)

    _note(tasks.loc[list(changes)], works, desk)
    if fleet.network:
        serviced = [change.recloser for change in changes.values() if change.recloser != NONE]
        sections = fleet.network.sections.take(serviced)
        if sure := name_few(sections["section"][sections["device_failure_probability"] == 0]):
            message = (
                f"With no device_failure_probability, work cannot make these stick less: {sure}."
            )
            desk.assume("plan_task", message, is_warning=True)
    faults = list(find_overlaps(tasks, changes))
    for row, problem in problems.items():
        if np.isnan(tasks["risk_reduction"][row]):
            faults.append((row, problem))
        else:
            desk.assume(
                "plan_task", f"Row {row} has no effect on the indices: {problem}.", is_warning=True
            )
    risks = _risk_reductions(tasks.loc[list(changes)], desk.context.settings.maintenance)
    return Assessment(fleet, base, judge, changes, tasks.fillna({"risk_reduction": risks}), faults)


def _risk_reductions(tasks: pd.DataFrame, weights: Maintenance) -> pd.Series:
    known = tasks[[*EFFECTS, "failure_cost_usd"]].fillna(0)
    return (
        weights.index_weight * (known["fmik_avoided"] + known["ttik_avoided_h"])
        + weights.ens_weight * known["ens_avoided_kwh"]
        + weights.failure_cost_weight * known["failures_avoided"] * known["failure_cost_usd"]
        + weights.fine_weight * known["fines_avoided_usd"]
    )


def _count_vegetation(warehouse: Reader, settings: Maintenance) -> pd.DataFrame:
    causes = warehouse.frame(read_sql("planning.fault_causes"))
    words = [f" {fold_words(word)} " for word in settings.vegetation_words]
    is_vegetation = [
        any(word in f" {fold_words(text)} " for word in words) for text in causes["causes"]
    ]
    counts = causes.assign(by_vegetation=causes["failures"] * np.array(is_vegetation, int))
    return counts.groupby(["feeder", "equipment_class"])[["failures", "by_vegetation"]].sum()


def _with_own_rate(scale: Maintenance, fleet_rates: pd.DataFrame) -> Maintenance:
    """The middle rate is that of the distributor's own reclosers, unless the settings give one."""
    rate = fleet_rates.query("exposure_unit == 'unit_years'")["rate_per_year"].sum()
    if "rate_middle" in scale.model_fields_set or not scale.rate_best < rate < scale.rate_worst:
        return scale
    return scale.model_copy(update={"rate_middle": float(rate)})


def _note(tasks: pd.DataFrame, works: Works, desk: Desk) -> None:
    """Of the tasks with an effect, before their risks are filled in."""
    computed = tasks[tasks["risk_reduction"].isna()]
    levels = {w.removeprefix("recloser_") for w in tasks["work"].dropna()} - {"tree_trimming"}
    used = [
        *(_WEIGHTS if len(computed) else ()),
        *(["trimming_share"] if (tasks["work"] == "tree_trimming").any() else ()),
        *(f"{level}_{name}" for level in levels for name in ("operating_gain", "wear_removed")),
        *(_SCALE if levels else ()),
    ]
    if levels:
        desk.assume("plan_condition", "A recloser's own failure rate is that of its condition.")
        if works.settings != desk.context.settings.maintenance:
            used.remove("rate_middle")
            rate = works.settings.rate_middle
            message = f"One in middling condition fails {rate:.4f} times a year, as the log's do."
            desk.assume("plan_condition", message)
    desk.used += [f"maintenance.{name}" for name in used]
    is_logged = tasks["feeder"].map(lambda feeder: not works.fleet.model_of(feeder)).astype(bool)
    doubts = {
        "With no model, a failure's effect is the log's mean, and a recloser's sticking is left "
        "out: {}.": (False, tasks["feeder"][is_logged]),
        "With no failure_cost_usd, repairs count for nothing in the risk of: {}.": (
            False,
            computed["task"][computed["failure_cost_usd"].isna()],
        ),
        "FMIK, TTIK or ENS is unknown, and counts for nothing in the risk of: {}.": (
            True,
            computed["task"][computed[["fmik_avoided", "ens_avoided_kwh"]].isna().any(axis=1)],
        ),
        "The log blames vegetation for no fault on {}: see maintenance.vegetation_words.": (
            True,
            tasks["feeder"][tasks["vegetation_share"] == 0],
        ),
    }
    for template, (is_warning, names) in doubts.items():
        if len(names):
            desk.assume("plan_task", template.format(name_few(names)), is_warning=is_warning)
