"""The `plan maintenance` command: the best set of tasks within a budget and crew hours."""

import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.common.quantities import Floats
from outagestats.ingest.names import name_key
from outagestats.ingest.side_tables import refuse_bad_rows
from outagestats.language import Message, OnProgress, Progress, joined
from outagestats.network.model import Network
from outagestats.network.warnings import name_few
from outagestats.planning.context import PlanningContext, check_amount, open_planning_context
from outagestats.planning.maintenance.condition import condition_scores
from outagestats.planning.maintenance.selection import AMOUNTS, Selection, overspends, select
from outagestats.planning.maintenance.system import MaintainedSystem
from outagestats.planning.maintenance.tables import read_conditions, read_tasks
from outagestats.planning.maintenance.task_risks import (
    EFFECT_COLUMNS,
    Assessment,
    assess_tasks,
    read_task_effects,
)
from outagestats.results import MaintenancePlan

_TOTALS = ["risk_reduction", *AMOUNTS]
_SHOWN = ["task", "is_chosen", "is_mandatory", "component", "feeder", "work", *_TOTALS]
# The curve's budgets, as multiples of the one asked for.
_BUDGET_STEPS = np.arange(1, 9) / 4
_LIFETIME_FIGURES = ["npv_usd", "irr", "payback_years", "break_even_usd"]
_FIELDS_THAT_NEED_EFFECTS = ("indices", "verdicts", "worse", "economics")


@dataclass(frozen=True)
class MaintenanceRequest:
    """The arguments of `plan_maintenance`."""

    budget_usd: float
    labour_h: float | None
    conditions: Path | None
    time_limit_s: float

    def __post_init__(self) -> None:
        check_amount("--budget", self.budget_usd)
        check_amount("--labour-hours", self.labour_h)
        check_amount("--time-limit", self.time_limit_s)

    def limits(self, budget_usd: float) -> Floats:
        """Return the most USD and the most crew hours, for one budget of the curve."""
        return np.array([budget_usd, np.inf if self.labour_h is None else self.labour_h])


def plan_tasks(
    path: Path, request: MaintenanceRequest, root: Path | None, on_progress: OnProgress
) -> tuple[MaintenancePlan, Network | None]:
    """Return the plan for the tasks in a file, and the model after it if one was used."""
    with open_planning_context(root, None) as (context, warehouse):
        place, tasks = _read_tables(path, request.conditions, context)
        has_effects = tasks[["work", "rate_reduction"]].notna().any(axis=None)
        effects = read_task_effects(context, warehouse) if warehouse and has_effects else None
    is_given = tasks["risk_reduction"].notna()
    assessed = assess_tasks(tasks, effects, context, on_progress) if effects else None
    tasks = _complete_tasks(place, tasks, assessed, context)
    if 0 < is_given.sum() < len(tasks):
        message = Message(
            "Some risk reductions are given and some computed: they must be on one scale."
        )
        context.warn("plan_task", message)
    _refuse_if_impossible(place, tasks, request)

    selections = _select_for_budgets(tasks, request, on_progress)
    is_chosen, is_proven = selections[request.budget_usd]
    chosen, network = tasks[is_chosen], None
    if assessed and assessed.changes:
        changes = [assessed.changes[row] for row in chosen.index if row in assessed.changes]
        after = assessed.system.after(changes)
        network = after.network
        fields = _result_fields(chosen, assessed, after, context)
    else:
        message = Message(
            "Indices and verdicts need a --workspace that has run, and each task's work or "
            "rate_reduction."
        )
        context.assume("plan_task", message)
        fields = {name: pd.DataFrame() for name in _FIELDS_THAT_NEED_EFFECTS}
        fields |= context.settings_and_assumptions()
    columns = [*_SHOWN, "length_km", "condition_score", *EFFECT_COLUMNS]
    options = tasks.assign(is_chosen=is_chosen).reindex(columns=columns)
    plan = MaintenancePlan(
        **fields,
        tasks=chosen["task"].tolist(),
        risk_reduction=float(chosen["risk_reduction"].sum()),
        cost_usd=float(chosen["cost_usd"].sum()),
        labour_h=float(chosen["labour_h"].sum()),
        budget_usd=request.budget_usd,
        labour_limit_h=request.labour_h,
        is_proven_optimal=is_proven,
        options=options.reset_index(names="source_row"),
        curve=pd.DataFrame(
            {
                "budget_usd": budget_usd,
                **tasks[_TOTALS][selection.is_chosen].sum(),
                "is_proven_optimal": selection.is_proven,
                "tasks": tasks["task"][selection.is_chosen].tolist(),
            }
            for budget_usd, selection in sorted(selections.items())
        ),
    )
    return plan, network


def _read_tables(
    path: Path, conditions: Path | None, context: PlanningContext
) -> tuple[Message, pd.DataFrame]:
    layouts = context.settings.layouts
    feeders = context.log_statistics.feeders if context.log_statistics else None
    table = read_tasks(path, layouts, context.reference.vocabulary, feeders)
    tasks = table.rows
    context.assumptions += table.notes
    # Two tasks on one recloser exclude each other, however it is named.
    is_on_recloser = tasks["work"].str.startswith("recloser")
    tasks["component"] = tasks["component"].fillna(tasks["section"].where(is_on_recloser))
    if conditions:
        inspections = read_conditions(conditions, layouts)
        context.assumptions += inspections.notes
        scores = condition_scores(inspections.rows)
        for names in (tasks["component"], tasks["section"]):
            scored = names[is_on_recloser].map(name_key, na_action="ignore").map(scores)
            tasks["condition_score"] = tasks["condition_score"].fillna(scored.astype(float))
    return table.place, tasks


def _complete_tasks(
    place: Message, tasks: pd.DataFrame, assessed: Assessment | None, context: PlanningContext
) -> pd.DataFrame:
    """Fill in every task's cost and risk reduction, or refuse the rows that lack them."""
    if assessed:
        tasks, problems = assessed.tasks, dict(assessed.problems)
    else:
        no_risk = Message("risk_reduction is missing: give it, or a --workspace that has run")
        problems = dict.fromkeys(tasks.index[tasks["risk_reduction"].isna()], no_risk)
    if tasks["cost_usd"].isna().any():
        context.settings_used.append("prices.trimming_per_km")
        usd_per_km = context.settings.prices.trimming_per_km.usd
        tasks = tasks.fillna({"cost_usd": (tasks["length_km"] * usd_per_km).round(2)})
    no_cost = dict.fromkeys(tasks.index[tasks["cost_usd"].isna()], Message("cost_usd is missing"))
    required = tasks[tasks["is_mandatory"] & tasks["component"].notna()]
    clash = Message("an earlier task on that component is mandatory too, and only one can be done")
    twice = dict.fromkeys(required.index[required["component"].duplicated()], clash)
    refuse_bad_rows(place, sorted((no_cost | twice | problems).items()))
    return tasks


def _refuse_if_impossible(place: Message, tasks: pd.DataFrame, request: MaintenanceRequest) -> None:
    required, limits = tasks[tasks["is_mandatory"]], request.limits(request.budget_usd)
    needed = required[AMOUNTS].sum().to_numpy()
    if not overspends(needed, limits):
        return
    counted = required.assign(is_mandatory=False, risk_reduction=1)
    left_out = required["task"][~select(counted, limits, request.time_limit_s).is_chosen]
    short_usd, short_h = np.maximum(needed - limits, 0)
    shortfall = Message(
        "its mandatory tasks need USD {usd:,.2f} and {hours:,.2f} crew hours: USD "
        "{short_usd:,.2f} and {short_h:,.2f} hours more than is allowed.",
        usd=needed[0],
        hours=needed[1],
        short_usd=short_usd,
        short_h=short_h,
    )
    way_out = Message("They fit without: {names}.", names=name_few(left_out))
    remedy = Message(
        "Raise --budget or --labour-hours by that much, or make fewer tasks mandatory."
    )
    raise OutagestatsError(place, joined([shortfall, way_out], "\n"), remedy)


def _select_for_budgets(
    tasks: pd.DataFrame, request: MaintenanceRequest, on_progress: OnProgress
) -> dict[float, Selection]:
    """Choose the tasks for each budget. The one asked for is first, and may take all the time."""
    deadline, asked_usd = time.monotonic() + request.time_limit_s, request.budget_usd
    costs_usd = tasks["cost_usd"]
    least_usd, all_usd = costs_usd[tasks["is_mandatory"]].sum(), costs_usd.sum()
    steps_usd = (_BUDGET_STEPS * min(asked_usd or all_usd, all_usd)).round(2)
    others_usd = np.unique(steps_usd.clip(least_usd, all_usd))
    budgets_usd = [asked_usd, *others_usd[~np.isclose(others_usd, asked_usd)].tolist()]
    selections: dict[float, Selection] = {}
    for done, budget_usd in enumerate(budgets_usd):
        on_progress(Progress("Budget {number} of {total}", number=done + 1, total=len(budgets_usd)))
        left_s = deadline - time.monotonic()
        if done and left_s <= 0:
            break
        share_s = left_s / (len(budgets_usd) - done) if done else request.time_limit_s
        selections[budget_usd] = select(tasks, request.limits(budget_usd), share_s)
    return selections


def _result_fields(
    chosen: pd.DataFrame, assessed: Assessment, after: MaintainedSystem, context: PlanningContext
) -> dict[str, Any]:
    """Judge and cost the chosen tasks: for one year only, as how long the work lasts is unknown."""
    is_known = chosen.index.isin(list(assessed.changes))
    if unknown := name_few(chosen["task"][~is_known]):
        message = Message(
            "The indices and the money leave out tasks with no known effect: {names}.",
            names=unknown,
        )
        context.warn("plan_task", message)
    plans = {"before": assessed.base, "after": after.indices()}
    fields = context.result_fields(assessed.judge, plans, [chosen["cost_usd"][is_known].sum()])
    return fields | {"economics": fields["economics"].drop(columns=_LIFETIME_FIGURES)}
