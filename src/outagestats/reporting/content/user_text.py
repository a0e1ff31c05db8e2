"""Fits a user's own names and text into a report."""

from typing import Any

from outagestats.language import harmless, written

LONGEST_NAME = 80
LONGEST_NAME_BESIDE_FIGURES = 36
_LONGEST_TEXT = 600


def short_name(text: Any) -> str:
    """Put a user's name for something on one line, short enough for a table."""
    return one_line(written(text), LONGEST_NAME)


def one_line(text: str, longest: int = _LONGEST_TEXT) -> str:
    """Put text on one line. Cut it short in the middle, as the end often tells names apart."""
    words, half = harmless(" ".join(text.split())), longest // 2
    return words if len(words) <= longest else f"{words[:half]}…{words[1 - half :]}"
