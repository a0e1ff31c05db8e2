"""Brings es.po up to date with the source: `python -m scripts.translations`.

New messages are added with an empty translation, and those that the source has lost are removed.
"""

import ast
import io
import re
import string
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from babel.messages import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po
from jinja2.ext import babel_extract

from outagestats.language.messages import SHIPPED_TEXT

ROOT = Path(__file__).resolve().parents[1]
SPANISH_PATH = ROOT / "src/outagestats/language/es.po"
KEYWORDS = {"say": None, "Message": None, "Progress": None, "pgettext": ((1, "c"), 2)}
SQL_MESSAGE = re.compile(r"\bmessage\(\s*((?:'(?:[^']|'')*'\s*(?:\|\|\s*)?)+)")

# What a Babel extractor yields: the line, the keyword, its arguments, and notes for the translator.
Found = Iterator[tuple[int, str, tuple[str, ...], list[str]]]


def extract_python(file: IO[bytes], *_: object, **__: object) -> Found:
    """Find the templates in Python. Babel's own extractor misses some of the nested calls."""
    calls = (node for node in ast.walk(ast.parse(file.read())) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        if getattr(call.func, "id", None) in KEYWORDS and isinstance(call.args[0], ast.Constant):
            yield call.lineno, "Message", (str(call.args[0].value),), []


def extract_sql(file: IO[bytes], *_: object, **__: object) -> Found:
    """Find the templates given to the macro `message`."""
    for match in SQL_MESSAGE.finditer(re.sub(r"(?m)^\s*--.*", "", file.read().decode())):
        pieces = re.findall(r"'((?:[^']|'')*)'", match[1])
        yield 1, "Message", ("".join(pieces).replace("''", "'"),), []


def extract_terms(file: IO[bytes], *_: object, **__: object) -> Found:
    """Find the words of a terms.toml. The section is their context."""
    for section, words in tomllib.load(file).items():
        yield from ((1, "pgettext", (section, word), []) for word in words.values())


def extract_rule_set(file: IO[bytes], *_: object, **__: object) -> Found:
    """Find the source and the caveat of a shipped rule set."""
    rule_set = tomllib.load(file)
    for key in sorted(rule_set.keys() & {"source", "caveat"}):
        yield 1, "pgettext", (SHIPPED_TEXT, rule_set[key]), []


EXTRACTORS = {
    "src/**/*.py": extract_python,
    "pipelines/*.py": extract_python,
    "reports/*.html": babel_extract,
    "src/**/*.html": babel_extract,
    "sql/**/*.sql": extract_sql,
    "src/**/terms.toml": extract_terms,
    "src/outagestats/reference/rule_sets/*.toml": extract_rule_set,
}


def extract_messages(root: Path = ROOT) -> Catalog:
    """Return every message of the source, with no translations."""
    catalogue = Catalog()
    for pattern, extractor in EXTRACTORS.items():
        for path in sorted(root.glob(pattern)):
            for _, english, _, context in extract_from_file(extractor, path, KEYWORDS):
                if context or _has_words(english):
                    location = (path.relative_to(root).as_posix(), None)
                    catalogue.add(english, locations=[location], context=context)
    return catalogue


def read_spanish() -> Catalog:
    """Return the Spanish catalogue as it is on disk."""
    with SPANISH_PATH.open("rb") as file:
        return read_po(file, abort_invalid=True)


def write_spanish(catalogue: Catalog) -> None:
    """Write the catalogue in the order of the source's files."""
    for entry in catalogue:
        # A PO editor would refuse the formats that we add to Python's.
        entry.flags -= {"python-format", "python-brace-format"}
    text = io.BytesIO()
    write_po(text, catalogue, width=100, include_lineno=False, ignore_obsolete=True)
    # Babel fills a header that has no value, such as the translator's name, with a placeholder.
    placeholder_line = rb'(?m)^".*(ADDRESS|YEAR-MO|LL@li|VERSION).*\n'
    SPANISH_PATH.write_bytes(re.sub(placeholder_line, b"", text.getvalue()))


def _has_words(template: str) -> bool:
    """Tell whether a template has words, outside its braces or as a singular and a plural."""
    parts = string.Formatter().parse(template)
    return any(re.search("[A-Za-z]", text) or "|" in (spec or "") for text, _, spec, _ in parts)


if __name__ == "__main__":
    spanish = read_spanish()
    spanish.update(extract_messages(), no_fuzzy_matching=True, update_creation_date=False)
    write_spanish(spanish)
    for entry in spanish:
        if entry.id and not entry.string:
            print(f"To translate: {entry.id}")
