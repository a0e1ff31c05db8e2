"""The scores that `backtest` prints."""

from collections.abc import Iterator

from rich.console import RenderableType

from outagestats.cli.tables import frame_table
from outagestats.cli.terminal import plain
from outagestats.language.phrases import phrases, say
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


def backtest_screen(result: BacktestResult) -> Iterator[RenderableType]:
    origins, ends = result.cases["origin_month"], result.cases["last_month"].drop_duplicates()
    title = say("backtest.title", count=origins.nunique(), first=origins.min(), last=origins.max())
    yield plain(title, "bold")
    for history, rows in result.scores.groupby("history"):
        is_first = ~rows.duplicated(["scope", "metric"])
        named = rows.assign(
            scope=rows["scope"].map(phrases("scope")).where(~rows.duplicated("scope"), ""),
            metric=rows["metric"].map(phrases("metric")).where(is_first, ""),
            method=rows["method"].map(phrases("backtest")),
        )
        yield from ("", plain(say(f"backtest.{history}"), "bold"))
        yield frame_table(named, _COLUMNS, blank="-")
    yield from ("", plain(say("backtest.legend")))
    for end in ends[ends.dt.month < 12].sort_values():
        yield plain(say("backtest.part_year", end=end))
    yield plain(say("backtest.luck", count=len(ends)))
