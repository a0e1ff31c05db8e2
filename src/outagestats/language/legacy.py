"""Stand-ins for code that does not use Message yet."""

from collections.abc import Sequence

from outagestats.language.catalogue import terms
from outagestats.language.messages import say

MAX_LISTED_FAULTS = 10


def say_by_key(key: str, /, **values: object) -> str:
    section, _, name = key.partition(".")
    return say(terms(section)[name], **values)


def translate(english: str, section: str = "message") -> str:
    return english


def list_faults(faults: Sequence[str], most: int = MAX_LISTED_FAULTS) -> str:
    lines = [f"\n  {fault}" for fault in faults[:most]]
    if len(faults) > most:
        lines.append(f"\n  and {len(faults) - most:,} more")
    return "".join(lines)


def few(shown: Sequence[str], count: int) -> str:
    return ", ".join(shown) + (f" and {count - len(shown):,} more" if count > len(shown) else "")
