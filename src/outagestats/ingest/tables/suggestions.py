"""Writes the lines of settings that a refusal suggests, ready to paste."""

import json
from collections.abc import Sequence
from typing import NamedTuple

from outagestats.common.errors import OutagestatsError
from outagestats.common.workspace import SETTINGS_NAME
from outagestats.language import Message, joined


class OpenQuestionError(OutagestatsError):
    """The refusal of a file that can be read in several ways.

    Attributes:
        answers: Each is the TOML that would settle it in a `[[layouts]]` entry.
    """

    def __init__(
        self, place: str | Message, cause: Message, remedy: Message, answers: Sequence[str]
    ) -> None:
        super().__init__(place, cause, remedy)
        self.answers = answers


class Choice(NamedTuple):
    """A line of settings in which one of the `options` is to stand, the likeliest first."""

    before: str
    options: Sequence[str]
    after: str = ""

    @property
    def answers(self) -> list[str]:
        """The line with each option."""
        return [self.before + option + self.after for option in self.options]

    @property
    def line(self) -> str | Message:
        """The line with the first option, and the others in a comment."""
        return with_alternatives(self.answers[0], self.options[1:])


def toml_text(text: str) -> str:
    """Write a text as a TOML string."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f")


def toml_value(value: object) -> str:
    """Write a text, number, list or table as TOML, on one line."""
    if isinstance(value, dict):
        pairs = (f"{toml_text(key)} = {toml_value(item)}" for key, item in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(toml_value, value))}]"
    return toml_text(value) if isinstance(value, str) else json.dumps(value)


def how_to_set(file: str, lines: Sequence[str | Message]) -> Message:
    """Offer a `[[layouts]]` entry with these lines for one file, ready to paste."""
    return Message(
        "Add this to {settings} (other commands read it with --workspace):{entry}",
        settings=SETTINGS_NAME,
        entry=joined(["", "[[layouts]]", f"files = {toml_text(file)}", *lines], "\n  "),
    )


def with_alternatives(setting: str | Message, others: Sequence[str]) -> str | Message:
    """Add to a line of settings a comment with the other values that it could have."""
    if not others:
        return setting
    return Message("{setting}    # or {others}", setting=setting, others=list(others))


def either(options: Sequence[str]) -> str | Message:
    """Join options as "a or b or c"."""
    first, *others = options
    return Message("{one} or {other}", one=first, other=either(others)) if others else first
