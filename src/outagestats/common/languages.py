"""Finds which language is wanted, before any setting has been validated."""

import os
import re
from contextlib import suppress
from pathlib import Path

from outagestats.common.encoding import open_text
from outagestats.common.errors import OutagestatsError
from outagestats.language import Message
from outagestats.language.choice import DEFAULT_LANGUAGE, LANGUAGES, Language

LANGUAGE_VARIABLE = "OUTAGESTATS_LANGUAGE"


def check_language(wanted: str | None, place: str = "language") -> Language | None:
    """Return `wanted`, or refuse it if it is not one of our languages."""
    if wanted is not None and wanted not in LANGUAGES:
        cause = Message("'{wanted}' is not a language.", wanted=wanted)
        raise OutagestatsError(place, cause, Message("Give es or en."))
    return wanted


def default_language() -> Language:
    """Return the language for when no setting or option names one."""
    wanted = os.environ.get(LANGUAGE_VARIABLE, "").strip().lower()
    return check_language(wanted or None, LANGUAGE_VARIABLE) or DEFAULT_LANGUAGE


def language_in(settings_path: Path | None) -> Language | None:
    """Return the language that a settings file names, even if the file has mistakes."""
    with suppress(OutagestatsError, OSError):
        if settings_path:
            with open_text(settings_path, str(settings_path)) as stream:
                text = re.sub("#.*", "", stream.read())
            wanted = re.findall(r"\blanguage\W*=\W*(\w+)", text)
            return next((language for language in LANGUAGES if language in wanted), None)
    return None
