"""Collects the utility's own figures in a log: indices, totals, and the network's kVA."""

import re

import numpy as np
import pandas as pd

from outagestats.ingest.fields import STATED_PREFIX
from outagestats.ingest.folding import fold
from outagestats.ingest.formats.grid import take_rows
from outagestats.ingest.logs.sheet import LogSheet
from outagestats.ingest.values.numbers import read_numbers

_SUMMED_COLUMNS = ("kva_out", "customers_out")
_ORIGIN_SEPARATOR = "_of_"
# A cell is trusted to its last digit, but "0.5" among "0.001737" has only lost its zeros.
_MAX_IMPLIED_DECIMALS = 6
_MAX_DECIMALS = 9
_NETWORK_KVA_LABEL = re.compile(r"(instalad|total).*kva|kva.*(instalad|total)")


def stated_figures(sheet: LogSheet) -> pd.DataFrame:
    """Return one row for each stated figure that can be compared with ours."""
    table, numbers = sheet.table, sheet.numbers
    totals = table.totals
    # An unlabelled total covers the rows since the last total; straight after one, all rows.
    rows_since_last = np.diff(table.data_rows.searchsorted(totals.index), prepend=0)
    plain_totals = np.where(rows_since_last > 0, "subtotal", "sheet")
    covers = totals.where(totals != "other", plain_totals).astype("str")
    if numbers.columns.str.startswith(STATED_PREFIX).any():
        covers = pd.concat([covers, pd.Series("row", index=sheet.rows.index, dtype="str")])

    figures = []
    for column in numbers.columns:
        metric, _, origin_side = column.removeprefix(STATED_PREFIX).partition(_ORIGIN_SEPARATOR)
        if column in _SUMMED_COLUMNS:
            is_wanted = covers != "row"
        elif column.startswith(STATED_PREFIX):
            is_wanted = covers.isin(["feeder", "network"] + ([] if origin_side else ["row"]))
        else:
            continue
        stated = numbers[column].loc[covers.index[is_wanted]].dropna()
        figure = {
            "source_row": stated.index,
            "covers": covers.loc[stated.index],
            "metric": metric,
            "origin_side": origin_side or "all",
            "stated": stated,
            "tolerance": _half_last_digit(take_rows(table.text[column], stated.index)),
        }
        figures.append(pd.DataFrame(figure))
    return pd.concat(figures, ignore_index=True)


def stated_network_kva(sheet: LogSheet) -> pd.DataFrame:
    """Return the installed kVA that the file gives for the network, or for each area of it."""
    table = sheet.table
    rows = table.totals.index[table.totals == "network"]
    if len(rows):
        # The area is named on the rows that a total covers, not on the total itself.
        areas = table.texts(["area"])["area"].ffill().loc[rows]
        stated = pd.DataFrame(
            {"area": areas, "installed_kva": sheet.numbers["installed_kva"][rows]}
        )
    else:
        stated = pd.DataFrame({"area": None, "installed_kva": _kva_in_titles(sheet)})
    stated["area"] = stated["area"].astype("str")
    return stated.dropna(subset="installed_kva").rename_axis("source_row").reset_index()


def _kva_in_titles(sheet: LogSheet) -> pd.Series:
    """Return the number after a label that names the total kVA, else that in the layout's cell."""
    grid, titles = sheet.table.grid, sheet.table.titles
    if not (cell := sheet.table.headings.layout.network_kva_cell):
        return pd.Series(dtype=float)
    places: list[tuple[int, int]] = titles.index.tolist()
    labelled = [
        value_at
        for label, label_at, value_at in zip(titles, places, places[1:], strict=False)
        if _NETWORK_KVA_LABEL.search(fold(label)) and label_at[0] == value_at[0]
    ]
    for row, column in [*labelled, (int(cell[1:]), ord(cell[0]) - ord("A"))]:
        if (row, column) not in places:
            continue
        reading = read_numbers(grid.text[column][[row]], grid.is_typed[column][[row]].to_numpy())
        # No network has under 1,000 kVA, so 448.449 is the larger of its two readings.
        kva = np.fmax(reading.with_point, reading.with_comma)[0]
        # Nor is it smaller than one of its feeders: such a number is a month or a year.
        largest_feeder_kva = sheet.rows[["installed_kva", "kva_out"]].max().max()
        if kva >= largest_feeder_kva:
            return pd.Series({row: kva})
    return pd.Series(dtype=float)


def _half_last_digit(text: pd.Series) -> pd.Series:
    decimals = text.str.replace(r"^.*[.,](\d*)$|^.*$", r"\1", regex=True).str.len().astype(float)
    implied = min(decimals.max(), _MAX_IMPLIED_DECIMALS) if len(decimals) else 0
    decimals = decimals.mask(text.str.contains("[eE]"), _MAX_IMPLIED_DECIMALS)
    return 0.5 * 10 ** -decimals.clip(implied, _MAX_DECIMALS)
