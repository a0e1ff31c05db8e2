"""The lines that say what a run changed: logs loaded, figures restated, files written."""

from collections.abc import Iterator

import pyarrow as pa
from rich.console import RenderableType

from outagestats.cli.terminal import plain, table, verbatim
from outagestats.language import Message, headings, say, term, written
from outagestats.language.stored import translated_column
from outagestats.reporting.csv_text import csv_chunks
from outagestats.reporting.file_names import report_names
from outagestats.reporting.wording import Row, before_and_after, by_importance, name_of, source_of
from outagestats.results import ForgetResult, PublishedResult

_FIGURES_SHOWN = 8
_ROWS_SHOWN = 6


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


def restatement_lines(result: PublishedResult) -> Iterator[RenderableType]:
    """Yield the main figures that the run restated, and the rows that moved them."""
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
    yield from ("", plain(title, "bold yellow"))
    shown = figures.head(_FIGURES_SHOWN)
    grid = table(headings("of", "month", "period", "index", "was", "is"), left_aligned=range(4))
    for row in shown.to_dict("records"):
        titles = term("period", row["period"]), term("metric", row["metric"])
        grid.add_row(plain(name_of(row)), f"{row['month']:%Y-%m}", *titles, *before_and_after(row))
    yield grid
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


def forget_screen(result: ForgetResult) -> Iterator[RenderableType]:
    """Yield the screen of `forget`."""
    rows, assumptions = result.rows, result.assumptions
    sentence = say("Forgot {file}. It stays on record, in audit.loads.", file=result.source_file)
    yield plain(sentence, "bold")
    yield say(
        "Run {run}. The figures now rest on {logs:,} {logs:log|logs}, with {rows:,} accepted "
        "{rows:row|rows}.",
        run=result.run_id,
        logs=rows.files,
        rows=rows.accepted,
    )
    yield from restatement_lines(result)
    forgotten = assumptions[assumptions["code"] == "forgotten_logs"]
    for message in translated_column(forgotten, "message"):
        yield plain(message, "yellow")
    yield from path_lines(result)


def path_lines(result: PublishedResult) -> Iterator[RenderableType]:
    """Yield the paths of the warehouse and the reports, and why the form is not written."""
    yield ""
    yield say("Warehouse: {path}", path=result.warehouse_path)
    aliases = result.aliases_to_add
    if result.reports_dir:
        names = report_names(result.reports_dir.name)
        written_names = (name for name in names if aliases is None or name != names.form)
        yield say("Reports:   {path}", path=result.reports_dir)
        yield " " * len(say("Reports:   {path}", path="")) + ", ".join(written_names)
    if aliases is not None:
        cells = aliases.groupby("feeder", as_index=False).agg(aliases=("alias", "; ".join))
        advice = say(
            "The form is not written. If these are the same feeders, add these aliases to "
            "feeders.csv and run again:"
        )
        yield from ("", plain(advice, "bold yellow"))
        yield verbatim("".join(csv_chunks(pa.Table.from_pandas(cells))).rstrip("\n"))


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
