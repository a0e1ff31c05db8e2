"""The tables of indices, verdicts, forecasts and predictions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from outagestats.common.categories import JUDGED_METRICS
from outagestats.language import Message, is_missing, say, term, written
from outagestats.reporting.content import cells
from outagestats.reporting.content.blocks import Block, Cell, Heading, Table, Text, table
from outagestats.reporting.content.user_text import short_name
from outagestats.reporting.figures import (
    INDEX_FORMATS,
    JUDGED_PERIODS,
    LEAST_CHANCE_SHOWN,
    Figures,
    Scope,
    feeder_risks,
)
from outagestats.reporting.wording import Row, chance_of, limits_of

VERDICTS_NOTE = Message(
    "Open: not over the limit so far, with the year incomplete. Not judged: rows or months that "
    "are lacking could break the limit. Class needed: between the limits of the two classes. "
    "Predicted year: a typical year, not this one."
)
_RISKS_SHOWN = 20
_INDICES = {"fmik_regulated": ".4f", "ttik_regulated_h": ".4f", **INDEX_FORMATS}


def indices_table(scope: Scope) -> Table:
    """Return the indices of the month, the year to date and the rolling year."""
    periods = {row["period"]: row for row in scope.indices}
    formats = {"months_observed": "d", "interruptions": ",d", **_INDICES}
    rows = (
        [term("period", period), *cells.numbers(periods[period], formats)]
        for period in ("month", "year_to_date", "rolling_year")
    )
    titles = ["period", "months", "count", *_INDICES]
    return table("indices", titles, "l" + "r" * len(formats), rows)


def verdicts_table(scope: Scope) -> Table:
    """Return the verdicts on FMIK and TTIK in each period."""
    rows: list[list[Cell | str]] = []
    for metric in JUDGED_METRICS:
        own = {row["period"]: row for row in scope.verdicts if row["metric"] == metric}
        judged = (
            cells.judged_value(own[p]) if p in own else cells.unknown() for p in JUDGED_PERIODS
        )
        limits = limits_of(row["limit_value"] for row in own.values())
        rows.append([term("metric", metric), limits, *judged])
    title = "network" if scope.form["scope"] == "network" else "regulated"
    return table("verdicts", [title, "limit", *JUDGED_PERIODS], "lrrrr", rows)


def forecast_table(forecasts: Sequence[Row]) -> Table:
    """Return rows of marts.forecast as a table."""
    formats = {"limit_value": "g", **dict.fromkeys(("value_so_far", "p05", "p50", "p95"), ",.2f")}
    rows = []
    for row in forecasts:
        metric = term("metric", row["metric"])
        rows.append([cells.scope(row), metric, *cells.numbers(row, formats), chance_of(row)])
    titles = ["december", "index", "limit", "so_far", "p05", "median", "p95", "chance_over"]
    return table("forecast", titles, "llrrrrrr", rows)


def feeders_note(figures: Figures, *, is_printed: bool = False) -> str:
    """Say how to read the table of every feeder."""
    note = say(
        "Regulated indices in the year to date, the worst feeder first. Limits are FMIK; TTIK h."
    )
    risk = say("The risk is the greater of the two chances of going over a limit.")
    return f"{note} {risk}" if _shows_risk(figures, is_printed) else note


def feeders_table(figures: Figures, *, is_printed: bool = False) -> Table:
    """Return the table of every feeder. If no kVA is known, it adds SAIFI and SAIDI.

    The PDF's has the month's indices, and the page's the substation, to search by.
    """
    has_kva = any(feeder.is_known for feeder in figures.feeders)
    extra = {} if has_kva else {metric: INDEX_FORMATS[metric] for metric in ("saifi", "saidi_h")}
    has_month, has_risk = is_printed and has_kva, _shows_risk(figures, is_printed)
    rows: list[list[Cell | str]] = []
    for feeder in figures.feeders:
        judged = feeder.verdicts_in("year_to_date")
        year = next(row for row in feeder.indices if row["period"] == "year_to_date")
        rows.append(
            [
                cells.scope(feeder.form),
                replace(cells.verdict(feeder.worst_verdict), order=feeder.severity),
                *(cells.judged_value(row, with_word=False) for row in judged),
                *cells.numbers(year, extra),
                "; ".join(written(row["limit_value"], "g") for row in judged),
                *(cells.month_value(feeder, metric) for metric in JUDGED_METRICS if has_month),
                *([_risk(feeder)] if has_risk else []),
                class_of(feeder),
                *([] if is_printed else [short_name(feeder.form["substation"])]),
            ]
        )
    numbers = [*JUDGED_METRICS, *extra, "limits"]
    numbers += ["month_fmik", "month_ttik"] * has_month + ["risk"] * has_risk
    names = ["class"] if is_printed else ["class", "substation"]
    aligns = "ll" + "r" * len(numbers) + "l" * len(names)
    return table("feeders", ["feeder", "verdict", *numbers, *names], aligns, rows)


def _shows_risk(figures: Figures, is_printed: bool) -> bool:
    return figures.is_forecast_trusted or not is_printed


def class_of(feeder: Scope) -> str:
    """Name a feeder's class, and say if it was inferred."""
    verdict = feeder.verdicts[0]
    if is_missing(verdict["feeder_class"]):
        return written(None)
    word = term("feeder_class", verdict["feeder_class"])
    return say("{name} (inferred)", name=word) if verdict["is_class_inferred"] else word


def december_forecast(figures: Figures) -> Iterator[Block]:
    """Yield the forecast for the network, and for the limits that feeders may go over."""
    forecast = figures.warehouse.table("marts.forecast", "limit_value is not null")
    ahead = forecast[forecast["months_simulated"] > 0].dropna(subset="p50")
    if ahead.empty:
        return
    network, risks = ahead[ahead["scope"] == "network"], feeder_risks(ahead)
    note = say(
        "The network, and the feeders' limits with a chance of {least:.0%} or more of being "
        "exceeded: the {shown} likeliest at most.",
        least=LEAST_CHANCE_SHOWN,
        shown=_RISKS_SHOWN,
    )
    yield from (Heading(say("Forecast for December"), 2), Text(note, "note"))
    yield forecast_table([*network.to_dict("records"), *risks[:_RISKS_SHOWN].to_dict("records")])


def predictions(figures: Figures) -> Iterator[Block]:
    """Yield the table of the predicted year. With a short history, it has only the network."""
    rows: list[list[Cell | str]] = []
    predicted = []
    feeders = figures.feeders if figures.is_forecast_trusted else []
    scopes = (figures.network, *feeders)
    methods = {row["method"] for scope in scopes for row in scope.verdicts_in("predicted_year")}
    has_two_methods = len(methods) > 1
    for scope in scopes:
        if judged := scope.verdicts_in("predicted_year"):
            predicted += judged
            method = [term("method", judged[0]["method"])]
            rows.append([replace(cells.scope(scope.form), notes=method * has_two_methods)])
            for row in judged:
                beside = cells.numbers(row, {"value_conservative": ",.2f", "limit_value": "g"})
                rows[-1] += [cells.judged_value(row), *beside]
    if not rows:
        sentence = say("FMIK and TTIK cannot be predicted: the history has no known value of them.")
        yield Text(sentence)
        return
    titles = [title for metric in JUDGED_METRICS for title in (metric, "conservative", "limit")]
    note = say(
        "The regulated indices of a typical year, from {months:,} {months:month|months} of "
        "history. The conservative figure takes the upper bound of the rates that rest on two "
        "failures or fewer.",
        months=max(row["months_observed"] for row in predicted),
    )
    if not has_two_methods:
        note += " " + say("Method: {method:@method}.", method=predicted[0]["method"])
    if not feeders:
        note += " " + say("The history is too short to predict each feeder's.")
    yield Text(note, "note")
    yield table("predicted", ["feeder", *titles], "lrrrrrr", rows)


def _risk(feeder: Scope) -> Cell:
    known = [row for row in feeder.forecasts if not is_missing(row["breach_probability"])]
    if not known:
        return cells.unknown()
    if not any(row["months_simulated"] for row in known):
        return Cell(say("year complete"))
    worst = max(known, key=lambda row: (row["breach_probability"], -_headroom(row)))
    return Cell(chance_of(worst), "", worst["breach_probability"])


def _headroom(forecast: Row) -> float:
    return float(forecast["limit_value"] - forecast["value_so_far"])
