"""The order of the sections in the PDF and on the page.

A section is a function that takes the Figures and yields blocks. It may read a mart of its own
from `figures.warehouse`. To show a new one in both reports, add it to `_shared_annexes`, or
to both `pdf_body` and `network_view`.

The PDF's body is for a manager, and names no file, table or setting. Its annexes may.
"""

from collections.abc import Iterator

from outagestats.language import say, written
from outagestats.reporting.content import basis, causes, consumers, reasons, trends, verdicts
from outagestats.reporting.content.annexes import annex_heading
from outagestats.reporting.content.blocks import Block, Heading, Text
from outagestats.reporting.content.corrections import corrections
from outagestats.reporting.content.diagram import Diagrams
from outagestats.reporting.content.margins import all_margins
from outagestats.reporting.content.restatements import restatements
from outagestats.reporting.content.statement import remarks
from outagestats.reporting.content.user_text import short_name
from outagestats.reporting.content.work_list import FeederWorkLists, work_list
from outagestats.reporting.figures import Figures, Scope

# The others get a brief view, so that the page of any distributor can be mailed.
FEEDERS_IN_FULL = 200
_LARGEST_IN_BRIEF = 3


class FeederDetails:
    """What only a full view of a feeder has. It is read once for all of them."""

    def __init__(self, figures: Figures) -> None:
        self._sections = (
            FeederWorkLists(figures.warehouse).of,
            consumers.FeederConsumers(figures).of,
            Diagrams(figures.warehouse).of,
        )

    def of(self, feeder: str) -> Iterator[Block]:
        """Yield a feeder's work list, its consumers and its diagram."""
        for section in self._sections:
            yield from section(feeder)


def pdf_body(figures: Figures) -> Iterator[Block]:
    """Yield what comes between page one of the PDF and the statement to sign."""
    yield from reasons.reasons(figures)
    yield from all_margins(figures)
    yield from causes.month_events(figures)
    yield from trends.network_trends(figures, is_brief=True)
    yield from causes.of_the_network(figures)
    yield Heading(say("Every feeder"))
    yield from trends.worst_feeder_charts(figures)
    yield Text(verdicts.feeders_note(figures, is_printed=True), "note")
    yield verdicts.feeders_table(figures, is_printed=True)
    yield from _below_the_feeder(figures)
    yield from remarks(figures)


def pdf_annexes(figures: Figures) -> Iterator[Block]:
    """Yield what follows the signatures."""
    yield from _shared_annexes(figures)
    yield annex_heading(figures, "predictions")
    if figures.is_forecast_trusted:
        yield from verdicts.december_forecast(figures)
    yield Heading(say("Predicted indices"), 2)
    yield from verdicts.predictions(figures)
    yield Heading(say("Failure rates"), 2)
    yield from causes.rates(figures.network.rates, figures.parameters["confidence"])
    yield from basis.input_files(figures)


def network_view(figures: Figures) -> Iterator[Block]:
    """Yield what follows the table of feeders on the page."""
    yield from reasons.reasons(figures)
    yield from all_margins(figures)
    yield from causes.month_events(figures)
    yield from trends.network_trends(figures)
    yield Heading(say("Verdicts, and a typical year"), 2)
    yield verdicts.verdicts_table(figures.network)
    yield Text(verdicts.VERDICTS_NOTE.translated(), "note")
    yield from verdicts.december_forecast(figures)
    yield from causes.largest_interruptions(figures.network)
    yield from causes.of_the_network(figures)
    yield Heading(say("Failure rates"))
    yield from causes.rates(figures.network.rates, figures.parameters["confidence"])
    yield from _below_the_feeder(figures)
    yield from remarks(figures)
    yield from _shared_annexes(figures)


def feeder_views(figures: Figures) -> Iterator[Iterator[Block]]:
    """Yield the page's view of each feeder."""
    details = FeederDetails(figures)
    for position, feeder in enumerate(figures.feeders):
        yield feeder_view(figures, feeder, details if position < FEEDERS_IN_FULL else None)


def _below_the_feeder(figures: Figures) -> Iterator[Block]:
    yield from consumers.worst_consumers(figures)
    yield from consumers.FeederConsumers(figures).experience("network", "network")
    yield from work_list(figures.warehouse)


def _shared_annexes(figures: Figures) -> Iterator[Block]:
    yield from corrections(figures)
    yield from restatements(figures)
    yield from basis.data_quality(figures)
    yield from basis.method(figures)


def feeder_view(figures: Figures, feeder: Scope, details: FeederDetails | None) -> Iterator[Block]:
    """Yield one feeder's view. Without `details`, it is brief."""
    facts = {
        "substation": short_name(feeder.form["substation"]),
        "name": verdicts.class_of(feeder),
        "kva": written(feeder.form["installed_kva"], ",.8g"),
    }
    yield Heading(say("Feeder {feeder}", feeder=short_name(feeder.form["scope_id"])))
    yield Text(say("Substation: {substation} · Class: {name} · Installed kVA: {kva}", **facts))
    yield verdicts.verdicts_table(feeder)
    yield Text(verdicts.VERDICTS_NOTE.translated(), "note")
    metrics = reasons.worst_first(feeder)
    yield Heading(say("Where the regulated indices come from, in the year to date"), 2)
    if details:
        yield from reasons.reasons_of(feeder, metrics)
    else:
        yield Text(reasons.reason_sentence(feeder, metrics[0]))
    yield from trends.year_charts(feeder, figures.month)
    if ahead := [row for row in feeder.forecasts if row["months_simulated"]]:
        yield verdicts.forecast_table(ahead)
    yield from causes.largest_interruptions(feeder, None if details else _LARGEST_IN_BRIEF)
    if not details:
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
    yield from causes.rates(feeder.rates, figures.parameters["confidence"])
    yield from details.of(feeder.form["scope_id"])
