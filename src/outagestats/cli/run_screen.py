"""The one screen that a run ends with."""

from collections.abc import Iterator

import pandas as pd
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from outagestats.cli.history_screen import loads_line, path_lines, restatement_lines
from outagestats.cli.intake_screen import intake_lines, problem_lines, unmatched_lines
from outagestats.cli.outlook_screen import forecast_lines, model_lines
from outagestats.cli.terminal import counted, plain, table
from outagestats.cli.words import METRIC_TITLES, PERIOD_TITLES, assumptions_grid, judged, number
from outagestats.reporting.exports import UNMATCHED_TEXT_NAME
from outagestats.results import RunResult

_FEEDERS_SHOWN = 4
_UNMATCHED_SHOWN = 5
_JUDGED_PERIODS = list(PERIOD_TITLES)[1:]
_JUDGED_METRICS = ("fmik", "ttik_h")
_TITLES = {"months_observed": "Months", "interruptions": "Interruptions", **METRIC_TITLES}
_FORMATS = {
    "months_observed": "d",
    "interruptions": ",d",
    "fmik": ".4f",
    "ttik_h": ".4f",
    "saifi": ".3f",
    "saidi_h": ".3f",
    "ens_kwh": ",.0f",
}


def run_screen(result: RunResult) -> Iterator[RenderableType]:
    yield plain(f"outagestats: {result.month:%Y-%m}", "bold")
    yield loads_line(result)
    yield from intake_lines(result)
    problems = problem_lines(result, most=1)
    for title, label in (("Rejected", "First rejected"), ("Differs", "First difference")):
        yield from (Text.assemble(f"{label}: ", line) for line in problems[title])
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
        yield plain(f"All of it is in {result.reports_dir / UNMATCHED_TEXT_NAME}")
    yield from path_lines(result)


def _indices_table(result: RunResult) -> Table:
    grid = table(["Whole network", *(_TITLES[name] for name in _FORMATS)])
    rows = result.indices.set_index("period").to_dict("index")
    for period in ("month", "year_to_date", "rolling_year"):
        cells = (number(rows[period][name], spec) for name, spec in _FORMATS.items())
        grid.add_row(PERIOD_TITLES[period], *cells)
    return grid


def _verdicts_table(result: RunResult) -> Table:
    rule_set = result.compliance["rule_set"].iloc[0]
    headings = [
        rule_set,
        "Regulated",
        "Limit",
        *(PERIOD_TITLES[period] for period in _JUDGED_PERIODS),
    ]
    grid = table(headings, left_aligned=(0, 1))
    feeders = [("feeder", feeder) for feeder in result.feeders_at_risk[:_FEEDERS_SHOWN]]
    for scope, scope_id in [("network", "network"), *feeders]:
        rows = result.compliance
        rows = rows[(rows["scope"] == scope) & (rows["scope_id"] == scope_id)]
        for name, metric in zip((scope_id, ""), _JUDGED_METRICS, strict=True):
            own = rows[rows["metric"] == metric]
            # A feeder with no class is held against either limit, as its value rises.
            limits = "/".join(f"{limit:g}" for limit in sorted(set(own["limit_value"])))
            cells = (_verdict(own[own["period"] == period]) for period in _JUDGED_PERIODS)
            grid.add_row(plain(name), _TITLES[metric], limits, *cells)
    return grid


def _verdict(rows: pd.DataFrame) -> Text:
    if rows.empty:
        return plain("unknown")
    value, limit, verdict = rows[["value", "limit_value", "verdict"]].iloc[0]
    return judged(value, limit, verdict, decimals=2)


def _verdict_lines(result: RunResult) -> Iterator[Text]:
    at_risk = result.feeders_at_risk
    if not at_risk:
        yield plain("No feeder is known to be over or near a limit.")
    elif rest := at_risk[_FEEDERS_SHOWN:]:
        names = ", ".join(rest[:_FEEDERS_SHOWN]) + (", ..." if rest[_FEEDERS_SHOWN:] else "")
        yield plain(f"{len(rest):,} more over, near or heading for a limit: {names}")
    year = result.fines[result.fines["period"] == "year_to_date"].iloc[0]
    line = f"In breach this year: {counted(year['feeders_in_breach'], 'feeder')}"
    line += f", {counted(year['indicators_in_breach'], 'indicator')}"
    if year["indicators_not_judged"]:
        line += f" ({year['indicators_not_judged']:,} not judged)"
    fine = number(year["fine_usd"], ",.0f")
    if pd.notna(year["fine_usd"]):
        fine = f"USD {fine} (SBU {result.basic_wage_usd:g})"
    yield plain(f"{line}.", "bold")
    yield plain(f"Estimated exposure to fines: {fine}.", "bold")
