"""Keeps track of the language in which text is being written."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, get_args

Language = Literal["es", "en"]
LANGUAGES: tuple[Language, ...] = get_args(Language)
DEFAULT_LANGUAGE: Language = "es"

_spoken: ContextVar[Language] = ContextVar("language", default=DEFAULT_LANGUAGE)


def spoken() -> Language:
    """Return the current language."""
    return _spoken.get()


def speak(language: Language) -> None:
    """Change the language, until the enclosing `speaking` block ends."""
    _spoken.set(language)


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    """Use a language inside a `with` block."""
    token = _spoken.set(language)
    try:
        yield
    finally:
        _spoken.reset(token)
