"""A study's tables and sentences, in words."""

from collections.abc import Iterator

from outagestats.language import say
from outagestats.reporting.grid import Grid
from outagestats.results import StudyResult
from outagestats.studies.kinds import find_kind


def study_sentences(result: StudyResult) -> list[str]:
    """Return the lines that go under a study's title."""
    return [say("Source: {source}", source=result.source)] if result.source else []


def study_tables(result: StudyResult, *, is_brief: bool) -> Iterator[Grid]:
    """Yield the tables that have rows. Brief ones, for the screen, may show only some rows."""
    display = find_kind(result.kind).display(result.tables, is_brief)
    for name, rows in result.tables.items():
        if len(rows):
            yield from display.grids(name, rows)
