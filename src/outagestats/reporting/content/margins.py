"""Decides which limits are endangered, and shows what is left of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from outagestats.language import is_missing, say, term, written
from outagestats.reporting.content import cells
from outagestats.reporting.content.blocks import Block, Cell, Heading, Table, Text, table
from outagestats.reporting.content.user_text import LONGEST_NAME_BESIDE_FIGURES
from outagestats.reporting.figures import LEAST_CHANCE_SHOWN, Figures, Scope
from outagestats.reporting.wording import Row, chance_of, index_name

# A limit is near when less than this share of it is left for planned work.
NEAR_SHARE = 0.2
_MONTHS_TO_TRUST = 12
_SHOWN_ON_PAGE_ONE = 6


@dataclass(frozen=True)
class Margin:
    """What is left of one limit.

    Attributes:
        row: Its row of marts.limit_margins.
        forecast: Its row of marts.forecast, if that has a chance which can be trusted.
        is_upper_bound: Months or rows are lacking, so less may be left.
    """

    scope: Scope
    row: Row
    forecast: Row | None
    is_upper_bound: bool

    @property
    def chance(self) -> float:
        """The chance of going over by December, or 0 if there is none to trust."""
        return self.forecast["breach_probability"] if self.forecast else 0

    @property
    def share_left(self) -> float:
        """The share of the limit that planned work may use; with no prediction, that is unused."""
        left = self.row["left_for_planned"]
        return float((self.row["headroom"] if is_missing(left) else left) / self.row["limit_value"])

    @property
    def is_endangered(self) -> bool:
        """Whether the year goes on, and the limit is near or may well be exceeded."""
        is_at_risk = self.share_left < NEAR_SHARE or self.chance >= LEAST_CHANCE_SHOWN
        return self.row["months_remaining"] > 0 and is_at_risk


def endangered_limits(figures: Figures) -> list[Margin]:
    """Return the endangered limits: the network's, then the likeliest to be exceeded."""
    margins = (
        _margin(figures, scope, row)
        for scope in (figures.network, *figures.feeders)
        for row in scope.margins
    )
    return sorted(
        (margin for margin in margins if margin.is_endangered),
        key=lambda margin: (margin.scope is not figures.network, -margin.chance, margin.share_left),
    )


def first_margins(figures: Figures) -> Iterator[Block]:
    """Yield page one's answer on the limits at risk."""
    if figures.month.month == 12:
        yield Text(say("The year is complete, so there is nothing to forecast."))
        return
    margins = endangered_limits(figures)
    yield Text(" ".join(_risk_sentences(figures, margins)))
    if margins:
        yield from _table_with_notes(figures, margins[:_SHOWN_ON_PAGE_ONE])


def all_margins(figures: Figures) -> Iterator[Block]:
    """Yield the section on every limit at risk, if page one has no room for them."""
    margins = endangered_limits(figures)
    if len(margins) > _SHOWN_ON_PAGE_ONE:
        yield Heading(say("Every limit at risk"))
        yield from _table_with_notes(figures, margins)


def _risk_sentences(figures: Figures, margins: Sequence[Margin]) -> Iterator[str]:
    scopes = (figures.network, *figures.feeders)
    if margins:
        yield say("{count:,} {count:limit is|limits are} at risk.", count=len(margins))
    elif any(scope.margins for scope in scopes):
        yield say("On the data at hand, no limit that is still kept is at risk.")
    if len(margins) > _SHOWN_ON_PAGE_ONE:
        yield say("The first {shown} are here, and the rest further on.", shown=_SHOWN_ON_PAGE_ONE)
    if likely := [m for m in margins if m.scope is figures.network and m.chance > 0.5]:
        metrics = sorted(index_name(margin.row["metric"]) for margin in likely)
        yield say(
            "The whole network is more likely than not to end the year over its limit of "
            "{metrics}.",
            metrics=say(" and ").join(metrics),
        )
    if all(is_missing(row["p50"]) for scope in scopes for row in scope.forecasts):
        yield say("There is no forecast: the history has no known FMIK or TTIK to learn from.")
    elif not figures.is_forecast_trusted:
        yield say("The history is too short for a forecast that can be trusted.")
    elif not any(scope.margins for scope in scopes):
        yield say("No limit is known to have anything left.")


def _table_with_notes(figures: Figures, margins: Sequence[Margin]) -> Iterator[Block]:
    yield _margins_table(margins)
    if caveats := " ".join(_caveats(figures, margins)):
        yield Text(caveats, "caveat")
    note = say(
        "For planned work: what is left after the unplanned interruptions that are expected up to "
        "December, in hours (TTIK) or times (FMIK) with the whole feeder or network off. A planned "
        "outage uses both limits."
    )
    yield Text(note, "note")


def _margins_table(margins: Sequence[Margin]) -> Table:
    """Return the table of what is left. It has the chances only where there are some to trust."""
    has_chances = any(margin.forecast for margin in margins)
    rows = []
    for margin in margins:
        metric = margin.row["metric"]
        chance = Cell(chance_of(margin.forecast)) if margin.forecast else cells.unknown()
        rows.append(
            [
                cells.scope(margin.row, LONGEST_NAME_BESIDE_FIGURES),
                term("metric", metric),
                cells.month_value(margin.scope, metric),
                cells.judged_value(margin.scope.year_to_date(metric), with_word=False),
                cells.number(margin.row["limit_value"], "g"),
                _amount(margin, "headroom"),
                replace(_amount(margin, "left_for_planned"), tone="key"),
                *([chance] if has_chances else []),
            ]
        )
    titles = ["feeder", "index", "month", "year_to_date", "limit", "left", "left_for_planned"]
    titles += ["chance_over"] if has_chances else []
    return table("margins", titles, "ll" + "r" * (len(titles) - 2), rows)


def _caveats(figures: Figures, margins: Sequence[Margin]) -> Iterator[str]:
    """Say what the amounts leave out, so that nobody takes them for safe."""
    if count := len(figures.missing_months):
        yield say(
            "These are upper bounds, not safe margins: they take nothing off for the {count} "
            "{count:month|months} with no log.",
            count=count,
        )
    elif any(margin.is_upper_bound for margin in margins):
        yield say("≤ marks an upper bound: it takes nothing off for the data that are lacking.")
    months = [m.row["months_of_history"] for m in margins]
    if short := [int(n) for n in months if not is_missing(n) and n < _MONTHS_TO_TRUST]:
        yield say(
            "The unplanned interruptions are estimated from as little as {count} "
            "{count:month|months} of history.",
            count=min(short),
        )


def _margin(figures: Figures, scope: Scope, row: Row) -> Margin:
    verdict = scope.year_to_date(row["metric"])
    trusted = (
        forecast
        for forecast in scope.forecasts
        if forecast["metric"] == row["metric"]
        and not is_missing(forecast["breach_probability"])
        and not forecast["is_history_short"]
    )
    # A feeder with no class is not judged either, but what it has left is no less for that.
    lacks_rows = verdict["rows_left_out"] > 0 or verdict["value_at_worst"] > verdict["value"]
    is_withheld = verdict["verdict"] == "open" and not verdict["is_judged"]
    is_upper_bound = bool(figures.missing_months or lacks_rows or is_withheld)
    return Margin(scope, row, next(trusted, None), is_upper_bound)


def _amount(margin: Margin, column: str) -> Cell:
    amount = margin.row[column]
    if is_missing(amount):
        return cells.unknown()
    if amount == 0:
        return Cell(say("nothing"))
    number = written(amount, ",.2f")
    text = f"{number} h" if margin.row["metric"] == "ttik_h" else say("{n} times", n=number)
    return Cell(f"≤ {text}" if margin.is_upper_bound else text)
