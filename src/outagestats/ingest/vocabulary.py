"""Translates a utility's words into our categories."""

import re
from bisect import bisect_left
from itertools import takewhile

import pandas as pd

from outagestats.common import categories
from outagestats.ingest.folding import fold, fold_words
from outagestats.language.codes import spellings

VALUES_BY_FIELD = {
    "origin": categories.ORIGINS,
    "cause_group": categories.CAUSE_GROUPS,
    "cause_subgroup": categories.CAUSE_SUBGROUPS,
    "subsystem": categories.SUBSYSTEMS,
    "extent": categories.EXTENTS,
    "feeder_class": categories.FEEDER_CLASSES,
    "equipment_class": categories.EQUIPMENT_CLASSES,
    "customer_type": categories.CUSTOMER_TYPES,
    "voltage_level": categories.VOLTAGE_LEVELS,
    "work": categories.MAINTENANCE_TASKS,
}
# A workspace may give these fields values of its own.
OPEN_FIELDS = ("equipment_class", "cause_subgroup")
# The value of a phrase, such as a place's name, whose words name no subgroup.
NO_SUBGROUP = "none"
# Before a word, these say that it was not the cause: "no se observa presencia de aves".
_DENIAL = (
    r"(?:sin|ni|no|not|without|no hay|no se \w+|descarta\w*)"
    r"(?: (?:incluir|presencia|contacto|fue|de|con|por|el|la|los|las))* "
)
_ANY_ENDING = "*"
# A shorter text may be a whole phrase of its own, not one that an export cut off.
_SHORTEST_CUT_TEXT = 25
_Row = tuple[str, str, str]


class Vocabulary:
    """Our category for each text. It matches whole cells, whatever their case and accents."""

    def __init__(self, shipped: pd.DataFrame, added: pd.DataFrame) -> None:
        """Take rows of field, text and value. An added row wins; our own names always match."""
        self._whole = {
            (field, fold(name)): name for field, names in VALUES_BY_FIELD.items() for name in names
        }
        self._openings: dict[tuple[str, str], str] = {}
        self._shown: dict[tuple[str, str], str] = {}
        self._phrases: dict[str, dict[str, str]] = {field: {} for field in VALUES_BY_FIELD}
        for field in VALUES_BY_FIELD:
            for word, value in spellings(field).items():
                self._shown[field, fold(word)] = self._phrases[field][fold_words(word)] = value
        for field, text, value in [*_not_overruled(_rows(shipped), _rows(added)), *_rows(added)]:
            known = self._openings if text.endswith(_ANY_ENDING) else self._whole
            known[field, fold(text)] = value
            if known is self._whole and fold(text):
                self._phrases[field][fold_words(text)] = value
        self._sorted = sorted(self._whole | self._openings)

    def translate(self, field: str, texts: pd.Series) -> pd.Series:
        """Return the category of each text; missing where the text is blank or unknown.

        The words of our own reports are tried last, so that they overrule no entry.
        """
        known = {
            text: self._look_up(field, fold(text)) or self._shown.get((field, fold(text)))
            for text in texts.dropna().unique()
        }
        return texts.map(pd.Series(known, dtype="str")).astype("str")

    def mentions(self, field: str, texts: pd.Series) -> pd.Series:
        """Return the set of categories whose entries stand in each text, as whole words.

        Of two entries that overlap, the longer counts. A text that mentions none is left out.
        """
        values = self._phrases[field]
        phrases = "|".join(map(re.escape, sorted(values, key=len, reverse=True)))
        search = re.compile(rf"\b({_DENIAL})?({phrases})\b")
        found = {}
        for text in texts.dropna().unique():
            matches = search.findall(fold_words(text))
            if named := {values[words] for denial, words in matches if not denial} - {NO_SUBGROUP}:
                found[text] = frozenset(named)
        return texts[texts.isin(list(found))].astype(object).map(found).astype(object)

    def equipment_classes(self, texts: pd.Series) -> pd.Series:
        """Return each text's class. An unknown one is the user's own class, in lower case."""
        own = texts.astype("str").str.lower().str.replace(r"\s+", " ", regex=True)
        return self.translate("equipment_class", texts).fillna(own)

    def with_equipment_classes(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Return `rows` with their `equipment_class` column translated."""
        return rows.assign(equipment_class=self.equipment_classes(rows["equipment_class"]))

    def _look_up(self, field: str, text: str) -> str | None:
        if whole := self._whole.get((field, text)):
            return whole
        openings = [key for key in self._openings if key[0] == field and text.startswith(key[1])]
        if openings:
            return self._openings[max(openings)]
        if len(text) < _SHORTEST_CUT_TEXT:
            return None
        later = self._sorted[bisect_left(self._sorted, (field, text)) :]
        longer = takewhile(lambda key: key[0] == field and key[1].startswith(text), later)
        values = {self._whole.get(key) or self._openings[key] for key in longer}
        return values.pop() if len(values) == 1 else None


def _rows(entries: pd.DataFrame) -> list[_Row]:
    return list(zip(entries["field"], entries["text"], entries["value"], strict=True))


def _not_overruled(shipped: list[_Row], added: list[_Row]) -> list[_Row]:
    """Leave out the shipped rows whose text begins with an added opening.

    The longest match wins, so a shipped text would otherwise beat an added opening of it.
    """
    starred = [(field, fold(text)) for field, text, _ in added if text.endswith(_ANY_ENDING)]
    # A star alone is meant for what nothing else matches.
    openings = [(field, opening) for field, opening in starred if opening]
    return [
        (field, text, value)
        for field, text, value in shipped
        if not any(field == of and fold(text).startswith(opening) for of, opening in openings)
    ]
