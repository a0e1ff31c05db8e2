"""Reads the list of consumers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from outagestats.common.categories import VOLTAGE_LEVELS
from outagestats.ingest.expectations import find_violations_directly
from outagestats.ingest.names import Names
from outagestats.ingest.rules import must_be_one_of, must_not_be
from outagestats.ingest.side_tables import SideTable, read_side_table
from outagestats.ingest.vocabulary import Vocabulary
from outagestats.language import Assumption, Message
from outagestats.settings import LayoutEntry

_ID_COLUMNS = ("consumer", "load", "transformer")
_TEXT_COLUMNS = (*_ID_COLUMNS, "feeder", "voltage_level", "name")


def read_consumers(
    folder: Path | None, entries: Sequence[LayoutEntry], vocabulary: Vocabulary
) -> SideTable:
    """Read and validate `consumers.csv`. Its feeders stay as it spells them."""

    def normalise(rows: pd.DataFrame) -> pd.DataFrame:
        levels = vocabulary.translate("voltage_level", rows["voltage_level"])
        keys = rows["consumer"].str.lower().str.replace(r"\s", "", regex=True)
        if keys.duplicated().any():
            # A consumer's dated rows take the spelling of its first.
            rows = rows.assign(consumer=rows["consumer"].groupby(keys).transform("first"))
        dated = pd.DataFrame({"key": keys, "valid_from": rows["valid_from"]})
        return rows.assign(
            voltage_level=levels.fillna(rows["voltage_level"]),
            is_repeated=dated.duplicated(keep=False) & keys.notna(),
            **{f"{name}_is_list": rows[name].str.contains(r"[;|\n]") for name in _ID_COLUMNS},
            is_rounded=rows["consumer"].str.fullmatch(r"\d[.,]\d+[eE]\+\d+"),
        )

    repeated = Message("has two rows with the same valid_from: merge them, or date one")
    several = Message("holds a mark that separates ids, and must be only one")
    rounded = Message("has been rounded by a spreadsheet. Export the column again, as text")
    rules = [
        must_not_be("is_rounded", "rounded", "consumer", rounded),
        *(must_not_be(f"{name}_is_list", "extra_cells", name, several) for name in _ID_COLUMNS),
        must_not_be("is_repeated", "duplicate", "consumer", repeated),
        must_be_one_of("voltage_level", VOLTAGE_LEVELS),
    ]
    table = read_side_table(
        folder, "consumers", entries, rules, normalise, validate=find_violations_directly
    )
    types = dict.fromkeys(_TEXT_COLUMNS, "str") | {"valid_from": "datetime64[us]"}
    rows = table.rows.astype(types)
    return replace(table, rows=rows, notes=[*table.notes, *_names_for_ids(rows, table.file)])


def _names_for_ids(rows: pd.DataFrame, file: str | None) -> Iterator[Assumption]:
    """Warn of ids that are words with no digit, as under a heading "Consumidor" that has names."""
    if len(names := rows.index[rows["consumer"].str.fullmatch(r"\D+ \D+")]):
        message = Message(
            "{file}: some ids look like names, first in row {row}. The reports print the ids, so "
            "give each consumer a code, and put its name in the column for names.",
            file=file,
            row=names[0],
        )
        yield Assumption("names_for_ids", True, message)


def consumer_rows(consumers: SideTable, feeders: Names) -> pd.DataFrame:
    """Return the rows with their places in the file, and under the feeders' own names."""
    rows = consumers.rows.reset_index(names="source_row")
    return rows.assign(
        source_row=rows["source_row"].astype("int32"),
        feeder=feeders.resolve(rows["feeder"]),
        source_file=pd.Series(consumers.file, rows.index, dtype="str"),
    )
