"""What a file leaves open: how it was settled, or the refusal where nothing settles it."""

from dataclasses import dataclass

from outagestats.common.errors import OutagestatsError
from outagestats.ingest.tables.layouts import how_to_set
from outagestats.ingest.tables.table import Table

BY_SETTINGS = "the settings"
BY_OTHER_SHEETS = "the workbook's other sheets"
BY_HEADING = "the heading"
BY_DEFAULT = "default"
BY_NUMBERS = "the column's numbers"
# The subject of a decision that turns kW into kVA.
POWER_FACTOR = "power factor"


@dataclass(frozen=True)
class Decision:
    """How something that a file leaves open was read, and on what grounds."""

    field: str
    subject: str
    choice: str
    grounds: str


def ambiguous(table: Table, column: str, at: int, meanings: str, setting: str) -> OutagestatsError:
    """`at` counts the table's rows from 0."""
    return OutagestatsError(
        table.grid.place(int(table.text.index[at])),
        f"'{table.text[column].iloc[at]}' under '{table.heading(column)}' could be {meanings}, "
        "and the rest of the file does not settle it.",
        f"Say which. {how_to_set(table.grid.file, [setting])}",
    )
