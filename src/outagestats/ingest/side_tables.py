"""Reads the small tables beside the logs. One bad row refuses the table.

A register with a row left out would give a wrong total, and so wrong indices everywhere.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.common.workspace import find_table
from outagestats.ingest.expectations import (
    Rule,
    Violations,
    find_violations,
    find_violations_directly,
    find_violations_once,
)
from outagestats.ingest.fields import kind_of
from outagestats.ingest.formats.grid import Grid
from outagestats.ingest.rules import (
    OVERFLOW_RULE,
    about_field,
    kind_rules,
    must_be_given,
    unreadable_flags,
)
from outagestats.ingest.tables.headings import misspelt_headings
from outagestats.ingest.tables.layouts import NoteKind, entry_for, shipped_layout
from outagestats.ingest.tables.sheets import read_tables
from outagestats.ingest.tables.suggestions import how_to_set, toml_text
from outagestats.ingest.tables.table import Table
from outagestats.ingest.values.decisions import POWER_FACTOR, Decision
from outagestats.ingest.values.moments import to_timestamps
from outagestats.ingest.values.reader import read_values
from outagestats.ingest.values.units import stated_unit
from outagestats.language import Assumption, Message, joined, listed, place
from outagestats.settings import LayoutEntry

Normalise = Callable[[pd.DataFrame], pd.DataFrame]
Validate = Callable[[pd.DataFrame, Sequence[Rule], Message], Violations]
_CORRECT_OR_BLANK = Message(
    "Correct them and run again. Leave a cell empty where the value is not known."
)


@dataclass(frozen=True)
class SideTable:
    """A table, read and checked.

    Attributes:
        rows: Every column of the layout, indexed by row number. Empty where there is no file.
        notes: What the reader passed over or had to decide, in words for the user.
        place: Its file, and its sheet if it has one; only the table's name where there is no file.
        problems: Each bad cell's row, and what is wrong with it.
        file: Its file's name, if there is one.
    """

    rows: pd.DataFrame
    notes: list[Assumption]
    place: Message
    problems: Sequence[tuple[int, Message]] = ()
    file: str | None = None


def read_side_table(
    folder: Path | None,
    name: str,
    entries: Sequence[LayoutEntry],
    rules: Sequence[Rule] = (),
    normalise: Normalise = lambda rows: rows,
    may_be_blank: Sequence[str] = (),
    validate: Validate = find_violations_once,
) -> SideTable:
    """Read `folder/name.*` in the layout `name`, normalise its rows, and apply `rules`."""
    path = folder and find_table(folder, name)
    table = inspect_table(path, name, entries, rules, normalise, may_be_blank, validate)
    refuse_bad_rows(table.place, table.problems)
    return table


def read_named_table(
    path: Path,
    name: str,
    entries: Sequence[LayoutEntry],
    rules: Sequence[Rule] = (),
    normalise: Normalise = lambda rows: rows,
    may_be_blank: Sequence[str] = (),
    remedy: Message = _CORRECT_OR_BLANK,
) -> SideTable:
    """Read and validate a file that the user names, and that therefore must exist."""
    if not path.is_file():
        cause = Message("is not a file.")
        raise OutagestatsError(path, cause, Message("Give a CSV file or a workbook."))
    table = inspect_table(
        path, name, entries, rules, normalise, may_be_blank, find_violations_directly
    )
    refuse_bad_rows(table.place, table.problems, remedy)
    return table


def refuse_bad_rows(
    where: str | Message,
    problems: Sequence[tuple[int, Message]],
    remedy: Message = _CORRECT_OR_BLANK,
) -> None:
    """Refuse a table if it has any problem, listing each with its row."""
    if problems:
        lines = [Message("row {row}: {problem}", row=row, problem=text) for row, text in problems]
        raise OutagestatsError(where, Message("has bad rows:{rows}", rows=listed(lines)), remedy)


def inspect_table(
    path: Path | None,
    name: str,
    entries: Sequence[LayoutEntry],
    rules: Sequence[Rule] = (),
    normalise: Normalise = lambda rows: rows,
    may_be_blank: Sequence[str] = (),
    validate: Validate = find_violations,
) -> SideTable:
    """Read and validate a file, if there is one, but leave its bad rows to the caller."""
    layout = shipped_layout(name)
    if path is None:
        return SideTable(pd.DataFrame(columns=list(layout.columns)), [], place(name))
    table, entry, other_sheets = open_side_table(path, name, entries)
    [values] = read_values([table], entry)

    typed = values.numbers.assign(**{name: m.settled_day for name, m in values.moments.items()})
    rows = table.texts(layout.columns)
    for column in (column for column in layout.columns if kind_of(column) != "text"):
        numbers = typed.reindex(columns=[column])[column].to_numpy()
        rows[column] = to_timestamps(numbers) if kind_of(column) == "date" else numbers
    rows = normalise(rows.loc[table.data_rows])

    flags = unreadable_flags(table.text, typed, typed.columns) | table.line_flags()
    required = [c[0] for c in layout.required if len(c) == 1 and c[0] not in may_be_blank]
    given = [must_be_given(column, Message("is missing")) for column in required]
    readable = [rule for column in typed.columns for rule in kind_rules(column)]
    suite = [OVERFLOW_RULE, *readable, *given, *rules]
    violations = validate(rows.assign(**flags), suite, table.grid.place())
    notes = notes_on(table, values.decisions, other_sheets)
    problems = _describe(table, violations)
    return SideTable(
        rows[list(layout.columns)], notes, table.grid.place(), problems, table.grid.file
    )


def open_side_table(
    path: Path, name: str, entries: Sequence[LayoutEntry]
) -> tuple[Table, LayoutEntry, list[Grid]]:
    """Return a file's one table in the layout `name`, its settings, and its other sheets."""
    entry = entry_for(path.name, [entry for entry in entries if _is_for(entry, name, path)])
    tables, other_sheets = read_tables(path, path.name, [name], entry)
    return _only_table(tables), entry, other_sheets


def notes_on(table: Table, decisions: list[Decision], other_sheets: list[Grid]) -> list[Assumption]:
    """Return what was decided in reading a table, and what was not read."""
    layout = table.headings.layout
    return [
        Assumption(layout.note_code, kind in layout.warns_of, joined([table.grid.file, note], ": "))
        for kind, note in _notes(table, decisions, other_sheets)
    ]


def _notes(
    table: Table, decisions: list[Decision], other_sheets: list[Grid]
) -> Iterator[tuple[NoteKind, Message]]:
    headings, layout = table.headings, table.headings.layout
    for decision in dict.fromkeys(decisions):
        note = Message(
            "{field} read with {subject:@decision_subject} '{choice:@decision_choice}', by "
            "{grounds}",
            field=decision.field,
            subject=decision.subject,
            choice=decision.choice,
            grounds=decision.grounds,
        )
        yield "power_factor" if decision.subject == POWER_FACTOR else "decision", note
    if headings.unused:
        lacks_one = not headings.matches.keys() >= set(layout.expected) - set(layout.ignored)
        is_suspect = lacks_one or misspelt_headings(headings, list(layout.columns))
        note = Message("columns not used: {columns}", columns=headings.unused)
        yield "suspect_columns" if is_suspect else "unused_columns", note
    if "no_unit" in layout.warns_of and _has_bare_lengths(table):
        note = Message(
            "'{heading}' states no unit, and is read as km. If it is in metres, head it "
            "'{heading} (m)'",
            heading=table.heading("length_km"),
        )
        yield "no_unit", note
    skipped = table.skipped.index[table.skipped.isin(["total", "note"])].sort_values()
    if len(skipped):
        labels = (next(filter(None, cells))[:30] for cells in table.grid.rows(skipped))
        rows = [f"{row} ({label})" for row, label in zip(skipped, labels, strict=True)]
        shown = skipped.tolist() if layout.is_personal else rows
        yield "skipped_rows", Message("rows skipped as totals or notes: {rows}", rows=shown)
    if other_sheets:
        sheets = [grid.sheet for grid in other_sheets]
        yield "unused_sheets", Message("sheets not used: {sheets}", sheets=sheets)


def _has_bare_lengths(table: Table) -> bool:
    """Tell whether a column of lengths has no unit in its heading, its settings or its cells."""
    cells = table.texts(["length_km"])["length_km"].dropna()
    return not stated_unit(table, "length_km") and bool(cells.str.contains(r"\d$").any())


def _is_for(entry: LayoutEntry, name: str, path: Path) -> bool:
    """Tell whether an entry names this table. A pattern such as `*.csv` is meant for the logs."""
    return entry.files.lower().startswith((name, path.stem.lower()))


def _only_table(tables: list[Table]) -> Table:
    first, *others = tables
    if not others:
        return first
    cause = Message(
        "has several sheets that could be the {layout:@layout}: {sheets}.",
        layout=first.headings.layout.name,
        sheets=[f"'{table.grid.sheet}'" for table in tables],
    )
    how = how_to_set(first.grid.file, [f"sheets = [{toml_text(first.grid.sheet or '')}]"])
    remedy = Message("Keep one of them, or name it. {how}", how=how)
    raise OutagestatsError(first.grid.file, cause, remedy)


def _describe(table: Table, violations: Violations) -> list[tuple[int, Message]]:
    """Give the first problem of each bad cell: an unreadable number is also a missing one."""
    problems: dict[tuple[int, str], Message] = {}
    for rule, labels in violations.items():
        cells = table.texts([rule.field])[rule.field][labels].fillna("")
        for row, found in zip(labels.tolist(), cells, strict=True):
            problems.setdefault((row, rule.field), about_field(rule.field, rule.reason, found))
    return [(row, problems[row, field]) for row, field in sorted(problems)]
