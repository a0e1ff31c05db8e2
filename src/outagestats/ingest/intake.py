"""Reads and validates all logs, and accounts for every row of them."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd

from outagestats.ingest.expectations import Rule, find_violations
from outagestats.ingest.formats.grid import Grid, take_rows
from outagestats.ingest.log_rules import MINIMUMS, log_rules
from outagestats.ingest.log_sheet import TEXT_COLUMNS, LogSheet, read_log
from outagestats.ingest.names import Names
from outagestats.ingest.stated import stated_figures, stated_network_kva
from outagestats.settings import LayoutEntry

TableRows = tuple[str, pd.DataFrame]

_SOURCE = ["source_file", "source_sheet", "source_row"]
_STORED_COLUMNS = [*_SOURCE, *TEXT_COLUMNS.values(), "feeder", "started_at", "ended_at", *MINIMUMS]


def take_in_logs(
    files: Mapping[str, Path],
    entries: Sequence[LayoutEntry],
    feeders: Names,
    substations: Names,
    on_file: Callable[[str], None],
) -> dict[str, pd.DataFrame]:
    """The rows for each `raw` and `audit` table that the logs fill."""
    sheets: list[LogSheet] = []
    parts: list[TableRows] = []
    for file, path in files.items():
        on_file(file)
        logs, others = read_log(path, file, entries)
        sheets += logs
        parts += [part for grid in others for part in _account_for_other_sheet(grid)]
    parts += _validate(sheets, feeders, substations)

    frames = defaultdict(list)
    for table, frame in parts:
        if len(frame):
            frames[table].append(frame)
    return {table: pd.concat(frames[table], ignore_index=True) for table in frames}


def _validate(sheets: list[LogSheet], feeders: Names, substations: Names) -> Iterator[TableRows]:
    # One run of the suite for all files: its set-up costs more than a month of rows.
    rows = pd.concat(
        [
            _locate(sheet.table.grid, sheet.rows).assign(sheet_number=number)
            for number, sheet in enumerate(sheets)
        ],
        ignore_index=True,
    )
    rows["feeder"] = feeders.resolve(rows["feeder_text"])
    rows["substation"] = substations.resolve(rows["substation"])
    violations = find_violations(rows, log_rules(datetime.now()), "the logs")
    is_rejected = np.zeros(len(rows), dtype=bool)
    for rule, labels in violations.items():
        is_rejected[labels] |= rule.is_fatal
    overlaps = _find_overlaps(rows, is_rejected)
    is_accepted = ~is_rejected & ~rows.index.isin(overlaps.index)

    accepted = take_rows(rows[_STORED_COLUMNS], rows.index[is_accepted])
    yield "raw.log_rows", accepted.reset_index(names="row_id")
    for rule, labels in violations.items():
        yield from _report(rule, rows.iloc[labels[is_accepted[labels] | rule.is_fatal]], sheets)
    for number, sheet in enumerate(sheets):
        own_overlaps = overlaps[overlaps["sheet_number"] == number]
        yield from _account_for_log(sheet, own_overlaps.set_index("source_row")["counted_in"])


def _find_overlaps(rows: pd.DataFrame, is_rejected: np.ndarray) -> pd.DataFrame:
    """Rows whose event is also in a later sheet or file, and where it is counted instead.

    An event is its feeder, start and id; with no id, its end and size must be alike too.
    """
    is_suspect = rows.duplicated(["started_at", "feeder"], keep=False) & ~is_rejected
    suspects = rows[is_suspect]
    sizes = suspects[["ended_at", "kva_out", "customers_out"]]
    key = [
        *(suspects[column] for column in ("feeder", "started_at", "interruption_id")),
        *(column.where(suspects["interruption_id"].isna()) for _, column in sizes.items()),
    ]
    last = suspects.groupby(key, dropna=False)[["sheet_number", "source_file"]].transform("last")
    is_earlier = suspects["sheet_number"] < last["sheet_number"]
    return suspects.assign(counted_in=last["source_file"])[is_earlier]


def _report(rule: Rule, rows: pd.DataFrame, sheets: list[LogSheet]) -> Iterator[TableRows]:
    for number in rows["sheet_number"].unique():
        sheet, own = sheets[number], rows[rows["sheet_number"] == number]
        source_rows = pd.Index(own["source_row"])
        report = own[[*_SOURCE, "feeder"]].assign(
            code=rule.code,
            field=rule.field,
            found=sheet.found(rule.field, source_rows).array,
            reason=f"{rule.field} {rule.reason}",
        )
        if rule.is_fatal:
            yield "audit.rejections", report.assign(row_text=sheet.found("row", source_rows).array)
        else:
            yield "audit.findings", report


def _account_for_log(sheet: LogSheet, counted_in: pd.Series) -> Iterator[TableRows]:
    table = sheet.table
    grid, headings = table.grid, table.headings
    yield (
        "audit.files",
        _about(
            grid,
            layout=headings.layout.name,
            encoding=grid.encoding,
            delimiter=grid.lines and grid.lines.delimiter,
            heading_row=headings.row,
            unused_headings=", ".join(headings.unused) or None,
            rows_read=table.rows_read,
        ),
    )
    for decision in sheet.decisions:
        yield "audit.decisions", _about(grid, **asdict(decision))

    repeats = pd.Series("repeats an earlier row, id included", index=sheet.repeats)
    overlaps = "is also in " + counted_in.astype("str") + ", and is counted there"
    for code, reasons in (("repeat", repeats), ("overlap", overlaps)):
        if len(reasons):
            found = sheet.found("row", reasons.index)
            finding = {"code": code, "field": "row", "found": found, "reason": "row " + reasons}
            yield "audit.findings", _locate(grid, pd.DataFrame(finding))
            yield "audit.skipped_rows", _locate(grid, reasons.to_frame("reason"))
    yield "audit.skipped_rows", _locate(grid, table.skipped.to_frame("reason"))

    source = {"source_file": grid.file, "source_sheet": grid.sheet}
    yield "raw.stated_network_kva", stated_network_kva(sheet).assign(**source)
    figures = stated_figures(sheet)
    if len(counted_in):
        # The totals include rows that are counted under another file.
        figures = figures[
            (figures["covers"] == "row") & ~figures["source_row"].isin(counted_in.index)
        ]
    yield "raw.stated_figures", figures.assign(**source)


def _account_for_other_sheet(grid: Grid) -> Iterator[TableRows]:
    yield "audit.files", _about(grid, rows_read=len(grid.text))
    reasons = pd.DataFrame({"reason": "on a sheet that is no log"}, index=grid.text.index)
    yield "audit.skipped_rows", _locate(grid, reasons)


def _about(grid: Grid, **facts: object) -> pd.DataFrame:
    return pd.DataFrame([{"source_file": grid.file, "source_sheet": grid.sheet, **facts}])


def _locate(grid: Grid, rows: pd.DataFrame) -> pd.DataFrame:
    """Rows indexed by their number, with that number, the file and the sheet as columns."""
    sheet = pd.Series(grid.sheet, index=rows.index, dtype="str")
    return rows.assign(source_file=grid.file, source_sheet=sheet, source_row=rows.index)
