"""What the figures rest on: restatements, the quality of the data, and the method."""

from collections.abc import Iterator

import pandas as pd

from outagestats.common.categories import JUDGED_METRICS
from outagestats.language.catalogue import term
from outagestats.language.legacy import say_by_key, translate
from outagestats.language.messages import say
from outagestats.language.values import capital, written
from outagestats.reporting.content.blocks import (
    Block,
    Bullets,
    Heading,
    Text,
    figure,
    line,
    name,
    table,
)
from outagestats.reporting.figures import Figures
from outagestats.reporting.wording import (
    caveat_of,
    intake_sentences,
    name_of,
    problem_of,
    source_of,
    was_and_is,
    weightiest_first,
    what_counts,
)

_RESTATEMENTS_SHOWN = 15
_PROBLEMS_SHOWN = 10


def restatements(figures: Figures) -> Iterator[Block]:
    yield Heading(say("Restatements"))
    if figures.restatements.empty:
        yield Text(say("No figure that was published before has changed."))
        return
    ranked = weightiest_first(figures.restatements)
    yield Text(
        say(
            "{count:,} published {count:figure has|figures have} changed, {verdicts:,} of them "
            "with another verdict.",
            count=len(ranked),
            verdicts=(~ranked["keeps_verdict"]).sum(),
        )
    )
    rows = (
        [
            name(name_of(row)),
            f"{written(row['month'], 'short_month')}, {term('period', row['period']).lower()}",
            term("metric", row["metric"]),
            *was_and_is(row),
            line(
                say(
                    "Run {run}: {why}", run=row["run_id"], why=translate(row["grounds"], "restated")
                )
            ),
        ]
        for row in ranked[:_RESTATEMENTS_SHOWN].to_dict("records")
    )
    yield table("restatements", ["of", "period", "index", "was", "is", "why"], "lllrrl", rows)
    yield from _the_rest(ranked, _RESTATEMENTS_SHOWN, figures.names.workbook)


def data_quality(figures: Figures) -> Iterator[Block]:
    intake = figures.intake
    yield Heading(say("Data quality"))
    yield Text(" ".join(a + b + c for a, b, c, _ in intake_sentences(intake)))
    for title, are_warnings in (("warnings", True), ("assumed", False)):
        messages = [line(translate(text)) for text in figures.messages(are_warnings=are_warnings)]
        yield Heading(say_by_key(f"table.{title}"), 2)
        yield Bullets(messages) if messages else Text(say("The run gave no warning."))
    differences = intake.reconciliation[intake.reconciliation["outcome"] == "differs"]
    for title, problems, file in (
        ("rejected", intake.rejections, figures.names.workbook),
        ("differences", differences, "reconciliation.csv"),
        ("findings", intake.findings, figures.names.workbook),
    ):
        if rows := problems[:_PROBLEMS_SHOWN].to_dict("records"):
            cells = ([line(source_of(row)), line(problem_of(row))] for row in rows)
            yield Heading(say_by_key(f"table.{title}"), 2)
            yield table(title, ["place", "why"], "ll", cells)
            yield from _the_rest(problems, _PROBLEMS_SHOWN, file)


def method(figures: Figures) -> Iterator[Block]:
    rules = figures.rule_set
    limits = figures.limits.pivot(index="limit_class", columns="metric", values="limit_value")
    rows = (
        [
            term("heading", "network")
            if group == "network"
            else capital(term("feeder_class", group)),
            *(figure(limits[metric][group], "g") for metric in JUDGED_METRICS),
        ]
        for group in sorted(limits.index, key=lambda group: limits["ttik_h"][group])
    )
    yield Heading(say("Method"))
    yield from (Text(line(sentence)) for sentence in rule_sentences(figures))
    yield table("limits", [say("Yearly limits"), *JUDGED_METRICS], "lrr", rows)
    for topic in ("indices", "verdicts", "rates", "predicted", "forecast"):
        yield Text(say_by_key(f"how.{topic}", seconds=rules["sustained_over_s"]))


def rule_sentences(figures: Figures) -> list[str]:
    """Every report names the rule set, its source and its caveat."""
    rules = figures.rule_set
    named = say(
        "Rule set {name}. {source}",
        name=rules["rule_set"],
        source=translate(rules["source"], "rule"),
    )
    return [named, *filter(None, [caveat_of(rules, figures.month)]), what_counts(rules)]


def _the_rest(rows: pd.DataFrame, shown: int, file: str) -> Iterator[Block]:
    if len(rows) > shown:
        yield Text(
            say(
                "The first {shown:,} of {count:,}. The rest are in {file}.",
                shown=shown,
                count=len(rows),
                file=file,
            ),
            "note",
        )
