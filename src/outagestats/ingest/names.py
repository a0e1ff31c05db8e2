"""Brings the spellings of a feeder's or a substation's name together.

Only differences that typing and spreadsheets cause are bridged. Similarity never is.
"""

import re
from collections import defaultdict

import pandas as pd
from rapidfuzz import fuzz, process

from outagestats.ingest.folding import fold_letters, fold_words, repair_accents

_MIN_SIMILARITY = 40
CHARACTERS_COMPARED = 100


def name_key(name: str) -> str:
    """Return the form in which names are compared: without case, accents or spaces.

    Ñ is a letter of its own, and `1 11` is not `11 1`.
    """
    letters = fold_letters(re.sub("[ñÑ]", "\0", repair_accents(name)))
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(letters.split()))


def split_aliases(cell: str) -> list[str]:
    """Split a cell into its aliases.

    Commas separate only in a cell with no other separator, so that a name can hold one.
    """
    separator = r"[;|\n]" if re.search(r"[;|\n]", cell) else ","
    return [alias.strip() for alias in re.split(separator, cell) if alias.strip()]


class Names:
    """The names met so far. Those of the register come first, and so set the spelling."""

    def __init__(self) -> None:
        self._by_key: dict[str, str] = {}
        self._aliases: set[str] = set()
        self._registered: dict[str, str] = {}
        self._spellings: dict[str, tuple[str, str]] = {}

    def register(self, texts: pd.Series) -> pd.Series:
        """Enter a register's names, and return the spelling that each will have.

        Codes that a register lists apart stay apart, even if only by their leading zeros.
        """
        for text in texts.dropna().unique():
            self._registered[text] = self._by_key.setdefault(name_key(text), " ".join(text.split()))
        return texts.map(self._registered).astype("str")

    def add_alias(self, alias: str, name: str) -> bool:
        """Make `alias` stand for `name`. Return False if it already stands for another."""
        key = name_key(alias)
        if key not in self._by_key:
            self._by_key[key] = self._registered[alias] = name
            self._aliases.add(key)
        return self._by_key[key] == name

    def resolve(self, texts: pd.Series, row_counts: pd.Series | None = None) -> pd.Series:
        """Return the name that each text stands for, and remember those that are new.

        A new name takes its commonest spelling, with its leading zeros if any row has them.
        `row_counts` says how many rows each text stands for, if more than one.
        """
        codes, distinct = texts.factorize()
        weights = pd.Series(1 if row_counts is None else row_counts, texts.index)
        counts = weights.groupby(codes).sum()
        spellings = sorted(enumerate(distinct.tolist()), key=lambda s: -counts[s[0]])
        keys = {text: name_key(text) for _, text in spellings}
        padded = defaultdict(set)
        for key in (*self._by_key, *keys.values()):
            if re.fullmatch("0[0-9]+", key):
                padded[unpadded(key)].add(key)
        # Of 01 and 001, nothing says which one Excel turned into 1.
        counterparts = {bare: key for bare, (key, *others) in padded.items() if not others}
        counterparts |= {key: bare for bare, key in counterparts.items()}
        for text in sorted(keys, key=lambda text: not keys[text].startswith("0")):
            match = self._match(text, keys[text], counterparts.get(keys[text]))
            self._spellings.setdefault(text, match)
        names = pd.array([self._spellings[text][0] for text in distinct], dtype="str")
        return pd.Series(names.take(codes, allow_fill=True), texts.index)

    def feeder_rows(self) -> pd.DataFrame:
        """Return the rows of core.feeder_names."""
        known = set(self._registered.values())
        choices = {text[:CHARACTERS_COMPARED]: name for text, name in self._registered.items()}
        texts = list(choices)
        folded = list(map(fold_words, texts))

        def nearest(name: str) -> str | None:
            words = fold_words(name[:CHARACTERS_COMPARED])
            best = process.extractOne(
                words, folded, scorer=fuzz.WRatio, score_cutoff=_MIN_SIMILARITY
            )
            return choices[texts[best[2]]] if best else None

        rows = [
            (text, name, how, None if name in known else nearest(name))
            for text, (name, how) in self._spellings.items()
        ]
        columns = ["feeder_text", "feeder", "matched_by", "nearest_feeder"]
        return pd.DataFrame(rows, columns=columns, dtype="str")

    def _match(self, text: str, key: str, counterpart: str | None) -> tuple[str, str]:
        if key not in self._by_key and counterpart in self._by_key:
            return self._by_key[counterpart], "leading zeros"
        name = self._by_key.setdefault(key, " ".join(text.split()))
        return name, "alias" if key in self._aliases else "same" if name == text else "spelling"


def unpadded(code: str) -> str:
    """Return a code without its leading zeros."""
    return code.lstrip("0") or "0"
