"""Holds every message that any test meets to having a Spanish translation."""

import re

from outagestats.language.choice import speaking
from outagestats.language.messages import has_translation, translate

# What a hole that keeps users' text could swallow unnoticed.
LEFTOVERS = re.compile(r", (row \d|sheet ')|\((added|removed)\)| and [\d,]+ more")
MESSAGES = (
    ("assumptions", "message", "message"),
    ("rejections", "reason", "reason"),
    ("findings", "reason", "reason"),
    ("restatements", "grounds", "restated"),
    ("skipped_rows", "reason", "skipped"),
    *(("decisions", column, column) for column in ("subject", "choice", "grounds")),
)


def assert_is_translated(english, section="message"):
    with speaking("es"):
        spanish = translate(english, section)
    assert has_translation(english, section), f"[{section}] lacks {english!r}: {spanish!r}"
    assert not LEFTOVERS.search(spanish), f"[{section}] leaves English in {spanish!r}"


def assert_refusal_is_translated(error):
    assert_is_translated(error.place, "place")
    assert_is_translated(error.remedy)
    # DuckDB's own complaints stay in its words.
    if not re.search(r"\w Error: ", error.cause):
        assert_is_translated(error.cause)


def translated(result):
    for table, column, section in MESSAGES:
        if hasattr(result, table):
            for english in getattr(result, table)[column].unique():
                assert_is_translated(english, section)
    return result
