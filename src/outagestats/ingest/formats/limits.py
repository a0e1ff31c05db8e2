"""How large an input may be. docs/reading.md states the same figures."""

from outagestats.common.errors import OutagestatsError
from outagestats.language.messages import Message

MOST_FILE_BYTES = 8 * 2**30
MOST_WORKBOOK_BYTES = 2 * 2**30
MOST_ROWS = 50_000_000
MOST_COLUMNS = 1_000
MOST_CELL_CHARACTERS = 32_767
# Empty cells cost memory, but no space in a workbook or at the end of a short line.
MOST_CELLS = 50_000_000

_SPLIT = Message("Split it into several files, such as one a year.")
_FIND_STRAY = Message("Delete any stray value far from the table; in Excel, Ctrl+End leads to it.")


def check_bytes(
    where: str | Message, size_bytes: int, most_bytes: int, *, is_unpacked: bool = False
) -> None:
    if size_bytes > most_bytes:
        sizes = {"size": size_bytes / 2**30, "most": most_bytes / 2**30}
        cause = Message("is {size:,.2f} GiB, over the limit of {most:g} GiB.", **sizes)
        if is_unpacked:
            cause = Message("unpacks to {size:,.2f} GiB, over the limit of {most:g} GiB.", **sizes)
        raise OutagestatsError(where, cause, _SPLIT)


def check_shape(
    where: str | Message, rows: int, columns: int, most_cells: int = MOST_CELLS
) -> None:
    if columns > MOST_COLUMNS:
        raise too_many_columns(where)
    if rows > MOST_ROWS:
        raise OutagestatsError(
            where, Message("has more rows than the limit of {most:,}.", most=MOST_ROWS), _SPLIT
        )
    if rows * columns > most_cells:
        raise too_many_cells(where)


def too_many_columns(where: str | Message) -> OutagestatsError:
    return OutagestatsError(
        where,
        Message("has more columns than the limit of {most:,}.", most=MOST_COLUMNS),
        Message("Delete the columns that are not needed. {stray}", stray=_FIND_STRAY),
    )


def too_many_cells(where: str | Message, *, may_be_damaged: bool = False) -> OutagestatsError:
    """Return the refusal of a sheet whose rows times columns are over the limit."""
    cause = Message(
        "spans more cells than the limit of {most:,}, counting the empty ones.", most=MOST_CELLS
    )
    return OutagestatsError(
        where,
        Message("is damaged, or {cause}", cause=cause) if may_be_damaged else cause,
        Message("{stray} If the table is that large, save it as CSV.", stray=_FIND_STRAY),
    )


def cell_too_long(where: str | Message) -> OutagestatsError:
    return OutagestatsError(
        where,
        Message(
            "has a cell longer than the limit of {most:,} characters.", most=MOST_CELL_CHARACTERS
        ),
        Message("Shorten it. If no cell should be that long, export the file again."),
    )
