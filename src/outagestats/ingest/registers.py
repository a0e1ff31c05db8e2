"""Reads the feeder register and the equipment inventory."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from outagestats.common.categories import FEEDER_CLASSES
from outagestats.ingest.names import Names, split_aliases
from outagestats.ingest.rules import must_be_one_of, must_be_unique, must_not_be
from outagestats.ingest.side_tables import SideTable, read_side_table
from outagestats.ingest.vocabulary import Vocabulary
from outagestats.language import Message
from outagestats.settings import LayoutEntry


def read_feeders(
    folder: Path | None,
    entries: Sequence[LayoutEntry],
    vocabulary: Vocabulary,
    feeders: Names,
    substations: Names,
) -> SideTable:
    """Read the feeder register, and enter its names in `feeders` and `substations`."""

    def normalise(rows: pd.DataFrame) -> pd.DataFrame:
        names = feeders.register(rows["feeder"])
        is_alias_taken = [
            [feeders.add_alias(alias, name) for alias in split_aliases(aliases)].count(False) > 0
            for name, aliases in zip(names.fillna(""), rows["aliases"].fillna(""), strict=True)
        ]
        classes = vocabulary.translate("feeder_class", rows["feeder_class"])
        return rows.assign(
            feeder=names,
            substation=substations.resolve(rows["substation"]),
            feeder_class=classes.fillna(rows["feeder_class"]),
            is_alias_taken=pd.Series(is_alias_taken, rows.index, dtype=bool),
        )

    taken = Message("holds another feeder's name or alias")
    rules = [
        must_be_one_of("feeder_class", FEEDER_CLASSES),
        must_be_unique("feeder", "valid_from"),
        must_not_be("is_alias_taken", "duplicate", "aliases", taken),
    ]
    return read_side_table(folder, "feeders", entries, rules, normalise)


def read_equipment(
    folder: Path | None, entries: Sequence[LayoutEntry], vocabulary: Vocabulary, feeders: Names
) -> SideTable:
    """Read the equipment inventory, with the register's spelling of each feeder."""

    def normalise(rows: pd.DataFrame) -> pd.DataFrame:
        classified = vocabulary.with_equipment_classes(rows)
        return classified.assign(feeder=feeders.resolve(rows["feeder"]))

    rules = [must_be_unique("feeder", "equipment_class", "valid_from")]
    return read_side_table(folder, "equipment", entries, rules, normalise)
