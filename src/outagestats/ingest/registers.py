"""Reads the feeder register and the equipment inventory."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from outagestats.common.categories import FEEDER_CLASSES
from outagestats.ingest.expectations import Rule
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
        classes = vocabulary.translate("feeder_class", rows["feeder_class"])
        return with_registered_names(rows, feeders).assign(
            substation=substations.resolve(rows["substation"]),
            feeder_class=classes.fillna(rows["feeder_class"]),
            is_unsplit=_is_unsplit(rows),
        )

    unsplit = Message(
        "seems to be a whole row in one cell, which begins with another row's feeder. Put each "
        "value in its own column of that feeder's row"
    )
    rules = [
        must_not_be("is_unsplit", "extra_cells", "feeder", unsplit),
        must_be_one_of("feeder_class", FEEDER_CLASSES),
        *feeder_name_rules(),
    ]
    return read_side_table(folder, "feeders", entries, rules, normalise)


def with_registered_names(rows: pd.DataFrame, feeders: Names) -> pd.DataFrame:
    """Enter a table's feeders and aliases in `feeders`. Return it ready for `feeder_name_rules`."""
    names = feeders.register(rows["feeder"])
    is_alias_taken = [
        [feeders.add_alias(alias, name) for alias in split_aliases(aliases)].count(False) > 0
        for name, aliases in zip(names.fillna(""), rows["aliases"].fillna(""), strict=True)
    ]
    return rows.assign(
        feeder=names, is_alias_taken=pd.Series(is_alias_taken, rows.index, dtype=bool)
    )


def feeder_name_rules() -> list[Rule]:
    """Return the rules by which each name and each alias stands for one feeder."""
    taken = Message("holds another feeder's name or alias")
    return [
        must_be_unique("feeder", "valid_from"),
        must_not_be("is_alias_taken", "duplicate", "aliases", taken),
    ]


def _is_unsplit(rows: pd.DataFrame) -> pd.Series:
    """Flag the lines that were pasted with another delimiter than the file's."""
    first_cells = rows["feeder"].str.extract(r"^([^,;\t]+)[,;\t]", expand=False).str.strip()
    is_alone = rows.drop(columns="feeder").isna().all(axis=1)
    return pd.Series(is_alone & first_cells.isin(rows["feeder"].dropna()))


def read_equipment(
    folder: Path | None, entries: Sequence[LayoutEntry], vocabulary: Vocabulary, feeders: Names
) -> SideTable:
    """Read the equipment inventory, with the register's spelling of each feeder."""

    def normalise(rows: pd.DataFrame) -> pd.DataFrame:
        classified = vocabulary.with_equipment_classes(rows)
        return classified.assign(feeder=feeders.resolve(rows["feeder"]))

    rules = [must_be_unique("feeder", "equipment_class", "valid_from")]
    return read_side_table(folder, "equipment", entries, rules, normalise)
