"""The charts of indices against their limits."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from outagestats.common.categories import JUDGED_METRICS
from outagestats.language import is_missing, say, term, written
from outagestats.reporting.content import cells
from outagestats.reporting.content.blocks import Block, Charts, Heading, Text
from outagestats.reporting.content.user_text import one_line
from outagestats.reporting.content.verdicts import indices_table
from outagestats.reporting.figures import RUN_MONTH, Figures, Scope, share_of_limit
from outagestats.reporting.wording import Row, limits_of

_FEEDERS_DRAWN = 12
_LONGEST_LABEL = 22
_FEWEST_MONTHS_DRAWN, _MOST_MONTHS_DRAWN = 12, 36
_NETWORK_MONTHS = f"""
    select
        month, metric, limit_value,
        if(compliance.months_observed = 12, value, null) as rolling,
        if(metric = 'fmik', fmik_regulated, ttik_regulated_h) as monthly
    from marts.compliance
    inner join marts.indices using (scope, scope_id, month)
    where scope = 'network' and compliance.period = 'rolling_year' and indices.period = 'month'
        and month <= {RUN_MONTH} and month > {RUN_MONTH} - interval {_MOST_MONTHS_DRAWN} month
    order by month
"""


def network_trends(figures: Figures, *, is_brief: bool = False) -> Iterator[Block]:
    """Yield the section on the network's indices against their limits.

    A brief one draws no forecast that cannot be trusted, and no history of a single month.
    """
    yield Heading(say("Trends against the limits"))
    note = say(
        "The whole network. Every origin counts, except in the regulated (reg.) indices, which "
        "the verdicts use."
    )
    yield Text(note, "note")
    yield indices_table(figures.network)
    network = without_untrusted_forecast(figures) if is_brief else figures.network
    yield from year_charts(network, figures.month)
    yield from _history_charts(figures, fewest_months=2 if is_brief else 1)


def without_untrusted_forecast(figures: Figures) -> Scope:
    """Return the network's figures, less the forecast's path if that cannot be trusted."""
    return figures.network if figures.is_forecast_trusted else replace(figures.network, path=[])


def year_charts(scope: Scope, month: pd.Timestamp) -> Iterator[Block]:
    """Yield the charts of this year and the last, with the band of the forecast."""
    yield Heading(say("The year against the limit"), 2)
    if not scope.is_known:
        sentence = say(
            "There is no chart: FMIK and TTIK are unknown. Data quality says what is missing."
        )
        yield Text(sentence)
        return
    yield Charts("year", [_year_panel(scope, month, metric) for metric in JUDGED_METRICS])
    if scope.path and any(row["months_simulated"] > 12 - month.month for row in scope.forecasts):
        note = say(
            "The forecast also simulates the earlier months that have no log, so it starts above "
            "the recorded figure."
        )
        yield Text(note, "note")


def _history_charts(figures: Figures, fewest_months: int) -> Iterator[Block]:
    trend = figures.warehouse.frame(_NETWORK_MONTHS)
    if trend.dropna(subset="monthly")["month"].nunique() < fewest_months:
        return
    first = figures.month - pd.DateOffset(months=_FEWEST_MONTHS_DRAWN - 1)
    months = pd.date_range(min(first, trend["month"].min()), figures.month, freq="MS")
    panels = []
    for metric in JUDGED_METRICS:
        rows = trend[trend["metric"] == metric].set_index("month").reindex(months)
        panel = {
            "title": term("chart", metric),
            "months": [written(month, "short_month") for month in months],
            "monthly": list(map(chart_number, rows["monthly"])),
            "rolling": list(map(chart_number, rows["rolling"])),
            "limit": list(map(chart_number, rows["limit_value"].ffill().bfill())),
        }
        panels.append(panel)
    yield from (Heading(say("Months and rolling year"), 2), Charts("history", panels))
    if trend["rolling"].isna().all():
        note = say("The rolling year is drawn once 12 months in a row have been observed.")
        yield Text(note, "note")


def worst_feeder_charts(figures: Figures) -> Iterator[Block]:
    """Yield bar charts of the feeders that have used most of their limits."""
    judged = [row for feeder in figures.feeders for row in feeder.verdicts_in("year_to_date")]
    known = [row for row in judged if not is_missing(row["value"])]
    if not known:
        return
    known.sort(key=share_of_limit, reverse=True)
    panels = []
    for metric in JUDGED_METRICS:
        bars = [_feeder_bar(row) for row in known if row["metric"] == metric]
        panels.append({"title": term("chart", metric), "bars": bars[:_FEEDERS_DRAWN]})
    yield Heading(say("The worst feeders against their limits, in the year to date"), 2)
    yield Charts("worst", panels)


def _feeder_bar(row: Row) -> dict[str, Any]:
    return {
        "label": _label(row["scope_id"]),
        "value": row["value"],
        "limit": row["limit_value"],
        "is_over": row["verdict"] == "breach",
        "text": cells.judged_value(row, with_word=False).text,
    }


def chart_number(value: float) -> float | None:
    """Round a number for a chart. Six digits are finer than any screen, and keep the page small."""
    return None if is_missing(value) else float(f"{value:.6g}")


def _year_panel(scope: Scope, month: pd.Timestamp, metric: str) -> dict[str, Any]:
    rows = [row for row in scope.years if row["metric"] == metric]

    def year(number: int) -> list[float | None]:
        values = {row["month"].month: row["value"] for row in rows if row["month"].year == number}
        return [chart_number(values[n]) if n in values else None for n in range(1, 13)]

    limits = sorted({row["limit_value"] for row in scope.verdicts if row["metric"] == metric})
    fan = [
        [row["month"].month, *(chart_number(row[quantile]) for quantile in ("p05", "p50", "p95"))]
        for row in scope.path
        if row["metric"] == metric
    ]
    label = say("{count:Limit|Limits} {limits}", count=len(limits), limits=limits_of(limits))
    return {
        "title": term("chart", metric),
        "now": year(month.year),
        "before": year(month.year - 1),
        "fan": fan if len(fan) > 1 else [],
        "limits": limits,
        "limits_label": label,
    }


def _label(feeder: str) -> str:
    """Fit a name to a chart. Of `0100130T01 (SIMON BOLIVAR)`, the words tell most."""
    coded = re.fullmatch(r"\S*\d\S* \((.+)\)", feeder)
    return one_line(coded[1] if coded else feeder, _LONGEST_LABEL)
