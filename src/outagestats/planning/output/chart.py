"""Draws a plan's chart for a meeting: what the money buys, and where that leaves the limits."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from outagestats.language import say, term, written
from outagestats.planning.output.summary import plan_title
from outagestats.planning.output.tables import is_changed, plan_names, scope_name, side_by_side
from outagestats.reporting.chart_style import BLUE, INK, PALE_BLUE, RED, drawing, tick
from outagestats.reporting.panels import COLOURS, as_bytes, bars, legend, new_figure
from outagestats.results import DevicePlan, MaintenancePlan, PlanResult

_MOST_BARS = 20


def draw_chart(result: PlanResult, file_format: str) -> bytes:
    """Return the chart as the bytes of a PNG, SVG or PDF file."""
    shares = _shares_of_limits(result)
    with drawing():
        panels = 1 + (not shares.empty)
        figure = new_figure(plan_title(result), 1, panels)
        first = figure.add_subplot(1, panels, 1)
        if isinstance(result, DevicePlan):
            _device_curve(first, result)
        elif isinstance(result, MaintenancePlan):
            _task_curve(first, result)
        else:
            _money(first, result.economics)
        if not shares.empty:
            title = say("Faults alone, as a share of the limit")
            if result.verdicts["is_whole_year"].any():
                title = say("A typical year, as a share of the limit")
            _limits(figure.add_subplot(1, panels, 2, title=title), shares)
        return as_bytes(figure, file_format)


def _device_curve(axes: Axes, plan: DevicePlan) -> None:
    gain = 100 * plan.curve["gain_share"].fillna(0)
    label = f"{written(gain.iloc[-1] / 100, '.1%')}, USD {written(plan.cost_usd, ',.0f')}"
    _curve(axes, plan.curve["count"], gain, plan.curve["is_proven_optimal"], len(gain) - 1, label)
    title = say("Fall in the faults' {metric}, %", metric=term("metric", plan.metric))
    axes.set(title=title, xlabel=term("heading", "devices"))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))


def _task_curve(axes: Axes, plan: MaintenancePlan) -> None:
    budgets, risks = plan.curve["budget_usd"], plan.curve["risk_reduction"]
    label = f"{written(plan.risk_reduction, ',.0f')}, USD {written(plan.cost_usd, ',.0f')}"
    own = int((budgets == plan.budget_usd).argmax())
    _curve(axes, budgets, risks, plan.curve["is_proven_optimal"], own, label)
    title = term("heading", "risk_reduction")
    if plan.labour_limit_h is not None:
        title = say("Risk reduction, within {hours:,.12g} crew hours", hours=plan.labour_limit_h)
    axes.set(title=title, xlabel=term("heading", "budget"))
    axes.xaxis.set_major_locator(MaxNLocator(5))


def _curve(
    axes: Axes, x: pd.Series, y: pd.Series, is_proven: pd.Series, own: int, label: str
) -> None:
    axes.plot(x, y, "o-", color=BLUE, clip_on=False)
    if not is_proven.all():
        unproven = say("Not proven optimal")
        axes.plot(x[~is_proven], y[~is_proven], "o", color=BLUE, mfc="white", label=unproven)
    label = say("This plan: {figures}", figures=label)
    axes.plot(x[own], y[own], "o", color=INK, mfc="none", ms=9, label=label, clip_on=False)
    axes.set(xlim=(0, 1.05 * x.max() or 1), ylim=(min(y.min(), 0), 1.1 * max(y.max(), 0) or 1))
    axes.xaxis.set_major_formatter(tick)
    axes.yaxis.set_major_formatter(tick)
    legend(axes)


def _money(axes: Axes, economics: pd.DataFrame) -> None:
    rows = economics.set_index("plan")[["investment_usd", "break_even_usd"]]
    rows = rows.set_axis([say("Investment"), say("Present value of benefits")], axis="columns")
    bars(axes, rows[: _MOST_BARS // 2], ",.0f", (INK, PALE_BLUE))
    axes.set_title("USD")
    axes.xaxis.set(major_locator=MaxNLocator(4), major_formatter=tick)
    legend(axes)


def _limits(axes: Axes, shares: pd.DataFrame) -> None:
    bars(axes, shares, ".0%", COLOURS)
    axes.axvline(1, color=RED, label=say("Yearly limit"), zorder=0.9)
    axes.set_xlim(0, max(axes.get_xlim()[1], 1.1))
    axes.xaxis.set_major_formatter(lambda share, _: written(share, ".0%"))
    legend(axes)


def _shares_of_limits(result: PlanResult) -> pd.DataFrame:
    """Return value over limit for the scopes that change, keeping the highest few."""
    if result.verdicts.empty:
        return pd.DataFrame()
    values, limits = (side_by_side(result, result.verdicts, c) for c in ("value", "limit_value"))
    shares = values.div(limits.min(axis=1), axis=0)[is_changed(values)]
    worst = shares.max(axis=1).nlargest(max(_MOST_BARS // len(shares.columns), 1))
    shares = shares[shares.index.isin(worst.index)].rename(columns=plan_names(result))
    labels = [f"{scope_name(*key[:2])} {term('metric', key[2])}" for key in shares.index]
    return shares.set_axis(labels)
