"""Holds the messages that tests meet to keeping their templates, whole.

That each template has its Spanish is checked statically, in test_catalogue.py.
"""

import re

from outagestats.language.choice import speaking
from outagestats.language.messages import Message
from outagestats.language.stored import stored_message

# English that was put into an argument as plain text, where no translation reaches it.
LEFTOVERS = re.compile(r", (row \d|sheet ')|\((added|removed)\)| and [\d,]+ more| is (not|missing)")
STORED_MESSAGES = {
    "assumptions": "message",
    "rejections": "reason",
    "findings": "reason",
    "restatements": "grounds",
    "skipped_rows": "reason",
    "decisions": "grounds",
}


def assert_is_translated(message):
    assert isinstance(message, Message), f"{message!r} has no template"
    with speaking("es"):
        spanish = message.translated()
    assert not LEFTOVERS.search(spanish), f"English is left in {spanish!r}"


def assert_refusal_is_translated(error):
    assert_is_translated(error.message.arguments["remedy"])
    # DuckDB's own complaints stay in its words.
    if not re.search(r"\w Error: ", error.cause):
        assert_is_translated(error.message.arguments["cause"])
        assert_is_translated(error.message)


def translated(result):
    """Check each stored message of a result, and return the result."""
    for table, column in STORED_MESSAGES.items():
        if hasattr(result, table):
            for row in getattr(result, table).drop_duplicates(column).to_dict("records"):
                assert isinstance(row[f"{column}_template"], str), f"no template: {row[column]!r}"
                assert str(stored_message(row, column)) == row[column]
                assert_is_translated(stored_message(row, column))
    return result
