"""Turns the grid's rows, and decisions on proposed names, into edits of the register."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple

from pydantic import BaseModel

from outagestats.ingest.fields import kind_of
from outagestats.ingest.folding import fold
from outagestats.ingest.names import name_key, split_aliases
from outagestats.language.codes import spellings
from outagestats.registering.rows import joined_aliases
from outagestats.settings import DecimalMark
from outagestats.warehouse.reader import Reader
from outagestats.workbench.files.edits import Cells
from outagestats.workbench.files.tables import EditableTable
from outagestats.workbench.files.typed_numbers import read_typed_numbers

# The grid has these even if the file lacks them. The file gains one when it is first filled.
_ALWAYS_SHOWN = (
    "substation",
    "feeder_class",
    "installed_kva",
    "customers",
    "aliases",
    "valid_from",
)
_LOGGED_FACTS = """
    select
        feeder,
        arg_max(substation, month) as substation,
        arg_max(installed_kva, month) as installed_kva,
        arg_max(feeder_class, month) as feeder_class
    from core.feeder_months
    where not is_registered and month in (select month from core.months)
    group by feeder
"""


class GridRow(BaseModel):
    """A row as the grid sends it. `row` is its number in the file; None if it is new.

    `number` is the one that it has, or would have had, once it is saved.
    """

    row: int | None
    cells: list[str]
    number: int | None = None


class Proposal(NamedTuple):
    """A name of the logs that the register lacks, and a row that it may be the feeder of.

    Attributes:
        facts: What the logs say of it. Empty before they have been run.
        row: None if no feeder of the register is like it.
    """

    logged: str
    facts: dict[str, Any]
    row: int | None


def lacking_columns(table: EditableTable) -> list[str]:
    """Return our columns that the grid shows after the file's own."""
    return [column for column in _ALWAYS_SHOWN if column not in table.positions]


def apply_grid(table: EditableTable, rows: Sequence[GridRow], mark: DecimalMark | None) -> None:
    """Note as edits whatever the grid has that differs from the file."""
    own_width, lacking = len(table.headings), lacking_columns(table)
    columns = {at: name for name, at in table.positions.items()} | dict(
        enumerate(lacking, own_width)
    )
    filled = [row for row in rows if any(map(str.strip, row.cells))]
    differences: list[Cells] = []
    for row in filled:
        before = dict(enumerate(table.rows.get(row.row or 0, [])))
        typed = enumerate(map(str.strip, row.cells[: own_width + len(lacking)]))
        differences.append({at: text for at, text in typed if text != before.get(at, "")})

    amounts = [
        (cells, at)
        for cells in differences
        for at in cells
        if kind_of(columns.get(at, "")) in ("number", "count")
    ]
    numbers = read_typed_numbers([str(cells[at]) for cells, at in amounts], mark)
    for (cells, at), number in zip(amounts, numbers, strict=True):
        cells[at] = cells[at] if number is None else number

    for row, cells in zip(filled, differences, strict=True):
        placed = {
            at if at < own_width else table.position_of(columns[at]): cells[at] for at in cells
        }
        if row.row and row.row in table.rows:
            table.change(row.row, placed)
        else:
            table.add(placed)
    table.edits.removed = table.rows.keys() - {row.row for row in filled}
    new_numbers = map(table.edits.added_row, count())
    for row in filled:
        is_kept = row.row and row.row in table.rows
        row.number = table.edits.row_after(row.row or 0) if is_kept else next(new_numbers)


def find_proposals(table: EditableTable, warehouse: Reader | None) -> list[Proposal]:
    """Return the names to decide on: those that `register` proposed, and those that a run did."""
    first_rows = {name_key(table.cell(row, "feeder")): row for row in reversed(table.rows)}
    aliases = (alias for row in table.rows for alias in split_aliases(table.cell(row, "aliases")))
    known = {*first_rows, *map(name_key, aliases)}
    pairs: list[tuple[str, int | None]] = [*_proposed_in_file(table)]
    facts = {}
    if warehouse and table.rows:
        suggested = warehouse.execute("select alias, feeder from audit.suggested_aliases")
        pairs += [
            (alias, first_rows[key]) for alias, f in suggested if (key := name_key(f)) in first_rows
        ]
        facts = {row["feeder"]: row for row in warehouse.records(_LOGGED_FACTS)}
        paired = {logged for logged, _ in pairs}
        pairs += [(logged, None) for logged in facts if logged not in paired]
    waiting = [pair for pair in dict.fromkeys(pairs) if name_key(pair[0]) not in known]
    waiting.sort(key=lambda pair: (pair[1] is None, pair[0]))
    return [Proposal(logged, facts.get(logged, {}), row) for logged, row in waiting]


def confirm_alias(table: EditableTable, logged: str, row: int) -> None:
    """Make a logged name an alias of the feeder on a row."""
    aliases = joined_aliases(table.cell(row, "aliases") or None, logged)
    table.change(row, {table.position_of("aliases"): aliases})
    _withdraw_proposal(table, logged)


def add_own_row(table: EditableTable, logged: str, cells: Cells) -> None:
    """Give a logged name a row of its own."""
    table.add(cells)
    _withdraw_proposal(table, logged)


def _proposed_in_file(table: EditableTable) -> Iterator[tuple[str, int]]:
    if (at := _unread_column(table, "proposed_alias")) is not None:
        for row, cells in table.rows.items():
            yield from ((name, row) for name in split_aliases(cells[at]))


def _withdraw_proposal(table: EditableTable, logged: str) -> None:
    at, remark_at = (_unread_column(table, name) for name in ("proposed_alias", "remark"))
    for row in [row for name, row in _proposed_in_file(table) if name == logged]:
        assert at is not None
        others = [name for name in split_aliases(table.rows[row][at]) if name != logged]
        table.change(row, {at: joined_aliases(None, *others)})
        # A remark that does not speak of that name is the user's own.
        if not others and remark_at is not None and logged in table.rows[row][remark_at]:
            table.change(row, {remark_at: ""})


def _unread_column(table: EditableTable, code: str) -> int | None:
    """Find a column that `register` writes and no run reads, in either language."""
    words = {fold(word) for word, own in spellings("register_heading").items() if own == code}
    return next((at for at, heading in enumerate(table.headings) if fold(heading) in words), None)
