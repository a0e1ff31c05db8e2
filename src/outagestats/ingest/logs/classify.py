"""Gives each distinct wording of a log its origin, cause group, subgroup and equipment class."""

import re

import pandas as pd

from outagestats.ingest.folding import fold, fold_words
from outagestats.ingest.logs.subgroups import cause_subgroups
from outagestats.ingest.vocabulary import Vocabulary

WORDING_COLUMNS = (
    "origin_text",
    "cause",
    "cause_detail",
    "description",
    "subsystem_text",
    "equipment_text",
    "feeder_class_text",
    "extent_text",
)
_SEARCHED_COLUMNS = ("cause", "cause_detail", "description", "subsystem_text")


def classify(wordings: pd.DataFrame, vocabulary: Vocabulary, rules: pd.DataFrame) -> pd.DataFrame:
    """Add our categories to rows of WORDING_COLUMNS. `rules` are the ordered equipment rules."""
    wordings = wordings.astype(dict.fromkeys(WORDING_COLUMNS, "str"))
    origin = vocabulary.translate("origin", wordings["origin_text"])
    by_cause = vocabulary.translate("cause_group", wordings["cause"])
    by_detail = vocabulary.translate("cause_group", _detail_head(wordings))
    cause_group = by_cause.mask(by_cause == "other").fillna(by_detail).fillna(by_cause)
    classified = wordings.assign(
        origin=origin.fillna("unknown"),
        cause_group=cause_group.fillna("other"),
        subsystem=vocabulary.translate("subsystem", wordings["subsystem_text"]),
        feeder_class=vocabulary.translate("feeder_class", wordings["feeder_class_text"]),
        extent=vocabulary.translate("extent", wordings["extent_text"]),
        is_origin_unmatched=wordings["origin_text"].notna() & origin.isna(),
        is_cause_unmatched=_cause_text(wordings).notna() & cause_group.isna(),
    )
    own_class = vocabulary.equipment_classes(wordings["equipment_text"])
    return classified.assign(
        cause_subgroup=cause_subgroups(classified, vocabulary),
        equipment_class=own_class.fillna(_apply_rules(classified, rules)),
    )


def unmatched_text(classified: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of audit.unmatched_text. `classified` has each wording's `row_count`."""
    texts = {
        "origin": classified["origin_text"].where(classified["is_origin_unmatched"]),
        "cause_group": _cause_text(classified).where(classified["is_cause_unmatched"]),
    }
    for field in ("subsystem", "feeder_class", "extent"):
        texts[field] = classified[f"{field}_text"].where(classified[field].isna())
    rows = pd.concat(
        pd.DataFrame({"field": field, "text": text, "row_count": classified["row_count"]}).dropna()
        for field, text in texts.items()
    )
    spellings = _by_frequency(rows.groupby(["field", "text"], as_index=False).sum())
    # One vocabulary row serves every spelling that folds alike; the commonest stands for them.
    alike = spellings.groupby(["field", spellings["text"].map(fold).rename("folded")])
    merged = alike.agg(text=("text", "first"), row_count=("row_count", "sum"))
    ranked = _by_frequency(merged.reset_index("field"))
    return ranked.assign(frequency_rank=range(1, len(ranked) + 1))


def _by_frequency(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.sort_values(["row_count", "field", "text"], ascending=[False, True, True])


def _detail_head(wordings: pd.DataFrame) -> pd.Series:
    """Return the group that starts a CONELEC detail, before its backslash."""
    return wordings["cause_detail"].str.replace(r"\\.*", "", regex=True)


def _cause_text(wordings: pd.DataFrame) -> pd.Series:
    return wordings["cause"].fillna(_detail_head(wordings))


def _apply_rules(classified: pd.DataFrame, rules: pd.DataFrame) -> pd.Series:
    """Return the class of the first rule whose every filled cell holds."""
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
