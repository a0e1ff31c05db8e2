"""Translates a utility's words into our categories."""

from bisect import bisect_left
from itertools import takewhile

import pandas as pd

from outagestats import categories
from outagestats.ingest.folding import fold

VALUES_BY_FIELD = {
    "origin": categories.ORIGINS,
    "cause_group": categories.CAUSE_GROUPS,
    "subsystem": categories.SUBSYSTEMS,
    "feeder_class": categories.FEEDER_CLASSES,
    "equipment_class": categories.EQUIPMENT_CLASSES,
}
_ANY_ENDING = "*"
# A shorter text may be a whole phrase of its own, not one that an export cut off.
_SHORTEST_CUT_TEXT = 25


class Vocabulary:
    """Matches whole cells, whatever their case, accents and punctuation."""

    def __init__(self, entries: pd.DataFrame) -> None:
        """From rows of field, text and value; a later row wins. Our own names always match."""
        own = [(field, name, name) for field, names in VALUES_BY_FIELD.items() for name in names]
        self._whole: dict[tuple[str, str], str] = {}
        self._openings: dict[tuple[str, str], str] = {}
        listed = entries[["field", "text", "value"]].to_numpy().tolist()
        for field, text, value in [*own, *listed]:
            known = self._openings if text.endswith(_ANY_ENDING) else self._whole
            known[field, fold(text)] = value
        self._sorted = sorted(self._whole | self._openings)

    def translate(self, field: str, texts: pd.Series) -> pd.Series:
        """Missing where the text is blank or unknown."""
        known = {text: self._look_up(field, fold(text)) for text in texts.dropna().unique()}
        return texts.map(known).astype("str")

    def equipment_classes(self, texts: pd.Series) -> pd.Series:
        """A name that is not one of ours is the user's own class, in lower case."""
        own = texts.astype("str").str.lower().str.replace(r"\s+", " ", regex=True)
        return self.translate("equipment_class", texts).fillna(own)

    def with_equipment_classes(self, rows: pd.DataFrame) -> pd.DataFrame:
        """`rows`, with their `equipment_class` column translated."""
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
