"""Reads the shipped reference tables, and those in a workspace's reference/ folder."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from outagestats.common.assets import REFERENCE_DIR
from outagestats.common.categories import CAUSE_GROUPS, SUBSYSTEMS
from outagestats.ingest.folding import fold
from outagestats.ingest.rules import must_be_in_range, must_be_one_of, must_not_be
from outagestats.ingest.side_tables import read_side_table
from outagestats.ingest.vocabulary import VALUES_BY_FIELD, Vocabulary
from outagestats.language import Message
from outagestats.language.stored import Assumption
from outagestats.settings import LayoutEntry

_UNKNOWN_VALUE = Message("is not one of our names for that field (docs/inputs.md lists them)")
_VOCABULARY_RULES = [
    must_be_one_of("field", list(VALUES_BY_FIELD)),
    must_not_be("is_value_unknown", "unknown_value", "value", _UNKNOWN_VALUE),
]
_TYPICAL_RATE_RULES = [
    must_be_in_range("rate_typical", Message("must be above 0"), min_value=0, strict_min=True),
    must_be_in_range("default_share", Message("must be at most 1"), max_value=1),
]


@dataclass(frozen=True)
class Reference:
    """The vocabulary, the equipment rules and the typical rates, with notes on their reading."""

    vocabulary: Vocabulary
    equipment_rules: pd.DataFrame
    typical_rates: pd.DataFrame
    notes: list[Assumption]


def read_reference(folder: Path | None, entries: Sequence[LayoutEntry]) -> Reference:
    """Read the reference tables, with the additions in `folder`.

    The workspace's words and typical rates win over ours, and its rules come first.
    """
    words = read_side_table(
        folder, "vocabulary", entries, _VOCABULARY_RULES, _flag_values, may_be_blank=["value"]
    )
    # A row with no value was pasted from the list of unmatched text, and is yet to be filled in.
    vocabulary = Vocabulary(_shipped("vocabulary"), words.rows.dropna(subset="value"))

    def name_categories(rows: pd.DataFrame) -> pd.DataFrame:
        names = {field: _as_our_name(rows[field]) for field in ("subsystem", "cause_group")}
        return vocabulary.with_equipment_classes(rows).assign(**names)

    choices = [must_be_one_of("subsystem", SUBSYSTEMS), must_be_one_of("cause_group", CAUSE_GROUPS)]
    rules = read_side_table(folder, "equipment_rules", entries, choices, name_categories)
    rates = read_side_table(
        folder, "typical_rates", entries, _TYPICAL_RATE_RULES, vocabulary.with_equipment_classes
    )
    typical_rates = _stack(_shipped("typical_rates"), rates.rows)
    typical_rates = typical_rates.drop_duplicates("equipment_class", keep="last")
    equipment_rules = _stack(rules.rows, _shipped("equipment_rules"))
    notes = [*words.notes, *rules.notes, *rates.notes]
    return Reference(vocabulary, equipment_rules, typical_rates, notes)


def _shipped(name: str) -> pd.DataFrame:
    path = REFERENCE_DIR / f"{name}.csv"
    return pd.read_csv(path, encoding="utf-8", keep_default_na=False, na_values=[""])


def _stack(*tables: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([table for table in tables if len(table)], ignore_index=True)


def _flag_values(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.assign(field=_as_our_name(rows["field"]), value=_as_our_name(rows["value"]))
    is_known = [
        field == "equipment_class" or pd.isna(value) or value in VALUES_BY_FIELD.get(field, [value])
        for field, value in zip(rows["field"], rows["value"], strict=True)
    ]
    return rows.assign(is_value_unknown=~pd.Series(is_known, index=rows.index, dtype=bool))


def _as_our_name(texts: pd.Series) -> pd.Series:
    """Restore the names that Excel has capitalised: `Third party` is `third_party`."""
    names = {
        fold(name): name for field, values in VALUES_BY_FIELD.items() for name in (field, *values)
    }
    return texts.map(lambda text: names.get(fold(text), text), na_action="ignore").astype("str")
