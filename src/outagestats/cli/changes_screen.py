"""The lines that say what a run changed: logs loaded, figures restated, files written."""

from collections.abc import Iterator

import pandas as pd

from outagestats.cli.fitting import Item, Table
from outagestats.cli.next_steps import WARNINGS_IN_STEPS, step_lines
from outagestats.cli.tables import assumption_lines
from outagestats.cli.terminal import Part, always_wrapped, listed_lines, plain
from outagestats.language import Message, headings, say, term, written
from outagestats.language.stored import translated_column
from outagestats.reporting.content.first_warnings import LEFT_OFF
from outagestats.reporting.file_names import report_names
from outagestats.reporting.wording import (
    Row,
    assumption_texts,
    before_and_after,
    by_importance,
    name_of,
    source_of,
)
from outagestats.results import ForgetResult, PublishedResult

_FIGURES_SHOWN = 8
_FIGURES_SHOWN_IN_BRIEF = 2
_ROWS_SHOWN = 6
_ON_PAGE_ONE_IN_OTHER_WORDS = {"year_incomplete", "later_regulation"}


def logs_line(result: PublishedResult) -> str:
    """Count the logs that the run found new, changed, read again or already loaded."""
    loads = result.loads
    in_force = loads[loads["status"] == "in_force"]
    is_new = in_force["run_id"] == result.run_id
    ended_names = loads["source_file"][loads["ended_run_id"].isin([result.run_id])]
    is_changed = is_new & in_force["source_file"].isin(ended_names)
    is_read = in_force["read_run_id"] == result.run_id
    kinds = (
        Message("{count:,} new", count=(is_new & ~is_changed).sum()),
        Message("{count:,} changed", count=is_changed.sum()),
        Message("{count:,} read again", count=(is_read & ~is_new).sum()),
        Message("{count:,} already loaded", count=(~is_read).sum()),
    )
    counts = [kind for kind in kinds if kind.arguments["count"]] or term("value", "none")
    return say("Run {run}. Logs: {kinds}.", run=result.run_id, kinds=counts)


def warning_lines(result: PublishedResult) -> Iterator[Part]:
    """Yield the warnings that could change a verdict, but for those that a step deals with."""
    hidden = {*LEFT_OFF, *WARNINGS_IN_STEPS} - _ON_PAGE_ONE_IN_OTHER_WORDS
    rows = result.assumptions[~result.assumptions["code"].isin(hidden)]
    if warnings := assumption_texts(rows, are_warnings=True):
        yield ""
        yield from listed_lines(say("What could change a verdict"), warnings, "yellow")


def filed_changes_lines(result: PublishedResult, *, is_verbose: bool) -> Iterator[Part]:
    """Yield the main figures that are no longer as they were filed."""
    if result.changes_since_filing.empty:
        return
    figures = by_importance(result.changes_since_filing)
    title = say(
        "Against what was filed: {figures:,} {figures:figure|figures} and {verdicts:,} "
        "{verdicts:verdict|verdicts} changed.",
        figures=len(figures),
        verdicts=(~figures["keeps_verdict"]).sum(),
    )
    most = _FIGURES_SHOWN if is_verbose else _FIGURES_SHOWN_IN_BRIEF
    yield from ("", plain(title, "bold yellow"), _figures_table(figures.head(most)))
    if is_verbose:
        for grounds in dict.fromkeys(translated_column(figures.head(most), "grounds")):
            yield say("Why: {grounds}.", grounds=grounds)


def restatement_lines(result: PublishedResult, *, is_verbose: bool = True) -> Iterator[Part]:
    """Yield the main figures that differ from the last run's, and the rows that moved them."""
    if result.restatements.empty:
        return
    figures = by_importance(result.restatements)
    months = sorted({f"{month:%Y-%m}" for month in figures["month"].agg(["min", "max"])})
    title = say(
        "Restated: {figures:,} {figures:figure|figures} of {months}, with {verdicts:,} "
        "{verdicts:verdict|verdicts}.",
        figures=len(figures),
        months=say(" to ").join(months),
        verdicts=(~figures["keeps_verdict"]).sum(),
    )
    shown = figures.head(_FIGURES_SHOWN if is_verbose else _FIGURES_SHOWN_IN_BRIEF)
    yield from ("", plain(title, "bold yellow"), _figures_table(shown))
    if not is_verbose:
        return
    rows = result.restated_rows.sort_values(["started_at", "change"], ascending=[True, False])
    yield from (plain(_describe_row(row)) for row in rows.head(_ROWS_SHOWN).to_dict("records"))
    for grounds in dict.fromkeys(translated_column(shown[shown["rows_changed"] == 0], "grounds")):
        yield say("Also: {grounds}.", grounds=grounds)
    if len(figures) > _FIGURES_SHOWN or len(rows) > _ROWS_SHOWN:
        yield say(
            "The whole list is in audit.restatements and audit.restated_rows ({rows:,} "
            "{rows:row|rows}), with run_id {run}.",
            rows=len(rows),
            run=result.run_id,
        )


def forget_screen(result: ForgetResult, *, is_verbose: bool = False) -> Iterator[Part]:
    """Yield the screen of `forget`."""
    return always_wrapped(_forget_parts(result, is_verbose))


def _forget_parts(result: ForgetResult, is_verbose: bool) -> Iterator[Part]:
    yield plain(say("Forgot {file}.", file=result.source_file), "bold")
    yield say(
        "The figures now rest on {logs:,} {logs:log|logs}, with {rows:,} accepted {rows:row|rows}.",
        logs=result.rows.files,
        rows=result.rows.accepted,
    )
    yield from step_lines(result, is_verbose=is_verbose)
    yield from filed_changes_lines(result, is_verbose=is_verbose)
    yield from restatement_lines(result, is_verbose=is_verbose)
    if is_verbose:
        yield from (
            "",
            say("Run {run}. The log stays on record, in audit.loads.", run=result.run_id),
        )
        yield from assumption_lines(result.assumptions)
    else:
        yield from warning_lines(result)
    yield ""
    yield from path_lines(result, is_verbose=is_verbose)


def path_lines(result: PublishedResult, *, is_verbose: bool) -> Iterator[Part]:
    """Yield where the reports are; and where the details are, if they are not shown."""
    if is_verbose:
        yield say("Warehouse: {path}", path=result.warehouse_path)
    if result.reports_dir:
        yield say("Reports: {path}", path=result.reports_dir)
    if not is_verbose:
        yield plain(say("--verbose adds the details."), "dim")
    elif result.reports_dir:
        names = report_names(result.reports_dir.name)
        is_held_back = result.aliases_to_add is not None
        written_names = (name for name in names if not (is_held_back and name == names.form))
        yield Item(plain("  "), plain(", ".join(written_names)))


def _figures_table(figures: pd.DataFrame) -> Table:
    grid = Table(headings("month", "period", "index", "was", "is"), left_aligned=range(3))
    last_name = None
    for row in figures.to_dict("records"):
        # A long name would leave its row too little room.
        name = name_of(row)
        if row["scope"] == "consumer":
            name = f"{term('table', 'consumer')} {name}"
        if last_name != (last_name := name):
            grid.add_caption(plain(last_name))
        titles = term("period", row["period"]), term("metric", row["metric"])
        grid.add_row(f"  {row['month']:%Y-%m}", *titles, *before_and_after(row))
    return grid


def _describe_row(row: Row) -> str:
    return say(
        "{change} ({why}): {place}: {feeder}, {start:time}, FMIK {fmik}, TTIK {ttik}{counts}",
        change=term("change", row["change"]),
        why=term("why_changed", row["why_changed"]),
        place=source_of(row),
        feeder=row["feeder"],
        start=row["started_at"],
        fmik=written(row["fmik"], ".4f"),
        ttik=written(row["ttik_h"], ".4f"),
        counts="" if row["is_regulated"] else say(", not regulated"),
    )
