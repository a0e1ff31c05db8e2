"""Saves how a file is read as a `[[layouts]]` entry, without changing how any other is read."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import tomlkit

from outagestats.common.errors import OutagestatsError
from outagestats.ingest.tables.layouts import fits_pattern, keys_for
from outagestats.language import Message, few, speaking, terms
from outagestats.language.choice import LANGUAGES
from outagestats.settings import LayoutEntry, Settings
from outagestats.workbench.files.toml_editing import EditableToml


def pattern_for(name: str, others: Iterable[str], entries: Sequence[LayoutEntry]) -> str:
    """Suggest a pattern that next month's file will fit too.

    `scada_julio_21.csv` gives `scada_*.csv`. If another log or entry is in the way, it is the name.
    """
    stem, dot, suffix = name.rpartition(".") if "." in name else (name, "", "")
    dated = rf"(?:\d+|(?<![a-z])(?:{'|'.join(_month_words())})(?![a-z]))"
    general = re.sub(rf"(?i){dated}(?:[-_. ]*{dated})*", "*", stem.replace("[", "?"))
    if not re.search(r"[^\W_]", general):
        # `*.csv` would claim every later export.
        general = re.sub(r"\d", "?", stem.replace("[", "?"))
    pattern = general + dot + suffix
    is_claimed = bool(keys_for(name, entries))
    fits_another = any(fits_pattern(pattern, other.rpartition("/")[2]) for other in others)
    return name if is_claimed or fits_another else pattern


def put_entry(
    settings: EditableToml[Settings],
    name: str,
    pattern: str,
    keys: dict[str, Any],
    others: Iterable[str],
) -> None:
    """Add or change the entry for `pattern`, so that the log `name` is read with `keys`."""
    before = settings.validated().layouts
    entries = settings.document.setdefault("layouts", tomlkit.aot())
    same = next((entry for entry in entries if entry.get("files") == pattern), None)
    # In TOML, plain keys must come before tables.
    ordered = dict(sorted(keys.items(), key=lambda item: isinstance(item[1], dict)))
    if same is None:
        entries.append({"files": pattern, **ordered})
    else:
        for key in [key for key in same if key not in ("files", *keys)]:
            del same[key]
        same.update({key: value for key, value in ordered.items() if same.get(key) != value})
    after = settings.validated().layouts
    remedy = Message("Narrow the pattern, or give the file's own name: {name}", name=name)
    if keys_for(name, after) != keys:
        cause = Message("does not fit this file, or an earlier entry of the settings overrules it.")
        raise OutagestatsError(f"'{pattern}'", cause, remedy)
    if changed := [other for other in others if keys_for(other, before) != keys_for(other, after)]:
        cause = Message("would also change how these are read: {files}.", files=few(changed))
        raise OutagestatsError(f"'{pattern}'", cause, remedy)


def _month_words() -> list[str]:
    words: list[str] = []
    for language in LANGUAGES:
        with speaking(language):
            words += [*terms("month").values(), *terms("short_month").values()]
    return sorted(set(map(re.escape, words)), key=len, reverse=True)
