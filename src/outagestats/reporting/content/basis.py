"""The annexes on what the figures rest on: the data's quality, the method, and the input files."""

from collections.abc import Iterator

import pandas as pd

from outagestats.common.categories import JUDGED_METRICS
from outagestats.ingest.fields import PERSONAL_COLUMNS
from outagestats.language import capital, say, term, written
from outagestats.reporting import wording
from outagestats.reporting.consumer_year import count_consumers
from outagestats.reporting.content import cells
from outagestats.reporting.content.annexes import annex_heading
from outagestats.reporting.content.blocks import Block, Bullets, Cell, Heading, Text, table
from outagestats.reporting.content.margins import NEAR_SHARE
from outagestats.reporting.content.user_text import one_line
from outagestats.reporting.figures import LEAST_CHANCE_SHOWN, Figures
from outagestats.reporting.summary import read_intake
from outagestats.results import IntakeResult

_PROBLEMS_SHOWN = 10


def data_quality(figures: Figures) -> Iterator[Block]:
    """Yield the section that counts the rows, and lists the warnings and the problem rows."""
    intake, workbook = IntakeResult(**read_intake(figures.warehouse)), figures.names.workbook
    yield annex_heading(figures, "data_quality")
    yield Text(" ".join(a + b + c for a, b, c, _ in wording.intake_sentences(intake)))
    for title, are_warnings in ((say("Warnings"), True), (say("What was assumed"), False)):
        texts = wording.assumption_texts(figures.assumptions, are_warnings=are_warnings)
        yield Heading(title, 2)
        lines = list(map(one_line, texts))
        yield Bullets(lines) if lines else Text(say("The run gave no warning."))
    differences = intake.reconciliation[intake.reconciliation["outcome"] == "differs"]
    they_differ = say("Figures in the logs that differ from ours")
    for kind, title, problems, file in (
        ("rejected", say("Rejected rows"), intake.rejections, workbook),
        ("differences", they_differ, differences, "reconciliation.csv"),
        ("findings", say("Rows with findings"), intake.findings, workbook),
    ):
        if rows := problems[:_PROBLEMS_SHOWN].to_dict("records"):
            places = ([one_line(wording.source_of(r)), one_line(_problem(r))] for r in rows)
            yield from (Heading(title, 2), table(kind, ["place", "why"], "ll", places, [1, 2]))
            yield from _where_the_rest_is(problems, _PROBLEMS_SHOWN, file)


def method(figures: Figures) -> Iterator[Block]:
    """Yield the section on the rule set, its limits, and how the figures are worked out."""
    rules = figures.rule_set
    limits = figures.warehouse.table("core.limits", "rule_set = ?", rules["rule_set"])
    limits = limits.pivot(index="limit_class", columns="metric", values="limit_value")
    rows = []
    for group in sorted(limits.index, key=lambda group: limits["ttik_h"][group]):
        is_network = group == "network"
        name = term("heading", "network") if is_network else capital(term("feeder_class", group))
        rows.append([name, *(cells.number(limits[index][group], "g") for index in JUDGED_METRICS)])
    yield annex_heading(figures, "method")
    yield from (Text(one_line(sentence)) for sentence in rule_sentences(figures))
    yield table("limits", [say("Yearly limits"), *JUDGED_METRICS], "lrr", rows)
    paragraphs = (
        say(
            "An interruption is sustained when it lasts over {seconds} s, and belongs to the "
            "month in which it began. FMIK is the sum of the kVA out over the installed kVA. TTIK "
            "is the same, with each kVA times its hours. SAIFI and SAIDI take customers in place "
            "of kVA. Energy not supplied (ENS) is an estimate from average demand or from kVA. "
            "The year to date and the rolling year add up the observed months; a month with no "
            "log is missing, and never counts as 0.",
            seconds=rules["sustained_over_s"],
        ),
        say(
            "A value equal to its limit passes, and values are compared before rounding. A breach "
            "stands as soon as the limit is exceeded; a pass takes all 12 months, and must hold "
            "with the rejected and incomplete rows at their worst. A feeder with no class is in "
            "breach only above the laxer limit. Major event days are never left out."
        ),
        say(
            "A failure rate is the failures over the exposure: km, units or feeders, times years. "
            "Its interval and its upper bound are chi-square, and assume that failures are "
            "independent, which in a storm they are not."
        ),
        say(
            "The predicted year is a typical one: each class's rate, times today's equipment, "
            "times the loss per failure, plus the yearly mean of the other regulated "
            "interruptions. Where there is a network model, it gives the loss."
        ),
        say(
            "The forecast adds to the year to date many simulations of the remaining months, "
            "drawn from the history's days and seasons. It knows nothing of work that is planned "
            "or equipment just renewed."
        ),
        say(
            "A limit is at risk when less than {share:.0%} of it is left for planned work, or "
            "when a forecast with enough history gives it a chance of {least:.0%} or more of "
            "being exceeded. What is left for planned work is the limit, less the year to date, "
            "less the remaining months' share of a typical year's other regulated interruptions. "
            "That is a mean: a bad month leaves less.",
            share=NEAR_SHARE,
            least=LEAST_CHANCE_SHOWN,
        ),
    )
    yield from map(Text, paragraphs)
    if count_consumers(figures.warehouse, figures.month):
        of_consumers = say(
            "FIC and DIC count the same regulated rows. A row reaches the consumers "
            "that it lists; or else those on its transformer or below its device; or else, if it "
            "is of the whole feeder, all of them. Rows that overlap or abut are one interruption, "
            "which counts if it is sustained. "
            "A consumer passes only if it would with the rows that could not be attributed too. "
            "Consumers' limits are those that the distributor has given."
        )
        yield Text(of_consumers)


def input_files(figures: Figures) -> Iterator[Block]:
    """Yield the annex that gives the SHA-256 of every input."""
    rows = (
        [Cell(written(row["sha256"]), "hash"), one_line(str(row["file"]))]
        for row in figures.edition.input_hashes
    )
    yield from (annex_heading(figures, "inputs"), Text(term("report", "inputs_note"), "note"))
    yield table("inputs", ["SHA-256", term("column", "source_file")], "ll", rows, [1, 1])


def rule_sentences(figures: Figures) -> list[str]:
    """Name the rule set, its source, its caveat and what it counts, as every report does."""
    rules = figures.rule_set
    named = say("Rule set {name}. {source:shipped}", name=rules["rule_set"], source=rules["source"])
    caveat = wording.caveat_of(rules, figures.month)
    return list(filter(None, [named, caveat, wording.what_counts(rules)]))


def _problem(row: wording.Row) -> str:
    """Say what is wrong with a row. A cell that may hold a person's name is not quoted."""
    may_quote = row.get("field") not in PERSONAL_COLUMNS
    return wording.problem_of(row if may_quote else {**row, "found": None})


def _where_the_rest_is(rows: pd.DataFrame, shown: int, file: str) -> Iterator[Block]:
    if len(rows) > shown:
        yield Text(wording.only_the_first(shown, len(rows), file), "note")
