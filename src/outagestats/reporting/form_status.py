"""Says whether a form is a draft or filed, and how many corrections bear on it."""

from collections.abc import Iterator

from outagestats.language import say
from outagestats.reporting.figures import RUN_MONTH, THIS_MONTH, Figures

# A correction that moves a row to another month bears on both.
_CORRECTIONS = f"""
with months as (
    select correction_row, date_trunc('month', started_at) as month from audit.corrected_rows
    union all
    select correction_row, month
    from audit.corrected_rows
    inner join audit.correction_effects using (row_id)
)
select count(distinct correction_row) filter ({THIS_MONTH}), count(distinct correction_row)
from months
where month between date_trunc('year', {RUN_MONTH}) and {RUN_MONTH}
"""


def status_line(figures: Figures) -> str:
    """Return the line that heads each printed page, and the sheet of notes."""
    if filing := figures.edition.filing:
        return say(
            "Filing {number}, of {filed_at:time}", number=filing.number, filed_at=filing.filed_at
        )
    return say("DRAFT: not for filing")


def status_notes(figures: Figures) -> Iterator[str]:
    """Yield what stands under that line in the notes."""
    warehouse, filing = figures.warehouse, figures.edition.filing
    last_filing = figures.filings[-1]["filing"] if figures.filings else None
    if filing and last_filing:
        yield say("It replaces filing {number}.", number=last_filing)
    elif last_filing:
        yield say(
            "The month's filed form is in the folder filed-{number}. This one has today's figures.",
            number=last_filing,
        )
    elif not filing:
        yield say("`outagestats close` issues the final form.")

    [(in_month, in_year)] = warehouse.execute(_CORRECTIONS)
    if in_year:
        yield say(
            "Corrections to the log: {in_month:,} in this month, and {in_year:,} in the year so "
            "far. {file} gives the reason for each.",
            in_month=in_month,
            in_year=in_year,
            file=figures.names.workbook,
        )
    else:
        yield say("No correction to the log bears on this month.")
