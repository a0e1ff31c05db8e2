"""Validates the logs that were read, and accounts for every row of them.

What is made here depends on nothing but each log itself, so it is stored and not made again.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from datetime import datetime

import numpy as np
import pandas as pd

from outagestats.ingest.expectations import Rule, Violations, find_violations
from outagestats.ingest.formats.grid import Grid, blank_cells, take_rows
from outagestats.ingest.logs.checks import count_checks
from outagestats.ingest.logs.log_rules import FIRST_YEAR, LAST_YEAR, MINIMUMS, log_rules
from outagestats.ingest.logs.other_cells import other_cells
from outagestats.ingest.logs.sheet import TEXT_COLUMNS, LogSheet
from outagestats.ingest.logs.stated_figures import stated_figures, stated_network_kva
from outagestats.ingest.rules import LARGEST_QUANTITY, about_field
from outagestats.language import Message

# The sheets of a file that are logs, and those that are not.
ReadLog = tuple[list[LogSheet], list[Grid]]
TableRows = tuple[str, pd.DataFrame]

# A row_id is its load's id times this, plus its place among the load's accepted and rejected rows.
_ROW_IDS_PER_LOAD = 10**9
_SOURCE = ["load_id", "source_sheet", "source_row"]
_STORED_COLUMNS = [
    *("row_id", *_SOURCE, *TEXT_COLUMNS.values()),
    *("started_at", "ended_at", "end_basis", *MINIMUMS),
]
_READABLE_COLUMNS = [
    *("interruption_id", "feeder_text", "started_at", "ended_at", "kva_out", "installed_kva"),
    *("origin_text", "force_majeure"),
]
_REPEAT_REASONS = {
    "repeat": Message("row repeats an earlier row, id included"),
    "closed_later": Message("row is still open here, and closed on another row with its id"),
}
_HEADING_REASONS = {
    "misspelt_heading": Message("is not read, as its heading is not quite a known one; correct it"),
    "rival_heading": Message(
        "may be under a heading that is not read; name its column in [[layouts]]"
    ),
}


def take_in_logs(logs: Mapping[int, ReadLog]) -> dict[str, pd.DataFrame]:
    """Validate logs, given by load_id, and return the rows for each `raw` table."""
    parts = list(_validate([(load_id, s) for load_id in sorted(logs) for s in logs[load_id][0]]))
    for load_id, (sheets, other_sheets) in logs.items():
        own_parts = [part for sheet in sheets for part in _account_for_log(sheet)]
        own_parts += [part for grid in other_sheets for part in _account_for_other_sheet(grid)]
        parts += [(table, frame.assign(load_id=load_id)) for table, frame in own_parts]

    frames = defaultdict(list)
    for table, frame in parts:
        if len(frame):
            frames[table].append(frame)
    return {table: _stack(frames[table]) for table in frames}


def _stack(frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Concatenate frames. A single one, as a long log usually is, is not copied."""
    if len(frames) == 1:
        return frames[0].reset_index(drop=True)
    return pd.concat(frames, ignore_index=True)


def _numbered_rows(number: int, load_id: int, sheet: LogSheet) -> pd.DataFrame:
    rows = _locate(sheet.table.grid, sheet.rows)
    return rows.assign(load_id=np.int32(load_id), sheet_number=np.int32(number))


def _validate(sheets: Sequence[tuple[int, LogSheet]]) -> Iterator[TableRows]:
    # One run of the suite for all files: its set-up costs more than a month of rows.
    rows = _stack([_numbered_rows(number, *pair) for number, pair in enumerate(sheets)])
    rows["feeder"] = rows["feeder_text"]
    violations = find_violations(rows, log_rules(datetime.now()), Message("the logs"))
    is_accepted = np.ones(len(rows), dtype=bool)
    for rule, labels in violations.items():
        is_accepted[labels] &= not rule.is_fatal

    yield "raw.checks", count_checks(sheets, rows, violations, is_accepted)

    load_ids = rows["load_id"].to_numpy()
    places = np.arange(len(load_ids)) - np.searchsorted(load_ids, load_ids)
    rows["row_id"] = load_ids.astype("int64") * _ROW_IDS_PER_LOAD + places
    rows["end_basis"] = _end_basis(rows)
    yield "raw.log_rows", take_rows(rows[_STORED_COLUMNS], rows.index[is_accepted])
    yield from _other_cells(sheets, rows["row_id"])
    rejected = take_rows(rows, rows.index[~is_accepted])
    yield "raw.rejected_rows", _kept_for_mending(rejected, violations)
    yield _set_aside(rejected.assign(code="rejected"))
    overruled = take_rows(rows, rows.index[is_accepted & rows["is_duration_different"]])
    overruled = overruled[overruled["stated_duration_h"] >= 0]
    yield _set_aside(overruled.assign(code="stated_duration", duration_s=np.nan))
    for rule, labels in violations.items():
        reported = pd.Index(np.sort(labels[is_accepted[labels] | rule.is_fatal]))
        broken = take_rows(rows[[*_SOURCE, "feeder_text", "sheet_number"]], reported)
        for number in broken["sheet_number"].unique():
            yield _report(rule, broken[broken["sheet_number"] == number], sheets[number][1])


def _other_cells(sheets: Sequence[tuple[int, LogSheet]], row_ids: pd.Series) -> Iterator[TableRows]:
    """Yield the rows of raw.other_cells. `row_ids` are those of each sheet's rows in turn."""
    ends = np.cumsum([len(sheet.rows) for _, sheet in sheets])
    for (load_id, sheet), own in zip(sheets, np.split(row_ids.to_numpy(), ends[:-1]), strict=True):
        for cells in other_cells(sheet.table, pd.Series(own, sheet.rows.index, copy=False)):
            yield "raw.other_cells", cells.assign(load_id=np.int32(load_id))


def _end_basis(rows: pd.DataFrame) -> "pd.Categorical[str]":
    """Say how each end was given, where it was reckoned from the start."""
    is_duration = ~rows["has_end"] & rows["has_duration"]
    is_time_of_day = rows["has_end"] & ~rows["has_end_day"]
    codes = np.select([rows["is_placeholder_end"], is_duration, is_time_of_day], [-1, 0, 1], -1)
    return pd.Categorical.from_codes(codes, pd.Index(["duration", "time_of_day"]))


def _kept_for_mending(rows: pd.DataFrame, violations: Violations) -> pd.DataFrame:
    """Keep of rejected rows what a correction needs, to make each a row that counts."""
    kept = rows[_STORED_COLUMNS].copy()
    for column, least in MINIMUMS.items():
        is_sound = kept[column].between(least, LARGEST_QUANTITY) & ~rows[f"{column}_is_unread"]
        kept[column] = kept[column].where(is_sound & ~rows["has_overflow"])
    # A rejected row gets no findings, but may deserve them once it is mended.
    codes: dict[int, list[str]] = {label: [] for label in rows.index}
    for rule, labels in violations.items():
        for label in () if rule.is_fatal else np.intersect1d(labels, rows.index):
            codes[label].append(rule.code)
    return kept.assign(
        origin_text=kept["origin_text"].mask(rows["has_overflow"]),
        is_open=rows["is_open"] | rows["is_placeholder_end"],
        end_clock_s=rows["end_clock_s"].astype(float),
        stated_duration_s=(rows["stated_duration_h"].astype(float) * 3600).round(6),
        finding_codes=pd.Series(codes, dtype=object),
    )


def _set_aside(rows: pd.DataFrame) -> TableRows:
    """Keep what could be read of rows that count in no figure, to tell how much they could add."""
    # Of a row that has shifted, only what still looks like a start and an end is believed.
    is_shifted = rows["has_overflow"]
    elapsed_h = (rows["duration_s"] / 3600).where(rows["duration_s"] >= 0)
    stated_h = rows["stated_duration_h"].where(~is_shifted & (rows["stated_duration_h"] >= 0))
    read = rows[_READABLE_COLUMNS].copy()
    for column in ("kva_out", "installed_kva"):
        read[column] = read[column].where(read[column].between(MINIMUMS[column], LARGEST_QUANTITY))
    for column, year in (("started_at", "start_year"), ("ended_at", "end_year")):
        read[column] = read[column].where(rows[year].between(FIRST_YEAR, LAST_YEAR))
    for column in ("kva_out", "installed_kva", "origin_text", "force_majeure"):
        read[column] = read[column].mask(is_shifted)
    is_spanned = read["started_at"].notna() & read["ended_at"].notna()
    read["duration_h"] = elapsed_h.where(is_spanned).fillna(stated_h.where(stated_h > 0))
    return "raw.set_aside_rows", rows.filter([*_SOURCE, "code"]).join(read)


def _report(rule: Rule, rows: pd.DataFrame, sheet: LogSheet) -> TableRows:
    source_rows = pd.Index(rows["source_row"])
    report = rows[[*_SOURCE, "feeder_text"]].assign(code=rule.code, field=rule.field)
    report["found"] = sheet.found(rule.field, source_rows).array
    report["reason"] = np.full(len(rows), rule.reason)
    if rule.is_fatal:
        return "raw.rejections", report.assign(row_text=sheet.found("row", source_rows).array)
    return "raw.findings", report


def _account_for_log(sheet: LogSheet) -> Iterator[TableRows]:
    table = sheet.table
    grid, headings = table.grid, table.headings
    about = _about(
        grid,
        layout=headings.layout.name,
        encoding=grid.encoding,
        delimiter=grid.lines and grid.lines.delimiter,
        heading_row=headings.row,
        unused_headings=", ".join(dict.fromkeys(headings.unused)) or None,
        # Every row but the headings.
        rows_read=len(grid.text) - 1,
    )
    yield "raw.sheets", about
    for decision in sheet.decisions:
        yield "raw.decisions", _about(grid, **asdict(decision), grounds=decision.grounds)

    for code, column, heading in sheet.suspect_headings:
        finding = {"code": code, "field": column, "found": heading, "source_row": headings.row}
        reason = about_field(column, _HEADING_REASONS[code])
        yield "raw.findings", _about(grid, **finding, reason=reason)

    if len(sheet.set_aside):
        codes = sheet.set_aside["code"]
        yield _skipped(grid, codes)
        yield _set_aside(_locate(grid, sheet.set_aside))
        repeats = codes[codes.isin(_REPEAT_REASONS)].map(_REPEAT_REASONS)
        found = sheet.found("row", repeats.index)
        finding = {"code": "repeat", "field": "row", "found": found, "reason": repeats}
        yield "raw.findings", _locate(grid, pd.DataFrame(finding))
    yield _skipped(grid, table.skipped)
    yield "raw.stated_network_kva", stated_network_kva(sheet).assign(source_sheet=grid.sheet)
    yield "raw.stated_figures", stated_figures(sheet).assign(source_sheet=grid.sheet)


def _account_for_other_sheet(grid: Grid) -> Iterator[TableRows]:
    yield "raw.sheets", _about(grid, rows_read=len(grid.text))
    yield _skipped(grid, pd.Series("other_sheet", grid.text.index))


def _skipped(grid: Grid, codes: pd.Series) -> TableRows:
    """Return the rows of raw.skipped_rows, from the code of each skipped row."""
    reasons = {code: Message("{code:@skipped}", code=code) for code in codes.unique()}
    rows = pd.DataFrame({"code": codes, "reason": codes.map(reasons)})
    return "raw.skipped_rows", _locate(grid, rows)


def _about(grid: Grid, **facts: object) -> pd.DataFrame:
    return pd.DataFrame([{"source_sheet": grid.sheet, **facts}])


def _locate(grid: Grid, rows: pd.DataFrame) -> pd.DataFrame:
    """Add the sheet and the row number, which is the index, as columns."""
    sheet = pd.Series(grid.sheet or blank_cells(len(rows)), index=rows.index, dtype="str")
    return rows.assign(source_sheet=sheet, source_row=rows.index)
