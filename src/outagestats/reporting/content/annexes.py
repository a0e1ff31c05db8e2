"""The annexes' letters and titles. What names a file, a row or a setting belongs in an annex."""

from string import ascii_uppercase

from outagestats.language import say, term, terms
from outagestats.reporting.content.blocks import Heading
from outagestats.reporting.figures import Figures


def annex_letter(figures: Figures, code: str) -> str:
    """Return an annex's letter. They are in the order of the [annex] terms."""
    codes = list(terms("annex"))
    if figures.restatements.empty:
        codes.remove("restatements")
    return ascii_uppercase[codes.index(code)]


def annex_heading(figures: Figures, code: str) -> Heading:
    """Return an annex's heading."""
    letter = annex_letter(figures, code)
    return Heading(say("Annex {letter}. {title}", letter=letter, title=term("annex", code)))
