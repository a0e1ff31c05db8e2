"""Fills the templates. Everything in them is escaped."""

from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import jinja2

from outagestats.common.assets import TEMPLATES_DIR
from outagestats.common.errors import OutagestatsError
from outagestats.common.workspace import SETTINGS_NAME
from outagestats.language import capital, few, harmless, headings, say, spoken, term, terms, written
from outagestats.reporting.page import script_words

WORKBENCH_DIR = Path(__file__).resolve().parent
# The screen on which a refused file is mended, by how the file's name begins.
_MENDED_ON = {
    "feeders": "/register",
    "consumers": "/consumers",
    "corrections": "/review/corrections",
    "rule_sets": "/settings/limits",
    SETTINGS_NAME: "/settings",
}


def render(template: str, **context: Any) -> str:
    """Return a template of templates/, filled in, in the current language."""
    return _environment().get_template(template).render(**context)


def address(path: str, /, **fields: object) -> str:
    """Return an address with these fields. Those that are None or "" are left out."""
    given = {name: value for name, value in fields.items() if value not in (None, "")}
    return f"{path}?{urlencode(given, errors='replace')}".removesuffix("?")


def _feeder_address(feeder: str) -> str:
    """Return the address of a feeder's own screen."""
    return address("/feeder", name=feeder)


def _where_to_mend(error: OutagestatsError) -> str | None:
    name = Path(error.place.partition(", ")[0]).name.lower()
    return next((screen for start, screen in _MENDED_ON.items() if name.startswith(start)), None)


def _shown(value: object) -> object:
    """Keep control characters, which could reorder the text around them, off the page."""
    if value is None:
        return ""
    return harmless(value) if type(value) is str else value


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([WORKBENCH_DIR / "templates", TEMPLATES_DIR]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_shown,
    )
    environment.filters |= {"capital": capital, "written": written}
    environment.globals |= {
        "address": address,
        "few": few,
        "headings": headings,
        "language": spoken,
        "link_to": _feeder_address,
        "say": say,
        "script_words": script_words,
        "term": term,
        "terms": terms,
        "where_to_mend": _where_to_mend,
    }
    return environment
