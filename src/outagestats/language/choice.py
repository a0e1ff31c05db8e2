"""Which language is being spoken."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, get_args

from outagestats.common.errors import OutagestatsError

Language = Literal["es", "en"]
LANGUAGES: tuple[Language, ...] = get_args(Language)
VARIABLE = "OUTAGESTATS_LANGUAGE"

_spoken: ContextVar[Language] = ContextVar("language", default="es")


def spoken() -> Language:
    return _spoken.get()


def speak(language: Language | None) -> None:
    """From here to the end of the enclosing `speaking`. None is the default language."""
    _spoken.set(language or _default())


@contextmanager
def speaking(language: Language | None) -> Iterator[None]:
    token = _spoken.set(language or _default())
    try:
        yield
    finally:
        _spoken.reset(token)


def check_language(wanted: str | None, place: str = "language") -> Language | None:
    if wanted is not None and wanted not in LANGUAGES:
        raise OutagestatsError(place, f"'{wanted}' is not a language.", "Give es or en.")
    return wanted


def _default() -> Language:
    return check_language(os.environ.get(VARIABLE, "").strip().lower() or None, VARIABLE) or "es"
