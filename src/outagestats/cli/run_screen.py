"""The one screen that a run ends with."""

from collections.abc import Iterator

import pandas as pd
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from outagestats.cli.changes_screen import logs_line, path_lines, restatement_lines
from outagestats.cli.intake_screen import intake_lines, problem_lines, unmatched_lines
from outagestats.cli.outlook_screen import forecast_lines, model_lines
from outagestats.cli.tables import assumptions_grid, verdict_text
from outagestats.cli.terminal import plain, table
from outagestats.common.categories import JUDGED_METRICS
from outagestats.language import headings, say, term, written
from outagestats.reporting.exports import UNMATCHED_TEXT_NAME
from outagestats.reporting.figures import INDEX_FORMATS, JUDGED_PERIODS
from outagestats.reporting.wording import limits_of, name_of, shown_verdict
from outagestats.results import RunResult

_FEEDERS_SHOWN = 4
_UNMATCHED_SHOWN = 5
_FORMATS = {"months_observed": "d", "interruptions": ",d", **INDEX_FORMATS}


def run_screen(result: RunResult) -> Iterator[RenderableType]:
    """Yield the summary of a run: its rows, indices, verdicts, forecast and warnings."""
    yield plain(f"outagestats: {result.month:%Y-%m}", "bold")
    yield logs_line(result)
    yield from intake_lines(result)
    rejections, differences, _ = problem_lines(result, most=1)
    yield from (Text.assemble(say("First rejected: "), line) for line in rejections)
    yield from (Text.assemble(say("First difference: "), line) for line in differences)
    yield ""
    yield _indices_table(result)
    yield ""
    yield _verdicts_table(result)
    yield from _verdict_lines(result)
    yield from restatement_lines(result)
    yield from forecast_lines(result.forecast)
    yield from model_lines(result)
    yield ""
    yield assumptions_grid(result.assumptions)
    yield from unmatched_lines(result, _UNMATCHED_SHOWN)
    if result.reports_dir and len(result.unmatched_text) > _UNMATCHED_SHOWN:
        yield say("All of it is in {file}", file=result.reports_dir / UNMATCHED_TEXT_NAME)
    yield from path_lines(result)


def _indices_table(result: RunResult) -> Table:
    grid = table(headings("network", "months", "interruptions", *INDEX_FORMATS))
    rows = result.indices.set_index("period").to_dict("index")
    for period in ("month", "year_to_date", "rolling_year"):
        cells = (written(rows[period][name], spec) for name, spec in _FORMATS.items())
        grid.add_row(term("period", period), *cells)
    return grid


def _verdicts_table(result: RunResult) -> Table:
    rule_set = result.compliance["rule_set"].iloc[0]
    titles = [rule_set, *headings("regulated", "limit", *JUDGED_PERIODS)]
    grid = table(titles, left_aligned=(0, 1))
    feeders = [("feeder", feeder) for feeder in result.feeders_at_risk[:_FEEDERS_SHOWN]]
    for scope, scope_id in [("network", "network"), *feeders]:
        rows = result.compliance
        rows = rows[(rows["scope"] == scope) & (rows["scope_id"] == scope_id)]
        names = name_of({"scope": scope, "scope_id": scope_id}), ""
        for name, metric in zip(names, JUDGED_METRICS, strict=True):
            own = rows[rows["metric"] == metric]
            cells = (_verdict(own[own["period"] == period]) for period in JUDGED_PERIODS)
            grid.add_row(plain(name), term("metric", metric), limits_of(own["limit_value"]), *cells)
    return grid


def _verdict(rows: pd.DataFrame) -> Text:
    if rows.empty:
        return plain(written(None))
    [row] = rows.to_dict("records")
    return verdict_text(row["value"], row["limit_value"], shown_verdict(row), decimals=2)


def _verdict_lines(result: RunResult) -> Iterator[RenderableType]:
    at_risk = result.feeders_at_risk
    if not at_risk:
        yield say("No feeder is known to be over or near a limit.")
    elif rest := at_risk[_FEEDERS_SHOWN:]:
        names = ", ".join(rest[:_FEEDERS_SHOWN]) + (", ..." if rest[_FEEDERS_SHOWN:] else "")
        yield say(
            "{count:,} more over, near or heading for a limit: {names}",
            count=len(rest),
            names=names,
        )
    year = result.fines[result.fines["period"] == "year_to_date"].iloc[0]
    not_judged = year["indicators_not_judged"]
    in_breach = say(
        "In breach this year: {feeders:,} {feeders:feeder|feeders}, {indicators:,} "
        "{indicators:indicator|indicators}{not_judged}.",
        feeders=year["feeders_in_breach"],
        indicators=year["indicators_in_breach"],
        not_judged=say(" ({count:,} not judged)", count=not_judged) if not_judged else "",
    )
    fine = written(None)
    if pd.notna(usd := year["fine_usd"]):
        fine = say("USD {fine:,.0f} (SBU {wage:g})", fine=usd, wage=result.basic_wage_usd)
    yield plain(in_breach, "bold")
    yield plain(say("Estimated exposure to fines: {fine}.", fine=fine), "bold")
