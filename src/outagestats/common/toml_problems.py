"""Turns the errors of tomllib and of pydantic, which are in English, into messages."""

import re
from typing import TYPE_CHECKING

from outagestats.language import Message, joined

if TYPE_CHECKING:
    from pydantic_core import ErrorDetails

_POSITION = re.compile(r"(.*) \(at (?:line (\d+), column (\d+)|end of document)\)", re.DOTALL)
_FIXED_REASONS = (
    Message("Invalid value"),
    Message("Invalid statement"),
    Message("Cannot overwrite a value"),
    Message("Expected newline or end of document after a statement"),
    Message("Expected '=' after a key in a key/value pair"),
)


def syntax_problem(english: str) -> Message | str:
    """Return the message for the text of an error of tomllib's."""
    if not (position := _POSITION.fullmatch(english)):
        return english
    why, line, column = position.groups()
    why = _syntax_reason(why)
    if line:
        return Message("{why} (at line {line}, column {column})", why=why, line=line, column=column)
    return Message("{why} (at end of document)", why=why)


def validation_problem(error: "ErrorDetails") -> Message:
    """Return the message for an error of pydantic's. A rare type keeps pydantic's own words."""
    context = error.get("ctx", {})
    if error["type"] == "value_error":
        return joined(context["error"].args)
    if error["type"] == "literal_error" and " or " in context["expected"]:
        some, last = context["expected"].rsplit(" or ", 1)
        return Message("Input should be {some} or {last}", some=some, last=last)
    by_type = {
        "missing": Message("Field required"),
        "float_type": Message("Input should be a valid number"),
        "finite_number": Message("Input should be a finite number"),
        "int_type": Message("Input should be a valid integer"),
        "string_type": Message("Input should be a valid string"),
        "bool_type": Message("Input should be a valid boolean"),
        "list_type": Message("Input should be a valid list"),
        "dict_type": Message("Input should be a valid dictionary"),
        "model_type": Message("Input should be a valid dictionary"),
        "greater_than": Message("Input should be greater than {gt:.12g}", **context),
        "greater_than_equal": Message(
            "Input should be greater than or equal to {ge:.12g}", **context
        ),
        "less_than": Message("Input should be less than {lt:.12g}", **context),
        "less_than_equal": Message("Input should be less than or equal to {le:.12g}", **context),
        "literal_error": Message("Input should be {expected}", **context),
        "string_too_short": Message("String should have at least 1 character"),
        "string_too_long": Message("String should have at most {max_length} characters", **context),
        "too_short": Message(
            "It should have at least {min_length} {min_length:item|items}, not {actual_length}",
            **context,
        ),
        "too_long": Message(
            "It should have at most {max_length} {max_length:item|items}, not {actual_length}",
            **context,
        ),
    }
    return by_type.get(error["type"]) or joined([error["msg"]])


def _syntax_reason(english: str) -> Message | str:
    """Look up tomllib's commonest reasons, which it gives only as text. Others stay in English."""
    if match := re.fullmatch("Cannot declare (.*) twice", english):
        return Message("Cannot declare {section} twice", section=match[1])
    if match := re.fullmatch("Illegal character (.*)", english):
        return Message("Illegal character {character}", character=match[1])
    return next((reason for reason in _FIXED_REASONS if str(reason) == english), english)
