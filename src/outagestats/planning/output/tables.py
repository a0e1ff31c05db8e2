"""Makes the tables of a plan, for the terminal and for a workbook."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from outagestats.language import capital, few, headings, say, term
from outagestats.language.values import spec_against
from outagestats.network.calibration import MEASURES
from outagestats.planning.verdicts import SCOPE_KEYS
from outagestats.reporting.grid import Cell, Grid
from outagestats.results import DevicePlan, MaintenancePlan, PlanResult

_USD, _INDEX = ",.0f", ",.4f"
_MONEY = {
    "investment_usd": _USD,
    "ens_avoided_kwh": _USD,
    "ens_avoided_usd": _USD,
    "fines_avoided_usd": _USD,
    "benefit_usd": _USD,
    "benefit_cost_ratio": ",.3f",
    "npv_usd": _USD,
    "irr": ",.1%",
    "payback_years": ",.1f",
    "break_even_usd": _USD,
}
_TASK = {
    "task": ("task", ""),
    "is_mandatory": ("mandatory", ""),
    "cost_usd": ("usd", ",.2f"),
    "labour_h": ("crew_h", ",.1f"),
    "risk_reduction": ("risk_reduction", ",.1f"),
}
_TASK_IN_FULL = {
    "is_chosen": ("chosen", ""),
    "component": ("component", ""),
    "feeder": ("feeder", ""),
    "work": ("work", ""),
    "length_km": ("km", ",.2f"),
    "vegetation_share": ("vegetation_share", ".1%"),
    "condition_score": ("condition_score", ".3f"),
    "failures_avoided": ("failures_avoided", _INDEX),
    "fmik_avoided": ("fmik_avoided", _INDEX),
    "ttik_avoided_h": ("ttik_avoided_h", _INDEX),
    "ens_avoided_kwh": ("ens_avoided_kwh", ",.1f"),
    "fines_avoided_usd": ("fines_avoided_usd", _USD),
}
_SECTIONS_IN_BRIEF = 4


def plan_tables(result: PlanResult, *, is_brief: bool) -> list[Grid]:
    """Return a plan's tables. Brief ones leave out the feeders and tasks that it does not touch."""
    grids: list[Grid] = []
    if isinstance(result, DevicePlan):
        grids += _of_devices(result, is_brief)
    if isinstance(result, MaintenancePlan):
        grids += _of_tasks(result, is_brief)
    if not result.indices.empty:
        grids += [_indices(result, is_brief), _verdicts(result, is_brief), _money(result)]
    return [grid for grid in (*grids, _settings(result.settings)) if grid.rows]


def plan_names(result: PlanResult) -> dict[str, str]:
    """Return the name to show for each plan. Those of a comparison are the user's own."""
    plans = result.indices["plan"].unique()
    return {plan: plan if is_comparison(result) else term("plan", plan) for plan in plans}


def is_comparison(result: PlanResult) -> bool:
    """Tell whether a result is that of `plan compare`."""
    return not isinstance(result, DevicePlan | MaintenancePlan)


def scope_name(scope: str, scope_id: str) -> str:
    """Return the name to show for a feeder, the network or the system."""
    return scope_id if scope == "feeder" else term("plan", scope)


def side_by_side(result: PlanResult, rows: pd.DataFrame, column: str) -> pd.DataFrame:
    """Return one column by scope and metric, in the order of `rows`, with plans side by side."""
    wide = rows.pivot(index=SCOPE_KEYS, columns="plan", values=column)
    order = pd.MultiIndex.from_frame(rows[SCOPE_KEYS].drop_duplicates())
    return wide.reindex(index=order, columns=list(plan_names(result)))


def is_changed(values: pd.DataFrame) -> pd.Series:
    """Tell which rows of `side_by_side` are of a scope in which some plan moves some index."""
    is_same = np.isclose(values, values.iloc[:, :1], rtol=1e-9, atol=0, equal_nan=True).all(axis=1)
    return pd.Series(~is_same, values.index).groupby(level=[0, 1]).transform("any")


def _of_devices(plan: DevicePlan, is_brief: bool) -> Iterator[Grid]:
    metric, spec = term("metric", plan.metric), spec_of(plan.metric)
    kinds = plan.devices["device"].map(lambda kind: term("equipment_class", kind))
    columns = {name: (name, "") for name in ("section", "feeder", "from_node", "device")}
    columns["cost_usd"] = ("usd", _USD)
    columns["gain"] = (say("{metric} lost without it", metric=metric), spec)
    yield Grid.of("devices", plan.devices.assign(device=kinds), columns)

    def listed(sections: list[str], kinds: list[str]) -> str:
        if plan.devices["device"].nunique() > 1:
            pairs = zip(sections, kinds, strict=True)
            sections = [f"{section} ({term('equipment_class', kind)})" for section, kind in pairs]
        return few(sections, _SECTIONS_IN_BRIEF if is_brief else len(sections)).translated()

    curve = plan.curve.assign(
        is_proven_optimal=_yes_or_no(plan.curve["is_proven_optimal"]),
        sections=list(map(listed, plan.curve["sections"], plan.curve["devices"])),
    )
    columns = {
        "count": ("devices", "d"),
        "cost_usd": ("usd", _USD),
        "value": (metric, spec),
        "gain_share": ("gain", ".1%"),
        "is_proven_optimal": ("proven", ""),
    }
    if not is_brief or plan.devices["device"].nunique() == 1:
        columns["sections"] = ("sections", "")
    if plan.sections:
        yield Grid.of("device_curve", curve, columns)


def _of_tasks(plan: MaintenancePlan, is_brief: bool) -> Iterator[Grid]:
    order = ["is_chosen", "risk_reduction"]
    tasks = plan.options.sort_values(order, ascending=False, kind="stable")
    columns = _TASK if is_brief else _TASK | _TASK_IN_FULL
    if is_brief:
        tasks = tasks[tasks["is_chosen"]]
    words = {name: _yes_or_no(tasks[name]) for name in ("is_chosen", "is_mandatory")}
    tasks = tasks.assign(**words, work=tasks["work"].map(lambda w: term("work", w), "ignore"))
    known = {name: column for name, column in columns.items() if plan.options[name].notna().any()}
    yield Grid.of("tasks", tasks, known)
    curve = plan.curve.assign(
        tasks=plan.curve["tasks"].map(len),
        is_proven_optimal=_yes_or_no(plan.curve["is_proven_optimal"]),
    )
    columns = {
        "budget_usd": ("budget", _USD),
        "tasks": ("tasks", "d"),
        **{name: _TASK[name] for name in ("cost_usd", "labour_h", "risk_reduction")},
        "is_proven_optimal": ("proven", ""),
    }
    yield Grid.of("task_curve", curve, columns)


def _indices(result: PlanResult, is_brief: bool) -> Grid:
    keys = ["plan", "scope", "scope_id"]
    long = result.indices.melt(keys, MEASURES, "metric", ignore_index=False)
    values = side_by_side(result, long.sort_index(kind="stable"), "value").dropna(how="all")
    if is_brief:
        values = values[is_changed(values)]
        # The system of one feeder says nothing more.
        if result.indices["scope_id"][result.indices["scope"] == "feeder"].nunique() == 1:
            values = values.query("scope == 'feeder'")
    rows = [
        [*_labels(*key), *(Cell(value, spec_of(key[2])) for value in by_plan)]
        for key, by_plan in zip(values.index, values.to_numpy(), strict=True)
    ]
    return Grid("indices", [*headings("scope", "index"), *plan_names(result).values()], rows)


def _verdicts(result: PlanResult, is_brief: bool) -> Grid:
    values, limits, verdicts = (
        side_by_side(result, result.verdicts, name) for name in ("value", "limit_value", "verdict")
    )
    rows = []
    for key in values.index[is_changed(values) | (not is_brief)]:
        limit = limits.loc[key].dropna().unique()
        # With no class, a breach is of the lax limit and a pass of the strict one.
        row = [*_labels(*key), Cell(limit[0], "g") if len(limit) == 1 else Cell(_range(limit))]
        for value, verdict in zip(values.loc[key], verdicts.loc[key].fillna(""), strict=True):
            spec = spec_against(value, limit.max(), verdict == "breach", 2)
            row += [Cell(value, spec, verdict), Cell(term("outlook", verdict), "", verdict)]
        rows.append(row)
    by_plan = [heading for name in plan_names(result).values() for heading in (name, "")]
    return Grid("verdicts", [*headings("scope", "index", "limit"), *by_plan], rows)


def _range(limits: pd.Series) -> str:
    return say("{least:g} to {most:g}", least=min(limits), most=max(limits))


def _labels(scope: str, scope_id: str, metric: str) -> list[Cell]:
    return [Cell(scope_name(scope, scope_id)), Cell(term("metric", metric))]


def _money(result: PlanResult) -> Grid:
    money = result.economics
    # A plan that saves nothing has no rate of return, which is not the same as an unknown one.
    is_known = money[["investment_usd", "benefit_usd"]].notna().all(axis=1)
    rows = []
    for name in (name for name in _MONEY if name in money):
        does_not_exist = is_known & money[name].isna() & (name != "fines_avoided_usd")
        values = money[name].astype(object).mask(does_not_exist, term("plan", "does_not_exist"))
        rows.append([Cell(term("heading", name)), *(Cell(v, _MONEY[name]) for v in values)])
    names = plan_names(result)
    return Grid("money", ["", *(names[plan] for plan in money["plan"])], rows)


def _settings(settings: pd.DataFrame) -> Grid:
    rows = settings.assign(
        meaning=[capital(term("setting", name.partition(".")[2])) for name in settings["setting"]],
        year=settings["year"].astype("str").fillna(""),
        source=settings["source"].map(lambda source: term("setting_source", source)),
    )
    columns = {"meaning": ("setting", ""), "value": ("value", ",.10g")}
    return Grid.of("settings", rows, columns | {name: (name, "") for name in ("year", "source")})


def spec_of(metric: str) -> str:
    """Return the number format of an index."""
    return ",.1f" if metric == "ens_kwh" else _INDEX


def _yes_or_no(flags: pd.Series) -> pd.Series:
    return flags.map({True: term("value", "yes"), False: term("value", "no")})
