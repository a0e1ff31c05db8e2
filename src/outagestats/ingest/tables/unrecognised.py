"""Refuses a table that fits no layout, and suggests the settings that would read it."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

from outagestats.common.errors import OutagestatsError
from outagestats.common.workspace import SETTINGS_NAME
from outagestats.ingest.formats.grid import Grid
from outagestats.ingest.tables.guesses import Evidence, Guess, guess_columns
from outagestats.ingest.tables.heading_index import HEADING_HEIGHT
from outagestats.ingest.tables.headings import (
    Headings,
    find_headings,
    index_row,
    match_layout,
    searched_rows,
)
from outagestats.ingest.tables.layouts import (
    LOG_LAYOUT_NAMES,
    PART_SEPARATOR,
    candidate_layouts,
    shipped_layout,
)
from outagestats.ingest.tables.suggestions import (
    either,
    how_to_set,
    toml_text,
    toml_value,
    with_alternatives,
)
from outagestats.language import Message, few, joined
from outagestats.settings import LayoutEntry

_HEADINGS_SHOWN = 60


def unrecognised(misses: Sequence[tuple[Grid, Headings]], entry: LayoutEntry) -> OutagestatsError:
    """Return the refusal of a file. `misses` has the nearest layout for each of its sheets."""
    grid, nearest = likeliest_headings(misses)
    layout, row = nearest.layout, nearest.row
    if layout.is_log and (refusal := _summary_form_refusal([grid for grid, _ in misses])):
        return refusal
    shown = [f"'{' '.join(text.split())[:60]}'" for text in nearest.texts if text]
    some = few(shown, _HEADINGS_SHOWN)
    found = Message("Headings found on row {row}: {headings}.", row=row, headings=some)

    if absent := [c[0] for c in nearest.missing if len(c) == 1 and c[0] in layout.configured]:
        lacking = {c: f"'{layout.columns[c][0]}' ({c.rstrip(PART_SEPARATOR)})" for c in absent}
        cause = Message(
            "lacks headings that the [[layouts]] entry for '{files}' names: {headings}.\n{found}",
            files=entry.files,
            headings=list(lacking.values()),
            found=found,
        )
        remedy = Message(
            "Correct the entry in {settings}, or narrow its `files` pattern.",
            settings=SETTINGS_NAME,
        )
        return OutagestatsError(grid.place(), cause, remedy)
    if layout.is_log:
        return _log_refusal(grid, nearest, entry, found)
    matches = {column: Guess([at], is_sure=True) for column, at in nearest.positions.items()}
    cause = Message(
        "is not recognised as the {layout:@layout}.\n{found}\nIt also needs: {needs}.",
        layout=layout.name,
        found=found,
        needs=_needs(nearest),
    )
    how = how_to_set(grid.file, _entry_lines(entry, nearest, matches))
    remedy = Message("Add or rename those columns, or name them in the settings. {how}", how=how)
    return OutagestatsError(grid.place(), cause, remedy)


def likeliest_headings(misses: Sequence[tuple[Grid, Headings]]) -> tuple[Grid, Headings]:
    """Return the sheet that comes nearest to a layout, and the row that seems to head it."""
    grid, nearest = max(misses, key=lambda miss: (len(miss[1].matches), miss[0].text.size))
    row = _last_heading_row(grid, nearest.row if len(nearest.matches) > 1 else _wordiest_row(grid))
    return grid, match_layout(nearest.layout, row, index_row(grid, row))


def is_summary_form(grid: Grid) -> bool:
    """Tell whether a sheet is a monthly summary, with one row of indices for each feeder."""
    return not find_headings(grid, [shipped_layout("summary_form")]).missing


def _summary_form_refusal(grids: Sequence[Grid]) -> OutagestatsError | None:
    for grid in grids:
        if is_summary_form(grid):
            cause = Message(
                "is a monthly summary, such as the regulator's form CAL-060: it has one row of "
                "indices per feeder, and is not a log of interruptions."
            )
            remedy = Message(
                "Move it out of the folder, and give the log that it was computed from: the ADMS "
                'report, or the CAL-060 "ampliado", with one row per interruption.'
            )
            return OutagestatsError(grid.place(), cause, remedy)
    return None


def _log_refusal(
    grid: Grid, nearest: Headings, entry: LayoutEntry, found: Message
) -> OutagestatsError:
    own = match_layout(candidate_layouts(LOG_LAYOUT_NAMES, entry)[-1], nearest.row, nearest.index)
    evidence = Evidence(grid, own)
    guesses = guess_columns(evidence, own)
    starts, ends = shipped_layout("plain").required[1:3]
    has_start, has_end = bool(guesses.keys() & starts), bool(guesses.keys() & ends)
    # A register's only dates are those from which its rows hold.
    is_register = "valid_from" in find_headings(grid, [shipped_layout("feeders")]).matches
    if not has_start or (is_register and not has_end):
        cause = Message(
            "is not an interruption log: no column holds the dates of interruptions.\n{found}",
            found=found,
        )
        return OutagestatsError(grid.place(), cause, _where_it_belongs(grid))
    texts = [at for at, content in evidence.contents.items() if content == "text" and own.texts[at]]
    guessed = {guess.candidates[0] for guess in guesses.values()}
    spare = next((own.index.names[at] for at in texts if at not in guessed), None)
    cause = Message(
        "is not recognised as an interruption log.\n{found}\nThe nearest layout "
        "({layout:@layout}) also needs: {needs}.",
        found=found,
        layout=nearest.layout.name,
        needs=_needs(nearest),
    )
    remedy = Message(
        "If it is no log, move it out of the folder. If it is one, the entry below is a guess: "
        "check each line, and complete any that starts with #.\n{how}",
        how=how_to_set(grid.file, _entry_lines(entry, own, guesses, spare)),
    )
    return OutagestatsError(grid.place(), cause, remedy)


def _where_it_belongs(grid: Grid) -> Message:
    for name in ("equipment", "feeders"):
        headings = find_headings(grid, [shipped_layout(name)])
        if not headings.missing and len(headings.matches) > 1:
            file = name + PurePosixPath(grid.file).suffix
            return Message(
                "If it is the {layout:@layout}, put it beside logs/, named {file}.",
                layout=name,
                file=file,
            )
    return Message(
        "If the file does not belong here, move it out of the folder. If it is a log, name its "
        "columns in a [[layouts]] entry (docs/settings.md)."
    )


def _wordiest_row(grid: Grid) -> int:
    labels = searched_rows(grid)
    words = [len({cell for cell in row if re.match(r"[^\W\d]", cell)}) for row in grid.rows(labels)]
    return int(labels[words.index(max(words))])


def _last_heading_row(grid: Grid, row: int) -> int:
    """Go down from a row of groups to the headings proper, which fill the gaps between them."""
    above, *below = grid.rows(grid.text.index[row - 1 : row + HEADING_HEIGHT - 1])
    for cells in below:
        fills_a_gap = any(cell and not top for top, cell in zip(above, cells, strict=True))
        if not fills_a_gap or any(re.match(r"\d", cell) for cell in cells):
            break
        row, above = row + 1, cells
    return row


def _needs(nearest: Headings) -> Message:
    def heading(column: str) -> str:
        return f"'{next(iter(nearest.layout.columns[column]), column)}'"

    return joined((either([*map(heading, columns[:2])]) for columns in nearest.missing), "; ")


def _entry_lines(
    entry: LayoutEntry, headings: Headings, guesses: dict[str, Guess], spare: str | None = None
) -> list[str | Message]:
    """Return the lines of the user's entry, with our guesses. An unsure guess is a comment.

    `spare` is the heading of an unclaimed column of text, which may be the feeder.
    """

    def quoted(heading: str) -> str:
        return toml_text(" ".join(heading.split()))

    own = entry.model_dump(exclude={"files", "columns"}, exclude_defaults=True)
    lines: list[str | Message] = [f"{key} = {toml_value(value)}" for key, value in own.items()]
    lines.append("[layouts.columns]")
    for column in headings.layout.columns:
        if column in entry.columns:
            lines.append(f"{column} = {toml_value(entry.columns[column])}")
        elif column in guesses and not column.endswith(PART_SEPARATOR):
            first, *others = (quoted(headings.index.names[at]) for at in guesses[column].candidates)
            setting = f"{'' if guesses[column].is_sure else '# '}{column} = {first}"
            lines.append(with_alternatives(setting, others))
    for first, *others in headings.layout.required:
        if guesses.keys().isdisjoint([first, *others]):
            line: str | Message = Message('# {column} = "its heading"', column=first)
            if spare and first == "feeder":
                line = f"# {first} = {quoted(spare)}"
            lines.append(with_alternatives(line, others[-1:]))
    return lines
