"""Sums up a plan in a few sentences, in the current language."""

from collections.abc import Iterator

import pandas as pd

from outagestats.language import few, say, term, written
from outagestats.planning.output.tables import is_comparison, plan_names, scope_name, spec_of
from outagestats.results import DevicePlan, MaintenancePlan, PlanResult

_NAMED = 12


def plan_title(result: PlanResult) -> str:
    """Return the title of a plan's screen, workbook and chart."""
    if isinstance(result, DevicePlan):
        return say("Plan of new devices")
    if isinstance(result, MaintenancePlan):
        return say("Maintenance plan")
    return say("Alternatives to {base}", base=next(iter(plan_names(result))))


def plan_sentences(result: PlanResult) -> Iterator[str]:
    """Yield what the plan does, whether that is proven the best, and whether it pays."""
    if isinstance(result, DevicePlan):
        yield from _of_limits(result, result.limits) if result.limits else _of_devices(result)
        if result.stopped_by == "clock" and not result.is_proven_optimal:
            yield say("Time ran out, so another run may find a better plan.")
    if isinstance(result, MaintenancePlan):
        yield from _of_tasks(result)
    if result.indices.empty:
        return
    _, *others = plan_names(result)
    for plan in others:
        sentences = " ".join(_of_alternative(result, plan))
        yield f"{plan}: {sentences}" if is_comparison(result) else sentences


def _of_limits(plan: DevicePlan, limits: dict[str, float]) -> Iterator[str]:
    if not plan.sections:
        yield say(
            "A typical year of feeder {feeder} is already within FMIK {fmik:g} and TTIK "
            "{ttik_h:g} h. For a margin, set lower ones with --limit.",
            feeder=plan.feeder,
            **limits,
        )
        return
    yield say(
        "With {count:,} {count:device|devices} for USD {usd:,.0f}, a typical year of feeder "
        "{feeder} is within FMIK {fmik:g} and TTIK {ttik_h:g} h. A bad year can still go over.",
        count=len(plan.sections),
        usd=plan.cost_usd,
        feeder=plan.feeder,
        **limits,
    )
    if plan.is_proven_optimal:
        yield say("No cheaper plan does it: this is proven.")
    else:
        yield say("It is the cheapest plan found, and is not proven the cheapest.")


def _of_devices(plan: DevicePlan) -> Iterator[str]:
    metric, spec = term("metric", plan.metric), spec_of(plan.metric)
    scope = say("feeder {feeder}", feeder=plan.feeder) if plan.feeder else say("the system")
    values = {name: written(getattr(plan, name), spec) for name in ("before", "after")}
    yield say(
        "With {count:,} {count:device|devices} for USD {usd:,.0f}, {metric} of {scope} goes from "
        "{before} to {after}.",
        metric=metric,
        scope=scope,
        count=len(plan.sections),
        usd=plan.cost_usd,
        **values,
    )
    if plan.is_proven_optimal:
        yield say("This is proven optimal.")
    elif plan.least_possible:
        yield say(
            "This is not proven optimal, but no plan gives under {least}. A longer --time-limit "
            "may settle it.",
            least=written(plan.least_possible, spec),
        )
    else:
        yield say("This is the best plan found, and is not proven optimal.")


def _of_tasks(plan: MaintenancePlan) -> Iterator[str]:
    def out_of(used: str, limit: float | None) -> str:
        return used if limit is None else say("{used} (of {limit:,.12g})", used=used, limit=limit)

    yield say(
        "{count:,} of {total:,} {total:task|tasks}, for USD {usd} and {hours} crew hours. Risk "
        "reduction: {risk:,.1f}.",
        count=len(plan.tasks),
        total=len(plan.options),
        usd=out_of(written(plan.cost_usd, ",.2f"), plan.budget_usd),
        hours=out_of(written(plan.labour_h, ",.1f"), plan.labour_limit_h),
        risk=plan.risk_reduction,
    )
    if plan.is_proven_optimal:
        yield say("This is proven optimal.")
    else:
        yield say("This is not proven optimal: the --time-limit ran out.")


def _of_alternative(result: PlanResult, plan: str) -> Iterator[str]:
    [(_, money)] = result.economics[result.economics["plan"] == plan].iterrows()
    if money["investment_usd"] > 0 and pd.notna(money.get("npv_usd")):
        if (usd := money["npv_usd"]) >= 0:
            yield say("It pays: the net present value is USD {usd:,.0f}.", usd=usd)
        else:
            yield say("It does not pay: the net present value is USD {usd:,.0f}.", usd=usd)
    elif pd.isna(money["investment_usd"]) and money["break_even_usd"] > 0:
        yield say("It pays if it costs under USD {usd:,.0f}.", usd=money["break_even_usd"])
    if worse := result.worse["feeder"][result.worse["plan"] == plan].unique().tolist():
        yield say("Feeders that get worse: {names}.", names=few(worse, _NAMED))
    else:
        yield say("No feeder gets worse.")
    verdicts = result.verdicts[result.verdicts["plan"] == plan]
    over = verdicts[verdicts["verdict"] == "breach"]
    if names := list(dict.fromkeys(map(scope_name, over["scope"], over["scope_id"]))):
        yield say("Over a limit afterwards: {names}.", names=few(names, _NAMED))
