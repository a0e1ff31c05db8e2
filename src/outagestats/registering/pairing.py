"""Pairs the feeders of the logs with those of a list. Only an equal name makes a pair for sure."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Set
from typing import Literal, NamedTuple

from outagestats.ingest.logs.lookalikes import find_lookalikes
from outagestats.ingest.names import name_key, split_aliases

Match = Literal["known", "equal", "proposed", "none"]

_CODE = r"[^\W_]*\d[^\W_]*"
# The number in "12 de Noviembre" or "2 Ríos" is part of the name.
_LEADING_CODES = re.compile(rf"(?:(?![1-9]\d? +[^\W\d_]|0\d +de ){_CODE}[\W_]+)*", re.IGNORECASE)
# And so is that in "Pia 1" or "Pia (1)". At the end, only a long code in brackets is surely one.
_TRAILING_CODE = re.compile(rf"\s*[(\[](?=\w{{3}}){_CODE}[)\]]$")


class Pair(NamedTuple):
    """A feeder of the logs, and a listed one that it is or may be.

    `match` is "known" if a run joins them as they are, "equal" if their names differ only in
    their codes, "proposed" if someone must decide, and "none" if `listed` is None.
    """

    logged: str
    listed: str | None
    match: Match


class _Name(NamedTuple):
    """`01_13_Simón Bolívar` has the words simonbolivar and the codes 01 13."""

    words: str
    codes: str

    @classmethod
    def of(cls, name: str) -> "_Name":
        leading = _LEADING_CODES.match(name)
        assert leading
        rest = name[leading.end() :]
        bare = _TRAILING_CODE.sub("", rest)
        words, codes = (
            name_key(re.sub(r"[\W_]+", " ", text))
            for text in (bare, leading[0] + rest[len(bare) :])
        )
        return cls(words if re.search(r"[^\W\d]{2}", words) else "", codes)

    def is_coded_apart(self, other: "_Name") -> bool:
        """Tell whether both have codes of one pattern that differ, as 0321 and 0322 do."""
        patterns = {re.sub(r"\d", "0", re.sub(r"[^\d ]", "a", n.codes)) for n in (self, other)}
        return len(patterns) == 1 and self.codes != other.codes


def pair_feeders(
    months: Mapping[str, Set[object]], listed: Iterable[str], known: Mapping[str, str]
) -> list[Pair]:
    """Return at least one pair for each feeder of the logs; several only if they are proposed.

    Args:
        months: Each feeder of the logs, with the months in which they name it.
        known: Those that the list has under that name or alias, with their name there.
    """
    listed = list(listed)
    pairs = [Pair(logged, name, "known") for logged, name in known.items()]
    pairs += [pair for pair in _equal_names(months, listed) if _is_free(pair, known)]
    unpaired = set(months) - {pair.logged for pair in pairs}
    proposed = _proposals({name: months[name] for name in unpaired}, listed, pairs, months)
    unpaired -= {pair.logged for pair in proposed}
    pairs += [*proposed, *(Pair(name, None, "none") for name in unpaired)]
    return sorted(pairs, key=lambda pair: (pair.logged, pair.listed or ""))


def _equal_names(logged: Iterable[str], listed: Iterable[str]) -> list[Pair]:
    """Pair the names that are equal but for their codes, and that neither side has twice."""
    sides: dict[str, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for side, names in enumerate((logged, listed)):
        for name in names:
            sides[_Name.of(name).words][side].append(name)
    return [
        Pair(ours[0], theirs[0], "equal")
        for words, (ours, theirs) in sides.items()
        if words
        and len(ours) == len(theirs) == 1
        and not _Name.of(ours[0]).is_coded_apart(_Name.of(theirs[0]))
    ]


def _is_free(pair: Pair, known: Mapping[str, str]) -> bool:
    # A name with a separator of aliases in it cannot be one.
    is_writable = split_aliases(f"{pair.logged} |") == [pair.logged]
    return is_writable and pair.logged not in known and pair.listed not in known.values()


def _proposals(
    unpaired: Mapping[str, Set[object]],
    listed: list[str],
    pairs: list[Pair],
    months: Mapping[str, Set[object]],
) -> list[Pair]:
    """Propose the likest names, by the same test that makes a run hold the form back.

    A listed feeder that the logs have under another name in the same month is another feeder. In
    other months, it may only have been renamed.
    """
    by_rivals = defaultdict(list)
    for name, own in unpaired.items():
        rivals = frozenset(pair.listed for pair in pairs if months[pair.logged] & own)
        by_rivals[rivals].append(name)
    return [
        Pair(logged, other, "proposed")
        for rivals, names in by_rivals.items()
        for logged, other in find_lookalikes(names, set(listed) - rivals).to_numpy().tolist()
    ]
