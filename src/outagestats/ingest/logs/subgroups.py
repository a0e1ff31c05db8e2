"""Finds the finer cause, such as vegetation or animals, that a wording of a log names."""

from collections.abc import Iterable

import pandas as pd

from outagestats.common.categories import CAUSE_SUBGROUPS
from outagestats.ingest.vocabulary import NO_SUBGROUP, Vocabulary

_FIELD = "cause_subgroup"
_PLANNED_GROUPS = ("maintenance", "extension")


def cause_subgroups(classified: pd.DataFrame, vocabulary: Vocabulary) -> pd.Series:
    """Return each wording's subgroup; missing where it names none, or leaves a choice of two.

    The cause and its detail are from the utility's catalogue, and must agree. The description is
    free text, and is heard only where they leave the question open.
    """
    detail = classified["cause_detail"].str.replace(r"^.*\\", "", regex=True)
    # An entry that is a star alone matches even no text. It is for what nothing else names.
    rest = vocabulary.translate(_FIELD, pd.Series([""], dtype="str"))[0]
    by_cause, by_detail = (_named(text, vocabulary, rest) for text in (classified["cause"], detail))
    by_description = vocabulary.mentions(_FIELD, classified["description"])
    named = pd.concat([by_cause, by_detail, by_description], axis="columns").dropna(how="all")
    settled = [_settle(row) for row in named.to_numpy()]
    subgroups: pd.Series = pd.Series(settled, named.index, dtype="str")
    subgroups = subgroups.reindex(classified.index).fillna(rest)
    # Trimming trees is work on vegetation, and no fault that vegetation caused.
    is_work = (classified["origin"] == "planned") | classified["cause_group"].isin(_PLANNED_GROUPS)
    return subgroups.mask((is_work & subgroups.isin(CAUSE_SUBGROUPS)) | (subgroups == NO_SUBGROUP))


def _named(texts: pd.Series, vocabulary: Vocabulary, rest: str) -> pd.Series:
    """Return the subgroups that each text names. An entry for the whole text beats its words."""
    whole = vocabulary.translate(_FIELD, texts).dropna().astype(object)
    named = whole[whole != rest].map(lambda value: frozenset([value]))
    return named.combine_first(vocabulary.mentions(_FIELD, texts))


def _settle(named: Iterable[object]) -> str | None:
    *catalogued, described = (names if isinstance(names, frozenset) else None for names in named)
    heard = [names for names in catalogued if names]
    if described and not (heard and len(frozenset.intersection(*heard)) == 1):
        heard.append(described)
    agreed = frozenset.intersection(*heard) if heard else frozenset()
    return min(agreed) if len(agreed) == 1 else None
