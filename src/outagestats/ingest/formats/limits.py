"""Sets how large an input may be. docs/reading.md states the same figures."""

from outagestats.common.errors import OutagestatsError
from outagestats.language import Message

MAX_FILE_BYTES = 8 * 2**30
MAX_WORKBOOK_BYTES = 2 * 2**30
MAX_ROWS = 50_000_000
MAX_COLUMNS = 1_000
MAX_CELL_CHARACTERS = 32_767
# Empty cells cost memory, but no space in a workbook or at the end of a short line.
MAX_CELLS = 50_000_000

_SPLIT = Message("Split it into several files, such as one a year.")
_FIND_STRAY = Message("Delete any stray value far from the table; in Excel, Ctrl+End leads to it.")


def check_bytes(
    where: str | Message, size_bytes: int, max_bytes: int, *, is_unpacked: bool = False
) -> None:
    """Refuse a file whose size, packed or unpacked, is over `max_bytes`."""
    if size_bytes > max_bytes:
        sizes = {"size": size_bytes / 2**30, "most": max_bytes / 2**30}
        cause = Message("is {size:,.2f} GiB, over the limit of {most:g} GiB.", **sizes)
        if is_unpacked:
            cause = Message("unpacks to {size:,.2f} GiB, over the limit of {most:g} GiB.", **sizes)
        raise OutagestatsError(where, cause, _SPLIT)


def check_shape(where: str | Message, rows: int, columns: int, max_cells: int = MAX_CELLS) -> None:
    """Refuse a sheet with too many rows, columns or cells."""
    if columns > MAX_COLUMNS:
        raise too_many_columns(where)
    if rows > MAX_ROWS:
        cause = Message("has more rows than the limit of {most:,}.", most=MAX_ROWS)
        raise OutagestatsError(where, cause, _SPLIT)
    if rows * columns > max_cells:
        raise too_many_cells(where)


def too_many_columns(where: str | Message) -> OutagestatsError:
    """Return the refusal of a sheet or a line that is too wide."""
    cause = Message("has more columns than the limit of {most:,}.", most=MAX_COLUMNS)
    remedy = Message("Delete the columns that are not needed. {stray}", stray=_FIND_STRAY)
    return OutagestatsError(where, cause, remedy)


def too_many_cells(where: str | Message, *, may_be_damaged: bool = False) -> OutagestatsError:
    """Return the refusal of a sheet whose rows times columns are over the limit."""
    cause = Message(
        "spans more cells than the limit of {most:,}, counting the empty ones.", most=MAX_CELLS
    )
    if may_be_damaged:
        cause = Message("is damaged, or {cause}", cause=cause)
    remedy = Message("{stray} If the table is that large, save it as CSV.", stray=_FIND_STRAY)
    return OutagestatsError(where, cause, remedy)


def cell_too_long(where: str | Message) -> OutagestatsError:
    """Return the refusal of a cell with too many characters."""
    cause = Message(
        "has a cell longer than the limit of {most:,} characters.", most=MAX_CELL_CHARACTERS
    )
    remedy = Message("Shorten it. If no cell should be that long, export the file again.")
    return OutagestatsError(where, cause, remedy)
