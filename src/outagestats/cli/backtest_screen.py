"""The scores that `backtest` prints."""

from collections.abc import Iterator

from outagestats.cli.tables import frame_table
from outagestats.cli.terminal import Part, plain
from outagestats.language import say, term, terms
from outagestats.results import BacktestResult

_COLUMNS = {
    "scope": ("scope", ""),
    "metric": ("index", ""),
    "method": ("method", ""),
    "forecasts": ("cases", ",d"),
    "coverage": ("coverage", ".0%"),
    "pinball_loss": ("pinball", ".4f"),
    "median_error": ("mean_error", ".4f"),
    "brier_score": ("brier", ".4f"),
}


def backtest_screen(result: BacktestResult) -> Iterator[Part]:
    """Yield the scores of each method, and how to read them."""
    origins, ends = result.cases["origin_month"], result.cases["last_month"].drop_duplicates()
    title = say(
        "Back-test from {count:,} {count:month|months}, {first:%Y-%m} to {last:%Y-%m}",
        count=origins.nunique(),
        first=origins.min(),
        last=origins.max(),
    )
    yield plain(title, "bold")
    for history, rows in result.scores.groupby("history"):
        is_first = ~rows.duplicated(["scope", "metric"])
        named = rows.assign(
            scope=rows["scope"].map(terms("scope")).where(~rows.duplicated("scope"), ""),
            metric=rows["metric"].map(terms("metric")).where(is_first, ""),
            method=rows["method"].map(terms("forecast_method")),
        )
        yield from ("", plain(term("history_length", str(history)), "bold"))
        yield frame_table(named, _COLUMNS, blank="-")
    yield ""
    yield say(
        "Scaled is the year to date, scaled to the year. Last year adds last year's remaining "
        "months.\nEach gives one number, so Mean error, that of the median, is the fairest "
        "contest.\nAbout 90% should lie within 5-95%. In the other columns, lower is better."
    )
    for end in ends[ends.dt.month < 12].sort_values():
        yield say(
            "{end:%Y} is forecast to {end:%Y-%m}, and held to that share of its limits.", end=end
        )
    yield say(
        "The cases share the weather of {count:,} {count:year|years}: the network's scores are "
        "largely luck.",
        count=len(ends),
    )
