"""Guesses which of a log's columns are ours. A guess is only ever shown, never used."""

import re
from collections.abc import Mapping
from functools import cache

from outagestats.assets import REFERENCE_DIR
from outagestats.ingest.fields import DURATION_COLUMNS, END_COLUMNS, START_COLUMNS
from outagestats.ingest.folding import fold_words
from outagestats.ingest.formats.grid import Grid
from outagestats.ingest.tables.contents import Content, content_of
from outagestats.ingest.tables.headings import Headings
from outagestats.tomlfile import StrictModel, read_toml

_CAMEL_JOINT = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_MOMENT_CONTENTS: tuple[Content, ...] = ("timestamp", "date", "time")


class _Clue(StrictModel):
    """`words` are patterns that must all begin some word of the heading, and `never` none."""

    column: str
    contents: list[Content]
    words: list[str]
    never: str | None = None

    def fits(self, words: str, content: Content | None) -> bool:
        def begins_a_word(pattern: str) -> bool:
            return bool(re.search(rf"\b(?:{pattern})", words))

        is_barred = self.never is not None and begins_a_word(self.never)
        return content in self.contents and all(map(begins_a_word, self.words)) and not is_barred


class _Clues(StrictModel):
    clues: list[_Clue]


@cache
def _clues() -> list[_Clue]:
    return read_toml(REFERENCE_DIR / "heading_clues.toml", _Clues).clues


def column_contents(grid: Grid, heading_row: int) -> dict[int, Content | None]:
    body = grid.text.loc[heading_row + 1 :].head(5_000)
    return {at: content_of(body[at]) for at in range(len(body.columns))}


def guess_columns(
    grid: Grid, headings: Headings, contents: Mapping[int, Content | None]
) -> dict[str, int]:
    """The grid column for each of ours, with those that the layout already found."""
    guesses = {column: found[0] for column, found in headings.matches.items() if len(found) == 1}

    def free() -> list[int]:
        return [at for at, text in enumerate(headings.texts) if text and at not in guesses.values()]

    for clue in _clues():
        if clue.column in DURATION_COLUMNS and not guesses.keys().isdisjoint(DURATION_COLUMNS):
            continue
        for at in free():
            words = fold_words(_CAMEL_JOINT.sub(" ", headings.index.names[at]))
            if clue.column not in guesses and clue.fits(words, contents[at]):
                guesses[clue.column] = at

    # With no telling word, the start comes before the end. A constant date is the export's own.
    body = grid.text.loc[headings.row + 1 :].head(5_000)
    unnamed = [at for at in free() if len(body) < 20 or body[at].nunique() > 1]
    for columns in (START_COLUMNS, END_COLUMNS):
        for column, content in zip(columns, _MOMENT_CONTENTS, strict=True):
            has_whole = any(contents[guesses[c]] == "timestamp" for c in columns if c in guesses)
            fitting = [at for at in unnamed if contents[at] == content and at in free()]
            if fitting and column not in guesses and not has_whole:
                guesses[column] = fitting[0]
    return guesses
