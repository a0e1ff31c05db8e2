"""The parts of `explain`'s screen for a consumer, an asset or a device."""

from collections.abc import Iterator, Sequence

from outagestats.cli.fitting import Table
from outagestats.cli.tables import frame_table, verdict_text
from outagestats.cli.terminal import Part, plain
from outagestats.language import headings, is_missing, place, say, term, terms, written
from outagestats.reporting.subject_wording import (
    consumer_facts,
    equipment_sentences,
    predicted_sentence,
    why_no_consumer_verdict,
)
from outagestats.reporting.wording import Row, shown_verdict, what_counts
from outagestats.results import Explanation

_ROWS_SHOWN = 500
_MONTH_COLUMNS = {
    "fic": ("fic", ",.0f"),
    "dic_h": ("dic_h", ",.3f"),
    "interruptions_not_attributed": ("not_attributed", ",.0f"),
}


def consumer_lines(result: Explanation) -> Iterator[Part]:
    """Yield a consumer's verdicts, its months, and the rows that reached it or may have."""
    [consumer] = result.subjects.to_dict("records")
    yield from (plain(consumer_facts(consumer)), "", _verdicts_table(result))
    yield what_counts(result.rule_set)
    verdicts = result.verdicts[result.verdicts["period"] == result.period].to_dict("records")
    yield from (plain(text, "yellow") for text in why_no_consumer_verdict(verdicts))
    if sentence := predicted_sentence(consumer):
        yield sentence
    months = result.months.assign(month=result.months["month"].dt.strftime("%Y-%m"))
    columns = {"month": (result.period, ""), **_MONTH_COLUMNS}
    yield from ("", frame_table(months, columns, blank=say("missing")), "")
    if result.interruptions.empty:
        yield say("No row of these months reached this consumer.")
        return
    yield say("Rows that overlap or abut are one interruption, and each hour counts once.")
    rows = result.interruptions.assign(
        evidence=result.interruptions["evidence"].map(terms("evidence"))
    )
    figures = {"fic": ("fic", "d"), "dic_h": ("dic_h", ",.3f"), "evidence": ("evidence", "")}
    yield from _rows_table(rows.to_dict("records"), figures)


def equipment_lines(result: Explanation) -> Iterator[Part]:
    """Yield an asset's or a device's figures and rows, on each feeder that has its id."""
    rows = result.interruptions.assign(kind=result.interruptions["origin"].map(terms("origin")))
    figures = {"fmik": ("fmik", ".6f"), "ttik_h": ("ttik_h", ".6f"), "kind": ("kind", "")}
    for subject in result.subjects.to_dict("records"):
        yield from ("", plain(say("Feeder {feeder}", feeder=subject["feeder"]), "bold"))
        yield from map(plain, equipment_sentences(subject))
        yield from ("", say("Only the regulated rows of the rolling year add to those figures."))
        yield from _rows_table(
            rows[rows["feeder"] == subject["feeder"]].to_dict("records"), figures
        )


def _verdicts_table(result: Explanation) -> Table:
    grid = Table(headings("regulated", "value", "limit", "at_worst"))
    for period in ("year_to_date", "rolling_year"):
        grid.add_caption(plain(term("period", period)))
        rows = result.verdicts[result.verdicts["period"] == period].to_dict("records")
        for row in reversed(rows):
            decimals = 0 if row["metric"] == "fic" else 3
            grid.add_row(
                f"  {term('metric', row['metric'])}",
                verdict_text(row["value"], row["limit_value"], shown_verdict(row), decimals),
                written(row["limit_value"], "g", "—"),
                written(row["value_at_worst"], f",.{decimals}f", "—"),
            )
    return grid


def _rows_table(rows: Sequence[Row], figures: dict[str, tuple[str, str]]) -> Iterator[Part]:
    """Yield the latest rows, each under its file. The last of `figures` is text."""
    titles = headings("start", "hours", *(title for title, _ in figures.values()), "row")
    grid, last_file = Table(titles, left_aligned=(0, len(figures) + 1)), None
    for row in rows[-_ROWS_SHOWN:]:
        if last_file != (last_file := place(row["source_file"], row["source_sheet"])):
            grid.add_caption(plain(last_file.translated(), "bold"))
        hours = (
            say("no end") if is_missing(row["duration_h"]) else written(row["duration_h"], ".3f")
        )
        cells = (written(row[name], spec) for name, (_, spec) in figures.items())
        grid.add_row(written(row["started_at"], "time"), hours, *cells, str(row["source_row"]))
    yield grid
    if len(rows) > _ROWS_SHOWN:
        yield say("These are the last {count} rows. --csv lists all.", count=_ROWS_SHOWN)
