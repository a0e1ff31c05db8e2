"""What became of the rows: the whole screen of `check`, and the top of a run's."""

from collections.abc import Hashable, Iterator
from typing import Any

import pandas as pd
from rich.console import RenderableType
from rich.text import Text

from outagestats.cli.terminal import counted, plain, verbatim
from outagestats.ingest.formats.grid import describe_place
from outagestats.reporting.csv_text import csv_chunks
from outagestats.reporting.exports import as_vocabulary
from outagestats.results import CheckResult, IntakeResult

_LINES_PER_LIST = 50


def intake_lines(result: IntakeResult) -> Iterator[Text]:
    rows = result.rows
    yield Text.assemble(
        f"{counted(rows.read, 'row')} read from {counted(rows.files, 'file')}: "
        f"{rows.accepted:,} accepted, ",
        (f"{rows.rejected:,} rejected", "bold red" if rows.rejected else ""),
        f", {rows.skipped:,} skipped; {counted(len(result.findings), 'finding')}.",
    )
    outcomes = result.reconciliation["outcome"]
    if len(outcomes):
        agree, differ, other = (
            (outcomes == o).sum() for o in ("agrees", "differs", "not_compared")
        )
        yield Text.assemble(
            f"The logs' own figures: {agree:,} agree with ours, ",
            (f"{differ:,} differ", "bold red" if differ else ""),
            f", {other:,} not compared." if other else ".",
        )


def problem_lines(result: IntakeResult, most: int) -> dict[str, list[Text]]:
    """Up to `most` lines each of rejections, differences and findings, by title."""
    differences = result.reconciliation[result.reconciliation["outcome"] == "differs"]
    lists = {"Rejected": result.rejections, "Differs": differences, "Finding": result.findings}
    lines = {}
    for title, rows in lists.items():
        lines[title] = [plain(describe_problem(row)) for row in rows.head(most).to_dict("records")]
        if len(rows) > most > 1:
            lines[title].append(plain(f"and {len(rows) - most:,} more"))
    return lines


def unmatched_lines(result: IntakeResult, most: int) -> Iterator[RenderableType]:
    """Lines to paste into the workspace's vocabulary."""
    unmatched = result.unmatched_text
    if unmatched.empty:
        return
    counts = ", ".join(f"{count:,}" for count in unmatched["row_count"].head(most))
    shown = (
        f"the {most} most frequent of {len(unmatched):,}"
        if len(unmatched) > most
        else "most frequent first"
    )
    yield plain(f"Text that the vocabulary lacks, {shown} (rows: {counts}).", "bold")
    yield plain("Paste it into reference/vocabulary.csv, and end each line with its value:")
    yield verbatim("".join(csv_chunks(as_vocabulary(unmatched.head(most)))).rstrip("\n"))


def check_screen(result: CheckResult) -> Iterator[RenderableType]:
    for sheet in result.files.to_dict("records"):
        place = describe_place(sheet["source_file"], sheet["source_sheet"])
        if pd.isna(sheet["layout"]):
            yield plain(f"{place}: not a log, skipped.", "bold")
            continue
        encoding = "" if pd.isna(sheet["encoding"]) else f", encoding {sheet['encoding']}"
        delimiter = "" if pd.isna(sheet["delimiter"]) else f", delimiter {sheet['delimiter']!r}"
        facts = (
            f"layout {sheet['layout']}, headings on row {sheet['heading_row']}{encoding}{delimiter}"
        )
        yield plain(f"{place}: {facts}.", "bold")
        if not pd.isna(sheet["unused_headings"]):
            yield plain(f"Columns not used: {sheet['unused_headings']}.", "dim")
    for (subject, choice, grounds), rows in result.decisions.groupby(
        ["subject", "choice", "grounds"]
    ):
        fields = ", ".join(rows["field"].unique())
        title = str(subject)[0].upper() + str(subject)[1:]
        yield plain(f"{title} '{choice}' for {fields}, settled by {grounds}.")
    respelt = result.feeder_names[result.feeder_names["matched_by"] != "same"]
    for name in respelt.head(_LINES_PER_LIST).to_dict("records"):
        yield plain(f"Feeder '{name['feeder_text']}' is '{name['feeder']}' ({name['matched_by']}).")
    yield from intake_lines(result)
    if skipped := result.skipped_rows.groupby("reason").size().to_dict():
        yield plain(f"Skipped: {', '.join(f'{n:,} {reason}' for reason, n in skipped.items())}.")
    for title, lines in problem_lines(result, _LINES_PER_LIST).items():
        yield from (Text.assemble((f"{title}: ", "bold"), line) for line in lines)
    yield from unmatched_lines(result, _LINES_PER_LIST)


def describe_problem(row: dict[Hashable, Any]) -> str:
    place = describe_place(row["source_file"], row["source_sheet"], row["source_row"])
    if "stated" in row:
        origins = "" if row["origin_side"] == "all" else f" {row['origin_side']}"
        figure = f"{row['covers']}{origins} {row['metric']}"
        return f"{place}: {figure} is {row['stated']:.9g} in the file, {row['ours']:.9g} by us"
    found = "" if pd.isna(row["found"]) else f" (found '{row['found'][:60]}')"
    return f"{place}: {row['reason']}{found}"
