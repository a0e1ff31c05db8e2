"""Looks up translations in the gettext catalogue, and the words for our codes."""

import json
import re
import tomllib
from collections import defaultdict
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from outagestats.language.choice import Language, spoken

CATALOGUE_DIR = Path(__file__).resolve().parent
_QUOTED_LINES = r'((?:".*"\s*)+)'
_ENTRY = re.compile(
    rf"^(#,.*fuzzy.*\n(?:#.*\n)*)?(?:msgctxt {_QUOTED_LINES})?"
    rf"msgid {_QUOTED_LINES}msgstr {_QUOTED_LINES}",
    re.MULTILINE,
)


def gettext(english: str, context: str | None = None) -> str:
    """Return a text in the current language. One that the catalogue lacks stays in English."""
    return _translations(spoken()).get((context, english), english)


def terms(section: str) -> Mapping[str, str]:
    """Return the word for each code of a section of the terms.toml files."""
    return _terms(spoken())[section]


def term(section: str, code: str) -> str:
    """Return the word for a code. A user's own, such as an equipment class, stays as it is."""
    return terms(section).get(code, code)


@cache
def _translations(language: Language) -> dict[tuple[str | None, str], str]:
    """Read the PO file itself, so that there is no compiled copy to fall behind it.

    Babel's reader would take ten times as long, which `--help` would feel.
    """
    if language == "en":
        return {}
    text = (CATALOGUE_DIR / f"{language}.po").read_text(encoding="utf-8")
    entries = (map(_unquoted, parts) for fuzzy, *parts in _ENTRY.findall(text) if not fuzzy)
    return {
        (context or None, english): translation
        for context, english, translation in entries
        if english and translation
    }


def _unquoted(lines: str) -> str:
    """Join the quoted lines of a PO string. Babel writes no escape that JSON lacks."""
    return str(json.loads(re.sub(r'"\s*\n\s*"', "", lines.strip()) or '""'))


@cache
def _terms(language: Language) -> dict[str, dict[str, str]]:
    sections: dict[str, dict[str, str]] = defaultdict(dict)
    translations = _translations(language)
    # Each feature keeps its terms in its own folder. Sections of the same name are merged.
    for path in sorted(CATALOGUE_DIR.parent.rglob("terms.toml")):
        for section, words in tomllib.loads(path.read_text(encoding="utf-8")).items():
            sections[section] |= {
                code: translations.get((section, word), word) for code, word in words.items()
            }
    return dict(sections)
