"""The scores that `backtest` prints."""

from collections.abc import Iterator

from rich.console import RenderableType

from outagestats.cli.terminal import counted, plain
from outagestats.cli.words import METRIC_TITLES, frame_table
from outagestats.results import BacktestResult

_HISTORIES = {
    "long": "With enough history, and last year's months",
    "short": "With too short a history, or without last year's months",
}
_METHODS = {"forecast": "Forecast", "scaled_year_to_date": "Scaled", "last_year": "Last year"}
_COLUMNS = {
    "scope": ("Scope", ""),
    "metric": ("Index", ""),
    "method": ("Method", ""),
    "forecasts": ("Cases", ",d"),
    "coverage": ("Within 5-95%", ".0%"),
    "pinball_loss": ("Pinball", ".4f"),
    "median_error": ("Mean error", ".4f"),
    "brier_score": ("Brier", ".4f"),
}
_LEGEND = (
    "Scaled is the year to date, scaled to the year. Last year adds last year's remaining months.",
    "Each gives one number, so Mean error, that of the median, is the fairest contest.",
    "About 90% should lie within 5-95%. In the other columns, lower is better.",
)


def backtest_screen(result: BacktestResult) -> Iterator[RenderableType]:
    origins, ends = result.cases["origin_month"], result.cases["last_month"].drop_duplicates()
    span = f"{origins.min():%Y-%m} to {origins.max():%Y-%m}"
    yield plain(f"Back-test from {counted(origins.nunique(), 'month')}, {span}", "bold")
    for history, rows in result.scores.groupby("history"):
        is_first = ~rows.duplicated(["scope", "metric"])
        named = rows.assign(
            scope=rows["scope"].where(~rows.duplicated("scope"), ""),
            metric=rows["metric"].map(METRIC_TITLES).where(is_first, ""),
            method=rows["method"].map(_METHODS),
        )
        yield from ("", plain(_HISTORIES[str(history)], "bold"))
        yield frame_table(named, _COLUMNS, blank="-")
    yield ""
    yield from map(plain, _LEGEND)
    for end in ends[ends.dt.month < 12].sort_values():
        yield plain(f"{end:%Y} is forecast to {end:%Y-%m}, and held to that share of its limits.")
    years = counted(len(ends), "year")
    yield plain(f"The cases share the weather of {years}: the network's scores are largely luck.")
