"""Reads the small tables beside the logs. One bad row refuses the table.

A register with a row left out would give a wrong total, and so wrong indices everywhere.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from outagestats.errors import OutagestatsError, list_faults
from outagestats.ingest.expectations import Rule, find_violations
from outagestats.ingest.fields import kind_of
from outagestats.ingest.formats.files import read_grids
from outagestats.ingest.rules import OVERFLOW_RULE, kind_rules, must_be_given, unreadable_flags
from outagestats.ingest.tables.headings import find_headings, unrecognised
from outagestats.ingest.tables.layouts import candidate_layouts, entry_for, shipped_layout
from outagestats.ingest.tables.table import Table, make_table
from outagestats.ingest.values.reader import read_values
from outagestats.ingest.values.times import DAY_US, to_timestamps
from outagestats.settings import LayoutEntry
from outagestats.workspace import find_table


@dataclass(frozen=True)
class SideTable:
    """A validated table.

    Attributes:
        rows: Every column of the layout, indexed by row number. Empty where there is no file.
        notes: What the reader passed over or had to decide, in words for the user.
    """

    rows: pd.DataFrame
    notes: list[str]


def read_side_table(
    folder: Path | None,
    name: str,
    entries: Sequence[LayoutEntry],
    rules: Sequence[Rule] = (),
    normalise: Callable[[pd.DataFrame], pd.DataFrame] = lambda rows: rows,
) -> SideTable:
    """Read `folder/name.*` in the layout `name`, normalise its rows, and apply `rules`."""
    layout = shipped_layout(name)
    path = find_table(folder, name) if folder else None
    if path is None:
        return SideTable(pd.DataFrame(columns=list(layout.columns)), [])
    entry = entry_for(path.name, [entry for entry in entries if _is_for(entry, name)])
    table = _only_table(path, name, entry)
    values = read_values(table, entry)

    typed = list(values.numbers.columns)
    rows = table.texts(layout.columns)
    for column in (column for column in layout.columns if kind_of(column) != "text"):
        numbers = values.numbers.reindex(columns=[column])[column].to_numpy()
        is_date = kind_of(column) == "date"
        rows[column] = to_timestamps(numbers // DAY_US * DAY_US) if is_date else numbers
    rows = normalise(rows.loc[table.data_rows])

    flags = unreadable_flags(table.text, values.numbers, typed)
    checked = rows.assign(**flags, has_overflow=table.has_overflow)
    required = [columns[0] for columns in layout.required if len(columns) == 1]
    _refuse_violations(
        table,
        checked,
        [
            OVERFLOW_RULE,
            *(rule for column in typed for rule in kind_rules(column)),
            *(must_be_given(column, "is missing") for column in required),
            *rules,
        ],
    )
    notes = [f"{path.name}: {d.field} read with {d.subject} '{d.choice}'" for d in values.decisions]
    if table.headings.unused:
        notes.append(f"{path.name}: columns not used: {', '.join(table.headings.unused)}")
    if passed_over := table.skipped.index[table.skipped.isin(["total", "note"])].tolist():
        notes.append(f"{path.name}: rows skipped as totals or notes: {str(passed_over)[1:-1]}")
    return SideTable(rows, notes)


def _is_for(entry: LayoutEntry, name: str) -> bool:
    """A pattern such as `*.csv` is meant for the logs; a side table must be named."""
    return entry.files.lower().startswith(name)


def _only_table(path: Path, name: str, entry: LayoutEntry) -> Table:
    layouts = candidate_layouts([name], entry)
    found = [(grid, find_headings(grid, layouts)) for grid in read_grids(path, path.name)]
    fitting = [(grid, headings) for grid, headings in found if not headings.missing]
    if not fitting:
        raise unrecognised(*found[0], f"the {layouts[0].title}")
    if len(fitting) > 1:
        sheets = ", ".join(f"'{grid.sheet}'" for grid, _ in fitting)
        raise OutagestatsError(
            path.name,
            f"has several sheets that could be the {layouts[0].title}: {sheets}.",
            "Keep one of them in this workbook.",
        )
    return make_table(*fitting[0])


def _refuse_violations(table: Table, rows: pd.DataFrame, rules: Sequence[Rule]) -> None:
    # Only the first fault of a cell is told: an unreadable number is also a missing one.
    faults: dict[tuple[int, str], str] = {}
    for rule, labels in find_violations(rows, rules, table.grid.place()).items():
        for row in labels.tolist():
            found = table.text[rule.field][row] if rule.field in table.text else None
            shown = f" '{found}'" if isinstance(found, str) else ""
            faults.setdefault((row, rule.field), f"row {row}: {rule.field}{shown} {rule.reason}")
    if faults:
        raise OutagestatsError(
            table.grid.place(),
            f"has bad rows:{list_faults([faults[cell] for cell in sorted(faults)])}",
            "Correct them and run again. Leave a cell empty where the value is not known.",
        )
