"""The feeder register and the equipment inventory."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from outagestats.categories import FEEDER_CLASSES
from outagestats.ingest.rules import must_be_one_of, must_be_unique
from outagestats.ingest.side_tables import SideTable, read_side_table
from outagestats.ingest.vocabulary import Vocabulary
from outagestats.settings import LayoutEntry


def read_feeders(
    folder: Path | None, entries: Sequence[LayoutEntry], vocabulary: Vocabulary
) -> SideTable:
    def name_classes(rows: pd.DataFrame) -> pd.DataFrame:
        classes = vocabulary.translate("feeder_class", rows["feeder_class"])
        return rows.assign(feeder_class=classes.fillna(rows["feeder_class"]))

    rules = [must_be_one_of("feeder_class", FEEDER_CLASSES), must_be_unique("feeder", "valid_from")]
    return read_side_table(folder, "feeders", entries, rules, name_classes)


def read_equipment(
    folder: Path | None, entries: Sequence[LayoutEntry], vocabulary: Vocabulary
) -> SideTable:
    rules = [must_be_unique("feeder", "equipment_class", "valid_from")]
    return read_side_table(folder, "equipment", entries, rules, vocabulary.with_equipment_classes)
