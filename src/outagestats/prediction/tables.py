"""Reads the three tables of a network model, cell by cell. `network/` checks how they connect."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import pandas as pd

from outagestats.common.categories import DEVICES
from outagestats.common.errors import OutagestatsError
from outagestats.common.workspace import NETWORK_TABLES, find_table
from outagestats.ingest.expectations import find_violations_directly
from outagestats.ingest.names import Names
from outagestats.ingest.rules import must_be_one_of
from outagestats.ingest.side_tables import SideTable, inspect_table
from outagestats.ingest.vocabulary import Vocabulary
from outagestats.language import Message
from outagestats.settings import LayoutEntry

_NO_DEVICE = ("none", "no", "ninguno", "ninguna")


def inspect_network_tables(
    folder: Path, entries: Sequence[LayoutEntry], vocabulary: Vocabulary, feeders: Names | None
) -> dict[str, SideTable]:
    """Read a model's tables, by name. The caller refuses bad cells, with any other problem."""

    def normalise(rows: pd.DataFrame) -> pd.DataFrame:
        words = rows["device"].mask(rows["device"].str.lower().isin(_NO_DEVICE))
        devices = vocabulary.translate("equipment_class", words).replace("fuse_cutout", "fuse")
        return vocabulary.with_equipment_classes(rows).assign(
            device=devices.fillna(words),
            feeder=feeders.resolve(rows["feeder"]) if feeders else rows["feeder"],
        )

    rules = [must_be_one_of("device", DEVICES)]
    paths = {name: find_table(folder, name) for name in NETWORK_TABLES}
    inspect = partial(inspect_table, entries=entries, validate=find_violations_directly)
    tables = {
        "sections": inspect(paths["sections"], "sections", rules=rules, normalise=normalise),
        "loads": inspect(paths["loads"], "loads"),
        "ties": inspect(paths["ties"], "ties"),
    }
    for name in ("sections", "loads"):
        if tables[name].rows.empty:
            cause = Message("holds no {name}.csv.", name=name)
            if paths[name]:
                cause = Message("has no rows in {file}.", file=tables[name].place)
            remedy = Message(
                "A model is a folder with sections.csv, loads.csv and, if it has ties, ties.csv; "
                "as CSV or as workbooks. docs/network.md lists their columns."
            )
            raise OutagestatsError(folder, cause, remedy)
    return tables
