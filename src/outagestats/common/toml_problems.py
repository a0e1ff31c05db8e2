"""Turns the errors of tomllib and of pydantic, which are in English, into messages."""

import re
from typing import TYPE_CHECKING

from outagestats.language.messages import Message, joined

if TYPE_CHECKING:
    from pydantic_core import ErrorDetails

_POSITION = re.compile(r"(.*) \(at (?:line (\d+), column (\d+)|end of document)\)", re.DOTALL)
# tomllib gives only text. These are its commonest reasons, and the others stay in English.
_SYNTAX_PROBLEMS = {
    "Invalid value": Message("Invalid value"),
    "Invalid statement": Message("Invalid statement"),
    "Cannot overwrite a value": Message("Cannot overwrite a value"),
    "Cannot declare (?P<section>.*) twice": Message("Cannot declare {section} twice"),
    "Expected newline .*": Message("Expected newline or end of document after a statement"),
    "Expected '=' .*": Message("Expected '=' after a key in a key/value pair"),
    "Illegal character (?P<character>.*)": Message("Illegal character {character}"),
}
# By the type of pydantic's error. The arguments are those of its context.
_VALIDATION_PROBLEMS = {
    "missing": Message("Field required"),
    "float_type": Message("Input should be a valid number"),
    "finite_number": Message("Input should be a finite number"),
    "int_type": Message("Input should be a valid integer"),
    "string_type": Message("Input should be a valid string"),
    "bool_type": Message("Input should be a valid boolean"),
    "list_type": Message("Input should be a valid list"),
    "dict_type": Message("Input should be a valid dictionary"),
    "model_type": Message("Input should be a valid dictionary"),
    "greater_than": Message("Input should be greater than {gt:.12g}"),
    "greater_than_equal": Message("Input should be greater than or equal to {ge:.12g}"),
    "less_than": Message("Input should be less than {lt:.12g}"),
    "less_than_equal": Message("Input should be less than or equal to {le:.12g}"),
    "literal_error": Message("Input should be {expected}"),
    "string_too_short": Message("String should have at least 1 character"),
    "string_too_long": Message("String should have at most {max_length} characters"),
    "too_short": Message(
        "It should have at least {min_length} {min_length:item|items}, not {actual_length}"
    ),
    "too_long": Message(
        "It should have at most {max_length} {max_length:item|items}, not {actual_length}"
    ),
}


def syntax_problem(english: str) -> Message | str:
    """Return the message for the text of an error of tomllib's."""
    if not (position := _POSITION.fullmatch(english)):
        return english
    why, line, column = position.groups()
    for pattern, known in _SYNTAX_PROBLEMS.items():
        if match := re.fullmatch(pattern, position[1]):
            why = Message(known.template, **match.groupdict())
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
    known = _VALIDATION_PROBLEMS.get(error["type"])
    return Message(known.template, **context) if known else joined([error["msg"]])
