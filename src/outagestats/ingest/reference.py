"""Reads the shipped reference tables, and those in a workspace's reference/ folder."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from outagestats.common.assets import REFERENCE_DIR
from outagestats.common.categories import CAUSE_GROUPS, SUBSYSTEMS
from outagestats.ingest.expectations import Rule
from outagestats.ingest.folding import fold
from outagestats.ingest.rules import must_be_in_range, must_be_one_of, must_not_be
from outagestats.ingest.side_tables import read_side_table
from outagestats.ingest.vocabulary import NO_SUBGROUP, OPEN_FIELDS, VALUES_BY_FIELD, Vocabulary
from outagestats.language import Assumption, Message
from outagestats.language.codes import code_of, to_type
from outagestats.settings import LayoutEntry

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
        folder, "vocabulary", entries, list(_vocabulary_rules()), _name_values, ["value"]
    )
    # A row with no value was pasted from the list of unmatched text, and is yet to be filled in.
    vocabulary = Vocabulary(_shipped("vocabulary"), words.rows.dropna(subset="value"))

    def name_categories(rows: pd.DataFrame) -> pd.DataFrame:
        names = {field: _as_codes(field, rows[field]) for field in ("subsystem", "cause_group")}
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


def _vocabulary_rules() -> Iterator[Rule]:
    yield must_be_one_of("field", list(VALUES_BY_FIELD))
    for field, values in VALUES_BY_FIELD.items():
        if field not in OPEN_FIELDS:
            [name] = to_type("vocabulary_field", [field])
            reason = Message(
                "is not a value of {field}, which takes: {choices}",
                field=name,
                choices=to_type(field, values),
            )
            yield must_not_be(f"is_no_{field}", "unknown_value", "value", reason)


def _name_values(rows: pd.DataFrame) -> pd.DataFrame:
    """Put our codes for the fields and values of a user's vocabulary, and flag unknown values."""
    fields = _as_codes("vocabulary_field", rows["field"])
    values, flags = rows["value"].astype("str"), {}
    for field, known in VALUES_BY_FIELD.items():
        values = values.mask(fields == field, _as_codes(field, values))
        flags[f"is_no_{field}"] = (fields == field) & values.notna() & ~values.isin(known)
    names_none = (fields == "cause_subgroup") & (_as_codes("value", values) == NO_SUBGROUP)
    return rows.assign(field=fields, value=values.mask(names_none, NO_SUBGROUP), **flags)


def _as_codes(section: str, texts: pd.Series) -> pd.Series:
    """Read `Terceros` or `Third party` as `third_party`. An unknown text stays as it is."""
    codes = texts.map(lambda text: code_of(section, fold(text)) or text, na_action="ignore")
    return codes.astype("str")
