"""What --verbose adds to a run's screen: its rows, indices, predictions and assumptions."""

from collections.abc import Iterator

import pandas as pd
from rich.text import Text

from outagestats.cli.changes_screen import logs_line, restatement_lines
from outagestats.cli.fitting import Table
from outagestats.cli.intake_screen import intake_lines, problem_lines, unmatched_lines
from outagestats.cli.outlook_screen import forecast_lines, model_lines
from outagestats.cli.tables import assumption_lines, judged_text
from outagestats.cli.terminal import Part, plain
from outagestats.common.categories import JUDGED_METRICS
from outagestats.language import headings, say, term, written
from outagestats.reporting.exports import UNMATCHED_TEXT_NAME
from outagestats.reporting.figures import INDEX_FORMATS, JUDGED_PERIODS
from outagestats.reporting.wording import limits_of, name_of
from outagestats.results import RunResult

_FEEDERS_SHOWN = 10
_PROBLEMS_SHOWN = 5
_UNMATCHED_SHOWN = 5
_FORMATS = {"months_observed": "d", "interruptions": ",d", **INDEX_FORMATS}


def detail_lines(result: RunResult) -> Iterator[Part]:
    """Yield the details, from the logs that were read to what was assumed."""
    yield from ("", logs_line(result))
    yield from intake_lines(result)
    rejections, differences, _ = problem_lines(result, _PROBLEMS_SHOWN)
    for label, lines in ((say("Rejected: "), rejections), (say("Differs: "), differences)):
        yield from (Text.assemble((label, "bold"), line) for line in lines)
    if count := len(result.corrections):
        applied = (result.corrections["status"] == "applied").sum()
        yield say("Corrections applied: {applied:,} of {count:,}.", applied=applied, count=count)
    yield from ("", _indices_table(result), "", _verdicts_table(result))
    yield from restatement_lines(result)
    yield from forecast_lines(result.forecast)
    yield from model_lines(result)
    yield ""
    yield from assumption_lines(result.assumptions)
    yield from unmatched_lines(result, _UNMATCHED_SHOWN)
    if result.reports_dir and len(result.unmatched_text) > _UNMATCHED_SHOWN:
        yield say("All of it is in {file}", file=result.reports_dir / UNMATCHED_TEXT_NAME)
    yield ""


def _indices_table(result: RunResult) -> Table:
    """Make the network's indices, with a row for each, as a column for each would be too wide."""
    periods = ("month", "year_to_date", "rolling_year")
    grid = Table(headings("network", *periods))
    rows = result.indices.set_index("period").to_dict("index")
    titles = headings("months", "interruptions", *INDEX_FORMATS)
    for title, (name, spec) in zip(titles, _FORMATS.items(), strict=True):
        grid.add_row(title, *(written(rows[period][name], spec) for period in periods))
    return grid


def _verdicts_table(result: RunResult) -> Table:
    rule_set = result.compliance["rule_set"].iloc[0]
    grid = Table([rule_set, *headings("limit", *JUDGED_PERIODS)])
    feeders = [("feeder", feeder) for feeder in result.feeders_at_risk[:_FEEDERS_SHOWN]]
    for scope, scope_id in [("network", "network"), *feeders]:
        rows = result.compliance
        rows = rows[(rows["scope"] == scope) & (rows["scope_id"] == scope_id)]
        grid.add_caption(plain(name_of({"scope": scope, "scope_id": scope_id})))
        for metric in JUDGED_METRICS:
            own = rows[rows["metric"] == metric]
            cells = (_verdict(own[own["period"] == period]) for period in JUDGED_PERIODS)
            grid.add_row(f"  {term('metric', metric)}", limits_of(own["limit_value"]), *cells)
    return grid


def _verdict(rows: pd.DataFrame) -> Text:
    return plain(written(None)) if rows.empty else judged_text(rows.to_dict("records")[0], 2)
