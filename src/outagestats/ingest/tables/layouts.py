"""Layouts: the headings under which a kind of export holds our columns."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from functools import cache
from pathlib import PurePosixPath

from outagestats.assets import REFERENCE_DIR
from outagestats.errors import OutagestatsError
from outagestats.settings import DateOrder, LayoutEntry
from outagestats.tomlfile import StrictModel, read_toml
from outagestats.workspace import SETTINGS_NAME

# The plain layout is last, as its few required headings also occur in the others.
LOG_LAYOUT_NAMES = ("adms", "cal060", "conelec", "plain")


class Decoding(StrictModel):
    """Where `column` is blank and the code in `source` matches a pattern, it takes that value."""

    column: str
    source: str
    patterns: dict[str, str]


class Layout(StrictModel):
    """One file of reference/layouts/.

    Attributes:
        columns: Each column's headings, best first. `Group > Heading` names a heading by the
            group above it.
        required: The layout fits when one column of each list is found.
        extends: A layout whose headings also count, for columns that a user has added.
        date_order: Used where the file's own dates do not settle the order.
        takes_last_heading: A heading may occur twice, and the later one is meant.
        merged_until: Columns of merged cells, each with the kind of total that ends a merge.
        totals: The label of each kind of total row: `feeder` or `network`.
        network_kva_cell: The cell above the headings that holds the network's installed kVA.
        zero_padded: Codes of fixed width, whose leading zeros Excel drops.
    """

    name: str
    title: str
    columns: dict[str, list[str]]
    required: list[list[str]]
    extends: str | None = None
    date_order: DateOrder | None = None
    takes_last_heading: bool = False
    merged_until: dict[str, str] = {}
    totals: dict[str, str] = {}
    network_kva_cell: str | None = None
    zero_padded: dict[str, int] = {}
    decodings: list[Decoding] = []


@cache
def shipped_layout(name: str) -> Layout:
    return read_toml(REFERENCE_DIR / "layouts" / f"{name}.toml", Layout)


def entry_for(file: str, entries: Sequence[LayoutEntry]) -> LayoutEntry:
    """The first `[[layouts]]` entry that matches the file's name or path, else an empty one."""
    names = [name.lower() for name in (file, f"logs/{file}", PurePosixPath(file).name)]
    for entry in entries:
        pattern = entry.files.lower()
        if pattern in names or any(fnmatchcase(name, pattern) for name in names):
            return entry
    return LayoutEntry(files=file)


def candidate_layouts(names: Sequence[str], entry: LayoutEntry) -> list[Layout]:
    """The layouts to try in order, each with the entry's headings in place of its own."""
    layouts = [shipped_layout(name) for name in names]
    known = {column for layout in layouts for column in layout.columns}
    if unknown := sorted(set(entry.columns) - known):
        raise OutagestatsError(
            SETTINGS_NAME,
            f"the [[layouts]] entry for '{entry.files}' maps an unknown column: {unknown[0]}.",
            f"Put our column left of the = and the file's heading right of it. Our columns: "
            f"{', '.join(layouts[-1].columns)}.",
        )
    taught = {column: [heading] for column, heading in entry.columns.items()}
    return [
        layout.model_copy(
            update={
                # The taught columns come first, so that they have first claim on a heading.
                "columns": taught | layout.columns | taught,
                "required": [*layout.required, *([column] for column in taught)],
            }
        )
        for layout in layouts
    ]
