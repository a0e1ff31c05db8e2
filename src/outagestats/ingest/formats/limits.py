"""How large an input may be. docs/reading.md states the same figures."""

from outagestats.common.errors import OutagestatsError

MOST_FILE_BYTES = 8 * 2**30
MOST_WORKBOOK_BYTES = 2 * 2**30
MOST_ROWS = 50_000_000
MOST_COLUMNS = 1_000
MOST_CELL_CHARACTERS = 32_767
# Empty cells cost memory, but no space in a workbook or at the end of a short line.
MOST_CELLS = 50_000_000

_SPLIT = "Split it into several files, such as one a year."
_FIND_STRAY = "Delete any stray value far from the table; in Excel, Ctrl+End leads to it."


def check_bytes(place: str, size_bytes: int, most_bytes: int, what: str = "is") -> None:
    if size_bytes > most_bytes:
        raise OutagestatsError(
            place,
            f"{what} {size_bytes / 2**30:,.2f} GiB, over the limit of {most_bytes / 2**30:g} GiB.",
            _SPLIT,
        )


def check_shape(place: str, rows: int, columns: int, most_cells: int = MOST_CELLS) -> None:
    if columns > MOST_COLUMNS:
        raise too_many_columns(place)
    if rows > MOST_ROWS:
        raise OutagestatsError(place, f"has more rows than the limit of {MOST_ROWS:,}.", _SPLIT)
    if rows * columns > most_cells:
        raise too_many_cells(place)


def too_many_columns(place: str) -> OutagestatsError:
    return OutagestatsError(
        place,
        f"has more columns than the limit of {MOST_COLUMNS:,}.",
        f"Delete the columns that are not needed. {_FIND_STRAY}",
    )


def too_many_cells(place: str) -> OutagestatsError:
    return OutagestatsError(
        place,
        f"spans more cells than the limit of {MOST_CELLS:,}, counting the empty ones.",
        f"{_FIND_STRAY} If the table is that large, save it as CSV.",
    )


def cell_too_long(place: str) -> OutagestatsError:
    return OutagestatsError(
        place,
        f"has a cell longer than the limit of {MOST_CELL_CHARACTERS:,} characters.",
        "Shorten it. If no cell should be that long, export the file again.",
    )
