"""Gives each distinct wording of a log its origin, cause group and equipment class."""

import re

import pandas as pd

from outagestats.ingest.folding import fold_words
from outagestats.ingest.vocabulary import Vocabulary

WORDING_COLUMNS = (
    "origin_text",
    "cause",
    "cause_detail",
    "description",
    "subsystem_text",
    "equipment_text",
    "feeder_class_text",
)
_SEARCHED_COLUMNS = ("cause", "cause_detail", "description", "subsystem_text")


def classify(wordings: pd.DataFrame, vocabulary: Vocabulary, rules: pd.DataFrame) -> pd.DataFrame:
    """Add our categories to rows of WORDING_COLUMNS. `rules` are the ordered equipment rules."""
    wordings = wordings.astype("str")
    origin = vocabulary.translate("origin", wordings["origin_text"])
    by_cause = vocabulary.translate("cause_group", wordings["cause"])
    # CONELEC details read "Red\Transformador quemado": the group comes first.
    detail_head = wordings["cause_detail"].str.replace(r"\\.*", "", regex=True)
    by_detail = vocabulary.translate("cause_group", detail_head)
    cause_group = by_cause.mask(by_cause == "other").fillna(by_detail).fillna(by_cause)
    classified = wordings.assign(
        origin=origin.fillna("unknown"),
        cause_group=cause_group.fillna("other"),
        subsystem=vocabulary.translate("subsystem", wordings["subsystem_text"]),
        feeder_class=vocabulary.translate("feeder_class", wordings["feeder_class_text"]),
        is_origin_unmatched=wordings["origin_text"].notna() & origin.isna(),
        is_cause_unmatched=wordings["cause"].notna() & cause_group.isna(),
    )
    own_class = vocabulary.equipment_classes(wordings["equipment_text"])
    return classified.assign(equipment_class=own_class.fillna(_apply_rules(classified, rules)))


def _apply_rules(classified: pd.DataFrame, rules: pd.DataFrame) -> pd.Series:
    """The class of the first rule whose every filled cell holds."""
    text = pd.Series("", index=classified.index, dtype="str")
    for column in _SEARCHED_COLUMNS:
        text += " ; " + classified[column].fillna("").map(fold_words).astype("str")
    classes = pd.Series("unclassified", index=classified.index, dtype="str")
    for rule in reversed(rules.fillna("").to_dict("records")):
        holds = pd.Series(True, index=classified.index)
        for column in ("subsystem", "cause_group"):
            if rule[column]:
                holds &= classified[column] == rule[column]
        for phrases in filter(None, (rule["mentions"], rule["also_mentions"])):
            starts = (re.escape(fold_words(phrase)) for phrase in phrases.split("|"))
            holds &= text.str.contains(f" (?:{'|'.join(filter(None, starts))})")
        classes = classes.mask(holds, rule["equipment_class"])
    return classes
