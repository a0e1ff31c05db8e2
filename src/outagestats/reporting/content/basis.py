"""The sections on what the figures rest on: restatements, the data's quality, and the method."""

from collections.abc import Iterator

import pandas as pd

from outagestats.common.categories import JUDGED_METRICS
from outagestats.language import capital, say, term, written
from outagestats.language.stored import stored_message
from outagestats.reporting import wording
from outagestats.reporting.content import cells
from outagestats.reporting.content.blocks import Block, Bullets, Heading, Text, table
from outagestats.reporting.content.user_text import one_line, short_name
from outagestats.reporting.figures import Figures
from outagestats.reporting.summary import read_intake
from outagestats.results import IntakeResult

_RESTATEMENTS_SHOWN = 15
_PROBLEMS_SHOWN = 10


def restatements(figures: Figures) -> Iterator[Block]:
    """Yield the section on published figures that have changed."""
    yield Heading(say("Restatements"))
    if figures.restatements.empty:
        yield Text(say("No figure that was published before has changed."))
        return
    ranked = wording.by_importance(figures.restatements)
    sentence = say(
        "{count:,} published {count:figure has|figures have} changed, {verdicts:,} of them with "
        "another verdict.",
        count=len(ranked),
        verdicts=(~ranked["keeps_verdict"]).sum(),
    )
    yield Text(sentence)
    rows = map(_restatement_row, ranked[:_RESTATEMENTS_SHOWN].to_dict("records"))
    yield table("restatements", ["of", "period", "index", "was", "is", "why"], "lllrrl", rows)
    yield from _where_the_rest_is(ranked, _RESTATEMENTS_SHOWN, figures.names.workbook)


def _restatement_row(row: wording.Row) -> list[str]:
    name, metric = short_name(wording.name_of(row)), term("metric", row["metric"])
    period = f"{written(row['month'], 'short_month')}, {term('period', row['period']).lower()}"
    why = say("Run {run}: {why}", run=row["run_id"], why=stored_message(row, "grounds"))
    return [name, period, metric, *wording.before_and_after(row), one_line(why)]


def data_quality(figures: Figures) -> Iterator[Block]:
    """Yield the section that counts the rows, and lists the warnings and the problem rows."""
    intake, workbook = IntakeResult(**read_intake(figures.warehouse)), figures.names.workbook
    yield Heading(say("Data quality"))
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
        ("findings", say("Rows that count, but are in doubt"), intake.findings, workbook),
    ):
        if rows := problems[:_PROBLEMS_SHOWN].to_dict("records"):
            places = (
                [one_line(wording.source_of(r)), one_line(wording.problem_of(r))] for r in rows
            )
            yield from (Heading(title, 2), table(kind, ["place", "why"], "ll", places))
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
    yield Heading(say("Method"))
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
    )
    yield from map(Text, paragraphs)


def rule_sentences(figures: Figures) -> list[str]:
    """Name the rule set, its source, its caveat and what it counts, as every report does."""
    rules = figures.rule_set
    named = say("Rule set {name}. {source:shipped}", name=rules["rule_set"], source=rules["source"])
    caveat = wording.caveat_of(rules, figures.month)
    return list(filter(None, [named, caveat, wording.what_counts(rules)]))


def _where_the_rest_is(rows: pd.DataFrame, shown: int, file: str) -> Iterator[Block]:
    if len(rows) > shown:
        yield Text(wording.only_the_first(shown, len(rows), file), "note")
