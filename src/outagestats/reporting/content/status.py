"""Whether a month's report is a draft, the filed document, or a working copy of a filed month."""

from datetime import UTC, date

from outagestats.language import is_missing, say, term
from outagestats.reporting.content.annexes import annex_letter
from outagestats.reporting.figures import Figures
from outagestats.reporting.wording import Row


def status_of(figures: Figures) -> dict[str, str]:
    """Return the `code`, the `label` and the `sentence` that head each page."""
    if filing := figures.edition.filing:
        code = "filed"
        sentence = say(
            "Filing no. {number}, of {day:day}.", number=filing.number, day=filing.filed_at
        )
    elif figures.filings and figures.own_restatements.empty:
        code = "working_copy"
        sentence = say(
            "This is not the filed document. No figure has changed since {filing}.",
            filing=_name_of(figures.filings[-1]),
        )
    else:
        code, sentence = "draft", say("Not filed, and not for signing. Its figures may change.")
    return {"code": code, "label": term("status", code), "sentence": sentence}


def replacement_notice(figures: Figures) -> str | None:
    """Say that this report replaces, or differs from, an earlier filing of its month."""
    if not figures.filings:
        return None
    filing = _name_of(figures.filings[-1])
    if figures.own_restatements.empty:
        if not figures.edition.filing:
            return None
        return say("This report replaces {filing}. No figure has changed.", filing=filing)
    letter = annex_letter(figures, "restatements")
    if figures.edition.filing:
        return say(
            "This report replaces {filing}. Annex {letter} lists the differences.",
            filing=filing,
            letter=letter,
        )
    return say(
        "These figures differ from {filing}. Annex {letter} lists the differences.",
        filing=filing,
        letter=letter,
    )


def _name_of(filing: Row) -> str:
    """Name a row of audit.filings. Number 0 is a report from before filings were numbered."""
    if is_missing(filing["filed_at"]):
        return say("the earlier report of this month")
    day = _local_day(filing)
    if filing["filing"] == 0:
        return say("the report issued on {day:day}", day=day)
    return say("filing no. {number}, of {day:day}", number=filing["filing"], day=day)


def _local_day(filing: Row) -> date:
    """Return the day by this computer's clock, which is the one printed on the filed document."""
    day: date = filing["filed_at"].to_pydatetime().replace(tzinfo=UTC).astimezone().date()
    return day
