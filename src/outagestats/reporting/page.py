"""The page: one HTML file from reports/page.html, with its styles, scripts and data inside."""

import base64
import hashlib
from collections.abc import Iterator

import jinja2

from outagestats.common.assets import TEMPLATES_DIR
from outagestats.language.catalogue import terms
from outagestats.language.choice import spoken
from outagestats.language.messages import say
from outagestats.language.values import written
from outagestats.reporting.content import causes, record, trends, verdicts
from outagestats.reporting.content.answers import answers, masthead
from outagestats.reporting.content.blocks import Block, Heading, Text, name
from outagestats.reporting.content.diagram import Diagrams
from outagestats.reporting.figures import Figures, Scope
from outagestats.warehouse.reader import Reader

# The others get a brief view, so that the page of any distributor can be mailed.
FEEDERS_IN_FULL = 200
_LARGEST_IN_BRIEF = 3
_SCRIPTS = ("vendor/d3.min.js", "vendor/plot.umd.min.js", "charts.js", "page.js")
_LICENCES = ("vendor/d3.LICENSE", "vendor/plot.LICENSE")


def make_page(figures: Figures, warehouse: Reader) -> bytes:
    diagrams = Diagrams(warehouse)
    scripts = list(map(_read, _SCRIPTS))
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES_DIR),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    page = templates.get_template("page.html").render(
        language=spoken(),
        say=say,
        words={
            "chart": dict(terms("chart")),
            "page": dict(terms("page")),
            "months": list(terms("short_month").values()),
        },
        masthead=masthead(figures),
        answers=answers(figures),
        feeders=verdicts.feeders_table(figures),
        numbers={feeder.form["scope_id"]: n for n, feeder in enumerate(figures.feeders, start=1)},
        network=_network_view(figures),
        views=(
            _feeder_view(figures, feeder, diagrams if position < FEEDERS_IN_FULL else None)
            for position, feeder in enumerate(figures.feeders)
        ),
        styles=_read("page.css"),
        scripts=scripts,
        script_hashes=" ".join(map(_allowance, scripts)),
        licences=map(_read, _LICENCES),
    )
    return page.encode()


def _network_view(figures: Figures) -> Iterator[Block]:
    yield from trends.network_trends(figures)
    yield from causes.largest_interruptions(figures.network)
    yield from causes.of_the_network(figures)
    yield from record.restatements(figures)
    yield from record.data_quality(figures)
    yield from record.method(figures)


def _feeder_view(figures: Figures, feeder: Scope, diagrams: Diagrams | None) -> Iterator[Block]:
    """Brief, without `diagrams`."""
    facts = {
        "substation": name(feeder.form["substation"]),
        "name": verdicts.class_of(feeder),
        "kva": written(feeder.form["installed_kva"], ",.8g"),
    }
    yield Heading(say("Feeder {feeder}", feeder=name(feeder.form["scope_id"])))
    yield Text(say("Substation: {substation} · Class: {name} · Installed kVA: {kva}", **facts))
    yield verdicts.verdicts_table(feeder)
    yield Text(
        say(
            "Open: not over the limit so far, with the year incomplete. Not judged: rows or "
            "months that are lacking could break the limit. Class needed: between the limits of "
            "the two classes. Predicted year: a typical year, not this one."
        ),
        "note",
    )
    yield from trends.year_charts(feeder, figures.month)
    if ahead := [row for row in feeder.forecasts if row["months_simulated"]]:
        yield verdicts.forecast_table(ahead)
    yield from causes.largest_interruptions(feeder, None if diagrams else _LARGEST_IN_BRIEF)
    if not diagrams:
        yield Text(
            say(
                "To keep this file small, only the {count:,} worst feeders have their causes, "
                "rates and diagram here. They are all in {file}.",
                count=FEEDERS_IN_FULL,
                file=figures.names.workbook,
            ),
            "note",
        )
        return
    yield from (Heading(say("Indices"), 2), verdicts.indices_table(feeder))
    yield Heading(say("Causes"), 2)
    yield from causes.causes(feeder)
    yield Heading(say("Failure rates"), 2)
    yield from causes.rates(feeder, figures.parameters["confidence"])
    yield from diagrams.of(feeder.form["scope_id"])


def _read(name: str) -> str:
    return (TEMPLATES_DIR / name).read_text(encoding="utf-8")


def _allowance(script: str) -> str:
    """The page's policy lets only these very scripts run."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"
