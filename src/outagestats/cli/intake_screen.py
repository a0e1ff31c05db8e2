"""What became of the rows: the whole screen of `check`, and the top of a run's."""

from collections.abc import Iterator

import pandas as pd
from rich.text import Text

from outagestats.cli.terminal import Part, plain, verbatim
from outagestats.language import capital, place, say, written
from outagestats.language.stored import stored_message
from outagestats.reporting.csv_text import csv_chunks
from outagestats.reporting.exports import as_vocabulary
from outagestats.reporting.wording import intake_sentences, problem_of, source_of
from outagestats.results import CheckResult, IntakeResult

_LINES_PER_LIST = 50


def intake_lines(result: IntakeResult) -> Iterator[Text]:
    """Yield the counts of rows and of the logs' own figures, with any problems in red."""
    for before, problems, after, is_bad in intake_sentences(result):
        yield Text.assemble(before, (problems, "bold red" if is_bad else ""), after)


def problem_lines(result: IntakeResult, most: int) -> Iterator[list[Text]]:
    """Yield up to `most` lines of rejections, then of differences, then of findings."""
    differences = result.reconciliation[result.reconciliation["outcome"] == "differs"]
    for rows in (result.rejections, differences, result.findings):
        lines = problem_texts(rows.head(most))
        if len(rows) > most > 1:
            lines.append(plain(say("and {count:,} more", count=len(rows) - most)))
        yield lines


def problem_texts(rows: pd.DataFrame) -> list[Text]:
    """Return a line for each row: where it is, and what is wrong with it."""
    return [plain(f"{source_of(row)}: {problem_of(row)}") for row in rows.to_dict("records")]


def unmatched_lines(result: IntakeResult, most: int) -> Iterator[Part]:
    """Yield the text that the vocabulary lacks, as lines to paste into it."""
    unmatched = result.unmatched_text
    if unmatched.empty:
        return
    counts = ", ".join(written(count, ",") for count in unmatched["row_count"].head(most))
    title = say("Text that the vocabulary lacks, most frequent first (rows: {rows}).", rows=counts)
    if len(unmatched) > most:
        title = say(
            "Text that the vocabulary lacks, the {shown} most frequent of {count:,} (rows: "
            "{rows}).",
            shown=most,
            count=len(unmatched),
            rows=counts,
        )
    yield plain(title, "bold")
    yield say("Paste it into reference/vocabulary.csv, and end each line with its value:")
    yield verbatim("".join(csv_chunks(as_vocabulary(unmatched.head(most)))).rstrip("\n"))


def check_screen(result: CheckResult) -> Iterator[Part]:
    """Yield the screen of `check`: how the log was read, and what became of its rows."""
    yield from _sheet_lines(result.files)
    for (subject, choice, _), rows in result.decisions.groupby(["subject", "choice", "grounds"]):
        decision = say(
            "{subject:@decision_subject} '{choice:@decision_choice}' for {fields}, settled by "
            "{grounds}.",
            subject=subject,
            choice=choice,
            fields=list(rows["field"].unique()),
            grounds=stored_message(rows.iloc[0], "grounds"),
        )
        yield capital(decision)
    respelt = result.feeder_names[result.feeder_names["matched_by"] != "same"]
    for name in respelt.head(_LINES_PER_LIST).to_dict("records"):
        yield say(
            "Feeder '{spelling}' is '{feeder}' ({how:@matched_by}).",
            spelling=name["feeder_text"],
            feeder=name["feeder"],
            how=name["matched_by"],
        )
    yield from intake_lines(result)
    if skipped := [
        say("{count:,} {why}", count=len(rows), why=stored_message(rows.iloc[0], "reason"))
        for _, rows in result.skipped_rows.groupby("reason")
    ]:
        yield say("Skipped: {kinds}.", kinds=skipped)
    labels = say("Rejected: "), say("Differs: "), say("Finding: ")
    for label, lines in zip(labels, problem_lines(result, _LINES_PER_LIST), strict=True):
        yield from (Text.assemble((label, "bold"), line) for line in lines)
    yield from unmatched_lines(result, _LINES_PER_LIST)


def _sheet_lines(files: pd.DataFrame) -> Iterator[Text]:
    for sheet in files.to_dict("records"):
        where = place(sheet["source_file"], sheet["source_sheet"])
        if pd.isna(sheet["layout"]):
            yield plain(say("{place}: not a log, skipped.", place=where), "bold")
            continue
        facts = [say("layout {layout}", layout=sheet["layout"])]
        facts.append(say("headings on row {row}", row=sheet["heading_row"]))
        if pd.notna(sheet["encoding"]):
            facts.append(say("encoding {value}", value=sheet["encoding"]))
        if pd.notna(sheet["delimiter"]):
            facts.append(say("delimiter {value!r}", value=sheet["delimiter"]))
        yield plain(say("{place}: {facts}.", place=where, facts=facts), "bold")
        if pd.notna(unused := sheet["unused_headings"]):
            yield plain(say("Columns not used: {columns}.", columns=unused), "dim")
