"""Translates refusals, reasons and assumptions, which are raised and stored in English.

A warehouse keeps its rejections for years, and scripts read them. So a message is translated only
when it is shown, by finding the English template that it was made from. The head of
reports/translations/messages.toml describes the templates.
"""

import re
import string
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

from outagestats.common.assets import TRANSLATIONS_DIR
from outagestats.common.errors import OutagestatsError
from outagestats.language.choice import speaking, spoken
from outagestats.language.numbers import with_local_marks
from outagestats.language.phrases import fill, term

_PATTERNS = {"number": r"(-?\d(?:[\d,.e+-]*\d)?)", "word": r"(\S+)"}
_SEPARATORS = {"*": ", ", ";": "; "}
_SENTENCE_END = re.compile(r"(?<=[.?]) ")
_MOST_SENTENCES = 20
_LIST_END = re.compile(r"(.*) (and [\d,]+ more)", re.DOTALL)


class _Spanish(NamedTuple):
    text: str
    is_complete: bool = True


@dataclass(frozen=True)
class _Template:
    literals: list[str]
    holes: dict[str, str]
    pattern: str
    spanish: str

    def apply(self, text: str) -> _Spanish | None:
        if not all(literal in text for literal in self.literals):
            return None
        if not (match := re.fullmatch(self.pattern, text, re.DOTALL)):
            return None
        parts = list(map(_translate_hole, match.groups(), self.holes.values()))
        values = {name: part.text for name, part in zip(self.holes, parts, strict=True)}
        return _Spanish(fill(self.spanish, values), all(part.is_complete for part in parts))


def translate(english: str, section: str = "message") -> str:
    """What no template matches stays in English, and users' text always stays as it is."""
    return english if spoken() == "en" else _translate(english, section).text


def has_translation(english: str, section: str = "message") -> bool:
    """For the tests: `translate` itself never fails."""
    with speaking("es"):
        return _translate(english, section).is_complete


def translate_refusal(error: OutagestatsError) -> str:
    place = translate(error.place, "place")
    return f"{place}: {translate(error.cause)}\n{translate(error.remedy)}"


@lru_cache(maxsize=4096)
def _translate(text: str, section: str) -> _Spanish:
    """By lines and sentences first: a hole at a template's end could swallow the next ones."""
    if section != "message":
        return _match(text, section)
    if "\n" in text:
        by_lines = _join("\n", map(_translate_line, text.split("\n")))
        whole = _match(text, section)
        return whole if whole.is_complete and not by_lines.is_complete else by_lines
    for end in list(_SENTENCE_END.finditer(text))[:_MOST_SENTENCES]:
        first = _match(text[: end.start()], section)
        if first.is_complete and (rest := _translate(text[end.end() :], section)).is_complete:
            return _join(" ", [first, rest])
    return _match(text, section)


def _translate_line(line: str) -> _Spanish:
    """An indented line is a fault in a list, or a setting to be pasted."""
    if line.startswith("  "):
        return _join("", [_Spanish("  "), _match(line[2:], "listed")])
    return _translate(line, "message")


def _match(text: str, section: str) -> _Spanish:
    partial = None
    for template in _templates()[section]:
        if found := template.apply(text):
            if found.is_complete:
                return found
            partial = partial or found
    return partial or _Spanish(text, is_complete=False)


def _translate_hole(text: str, kind: str) -> _Spanish:
    if kind == "number":
        return _Spanish(with_local_marks(text))
    if kind in ("", "word"):
        return _Spanish(text)
    if separator := _SEPARATORS.get(kind[-1]):
        return _translate_list(text, kind[:-1], separator)
    return _Spanish(term(kind[1:], text)) if kind.startswith("@") else _translate(text, kind)


def _translate_list(text: str, kind: str, separator: str) -> _Spanish:
    if cut := _LIST_END.fullmatch(text):
        return _join(" ", [_translate_list(cut[1], kind, separator), _match(cut[2], "listed")])
    return _join(separator, (_translate_hole(item, kind) for item in text.split(separator)))


def _join(separator: str, parts: Iterable[_Spanish]) -> _Spanish:
    texts, are_complete = zip(*parts, strict=True)
    return _Spanish(separator.join(texts), all(are_complete))


@cache
def _templates() -> dict[str, list[_Template]]:
    """In each section, the wordiest first."""
    sections = tomllib.loads((TRANSLATIONS_DIR / "messages.toml").read_text(encoding="utf-8"))
    return {
        section: sorted(map(_parse, entries, entries.values()), key=_wordiness, reverse=True)
        for section, entries in sections.items()
    }


def _parse(english: str, spanish: str) -> _Template:
    literals, holes, pattern = [], {}, ""
    for literal, name, kind, _ in string.Formatter().parse(english):
        literals.append(literal)
        pattern += re.escape(literal)
        if name:
            holes[name] = kind or ""
            pattern += _PATTERNS.get(holes[name], "(.*?)")
    return _Template(literals, holes, pattern, spanish)


def _wordiness(template: _Template) -> int:
    return sum(map(len, template.literals))
