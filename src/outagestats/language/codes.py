"""Reads back the words that we show: a code may be typed as its term, in either language."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import cache

from outagestats.language.catalogue import terms
from outagestats.language.choice import LANGUAGES, speaking
from outagestats.language.messages import TO_TYPE, Message


@cache
def spellings(section: str) -> Mapping[str, str]:
    """Return the code for each way of writing it: its term in each language, and itself."""
    codes: dict[str, str] = {}
    for language in LANGUAGES:
        with speaking(language):
            codes |= {word: code for code, word in terms(section).items()}
    return codes | {code: code for code in terms(section)}


def code_of(section: str, text: str) -> str | None:
    """Return the code that a user means, whatever the case, accents and spacing; or None."""
    return _codes_by_letters(section).get(_letters(text))


def to_type(section: str, codes: Iterable[str]) -> list[Message]:
    """Name codes as the reader would type them, for a refusal or for the help."""
    template = f"{{code:{TO_TYPE}{section}}}"
    return [Message(template, code=code) for code in codes]


@cache
def _codes_by_letters(section: str) -> dict[str, str]:
    return {_letters(word): code for word, code in spellings(section).items()}


def _letters(text: str) -> str:
    # Decomposed, an accent is a mark of its own, and no letter.
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text).casefold())
