"""The `plan maintenance` command: the best set of tasks within a budget and crew hours."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.common.quantities import Floats
from outagestats.ingest.names import name_key
from outagestats.ingest.side_tables import refuse_bad_rows
from outagestats.network.model import Network
from outagestats.network.warnings import name_few
from outagestats.planning.context import Desk, check_amount
from outagestats.planning.maintenance.condition import condition_scores
from outagestats.planning.maintenance.fleet import Fleet
from outagestats.planning.maintenance.selection import AMOUNTS, Selection, overspends, select
from outagestats.planning.maintenance.tables import read_conditions, read_tasks
from outagestats.planning.maintenance.task_risks import EFFECTS, Assessment, read_works, work_out
from outagestats.prediction.context import open_context
from outagestats.results import MaintenancePlan

_TOTALS = ["risk_reduction", *AMOUNTS]
_SHOWN = ["task", "is_chosen", "is_mandatory", "component", "feeder", "work", *_TOTALS]
# The curve's budgets, as multiples of the one asked for.
_BUDGET_STEPS = np.arange(1, 9) / 4
_OVER_A_LIFE = ["npv_usd", "irr", "payback_years", "break_even_usd"]
_OF_THE_FLEET = ("indices", "verdicts", "worse", "economics")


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
        return np.array([budget_usd, np.inf if self.labour_h is None else self.labour_h])


def plan_tasks(
    path: Path, request: MaintenanceRequest, root: Path | None, on_progress: Callable[[str], None]
) -> tuple[MaintenancePlan, Network | None]:
    """The plan, and the workspace's model after it, if that was used."""
    with open_context(root, None) as (context, warehouse):
        desk = Desk.at(context, warehouse)
        place, tasks = _read(path, request.conditions, desk)
        has_effects = tasks[["work", "rate_reduction"]].notna().any(axis=None)
        works = read_works(desk, warehouse) if warehouse and has_effects else None
    is_given = tasks["risk_reduction"].notna()
    assessed = work_out(tasks, works, desk, on_progress) if works else None
    tasks = _completed(place, tasks, assessed, desk)
    if 0 < is_given.sum() < len(tasks):
        message = "Some risk reductions are given and some computed: they must be on one scale."
        desk.assume("plan_task", message, is_warning=True)
    _refuse_if_impossible(place, tasks, request)

    selections = _select_for_budgets(tasks, request, on_progress)
    is_chosen, is_proven = selections[request.budget_usd]
    chosen, network = tasks[is_chosen], None
    if assessed and assessed.changes:
        after = assessed.fleet.after(
            assessed.changes[r] for r in chosen.index if r in assessed.changes
        )
        network = after.network
        shared = _judged(chosen, assessed, after, desk)
    else:
        message = (
            "Indices and verdicts need a --workspace that has run, and each task's work or "
            "rate_reduction."
        )
        desk.assume("plan_task", message)
        shared = {**{name: pd.DataFrame() for name in _OF_THE_FLEET}, **desk.notes()}
    options = tasks.assign(is_chosen=is_chosen).reindex(
        columns=[*_SHOWN, "length_km", "condition_score", *EFFECTS]
    )
    plan = MaintenancePlan(
        **shared,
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


def _read(path: Path, conditions: Path | None, desk: Desk) -> tuple[str, pd.DataFrame]:
    context, layouts = desk.context, desk.context.settings.layouts
    feeders = context.history.feeders if context.history else None
    table = read_tasks(path, layouts, context.reference.vocabulary, feeders)
    tasks, tables = table.rows, [table]
    # Two tasks on one recloser exclude each other, however it is named.
    is_on_recloser = tasks["work"].str.startswith("recloser")
    tasks["component"] = tasks["component"].fillna(tasks["section"].where(is_on_recloser))
    if conditions:
        tables.append(read_conditions(conditions, layouts))
        scores = condition_scores(tables[-1].rows)
        for names in (tasks["component"], tasks["section"]):
            scored = names[is_on_recloser].map(name_key, na_action="ignore").map(scores)
            tasks["condition_score"] = tasks["condition_score"].fillna(scored.astype(float))
    desk.assumptions += [note for t in tables for note in t.notes]
    return table.place, tasks


def _completed(
    place: str, tasks: pd.DataFrame, assessed: Assessment | None, desk: Desk
) -> pd.DataFrame:
    """With every cost and risk reduction, or else refused."""
    if assessed:
        tasks, faults = assessed.tasks, dict(assessed.faults)
    else:
        no_risk = "risk_reduction is missing: give it, or a --workspace that has run"
        faults = dict.fromkeys(tasks.index[tasks["risk_reduction"].isna()], no_risk)
    if tasks["cost_usd"].isna().any():
        desk.used.append("prices.trimming_per_km")
        usd_per_km = desk.context.settings.prices.trimming_per_km.usd
        tasks = tasks.fillna({"cost_usd": (tasks["length_km"] * usd_per_km).round(2)})
    no_cost = dict.fromkeys(tasks.index[tasks["cost_usd"].isna()], "cost_usd is missing")
    required = tasks[tasks["is_mandatory"] & tasks["component"].notna()]
    twice = dict.fromkeys(
        required.index[required["component"].duplicated()],
        "an earlier task on that component is mandatory too, and only one can be done",
    )
    refuse_bad_rows(place, sorted((no_cost | twice | faults).items()))
    return tasks


def _refuse_if_impossible(place: str, tasks: pd.DataFrame, request: MaintenanceRequest) -> None:
    required, limits = tasks[tasks["is_mandatory"]], request.limits(request.budget_usd)
    needed = required[AMOUNTS].sum().to_numpy()
    if not overspends(needed, limits):
        return
    counted = required.assign(is_mandatory=False, risk_reduction=1)
    left_out = required["task"][~select(counted, limits, request.time_limit_s).is_chosen]
    short_usd, short_h = np.maximum(needed - limits, 0)
    raise OutagestatsError(
        place,
        f"its mandatory tasks need USD {needed[0]:,.2f} and {needed[1]:,.2f} crew hours: USD "
        f"{short_usd:,.2f} and {short_h:,.2f} hours more than is allowed.\n"
        f"They fit without: {name_few(left_out)}.",
        "Raise --budget or --labour-hours by that much, or make fewer tasks mandatory.",
    )


def _select_for_budgets(
    tasks: pd.DataFrame, request: MaintenanceRequest, on_progress: Callable[[str], None]
) -> dict[float, Selection]:
    """The budget asked for comes first, and may take all the time."""
    deadline, asked_usd = time.monotonic() + request.time_limit_s, request.budget_usd
    costs_usd = tasks["cost_usd"]
    least_usd, all_usd = costs_usd[tasks["is_mandatory"]].sum(), costs_usd.sum()
    steps_usd = (_BUDGET_STEPS * min(asked_usd or all_usd, all_usd)).round(2)
    others_usd = np.unique(steps_usd.clip(least_usd, all_usd))
    budgets_usd = [asked_usd, *others_usd[~np.isclose(others_usd, asked_usd)].tolist()]
    selections: dict[float, Selection] = {}
    for done, budget_usd in enumerate(budgets_usd):
        on_progress(f"Budget {done + 1} of {len(budgets_usd)}")
        left_s = deadline - time.monotonic()
        if done and left_s <= 0:
            break
        share_s = left_s / (len(budgets_usd) - done) if done else request.time_limit_s
        selections[budget_usd] = select(tasks, request.limits(budget_usd), share_s)
    return selections


def _judged(chosen: pd.DataFrame, assessed: Assessment, after: Fleet, desk: Desk) -> dict[str, Any]:
    """How long the work lasts is not known, so only its first year is costed."""
    is_known = chosen.index.isin(list(assessed.changes))
    if unknown := name_few(chosen["task"][~is_known]):
        message = f"The indices and the money leave out tasks with no known effect: {unknown}."
        desk.assume("plan_task", message, is_warning=True)
    standings = {"before": assessed.base, "after": after.standing()}
    shared = desk.results(assessed.judge, standings, [chosen["cost_usd"][is_known].sum()])
    return shared | {"economics": shared["economics"].drop(columns=_OVER_A_LIFE)}
