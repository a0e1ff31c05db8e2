"""Loads layouts, which list the headings under which a kind of export holds our columns."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from functools import cache
from pathlib import PurePosixPath
from typing import Any, Literal

from outagestats.common.assets import REFERENCE_DIR
from outagestats.common.errors import OutagestatsError
from outagestats.common.tomlfile import StrictModel, read_toml
from outagestats.common.workspace import SETTINGS_NAME
from outagestats.ingest.fields import DURATION_COLUMNS, END_COLUMNS, START_COLUMNS
from outagestats.ingest.folding import fold_letters
from outagestats.language import Message
from outagestats.settings import DateOrder, LayoutEntry

# The plain layout is last, as its few required headings also occur in the others.
LOG_LAYOUT_NAMES = ("adms", "cal060", "conelec", "plain")
# A column that is joined from several is matched as feeder, feeder+, feeder++.
PART_SEPARATOR = "+"
# Once the settings name one of these columns, the others are not looked for by their own headings.
_OVERRIDDEN: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(DURATION_COLUMNS, DURATION_COLUMNS),
    "start_date": START_COLUMNS[:1],
    "end_date": END_COLUMNS[:1],
}

# What a reader notes of a side table. Suspect columns are unused ones that may be ours, misspelt.
NoteKind = Literal[
    "decision",
    "power_factor",
    "unused_columns",
    "suspect_columns",
    "skipped_rows",
    "unused_sheets",
    "no_unit",
]


class Decoding(StrictModel):
    """A way to fill `column`, where it is blank, from the pattern that a code in `source` fits."""

    column: str
    source: str
    patterns: dict[str, str]


class Layout(StrictModel):
    """One file of reference/layouts/.

    Attributes:
        columns: Each column's headings, best first. `Group > Heading` names a heading by the
            group above it.
        required: The layout fits when one column of each list is found.
        expected: Optional columns. Where one is lacking, any unused heading may be meant for it.
        extends: A layout whose headings also count, for columns that a user has added.
        date_order: Used where the file's own dates do not settle the order.
        takes_last_heading: A heading may occur twice, and the later one is meant.
        merged_until: Columns of merged cells, each with the kind of total that ends a merge.
        totals: The label of each kind of total row: `feeder` or `network`.
        network_kva_cell: The cell above the headings that holds the network's installed kVA.
        zero_padded: Codes of fixed width, whose leading zeros Excel drops.
        keeps_placeholders: Words such as `unknown` are values here, not empty cells.
        is_keyed: A row with every required cell is data, even if one of them says "Total".
        total_labels: But not if its first required cell matches this pattern.
        is_personal: Its cells may be people's names, so no note quotes one.
        note_code: The code that a side table's notes have in audit.assumptions.
        warns_of: The kinds of note that are warnings for this table.
        added_columns: Filled in from `extends`.
        configured, ignored, constants, units: Filled in from the settings. The first two are the
            columns that they give a heading, and those that they say not to read.
    """

    name: str
    columns: dict[str, list[str]]
    required: list[list[str]]
    expected: list[str] = []
    extends: str | None = None
    date_order: DateOrder | None = None
    takes_last_heading: bool = False
    merged_until: dict[str, str] = {}
    totals: dict[str, str] = {}
    network_kva_cell: str | None = None
    zero_padded: dict[str, int] = {}
    decodings: list[Decoding] = []
    keeps_placeholders: bool = False
    is_keyed: bool = False
    total_labels: str | None = None
    is_personal: bool = False
    note_code: str = "side_table"
    warns_of: list[NoteKind] = []
    added_columns: dict[str, list[str]] = {}
    configured: list[str] = []
    ignored: list[str] = []
    constants: dict[str, str | int | float] = {}
    units: dict[str, str] = {}

    @property
    def is_log(self) -> bool:
        """Whether it is a layout of an interruption log, and not of a side table."""
        return self.name in LOG_LAYOUT_NAMES


@cache
def shipped_layout(name: str) -> Layout:
    """Read a layout from reference/layouts/."""
    return read_toml(REFERENCE_DIR / "layouts" / f"{name}.toml", Layout)


def entry_for(file: str, entries: Sequence[LayoutEntry]) -> LayoutEntry:
    """Merge the `[[layouts]]` entries that match a file into one.

    For each key the first wins. But an entry with the file's own name amends the earlier ones, so
    that the one a refusal offers works when it is pasted at the end.
    """
    keys: dict[str, Any] = {}
    for entry in (entry for entry in entries if _is_match(entry.files, file)):
        own = entry.model_dump(exclude_unset=True)
        keys = _amend(keys, own) if entry.files == file else own | keys
    return LayoutEntry.model_construct(**({"files": file} | keys))


def keys_for(file: str, entries: Sequence[LayoutEntry]) -> dict[str, Any]:
    """Return what the entries say of a file, without the keys that are at their defaults."""
    return entry_for(file, entries).model_dump(exclude={"files"}, exclude_defaults=True)


def _amend(keys: dict[str, Any], later: dict[str, Any]) -> dict[str, Any]:
    """Return `keys` with those of a later entry, whose tables add to the earlier ones."""
    # Naming the unit of a column of durations takes the place of what was said of it before.
    durations = [h for name, h in later.get("columns", {}).items() if name in DURATION_COLUMNS]
    amended = keys | later
    for key, table in later.items():
        if isinstance(table, dict):
            earlier = keys.get(key, {}).items()
            replaced = [name for name, h in earlier if name in DURATION_COLUMNS and h in durations]
            amended[key] = {name: value for name, value in earlier if name not in replaced} | table
    return amended


def _is_match(pattern: str, file: str) -> bool:
    """Whether `pattern` fits the file's name, or its path below logs/ or the workspace."""
    names = (file, f"logs/{file}", PurePosixPath(file).name)
    return any(fits_pattern(pattern.removeprefix("./"), name) for name in names)


def fits_pattern(pattern: str, name: str) -> bool:
    """Tell whether a name fits a pattern with wildcards, whatever its case and accents."""
    pattern, name = fold_letters(pattern), fold_letters(name)
    return pattern == name or fnmatchcase(name, pattern)


def candidate_layouts(names: Sequence[str], entry: LayoutEntry) -> list[Layout]:
    """Return the layouts to try in order, each with the entry's headings in place of its own."""
    layouts = [shipped_layout(name) for name in names]
    known = {column for layout in layouts for column in layout.columns}
    named = {*entry.columns, *entry.constants, *entry.units, *entry.fill_down}
    if unknown := sorted(named - known):
        cause = Message(
            "the [[layouts]] entry for '{files}' names an unknown column: {column}.",
            files=entry.files,
            column=unknown[0],
        )
        remedy = Message(
            "Put our column left of the = and the file's heading right of it. Our columns: "
            "{columns}.",
            columns=list(layouts[-1].columns),
        )
        raise OutagestatsError(SETTINGS_NAME, cause, remedy)
    configured = {
        column + PART_SEPARATOR * number: [heading]
        for column, headings in entry.columns.items()
        for number, heading in enumerate([headings] if isinstance(headings, str) else headings)
        if heading
    }
    ignored = set(entry.columns).union(*(_OVERRIDDEN.get(column, ()) for column in configured))
    return [_with_settings(layout, configured, ignored, entry) for layout in layouts]


def _with_settings(
    layout: Layout, configured: dict[str, list[str]], ignored: set[str], entry: LayoutEntry
) -> Layout:
    def own(columns: dict[str, list[str]]) -> dict[str, list[str]]:
        return {name: [] if name in ignored else headings for name, headings in columns.items()}

    required = [names for names in layout.required if entry.constants.keys().isdisjoint(names)]
    changes = {
        "columns": own(layout.columns) | configured,
        "added_columns": own(shipped_layout(layout.extends).columns if layout.extends else {}),
        "required": [*([column] for column in configured), *required],
        "configured": list(configured),
        "ignored": [column for column, heading in entry.columns.items() if not heading],
        "constants": entry.constants,
        "units": entry.units,
        "merged_until": layout.merged_until | dict.fromkeys(entry.fill_down, "other"),
    }
    return layout.model_copy(update=changes)
