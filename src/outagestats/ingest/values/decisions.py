"""Records how an ambiguous column was read, or refuses it where nothing settles it."""

from dataclasses import dataclass
from typing import Literal

from outagestats.common.errors import OutagestatsError
from outagestats.ingest.tables.suggestions import Choice, OpenQuestionError, how_to_set
from outagestats.ingest.tables.table import Table
from outagestats.language import Message

# The kinds of evidence that can settle a question. terms.toml has their words.
Grounds = Literal[
    "settings",
    "layout",
    "heading",
    "default",
    "numbers",
    "other_rows",
    "other_months",
    "other_columns",
    "other_sheets",
    "dates",
    "stated_durations",
    "elapsed_time",
]
# The subject of a decision that turns kW into kVA.
POWER_FACTOR = "power factor"


@dataclass(frozen=True)
class Decision:
    """How something that a file leaves open was read, and on what grounds."""

    field: str
    subject: str
    choice: str
    code: Grounds

    @property
    def grounds(self) -> Message:
        """The grounds, in words."""
        return Message("{code:@decision_grounds}", code=self.code)


def ambiguous_cell(
    table: Table, column: str, at: int, meanings: str | Message, choice: Choice
) -> OutagestatsError:
    """Return the refusal of a cell with several meanings. `at` counts the table's rows from 0."""
    cause = Message(
        "'{cell}' under '{heading}' could be {meanings}, and the rest of the file does not settle "
        "it.",
        cell=table.text[column].iloc[at],
        heading=table.heading(column),
        meanings=meanings,
    )
    remedy = Message("Say which. {how}", how=how_to_set(table.grid.file, [choice.line]))
    row = int(table.text.index[at])
    return OpenQuestionError(table.grid.place(row), cause, remedy, choice.answers)
