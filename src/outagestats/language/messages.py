"""Text that keeps its English template and its arguments, so that it can be translated later.

A template is a Python format string. Numbers get the marks of the language, and these formats
are added:

    {count:row|rows}   the singular or the plural, as `count` needs
    {origin:@origin}   the word for a code, from that section of terms.toml
    {origin:?origin}   the same as a user types it: in English, that is the code itself
    {caveat:shipped}   text from a data file: translated if it is ours, and not if it is a user's
    {day:month}        a date, in a format from the [date] section of terms.toml
    {cause:first_line} a nested message, without the list that may follow it
    {names:; }         a list, with that separator; by default a comma

An argument that is a Message is translated too. Any other text, such as a user's, stays as it is,
and None is left out.
"""

import string
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, Self

from outagestats.language.catalogue import gettext, term
from outagestats.language.choice import speaking, spoken
from outagestats.language.values import format_value

MAX_LISTED = 10
# Both the format and the gettext context, so that a user's text matches no other message.
SHIPPED_TEXT = "shipped"
TO_TYPE = "?"


class Message:
    """A sentence or a phrase. `str` gives its English, and `translated` the current language."""

    def __init__(self, template: str, /, **arguments: object) -> None:
        self.template = template
        self.arguments = arguments

    def translated(self) -> str:
        """Return the text in the current language."""
        # A translator's slip between the braces must not stop a month's run.
        with suppress(LookupError, ValueError):
            return _Formatter().vformat(gettext(self.template), (), self.arguments)
        return _Formatter().vformat(self.template, (), self.arguments)

    def __str__(self) -> str:
        with speaking("en"):
            return self.translated()

    def __format__(self, spec: str) -> str:
        raise TypeError(f"An f-string would lose the template of {self!r}: nest the messages.")

    def __repr__(self) -> str:
        return f"Message({self.template!r}, **{self.arguments!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(repr(self))


class Assumption(NamedTuple):
    """Something that was assumed or could not be done. A warning may make a figure mislead."""

    code: str
    is_warning: bool
    message: Message


class Progress(str):
    """What an `on_progress` callback is given: English text, which also has its `message`.

    `is_step` marks the start of a step of a run, which deserves a line in a log file.
    """

    message: Message
    is_step: bool

    def __new__(cls, template: str, /, *, is_step: bool = False, **arguments: object) -> Self:
        """Make the message, and the English text of it."""
        message = Message(template, **arguments)
        progress = super().__new__(cls, str(message))
        progress.message, progress.is_step = message, is_step
        return progress

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str(self.message),)


OnProgress = Callable[[Progress], None]


def say(template: str, /, **arguments: object) -> str:
    """Return a message in the current language at once, for a screen or a report."""
    return Message(template, **arguments).translated()


def joined(parts: Iterable[object], separator: str = " ") -> Message:
    """Join messages and plain text into one message. A part that is None is left out.

    The separator becomes the list's format, so an empty one means a comma.
    """
    template = f"{{parts:{separator}}}"
    return Message(template, parts=list(parts))


def few(items: Sequence[object], most: int = 3, count: int | None = None) -> Message:
    """Name the first items, as in "a, b, c and 4 more". Give `count` if `items` are not all."""
    shown = list(items[:most])
    others = (len(items) if count is None else count) - len(shown)
    if others > 0:
        return Message("{items} and {count:,} more", items=shown, count=others)
    return joined(shown, ", ")


def listed(lines: Sequence[object], most: int = MAX_LISTED) -> Message:
    """Put each item on a new, indented line. A long list is cut short."""
    more = Message("and {count:,} more", count=len(lines) - most) if lines[most:] else None
    return joined(["", *lines[:most], more], "\n  ")


def place(file: object, sheet: object = None, row: int | None = None) -> Message:
    """Name a file, with its sheet and its row where they are known."""
    in_sheet = Message("sheet '{sheet}'", sheet=sheet) if isinstance(sheet, str) else None
    return joined([file, in_sheet, Message("row {row}", row=row) if row else None], ", ")


class _Formatter(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if value is None:
            return ""
        if isinstance(value, Message):
            text = value.translated()
            return text.partition("\n")[0] if format_spec == "first_line" else text
        if isinstance(value, list | tuple):
            separator = format_spec or ", "
            return separator.join(self.format_field(item, "") for item in value if item is not None)
        if format_spec == SHIPPED_TEXT:
            return gettext(value, SHIPPED_TEXT)
        if format_spec.startswith("@"):
            return term(format_spec[1:], value)
        if format_spec.startswith(TO_TYPE):
            return str(value) if spoken() == "en" else term(format_spec[1:], value).lower()
        if "|" in format_spec:
            singular, plural = format_spec.split("|")
            return singular if value == 1 else plural
        return format_value(value, format_spec)
