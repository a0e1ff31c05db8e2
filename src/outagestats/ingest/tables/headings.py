"""Finds the heading row of a grid, and the layout that it belongs to."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from outagestats.errors import OutagestatsError
from outagestats.ingest.fields import STATED_PREFIX
from outagestats.ingest.folding import fold
from outagestats.ingest.formats.grid import Grid
from outagestats.ingest.tables.layouts import Layout, shipped_layout

ROWS_SEARCHED = 50
# A heading merged over three rows is stored in the top one.
_HEADING_HEIGHT = 3
_GROUP_SEPARATOR = " > "


@dataclass(frozen=True)
class Headings:
    """A layout laid over one row of a grid.

    Attributes:
        texts: The heading of each grid column; "" where it has none.
        matches: The grid columns under which each of our columns was found.
        missing: The layout's requirements that were not met.
    """

    layout: Layout
    row: int
    texts: list[str]
    matches: dict[str, list[int]]
    missing: list[list[str]]

    @property
    def positions(self) -> dict[str, int]:
        return {column: positions[-1] for column, positions in self.matches.items()}

    @property
    def unused(self) -> list[str]:
        used = set(self.positions.values())
        return [text for position, text in enumerate(self.texts) if text and position not in used]


def find_headings(grid: Grid, layouts: Sequence[Layout]) -> Headings:
    """The first layout that fits; if none does, the nearest miss, which has `missing`."""
    rows = grid.text.head(ROWS_SEARCHED).fillna("").to_numpy().tolist()
    indexes = [_index_row(rows, number) for number in range(1, len(rows) + 1)]
    misses = []
    for layout in layouts:
        attempts = [_lay_over(layout, *index) for index in indexes]
        best = max(attempts, key=lambda attempt: (not attempt.missing, len(attempt.matches)))
        if not best.missing:
            _refuse_repeated_headings(grid, best)
            return best
        misses.append(best)
    return max(reversed(misses), key=lambda miss: len(miss.matches))


def unrecognised(grid: Grid, nearest: Headings, kind: str) -> OutagestatsError:
    """The refusal of a grid that no layout fits. `kind` is such as "an interruption log"."""
    layout = nearest.layout
    lacking = "; ".join(
        " or ".join(f"'{layout.columns[column][0]}'" for column in alternatives)
        for alternatives in nearest.missing
    )
    found = ", ".join(f"'{' '.join(text.split())[:40]}'" for text in nearest.texts[:40] if text)
    return OutagestatsError(
        grid.place(),
        f"is not recognised as {kind}. Row {nearest.row} has: {found}. "
        f"The nearest layout ({layout.title}) also needs: {lacking}.",
        "Add or rename those columns, or map them in a [[layouts]] entry (docs/settings.md). "
        "If the file does not belong here, move it out of the folder.",
    )


def _index_row(rows: list[list[str]], number: int) -> tuple[int, list[str], dict[str, list[int]]]:
    """Row `number` taken as headings, with the positions of each folded heading."""
    block = rows[max(0, number - _HEADING_HEIGHT) : number]
    texts = [next(filter(None, reversed(cells)), "") for cells in zip(*block, strict=True)]
    positions: dict[str, list[int]] = {}
    group = ""
    for position, text in enumerate(texts):
        if len(block) > 1:
            group = block[-2][position] or group
        for key in (fold(text), fold(group) + _GROUP_SEPARATOR + fold(text)):
            positions.setdefault(key, []).append(position)
    return number, texts, positions


@cache
def _key(heading: str) -> str:
    return _GROUP_SEPARATOR.join(map(fold, heading.split(_GROUP_SEPARATOR)))


def _lay_over(
    layout: Layout, row: int, texts: list[str], positions: dict[str, list[int]]
) -> Headings:
    matches: dict[str, list[int]] = {}
    claimed: set[int] = set()

    def claim(columns: dict[str, list[str]]) -> None:
        for column, headings in columns.items():
            keys = map(_key, headings)
            found = next((positions[key] for key in keys if key in positions), [])
            if found and column not in matches and claimed.isdisjoint(found):
                matches[column] = found
                claimed.update(found)

    claim(layout.columns)
    missing = [columns for columns in layout.required if matches.keys().isdisjoint(columns)]
    if layout.extends and not missing:
        claim(shipped_layout(layout.extends).columns)
    # Which of several FMIK columns is the total cannot be known, and the log is whole without it.
    usable = {
        column: found
        for column, found in matches.items()
        if len(found) == 1 or not column.startswith(STATED_PREFIX)
    }
    return Headings(layout, row, texts, usable, missing)


def _refuse_repeated_headings(grid: Grid, headings: Headings) -> None:
    for column, found in headings.matches.items():
        if len(found) > 1 and not headings.layout.takes_last_heading:
            raise OutagestatsError(
                grid.place(headings.row),
                f"the heading '{headings.texts[found[0]]}' occurs {len(found)} times, so it is "
                f"not clear which column is {column}.",
                "Rename or delete the ones that are not.",
            )
