"""Reads the small tables beside the logs. One bad row refuses the table.

A register with a row left out would give a wrong total, and so wrong indices everywhere.
"""

from collections.abc import Callable, Sequence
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
)
from outagestats.ingest.fields import kind_of
from outagestats.ingest.formats.grid import Grid
from outagestats.ingest.logs.unused_columns import misspelt_headings
from outagestats.ingest.rules import OVERFLOW_RULE, kind_rules, must_be_given, unreadable_flags
from outagestats.ingest.tables.layouts import entry_for, how_to_set, shipped_layout, toml_text
from outagestats.ingest.tables.sheets import read_tables
from outagestats.ingest.tables.table import Table
from outagestats.ingest.values.decisions import POWER_FACTOR, Decision
from outagestats.ingest.values.moments import to_timestamps
from outagestats.ingest.values.reader import read_values
from outagestats.language.legacy import list_faults
from outagestats.settings import LayoutEntry

Normalise = Callable[[pd.DataFrame], pd.DataFrame]
_CORRECT_OR_BLANK = "Correct them and run again. Leave a cell empty where the value is not known."


@dataclass(frozen=True)
class SideTable:
    """A table, read and checked.

    Attributes:
        rows: Every column of the layout, indexed by row number. Empty where there is no file.
        notes: What the reader passed over or had to decide, in words for the user.
        place: Its file, and its sheet if it has one.
        faults: Each bad cell's row, and what is wrong with it.
        warnings: The notes that could change a verdict.
    """

    rows: pd.DataFrame
    notes: list[str]
    place: str = ""
    faults: Sequence[tuple[int, str]] = ()
    warnings: Sequence[str] = ()


def read_side_table(
    folder: Path | None,
    name: str,
    entries: Sequence[LayoutEntry],
    rules: Sequence[Rule] = (),
    normalise: Normalise = lambda rows: rows,
    may_be_blank: Sequence[str] = (),
) -> SideTable:
    """Read `folder/name.*` in the layout `name`, normalise its rows, and apply `rules`."""
    table = inspect_table(
        folder and find_table(folder, name), name, entries, rules, normalise, may_be_blank
    )
    refuse_bad_rows(table.place, table.faults)
    return table


def read_named_table(
    path: Path,
    name: str,
    entries: Sequence[LayoutEntry],
    rules: Sequence[Rule] = (),
    normalise: Normalise = lambda rows: rows,
    may_be_blank: Sequence[str] = (),
    remedy: str = _CORRECT_OR_BLANK,
) -> SideTable:
    """As `read_side_table`, but of a file that the user names, and so must exist."""
    if not path.is_file():
        raise OutagestatsError(path, "is not a file.", "Give a CSV file or a workbook.")
    table = inspect_table(
        path, name, entries, rules, normalise, may_be_blank, find_violations_directly
    )
    refuse_bad_rows(table.place, table.faults, remedy)
    return table


def refuse_bad_rows(
    place: str, faults: Sequence[tuple[int, str]], remedy: str = _CORRECT_OR_BLANK
) -> None:
    if faults:
        raise OutagestatsError(
            place,
            f"has bad rows:{list_faults([f'row {row}: {text}' for row, text in faults])}",
            remedy,
        )


def inspect_table(
    path: Path | None,
    name: str,
    entries: Sequence[LayoutEntry],
    rules: Sequence[Rule] = (),
    normalise: Normalise = lambda rows: rows,
    may_be_blank: Sequence[str] = (),
    validate: Callable[[pd.DataFrame, Sequence[Rule], str], Violations] = find_violations,
) -> SideTable:
    """As `read_side_table`, but of any file or none. Bad rows are left to the caller."""
    layout = shipped_layout(name)
    if path is None:
        return SideTable(pd.DataFrame(columns=list(layout.columns)), [])
    entry = entry_for(path.name, [entry for entry in entries if _is_for(entry, name, path)])
    tables, other_sheets = read_tables(path, path.name, [name], entry)
    table = _only_table(tables)
    [values] = read_values([table], entry)

    typed = values.numbers.assign(**{name: m.settled_day for name, m in values.moments.items()})
    rows = table.texts(layout.columns)
    for column in (column for column in layout.columns if kind_of(column) != "text"):
        numbers = typed.reindex(columns=[column])[column].to_numpy()
        rows[column] = to_timestamps(numbers) if kind_of(column) == "date" else numbers
    rows = normalise(rows.loc[table.data_rows])

    flags = unreadable_flags(table.text, typed, typed.columns) | table.line_flags()
    checked = rows.assign(**flags)
    required = [c[0] for c in layout.required if len(c) == 1 and c[0] not in may_be_blank]
    violations = validate(
        checked,
        [
            OVERFLOW_RULE,
            *(rule for column in typed.columns for rule in kind_rules(column)),
            *(must_be_given(column, "is missing") for column in required),
            *rules,
        ],
        table.grid.place(),
    )
    notes = _notes(table, values.decisions, other_sheets)
    return SideTable(
        rows[list(layout.columns)],
        [f"{path.name}: {note}" for note in notes],
        table.grid.place(),
        _describe(table, violations),
        [f"{path.name}: {note}" for note, is_warning in notes.items() if is_warning],
    )


def _notes(table: Table, made: list[Decision], other_sheets: list[Grid]) -> dict[str, bool]:
    """What was decided or passed over, and whether each could change a verdict."""
    headings, layout = table.headings, table.headings.layout
    notes = {
        f"{d.field} read with {d.subject} '{d.choice}', by {d.grounds}": d.subject == POWER_FACTOR
        for d in made
    }
    if headings.unused:
        lacks_one = not headings.matches.keys() >= set(layout.expected) - set(layout.ignored)
        is_in_doubt = lacks_one or bool(misspelt_headings(headings, list(layout.columns)))
        notes[f"columns not used: {', '.join(headings.unused)}"] = is_in_doubt
    passed_over = table.skipped.index[table.skipped.isin(["total", "note"])].sort_values()
    if len(passed_over):
        labels = (next(filter(None, cells))[:30] for cells in table.grid.rows(passed_over))
        listed = ", ".join(
            f"{row} ({label})" for row, label in zip(passed_over, labels, strict=True)
        )
        notes[f"rows skipped as totals or notes: {listed}"] = False
    if other_sheets:
        notes[f"sheets not used: {', '.join(str(grid.sheet) for grid in other_sheets)}"] = False
    return notes


def _is_for(entry: LayoutEntry, name: str, path: Path) -> bool:
    """A pattern such as `*.csv` is meant for the logs; a side table must be named."""
    return entry.files.lower().startswith((name, path.stem.lower()))


def _only_table(tables: list[Table]) -> Table:
    first = tables[0]
    if len(tables) > 1:
        sheets = ", ".join(f"'{table.grid.sheet}'" for table in tables)
        setting = f"sheets = [{toml_text(first.grid.sheet or '')}]"
        raise OutagestatsError(
            first.grid.file,
            f"has several sheets that could be the {first.headings.layout.title}: {sheets}.",
            f"Keep one of them, or name it. {how_to_set(first.grid.file, [setting])}",
        )
    return first


def _describe(table: Table, violations: Violations) -> list[tuple[int, str]]:
    # Only the first fault of a cell is told: an unreadable number is also a missing one.
    faults: dict[tuple[int, str], str] = {}
    for rule, labels in violations.items():
        cells = table.texts([rule.field])[rule.field][labels]
        for row, found in zip(labels.tolist(), cells, strict=True):
            shown = f" '{found}'" if isinstance(found, str) else ""
            faults.setdefault((row, rule.field), f"{rule.field}{shown} {rule.reason}")
    return [(row, text) for (row, _), text in sorted(faults.items())]
