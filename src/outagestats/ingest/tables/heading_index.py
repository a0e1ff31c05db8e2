"""Indexes a row of headings by every spelling under which they can be looked up."""

import re
from collections import defaultdict
from functools import lru_cache

from outagestats.ingest.fields import SCALES, TIME_ZONE, UNIT_WORDS
from outagestats.ingest.folding import fold, fold_letters, fold_words, repair_accents

# A heading merged over three rows is stored in the top one.
HEADING_HEIGHT = 3
_GROUP_SEPARATOR = " > "
BARE_TIERS = ("with group, bare", "own, bare")
# From the closest kind of match to the loosest.
TIERS = ("exact", "with group", "own", *BARE_TIERS)

_LONGEST_HEADING = 300
_LINKING_WORDS = {"de", "del", "la", "el", "los", "las", "en", "y", "of", "the", "in", "and"}
_FORMAT_WORD = re.compile(r"[dmayhs]{1,8}|24h?|am|pm|local|si|no|yes|n|0|1|opcional|optional")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_NUMBERING = re.compile(r"^(?:n|nro|num|numero|cant|cantidad|no(?= de )|no(?= of )|number) ")


class HeadingIndex:
    """The headings of one row, with the groups in the rows just above it.

    Attributes:
        texts: The heading of each column; "" where it has none.
        groups: The headings above each column's own, from the top down.
        names: What the settings call each column: with its group or number where that is needed.
    """

    def __init__(self, block: list[list[str]]) -> None:
        paths = _paths([[cell[:_LONGEST_HEADING] for cell in row] for row in block])
        self.texts = [path[-1] if path else "" for path in paths]
        self.groups = [path[:-1] for path in paths]
        self.names = list(self.texts)
        self._positions: dict[tuple[str, str], list[int]] = defaultdict(list)
        for position, path in enumerate(paths):
            if path:
                self._add(position, path)
        for position, path in enumerate(paths):
            if path and len(self.find(path[-1], "exact")) > 1:
                grouped = _GROUP_SEPARATOR.join(path[-2:])
                number = self.find(path[-1], "exact").index(position) + 1
                is_enough = self.find(grouped, "with group") == [position]
                self.names[position] = grouped if is_enough else f"{path[-1]} #{number}"

    def find(self, heading: str, tier: str) -> list[int]:
        """Return the positions of the columns that match `heading` as closely as `tier`."""
        if tier == "exact":
            return self._positions.get((tier, _exact(heading)), [])
        found = (self._positions.get((tier, key), []) for key in _keys(heading))
        return sorted({position for positions in found for position in positions})

    def _add(self, position: int, path: list[str]) -> None:
        own = path[-1]
        self._positions["exact", _exact(own)].append(position)
        number = len(self.find(own, "exact"))
        self._positions["exact", _exact(f"{own} #{number}")].append(position)
        grouped = [" ".join(path[start:]) for start in range(len(path) - 1)]
        spellings = {
            "with group": [*grouped, *([_GROUP_SEPARATOR.join(path[-2:])] if grouped else [])],
            "own": [own],
            "with group, bare": [_bare(text) for text in grouped],
            "own, bare": [_bare(own)],
        }
        for tier, texts in spellings.items():
            for key in {key for text in texts for key in _keys(text)}:
                self._positions[tier, key].append(position)


def is_format_or_unit(text: str) -> bool:
    """Tell whether a text is only a format or a unit, such as `(hh:mm)`, `kVA` or `UTC-5`."""
    rest = TIME_ZONE.sub(" ", fold_letters(text))
    for scale in SCALES:
        rest = scale.sub(" ", rest)
    words = set(fold_words(rest).split()) - _LINKING_WORDS
    return "%" not in text and all(w in UNIT_WORDS or _FORMAT_WORD.fullmatch(w) for w in words)


def _paths(block: list[list[str]]) -> list[list[str]]:
    """Return each column's headings from the top. A group reaches right over the cells below it."""
    paths: list[list[str]] = []
    groups = [""] * len(block)
    for column in zip(*block, strict=True):
        # "Fecha:" above the table labels a title, not a column.
        cells = [*("" if cell.endswith(":") else cell for cell in column[:-1]), column[-1]]
        filled = [level for level, cell in enumerate(cells) if cell]
        if not filled:
            paths.append([])
            continue
        path = [*groups[: filled[0]], *cells[filled[0] : filled[-1] + 1]]
        groups = path[:-1] + [""] * (len(block) - len(path) + 1)
        paths.append(list(dict.fromkeys(filter(None, path))))
    return paths


def _exact(heading: str) -> str:
    return " ".join(fold_letters(heading).split())


@lru_cache(maxsize=65_536)
def _keys(heading: str) -> frozenset[str]:
    """Return a heading's keys, which ignore case, accents, spacing, linking words and order."""
    # "% clientes afectados" is not a count of customers.
    heading = heading.replace("%", " pct ")
    if _GROUP_SEPARATOR in heading:
        return frozenset([_GROUP_SEPARATOR.join(map(fold, heading.split(_GROUP_SEPARATOR)))])
    words = fold_words(heading).split()
    kept = [word for word in words if word not in _LINKING_WORDS]
    return frozenset(filter(None, ("".join(words), "".join(kept), " ".join(sorted(kept)))))


def _bare(heading: str) -> str:
    """Return a heading without a format or unit in brackets, and without "No. of"."""
    folded = fold_letters(re.sub("[º°]", " ", repair_accents(heading)))
    plain = _BRACKETS.sub(lambda part: "" if is_format_or_unit(part[1]) else part[0], folded)
    return _NUMBERING.sub("", fold_words(plain.replace("%", " pct ")))
