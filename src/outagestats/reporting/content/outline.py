"""The order of the sections in the PDF and on the page.

A section is a function that takes the Figures and yields blocks. It may read a mart of its own
from `figures.warehouse`. To show a new one in both reports, add it to `_closing_sections`.
"""

from collections.abc import Iterator

from outagestats.language import say, written
from outagestats.reporting.content import basis, causes, trends, verdicts
from outagestats.reporting.content.blocks import Block, Heading, Text
from outagestats.reporting.content.diagram import Diagrams
from outagestats.reporting.content.user_text import short_name
from outagestats.reporting.figures import Figures, Scope

# The others get a brief view, so that the page of any distributor can be mailed.
FEEDERS_IN_FULL = 200
_LARGEST_IN_BRIEF = 3


def pdf_body(figures: Figures) -> Iterator[Block]:
    """Yield what follows page one of the PDF."""
    yield from trends.network_trends(figures)
    yield from trends.worst_feeder_charts(figures)
    yield Heading(say("Every feeder"), 2)
    yield Text(verdicts.FEEDERS_NOTE.translated(), "note")
    yield verdicts.feeders_table(figures)
    yield from causes.of_the_network(figures)
    yield Heading(say("Predicted indices"))
    yield from verdicts.predictions(figures)
    yield from _closing_sections(figures)


def network_view(figures: Figures) -> Iterator[Block]:
    """Yield what follows the table of feeders on the page."""
    yield from trends.network_trends(figures)
    yield from causes.largest_interruptions(figures.network)
    yield from causes.of_the_network(figures)
    yield from _closing_sections(figures)


def feeder_views(figures: Figures) -> Iterator[Iterator[Block]]:
    """Yield the page's view of each feeder."""
    diagrams = Diagrams(figures.warehouse)
    for position, feeder in enumerate(figures.feeders):
        yield _feeder_view(figures, feeder, diagrams if position < FEEDERS_IN_FULL else None)


def _closing_sections(figures: Figures) -> Iterator[Block]:
    yield from basis.restatements(figures)
    yield from basis.data_quality(figures)
    yield from basis.method(figures)


def _feeder_view(figures: Figures, feeder: Scope, diagrams: Diagrams | None) -> Iterator[Block]:
    """Yield one feeder's view. Without `diagrams`, it is brief."""
    facts = {
        "substation": short_name(feeder.form["substation"]),
        "name": verdicts.class_of(feeder),
        "kva": written(feeder.form["installed_kva"], ",.8g"),
    }
    yield Heading(say("Feeder {feeder}", feeder=short_name(feeder.form["scope_id"])))
    yield Text(say("Substation: {substation} · Class: {name} · Installed kVA: {kva}", **facts))
    yield verdicts.verdicts_table(feeder)
    yield Text(verdicts.VERDICTS_NOTE.translated(), "note")
    yield from trends.year_charts(feeder, figures.month)
    if ahead := [row for row in feeder.forecasts if row["months_simulated"]]:
        yield verdicts.forecast_table(ahead)
    yield from causes.largest_interruptions(feeder, None if diagrams else _LARGEST_IN_BRIEF)
    if not diagrams:
        note = say(
            "To keep this file small, only the {count:,} worst feeders have their causes, rates "
            "and diagram here. They are all in {file}.",
            count=FEEDERS_IN_FULL,
            file=figures.names.workbook,
        )
        yield Text(note, "note")
        return
    yield from (Heading(say("Indices"), 2), verdicts.indices_table(feeder))
    yield Heading(say("Causes"), 2)
    yield from causes.causes(feeder)
    yield Heading(say("Failure rates"), 2)
    yield from causes.rates(feeder, figures.parameters["confidence"])
    yield from diagrams.of(feeder.form["scope_id"])
