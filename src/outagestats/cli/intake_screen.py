"""What became of the rows: the whole screen of `check`, and the top of a run's."""

from collections.abc import Iterator

import pandas as pd
from rich.console import RenderableType
from rich.text import Text

from outagestats.cli.terminal import plain, verbatim
from outagestats.language.catalogue import term
from outagestats.language.legacy import say_by_key, translate
from outagestats.language.messages import say
from outagestats.language.values import capital, written
from outagestats.reporting.csv_text import csv_chunks
from outagestats.reporting.exports import as_vocabulary
from outagestats.reporting.wording import intake_sentences, place_of, problem_of, source_of
from outagestats.results import CheckResult, IntakeResult

_LINES_PER_LIST = 50


def intake_lines(result: IntakeResult) -> Iterator[Text]:
    for before, faults, after, is_bad in intake_sentences(result):
        yield Text.assemble(before, (faults, "bold red" if is_bad else ""), after)


def problem_lines(result: IntakeResult, most: int) -> dict[str, list[Text]]:
    """Up to `most` lines each of rejections, differences and findings, by kind."""
    differences = result.reconciliation[result.reconciliation["outcome"] == "differs"]
    lists = {"rejection": result.rejections, "difference": differences, "finding": result.findings}
    lines = {}
    for kind, rows in lists.items():
        lines[kind] = problem_texts(rows.head(most))
        if len(rows) > most > 1:
            lines[kind].append(plain(say("and {count:,} more", count=len(rows) - most)))
    return lines


def problem_texts(rows: pd.DataFrame) -> list[Text]:
    return [plain(f"{source_of(row)}: {problem_of(row)}") for row in rows.to_dict("records")]


def unmatched_lines(result: IntakeResult, most: int) -> Iterator[RenderableType]:
    """Lines to paste into the workspace's vocabulary."""
    unmatched = result.unmatched_text
    if unmatched.empty:
        return
    counts = ", ".join(written(count, ",") for count in unmatched["row_count"].head(most))
    title = "intake.most_unmatched" if len(unmatched) > most else "intake.unmatched"
    yield plain(say_by_key(title, shown=most, count=len(unmatched), rows=counts), "bold")
    yield plain(say("Paste it into reference/vocabulary.csv, and end each line with its value:"))
    yield verbatim("".join(csv_chunks(as_vocabulary(unmatched.head(most)))).rstrip("\n"))


def check_screen(result: CheckResult) -> Iterator[RenderableType]:
    yield from _sheet_lines(result.files)
    settled = ["subject", "choice", "grounds"]
    for key, rows in result.decisions.groupby(settled):
        words = {name: translate(str(text), name) for name, text in zip(settled, key, strict=True)}
        fields = ", ".join(rows["field"].unique())
        yield plain(
            capital(
                say(
                    "{subject} '{choice}' for {fields}, settled by {grounds}.",
                    fields=fields,
                    **words,
                )
            )
        )
    respelt = result.feeder_names[result.feeder_names["matched_by"] != "same"]
    for name in respelt.head(_LINES_PER_LIST).to_dict("records"):
        spelling, how = name["feeder_text"], term("matched_by", name["matched_by"])
        yield plain(
            say(
                "Feeder '{spelling}' is '{feeder}' ({how}).",
                spelling=spelling,
                feeder=name["feeder"],
                how=how,
            )
        )
    yield from intake_lines(result)
    if skipped := result.skipped_rows.groupby("reason").size().to_dict():
        kinds = (
            f"{written(n, ',')} {translate(str(why), 'skipped')}" for why, n in skipped.items()
        )
        yield plain(say("Skipped: {kinds}.", kinds=", ".join(kinds)))
    for kind, lines in problem_lines(result, _LINES_PER_LIST).items():
        yield from (Text.assemble((say_by_key(f"intake.{kind}"), "bold"), line) for line in lines)
    yield from unmatched_lines(result, _LINES_PER_LIST)


def _sheet_lines(files: pd.DataFrame) -> Iterator[Text]:
    for sheet in files.to_dict("records"):
        place = place_of(sheet["source_file"], sheet["source_sheet"])
        if pd.isna(sheet["layout"]):
            yield plain(say("{place}: not a log, skipped.", place=place), "bold")
            continue
        facts = {
            name: "" if pd.isna(sheet[name]) else say_by_key(f"intake.{name}", value=sheet[name])
            for name in ("encoding", "delimiter")
        }
        row = sheet["heading_row"]
        yield plain(
            say(
                "{place}: layout {layout}, headings on row {row}{encoding}{delimiter}.",
                place=place,
                layout=sheet["layout"],
                row=row,
                **facts,
            ),
            "bold",
        )
        if not pd.isna(sheet["unused_headings"]):
            yield plain(
                say("Columns not used: {columns}.", columns=sheet["unused_headings"]), "dim"
            )
