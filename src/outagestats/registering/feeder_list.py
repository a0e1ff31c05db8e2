"""Reads the list that a register takes its names from: a filed CAL-060 form, or any other."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.ingest.folding import fold
from outagestats.ingest.formats.files import read_grids
from outagestats.ingest.formats.grid import Grid
from outagestats.ingest.names import Names
from outagestats.ingest.registers import feeder_name_rules, with_registered_names
from outagestats.ingest.side_tables import inspect_table, refuse_bad_rows
from outagestats.ingest.tables.headings import find_headings
from outagestats.ingest.tables.layouts import entry_for, shipped_layout
from outagestats.ingest.tables.rows import COLUMN_NUMBER
from outagestats.ingest.values.numbers import read_numbers
from outagestats.ingest.vocabulary import Vocabulary
from outagestats.language import Assumption, Message, few
from outagestats.settings import LayoutEntry

_NETWORK_LABEL = "totalred"
_GIVE_A_LIST = Message("Give a filed CAL-060 form, or a table with a column of feeders.")


@dataclass(frozen=True)
class FeederList:
    """A list of feeders, read and checked.

    Attributes:
        rows: In the register's columns. A feeder has several only if they have `valid_from`.
        names: Knows its feeders under their names and aliases.
        stated_kva: The network's total, if it is a form.
        period: A form's month and year, as it writes them.
    """

    file: str
    rows: pd.DataFrame
    names: Names
    stated_kva: float | None
    period: str | None
    notes: list[Assumption]


def read_feeder_list(
    path: Path, entries: Sequence[LayoutEntry], vocabulary: Vocabulary
) -> FeederList:
    """Read a list of feeders. One bad row refuses it, as it would a register."""
    if not path.is_file():
        raise OutagestatsError(path, Message("is not a file."), _GIVE_A_LIST)
    form = _find_form(path, entry_for(path.name, entries))
    if form and form.sheet:
        # The regulator's workbook has other sheets that name feeders.
        entries = [*entries, LayoutEntry(files=path.name, sheets=[form.sheet])]
    names = Names()

    def normalise(rows: pd.DataFrame) -> pd.DataFrame:
        return with_registered_names(_without_form_headings(rows) if form else rows, names)

    table = inspect_table(path, "feeders", entries, feeder_name_rules(), normalise)
    refuse_bad_rows(table.place, table.problems)
    if table.rows.empty:
        raise OutagestatsError(table.place, Message("lists no feeder."), _GIVE_A_LIST)
    classes = vocabulary.translate("feeder_class", table.rows["feeder_class"])
    unknown_classes = table.rows["feeder_class"][classes.isna()].dropna().unique().tolist()
    # Most of a form's columns are not the register's, which is no news.
    notes = [note for note in table.notes if note.is_warning or not form]
    notes += _unknown_class_notes(path.name, unknown_classes)
    return FeederList(
        file=path.name,
        rows=table.rows.assign(feeder_class=classes),
        names=names,
        stated_kva=_stated_kva(form, table.rows["installed_kva"].sum()) if form else None,
        period=_period(form) if form else None,
        notes=notes,
    )


def _find_form(path: Path, entry: LayoutEntry) -> Grid | None:
    """Return the sheet that is a summary form, if there is just one."""
    layout = shipped_layout("summary_form")
    forms = [
        grid
        for grid in read_grids(path, path.name, entry)
        if not find_headings(grid, [layout]).missing and _cell_after(grid, _NETWORK_LABEL)
    ]
    return forms[0] if len(forms) == 1 else None


def _without_form_headings(rows: pd.DataFrame) -> pd.DataFrame:
    """Leave out a form's lower rows of headings, its row of column numbers and its spare rows."""
    is_spare = rows[["feeder", "installed_kva"]].isna().all(axis=1)
    return rows[~is_spare & ~rows["feeder"].str.fullmatch(COLUMN_NUMBER.pattern)]


def _cell_after(form: Grid, label: str) -> str | None:
    """Return the cell to the right of a label among the form's titles."""
    for cells in form.rows(form.text.index[:20]):
        filled = [cell for cell in cells if cell]
        for cell, following in pairwise(filled):
            if fold(cell) == label:
                return following
    return None


def _stated_kva(form: Grid, listed_kva: float) -> float | None:
    readings = read_numbers(pd.Series([_cell_after(form, _NETWORK_LABEL)], dtype="str"))
    totals = [float(kva) for [kva] in (readings.with_point, readings.with_comma) if kva > 0]
    # 458.008 has two readings, a thousand times apart. The total is at least about the sum.
    return min((kva for kva in totals if kva > listed_kva / 2), default=None)


def _period(form: Grid) -> str | None:
    month, year = _cell_after(form, "mes"), _cell_after(form, "ano")
    return f"{month} {year}" if month and year and re.fullmatch(r"\d{4}", year) else None


def _unknown_class_notes(file: str, texts: list[str]) -> Iterator[Assumption]:
    if texts:
        message = Message(
            "{file} has types that are no class of feeder, and were left out: {texts}.",
            file=file,
            texts=few(texts),
        )
        yield Assumption("unknown_classes", True, message)
