"""A plan in a few sentences."""

from collections.abc import Iterator

import pandas as pd

from outagestats.language.phrases import first_of, say, term, written
from outagestats.planning.output.tables import plan_names, scope_name, spec_of
from outagestats.results import DevicePlan, MaintenancePlan, PlanResult

_NAMED = 12


def plan_title(result: PlanResult) -> str:
    if isinstance(result, DevicePlan):
        return say("plan.devices_title")
    if isinstance(result, MaintenancePlan):
        return say("plan.maintenance_title")
    return say("plan.compare_title", base=next(iter(plan_names(result))))


def plan_sentences(result: PlanResult) -> Iterator[str]:
    if isinstance(result, DevicePlan):
        yield from _of_devices(result)
        if result.stopped_by == "clock" and not result.is_proven_optimal:
            yield say("plan.out_of_time")
    if isinstance(result, MaintenancePlan):
        yield from _of_tasks(result)
    if result.indices.empty:
        return
    _, *others = plan_names(result)
    for plan in others:
        sentences = " ".join(_of_alternative(result, plan))
        yield (
            sentences
            if isinstance(result, DevicePlan | MaintenancePlan)
            else f"{plan}: {sentences}"
        )


def _of_devices(plan: DevicePlan) -> Iterator[str]:
    metric, spec = term("metric", plan.metric), spec_of(plan.metric)
    count = {"count": len(plan.sections), "usd": plan.cost_usd}
    if plan.limits:
        key = "within_limits" if plan.sections else "already_within"
        yield say(f"plan.{key}", feeder=plan.feeder, **count, **plan.limits)
        if plan.sections:
            yield say("plan.cheapest" if plan.is_proven_optimal else "plan.maybe_cheaper")
        return
    scope = say("plan.of_feeder", feeder=plan.feeder) if plan.feeder else say("plan.of_system")
    values = {name: written(getattr(plan, name), spec) for name in ("before", "after")}
    yield say("plan.placed", metric=metric, scope=scope, **count, **values)
    if plan.is_proven_optimal:
        yield say("plan.proven")
    elif plan.least_possible:
        yield say("plan.bounded", least=written(plan.least_possible, spec))
    else:
        yield say("plan.unproven")


def _of_tasks(plan: MaintenancePlan) -> Iterator[str]:
    hours = written(plan.labour_h, ",.1f")
    if plan.labour_limit_h is not None:
        hours = say("plan.out_of", used=hours, limit=plan.labour_limit_h)
    yield say(
        "plan.chosen",
        count=len(plan.tasks),
        total=len(plan.options),
        usd=say("plan.out_of", used=written(plan.cost_usd, ",.2f"), limit=plan.budget_usd),
        hours=hours,
        risk=plan.risk_reduction,
    )
    yield say("plan.proven" if plan.is_proven_optimal else "plan.solver_stopped")


def _of_alternative(result: PlanResult, plan: str) -> Iterator[str]:
    [(_, money)] = result.economics[result.economics["plan"] == plan].iterrows()
    if money["investment_usd"] > 0 and pd.notna(money.get("npv_usd")):
        key = "plan.pays" if money["npv_usd"] >= 0 else "plan.does_not_pay"
        yield say(key, usd=money["npv_usd"])
    elif pd.isna(money["investment_usd"]) and money["break_even_usd"] > 0:
        yield say("plan.pays_up_to", usd=money["break_even_usd"])
    worse = result.worse["feeder"][result.worse["plan"] == plan].unique().tolist()
    yield say("plan.worse", names=first_of(worse, _NAMED)) if worse else say("plan.none_worse")
    verdicts = result.verdicts[result.verdicts["plan"] == plan]
    over = verdicts[verdicts["verdict"] == "breach"]
    if names := list(dict.fromkeys(map(scope_name, over["scope"], over["scope_id"]))):
        yield say("plan.still_over", names=first_of(names, _NAMED))
