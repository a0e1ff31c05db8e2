"""Works out from a workspace the risk that each maintenance task takes away."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from outagestats.ingest.folding import fold_words
from outagestats.language import Message, OnProgress, Progress
from outagestats.network.calibration import MEASURES
from outagestats.network.forest import NONE
from outagestats.network.structure import records
from outagestats.network.warnings import name_few
from outagestats.planning.context import PlanningContext
from outagestats.planning.indices import PlanIndices
from outagestats.planning.maintenance.system import Change, MaintainedSystem
from outagestats.planning.maintenance.task_effects import (
    LoggedFacts,
    TaskEffects,
    UnknownEffectError,
    find_overlaps,
)
from outagestats.planning.verdicts import Judge, fines_avoided_usd
from outagestats.settings import Maintenance
from outagestats.warehouse.reader import Reader, read_sql

EFFECT_COLUMNS = [
    *("vegetation_share", "failures_avoided", "fmik_avoided", "ttik_avoided_h"),
    *("ens_avoided_kwh", "fines_avoided_usd"),
]
_WEIGHTS = ("index_weight", "ens_weight", "failure_cost_weight", "fine_weight")
_SCALE = ("score_best", "score_worst", "rate_best", "rate_middle", "rate_worst")


@dataclass(frozen=True)
class Assessment:
    """The effects and the risk reductions of the tasks whose effect is known.

    Attributes:
        system, base: Before any work, but with the reclosers' rates from their condition.
        changes: By row.
        tasks: With the EFFECT_COLUMNS, and their risk reductions filled in.
        problems: Of the rows that needed an effect and have none, or that overlap.
    """

    system: MaintainedSystem
    base: PlanIndices
    judge: Judge
    changes: dict[int, Change]
    tasks: pd.DataFrame
    problems: list[tuple[int, Message]]


def read_task_effects(context: PlanningContext, warehouse: Reader) -> TaskEffects:
    """Read what the effects of tasks depend on: the log, and the model if there is one."""
    workspace, settings = context.workspace, context.settings
    logged = warehouse.table("marts.predicted_by_class", "scenario = 'expected'")
    network = None
    if workspace and workspace.has_network:
        network = context.read_network(workspace.network_dir)
        logged = logged[~logged["feeder"].isin(network.sections["feeder"].unique())]
    context.settings_used += ["prices.ens_mean"] * (not logged.empty)
    in_run_month = "month = (select run_month from core.parameters)"
    feeders = warehouse.table("core.feeder_months", in_run_month)
    feeders = feeders.set_index("feeder").rename(columns={"installed_kva": "kva"})
    logged = logged.assign(section=pd.Series(dtype="str")).reset_index(drop=True)
    sizes = feeders[["kva", "customers"]].astype(float)
    usd_per_kwh = settings.prices.ens_mean.usd
    system = MaintainedSystem(network, logged, sizes, context.evaluate, usd_per_kwh)

    def rates_of(scope: str, equipment_class: str) -> pd.DataFrame:
        where = "scope = ? and equipment_class = ?"
        rows = warehouse.table("marts.failure_rates", where, scope, equipment_class)
        return rows.set_index("scope_id")

    facts = LoggedFacts(
        _count_vegetation(warehouse, settings.maintenance),
        rates_of("feeder", "overhead_line")["quantity"].combine_first(feeders["length_km"]),
        rates_of("feeder", "recloser")[["rate_expected", "exposure_unit", "mttr_expected_h"]],
        warehouse.value(
            "select repair_typical_h from core.typical_rates where equipment_class = 'recloser'"
        ),
    )
    scale = _with_own_rate(settings.maintenance, rates_of("network", "recloser"))
    return TaskEffects(system, facts, scale)


def assess_tasks(
    tasks: pd.DataFrame, effects: TaskEffects, context: PlanningContext, on_progress: OnProgress
) -> Assessment:
    """Work out each task's effect and risk reduction.

    Where a task's risk reduction is given, an effect that cannot be computed is only a warning.
    """
    unknown: dict[int, Message] = {}
    is_on_recloser = tasks["work"].str.startswith("recloser")
    for task in records(tasks[is_on_recloser]):
        try:
            effects.apply_condition(task)
        except UnknownEffectError as error:
            unknown[task.Index] = error.reason
    system, base = effects.system, effects.system.indices()
    judge = context.judge_from(base, system.network)
    verdicts, changes = judge.verdicts(base), {}
    tasks = tasks.assign(**dict.fromkeys(EFFECT_COLUMNS, np.nan))
    has_effect = tasks["work"].notna() | tasks["rate_reduction"].notna()
    for done, task in enumerate(records(tasks[has_effect].drop(index=list(unknown))), start=1):
        on_progress(Progress("Task {done:,} of {total:,}", done=done, total=has_effect.sum()))
        try:
            changes[task.Index] = change = effects.change(task)
        except UnknownEffectError as error:
            unknown[task.Index] = error.reason
            continue
        feeders = base.feeders.copy()
        feeders.update(system.after([change]).only(change.feeder).indices().feeders)
        avoided = (base.feeders - feeders).loc[change.feeder, MEASURES].round(12)
        tasks.loc[task.Index, ["feeder", *EFFECT_COLUMNS]] = [
            change.feeder,
            effects.vegetation_share(change.feeder) if task.work == "tree_trimming" else np.nan,
            system.parts["failures_per_year"].to_numpy()[change.parts] @ change.shares,
            *avoided[["fmik", "ttik_h", "ens_kwh"]],
            fines_avoided_usd(verdicts, judge.verdicts(replace(base, feeders=feeders))),
        ]
        if task.work == "tree_trimming":
            tasks.loc[task.Index, "length_km"] = effects.trimmed_km(task)

    _note_assumptions(tasks.loc[list(changes)], effects, context)
    if system.network:
        serviced = [change.recloser for change in changes.values() if change.recloser != NONE]
        sections = system.network.sections.take(serviced)
        if sure := name_few(sections["section"][sections["device_failure_probability"] == 0]):
            message = Message(
                "With no device_failure_probability, work cannot make these stick less: {names}.",
                names=sure,
            )
            context.warn("plan_task", message)
    problems = list(find_overlaps(tasks, changes))
    for row, problem in unknown.items():
        if np.isnan(tasks["risk_reduction"][row]):
            problems.append((row, problem))
        else:
            message = Message(
                "Row {row} has no effect on the indices: {problem}.", row=row, problem=problem
            )
            context.warn("plan_task", message)
    risks = _risk_reductions(tasks.loc[list(changes)], context.settings.maintenance)
    tasks = tasks.fillna({"risk_reduction": risks})
    return Assessment(system, base, judge, changes, tasks, problems)


def _risk_reductions(tasks: pd.DataFrame, weights: Maintenance) -> pd.Series:
    """Weigh what each task avoids in a year, after Chancusig and Culqui (2022).

    The weights are risk per unit of FMIK or hour of TTIK, per kWh, and per USD. Risk has no unit.
    """
    known = tasks[[*EFFECT_COLUMNS, "failure_cost_usd"]].fillna(0)
    return (
        weights.index_weight * (known["fmik_avoided"] + known["ttik_avoided_h"])
        + weights.ens_weight * known["ens_avoided_kwh"]
        + weights.failure_cost_weight * known["failures_avoided"] * known["failure_cost_usd"]
        + weights.fine_weight * known["fines_avoided_usd"]
    )


def _count_vegetation(warehouse: Reader, settings: Maintenance) -> pd.DataFrame:
    causes = warehouse.frame(read_sql("planning.fault_causes"))
    words = [f" {fold_words(word)} " for word in settings.vegetation_words]
    texts = [f" {fold_words(text)} " for text in causes["causes"]]
    is_vegetation = [any(word in text for word in words) for text in texts]
    counts = causes.assign(by_vegetation=causes["failures"] * np.array(is_vegetation, int))
    return counts.groupby(["feeder", "equipment_class"])[["failures", "by_vegetation"]].sum()


def _with_own_rate(scale: Maintenance, network_rates: pd.DataFrame) -> Maintenance:
    """Take the middle rate from the distributor's own reclosers, unless the settings give one."""
    rate = network_rates.query("exposure_unit == 'unit_years'")["rate_per_year"].sum()
    if "rate_middle" in scale.model_fields_set or not scale.rate_best < rate < scale.rate_worst:
        return scale
    return scale.model_copy(update={"rate_middle": float(rate)})


def _note_assumptions(tasks: pd.DataFrame, effects: TaskEffects, context: PlanningContext) -> None:
    """Record what the tasks with an effect assume. Their risks must not be filled in yet."""
    computed = tasks[tasks["risk_reduction"].isna()]
    levels = {w.removeprefix("recloser_") for w in tasks["work"].dropna()} - {"tree_trimming"}
    used = [
        *(_WEIGHTS if len(computed) else ()),
        *(["trimming_share"] if (tasks["work"] == "tree_trimming").any() else ()),
        *(f"{level}_{name}" for level in levels for name in ("operating_gain", "wear_removed")),
        *(_SCALE if levels else ()),
    ]
    if levels:
        message = Message("A recloser's own failure rate is that of its condition.")
        context.assume("plan_condition", message)
        if effects.settings != context.settings.maintenance:
            used.remove("rate_middle")
            message = Message(
                "One in middling condition fails {rate:.4f} times a year, as the log's do.",
                rate=effects.settings.rate_middle,
            )
            context.assume("plan_condition", message)
    context.settings_used += [f"maintenance.{name}" for name in used]
    is_logged = tasks["feeder"].map(lambda feeder: not effects.system.model_of(feeder)).astype(bool)
    if names := name_few(tasks["feeder"][is_logged]):
        message = Message(
            "With no model, a failure's effect is the log's mean, and a recloser's sticking is "
            "left out: {names}.",
            names=names,
        )
        context.assume("plan_task", message)
    if names := name_few(computed["task"][computed["failure_cost_usd"].isna()]):
        message = Message(
            "With no failure_cost_usd, repairs count for nothing in the risk of: {names}.",
            names=names,
        )
        context.assume("plan_task", message)
    lacks_an_index = computed[["fmik_avoided", "ens_avoided_kwh"]].isna().any(axis=1)
    if names := name_few(computed["task"][lacks_an_index]):
        message = Message(
            "FMIK, TTIK or ENS is unknown, and counts for nothing in the risk of: {names}.",
            names=names,
        )
        context.warn("plan_task", message)
    if names := name_few(tasks["feeder"][tasks["vegetation_share"] == 0]):
        message = Message(
            "The log blames vegetation for no fault on {names}: see maintenance.vegetation_words.",
            names=names,
        )
        context.warn("plan_task", message)
