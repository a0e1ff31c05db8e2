"""Translates a utility's words into our categories."""

from dataclasses import dataclass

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


@dataclass(frozen=True)
class Vocabulary:
    """Matches whole cells, whatever their case, accents and punctuation."""

    values: dict[tuple[str, str], str]

    @classmethod
    def of(cls, entries: pd.DataFrame) -> "Vocabulary":
        """From rows of field, text and value; a later row wins. Our own names always match."""
        own = [(field, name, name) for field, names in VALUES_BY_FIELD.items() for name in names]
        listed = entries[["field", "text", "value"]].to_numpy().tolist()
        return cls({(field, fold(text)): value for field, text, value in [*own, *listed]})

    def translate(self, field: str, texts: pd.Series) -> pd.Series:
        """Missing where the text is blank or unknown."""
        known = {text: self.values.get((field, fold(text))) for text in texts.dropna().unique()}
        return texts.map(known).astype("str")

    def equipment_classes(self, texts: pd.Series) -> pd.Series:
        """A name that is not one of ours is the user's own class, in lower case."""
        own = texts.astype("str").str.lower().str.replace(r"\s+", " ", regex=True)
        return self.translate("equipment_class", texts).fillna(own)

    def with_equipment_classes(self, rows: pd.DataFrame) -> pd.DataFrame:
        """`rows`, with their `equipment_class` column translated."""
        return rows.assign(equipment_class=self.equipment_classes(rows["equipment_class"]))
