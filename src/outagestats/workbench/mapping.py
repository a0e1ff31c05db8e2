"""Works out which of a file's columns can be ours, and turns the user's picks into settings."""

import tomllib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from outagestats.common.errors import OutagestatsError
from outagestats.ingest.fields import DURATION_COLUMNS, END_COLUMNS, PLACE_COLUMNS, START_COLUMNS
from outagestats.ingest.folding import fold
from outagestats.ingest.formats.files import read_grids
from outagestats.ingest.formats.grid import Grid
from outagestats.ingest.tables.guesses import Evidence, Guess, guess_columns
from outagestats.ingest.tables.headings import Headings, find_headings, match_layout
from outagestats.ingest.tables.layouts import (
    LOG_LAYOUT_NAMES,
    candidate_layouts,
    keys_for,
    shipped_layout,
)
from outagestats.ingest.tables.unrecognised import is_summary_form, likeliest_headings
from outagestats.language import Message
from outagestats.settings import LayoutEntry
from outagestats.workbench.files.uploads import Upload

Keys = dict[str, Any]
Picks = dict[str, str | list[str]]

# The columns that have a list each, in the groups of the screen. "duration" stands for its units.
ROLES = {
    "which": ("feeder", "interruption_id"),
    "start": START_COLUMNS,
    "end": (*END_COLUMNS, "duration"),
    "size": ("kva_out", "installed_kva", "customers_out", "customers_served"),
    "why": ("origin", "cause", "force_majeure", "status"),
    "where": PLACE_COLUMNS,
    "more": ("substation", "feeder_class", "cause_detail", "description", "equipment_class"),
}
_ROWS_SHOWN = 6


@dataclass(frozen=True)
class Survey:
    """What a file's headings and first rows tell, before any setting names a column.

    Attributes:
        names: Each column that has a heading, as the settings would call it.
        rows: The first cells under them.
        found: The heading that each of our columns is read from, if nobody picks another.
        guesses: For the others, the headings that may be meant, the likeliest first.
        sure_guesses: Those of them with no rival.
    """

    names: list[str]
    rows: list[list[str]]
    found: dict[str, str]
    guesses: dict[str, list[str]]
    sure_guesses: dict[str, str]
    is_recognised: bool
    is_summary: bool

    def example(self, name: str) -> str:
        """Return the first filled cell under a heading."""
        at = self.names.index(name)
        return next((row[at] for row in self.rows if row[at]), "")


def survey_of(upload: Upload, keys: Keys) -> Survey:
    """Look at an upload's headings. Refuse a file that is no table."""
    return _survey(upload.path, upload.name, keys.get("encoding"), keys.get("delimiter"))


@lru_cache(maxsize=32)
def _survey(path: Path, name: str, encoding: str | None, delimiter: str | None) -> Survey:
    entry = LayoutEntry.model_construct(files=name, encoding=encoding, delimiter=delimiter)
    layouts = candidate_layouts(LOG_LAYOUT_NAMES, entry)
    sheets = [(grid, find_headings(grid, layouts)) for grid in read_grids(path, name, entry)]
    fitting = [sheet for sheet in sheets if not sheet[1].missing]
    grid, headings = fitting[0] if fitting else likeliest_headings(sheets)
    guesses: dict[str, Guess] = {}
    if not fitting:
        headings = match_layout(layouts[-1], headings.row, headings.index)
        guesses = guess_columns(Evidence(grid, headings), headings)
    names = [" ".join(name.split()) for name in headings.index.names]
    return Survey(
        names=list(filter(None, names)),
        rows=_first_rows(grid, headings),
        found={column: names[at] for column, at in headings.positions.items()},
        guesses={column: [names[at] for at in own.candidates] for column, own in guesses.items()},
        sure_guesses={c: names[own.candidates[0]] for c, own in guesses.items() if own.is_sure},
        is_recognised=bool(fitting),
        is_summary=not fitting and any(is_summary_form(grid) for grid, _ in sheets),
    )


def _first_rows(grid: Grid, headings: Headings) -> list[list[str]]:
    filled = grid.text.index[grid.is_filled]
    rows = grid.rows(filled[filled > headings.row][:_ROWS_SHOWN])
    names = headings.index.names
    return [[cell for cell, name in zip(row, names, strict=True) if name] for row in rows]


def first_keys(upload: Upload, entries: Sequence[LayoutEntry]) -> Keys | None:
    """Return the keys to offer for an unknown export; None if the settings' own will do.

    They are those of an earlier export with the same headings, or else our guesses.
    """
    own = keys_for(upload.name, entries)
    survey = survey_of(upload, own)
    if survey.is_summary or (_has_its_headings(survey, own) and not lacking(survey, own)):
        return None
    for entry in reversed(entries):
        keys = keys_for(entry.files, [entry])
        if _has_its_headings(survey, keys) and not lacking(survey, keys):
            return keys
    kept = {key: value for key, value in own.items() if key not in ("columns", "units")}
    return with_picks(survey, kept, survey.found | survey.sure_guesses)


def _has_its_headings(survey: Survey, keys: Keys) -> bool:
    named = (
        heading
        for pick in keys.get("columns", {}).values()
        for heading in ([pick] if isinstance(pick, str) else pick)
    )
    return {fold(heading) for heading in named} <= {"", *map(fold, survey.names)}


def picks_of(survey: Survey, keys: Keys) -> Picks:
    """Return the heading, or the joined headings, that each of our columns is read from."""
    named: Picks = keys.get("columns", {})
    layout = candidate_layouts(["plain"], LayoutEntry.model_construct(columns=named))[0]
    taken = [pick for pick in named.values() if isinstance(pick, str)]
    # A heading that the settings give to one column is not found for another.
    found = {
        column: heading
        for column, heading in survey.found.items()
        if layout.columns.get(column, True) and heading not in taken
    }
    return {column: pick for column, pick in {**found, **named}.items() if pick}


def with_picks(survey: Survey, keys: Keys, picks: Mapping[str, str | list[str]]) -> Keys:
    """Return `keys` with the fewest `columns` that give these picks."""
    before = picks_of(survey, keys)
    columns: Picks = {
        column: picks.get(column, "")
        for column in {**picks, **survey.found}
        if picks.get(column, "") != survey.found.get(column, "")
    }
    # Naming one column of a group, or its heading, would stop the others from being found.
    for group in (START_COLUMNS, END_COLUMNS, DURATION_COLUMNS):
        if not columns.keys().isdisjoint(group):
            columns |= {column: picks[column] for column in group if picks.get(column)}
    columns |= {column: pick for column, pick in picks.items() if pick and pick in columns.values()}
    units = {c: unit for c, unit in keys.get("units", {}).items() if before.get(c) == picks.get(c)}
    return {
        key: value
        for key, value in (keys | {"columns": columns, "units": units}).items()
        if value != {}
    }


def lacking(survey: Survey, keys: Keys) -> list[str]:
    """Return the first column of each requirement of a log that no pick meets."""
    if survey.is_recognised and not keys.get("columns"):
        return []
    given = {*picks_of(survey, keys), *keys.get("constants", {})}
    return [group[0] for group in shipped_layout("plain").required if given.isdisjoint(group)]


def with_answer(name: str, keys: Keys, answer: str) -> Keys:
    """Return `keys` with one of the answers of an OpenQuestionError."""
    with suppress(ValueError):
        entries = [{"files": name, **keys}, {**tomllib.loads(answer), "files": name}]
        return keys_for(name, list(map(LayoutEntry.model_validate, entries)))
    raise OutagestatsError(name, Message("has no such reading."), Message("Load the page again."))
