"""The annex of the figures that have changed since they were filed."""

from collections.abc import Iterator

import pandas as pd

from outagestats.language import is_missing, say, term, written
from outagestats.language.stored import stored_message
from outagestats.reporting import wording
from outagestats.reporting.content import cells
from outagestats.reporting.content.annexes import annex_heading, annex_letter
from outagestats.reporting.content.blocks import Block, Cell, Heading, Text, table
from outagestats.reporting.content.user_text import one_line
from outagestats.reporting.figures import Figures

_EARLIER_SHOWN = 15
# One row of a whole feeder can change the figures of all its consumers.
_CONSUMERS_SHOWN = 100


def restatements_sentence(figures: Figures) -> str | None:
    """Say for page one how many figures of earlier months have changed, if any has."""
    earlier = _earlier(figures)
    if earlier.empty:
        return None
    return say(
        "{count:,} {count:figure|figures} filed for earlier months {count:has|have} changed, "
        "{verdicts:,} with another verdict (annex {letter}).",
        count=len(earlier),
        verdicts=(~earlier["keeps_verdict"]).sum(),
        letter=annex_letter(figures, "restatements"),
    )


def restatements(figures: Figures) -> Iterator[Block]:
    """Yield the annex, if there is anything to restate."""
    if figures.restatements.empty:
        return
    yield annex_heading(figures, "restatements")
    # The file that lies beside this report.
    file = "restatements.csv" if figures.edition.filing else "changes_since_filing.csv"
    own = wording.by_importance(figures.own_restatements)
    if len(own):
        yield Heading(say("Differences from this month's last filing"), 2)
        # The old and the new fine are compared where both are missing too.
        is_repriced = own["old_fine_usd"].fillna(-1) != own["new_fine_usd"].fillna(-1)
        shown = own[~own["is_unregulated"] | ~own["keeps_verdict"] | is_repriced]
        is_consumer = shown["scope"] == "consumer"
        listed = shown[~is_consumer | (is_consumer.cumsum() <= _CONSUMERS_SHOWN)]
        if len(shown):
            yield from _figures_and_grounds(listed)
        else:
            yield Text(say("No regulated index, verdict or fine has changed."))
        if len(listed) < len(shown):
            yield Text(wording.only_the_first(len(listed), len(shown), file), "note")
        if count := len(own) - len(shown):
            note = say(
                "{count:,} more {count:figure|figures} that no limit applies to {count:has|have} "
                "changed: see {file}.",
                count=count,
                file=file,
            )
            yield Text(note, "note")
    earlier = _earlier(figures)
    if len(earlier):
        yield Heading(say("Changes to earlier months since they were filed"), 2)
        yield from _figures_and_grounds(earlier[:_EARLIER_SHOWN])
    if len(earlier) > _EARLIER_SHOWN:
        yield Text(wording.only_the_first(_EARLIER_SHOWN, len(earlier), file), "note")


def _earlier(figures: Figures) -> pd.DataFrame:
    rows = figures.restatements
    return wording.by_importance(rows[rows["month"] < figures.month])


def _figures_and_grounds(restated: pd.DataFrame) -> Iterator[Block]:
    """Yield the figures, and then their grounds by number, as many figures share one."""
    numbers: dict[str, int] = {}
    rows = []
    for row in restated.to_dict("records"):
        grounds = one_line(stored_message(row, "grounds").translated())
        rows.append([*_figure_row(row), f"({numbers.setdefault(grounds, len(numbers) + 1)})"])
    titles = ["of", "period", "index", "was", "is", "why"]
    yield table("restatements", titles, "lllrrr", rows, [42, 37, 20, 33, 33, 13])
    yield from (Text(f"({number}) {text}", "note") for text, number in numbers.items())


def _figure_row(row: wording.Row) -> list[Cell | str]:
    name = cells.scope(row).text
    if row["scope"] in ("substation", "consumer"):
        name = f"{term('table', row['scope'])} {name}"
    fines = row["old_fine_usd"], row["new_fine_usd"]
    shows_fines = any(fine > 0 for fine in fines if not is_missing(fine))
    # Without the fines, which go on a line of their own.
    values = wording.before_and_after({**row, "old_fine_usd": 0, "new_fine_usd": 0})
    return [
        name,
        f"{written(row['month'], 'short_month')}, {term('period', row['period']).lower()}",
        term("metric", row["metric"]),
        *(
            Cell(value, notes=[_fine(fine)] * shows_fines)
            for value, fine in zip(values, fines, strict=True)
        ),
    ]


def _fine(fine_usd: float) -> str:
    amount = written(None) if is_missing(fine_usd) else say("USD {fine:,.0f}", fine=fine_usd)
    return say("Fine: {amount}", amount=amount)
