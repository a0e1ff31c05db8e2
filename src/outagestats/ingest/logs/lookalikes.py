"""Finds the registered feeder that a name in a log may be. It only suggests, and never merges."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd
from rapidfuzz import fuzz

from outagestats.ingest.folding import fold_words
from outagestats.ingest.names import CHARACTERS_COMPARED, unpadded

_MIN_LIKENESS = 80
# A shorter code may be that of the substation.
_MIN_UNIQUE_CODE = 5
_FILLER_WORDS = ("alimentador", "alim", "feeder", "circuito", "el", "la", "los", "las", "de", "del")


def find_lookalikes(names: Iterable[str], registered: Iterable[str]) -> pd.DataFrame:
    """Pair each name with the registered feeders that look most like it, if any does.

    They are the same but for their codes, a typo, or words that one leaves out.
    """
    known = {name: _NameParts.of(name) for name in registered}
    pairs = []
    for name in names:
        own = _NameParts.of(name)
        scores = {other: own.likeness(parts) for other, parts in known.items()}
        best = max(scores.values(), default=0)
        pairs += [(name, other) for other in scores if scores[other] == best >= _MIN_LIKENESS]
    return pd.DataFrame(pairs, columns=["feeder", "registered_feeder"], dtype="str")


class _NameParts(NamedTuple):
    """A feeder's name, split for comparison.

    `0900010T01 (LOMA ALTA 2)` has the code 0900010t01, the words loma and alta, and number 2.
    """

    codes: frozenset[str]
    words: tuple[str, ...]
    numbers: tuple[str, ...]
    letters_and_digits: tuple[str, ...]

    @classmethod
    def of(cls, name: str) -> "_NameParts":
        tokens = fold_words(name[:CHARACTERS_COMPARED]).split()
        codes, words, numbers = set(), [], []
        for token in tokens:
            if token.isalpha():
                if token not in _FILLER_WORDS:
                    words.append(token)
            elif words and re.fullmatch(r"\d\d?", token):
                numbers.append(unpadded(token))
            else:
                codes.add(unpadded(token))
        runs = re.findall(r"\d+|[^\d ]", " ".join(tokens))
        return cls(frozenset(codes), tuple(words), tuple(numbers), tuple(map(unpadded, runs)))

    def likeness(self, other: "_NameParts") -> float:
        """Score how alike two names are, from 0 to 100."""
        if self.letters_and_digits == other.letters_and_digits:
            return 100
        if not (self.words and other.words):
            is_same_code = self.codes <= other.codes or other.codes <= self.codes
            return 95 if self.codes and other.codes and is_same_code else 0
        if self.numbers and other.numbers and self.numbers != other.numbers:
            return 0
        if any(len(code) >= _MIN_UNIQUE_CODE for code in self.codes & other.codes):
            return 99
        one, two = set(self.words), set(other.words)
        is_shortened = (one <= two or two <= one) and len("".join(one & two)) > 2
        spelling = fuzz.ratio("".join(self.words), "".join(other.words))
        return max(spelling, _MIN_LIKENESS * is_shortened) + (self.numbers == other.numbers) / 2
